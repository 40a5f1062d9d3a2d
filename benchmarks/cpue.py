"""The GLM and the GAM against R's lm and mgcv, on the same simulated reports.

    python -m benchmarks.cpue [glm] [gam] [REPORTS.csv]

Both sides are timed in CPU seconds, without start-up or reading. R only fits the model. Zapas does
all of its work: input checks, the fit, errors, the refits for steps or BIC, effects and residuals.
A file of daily reports, with depth and position, adds a GAM on those.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from methods.cpue_gam.additive import fit_additive
from methods.cpue_gam.assess import assess as cpue_gam
from methods.cpue_gam.assess import build_model, usable_reports
from methods.cpue_gam.settings import GamSettings
from methods.cpue_glm.assess import assess as cpue_glm
from methods.cpue_glm.settings import GlmSettings
from methods.shared.cpue.index import IndexResult
from methods.simulation.trawl_fleet import TrawlFleet, simulate_trawl_reports

GLM_TARGET, GAM_TARGET = 50.0, 5.0


@dataclass(frozen=True)
class Peer:
    seconds: float
    power: float
    index: np.ndarray
    errors: np.ndarray


def lognormal_reports(count: int, vessels: int = 300, years: int = 20) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    day, vessel = rng.integers(0, 365 * years, count), rng.integers(0, vessels, count)
    effort = rng.integers(2, 20, count).astype(float)
    mean = rng.normal(0, 0.4, vessels)[vessel] - day / 6000 + 0.3 * np.cos(2 * np.pi * day / 365.25)
    return pd.DataFrame(
        {
            "date": np.datetime64("2000-01-01", "s") + day.astype("timedelta64[D]"),
            "vessel": pd.Categorical.from_codes(vessel, [f"SIM-{n:03}" for n in range(vessels)]),
            "catch_t": np.round(effort * rng.lognormal(mean, 0.7), 4),
            "effort": effort,
        }
    )


def in_r(model: str, reports: pd.DataFrame, factors: Sequence[str]) -> Peer:
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "reports.csv"
        reports.to_csv(table, index=False, encoding="utf-8")
        command = ["Rscript", str(Path(__file__).with_suffix(".R")), model, str(table), *factors]
        seconds, power, *rest = map(float, subprocess.check_output(command, text=True).split())
    return Peer(seconds, power, *np.reshape(rest, (2, -1)))


def timed(work: Callable[[], object]) -> float:
    """The median of three runs."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return float(np.median(seconds))


def agreement(result: IndexResult, peer: Peer) -> str:
    index, errors = np.array([(year.value, year.se) for year in result.years]).T
    return (
        f"index within {np.abs(np.log(index / peer.index) / peer.errors).max():.2g} SE, "
        f"errors within {np.abs(errors / peer.errors - 1).max():.2g} of R's"
    )


def glm() -> bool:
    reports = lognormal_reports(200_000).astype({"vessel": "str"})
    work = partial(cpue_glm, reports, GlmSettings(factors=["month", "vessel"]))
    ours, peer = timed(work), in_r("lm", reports, ["month", "vessel"])
    print(f"Lognormal GLM, 200,000 reports, 300 vessels, 20 years: Zapas {ours:.3f}")
    print(f"  lm {peer.seconds:.1f} ({peer.seconds / ours:.0f} times); {agreement(work(), peer)}")
    return peer.seconds / ours >= GLM_TARGET


def gam(name: str, reports: pd.DataFrame, factors: list[str]) -> bool:
    settings = GamSettings(factors=factors)

    def one_fit() -> None:
        design, _, catches = build_model(*usable_reports(reports, settings), settings)
        fit_additive(design, catches)

    work = partial(cpue_gam, reports, settings)
    ours, alone, result = timed(work), timed(one_fit), work()
    power = next(each.value for each in result.parameters if each.quantity == "tweedie_power")
    print(f"GAM, {name}: Zapas {ours:.2f}, the fit alone {alone:.2f}; power {power:.3f}")
    peers = {model: in_r(model, reports, factors) for model in ("gam", "bam")}
    for model, peer in peers.items():
        print(
            f"  {model} {peer.seconds:.1f} ({peer.seconds / ours:.1f} times, "
            f"{peer.seconds / alone:.0f} fit for fit); power {peer.power:.3f}; "
            f"{agreement(result, peer)}"
        )
    return peers["gam"].seconds / ours >= GAM_TARGET


def main(arguments: list[str]) -> int:
    if shutil.which("Rscript") is None:
        print("Rscript is not installed. On Debian: apt install r-cran-mgcv", file=sys.stderr)
        return 1
    arguments = arguments or ["glm", "gam"]
    met = [glm()] if "glm" in arguments else []
    if "gam" in arguments:
        biomass = pd.Series(np.linspace(4e4, 1.5e4, 15), index=range(2000, 2015))
        reports = simulate_trawl_reports(TrawlFleet(vessels=40), biomass, seed=1, tows=2000)
        met.append(gam("30,000 simulated tows, 40 vessels", reports, ["vessel"]))
    for name in sorted(set(arguments) - {"glm", "gam"}):
        met.append(gam(name, pd.read_csv(name, parse_dates=["date"]), []))
    verdict = "met" if all(met) else "MISSED"
    print(f"Targets, {GLM_TARGET:.0f} times lm and {GAM_TARGET:.0f} times gam: {verdict}")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
