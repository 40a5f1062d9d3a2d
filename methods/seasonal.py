"""The settings that every method which fits daily reports season by season has."""

from pydantic import Field, field_validator

from methods.checks import N_
from methods.depletion.settings import month_and_day
from methods.settings import Settings


class SeasonalSettings(Settings):
    season_start: str | None = Field(
        default=None,
        description=N_("First day of the season, as MM-DD; by default the stock's, or else 01-01"),
    )
    exclude: str | None = Field(
        default=None,
        description=N_(
            "SQL condition for reports to leave out of the catch rate; their catch still counts"
        ),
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

    @field_validator("exclude")
    @classmethod
    def _blank_excludes_nothing(cls, exclude: str | None) -> str | None:
        return exclude if exclude and exclude.strip() else None
