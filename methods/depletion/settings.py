"""Settings of the Leslie and DeLury methods."""

from typing import Literal

from pydantic import Field, field_validator

from methods.shared.seasonal import SeasonalSettings, StockThresholds
from zapas_core.messages import N_

Step = Literal["day", "week", "ten_days"]
EffortKind = Literal["reported", "vessel_days"]
Interval = Literal["krebs", "fieller"]

TIMES = ("date", "day", "week", "ten_days", "month", "quarter", "season", "year")
MEASUREMENTS = ("date", "catch_t", "effort", "lat", "lon", "depth_m")


def factor_names(factors: list[str]) -> list[str]:
    """Each name once. A measurement has a value of its own in every report, so is no factor."""
    names = list(dict.fromkeys(name.strip() for name in factors if name.strip()))
    for name in names:
        if name in MEASUREMENTS:
            raise ValueError(
                f"{name} is a measurement, not a factor. Import a column of its classes instead"
            )
    return names


class DepletionThresholds(StockThresholds):
    """Where the checks of a season warn or fail."""

    min_periods: int = Field(
        default=3, ge=3, description=N_("Give no estimate from fewer periods than this")
    )
    slope_p: float = Field(
        default=0.05, gt=0, le=1, description=N_("Warn when the p-value of the slope is above this")
    )
    method_difference: float = Field(
        default=0.25,
        gt=0,
        description=N_("Warn when Leslie and DeLury differ by more than this share of their mean"),
    )
    symmetric_limits: float = Field(
        default=0.25,
        gt=0,
        description=N_("Warn when Fieller's upper limit is above Krebs's by more than this share"),
    )
    method_choice: float = Field(
        default=0.02,
        ge=0,
        le=1,
        description=N_("DeLury is preferred when less than this share is removed, else Leslie"),
    )
    unrated_catch: float = Field(
        default=0.5,
        ge=0,
        le=1,
        description=N_("Warn when more than this share of the catch is excluded or has no effort"),
    )


class PeriodSettings(SeasonalSettings):
    """How reports become periods."""

    step: Step = Field(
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
                raise ValueError(
                    f"standardising by {name} would erase the decline that the method measures. "
                    "Leave it out: each season's periods are allowed for already"
                )
        return factor_names(factors)


class DepletionSettings(PeriodSettings):
    """How the line through the periods is read."""

    ricker: bool = Field(
        default=False,
        description=N_("Ricker's modification: add half of each period to its cumulative total"),
    )
    interval: Interval = Field(
        default="krebs",
        description=N_("Limits of the biomass: Krebs's symmetric ones, or Fieller's"),
    )
    thresholds: DepletionThresholds = Field(
        default=DepletionThresholds(), description=N_("Limits of the checks")
    )
