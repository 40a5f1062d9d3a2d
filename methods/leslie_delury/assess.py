"""Leslie and DeLury over all the seasons of a fishery (Bakanev 2015)."""

from dataclasses import dataclass

import pandas as pd

from methods.leslie_delury.checks import check_season
from methods.leslie_delury.estimators import DELURY, LESLIE, Estimator
from methods.leslie_delury.fit import SeasonFit, fit_season
from methods.leslie_delury.settings import DepletionSettings
from methods.shared.depletion.standardise import (
    standardised_seasons,
)
from zapas_core.estimates import Check


@dataclass(frozen=True)
class DepletionResult:
    """A fit for each season that has a report, oldest first."""

    fits: tuple[SeasonFit, ...]
    checks: tuple[Check, ...]
    powers: pd.DataFrame | None = None


def assess(
    days: pd.DataFrame,
    settings: DepletionSettings,
    levels: pd.DataFrame | None = None,
    *,
    estimator: Estimator,
) -> DepletionResult:
    """Fit by `LESLIE` or `DELURY`. `days` and `levels` are those of `standardised_seasons`."""
    grouped = standardised_seasons(days, levels, settings)
    fits = tuple(fit_season(season, estimator, settings) for season in grouped.seasons)
    checks = list(grouped.checks)
    for fit in fits:
        other = fit_season(fit.season, DELURY if estimator is LESLIE else LESLIE, settings)
        checks += check_season(fit, other, estimator, settings)
    return DepletionResult(fits, tuple(checks), grouped.powers)
