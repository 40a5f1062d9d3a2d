"""Catch-survey analysis: the bootstrap's speed against SciPy.

python -m benchmarks.csa    exit status 1 if under 20 times faster
"""

import math
import time

import numpy as np
from scipy.optimize import least_squares

from methods.csa import layout as at
from methods.csa.assess import assess
from methods.csa.bootstrap import refit, simulate
from methods.csa.inputs import prepare
from methods.csa.problem import build_problem, search
from methods.csa.settings import CsaSettings
from tests.methods.csa import truth as csa_truth

REFITS = 1000
TARGET = 20


def residuals(parameters: np.ndarray, log_observed: np.ndarray, catch: list[float]) -> np.ndarray:
    """The terminal-moult model on Python floats, which is faster than on NumPy's scalars."""
    mortality, terminal = parameters[:2].tolist()
    second, third, *recruits = np.exp(parameters[2:]).tolist()
    survival, after_catch = math.exp(-mortality), math.exp(-mortality / 2)
    stages = []
    for first, taken in zip(recruits, catch, strict=True):
        stages += (first, second, third)
        third = (third + terminal * (first + second)) * survival - taken * after_catch
        second = (1 - terminal) * (first + second) * survival
    return np.log(np.maximum(stages, 1e-9)) - log_observed


def timing() -> bool:
    truth = csa_truth.simulate("terminal_moult", 1)
    settings = CsaSettings(**truth.settings, replicates=REFITS)
    assess(truth.indices, truth.catches, settings)  # compiles, or loads the cache
    problem = build_problem(prepare(truth.indices, truth.catches, settings), settings)
    best = search(problem, settings.starts)
    data = simulate(problem, best, REFITS, seed=1)

    began = time.process_time()
    ours = refit(problem, best, data)
    our_seconds = time.process_time() - began
    began = time.process_time()
    assess(truth.indices, truth.catches, settings)
    whole_seconds = time.process_time() - began
    print(f"{REFITS} refits of 25 years, in CPU seconds")
    print(f"  Zapas: {our_seconds:.3f} (with starts, peels and checks: {whole_seconds:.3f})")

    model, ratios = problem.model, []
    start, catch = best.parameters[0, model.free], model.catch.tolist()
    bounds = model.lower[model.free], model.upper[model.free]
    for label, options in (("bounded", {"bounds": bounds}), ("unbounded", {"method": "lm"})):
        began = time.process_time()
        theirs = [
            least_squares(residuals, start, args=(one[:, :3].ravel(), catch), ftol=2e-7, **options)
            for one in data
        ]
        seconds = time.process_time() - began
        gap = np.abs([fit.x[0] for fit in theirs] - ours.parameters[:, at.MORTALITY]).max()
        ratios.append(seconds / our_seconds)
        print(
            f"  SciPy least_squares, {label}: {seconds:.2f}, {ratios[-1]:.0f} times as long; "
            f"M differs by at most {gap:.1e}"
        )
    return min(ratios) >= TARGET


if __name__ == "__main__" and not timing():
    raise SystemExit(f"Less than {TARGET} times faster than SciPy.")
