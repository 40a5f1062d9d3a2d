"""The polynomial-window method over all the seasons of a fishery."""

from dataclasses import dataclass

import pandas as pd

from methods.polynomial.checks import check_season
from methods.polynomial.fit import SeasonFit, fit_season
from methods.polynomial.seasons import split_seasons
from methods.polynomial.settings import PolynomialSettings
from zapas_core.estimates import Check
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent


@dataclass(frozen=True)
class PolynomialResult:
    """A fit for each season that has a report, oldest first."""

    fits: tuple[SeasonFit, ...]
    checks: tuple[Check, ...]


def assess(
    vessel_days: pd.DataFrame,
    settings: PolynomialSettings,
    progress: Progress = silent,
) -> PolynomialResult:
    """Leslie's line on the windows that a cubic picks. `vessel_days` is as in `split_seasons`."""
    seasons, fits = split_seasons(vessel_days, settings), list[SeasonFit]()
    for season in seasons:
        progress(N_("Bootstrapping (the first run also compiles)"), len(fits) / len(seasons))
        fits.append(fit_season(season, settings))
    checks = [check for fit in fits for check in check_season(fit, settings)]
    return PolynomialResult(tuple(fits), tuple(checks))
