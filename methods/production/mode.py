"""The production model's posterior mode, compiled, for thousands of refits.

Gauss-Newton steps move the parameters, the log states x and the catch errors together. A year's
terms hold only its own x and the one before, so a step costs time in proportion to the years.
The variances are those of the Laplace approximation with all else integrated out, since the joint
mode would put them at zero. With w each term's weight, e its residual and h the posterior variance
of its fitted value, a variance v with an inverse gamma prior is updated (MacKay 1992) to

    (v^2 sum(w^2 e^2) + 2 scale) / (v sum(w (1 - w h)) + 2 shape)

All compiled code that this calls is in this file, because numba's disk cache watches only the
file that a function is in.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methods.production.layout import ABSENT, B_BMSY, F_FMSY, LOG_K, LOG_R, PSI, Data
from methods.shared.sampling.hamiltonian import compiled
from zapas_core.arrays import Floats

# A point is log K, log r, log psi, log m, the levels log(q K) | N states | N catch errors.
SHAPE, LEVELS = 3, 4
MOST_STEPS, MOST_HALVINGS = 100, 20
TOLERANCE = 1e-3  # of the fall in -2 log posterior that a further step promises
SETTLED = 5e-3  # the change in a variance, as a share of its terms' whole variance
ROUNDED = 0.05  # how far to either side of Plim, as a share of it
FIXED = 1e16  # the precision of a shape that is not estimated
# The mean and sd of the size of a standard normal, which stand for an error of under-reporting.
HALF_MEAN, HALF_SD = math.sqrt(2 / math.pi), math.sqrt(1 - 2 / math.pi)

TERM = np.dtype(
    [(name, "f8") for name in ("weight", "pull", "by_state", "by_earlier", "by_catch")]
    + [("year", "i8"), ("group", "i8")]
)
LINK = np.dtype([(name, "f8") for name in ("pivot", "below", "variance", "covariance")])


class Work(NamedTuple):
    """The terms of the posterior, made linear about a point, and their normal equations.

    A term's `pull` is its weight times its residual, `group` is its variance, and `slopes` are its
    derivatives by the parameters. The N of the process come first. `links` is the states'
    tridiagonal block, `arms` (N, P + 1) ties them to the parameters and ends with their gradient,
    and `solved` is the one over the other. `corner` (P, P + 1) is the same for the parameters, and
    ends as their covariance.
    """

    terms: NDArray[np.void]
    slopes: Floats
    links: NDArray[np.void]
    arms: Floats
    solved: Floats
    corner: Floats
    step: Floats
    trial: Floats


class Many(NamedTuple):
    """Replicates along the first axis: their data, and the starts that become their answers.

    `covariance` is of the parameters and the last state, and `deviation` is the last year's.
    """

    catches: Floats
    values: Floats
    points: Floats
    variances: Floats
    covariance: Floats
    deviation: Floats
    converged: NDArray[np.bool_]


def work_for(data: Data) -> Work:
    years, size = len(data.years), LEVELS + len(data.series)
    terms = 2 * years + len(data.observations) + size + 1
    arms, solved = np.zeros((2, years, size + 1))
    step, trial = np.zeros((2, size + 2 * years))
    corner, slopes = np.zeros((size, size + 1)), np.zeros((terms, size))
    return Work(
        np.zeros(terms, TERM), slopes, np.zeros(years, LINK), arms, solved, corner, step, trial
    )


@compiled
def find_mode(point: Floats, data: Data, work: Work) -> bool:
    """Move the point, and the variances in `data`, to the mode. `work` is left as it is there."""
    for _ in range(MOST_STEPS):
        cost = _terms(point, data, work)
        _factor(work)
        promised = _step(point, work)
        if not (math.isfinite(cost) and promised >= 0):
            return False
        length, unsettled = 1.0, _propose_variances(data, work)
        if promised < TOLERANCE and unsettled < SETTLED:
            return True
        for _ in range(MOST_HALVINGS):
            for i in range(len(point)):
                work.trial[i] = point[i] + length * work.step[i]
            if _terms(work.trial, data, work) <= cost - 0.2 * length * promised:
                for i in range(len(point)):
                    point[i] = work.trial[i]
                break
            length /= 2
        for i in range(len(data.variances)):
            data.variances[i].value += data.variances[i].d_value
    return False


@compiled
def _terms(point: Floats, data: Data, work: Work) -> float:
    """Fill in the terms. Returns -2 log posterior, but for what the variances alone add."""
    c, size, years = data.constants[0], len(work.corner), len(data.years)
    cost = _process(point, data, work)
    for t in range(years):
        state, term = point[size + t], work.terms[years + t]
        excess = state - min(max(state, c.lowest), c.highest)
        term.year, term.group, term.by_state = t, ABSENT, 1.0
        term.weight, term.pull = c.penalty * (excess != 0), c.penalty * excess
        cost += term.pull * excess
    for i in range(len(data.observations)):
        seen, term = data.observations[i], work.terms[2 * years + i]
        residual = point[LEVELS + seen.series] + point[size + seen.year] - seen.value
        term.year, term.group, term.by_state = seen.year, seen.group, 1.0
        term.weight = 1 / (seen.variance + data.variances[seen.group].value)
        term.pull = term.weight * residual
        work.slopes[2 * years + i, LEVELS + seen.series] = 1.0
        cost += term.pull * residual
    return cost + _priors(point, data, work) + _status(point, data, work)


@compiled
def _process(point: Floats, data: Data, work: Work) -> float:
    """Each state less its median. A year's catch error is eliminated from the term that holds it,
    by adding to its variance. The floor is rounded off, so that a crash has a gradient."""
    c, size, years = data.constants[0], len(work.corner), len(data.years)
    r, shape, per_k = math.exp(point[LOG_R]), math.exp(point[SHAPE]), math.exp(-point[LOG_K])
    power = shape - 1 if abs(shape - 1) > 1e-6 else 1e-6
    mean, sd = (HALF_MEAN * c.catch_sd, HALF_SD * c.catch_sd) if c.under else (0.0, c.catch_sd)
    variance, cost = data.variances[0].value, 0.0
    for t in range(years):
        term, slopes = work.terms[t], work.slopes[t]
        median, error = point[PSI], 0.0
        if t == 0:
            slopes[PSI] = -1.0
        else:
            state, error = point[size + t - 1], point[size + years + t]
            depletion, raised = math.exp(state), math.exp(power * state)
            share, elasticity = _recruited(depletion / c.plim) if c.plim else (1.0, 0.0)
            rate = r * depletion * share
            surplus = rate * (1 - raised) / power
            catch = data.years[t - 1].catch * math.exp(mean + sd * error) * per_k
            left = depletion + surplus - catch
            root = math.sqrt(left**2 + 4 * c.floor**2)
            median = math.log((left + root) / 2)
            term.by_earlier = (rate * raised - depletion - surplus * (1 + elasticity)) / root
            term.by_catch = sd * catch / root
            slopes[LOG_K], slopes[LOG_R] = -catch / root, -surplus / root
            slopes[SHAPE] = shape * (surplus + rate * raised * state) / (power * root)
        deviation = point[size + t] - median
        term.year, term.group, term.by_state = t, 0, 1.0
        term.weight = 1 / (variance + term.by_catch**2)
        term.pull = term.weight * (deviation - term.by_catch * error)
        cost += deviation**2 / variance + error**2
    return cost


@compiled
def _recruited(ratio: float) -> tuple[float, float]:
    """min(P / Plim, 1) and its elasticity. The corner is rounded, or searches would stick in it."""
    if ratio >= 1 + ROUNDED:
        return 1.0, 0.0
    into = max(ratio - 1 + ROUNDED, 0.0)
    share = ratio - into**2 / (4 * ROUNDED)
    return share, ratio * (1 - into / (2 * ROUNDED)) / share


@compiled
def _priors(point: Floats, data: Data, work: Work) -> float:
    """A term for each parameter. A beta prior on psi has its mode where that of logit psi is."""
    c, size, cost = data.constants[0], len(work.corner), 0.0
    first = len(work.terms) - size - 1
    means = c.k_mean, c.r_mean, c.psi_mean, c.shape_mean
    precisions = c.k_precision, c.r_precision, c.psi_precision, c.shape_precision or FIXED
    for i in range(size):
        term, exponent = work.terms[first + i], 0.0
        term.group, work.slopes[first + i, i] = ABSENT, 1.0
        if i < LEVELS:
            off, term.weight = point[i] - means[i], precisions[i]
        else:
            series, work.slopes[first + i, LOG_K] = data.series[i - LEVELS], -1.0
            off, term.weight = point[i] - point[LOG_K] - series.q_mean, series.q_precision
            exponent = series.q_exponent
        term.pull = term.weight * off - exponent
        cost += (term.pull - exponent) * off
    if c.psi_a > 0:
        term, psi = work.terms[first + PSI], math.exp(point[PSI])
        term.weight, term.pull = c.psi_b * psi / (1 - psi) ** 2, c.psi_b * psi / (1 - psi) - c.psi_a
        cost -= 2 * (c.psi_a * point[PSI] + c.psi_b * math.log(1 - psi)) if psi < 1 else -math.inf
    return cost


@compiled
def _status(point: Floats, data: Data, work: Work) -> float:
    c, term, slopes = data.constants[0], work.terms[-1], work.slopes[-1]
    term.group = ABSENT
    if c.status_year == ABSENT:
        return 0.0
    value, shape = point[len(work.corner) + c.status_year], math.exp(point[SHAPE])
    term.year, term.by_state, term.weight = c.status_year, 1.0, c.status_precision
    if c.status_kind == B_BMSY:
        power = shape - 1 if abs(shape - 1) > 1e-6 else 1e-6
        value += math.log1p(power) / power
        slopes[SHAPE] = (1 - shape * math.log1p(power) / power) / power
    elif c.status_kind == F_FMSY:
        catch = math.log(data.years[c.status_year].catch) + c.under * HALF_MEAN * c.catch_sd
        value = catch + point[SHAPE] - point[LOG_R] - point[LOG_K] - value
        term.by_state, slopes[SHAPE], slopes[LOG_R], slopes[LOG_K] = -1.0, 1.0, -1.0, -1.0
    term.pull = term.weight * (value - c.status_mean)
    return term.pull * (value - c.status_mean)


@compiled
def _gather(work: Work) -> None:
    """The normal equations of the terms."""
    links, arms, corner, size = work.links, work.arms, work.corner, len(work.corner)
    for t in range(len(links)):
        links[t].pivot = links[t].below = 0.0
    for j in range(size + 1):
        for t in range(len(links)):
            arms[t, j] = 0.0
        for i in range(size):
            corner[i, j] = 0.0
    for n in range(len(work.terms)):
        term, slopes = work.terms[n], work.slopes[n]
        t, earlier = term.year, max(term.year - 1, 0)
        links[t].pivot += term.weight * term.by_state**2
        links[t].below += term.weight * term.by_state * term.by_earlier
        links[earlier].pivot += term.weight * term.by_earlier**2
        for j in range(size + 1):
            weighted = term.weight * slopes[j] if j < size else term.pull
            if weighted != 0:
                arms[t, j] += weighted * term.by_state
                arms[earlier, j] += weighted * term.by_earlier
                for i in range(size):
                    corner[i, j] += weighted * slopes[i]


@compiled
def _factor(work: Work) -> None:
    """Eliminate the states, and invert what is left. The last column of `corner` becomes the
    parameters' step, reversed, and `links` gets the states' covariances given the parameters."""
    _gather(work)
    links, solved, corner, size = work.links, work.solved, work.corner, len(work.corner)
    last = len(links) - 1
    for t in range(last + 1):
        ratio = links[t].below / links[t - 1].pivot if t else 0.0
        links[t].pivot -= ratio * links[t].below
        for j in range(size + 1):
            solved[t, j] = work.arms[t, j] - (ratio * solved[t - 1, j] if t else 0.0)
    for t in range(last, -1, -1):
        ratio = links[t + 1].below / links[t].pivot if t < last else 0.0
        links[t].variance = 1 / links[t].pivot
        if t < last:
            links[t + 1].covariance = -ratio * links[t + 1].variance
            links[t].variance -= ratio * links[t + 1].covariance
        for j in range(size + 1):
            later = ratio * solved[t + 1, j] if t < last else 0.0
            solved[t, j] = solved[t, j] / links[t].pivot - later
            for i in range(size):
                corner[i, j] -= work.arms[t, i] * solved[t, j]
    for k in range(size):
        per_pivot, corner[k, k] = 1 / corner[k, k], 1.0
        for j in range(size + 1):
            corner[k, j] *= per_pivot
        for i in range(size):
            if i != k:
                ratio, corner[i, k] = corner[i, k], 0.0
                for j in range(size + 1):
                    corner[i, j] -= ratio * corner[k, j]


@compiled
def _step(point: Floats, work: Work) -> float:
    """Fill in the step, and move each term's pull to its end. Returns the fall that it promises."""
    step, size, years = work.step, len(work.corner), len(work.links)
    for i in range(size):
        step[i] = -work.corner[i, size]
    for t in range(years):
        step[size + t] = -work.solved[t, size]
        for i in range(size):
            step[size + t] -= work.solved[t, i] * step[i]
    promised = 0.0
    for n in range(len(work.terms)):
        term = work.terms[n]
        move = term.by_state * step[size + term.year] + term.by_earlier * step[size + term.year - 1]
        for i in range(size):
            move += work.slopes[n, i] * step[i]
        term.pull += term.weight * move
        if n < years:
            error = step[size + years + n] = -term.by_catch * term.pull - point[size + years + n]
            variance = 1 / term.weight - term.by_catch**2
            promised += (move + term.by_catch * error) ** 2 / variance + error**2
        else:
            promised += term.weight * move**2
    return promised


@compiled
def _propose_variances(data: Data, work: Work) -> float:
    """Put each estimated variance's change in its `d_value`. Returns the largest that matters."""
    largest = 0.0
    for group in range(len(data.variances)):
        v = data.variances[group]
        v.d_value = 0.0
        if v.at == ABSENT:
            continue
        squares = freedom = heaviest = 0.0
        for n in range(len(work.terms)):
            term = work.terms[n]
            if term.group == group:
                squares += term.pull**2
                freedom += term.weight * (1 - term.weight * _doubt(work, n))
                heaviest = max(heaviest, term.weight)
        new = (v.value**2 * squares + 2 * v.scale) / (v.value * max(freedom, 0.0) + 2 * v.shape)
        v.d_value = min(new, math.exp(2 * v.limit)) - v.value
        largest = max(largest, abs(v.d_value) * heaviest)
    return largest


@compiled
def _doubt(work: Work, n: int) -> float:
    """The posterior variance of a term's fitted value."""
    term, size, net = work.terms[n], len(work.corner), work.trial
    link, earlier = work.links[term.year], max(term.year - 1, 0)
    total = term.by_state * (term.by_state * link.variance + 2 * term.by_earlier * link.covariance)
    total += term.by_earlier**2 * work.links[earlier].variance
    for i in range(size):
        net[i] = work.slopes[n, i] - term.by_state * work.solved[term.year, i]
        net[i] -= term.by_earlier * work.solved[earlier, i]
        total += net[i] ** 2 * work.corner[i, i]
        for j in range(i):
            total += 2 * net[i] * net[j] * work.corner[i, j]
    return float(total)


@compiled
def find_modes(many: Many, data: Data, work: Work) -> None:
    """`find_mode` for each replicate, with its own catches and indices put into `data`."""
    size, last = len(work.corner), len(data.years) - 1
    for n in range(len(many.points)):
        for t in range(last + 1):
            data.years[t].catch = many.catches[n, t]
        for i in range(len(data.observations)):
            data.observations[i].value = many.values[n, i]
        for i in range(len(data.variances)):
            data.variances[i].value = many.variances[n, i]
        many.converged[n] = find_mode(many.points[n], data, work)
        for i in range(len(data.variances)):
            many.variances[n, i] = data.variances[i].value
        many.deviation[n] = work.terms[last].pull * data.variances[0].value
        covariance = many.covariance[n]
        covariance[size, size] = work.links[last].variance
        for i in range(size):
            with_state = 0.0
            for j in range(size):
                covariance[i, j] = work.corner[i, j]
                with_state -= work.corner[i, j] * work.solved[last, j]
            covariance[i, size] = covariance[size, i] = with_state
            covariance[size, size] -= with_state * work.solved[last, i]
