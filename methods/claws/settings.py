"""Settings of the claw method."""

from typing import Self

from pydantic import Field, model_validator

from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.messages import N_


class ClawThresholds(Settings):
    """Where a check warns or fails."""

    separation_warn: float = Field(
        default=3.5, gt=0, description=N_("Warn if the bands are fewer standard deviations apart.")
    )
    separation_fail: float = Field(
        default=2.0,
        gt=0,
        description=N_("Give no estimate if the bands are fewer standard deviations apart."),
    )
    impossible_share: float = Field(
        default=0.01,
        ge=0,
        le=1,
        description=N_("Warn if more than this share of claws is impossible."),
    )
    impossible_share_fail: float = Field(
        default=0.25,
        ge=0,
        le=1,
        description=N_("Fail if more than this share of claws is impossible."),
    )
    rounding: float = Field(
        default=0.75,
        gt=0,
        description=N_("Fail if claws are rounded to more than this share of the bands' gap."),
    )


class ClawSettings(Settings):
    """The dividing line is ln CH = intercept + slope ln CW, in millimetres."""

    intercept: float | None = Field(
        default=None,
        description=N_(
            "Intercept of your own dividing line, ln CH = intercept + slope ln CW, in mm. "
            "Without it the line is estimated."
        ),
    )
    slope: float | None = Field(
        default=None, gt=0, description=N_("Slope of your own dividing line.")
    )
    min_width_mm: float = Field(
        default=40.0,
        ge=0,
        description=N_("Narrower males count as small-clawed and do not shape the line."),
    )
    class_width_mm: int = Field(default=10, ge=1, description=N_("Width of a size class, mm."))
    class_edge_mm: int = Field(
        default=0,
        ge=0,
        description=N_("A width at which a size class begins, such as the legal size."),
    )
    impossible_ratio: float = Field(
        default=1.75,
        gt=1.3,
        description=N_("A claw this many times above or below the line is left out as a mistake."),
    )
    level: float = Field(
        default=0.95, gt=0.5, lt=1, description=N_("Confidence level of the intervals.")
    )
    thresholds: ClawThresholds = Field(
        default=ClawThresholds(), description=N_("Where a check warns or fails.")
    )

    @model_validator(mode="after")
    def _whole_line(self) -> Self:
        if (self.intercept is None) != (self.slope is None):
            raise MethodError("give both intercept and slope, or neither")
        return self
