"""The stage dynamics with their derivatives, and a bounded Levenberg-Marquardt search on them.

All compiled code is in this one file, because numba's disk cache watches only the file that a
function is in. Plain loops keep the first compilation short.
"""

import math
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from methods.csa.layout import (
    CATCHABILITY,
    COLUMNS,
    CPUE_CATCHABILITY,
    CPUE_COLUMN,
    FIRST_STAGE,
    MORTALITY,
    MOULT,
    RATIO,
    SECOND_STAGE,
    TERMINAL,
    TERMINAL_MOULT,
    THIRD_STAGE,
    THREE_STAGE,
    TWO_STAGE,
    Fits,
    Model,
)
from zapas_core.arrays import Floats

MOST_STEPS = 500
MOST_REWEIGHTINGS = 60
RIDGE = 1e-10

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "cache": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},
}
compiled = njit(nogil=True, **_OPTIONS)
inlined = njit(forceinline=True, **_OPTIONS)


def fit_many(
    model: Model, log_observed: Floats, starts: Floats, sigma: Floats, tolerance: float
) -> Fits:
    """Fit `log_observed[i]` from `starts[i]`, for each i.

    A search ends when a Newton step would lower -2 log likelihood by less than `tolerance`.
    """
    count, years, _ = log_observed.shape
    fits = Fits(
        parameters=np.array(starts, order="C"),
        converged=np.zeros(count, dtype=np.bool_),
        stages=np.zeros((count, years, 3)),
        log_fitted=np.zeros((count, years, COLUMNS)),
        sigma=np.tile(sigma, (count, 1)),
        squares=np.zeros((count, 3)),
        freedom=np.zeros((count, 3)),
    )
    log_observed = np.array(log_observed, order="C")
    slopes = np.zeros((years, COLUMNS, starts.shape[1]))
    for i in range(count):
        state = fits.parameters[i], fits.stages[i], fits.log_fitted[i], slopes
        fits.converged[i] = _fit(
            model,
            log_observed[i],
            state,
            fits.sigma[i],
            fits.squares[i],
            fits.freedom[i],
            tolerance,
        )
    return fits


# Parameters, and what follows from them: stages, log fitted values and their derivatives.
State = tuple[Floats, Floats, Floats, Floats]


@compiled
def predict(model: Model, state: State) -> bool:
    """Run the model forward from the state's parameters. False if a stage is fished out."""
    parameters, stages, log_fitted, slopes = state
    stage_slopes = np.zeros((3, parameters.size))
    if model.structure != TWO_STAGE:
        stages[0, 1] = stage_slopes[1, SECOND_STAGE] = math.exp(parameters[SECOND_STAGE])
    stages[0, 2] = stage_slopes[2, THIRD_STAGE] = math.exp(parameters[THIRD_STAGE])
    for year in range(len(stages)):
        own = FIRST_STAGE + year
        stage_slopes[0, own - 1] = 0.0
        stages[year, 0] = stage_slopes[0, own] = math.exp(parameters[own])
        if not _observe(
            model, parameters, year, stages[year], stage_slopes, log_fitted[year], slopes[year]
        ):
            return False
        if year + 1 < len(stages):
            _advance(model, parameters, year, stages, stage_slopes)
    return True


@inlined
def _advance(model: Model, parameters: Floats, year: int, stages: Floats, slopes: Floats) -> None:
    """Carry the stages and their derivatives into the next year. With S = exp(-M dt):

    terminal_moult   x2' = (p (1 - r) x1 + (1 - p r) x2) S     x3' = (p r (x1 + x2) + x3) S - L
    three_stage      x2' = ratio x1                            x3' = (x2 + x3) S - L
    two_stage                                                  x3' = (x1 + x3) S - L

    L = q C exp(-M u) is what the catch would have added to x3', u years after it was taken.
    """
    first, second, third = stages[year, 0], stages[year, 1], stages[year, 2]
    terminal, moult = parameters[TERMINAL], parameters[MOULT]
    length = model.year_length[year]
    survival = math.exp(-parameters[MORTALITY] * length)
    loss_per_q = model.catch[year] * math.exp(-parameters[MORTALITY] * model.after_catch[year])
    loss = parameters[CATCHABILITY] * loss_per_q

    grow = stay = first_joins = second_joins = 0.0
    if model.structure == TERMINAL_MOULT:
        grow, stay = moult * (1 - terminal) * survival, (1 - moult * terminal) * survival
        first_joins = second_joins = moult * terminal * survival
    elif model.structure == THREE_STAGE:
        grow, second_joins = parameters[RATIO], survival
    else:
        first_joins = survival
    unfished = first_joins * first + second_joins * second + survival * third
    stages[year + 1, 1] = grow * first + stay * second
    stages[year + 1, 2] = unfished - loss

    for k in range(FIRST_STAGE + year + 1):
        joining = first_joins * slopes[0, k] + second_joins * slopes[1, k]
        slopes[1, k] = grow * slopes[0, k] + stay * slopes[1, k]
        slopes[2, k] = joining + survival * slopes[2, k]
    slopes[2, MORTALITY] += model.after_catch[year] * loss - length * unfished
    slopes[2, CATCHABILITY] -= loss_per_q
    if model.structure == TERMINAL_MOULT:
        small_clawed = (first + second) * survival
        slopes[1, MORTALITY] -= length * stages[year + 1, 1]
        slopes[1, TERMINAL] -= moult * small_clawed
        slopes[2, TERMINAL] += moult * small_clawed
        slopes[1, MOULT] += first * survival - terminal * small_clawed
        slopes[2, MOULT] += terminal * small_clawed
    elif model.structure == THREE_STAGE:
        slopes[1, RATIO] += first


@inlined
def _observe(
    model: Model,
    parameters: Floats,
    year: int,
    stages: Floats,
    stage_slopes: Floats,
    log_fitted: Floats,
    slopes: Floats,
) -> bool:
    """One year's log I_j = log(q_j S^delta x_j) and log U = log(qU legal), with derivatives.

    A catch taken before the survey is first carried back to the year's start and subtracted.
    """
    if not stages[2] > 0:
        return False
    used = FIRST_STAGE + year + 1
    mortality, delta = parameters[MORTALITY], model.survey_time
    catch_time = delta - model.fished_before_survey
    for stage in range(3):
        if stage == 1 and model.structure == TWO_STAGE:
            continue
        gone_per_q = 0.0
        if stage == 2 and model.fished_before_survey > 0:
            gone_per_q = model.catch[year] * math.exp(mortality * catch_time)
        left = stages[stage] - parameters[CATCHABILITY] * gone_per_q
        if not left > 0:
            return False
        offset = model.log_relative_catchability[stage] - mortality * delta
        log_fitted[stage] = math.log(left) + offset
        for k in range(used):
            slopes[stage, k] = stage_slopes[stage, k] / left
        slopes[stage, CATCHABILITY] -= gone_per_q / left
        slopes[stage, MORTALITY] -= delta + catch_time * (stages[stage] - left) / left

    share = model.legal
    legal = share[0] * stages[0] + share[1] * stages[1] + stages[2]
    log_fitted[CPUE_COLUMN] = parameters[CPUE_CATCHABILITY] + math.log(legal)
    for k in range(used):
        younger = share[0] * stage_slopes[0, k] + share[1] * stage_slopes[1, k]
        slopes[CPUE_COLUMN, k] = (younger + stage_slopes[2, k]) / legal
    slopes[CPUE_COLUMN, CPUE_CATCHABILITY] = 1.0
    return True


@compiled
def _fit(
    model: Model,
    log_observed: Floats,
    state: State,
    sigma: Floats,
    squares: Floats,
    freedom: Floats,
    tolerance: float,
) -> bool:
    """Search and re-estimate the sigmas in turn, until they settle.

    sigma^2 = squares / (observations - their leverage). Plain maximum likelihood divides by the
    observations alone, which is far too small when every year has a parameter of its own.
    """
    size = state[0].size
    precision = np.zeros(log_observed.shape)
    factor = np.zeros((size, size))
    moving = np.zeros(size, dtype=np.bool_)
    for _ in range(MOST_REWEIGHTINGS):
        for year in range(len(precision)):
            for column in range(COLUMNS):
                variance = sigma[model.group[year, column]] ** 2
                variance += model.known_variance[year, column]
                precision[year, column] = model.weight[year, column] ** 2 / variance
        if not _search(model, log_observed, precision, state, factor, moving, tolerance):
            return False
        _residual_sums(model, log_observed, precision, state, factor, moving, squares, freedom)
        change, groups = 0.0, 0
        for group in range(sigma.size):
            groups += freedom[group] != 0
            if model.fixed_sigma[group] == 0 and freedom[group] > 0:
                new = max(math.sqrt(squares[group] / freedom[group]), model.min_sigma)
                change = max(change, abs(new / sigma[group] - 1))
                sigma[group] = new
        if groups <= 1 or change**2 < tolerance:
            return True
    return change < 0.01


@compiled
def _search(
    model: Model,
    log_observed: Floats,
    precision: Floats,
    state: State,
    factor: Floats,
    moving: NDArray[np.bool_],
    tolerance: float,
) -> bool:
    """Minimise the weighted squares within the bounds, with Nielsen's rule for the damping.

    Leaves the optimum in `state`, the parameters that no bound or setting holds in `moving`, and
    the Cholesky factor of their information matrix in `factor`.
    """
    parameters, _, log_fitted, _ = state
    size = parameters.size
    information, downhill = np.zeros((size, size)), np.zeros(size)
    step, current = np.zeros(size), np.zeros(size)
    if not predict(model, state):
        return False
    cost = _cost(log_observed, precision, log_fitted)
    damping = 1e-4
    for _ in range(MOST_STEPS):
        _normal_equations(log_observed, precision, state, information, downhill)
        for k in range(size):
            current[k] = parameters[k]
            blocked = (
                current[k] <= model.lower[k] if downhill[k] < 0 else current[k] >= model.upper[k]
            )
            moving[k] = model.free[k] and not blocked
        growth = 2.0
        while True:
            promised = _solve(information, downhill, moving, damping, factor, step)
            if promised < tolerance and growth == 2.0:
                if _solve(information, downhill, moving, RIDGE, factor, step) < tolerance:
                    return True
                promised = _solve(information, downhill, moving, damping, factor, step)
            for k in range(size):
                if moving[k]:
                    parameters[k] = min(max(current[k] + step[k], model.lower[k]), model.upper[k])
            if predict(model, state):
                trial = _cost(log_observed, precision, log_fitted)
                if trial < cost:
                    break
            damping *= growth
            growth *= 2
            if damping > 1e12:
                # No step helps any more: either rounding error is all that is left, or the
                # search is pressed against a stage of zero.
                for k in range(size):
                    parameters[k] = current[k]
                predict(model, state)
                return _solve(information, downhill, moving, RIDGE, factor, step) < 1e-4
        gain = (cost - trial) / promised
        damping = max(damping * max(1 / 3, 1 - (2 * gain - 1) ** 3), RIDGE)
        cost = trial
    return False


@compiled
def _cost(log_observed: Floats, precision: Floats, log_fitted: Floats) -> float:
    total = 0.0
    for year in range(len(precision)):
        for column in range(COLUMNS):
            residual = log_observed[year, column] - log_fitted[year, column]
            total += precision[year, column] * residual**2
    return total


@compiled
def _normal_equations(
    log_observed: Floats, precision: Floats, state: State, information: Floats, downhill: Floats
) -> None:
    """The lower triangle of J'WJ, and J'W times the residuals."""
    _, _, log_fitted, slopes = state
    information.fill(0.0)
    downhill.fill(0.0)
    for year in range(len(precision)):
        for column in range(COLUMNS):
            if precision[year, column] == 0:
                continue
            residual = log_observed[year, column] - log_fitted[year, column]
            row = slopes[year, column]
            for i in range(FIRST_STAGE + year + 1):
                weighted = precision[year, column] * row[i]
                if weighted != 0:
                    downhill[i] += weighted * residual
                    for j in range(i + 1):
                        information[i, j] += weighted * row[j]


@compiled
def _solve(
    information: Floats,
    downhill: Floats,
    moving: NDArray[np.bool_],
    damping: float,
    factor: Floats,
    step: Floats,
) -> float:
    """The damped step of the moving parameters, by Cholesky; returns the fall that it promises."""
    size = step.size
    for i in range(size):
        for j in range(i + 1):
            if not (moving[i] and moving[j]):
                factor[i, j] = 1.0 if i == j else 0.0
                continue
            rest = information[i, j]
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            if i == j:
                factor[i, i] = math.sqrt(max(rest, 0.0) + damping * (information[i, i] + 1))
            else:
                factor[i, j] = rest / factor[j, j]
    promised = _whiten(factor, moving, downhill, step)
    for i in range(size - 1, -1, -1):
        step[i] /= factor[i, i]
        promised += damping * (information[i, i] + 1) * step[i] ** 2
        for k in range(i):
            step[k] -= factor[i, k] * step[i]
    return promised


@inlined
def _whiten(factor: Floats, moving: NDArray[np.bool_], vector: Floats, whitened: Floats) -> float:
    """Solve L z = v over the moving parameters, and return z'z = v' (L L')^-1 v."""
    total = 0.0
    for i in range(vector.size):
        rest = vector[i] if moving[i] else 0.0
        for k in range(i):
            rest -= factor[i, k] * whitened[k]
        whitened[i] = rest / factor[i, i]
        total += whitened[i] ** 2
    return total


@compiled
def _residual_sums(
    model: Model,
    log_observed: Floats,
    precision: Floats,
    state: State,
    factor: Floats,
    moving: NDArray[np.bool_],
    squares: Floats,
    freedom: Floats,
) -> None:
    """Each group's squared residuals, and its observations less their leverage.

    An observation with a known variance counts by the share of its variance that is sigma's.
    """
    parameters, _, log_fitted, slopes = state
    whitened = np.zeros(parameters.size)
    squares.fill(0.0)
    freedom.fill(0.0)
    for year in range(len(precision)):
        for column in range(COLUMNS):
            if precision[year, column] > 0:
                group = model.group[year, column]
                residual = log_observed[year, column] - log_fitted[year, column]
                weight = model.weight[year, column]
                share = 1 - model.known_variance[year, column] * precision[year, column] / weight**2
                squares[group] += (share * weight * residual) ** 2
                spread = _whiten(factor, moving, slopes[year, column], whitened)
                freedom[group] += share * (1 - precision[year, column] * spread)
