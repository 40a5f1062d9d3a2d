"""The settings that every method which fits daily reports season by season has."""

import re
from datetime import date

from pydantic import Field, field_validator

from methods.shared.settings import Settings
from zapas_core.messages import N_

COMMON_YEAR = 2001


def month_and_day(season_start: str) -> tuple[int, int]:
    """Read "MM-DD". 29 February is refused, since a season has to start in every year."""
    remedy = 'write the month and day as MM-DD, such as "09-01", with a day that every year has'
    if not re.fullmatch(r"\d\d-\d\d", season_start):
        raise ValueError(remedy)
    try:
        start = date(COMMON_YEAR, int(season_start[:2]), int(season_start[3:]))
    except ValueError:
        raise ValueError(remedy) from None
    return start.month, start.day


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


class SeasonalSettings(YearlySettings):
    """For those that follow the removals within a season."""

    exclude: str | None = Field(
        default=None,
        description=N_(
            "SQL condition for reports to leave out of the catch rate; their catch still counts"
        ),
    )

    @field_validator("exclude")
    @classmethod
    def _blank_excludes_nothing(cls, exclude: str | None) -> str | None:
        return exclude if exclude and exclude.strip() else None


class StockThresholds(Settings):
    """The limits of the checks that every estimate of a season's stock is put to."""

    cv: float = Field(
        default=0.4, gt=0, description=N_("Warn when the CV of the initial biomass is above this")
    )
    autocorrelation_p: float = Field(
        default=0.05,
        ge=0,
        lt=1,
        description=N_("Warn when the p-value of residual autocorrelation is below this"),
    )
    exploitation_rate: float = Field(
        default=0.4,
        gt=0,
        description=N_("Warn when the season took more than this share of the initial biomass"),
    )
