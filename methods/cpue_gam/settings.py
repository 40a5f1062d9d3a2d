"""Settings of the GAM index."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from methods.shared.cpue.settings import FACTORS, IndexSettings, IndexThresholds
from zapas_core.errors import MethodError
from zapas_core.messages import N_

SmoothName = Literal["depth", "day_of_year", "position"]
SMOOTH_COLUMNS: dict[SmoothName, tuple[str, ...]] = {
    "depth": ("depth_m",),
    "day_of_year": (),
    "position": ("lon", "lat"),
}


class GamThresholds(IndexThresholds):
    """Where the checks of a GAM warn."""

    flexibility: float = Field(
        default=0.95,
        gt=0,
        le=1,
        description=N_("Warn when a smooth uses more than this share of its degrees of freedom"),
    )
    concurvity: float = Field(
        default=0.9,
        gt=0,
        le=1,
        description=N_("Warn when the other terms explain more than this share of a smooth"),
    )


class GamSettings(IndexSettings):
    """The terms of the additive model, and how they are chosen."""

    factors: list[str] = Field(default=["vessel"], description=FACTORS)
    smooths: list[SmoothName] | None = Field(
        default=None,
        description=N_(
            "Smooth terms: depth, day_of_year, position; by default each that most reports allow"
        ),
    )
    year: Literal["factor", "trend"] = Field(
        default="factor",
        description=N_("An effect for each year, or one log-linear trend through them all"),
    )
    select: bool = Field(
        default=False,
        description=N_("Drop factors and smooths, one at a time, while that lowers BIC"),
    )
    knots: int = Field(
        default=10, ge=4, le=40, description=N_("Knots of the smooths of depth and day of year")
    )
    position_knots: int = Field(
        default=5, ge=3, le=15, description=N_("Knots along each axis of the smooth of position")
    )
    thresholds: GamThresholds = Field(
        default=GamThresholds(), description=N_("Limits of the checks")
    )

    @field_validator("smooths")
    @classmethod
    def _each_once(cls, smooths: list[SmoothName] | None) -> list[SmoothName] | None:
        return smooths and list(dict.fromkeys(smooths))

    @model_validator(mode="after")
    def _terms_have_names_of_their_own(self) -> Self:
        for name in SMOOTH_COLUMNS:
            if name in self.factors:
                raise MethodError("{name} is a smooth. Move it from factors to smooths", name=name)
        return self
