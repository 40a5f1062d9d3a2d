"""How far the deviance must rise before a biomass is rejected.

The chi-squared rule fails here in two ways. A lucky day raises both the rate and the catch, so
the fall back to normal looks like depletion; with even effort, that is all the data say about q,
and it makes the stock look small. And where there is no flow, a can take any value, so that the
search over it fits noise. Simulating the fitted model allows for the first, and a second degree
of freedom for the other.
"""

from dataclasses import replace

import numpy as np
from scipy.special import fdtri, ndtri

from methods.kalman.likelihood import BIOMASS, PERSISTENCE
from methods.kalman.search import Point, Problem, maximise_roughly
from zapas_core.arrays import Floats

# A flow that lowers AIC by less than this may not be there at all.
CLEAR_FLOW = 4.0


def nominal_cut_off(problem: Problem, level: float, aic_gain: float | None) -> float:
    """n log(1 + k F / df). With no flow k is 1, and this gives Fieller's limits exactly."""
    doubtful = aic_gain is not None and aic_gain < CLEAR_FLOW and problem.free[PERSISTENCE]
    k, freedom = 2 if doubtful else 1, problem.freedom
    return problem.observations * float(np.log1p(k * fdtri(k, freedom, level) / freedom))


def simulated_cut_off(
    problem: Problem,
    effort: Floats,
    limit: float,
    side: int,
    level: float,
    replicates: int,
    rng: np.random.Generator,
) -> float:
    """The rise that is rare if the biomass is truly at `limit`, the lower (-1) or the upper (1).

    The signed root of the rise is near normal, so its mean and spread serve for a quantile that
    would take many more replicates.
    """
    roots = []
    truth = maximise_roughly(problem.with_fixed(BIOMASS, limit))
    for simulated in _simulate(problem, effort, truth, replicates, rng):
        free = maximise_roughly(simulated)
        rise = maximise_roughly(simulated.with_fixed(BIOMASS, limit)).deviance - free.deviance
        roots.append(side * np.sign(limit - free.parameters[BIOMASS]) * max(rise, 0) ** 0.5)
    return float(max(np.mean(roots) + ndtri((1 + level) / 2) * np.std(roots, ddof=1), 0) ** 2)


def _simulate(
    problem: Problem, effort: Floats, truth: Point, replicates: int, rng: np.random.Generator
) -> list[Problem]:
    """Seasons with the same effort, in which each period's catch follows from its rate."""
    biomass, q, first_flow, persistence, sigma_flow, sigma_rate = truth.parameters
    rates, cumulative = np.zeros((2, replicates, len(effort)))
    flow, arrived = np.full(replicates, first_flow), np.zeros(replicates)
    for t, catch in enumerate(np.diff(problem.cumulative, append=np.nan)):
        rates[:, t] = q * (biomass - cumulative[:, t] + arrived)
        rates[:, t] += rng.normal(0, sigma_rate, replicates)
        if t + 1 < len(effort):
            extra = np.nan_to_num(effort[t] * (rates[:, t] - problem.rate[t]))
            cumulative[:, t + 1] = cumulative[:, t] + np.maximum(catch + extra, 0)
        arrived += flow
        flow = persistence * flow + rng.normal(0, sigma_flow, replicates)
    rates[:, np.isnan(problem.rate)] = np.nan
    return [replace(problem, rate=y, cumulative=k) for y, k in zip(rates, cumulative, strict=True)]
