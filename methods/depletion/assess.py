"""Leslie and DeLury over all the seasons of a fishery (Bakanev 2015)."""

from dataclasses import dataclass

import pandas as pd

from methods.checks import Check
from methods.depletion.checks import check_season
from methods.depletion.estimators import DELURY, LESLIE, Estimator
from methods.depletion.fit import SeasonFit, fit_season
from methods.depletion.periods import group_seasons
from methods.depletion.settings import DepletionSettings
from methods.errors import MethodError


@dataclass(frozen=True)
class DepletionResult:
    """A fit for each season that has a report, oldest first."""

    fits: tuple[SeasonFit, ...]
    checks: tuple[Check, ...]


def leslie(days: pd.DataFrame, settings: DepletionSettings) -> DepletionResult:
    """Catch rate on cumulative catch. `days` is described in `group_seasons`."""
    return _assess(days, settings, LESLIE, cross_check=DELURY)


def delury(days: pd.DataFrame, settings: DepletionSettings) -> DepletionResult:
    """Log catch rate on cumulative effort. `days` is described in `group_seasons`."""
    return _assess(days, settings, DELURY, cross_check=LESLIE)


def _assess(
    days: pd.DataFrame, settings: DepletionSettings, estimator: Estimator, cross_check: Estimator
) -> DepletionResult:
    if days.empty:
        raise MethodError("There are no daily reports to assess. Import some, or widen --where.")
    seasons = group_seasons(
        days,
        season_start=settings.season_start or "01-01",
        step=settings.step,
        effort=settings.effort,
    )
    fits = tuple(fit_season(season, estimator, settings) for season in seasons)
    checks: list[Check] = []
    for fit in fits:
        other = fit_season(fit.season, cross_check, settings)
        checks += check_season(fit, other, estimator, settings.thresholds)
    return DepletionResult(fits, tuple(checks))
