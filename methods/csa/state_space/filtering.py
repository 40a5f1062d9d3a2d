"""An extended Kalman filter on the logs of the stages, and a search for the posterior mode.

The state of a year is (ln x1, ln x2, ln x3, m, w). M_t = M exp(m), and w is the standard normal
error that the year's stages share in the survey. The stages follow `engine`'s equations, with

    ln x1' = mu + phi (ln x1 - mu) + Normal(0, sigma_recruits)
    ln x2', ln x3' = the log of those equations + Normal(0, sigma_process)
    m' = phi_m m + Normal(0, sigma_mortality)

The filter integrates the states out, so only about a dozen parameters are left to sample.
All compiled code is in this one file, because numba's disk cache watches no other.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from methods.csa.layout import (
    CATCHABILITY,
    CPUE_CATCHABILITY,
    CPUE_COLUMN,
    MORTALITY,
    MOULT,
    RATIO,
    TERMINAL,
    TERMINAL_MOULT,
    THREE_STAGE,
)
from zapas_core.arrays import Floats

# The parameters, after the six that the published model has too.
MEAN_RECRUITS, RECRUIT_MEMORY, SIGMA_RECRUITS, SIGMA_PROCESS, SIGMA_MORTALITY = range(6, 11)
MORTALITY_MEMORY, SIGMA_SURVEY, CORRELATION, SIGMA_CPUE, YOUNGEST_CATCHABILITY = range(11, 16)
PARAMETERS = 16
# How a parameter is made from a number with no bounds.
PLAIN, LOG, LOGIT, TANH = range(4)
STATES, SHARED = 4, 4
# A catch takes at most this share of a stage in full. Beyond it, what is left tapers towards zero.
IN_FULL = 0.8

_STEP, _MOST_STEPS, _FLAT = 1e-5, 200, 1e-4
_OPTIONS: dict[str, Any] = {"cache": True, "error_model": "numpy", "nogil": True}
compiled = njit(**_OPTIONS)


class Space(NamedTuple):
    """A model with its priors and its series. Arrays by year may be longer than is filtered."""

    structure: int
    log_observed: Floats  # by year and column; NaN where nothing was observed
    known_variance: Floats  # by year and column
    weight: Floats  # by column
    log_relative_catchability: Floats
    legal: Floats
    catch: Floats
    year_length: Floats
    after_catch: Floats
    survey_time: float
    fished_before_survey: float
    first_mean: Floats  # of the second and third stages' logs in the first year
    first_variance: Floats
    fixed: Floats  # every parameter, of which the free ones are overwritten
    free: NDArray[np.int64]  # positions
    scale: NDArray[np.int64]  # by free parameter: PLAIN, LOG, LOGIT or TANH
    prior_mean: Floats  # by free parameter, on the scale with no bounds
    prior_sd: Floats


class Filtered(NamedTuple):
    """By point and year: the state given the data so far, and the step from it to the next."""

    log_posterior: Floats  # by point
    parameters: Floats  # by point
    mean: Floats
    covariance: Floats
    slopes: Floats
    next_mean: Floats
    next_variance: Floats  # what the step adds


def filter_many(space: Space, points: Floats, *, keep: bool) -> Filtered:
    """Filter at each point. Without `keep`, the arrays by year hold only the last point's."""
    count, years = len(points), len(space.log_observed)
    kept = count if keep else 1
    found = Filtered(
        np.empty(count),
        np.empty((count, PARAMETERS)),
        np.empty((kept, years, STATES)),
        np.empty((kept, years, STATES, STATES)),
        np.empty((kept, years, STATES, STATES)),
        np.empty((kept, years, STATES)),
        np.empty((kept, years, STATES)),
    )
    _filter_each(space, np.ascontiguousarray(points), found)
    return found


def find_mode(space: Space, point: Floats, inverse: Floats) -> bool:
    """Climb from `point` by BFGS, from the guess `inverse` of the posterior's covariance.

    Both are left at what was found.
    """
    return _climb(space, point, inverse, filter_many(space, point[None], keep=False))


@compiled
def _filter_each(space: Space, points: Floats, found: Filtered) -> None:
    for i in range(len(points)):
        found.log_posterior[i] = _filter(space, points[i], found, i, min(i, len(found.mean) - 1))


@compiled
def _filter(space: Space, point: Floats, found: Filtered, row: int, kept: int) -> float:
    """The log posterior, up to a constant; minus infinity where it cannot be worked out."""
    p, total = found.parameters[row], 0.0
    for k in range(PARAMETERS):
        p[k] = space.fixed[k]
    for k in range(point.size):
        total -= 0.5 * ((point[k] - space.prior_mean[k]) / space.prior_sd[k]) ** 2
        p[space.free[k]] = _bounded(point[k], space.scale[k])

    x, v = np.zeros(STATES + 1), np.zeros((STATES + 1, STATES + 1))
    h, gain, work = np.zeros(STATES + 1), np.zeros(STATES + 1), np.zeros((STATES, STATES))
    x[0], x[1], x[2] = p[MEAN_RECRUITS], space.first_mean[0], space.first_mean[1]
    v[0, 0] = p[SIGMA_RECRUITS] ** 2 / (1 - p[RECRUIT_MEMORY] ** 2)
    v[1, 1], v[2, 2] = space.first_variance[0], space.first_variance[1]
    v[3, 3] = p[SIGMA_MORTALITY] ** 2 / (1 - p[MORTALITY_MEMORY] ** 2)
    for year in range(len(space.log_observed)):
        for i in range(STATES):
            v[i, SHARED] = v[SHARED, i] = 0.0
        x[SHARED], v[SHARED, SHARED] = 0.0, 1.0
        for column in range(CPUE_COLUMN + 1):
            seen = space.log_observed[year, column]
            if not math.isnan(seen):
                expected, variance = _observe(space, p, year, column, x, h)
                total += _update(x, v, h, gain, seen - expected, variance)

        slopes, ahead = found.slopes[kept, year], found.next_mean[kept, year]
        added = found.next_variance[kept, year]
        _advance(space, p, year, x, ahead, slopes)
        added[0], added[3] = p[SIGMA_RECRUITS] ** 2, p[SIGMA_MORTALITY] ** 2
        added[1] = added[2] = p[SIGMA_PROCESS] ** 2
        for i in range(STATES):
            found.mean[kept, year, i], x[i] = x[i], ahead[i]
            for j in range(STATES):
                found.covariance[kept, year, i, j] = v[i, j]
                work[i, j] = 0.0
                for k in range(STATES):
                    work[i, j] += slopes[i, k] * v[k, j]
        for i in range(STATES):
            for j in range(i + 1):
                each = added[i] if i == j else 0.0
                for k in range(STATES):
                    each += work[i, k] * slopes[j, k]
                v[i, j] = v[j, i] = each
    return total if math.isfinite(total) else -math.inf


@compiled
def _bounded(value: float, scale: int) -> float:
    if scale == LOG:
        return math.exp(value)
    if scale == LOGIT:
        return 1 / (1 + math.exp(-value))
    return math.tanh(value) if scale == TANH else value


@compiled
def left_by(share: float) -> tuple[float, float]:
    """The log of what a catch of this share leaves, and its slope on the log of the share."""
    if share <= IN_FULL:
        return math.log1p(-share), -share / (1 - share)
    # Like a power of the share, so that a stock far too small has a slope that leads back.
    power = IN_FULL / (1 - IN_FULL)
    return math.log(1 - IN_FULL) - power * math.log(share / IN_FULL), -power


@compiled
def _advance(space: Space, p: Floats, year: int, x: Floats, ahead: Floats, slopes: Floats) -> None:
    """Next year's state, and its slopes on this year's."""
    first, second, third = math.exp(x[0]), math.exp(x[1]), math.exp(x[2])
    mortality, length = p[MORTALITY] * math.exp(x[3]), space.year_length[year]
    slopes[:] = 0.0
    slopes[0, 0], slopes[3, 3] = p[RECRUIT_MEMORY], p[MORTALITY_MEMORY]
    ahead[0] = p[MEAN_RECRUITS] + p[RECRUIT_MEMORY] * (x[0] - p[MEAN_RECRUITS])
    ahead[3] = p[MORTALITY_MEMORY] * x[3]
    ahead[1], first_joins, second_joins = 0.0, 1.0, 0.0
    if space.structure == TERMINAL_MOULT:
        first_joins = second_joins = p[MOULT] * p[TERMINAL]
        grown, stayed = (p[MOULT] - first_joins) * first, (1 - second_joins) * second
        ahead[1] = math.log(grown + stayed) - mortality * length
        slopes[1, 0], slopes[1, 1] = grown / (grown + stayed), stayed / (grown + stayed)
        slopes[1, 3] = -mortality * length
    elif space.structure == THREE_STAGE:
        first_joins, second_joins = 0.0, 1.0
        # The ratio holds the survival of a usual year.
        ahead[1] = math.log(p[RATIO]) + x[0] + (p[MORTALITY] - mortality) * length
        slopes[1, 0], slopes[1, 3] = 1.0, -mortality * length
    pooled = first_joins * first + second_joins * second + third
    before = length - space.after_catch[year]
    share = p[CATCHABILITY] * space.catch[year] * math.exp(mortality * before) / pooled
    left, slope = left_by(share)
    ahead[2] = math.log(pooled) - mortality * length + left
    slopes[2, 0] = (1 - slope) * first_joins * first / pooled
    slopes[2, 1] = (1 - slope) * second_joins * second / pooled
    slopes[2, 2] = (1 - slope) * third / pooled
    slopes[2, 3] = mortality * (slope * before - length)


@compiled
def _observe(
    space: Space, p: Floats, year: int, column: int, x: Floats, h: Floats
) -> tuple[float, float]:
    """An observation's expected log and its own variance. `h` gets its slopes on the state."""
    h[:] = 0.0
    known = space.known_variance[year, column]
    if column == CPUE_COLUMN:
        legal = 0.0
        for stage in range(3):
            h[stage] = space.legal[stage] * math.exp(x[stage])
            legal += h[stage]
        for stage in range(3):
            h[stage] /= legal
        return p[CPUE_CATCHABILITY] + math.log(legal), p[SIGMA_CPUE] ** 2 + known
    expected, h[column] = x[column] + space.log_relative_catchability[column], 1.0
    if column == 0:
        expected += p[YOUNGEST_CATCHABILITY]
    if space.survey_time > 0:
        mortality = p[MORTALITY] * math.exp(x[3])
        expected -= mortality * space.survey_time
        h[3] = -mortality * space.survey_time
        if column == 2 and space.fished_before_survey > 0:
            before = space.survey_time - space.fished_before_survey
            caught = p[CATCHABILITY] * space.catch[year]
            left, slope = left_by(caught * math.exp(mortality * before - x[2]))
            expected += left
            h[2], h[3] = 1 - slope, h[3] + slope * mortality * before
    variance = (p[SIGMA_SURVEY] / space.weight[column]) ** 2 + known
    h[SHARED] = math.sqrt(p[CORRELATION] * variance)
    return expected + h[SHARED] * x[SHARED], (1 - p[CORRELATION]) * variance


@compiled
def _update(x: Floats, v: Floats, h: Floats, gain: Floats, miss: float, variance: float) -> float:
    """Take in one observation, and give its log density."""
    for i in range(STATES + 1):
        gain[i] = 0.0
        for j in range(STATES + 1):
            gain[i] += v[i, j] * h[j]
        variance += h[i] * gain[i]
    for i in range(STATES + 1):
        share = gain[i] / variance
        x[i] += share * miss
        for j in range(STATES + 1):
            v[i, j] -= share * gain[j]
    return -0.5 * (math.log(variance) + miss**2 / variance)


@compiled
def _climb(space: Space, point: Floats, inverse: Floats, found: Filtered) -> bool:
    # A literal zero would have the filter compiled a second time.
    size, first = point.size, len(found.mean) - 1
    slope, earlier, step = np.zeros(size), np.zeros(size), np.zeros(size)
    trial, turned = np.zeros(size), np.zeros(size)
    height = _filter(space, point, found, first, first)
    for taken in range(_MOST_STEPS):
        for k in range(size):
            point[k] += _STEP
            earlier[k], slope[k] = (
                slope[k],
                (_filter(space, point, found, first, first) - height) / _STEP,
            )
            point[k] -= _STEP
        if taken:
            _learn(inverse, step, earlier, slope, turned)
        promised = 0.0
        for i in range(size):
            step[i] = 0.0
            for j in range(size):
                step[i] += inverse[i, j] * slope[j]
            promised += step[i] * slope[i]
        if not promised > _FLAT:
            return 0 <= promised <= _FLAT
        length = 1.0
        while True:
            for k in range(size):
                trial[k] = point[k] + length * step[k]
            reached = _filter(space, trial, found, first, first)
            if reached > height + 1e-4 * length * promised:
                break
            length /= 3
            if length < 1e-9:
                return promised < 100 * _FLAT
        for k in range(size):
            point[k], step[k] = trial[k], length * step[k]
        height = reached
    return False


@compiled
def _learn(inverse: Floats, step: Floats, earlier: Floats, slope: Floats, turned: Floats) -> None:
    """BFGS's update. A step over which the slope did not fall teaches nothing."""
    size, curvature, spread = step.size, 0.0, 0.0
    for i in range(size):
        curvature += step[i] * (earlier[i] - slope[i])
        turned[i] = 0.0
        for j in range(size):
            turned[i] += inverse[i, j] * (earlier[j] - slope[j])
        spread += turned[i] * (earlier[i] - slope[i])
    if curvature > 1e-12:
        for i in range(size):
            for j in range(size):
                inverse[i, j] += (
                    (1 + spread / curvature) * step[i] * step[j]
                    - turned[i] * step[j]
                    - step[i] * turned[j]
                ) / curvature
