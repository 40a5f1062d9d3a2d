"""One season put through the procedure: its stock, or the reason why there is none."""

from dataclasses import dataclass, replace

import numpy as np

from methods.polynomial.bootstrap import resample, with_limits
from methods.polynomial.engine import BIOMASS, FEWEST_DATES, UNCHANGED, Trace, blank_trace, estimate
from methods.polynomial.lengths import standard_error
from methods.polynomial.seasons import Season
from methods.polynomial.settings import PolynomialSettings
from methods.shared.depletion.stock import (
    CATCHABILITY_UNITS,
    NO_CATCH,
    NO_EFFORT,
    TOO_FEW_PERIODS,
    Stock,
    exploitation_rate,
)
from methods.shared.estimates import Fitted
from zapas_core.arrays import Floats
from zapas_core.estimates import NoEstimate
from zapas_core.messages import N_

NO_DECLINE = NoEstimate(
    "no_decline", N_("The catch fell in no window of the season, so it shows no depletion.")
)
SPREAD_LEVEL, SPREAD_Z = 0.9, 1.645
ROUNDS_OF_FITTING = 50
MOST_OUTLYING_SHARE, FEW_REPORTS = 0.1, 3


@dataclass(frozen=True)
class SeasonFit:
    """The trace is kept even where it gives no stock, so that it can be drawn."""

    season: Season
    trace: Trace | None
    outcome: Stock | NoEstimate
    decline_p: float = 1.0  # two-sided


def fit_season(season: Season, settings: PolynomialSettings) -> SeasonFit:
    if season.catch == 0:
        return SeasonFit(season, None, NO_CATCH)
    if season.dates_with_catch < FEWEST_DATES:
        return SeasonFit(season, None, TOO_FEW_PERIODS if len(season.dates) else NO_EFFORT)
    trace = blank_trace(season.design)
    value, q = estimate(season.design, season.observed, trace)
    if _are_common(season.observed == 0) and _are_common(trace.changed_at != UNCHANGED):
        season = season.without_gap_test()
        value, q = estimate(season.design, season.observed, trace)
    if np.isnan(value):
        return SeasonFit(season, trace, NO_DECLINE)
    rng = np.random.default_rng([settings.seed, season.year])
    found = resample(season, trace, settings.replicates, rng)
    biomass = with_limits("biomass", "t", value, found.biomass, found.freedom, settings.level)
    unit = CATCHABILITY_UNITS[settings.effort]
    catchability = with_limits(
        "catchability", unit, q, found.catchability, found.freedom, settings.level
    )
    p = min(2 * found.chance, 1.0)
    if p > 1 - settings.level:  # as with Fieller's limits, an endless stock is not ruled out
        biomass, catchability = replace(biomass, upper=None), replace(catchability, lower=0.0)
    stock = Stock(biomass, catchability, exploitation_rate(season.catch, biomass))
    return SeasonFit(season, trace, stock, p)


def _are_common(marked: np.ndarray) -> bool:
    """Empty days leave a gap under the other catches. Where they are common they are no outliers:
    filling them in would add to K catch that was never taken, or wipe out every real catch."""
    return bool(marked.sum() > max(MOST_OUTLYING_SHARE * len(marked), FEW_REPORTS))


def window_spread(biomass: float, trace: Trace) -> Fitted:
    """The published limits, mean +- 1.645 sd / sqrt(n). They are no confidence interval."""
    se = standard_error(trace.windows)
    spread = Fitted(
        quantity="spread_between_windows", unit="t", value=biomass, se=se, level=SPREAD_LEVEL
    )
    if np.isnan(se):
        return spread
    return replace(spread, lower=biomass - SPREAD_Z * se, upper=biomass + SPREAD_Z * se)


def first_window_end(trace: Trace) -> int:
    """The last date of the base window, or of the first longer one whose line falls."""
    end = int(trace.base[1])
    return end + int(np.argmax(~np.isnan(trace.windows[end:, BIOMASS])))


def biomass_by_same_day_power(season: Season, trace: Trace) -> float:
    """B0 with the vessels compared on the same dates, and not by their means over the season.

    A vessel that fished only the poor end of a season has a low mean, and so is scaled up too
    far. Fitting catch = vessel x date, by turns, does not confuse the two. K stays as it was.
    """
    design, date_of, observed = season.design, season.date_of, season.observed
    effort = design.effort * (trace.changed_at == UNCHANGED)

    def ratio(groups: np.ndarray, other: Floats) -> Floats:
        caught, tried = np.bincount(groups, observed * effort), np.bincount(groups, other * effort)
        return np.divide(caught, tried, out=np.zeros(len(caught)), where=tried > 0)

    power = np.ones(len(season.vessels))
    for _ in range(ROUNDS_OF_FITTING):
        power = ratio(design.vessel, ratio(date_of, power[design.vessel])[date_of])
    rates = observed / np.where(power > 0, power, 1.0)[design.vessel]
    fixed = design._replace(
        standardise=False, rates_enter_k=False, fixed_catch=np.diff(trace.cumulative, prepend=0.0)
    )
    return estimate(fixed, rates, blank_trace(fixed))[0]
