"""The closed loop's speed, and the same loop with SciPy's optimiser making the refits.

python -m benchmarks.evaluation    exit status 1 if a time or the memory is over its limit (Linux)
"""

import resource
import time
from unittest.mock import patch

import numpy as np
from scipy.optimize import least_squares, minimize

from benchmarks.csa import residuals
from methods.csa import layout as at
from methods.csa.state_space.filtering import Space, filter_many
from methods.evaluation.evaluate import evaluate
from methods.evaluation.loop import simulate
from methods.evaluation.results import Trial
from methods.evaluation.settings import Assessment, EvaluationSettings
from methods.shared.operating import Truth
from tests.methods.evaluation import plain_mode
from tests.methods.evaluation.cases import fitted_crab, fitted_fish, usual_rule

MOST_SECONDS: dict[Assessment, float] = {"refit": 60, "error": 2}
MOST_MB = 1000
FEW = range(2)  # replicates on SciPy


def fit_by_scipy(
    model: at.Model, logs: np.ndarray, starts: np.ndarray, sigma: np.ndarray, tolerance: float
) -> at.Fits:
    """Stands in for `fit_many`, for a terminal-moult stock with a survey every year."""
    observed, catch = logs[0, :, :3].ravel(), model.catch.tolist()
    fit = least_squares(
        residuals, starts[0, model.free], args=(observed, catch), method="lm", ftol=1e-5
    )
    parameters, sigma = starts.copy(), sigma.copy()
    parameters[0, model.free] = fit.x
    sigma[at.SURVEY] = np.sqrt(2 * fit.cost / (observed.size - fit.x.size))
    stages, unused = np.exp(fit.fun + observed).reshape(1, -1, 3), np.zeros(0)
    return at.Fits(parameters, np.array([fit.success]), stages, unused, sigma[None], unused, unused)


def mode_by_scipy(space: Space, point: np.ndarray, _inverse: np.ndarray) -> bool:
    """Stands in for `find_mode`. The filter that it climbs is still the compiled one."""
    fit = minimize(
        lambda each: -filter_many(space, each[None], keep=False).log_posterior[0],
        point,
        method="L-BFGS-B",
        options={"ftol": 1e-6},
    )
    point[:] = fit.x
    return bool(fit.success)


def timing(name: str, truth: Truth, ours: str, theirs: object) -> bool:
    tested, within, cpu = usual_rule(truth), True, {}
    trial = Trial("stock_file", tested.rule.target_rate, "base")
    expected = simulate(truth, tested, EvaluationSettings(), trial, FEW)  # compiles, or loads
    print(f"{name}: 500 replicates of 30 years, after {truth.history_t.size} years of data")
    for assessment, most in MOST_SECONDS.items():
        settings = EvaluationSettings(assessment=assessment, rates=[], scenarios=["base"])
        began, cpu_began = time.perf_counter(), time.process_time()
        refits = evaluate(truth, tested, settings).refits[0]
        seconds, cpu[assessment] = time.perf_counter() - began, time.process_time() - cpu_began
        within &= seconds < most
        print(
            f"  {assessment}: {seconds:.2f} s, {cpu[assessment]:.2f} CPU s; "
            f"{refits.failed} of {refits.refits} refits failed"
        )
    with patch(ours, theirs):
        began = time.process_time()
        found = simulate(truth, tested, EvaluationSettings(), trial, FEW)
        scaled = (time.process_time() - began) * settings.replicates / len(FEW)
    gap = np.abs(found.stock_t / expected.stock_t - 1).max()
    print(
        f"  SciPy, scaled from {len(FEW)} replicates: {scaled:.0f} CPU s, "
        f"{scaled / cpu['refit']:.0f} times as long; the stocks differ by at most {gap:.1e}"
    )
    return within


def main() -> bool:
    crab = timing("CSA", fitted_crab(), "methods.csa.refitting.fit_many", fit_by_scipy)
    crab &= timing(
        "State-space CSA",
        fitted_crab(errors="state_space"),
        "methods.csa.state_space.refitting.find_mode",
        mode_by_scipy,
    )
    fish = timing(
        "Production",
        fitted_fish(q_prior="log_flat"),
        "methods.production.refitting.find_modes",
        plain_mode.find_modes,
    )
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Peak memory: {megabytes:.0f} MB")
    return crab and fish and megabytes < MOST_MB


if __name__ == "__main__" and not main():
    raise SystemExit("Over a limit of time or memory.")
