"""The log posterior of the production model and its gradient, compiled.

The log states x are not sampled themselves. A backward information filter on a linear stand-in
for the dynamics, x' = slope x + drift, sums up what this and later years' indices say of each x
as exp(-precision x^2 / 2 + information x). With the true median mu from the year before,

    x = shrink (mu + sigma^2 information) + sigma sqrt(shrink) z
    shrink = 1 / (1 + sigma^2 precision)

and z is sampled. The Jacobian is included, so the posterior is exact whatever the stand-in, which
is called the guide. A good one leaves z nearly standard normal and independent of the parameters.

All compiled code is in this one file, because numba's disk cache watches only the file that a
function is in. Each `_x_back` carries the derivatives back through `_x`.
"""

import math
from typing import Any

from methods.production.layout import ABSENT, B_BMSY, F_FMSY, LOG_K, LOG_R, PSI, Data
from methods.shared.sampling.hamiltonian import compiled
from zapas_core.arrays import Floats

SD_WIDTH, SD_SLOPE, PSI_SLOPE = 0.4, 0.03, 0.1  # of `_squashed`
TINY = 1e-150  # a running product goes into its logarithm before it can underflow


@compiled
def log_posterior(position: Floats, gradient: Floats, data: Data) -> float:
    """Up to a constant. Fills `gradient`, and leaves the states and parameters in `data`."""
    for i in range(len(gradient)):
        gradient[i] = 0.0
    total = _priors(position, gradient, data)
    _guide(position, data)
    total += _states(position, gradient, data)
    total += _indices(data) + _status(data)
    _states_back(position, gradient, data)
    _guide_back(position, gradient, data)
    _priors_back(gradient, data)
    return total


@compiled
def _outside(value: float, lowest: float, highest: float) -> float:
    return value - min(max(value, lowest), highest)


@compiled
def _softplus(x: float) -> tuple[float, float]:
    """log(1 + e^x) and its derivative."""
    small = math.exp(-abs(x))
    return max(x, 0.0) + math.log1p(small), (1.0 if x > 0 else small) / (1 + small)


@compiled
def _squashed(x: float, limit: float, width: float, last: float) -> tuple[float, float, float]:
    """A smooth map whose slope falls from 1 to `last` about `limit`, so that a penalty there is
    no wall to the sampler. Returns its value, its slope and the derivative of the log slope."""
    soft, share = _softplus((x - limit) / width)
    slope = 1 - (1 - last) * share
    return x - (1 - last) * width * soft, slope, (last - 1) * share * (1 - share) / (width * slope)


@compiled
def _priors(position: Floats, gradient: Floats, data: Data) -> float:
    """Turn the leading coordinates into parameters. Returns their log prior, with Jacobians."""
    c = data.constants[0]
    c.log_k, c.r = position[LOG_K], math.exp(position[LOG_R])
    k_off, r_off = c.log_k - c.k_mean, position[LOG_R] - c.r_mean
    excess = _outside(c.log_k, c.lowest_k, c.highest_k)
    total = -(c.k_precision * k_off**2 + c.r_precision * r_off**2 + c.penalty * excess**2) / 2
    c.d_log_k, c.d_log_r = -c.k_precision * k_off - c.penalty * excess, -c.r_precision * r_off

    if c.psi_a > 0:
        soft, rest = _softplus(-position[PSI])
        c.log_psi, c.log_psi_slope, c.d_log_psi = -soft, rest, c.psi_a + c.psi_b
        total -= (c.psi_a + c.psi_b) * soft + c.psi_b * position[PSI]
        gradient[PSI] = -c.psi_b
    else:
        c.log_psi, c.log_psi_slope, gradient[PSI] = _squashed(
            position[PSI], c.highest, c.psi_width, PSI_SLOPE
        )
        c.d_log_psi = -c.psi_precision * (c.log_psi - c.psi_mean)
        total += c.d_log_psi * (c.log_psi - c.psi_mean) / 2 + math.log(c.log_psi_slope)

    log_shape = c.shape_mean
    if c.shape_at != ABSENT:
        log_shape = position[c.shape_at]
        gradient[c.shape_at] = -c.shape_precision * (log_shape - c.shape_mean)
        total -= c.shape_precision * (log_shape - c.shape_mean) ** 2 / 2
    c.shape, c.d_shape = math.exp(log_shape), 0.0
    if abs(c.shape - 1) < 1e-6:
        c.shape = 1 + 1e-6

    for i in range(len(data.variances)):
        total += _variance(position, gradient, data.variances[i], c.penalty)
    for i in range(len(data.series)):
        series = data.series[i]
        series.weight = series.weighted = 0.0
        if series.at != ABSENT:
            series.level = position[series.at] + series.anchored * c.log_k
    return total


@compiled
def _variance(position: Floats, gradient: Floats, v: Any, penalty: float) -> float:
    """The coordinate is the log sd in mid-range, and falls as -1 / sd under the mode, where the
    inverse gamma would be a wall."""
    v.d_value = 0.0
    if v.at == ABSENT:
        return 0.0
    soft, share = _softplus(-position[v.at])
    inner = share / soft
    log_sd, outer, bend = _squashed(v.log_sd_mode - math.log(soft), v.limit, SD_WIDTH, SD_SLOPE)
    v.value = math.exp(2 * log_sd)
    v.slope = 2 * v.value * inner * outer
    excess, ratio = max(log_sd - v.limit, 0.0), v.scale / v.value
    d_log_sd = 2 * (ratio - v.shape) - penalty * excess
    gradient[v.at] = (d_log_sd * outer + bend + 1) * inner + share - 1
    return math.log(inner * outer) - 2 * v.shape * log_sd - ratio - penalty * excess**2 / 2


@compiled
def _priors_back(gradient: Floats, data: Data) -> None:
    c = data.constants[0]
    for i in range(len(data.series)):
        series = data.series[i]
        if series.at != ABSENT:
            gradient[series.at] += series.d_level
            c.d_log_k += series.anchored * series.d_level
    for i in range(len(data.variances)):
        v = data.variances[i]
        if v.at != ABSENT:
            gradient[v.at] += v.d_value * v.slope
    gradient[LOG_K] += c.d_log_k
    gradient[LOG_R] += c.d_log_r
    gradient[PSI] += c.d_log_psi * c.log_psi_slope
    if c.shape_at != ABSENT:
        gradient[c.shape_at] += c.d_shape * c.shape


@compiled
def _guide(position: Floats, data: Data) -> None:
    """The catch multipliers, the observations' weights and the backward filter."""
    c, years, drifts = data.constants[0], data.years, data.drifts[0]
    for t in range(len(years)):
        drifts[t] = data.drift[c.states_at, t]
    for i in range(c.states_at):
        row, value = data.drift[i], position[i]
        for t in range(len(years)):
            drifts[t] += row[t] * value
    for t in range(len(years)):
        year = years[t]
        year.precision = year.known_precision + year.pseudo_precision
        year.information = year.known_information + year.pseudo_precision * year.pseudo_state
        year.multiplier = 1.0
        if c.catches_at != ABSENT:
            error = position[c.catches_at + t]
            year.multiplier = math.exp(c.catch_sd * (abs(error) if c.under else error))
        drifts[t] += year.guide_catch * year.multiplier
    for i in range(len(data.observations)):
        seen = data.observations[i]
        seen.weight = 1 / (seen.variance + data.variances[seen.group].value)
        series, year = data.series[seen.series], years[seen.year]
        if series.at != ABSENT:
            year.precision += seen.weight
            year.information += seen.weight * (seen.value - series.level)

    variance, precision, information = data.variances[0].value, 0.0, 0.0
    for t in range(len(years) - 1, -1, -1):
        year = years[t]
        year.information += year.guide_slope * (information - precision * drifts[t])
        year.precision += year.guide_slope**2 * precision
        year.shrink = 1 / (1 + variance * year.precision)
        year.spread = math.sqrt(variance * year.shrink)
        precision, information = year.precision * year.shrink, year.information * year.shrink


@compiled
def _guide_back(position: Floats, gradient: Floats, data: Data) -> None:
    c, years, drifts, d_drifts = data.constants[0], data.years, data.drifts[0], data.drifts[1]
    variance, d_variance = data.variances[0].value, 0.0
    d_precision = d_information = 0.0  # by what a year hands to the year before
    for t in range(len(years)):
        year = years[t]
        d_shrink = year.d_shrink + d_precision * year.precision + d_information * year.information
        year.d_precision = (d_precision - d_shrink * variance * year.shrink) * year.shrink
        year.d_information += d_information * year.shrink
        d_variance -= d_shrink * year.precision * year.shrink**2
        d_information = year.d_information * year.guide_slope
        d_precision = year.d_precision * year.guide_slope**2 - d_information * drifts[t]
        d_drifts[t] = 0.0
        if t + 1 < len(years):
            d_drifts[t] = -d_information * years[t + 1].precision * years[t + 1].shrink
        if c.catches_at != ABSENT:
            d_log_catch = year.d_log_catch + d_drifts[t] * year.guide_catch * year.multiplier
            sign = -1.0 if c.under and position[c.catches_at + t] < 0 else 1.0
            gradient[c.catches_at + t] += d_log_catch * c.catch_sd * sign
    data.variances[0].d_value += d_variance

    for i in range(len(data.observations)):
        seen = data.observations[i]
        series, year = data.series[seen.series], years[seen.year]
        if series.at != ABSENT:
            d_weight = year.d_precision + year.d_information * (seen.value - series.level)
            data.variances[seen.group].d_value -= d_weight * seen.weight**2
            series.d_level -= year.d_information * seen.weight
    for i in range(c.states_at):
        row, total = data.drift[i], 0.0
        for t in range(len(years)):
            total += row[t] * d_drifts[t]
        gradient[i] += total


@compiled
def _states(position: Floats, gradient: Floats, data: Data) -> float:
    """Run the stock forward. Returns the log density of the process and the catch errors."""
    c, variance = data.constants[0], data.variances[0].value
    r, power, per_k, median = c.r, c.shape - 1, math.exp(-c.log_k), c.log_psi
    per_power, per_plim = 1 / power, 1 / c.plim
    total, squares, jacobian = 0.0, 0.0, 1.0
    for t in range(len(data.years)):
        year = data.years[t]
        pull = year.shrink * variance * year.information + year.spread * position[c.states_at + t]
        state = year.shrink * median + pull
        year.state, year.median = state, median
        squares += (state - median) ** 2
        excess = _outside(state, c.lowest, c.highest)
        total -= c.penalty * excess**2 / 2
        year.d_state, year.d_log_catch = -c.penalty * excess, 0.0
        jacobian *= year.shrink
        if jacobian < TINY:
            total, jacobian = total + math.log(jacobian) / 2, 1.0

        depletion = math.exp(state)
        raised = depletion if power == 1 else math.exp(power * state)
        under_plim = depletion < c.plim
        rate = r * depletion * (depletion * per_plim if under_plim else 1.0)
        surplus, catch = rate * per_power * (1 - raised), year.catch * year.multiplier * per_k
        left = depletion - catch + surplus
        per_left = 1 / left if left > c.floor else 0.0
        median = math.log(max(left, c.floor))
        year.slope = (depletion + surplus * (1 + under_plim) - rate * raised) * per_left
        year.by_log_r, year.by_log_catch = surplus * per_left, -catch * per_left
        year.by_shape = -(surplus + rate * raised * state) * per_power * per_left
    if c.catches_at != ABSENT:
        errors, d_errors = position[c.catches_at :], gradient[c.catches_at :]
        for t in range(len(errors)):
            total -= errors[t] ** 2 / 2
            d_errors[t] = -errors[t]
    data.variances[0].d_value = squares / (2 * variance**2)
    return total + (math.log(jacobian) - squares / variance) / 2


@compiled
def _states_back(position: Floats, gradient: Floats, data: Data) -> None:
    c, variance = data.constants[0], data.variances[0].value
    per_variance = 1 / variance
    d_median = d_variance = d_log_r = d_log_k = d_shape = 0.0
    for t in range(len(data.years) - 1, -1, -1):
        year = data.years[t]
        d_log_r += d_median * year.by_log_r
        d_shape += d_median * year.by_shape
        year.d_log_catch += d_median * year.by_log_catch
        d_log_k -= year.d_log_catch
        strain = (year.state - year.median) * per_variance
        d_state = year.d_state - strain + d_median * year.slope
        d_median = strain + d_state * year.shrink

        gradient[c.states_at + t] = d_state * year.spread
        d_log_spread = d_state * year.spread * position[c.states_at + t]
        year.d_information = d_state * year.shrink * variance
        year.d_shrink = d_state * (year.median + variance * year.information)
        year.d_shrink += (d_log_spread + 1) * (1 + variance * year.precision) / 2
        d_variance += d_state * year.shrink * year.information + d_log_spread * per_variance / 2
    c.d_log_psi += d_median
    c.d_log_r += d_log_r
    c.d_log_k += d_log_k
    c.d_shape += d_shape
    data.variances[0].d_value += d_variance


@compiled
def _indices(data: Data) -> float:
    """The log likelihood and the priors on q. Given the states a level is normal, so one that is
    not sampled is integrated out by setting it to its mean and allowing for its precision."""
    c, total, product = data.constants[0], 0.0, 1.0
    for i in range(len(data.observations)):
        seen = data.observations[i]
        series = data.series[seen.series]
        if series.at == ABSENT:
            series.weight += seen.weight
            series.weighted += seen.weight * (seen.value - data.years[seen.year].state)
    for i in range(len(data.series)):
        series = data.series[i]
        if series.at == ABSENT:
            series.weight += series.q_precision
            prior = series.q_exponent + series.q_precision * (series.q_mean + c.log_k)
            series.level = (series.weighted + prior) / series.weight
            total -= math.log(series.weight) / 2
        off = series.level - c.log_k - series.q_mean
        total += series.q_exponent * off - series.q_precision * off**2 / 2
        series.d_level = series.q_exponent - series.q_precision * off
        c.d_log_k -= series.d_level
    for i in range(len(data.observations)):
        seen = data.observations[i]
        series, year = data.series[seen.series], data.years[seen.year]
        residual = seen.value - series.level - year.state
        pull = seen.weight * residual
        total -= pull * residual / 2
        year.d_state += pull
        series.d_level += pull
        doubt = seen.weight**2 / series.weight if series.at == ABSENT else 0.0
        data.variances[seen.group].d_value += (pull**2 + doubt - seen.weight) / 2
        product *= seen.weight
        if not TINY < product < 1 / TINY:
            total, product = total + math.log(product) / 2, 1.0
    return total + math.log(product) / 2


@compiled
def _status(data: Data) -> float:
    c = data.constants[0]
    if c.status_year == ABSENT:
        return 0.0
    year, power, log_shape = data.years[c.status_year], c.shape - 1, math.log(c.shape)
    value = year.state
    if c.status_kind == B_BMSY:
        value += log_shape / power
    elif c.status_kind == F_FMSY:
        value = math.log(year.catch * year.multiplier / c.r) + log_shape - c.log_k - year.state
    pull = -c.status_precision * (value - c.status_mean)
    if c.status_kind == F_FMSY:
        year.d_state -= pull
        year.d_log_catch += pull
        c.d_log_r -= pull
        c.d_shape += pull / c.shape
    else:
        year.d_state += pull
    if c.status_kind == B_BMSY:
        c.d_shape += pull * (1 / c.shape - log_shape / power) / power
    return pull * (value - c.status_mean) / 2


@compiled
def unfold(positions: Floats, gradient: Floats, data: Data, scalars: Floats, paths: Floats) -> None:
    """Write out what each position stands for.

    `scalars[n]`: log K, r, log psi, m, the variances, and each level's mean and sd.
    `paths[n]`: by year, the state, its median, the catch multiplier, and the derivatives of the
    next median by the state and by the log catch.
    """
    c = data.constants[0]
    for n in range(len(positions)):
        _priors(positions[n], gradient, data)
        _guide(positions[n], data)
        _states(positions[n], gradient, data)
        _indices(data)
        row, path = scalars[n], paths[n]
        row[0], row[1], row[2], row[3] = c.log_k, c.r, c.log_psi, c.shape
        for i in range(len(data.variances)):
            row[4 + i] = data.variances[i].value
        for i in range(len(data.series)):
            series, at = data.series[i], 4 + len(data.variances) + 2 * i
            row[at] = series.level
            row[at + 1] = 1 / math.sqrt(series.weight) if series.at == ABSENT else 0.0
        for t in range(len(data.years)):
            year = data.years[t]
            path[0, t], path[1, t], path[2, t] = year.state, year.median, year.multiplier
            path[3, t], path[4, t] = year.slope, year.by_log_catch


@compiled
def fold(positions: Floats, gradient: Floats, data: Data, paths: Floats) -> None:
    """Set each position's z so that, under the guide in `data`, it stands for its path."""
    c = data.constants[0]
    for n in range(len(positions)):
        _priors(positions[n], gradient, data)
        _guide(positions[n], data)
        for t in range(len(data.years)):
            year = data.years[t]
            mean = year.shrink * (paths[n, 1, t] + data.variances[0].value * year.information)
            positions[n, c.states_at + t] = (paths[n, 0, t] - mean) / year.spread
