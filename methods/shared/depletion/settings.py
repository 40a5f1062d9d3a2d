"""The settings that the depletion methods share."""

from typing import Literal

from pydantic import Field, field_validator

from methods.shared.seasons import EffortKind, YearlySettings, factor_names
from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.messages import N_

PeriodLength = Literal["day", "week", "ten_days"]

TIMES = ("date", "day", "week", "ten_days", "month", "quarter", "season", "year")
UNRATED_CATCH = 0.5


class SeasonalSettings(YearlySettings):
    """For methods that follow the removals within a season."""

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


class PeriodSettings(SeasonalSettings):
    """How reports become periods."""

    step: PeriodLength = Field(
        default="week",
        description=N_("Period to group reports by: a day, a week from Monday, or ten days"),
    )
    effort: EffortKind | None = Field(
        default=None,
        description=N_(
            "Reported effort or vessel-days; by default reported, in every season that has any"
        ),
    )
    standardise: list[str] = Field(
        default=[],
        description=N_(
            "Convert effort to one unit by these factors first: "
            "vessel, gear, area, target, or a kept column"
        ),
    )

    @field_validator("standardise")
    @classmethod
    def _never_by_time(cls, factors: list[str]) -> list[str]:
        for name in factors:
            if name.strip().lower() in TIMES:
                raise MethodError(
                    "standardising by {name} would erase the decline that the method measures. "
                    "Leave it out: each season's periods are allowed for already",
                    name=name,
                )
        return factor_names(factors)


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
