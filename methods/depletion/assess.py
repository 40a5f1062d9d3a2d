"""Leslie and DeLury over all the seasons of a fishery (Bakanev 2015)."""

from dataclasses import dataclass

import pandas as pd

from methods.depletion.checks import check_season, unlinked_check
from methods.depletion.estimators import DELURY, LESLIE, Estimator
from methods.depletion.fit import SeasonFit, fit_season
from methods.depletion.periods import Season, group_seasons, season_openings
from methods.depletion.settings import DepletionSettings
from methods.depletion.standardise import Standardised, standardise
from zapas_core.errors import MethodError
from zapas_core.estimates import Check


@dataclass(frozen=True)
class DepletionResult:
    """A fit for each season that has a report, oldest first."""

    fits: tuple[SeasonFit, ...]
    checks: tuple[Check, ...]
    powers: pd.DataFrame | None = None


def leslie(
    days: pd.DataFrame, settings: DepletionSettings, levels: pd.DataFrame | None = None
) -> DepletionResult:
    """Catch rate on cumulative catch. `group_seasons` describes `days`, `standardise` `levels`."""
    return _assess(days, levels, settings, LESLIE, cross_check=DELURY)


def delury(
    days: pd.DataFrame, settings: DepletionSettings, levels: pd.DataFrame | None = None
) -> DepletionResult:
    """Log catch rate on cumulative effort, from the same tables as `leslie`."""
    return _assess(days, levels, settings, DELURY, cross_check=LESLIE)


def _assess(
    days: pd.DataFrame,
    levels: pd.DataFrame | None,
    settings: DepletionSettings,
    estimator: Estimator,
    cross_check: Estimator,
) -> DepletionResult:
    if days.empty:
        raise MethodError("There are no daily reports to assess. Import some, or widen --where.")
    seasons = group_seasons(
        days,
        season_start=settings.season_start or "01-01",
        step=settings.step,
        effort=settings.effort,
    )
    checks: list[Check] = []
    powers = None
    if settings.standardise:
        standardised = _standardised(seasons, levels, settings)
        seasons = tuple(each.season for each in standardised)
        checks += [unlinked_check(each.unlinked, each.season.year) for each in standardised]
        powers = pd.concat([each.powers for each in standardised], ignore_index=True)
    fits = tuple(fit_season(season, estimator, settings) for season in seasons)
    for fit in fits:
        other = fit_season(fit.season, cross_check, settings)
        checks += check_season(fit, other, estimator, settings)
    return DepletionResult(fits, tuple(checks), powers)


def _standardised(
    seasons: tuple[Season, ...], levels: pd.DataFrame | None, settings: DepletionSettings
) -> list[Standardised]:
    if levels is None:
        raise MethodError("standardise needs the totals of each level. Pass them as levels.")
    dates = levels["date"].to_numpy().astype("datetime64[D]")
    openings = season_openings(dates, settings.season_start or "01-01")
    years = openings.astype("datetime64[Y]").astype(int) + 1970
    return [standardise(each, levels[years == each.year], settings.standardise) for each in seasons]
