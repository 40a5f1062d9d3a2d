"""Leslie with a Kalman filter over all the seasons of a fishery."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from methods.checks import Check
from methods.depletion.periods import group_seasons
from methods.errors import MethodError
from methods.kalman.checks import check_season
from methods.kalman.fit import SeasonFit, fit_season
from methods.kalman.settings import KalmanSettings


@dataclass(frozen=True)
class KalmanResult:
    """A fit for each season that has a report, oldest first."""

    fits: tuple[SeasonFit, ...]
    checks: tuple[Check, ...]


def kalman_leslie(
    days: pd.DataFrame,
    settings: KalmanSettings,
    progress: Callable[[float], None] = lambda done: None,
) -> KalmanResult:
    """Leslie's model with a net unseen flow. `days` is described in `group_seasons`."""
    if days.empty:
        raise MethodError("There are no daily reports to assess. Import some, or widen --where.")
    start = settings.season_start or "01-01"
    seasons = group_seasons(days, season_start=start, step=settings.step, effort=settings.effort)
    fits: list[SeasonFit] = []
    for season in seasons:
        progress(len(fits) / len(seasons))
        fits.append(fit_season(season, settings))
    return KalmanResult(
        tuple(fits), tuple(check for fit in fits for check in check_season(fit, settings))
    )
