"""Fishing seasons, and the settings of any method that gives a figure for each."""

import re
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, field_validator

from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.messages import N_, Control

Dates = NDArray[np.datetime64]
EffortKind = Literal["reported", "vessel_days"]

MEASUREMENTS = ("date", "catch_t", "effort", "lat", "lon", "depth_m")
COMMON_YEAR = 2001
NO_REPORTS = N_(
    "There are no daily reports to assess. Import some, or widen {where}.", where=Control("where")
)


def month_and_day(season_start: str) -> tuple[int, int]:
    """Read "MM-DD". 29 February is refused, since a season has to start in every year."""
    remedy = N_('write the month and day as MM-DD, such as "09-01", with a day that every year has')
    if not re.fullmatch(r"\d\d-\d\d", season_start):
        raise MethodError(remedy)
    try:
        start = date(COMMON_YEAR, int(season_start[:2]), int(season_start[3:]))
    except ValueError:
        raise MethodError(remedy) from None
    return start.month, start.day


def season_openings(dates: Dates, season_start: str | None) -> Dates:
    """The first day of the season that each date falls in."""
    month, day = month_and_day(season_start or "01-01")

    def opening(years: Dates) -> Dates:
        months = years.astype("datetime64[M]") + np.timedelta64(month - 1, "M")
        return months.astype("datetime64[D]") + np.timedelta64(day - 1, "D")

    years = dates.astype("datetime64[Y]")
    this_year = opening(years)
    return np.where(dates >= this_year, this_year, opening(years - np.timedelta64(1, "Y")))


def season_years(dates: Dates | pd.Series, season_start: str | None) -> np.ndarray:
    """The year in which each date's season opened."""
    openings = season_openings(np.asarray(dates).astype("datetime64[D]"), season_start)
    return openings.astype("datetime64[Y]").astype(int) + 1970


def factor_names(factors: list[str]) -> list[str]:
    """Each name once. A measurement has a value of its own in every report, so is no factor."""
    names = list(dict.fromkeys(name.strip() for name in factors if name.strip()))
    for name in names:
        if name in MEASUREMENTS:
            raise MethodError(
                "{name} is a measurement, not a factor. Import a column of its classes instead",
                name=name,
            )
    return names


class YearlySettings(Settings):
    """For any method that gives a figure for each season."""

    season_start: str | None = Field(
        default=None,
        description=N_("First day of the season, as MM-DD; by default the stock's, or else 01-01"),
    )
    level: float = Field(
        default=0.95, ge=0.5, lt=1, description=N_("Confidence level of the limits")
    )

    @field_validator("season_start")
    @classmethod
    def _is_a_day_of_every_year(cls, season_start: str | None) -> str | None:
        if season_start is not None:
            month_and_day(season_start)
        return season_start
