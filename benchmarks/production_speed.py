"""The production model's sampler against the same model in JAGS, on JABBA's four cases.

python -m benchmarks.production_speed DATA    needs R with rjags; about two CPU minutes

DATA is the folder that holds peers/production. Speed is the smallest bulk ESS of K, r, psi, the
process sd and the last B / Bmsy per CPU second, warm-up included. The exit status is 1 if a case
is under 100 times faster, or if a median differs by more than four Monte Carlo errors.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from methods.production.fitting import sample
from methods.production.model import LogNormal, ProductionDraws, ProductionInput
from methods.shared.sampling import convergence
from tests.methods.production.cases import CASES, jabba_case
from zapas_core.arrays import Floats

TARGET = 100
SEEDS = range(1, 6)
HERE = Path(__file__).parent
FIRST_FIT = """
import sys, time
from pathlib import Path
from methods.production.fitting import sample
from methods.shared.sampling.convergence import library
from tests.methods.production.cases import jabba_case
library()
model, began = jabba_case(Path(sys.argv[1]), "bet_fox"), time.process_time()
sample(model, seed=1)
print(time.process_time() - began)
"""


def r_list(values: dict[str, object]) -> str:
    vectors = {name: ",".join(map(str, np.ravel(value))) for name, value in values.items()}
    return "list(" + ", ".join(f"{name}=c({text})" for name, text in vectors.items()) + ")"


def jags_input(model: ProductionInput) -> str:
    """R source that sets `data` and `start`."""

    def log_normal(prior: LogNormal, unit: float = 1.0) -> list[float]:
        return [math.log(prior.median / unit), prior.log_sd**-2]

    unit, (years, indices) = model.catches.mean(), model.indices.shape
    year, series = np.nonzero(~np.isnan(model.indices))
    fixed = not isinstance(model.shape, LogNormal)
    data = {
        "years": years,
        "indices": indices,
        "reported": model.catches / unit,
        "catch_precision": model.catch_sd**-2,
        "year": year + 1,
        "series": series + 1,
        "value": model.indices[year, series],
        "variance": model.se_log[year, series] ** 2 + model.fixed_obs_sd**2,
        "k_prior": log_normal(model.k, unit),
        "r_prior": log_normal(model.r),
        "psi_prior": log_normal(model.psi),
        "shape_prior": [0, 1] if fixed else log_normal(model.shape),
        "plim": max(model.plim, 1e-30),
        "zero": np.zeros(years + 1 + indices),
    } | ({"m": model.shape} if fixed else {})
    k = model.k.median / unit
    start = {
        "K": k,
        "r": model.r.median,
        "P": np.full(years, 0.7),
        "q": np.nanmean(model.indices, axis=0) / (0.7 * k),
        "process_precision": 100,
        "extra_precision": np.full(indices, 25),
    }
    return f"data <- {r_list(data)}\nstart <- {r_list(start)}\n"


def run_jags(model: ProductionInput, iterations: int) -> tuple[dict[str, Floats], float, float]:
    """The draws by (chain, draw), and the CPU seconds of compiling and of sampling."""
    with tempfile.TemporaryDirectory() as folder:
        given, drawn = Path(folder, "input.R"), Path(folder, "draws.csv")
        given.write_text(jags_input(model), encoding="utf-8")
        script = [HERE / "production.R", HERE / "production.jags", given, drawn, str(iterations)]
        output = subprocess.check_output(["Rscript", *script], text=True)
        table = pd.read_csv(drawn)
    table["K"] *= model.catches.mean()
    compiling, sampling = map(float, output.split()[-2:])
    return {name: table[name].to_numpy().reshape(2, -1) for name in table}, compiling, sampling


def compared(draws: ProductionDraws) -> dict[str, Floats]:
    last = draws.b_bmsy[..., -1]
    return {"K": draws.k, "r": draws.r, "psi": draws.psi, "sigma": draws.sigma_process} | {
        "b_bmsy": last
    }


def smallest_ess(draws: dict[str, Floats]) -> float:
    return min(map(convergence.bulk_ess, draws.values()))


def gap(ours: Floats, theirs: Floats) -> float:
    """The difference of the medians in Monte Carlo errors, each 1.25 sd / sqrt(ESS)."""
    error = (
        1.25
        * np.log(ours).std()
        * math.sqrt(sum(1 / convergence.bulk_ess(x) for x in (ours, theirs)))
    )
    return abs(math.log(np.median(ours) / np.median(theirs))) / error


def side_by_side(name: str, model: ProductionInput, iterations: int) -> bool:
    theirs, compiling, their_seconds = run_jags(model, iterations)
    their_speed = smallest_ess(theirs) / their_seconds
    runs = []
    for seed in SEEDS:
        began = time.process_time()
        draws = sample(model, seed=seed)
        seconds, ours = time.process_time() - began, compared(draws)
        runs.append((seconds, smallest_ess(ours), draws.divergences))
    seconds, ess, divergences = np.array(runs).T
    speed, slowest = ess.sum() / seconds.sum(), (ess / seconds).min()
    largest_gap = max(gap(ours[quantity], theirs[quantity]) for quantity in ours)
    print(
        f"{name}\n  JAGS   ESS {smallest_ess(theirs):5.0f} in {their_seconds:5.1f} s: "
        f"{their_speed:.2f} a second (and {compiling:.2f} s to compile)\n"
        f"  Zapas  ESS {ess.mean():5.0f} in {seconds.mean():5.2f} s: {speed:.0f} a second, "
        f"{divergences.sum():.0f} divergences in {len(SEEDS)} runs\n"
        f"  {speed / their_speed:.0f} times faster (slowest seed {slowest / their_speed:.0f}); "
        f"medians within {largest_gap:.1f} Monte Carlo errors",
        flush=True,
    )
    return slowest / their_speed >= TARGET and largest_gap < 4


def first_fits(data: Path) -> None:
    with tempfile.TemporaryDirectory() as cache:
        for label in ("compiling", "from the cache"):
            seconds = subprocess.check_output(
                [sys.executable, "-c", FIRST_FIT, data], env=os.environ | {"NUMBA_CACHE_DIR": cache}
            )
            print(f"First fit of a process, {label}: {float(seconds):.1f} CPU s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--iterations", type=int, default=30_000, help="of each JAGS chain")
    arguments = parser.parse_args()
    models = {name: jabba_case(arguments.data, name) for name in CASES}
    first_fits(arguments.data)
    sample(models[CASES[0]], seed=0)
    passed = [side_by_side(name, model, arguments.iterations) for name, model in models.items()]
    if not all(passed):
        raise SystemExit(f"Less than {TARGET} times faster than JAGS, or a different answer.")


if __name__ == "__main__":
    main()
