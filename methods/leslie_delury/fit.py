"""One season fitted by one estimator: its stock, or the reason why there is none."""

import math
from dataclasses import dataclass

from methods.leslie_delury.estimators import Estimator, Points, catchability
from methods.leslie_delury.settings import DepletionSettings
from methods.shared.depletion.periods import Season
from methods.shared.depletion.stock import (
    NO_CATCH,
    NO_DECLINE,
    NO_EFFORT,
    TOO_FEW_PERIODS,
    Stock,
    exploitation_rate,
)
from methods.shared.regression.line import Line, fit_line
from zapas_core.estimates import NoEstimate
from zapas_core.messages import N_

OUT_OF_RANGE = NoEstimate(
    "out_of_range", N_("The fitted periods are too far from the season's start to reach back.")
)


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
    q = catchability(line, season.effort_kind, settings.level)
    stock = Stock(biomass, q, exploitation_rate(season.total_catch, biomass))
    return SeasonFit(season, points, line, stock)
