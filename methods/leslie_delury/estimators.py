"""The Leslie and DeLury regressions: their points, and the stock that their line implies."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from methods.leslie_delury.settings import Interval
from methods.shared.depletion.periods import Season, total_before
from methods.shared.depletion.stock import CATCHABILITY_UNITS
from methods.shared.estimates import Fitted
from methods.shared.regression.line import Line
from methods.shared.seasons import EffortKind
from zapas_core.arrays import Floats

Limits = tuple[float | None, float | None]


@dataclass(frozen=True)
class Points:
    """A regression's x and y in every period of a season. y is NaN where there is no point."""

    x: Floats
    y: Floats

    @property
    def used(self) -> np.ndarray:
        return ~np.isnan(self.y)


@dataclass(frozen=True)
class Estimator:
    """One way of reading a season. `biomass` and `fieller` need a line that falls."""

    points: Callable[[Season, bool], Points]
    biomass: Callable[[Line], tuple[float, float]]
    fieller: Callable[[Line, float], Limits]
    for_small_removals: bool

    def initial_biomass(self, line: Line, interval: Interval, level: float) -> Fitted:
        """Krebs's (1999) limits are value +- t SE, and are not cut off at zero."""
        value, se = self.biomass(line)
        t = line.critical_t(level)
        symmetric = interval == "krebs" or se == 0
        lower, upper = (value - t * se, value + t * se) if symmetric else self.fieller(line, t)
        return Fitted(
            quantity="biomass", unit="t", value=value, se=se, lower=lower, upper=upper, level=level
        )


def catchability(line: Line, effort: EffortKind, level: float) -> Fitted:
    """q = -slope: the share of the stock that one unit of effort takes."""
    margin = line.critical_t(level) * line.slope_se
    return Fitted(
        quantity="catchability",
        unit=CATCHABILITY_UNITS[effort],
        value=-line.slope,
        se=line.slope_se,
        lower=-line.slope - margin,
        upper=-line.slope + margin,
        level=level,
    )


def leslie_points(season: Season, ricker: bool) -> Points:
    """C/f = q B0 - q K, with K the catch before the period (Leslie and Davis 1939)."""
    return Points(total_before(season.catch, ricker=ricker), season.catch_rate)


def leslie_biomass(line: Line) -> tuple[float, float]:
    """B0 = a / q in tonnes, and SE = (s / q) sqrt(1/n + (B0 - mean K)^2 / Sxx) (Seber 2002)."""
    q = -line.slope
    biomass = line.intercept / q
    return biomass, line.se_at(biomass) / q


def leslie_fieller(line: Line, t: float) -> Limits:
    """Fieller's (1954) limits: the K around B0 at which the line's confidence band holds zero.

    With d = K - mean K, they solve (mean y - q d)^2 = t^2 s^2 (1/n + d^2 / Sxx). There is no
    upper root where the slope is not significant, and no root at all where the band holds
    zero everywhere.
    """
    q = -line.slope
    quadratic = q**2 - (t * line.slope_se) ** 2
    half_linear = q * line.mean_y
    constant = line.mean_y**2 - (t * line.mean_se) ** 2
    discriminant = half_linear**2 - quadratic * constant
    if discriminant < 0 and quadratic <= 0:
        return None, None
    far = half_linear + max(discriminant, 0) ** 0.5
    upper = line.mean_x + far / quadratic if quadratic > 0 else None
    return line.mean_x + constant / far, upper


def delury_points(season: Season, ricker: bool) -> Points:
    """ln(C/f) = ln(q B0) - q E, with E the effort before the period (DeLury 1947).

    A period with no catch has no logarithm and so no point, but its effort stays in E.
    """
    rate = season.catch_rate
    log_rate = np.log(np.where(rate > 0, rate, np.nan))
    return Points(total_before(season.full_effort(), ricker=ricker), log_rate)


def delury_biomass(line: Line) -> tuple[float, float]:
    """B0 = exp(a) / q in tonnes, and SE = s B0 sqrt(1/n + (mean E - 1/q)^2 / Sxx) (Seber 2002)."""
    q = -line.slope
    with np.errstate(over="ignore"):
        biomass = float(np.exp(line.intercept)) / q
    return biomass, biomass * line.se_at(1 / q)


def delury_fieller(line: Line, t: float) -> Limits:
    """The least and greatest exp(a) / q among the lines within t standard errors of the fit.

    DeLury's B0 is no ratio of the coefficients, so Fieller's quadratic does not apply. This is
    the construction that yields his limits for a ratio: the range over the coefficients'
    confidence ellipse. It has no upper end where the ellipse reaches q = 0.
    """
    angle = np.linspace(0, 2 * np.pi, 20_001)
    q = -line.slope + t * line.slope_se * np.cos(angle)
    mean_y = line.mean_y + t * line.mean_se * np.sin(angle)
    falls = q > 0
    with np.errstate(over="ignore"):
        biomass = np.exp(mean_y[falls] + q[falls] * line.mean_x) / q[falls]
    bounded = falls.all() and np.isfinite(biomass.max())
    return float(biomass.min()), float(biomass.max()) if bounded else None


LESLIE = Estimator(leslie_points, leslie_biomass, leslie_fieller, for_small_removals=False)
DELURY = Estimator(delury_points, delury_biomass, delury_fieller, for_small_removals=True)
