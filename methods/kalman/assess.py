"""Leslie with a Kalman filter over all the seasons of a fishery."""

from dataclasses import dataclass

import pandas as pd

from methods.kalman.checks import check_season
from methods.kalman.fit import SeasonFit, fit_season
from methods.kalman.settings import KalmanSettings
from methods.shared.depletion.periods import unrated_check
from methods.shared.depletion.settings import UNRATED_CATCH
from methods.shared.depletion.standardise import standardised_seasons
from zapas_core.estimates import Check
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent


@dataclass(frozen=True)
class KalmanResult:
    """A fit for each season that has a report, oldest first."""

    fits: tuple[SeasonFit, ...]
    checks: tuple[Check, ...]


def assess(
    days: pd.DataFrame,
    settings: KalmanSettings,
    levels: pd.DataFrame | None = None,
    progress: Progress = silent,
) -> KalmanResult:
    """Leslie's model with a net unseen flow. `standardised_seasons` describes the tables."""
    grouped = standardised_seasons(days, levels, settings)
    seasons, fits = grouped.seasons, list[SeasonFit]()
    checks = list(grouped.checks)
    checks += [unrated_check(season, UNRATED_CATCH) for season in seasons if season.total_catch]
    for season in seasons:
        progress(N_("Profiling the seasons"), len(fits) / len(seasons))
        fits.append(fit_season(season, settings))
        checks += check_season(fits[-1], settings)
    return KalmanResult(tuple(fits), tuple(checks))
