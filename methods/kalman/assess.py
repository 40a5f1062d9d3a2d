"""Leslie with a Kalman filter over all the seasons of a fishery."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from methods.depletion.assess import leslie
from methods.kalman.checks import check_season
from methods.kalman.fit import SeasonFit, fit_season
from methods.kalman.settings import KalmanSettings
from zapas_core.estimates import Check

CHECKS_OF_THE_REPORTS = ("unrated_catch", "unlinked_catch")


@dataclass(frozen=True)
class KalmanResult:
    """A fit for each season that has a report, oldest first."""

    fits: tuple[SeasonFit, ...]
    checks: tuple[Check, ...]


def kalman_leslie(
    days: pd.DataFrame,
    settings: KalmanSettings,
    levels: pd.DataFrame | None = None,
    progress: Callable[[float], None] = lambda done: None,
) -> KalmanResult:
    """Leslie's model with a net unseen flow. `days` and `levels` are those of `leslie`."""
    closed = leslie(days, settings.grouping, levels)
    checks = [check for check in closed.checks if check.name in CHECKS_OF_THE_REPORTS]
    fits: list[SeasonFit] = []
    for each in closed.fits:
        progress(len(fits) / len(closed.fits))
        fits.append(fit_season(each.season, settings))
        checks += check_season(fits[-1], settings)
    return KalmanResult(tuple(fits), tuple(checks))
