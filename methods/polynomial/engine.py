"""Buyanovsky's (2019) procedure for one season, compiled so that it can be bootstrapped.

All compiled code is in this one file, because numba's disk cache watches only the file that a
function is in. Plain loops keep the first compilation short. Dates are counted from zero, and a
window includes both of its ends.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from zapas_core.arrays import Floats

Integers = NDArray[np.int64]

LINE, CUBIC = 1, 3
FEWEST_DATES = 3
DATES_TO_TRY = 10
MOST_ROUNDS = 30
# Variation this small beside the catches themselves is floating-point rounding, not data.
ROUNDING = 1e-9
UNCHANGED, AT_THE_CUBIC = -2, -1
# Columns of the table of windows, which has a row for each last date.
INTERCEPT, SLOPE, BIOMASS, KEPT = range(4)

compiled = njit(cache=True, nogil=True, error_model="numpy")


class Design(NamedTuple):
    """What a bootstrap leaves as it is. Reports are in order of date."""

    offsets: Integers  # date d has the reports from offsets[d] up to offsets[d + 1]
    vessel: Integers
    effort: Floats  # what turns a report's catch rate into tonnes
    fixed_catch: Floats  # by date, the tonnes since the date before that enter K as reported
    standardise: bool
    rates_enter_k: bool
    critical_gap: Floats  # by degree and number of reports; infinite where there is no test
    critical_grubbs: Floats  # by number of estimates


class Trace(NamedTuple):
    """Everything that one pass through the procedure works out."""

    factor: Floats  # by vessel, c_av / c_i
    rate: Floats  # by report, standardised and with outliers replaced
    changed_at: Integers  # by report: UNCHANGED, AT_THE_CUBIC, or the last date of the window
    total: Floats  # by date, the sum of `rate`
    removed: Floats  # by date, what it adds to K
    cumulative: Floats  # by date, K
    fitted: Floats  # by date, the latest curve
    cubic: Floats  # by date
    turning: Floats  # K at the cubic's maximum and minimum; NaN where it has none
    base: Integers  # the base window's first and last date
    windows: Floats
    residuals: Floats  # room to work in


def blank_trace(design: Design) -> Trace:
    reports, dates = len(design.vessel), len(design.fixed_catch)
    return Trace(
        np.ones(design.vessel.max() + 1),
        np.zeros(reports),
        np.zeros(reports, dtype=np.int64),
        total=np.zeros(dates),
        removed=np.zeros(dates),
        cumulative=np.zeros(dates),
        fitted=np.zeros(dates),
        cubic=np.zeros(dates),
        turning=np.zeros(2),
        base=np.zeros(2, dtype=np.int64),
        windows=np.zeros((dates, 4)),
        residuals=np.zeros(reports),
    )


@compiled
def estimate(design: Design, observed: Floats, trace: Trace) -> tuple[float, float]:
    """The mean B0 and q over the windows, or NaN if the catch falls in none. Fills `trace`."""
    last = len(design.fixed_catch) - 1
    trace.changed_at[:] = UNCHANGED
    # A gross error spoils its vessel's mean, so the vessels are compared again without it.
    for _ in range(2):
        _standardise(design, observed, trace)
        # Numba would compile the fit again for each bare constant.
        curve, changed = _fit_without_outliers(design, trace, np.int64(0), last, np.int64(CUBIC))  # type: ignore[arg-type]
        if not (changed and design.standardise):
            break
    for date in range(last + 1):
        trace.cubic[date] = trace.fitted[date]
    _find_turning_points(curve, trace)

    first, end, later_maximum = base_window(trace.cumulative, trace.turning[0], trace.turning[1])
    found = _fan(design, trace, first, end)
    if not found and later_maximum > 0:
        found = _fan(design, trace, later_maximum, last)
    if not found:
        return math.nan, math.nan
    return mean_after_grubbs(trace.windows, design.critical_grubbs)


@compiled
def replicate(
    design: Design, expected: Floats, residuals: Floats, signs: NDArray[np.int8], trace: Trace
) -> Floats:
    """B0, q and `decline` for each row of `signs`: for each date, which way its residuals go."""
    found, observed = np.zeros((len(signs), 3)), np.zeros(len(expected))
    for row in range(len(signs)):
        for date in range(signs.shape[1]):
            for i in range(design.offsets[date], design.offsets[date + 1]):
                observed[i] = expected[i] + signs[row, date] * residuals[i]
        found[row, 0], found[row, 1] = estimate(design, observed, trace)
        found[row, 2] = decline(design, trace)
    return found


@compiled
def decline(design: Design, trace: Trace) -> float:
    """The greatest sum of squares that a falling line explains in any window of the fan."""
    count = mean = squares = greatest = 0.0
    for date in range(trace.base[0], len(trace.total)):
        reports = design.offsets[date + 1] - design.offsets[date]
        step = trace.cumulative[date] - mean
        count += reports
        mean += step * reports / count
        squares += reports * step * (trace.cumulative[date] - mean)
        if trace.windows[date, SLOPE] < 0:
            greatest = max(greatest, trace.windows[date, SLOPE] ** 2 * squares)
    return greatest


@compiled
def _standardise(design: Design, observed: Floats, trace: Trace) -> None:
    """Multiply by c_av / c_i, where c_av = sum(p_i c_i) and p_i = c_i m_i / sum(c m).

    c_i is vessel i's mean catch over its m_i days. One that caught nothing is left as it is.
    """
    vessels = len(trace.factor)
    caught, days = np.zeros(vessels), np.zeros(vessels)
    for i in range(len(observed)):
        if trace.changed_at[i] == UNCHANGED:
            caught[design.vessel[i]] += observed[i] * design.effort[i]
            days[design.vessel[i]] += design.effort[i]
    weighted = total = 0.0
    for v in range(vessels):
        if caught[v] > 0:
            weighted += caught[v] ** 2 / days[v]
            total += caught[v]
    for v in range(vessels):
        scaled = design.standardise and caught[v] > 0
        trace.factor[v] = weighted / total * days[v] / caught[v] if scaled else 1.0
    for i in range(len(observed)):
        trace.rate[i] = observed[i] * trace.factor[design.vessel[i]]
    trace.changed_at[:] = UNCHANGED
    _accumulate(design, trace)


@compiled
def _accumulate(design: Design, trace: Trace) -> None:
    """K is the catch before a date, the same for every report of that date."""
    before = 0.0
    for date in range(len(trace.total)):
        total = tonnes = 0.0
        for i in range(design.offsets[date], design.offsets[date + 1]):
            total += trace.rate[i]
            tonnes += trace.rate[i] * design.effort[i]
        trace.total[date] = total
        trace.removed[date] = tonnes if design.rates_enter_k else 0.0
        before += design.fixed_catch[date]
        trace.cumulative[date] = before
        before += trace.removed[date]


@compiled
def _fit(design: Design, trace: Trace, first: int, last: int, degree: int) -> Floats:
    """Least squares over the reports, in powers of K scaled to run from -1 to 1.

    Gives four coefficients, the middle of K and half its range, and fills `trace.fitted`.
    """
    middle = (trace.cumulative[first] + trace.cumulative[last]) / 2
    half = max(trace.cumulative[last] - middle, 1e-300)
    size = degree + 1
    moments, curve = np.zeros(2 * size), np.zeros(6)
    for date in range(first, last + 1):
        x, power = (trace.cumulative[date] - middle) / half, 1.0
        for j in range(2 * size - 1):
            moments[j] += power * (design.offsets[date + 1] - design.offsets[date])
            if j < size:
                curve[j] += power * trace.total[date]
            power *= x
    normal = np.zeros((size, size))
    for j in range(size):
        for k in range(size):
            normal[j, k] = moments[j + k]
    for j in range(size):
        if normal[j, j] <= 1e-14 * moments[0]:
            normal[j, j] = math.inf  # K has too few values for this power, which gets zero
        for row in range(size):
            if row != j:
                multiple = normal[row, j] / normal[j, j]
                curve[row] -= multiple * curve[j]
                for k in range(j + 1, size):
                    normal[row, k] -= multiple * normal[j, k]
    for j in range(size):
        curve[j] /= normal[j, j]
        if abs(curve[j]) <= ROUNDING * abs(curve[0]):
            curve[j] = 0.0
    for date in range(first, last + 1):
        x = (trace.cumulative[date] - middle) / half
        trace.fitted[date] = curve[0] + x * (curve[1] + x * (curve[2] + x * curve[3]))
    curve[4], curve[5] = middle, half
    return curve


@compiled
def _fit_without_outliers(
    design: Design, trace: Trace, first: int, last: int, degree: int
) -> tuple[Floats, bool]:
    """Fit; give all beyond a significant gap their fitted values; recompute K; repeat."""
    begin, end = design.offsets[first], design.offsets[last + 1]
    critical = design.critical_gap[degree, end - begin]
    residuals = trace.residuals[begin:end]
    rounds = 0
    while True:
        curve = _fit(design, trace, first, last, degree)
        if rounds == MOST_ROUNDS or critical == math.inf:
            return curve, rounds > 0
        for date in range(first, last + 1):
            for i in range(design.offsets[date], design.offsets[date + 1]):
                trace.residuals[i] = trace.rate[i] - trace.fitted[date]
        low, high = outlier_fences(residuals, critical, 1e3 * ROUNDING * abs(curve[0]))
        if low == -math.inf and high == math.inf:
            return curve, rounds > 0
        for date in range(first, last + 1):
            for i in range(design.offsets[date], design.offsets[date + 1]):
                if trace.residuals[i] <= low or trace.residuals[i] >= high:
                    trace.rate[i] = max(trace.fitted[date], 0.0)
                    if trace.changed_at[i] == UNCHANGED:
                        trace.changed_at[i] = AT_THE_CUBIC if degree == CUBIC else last
        _accumulate(design, trace)
        rounds += 1


@compiled
def outlier_fences(residuals: Floats, critical: float, noise: float) -> tuple[float, float]:
    """The innermost outlier on the negative side and on the positive; infinite for none.

    On each side the largest gap between neighbours, over x_(n-1) - x_1 or x_n - x_2, is compared
    with `critical`. A gap counts only if fewer than half of the residuals lie beyond it, and
    only if it is wider than `noise`.
    """
    least = second = math.inf
    greatest = last_but_one = -math.inf
    for x in residuals:
        if x < second:
            least, second = min(x, least), max(x, least)
        if x > last_but_one:
            greatest, last_but_one = max(x, greatest), min(x, greatest)
    below = max(critical * (last_but_one - least), noise, 1e-300)
    above = max(critical * (greatest - second), noise, 1e-300)
    return -_fence(residuals, -1.0, -least, below), _fence(residuals, 1.0, greatest, above)


@compiled
def _fence(residuals: Floats, sign: float, outermost: float, width: float) -> float:
    """The outer edge of the largest gap that is wider than `width`.

    No such gap fits inside a bin of that width, so the bins' extremes do instead of a sort.
    """
    bins = int(min(max(outermost / width, 0.0), len(residuals) + 64.0)) + 2
    top, bottom, count = np.full(bins, -math.inf), np.full(bins, math.inf), np.zeros(bins)
    scale = 1 / width
    for residual in residuals:
        x = sign * residual
        j = int(min((outermost - x) * scale, bins - 1.0))
        top[j], bottom[j] = max(top[j], x), min(bottom[j], x)
        count[j] += 1
    fence, edge, beyond = math.inf, bottom[0], count[0]
    for j in range(1, bins):
        if count[j] and edge > 0 and 2 * beyond < len(residuals):
            if edge - top[j] > width:
                fence, width = edge, edge - top[j]
            edge, beyond = bottom[j], beyond + count[j]
    return fence


@compiled
def _find_turning_points(curve: Floats, trace: Trace) -> None:
    """The roots of the derivative, in a form that also serves a parabola."""
    a, b, c = 3 * curve[3], 2 * curve[2], curve[1]
    discriminant = b * b - 4 * a * c
    trace.turning[:] = math.nan
    if discriminant > 0:
        far = -(b + math.copysign(math.sqrt(discriminant), b)) / 2
        maximum, minimum = (far / a, c / far) if far < 0 else (c / far, far / a)
        trace.turning[0] = curve[4] + curve[5] * maximum
        trace.turning[1] = curve[4] + curve[5] * minimum


@compiled
def base_window(cumulative: Floats, maximum: float, minimum: float) -> tuple[int, int, int]:
    """The first and last date of the cubic's first fall, and the date of a later maximum or 0.

    A turning point outside the season stands at its nearer end. With no turning point, or no
    fall that lasts three dates, the window is the whole season.
    """
    last = len(cumulative) - 1
    if math.isnan(maximum):
        return 0, last, 0
    peak, trough = _nearest(cumulative, maximum), _nearest(cumulative, minimum)
    if maximum < minimum:
        return (peak, trough, 0) if trough - peak + 1 >= FEWEST_DATES else (0, last, 0)
    later = peak if last - peak + 1 >= FEWEST_DATES else 0
    return (0, trough, later) if trough + 1 >= FEWEST_DATES else (later, last, 0)


@compiled
def _nearest(cumulative: Floats, k: float) -> int:
    date = 0
    while date + 1 < len(cumulative) and k > (cumulative[date] + cumulative[date + 1]) / 2:
        date += 1
    return date


@compiled
def _fan(design: Design, trace: Trace, first: int, end: int) -> int:
    """Add dates to the base window while the line falls. Gives the number of estimates."""
    trace.windows[:] = math.nan
    trace.base[0], trace.base[1] = first, end
    found, latest = 0, end
    for last in range(end, len(trace.total)):
        if _leslie(design, trace, first, last):
            found, latest = found + 1, last
        elif found or last - end == DATES_TO_TRY:
            break
    if found == 1:
        for last in range(latest - 1, max(latest - DATES_TO_TRY, first + FEWEST_DATES - 1) - 1, -1):
            found += _leslie(design, trace, first, last)
    return found


@compiled
def _leslie(design: Design, trace: Trace, first: int, last: int) -> bool:
    """C = q B0 - q K on one window. True if the line falls."""
    curve, _ = _fit_without_outliers(design, trace, first, last, np.int64(LINE))  # type: ignore[arg-type]
    slope = curve[1] / curve[5]
    intercept = curve[0] - slope * curve[4]
    window = trace.windows[last]
    window[INTERCEPT], window[SLOPE] = intercept, slope
    window[BIOMASS] = -intercept / slope if slope < 0 else math.nan
    window[KEPT] = 1.0 if slope < 0 else 0.0
    return slope < 0


@compiled
def mean_after_grubbs(windows: Floats, critical: Floats) -> tuple[float, float]:
    """Drop the largest B0 while (largest - mean) / sd passes Grubbs' one-sided value."""
    while True:
        count, biomass, q, largest = 0, 0.0, 0.0, -1
        for j in range(len(windows)):
            if windows[j, KEPT] == 1:
                count += 1
                biomass += windows[j, BIOMASS]
                q -= windows[j, SLOPE]
                if largest < 0 or windows[j, BIOMASS] > windows[largest, BIOMASS]:
                    largest = j
        mean, squares = biomass / count, 0.0
        for j in range(len(windows)):
            if windows[j, KEPT] == 1:
                squares += (windows[j, BIOMASS] - mean) ** 2
        sd = max(math.sqrt(squares / max(count - 1, 1)), ROUNDING * mean)
        if not windows[largest, BIOMASS] - mean > critical[count] * sd:
            return mean, q / count
        windows[largest, KEPT] = 0.0
