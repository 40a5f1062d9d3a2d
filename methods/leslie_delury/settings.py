"""Settings of the Leslie and DeLury methods."""

from typing import Literal

from pydantic import Field

from methods.shared.depletion.settings import (
    UNRATED_CATCH,
    PeriodSettings,
    StockThresholds,
)
from zapas_core.messages import N_

Interval = Literal["krebs", "fieller"]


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
    method_choice: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description=N_(
            "DeLury is preferred when less than this share is removed, else Leslie; by default "
            "0.02, and DeLury warns only where it is biased"
        ),
    )
    unrated_catch: float = Field(
        default=UNRATED_CATCH,
        ge=0,
        le=1,
        description=N_("Warn when more than this share of the catch is excluded or has no effort"),
    )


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
