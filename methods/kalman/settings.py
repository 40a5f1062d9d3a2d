"""Settings of Leslie's method with a Kalman filter."""

from typing import Self

from pydantic import Field, model_validator

from methods.shared.depletion.settings import PeriodLength, PeriodSettings, StockThresholds
from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.messages import N_


class KalmanBounds(Settings):
    """Where the search may go. A minimum equal to its maximum fixes the parameter."""

    biomass_min: float = Field(default=0.0, ge=0, description=N_("Least initial biomass, t"))
    biomass_max: float | None = Field(
        default=None,
        gt=0,
        description=N_("Greatest initial biomass, t; by default 1,000 times the season's catch"),
    )
    catchability_min: float | None = Field(default=None, gt=0, description=N_("Least catchability"))
    catchability_max: float | None = Field(
        default=None, gt=0, description=N_("Greatest catchability")
    )
    flow_min: float | None = Field(
        default=None, description=N_("Least net flow in the first period, t; negative is outward")
    )
    flow_max: float | None = Field(
        default=None, description=N_("Greatest net flow in the first period, t")
    )
    persistence_min: float = Field(
        default=0.0, ge=0, le=2, description=N_("Least share of the flow that a period passes on")
    )
    persistence_max: float = Field(
        default=1.0,
        ge=0,
        le=2,
        description=N_("Greatest share of the flow that a period passes on"),
    )
    sigma_flow_max: float | None = Field(
        default=None,
        ge=0,
        description=N_("Greatest standard deviation of the flow's random change, t; 0 for none"),
    )
    sigma_rate_max: float | None = Field(
        default=None, gt=0, description=N_("Greatest standard deviation of the catch rate's error")
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for name in ("biomass", "catchability", "flow", "persistence"):
            least, greatest = getattr(self, f"{name}_min"), getattr(self, f"{name}_max")
            if least is not None and greatest is not None and least > greatest:
                raise MethodError("{name}_min must not be above {name}_max", name=name)
        return self


class KalmanThresholds(StockThresholds):
    """Where the checks of a season warn or fail."""

    autocorrelation_p: float = Field(
        default=0.01,
        ge=0,
        lt=1,
        description=N_("Warn when the p-value of residual autocorrelation is below this"),
    )
    flow_share: float = Field(
        default=1.0,
        gt=0,
        description=N_("Fail when the season's net flow is over this share of the initial biomass"),
    )
    interval_ratio: float = Field(
        default=10.0,
        gt=1,
        description=N_(
            "Fail when, with a flow, the limits of the biomass are this many times apart"
        ),
    )


class KalmanSettings(PeriodSettings):
    """How reports become periods, and what the unseen flow may be."""

    step: PeriodLength = Field(
        default="day",
        description=N_("Period to group reports by: a day, a week from Monday, or ten days"),
    )
    flow: bool = Field(
        default=True,
        description=N_("Estimate a net unseen flow; without one the method is Leslie's"),
    )
    bounds: KalmanBounds = Field(default=KalmanBounds(), description=N_("Bounds of the parameters"))
    replicates: int = Field(
        default=50,
        ge=0,
        le=10_000,
        multiple_of=10,
        description=N_("Simulated seasons that calibrate each limit, in tens; 0 for none"),
    )
    seed: int = Field(default=1, ge=0, description=N_("Seed of the random numbers"))
    thresholds: KalmanThresholds = Field(
        default=KalmanThresholds(), description=N_("Limits of the checks")
    )
