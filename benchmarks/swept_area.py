"""Swept area with all five intervals, against R's boot on the same simulated surveys.

    python -m benchmarks.swept_area

Both sides are timed in CPU seconds, without their start-up. Zapas does all of its work: input
checks, five intervals and diagnostics. boot is timed twice: as analysts call it, and at its best,
with the influence values for BCa handed to it. The target is held against the faster of the two.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from methods.swept_area.assess import assess
from methods.swept_area.bootstrap import Total
from methods.swept_area.results import SweptAreaResult
from methods.swept_area.settings import SweptAreaSettings

TARGET = 5.0
SURVEYS = {"117 hauls, 1 stratum": (117, 1), "375 hauls, 4 strata": (375, 4)}
YEARS = 5


def simulated_survey(
    hauls: int, strata: int, years: int, stages: int = 1
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Patchy catches: a third of the hauls are empty, the rest lognormal."""
    rng = np.random.default_rng(1)
    levels = [range(2000, 2000 + years), range(hauls), range(stages)]
    rows = pd.MultiIndex.from_product(levels, names=["year", "haul", "stage"]).to_frame(index=False)
    rows["stratum"] = rows["haul"] % strata
    rows["swept_area_km2"] = 0.04
    rows["catch_kg"] = rng.lognormal(1, 1.2, len(rows)) * (rng.random(len(rows)) > 1 / 3)
    areas = pd.DataFrame({"stratum": range(strata), "area_km2": 9000.0 * (1 + np.arange(strata))})
    return rows if stages > 1 else rows.drop(columns="stage"), areas


def time_zapas(hauls: pd.DataFrame, strata: pd.DataFrame) -> tuple[float, SweptAreaResult]:
    """The best of three runs; the first also loads the libraries."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        result = assess(hauls, strata, SweptAreaSettings.model_validate({}))
        seconds.append(time.process_time() - start)
    return min(seconds), result


def time_boot(rscript: str, hauls: pd.DataFrame, strata: pd.DataFrame) -> list[float]:
    """Seconds as usually called, seconds at best, and the last year's BCa limits."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "hauls.csv"
        hauls.merge(strata).to_csv(table, index=False, encoding="utf-8")
        script = Path(__file__).with_suffix(".R")
        printed = subprocess.check_output([rscript, script, table], encoding="utf-8")
    return [float(word) for word in printed.split()]


def main() -> int:
    rscript = shutil.which("Rscript")
    if rscript is None:
        print("Rscript is not installed. On Debian: apt install r-cran-boot", file=sys.stderr)
        return 1
    print(f"CPU seconds for {YEARS} simulated years, 10,000 replicates each")
    ratios = []
    for name, shape in SURVEYS.items():
        hauls, strata = simulated_survey(*shape, YEARS)
        ours, result = time_zapas(hauls, strata)
        usual, best, lower, upper = time_boot(rscript, hauls, strata)
        total = result.estimates[-1].total
        assert isinstance(total, Total)
        bca = total.interval("bca")
        assert bca is not None
        ratios.append(min(usual, best) / ours)
        print(
            f"{name}: Zapas {ours:.3f}; boot {usual:.2f} ({usual / ours:.0f} times), "
            f"at its best {best:.2f} ({best / ours:.1f} times). Last BCa limits, t: "
            f"{bca.lower:.0f}-{bca.upper:.0f} against {lower:.0f}-{upper:.0f}"
        )
    hauls, strata = simulated_survey(375, 4, years=33, stages=4)
    seconds, _ = time_zapas(hauls.assign(catch_n=np.ceil(hauls["catch_kg"])), strata)
    print(f"33 years of 375 hauls, 4 stages, weight and number: Zapas {seconds:.2f}")
    print(f"Target, {TARGET:.0f} times faster: {'met' if min(ratios) >= TARGET else 'MISSED'}")
    return 0 if min(ratios) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
