"""The state-space priors beside others, on simulated stocks: `python -m benchmarks.csa_priors`.

A third of the stocks follow the published equations, a third stray from them, and a third also
have a die-off. Each is fitted on 20 years, and judged on its last stock and its next two surveys.
The score is the interval score of the 95% limits on the log scale (Gneiting and Raftery 2007):
lower is better.
"""

import math
import sys
from unittest.mock import patch

import numpy as np
import pandas as pd

from methods.csa.assess import assess
from methods.csa.settings import CsaSettings
from methods.csa.state_space import filtering as kf
from methods.csa.state_space.priors import PRIORS
from methods.simulation.crab import (
    Fishery,
    LifelongMoult,
    Monitoring,
    TerminalMoult,
    Vagaries,
    persistent_noise,
    simulate_crab,
)

FIRST_YEAR, LAST_YEAR, YEARS = 2001, 2020, 22
CANDIDATES = {
    "the defaults": {},
    "process 0.05": {kf.SIGMA_PROCESS: 0.05},
    "process 0.2": {kf.SIGMA_PROCESS: 0.2},
    "mortality 0.15": {kf.SIGMA_MORTALITY: 0.15},
    "mortality 0.5": {kf.SIGMA_MORTALITY: 0.5},
}


def simulated(seed: int) -> tuple[pd.DataFrame, pd.DataFrame, float, dict[str, object]]:
    """Indices, catches, the true commercial stock in the last year, and the settings."""
    rng, strays = np.random.default_rng(seed), seed % 3
    biology = TerminalMoult() if seed % 2 else LifelongMoult(natural_mortality=0.3)
    mortality = persistent_noise(YEARS, rng.uniform(0, 0.4) * bool(strays), 0.7, seed=rng)
    if strays == 2:
        mortality[rng.integers(3, YEARS - 1)] *= 4
    crab = simulate_crab(
        1e7 * persistent_noise(YEARS, rng.uniform(0.25, 0.6), rng.uniform(0, 0.85), seed=rng),
        seed=rng,
        first_year=FIRST_YEAR,
        biology=biology,
        fishery=Fishery(rate=rng.uniform(0.1, 0.3)),
        monitoring=Monitoring(
            survey_sd=rng.uniform(0.1, 0.5), stage_correlation=rng.uniform(0, 0.8)
        ),
        vagaries=Vagaries(tuple(rng.uniform(0, [0.4, 0.2]) * bool(strays)), mortality),
    )
    settings: dict[str, object] = {"stages": list(biology.stages), "last_year": LAST_YEAR}
    if isinstance(biology, LifelongMoult):
        settings |= {"structure": "three_stage", "natural_mortality": 0.3}
    fished = [
        stage for stage, is_fished in zip(biology.stages, biology.fished, strict=True) if is_fished
    ]
    seen = crab.indices[crab.indices["series"].isin(fished)].groupby("year")["value"].sum()
    indices = pd.concat([crab.indices, seen.reset_index().assign(series="seen")])
    return indices, crab.catches, float(crab.truth.loc[LAST_YEAR, fished].sum()), settings


def judged(seed: int) -> list[dict[str, object]]:
    indices, catches, stock, settings = simulated(seed)
    given = settings | {"errors": "state_space", "peels": 0, "replicates": 400}
    result = assess(indices, catches, CsaSettings.model_validate(given))
    if result.no_estimate:
        print(f"Stock {seed}: {result.no_estimate.reason}")
        return []
    seen = indices[indices["series"] == "seen"].set_index("year")["value"]
    cases = [("last stock", result.select("abundance", "legal")[-1], stock)]
    for ahead, found in enumerate(result.select("predicted_index", "legal"), start=1):
        cases.append((f"survey +{ahead}", found, seen[found.year]))
    rows = []
    for name, found, truth in cases:
        value, lower, upper = np.log(
            np.maximum([found.value, found.lower, found.upper], truth / 100) / truth
        )
        beyond = max(lower, -upper, 0)
        figures = {"error": abs(value), "inside": beyond == 0, "score": upper - lower + 40 * beyond}
        rows.append({"of": name, **figures})
    return rows


def main(stocks: int) -> None:
    rows = []
    for name, medians in CANDIDATES.items():
        changed = {at: PRIORS[at]._replace(mean=math.log(each)) for at, each in medians.items()}
        with patch.dict(PRIORS, changed):
            rows += [row | {"priors": name} for seed in range(stocks) for row in judged(seed)]
    table = (
        pd.DataFrame(rows)
        .groupby(["of", "priors"], sort=False)
        .mean()
        .sort_index(level=0, sort_remaining=False)
    )
    print(table.round(3).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 150)
