"""The stratified total, its bootstrap, and five confidence intervals.

A sample is a list of strata. Each is an array with a row for each haul and a column for each
series, holding what the haul says the whole stratum contains: x = area * density / catchability.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from methods.swept_area.settings import IntervalKind
from zapas_core.arrays import Floats

Fallback = Literal["all_zero", "equal_hauls", "one_positive_haul", "no_variance"]

# Draws made at a time: few enough to stay in the processor's cache.
_BLOCK = 32_768
# Totals closer than this, relative to their size, differ only by rounding.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Interval:
    """Limits as computed: those of a symmetric or basic interval may be negative."""

    kind: IntervalKind
    lower: float
    upper: float


@dataclass(frozen=True)
class Total:
    """One series' total and all that is known of its error.

    If all the catch comes from one-haul strata nothing is: there is no `se` and no interval.
    """

    value: float
    se: float | None
    intervals: tuple[Interval, ...]
    replicate_mean: float
    replicate_median: float
    skewness: float
    fallback: Fallback | None

    def interval(self, kind: IntervalKind) -> Interval | None:
        """The interval of one kind."""
        return next((each for each in self.intervals if each.kind == kind), None)


def resample(strata: Sequence[Floats], replicates: int, rng: np.random.Generator) -> Floats:
    """Bootstrap totals, a row for each series. Whole hauls are drawn, within their strata.

    Drawing n of a stratum's n hauls gives (n - 1) / n of the variance of its mean, so half of it
    with two hauls. Drawing n - 1 gives all of it, and no replicate can be negative.
    """
    totals = np.zeros((replicates, strata[0].shape[1]))
    for stratum in strata:
        hauls = len(stratum)
        if hauls == 1:
            totals += stratum[0]
            continue
        share = stratum / (hauls - 1)
        block = max(1, _BLOCK // hauls)
        index_type = np.promote_types(np.uint16, np.min_scalar_type(hauls))
        for first in range(0, replicates, block):
            rows = min(block, replicates - first)
            drawn = rng.integers(hauls, size=(rows, hauls - 1), dtype=index_type)
            totals[first : first + rows] += _sums(share, drawn)
    return np.ascontiguousarray(totals.T)


def _sums(values: Floats, drawn: NDArray[np.integer]) -> Floats:
    """values[drawn].sum(axis=1). With many columns, counting the draws first is far faster."""
    if values.shape[1] == 1:
        return values[:, 0].take(drawn).sum(axis=1, keepdims=True)
    rows, hauls = len(drawn), len(values)
    cells = drawn + hauls * np.arange(rows)[:, np.newaxis]
    times_drawn = np.bincount(cells.ravel(), minlength=rows * hauls).astype(np.float64)
    return times_drawn.reshape(rows, hauls) @ values


def variance_of_mean(stratum: Floats) -> float:
    """s² / n. A stratum with one haul adds nothing, for want of a spread."""
    return float(stratum.var(ddof=1)) / len(stratum) if len(stratum) > 1 else 0.0


def summarise(strata: Sequence[Floats], replicates: Floats, level: float) -> Total:
    """One series' total T = sum of stratum means, SE² = sum of s² / n, and its intervals.

    With z the normal quantile and T* the replicates (Piatinskii et al. 2024, eq. 2 and 10-15):

        classical   T -+ z SE
        percentile  the quantiles of T*
        normal      T - (mean T* - T) -+ z sd(T*)
        basic       2 T - the opposite quantiles of T*
        bca         the quantiles of T* at probabilities corrected for bias and acceleration
    """
    value = float(sum(stratum.mean() for stratum in strata))
    se = float(np.sqrt(sum(variance_of_mean(stratum) for stratum in strata)))
    fallback = _fallback(strata, value, se)
    if fallback == "no_variance":
        return Total(value, None, (), value, value, 0.0, fallback)
    if fallback in ("all_zero", "equal_hauls"):
        se, replicates = 0.0, np.array([value, value])

    tails = np.array([1 - level, 1 + level]) / 2
    z = ndtri(tails)
    mean, sd = float(replicates.mean()), float(replicates.std(ddof=1))
    corrected = tails if fallback else _bca_probabilities(strata, replicates, value, z)
    quantiles = np.quantile(replicates, [*tails, *corrected, 0.5])
    limits: dict[IntervalKind, Floats] = {
        "classical": value + z * se,
        "percentile": quantiles[:2],
        "normal": 2 * value - mean + z * sd,
        "basic": 2 * value - quantiles[1::-1],
        "bca": quantiles[2:4],
    }
    standardised = (replicates - mean) / (replicates.std() or 1.0)
    return Total(
        value=value,
        se=se,
        intervals=tuple(Interval(kind, float(lo), float(hi)) for kind, (lo, hi) in limits.items()),
        replicate_mean=mean,
        replicate_median=float(quantiles[4]),
        skewness=float(np.mean(standardised * standardised * standardised)),
        fallback=fallback,
    )


def _fallback(strata: Sequence[Floats], value: float, se: float) -> Fallback | None:
    if value == 0:
        return "all_zero"
    if not any(len(stratum) > 1 and stratum.any() for stratum in strata):
        return "no_variance"
    if se <= _ROUNDING * value:
        return "equal_hauls"
    if sum(np.count_nonzero(stratum) for stratum in strata) == 1:
        return "one_positive_haul"
    return None


def _bca_probabilities(
    strata: Sequence[Floats], replicates: Floats, value: float, z: Floats
) -> Floats:
    """Phi(z0 + (z0 + z) / (1 - a (z0 + z))).

    z0 is the normal quantile of the share of replicates under the estimate, ties counting half.
    a = sum(u³) / (6 sum(u²)^1.5), where u = (x - stratum mean) / n is a haul's jackknife influence.
    """
    under = np.count_nonzero(replicates < value * (1 - _ROUNDING))
    not_over = np.count_nonzero(replicates <= value * (1 + _ROUNDING))
    count = len(replicates)
    bias = ndtri(np.clip((under + not_over) / 2, 0.5, count - 0.5) / count)
    influence = np.concatenate([(each - each.mean()) / len(each) for each in strata]) / value
    acceleration = np.sum(influence**3) / (6 * np.sum(influence**2) ** 1.5)
    # Past its pole the formula would jump to the other tail.
    stretch = np.maximum(1 - acceleration * (bias + z), _ROUNDING)
    return ndtr(bias + (bias + z) / stretch)
