"""One season fitted by one estimator: its stock, or the reason why there is none."""

import math
from dataclasses import dataclass

from methods.depletion.estimators import (
    Estimate,
    Estimator,
    Points,
    catchability,
    exploitation_rate,
)
from methods.depletion.line import Line, fit_line
from methods.depletion.periods import Season
from methods.depletion.settings import DepletionSettings
from zapas_core.estimates import NoEstimate
from zapas_core.messages import N_

NO_CATCH = NoEstimate("no_catch", N_("Nothing was caught, so nothing was depleted."))
NO_EFFORT = NoEstimate(
    "no_effort", N_("There is no catch rate: every report is excluded or has no effort.")
)
TOO_FEW_PERIODS = NoEstimate(
    "too_few_periods", N_("Too few periods have a catch rate to fit a line through them.")
)
NO_DECLINE = NoEstimate(
    "no_decline", N_("The catch rate did not fall during the season, so it shows no depletion.")
)
OUT_OF_RANGE = NoEstimate(
    "out_of_range", N_("The fitted periods are too far from the season's start to reach back.")
)


@dataclass(frozen=True)
class Stock:
    """Biomass at the start of the season in tonnes, catchability, and the share taken."""

    biomass: Estimate
    catchability: Estimate
    exploitation_rate: Estimate


@dataclass(frozen=True)
class SeasonFit:
    """The line is kept even where it gives no stock, so that it can be drawn."""

    season: Season
    points: Points
    line: Line | None
    outcome: Stock | NoEstimate


def fit_season(season: Season, estimator: Estimator, settings: DepletionSettings) -> SeasonFit:
    points = estimator.points(season, settings.ricker)
    used = points.used
    if season.total_catch == 0:
        return SeasonFit(season, points, None, NO_CATCH)
    if not season.effort.any():
        return SeasonFit(season, points, None, NO_EFFORT)
    if used.sum() < settings.thresholds.min_periods:
        return SeasonFit(season, points, None, TOO_FEW_PERIODS)
    line = fit_line(points.x[used], points.y[used])
    if line is None or line.slope >= 0:
        return SeasonFit(season, points, line, NO_DECLINE)
    biomass = estimator.initial_biomass(line, settings.interval, settings.level)
    if not math.isfinite(biomass.value + biomass.se * line.critical_t(settings.level)):
        return SeasonFit(season, points, line, OUT_OF_RANGE)
    stock = Stock(
        biomass, catchability(line, settings.level), exploitation_rate(season.total_catch, biomass)
    )
    return SeasonFit(season, points, line, stock)
