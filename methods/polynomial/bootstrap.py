"""A bootstrap of the whole procedure: standardising, the cubic, both tests and the windows.

It is a wild bootstrap by date. A replicate turns all of a date's residuals over or leaves them,
so it keeps what the fleet shares on one day, such as weather, and the larger scatter of larger
catches. Neighbouring dates tend to turn together, as far as their residuals run together.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

from methods.polynomial.engine import CUBIC, LINE, Trace, blank_trace, decline, replicate
from methods.polynomial.seasons import Season
from methods.shared.estimates import Fitted
from zapas_core.arrays import Floats

# With fewer dates a cubic leaves too little scatter to resample, so a line stands in for it.
DATES_FOR_A_CUBIC = 12
# A corner counts as this many parameters: its angle, and its place, which is searched for.
CORNER_PENALTY = 3
FEWEST_LEVEL_SEASONS = 100


@dataclass(frozen=True)
class Replicates:
    """A replicate with no decline has an infinite biomass and a catchability of zero.

    The procedure looks for a fall, and so often finds one in noise. `chance` is the share of
    level seasons, with this one's scatter, in which it finds as strong a fall as here.
    """

    biomass: Floats
    catchability: Floats
    freedom: int
    chance: float


def resample(season: Season, trace: Trace, replicates: int, rng: np.random.Generator) -> Replicates:
    dates, date_of = len(season.dates), season.date_of
    weight, means = np.sqrt(season.counts), trace.total / season.counts
    basis = _trend_basis(trace.cumulative, means, weight)
    curve = basis @ (basis.T @ (weight * means)) / weight
    # A fit draws a date's residual towards zero, the more so the more leverage the date has.
    shrunk = np.sqrt(np.maximum(1 - (basis**2).sum(axis=1), 0.05))
    shared = (means - curve) / shrunk
    residuals = shared[date_of] + trace.rate - means[date_of]

    keeps_sign = (1 + np.sqrt(_serial_correlation(shared * weight))) / 2
    turns = np.where(rng.random((replicates, dates)) < keeps_sign, 1, -1).astype(np.int8)
    turns[:, 0] = rng.choice([-1, 1], replicates)
    factor = trace.factor[season.design.vessel]
    signs = np.cumprod(turns, axis=1, dtype=np.int8)

    def about(expected: Floats, signs: np.ndarray) -> Floats:
        design = season.design
        return replicate(design, expected / factor, residuals / factor, signs, blank_trace(design))

    biomass, q, _ = about(curve[date_of], signs).T
    level = np.full(len(date_of), trace.rate.mean())
    by_chance = about(level, signs[: max(replicates // 4, FEWEST_LEVEL_SEASONS)])[:, 2]
    return Replicates(
        np.nan_to_num(biomass, nan=np.inf),
        np.nan_to_num(q),
        dates - basis.shape[1],
        float(np.mean(by_chance >= decline(season.design, trace))),
    )


def _trend_basis(cumulative: Floats, means: Floats, weight: Floats) -> Floats:
    """Orthonormal columns for the curve that replicates scatter about, weighted by date.

    A cubic cannot follow a sharp bend, such as the end of a slow start, and replicates about it
    would centre on another stock. So the curve gets one corner where BIC clearly asks for it.
    """
    dates = len(means)
    x = np.interp(cumulative, cumulative[[0, -1]], (-1, 1))
    degree = CUBIC if dates >= DATES_FOR_A_CUBIC else LINE
    basis = np.linalg.qr(weight[:, None] * np.vander(x, degree + 1, increasing=True)).Q
    if degree == LINE:
        return basis
    residuals = weight * means - basis @ (basis.T @ (weight * means))
    corners = weight[:, None] * np.abs(x[:, None] - x[2:-2])
    corners -= basis @ (basis.T @ corners)
    corners /= np.maximum(np.linalg.norm(corners, axis=0), 1e-9)
    gains = (residuals @ corners) ** 2
    if gains.max() <= (residuals @ residuals) * (1 - dates ** (-CORNER_PENALTY / dates)):
        return basis
    return np.column_stack([basis, corners[:, gains.argmax()]])


def _serial_correlation(values: Floats) -> float:
    squares = values @ values
    return float(np.clip(values[1:] @ values[:-1] / squares, 0, 0.8)) if squares else 0.0


def with_limits(
    quantity: str, unit: str, value: float, replicates: Floats, freedom: int, level: float
) -> Fitted:
    """Percentile limits, widened for few dates as Student's t widens normal ones.

    The replicates scatter about the smooth curve's estimate, so the limits are also stretched to
    hold the same spread about `value`. Very long tails make a standard deviation meaningless:
    the standard error is half the range of the middle 68%.
    """
    tail = float(ndtr(-stdtrit(freedom, (1 + level) / 2)))
    shares = [tail, ndtr(-1), 0.5, ndtr(1), 1 - tail]
    lower, below, middle, above, upper = np.quantile(replicates, shares, method="inverted_cdf")
    shift = value / middle if 0 < middle < np.inf else 1.0
    lower, upper = min(lower, lower * shift, value), max(upper, upper * shift, value)
    se = (above - below) / 2 * shift if np.isfinite(above) else np.inf
    return Fitted(
        quantity=quantity,
        unit=unit,
        value=value,
        se=float(se),
        lower=float(lower),
        upper=float(upper) if np.isfinite(upper) else None,
        level=level,
    )
