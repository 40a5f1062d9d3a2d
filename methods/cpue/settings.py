"""Settings of CPUE standardisation."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from methods.depletion.settings import EffortKind, factor_names
from methods.shared.seasonal import YearlySettings
from methods.shared.settings import Settings
from zapas_core.messages import N_

Family = Literal["lognormal", "gamma", "gaussian", "tweedie"]
SmoothName = Literal["depth", "day_of_year", "position"]

FAMILIES: tuple[Family, ...] = ("lognormal", "gamma", "gaussian", "tweedie")
SMOOTH_COLUMNS: dict[SmoothName, tuple[str, ...]] = {
    "depth": ("depth_m",),
    "day_of_year": (),
    "position": ("lon", "lat"),
}
LOWEST_POWER, HIGHEST_POWER = 1.05, 1.99

_FACTORS = N_(
    "What to allow for besides the year: any of month, vessel, gear, area, target, or a kept column"
)


class IndexThresholds(Settings):
    """Where the checks of any index warn."""

    reports: int = Field(
        default=10, ge=1, description=N_("Warn when a year has fewer reports in the fit than this")
    )
    se_log: float = Field(
        default=0.4, gt=0, description=N_("Warn when a year's log-scale error is above this")
    )
    left_out: float = Field(
        default=0.1,
        ge=0,
        le=1,
        description=N_("Warn when more than this share of reports lacks effort, depth or position"),
    )
    largest_report: float = Field(
        default=0.5,
        gt=0,
        le=1,
        description=N_("Warn when one report has more than this share of a year's catch rates"),
    )
    effort_jump: float = Field(
        default=5.0,
        gt=1,
        description=N_("Warn when a report's usual effort changes this many times between years"),
    )
    residual_distance: float = Field(
        default=0.1,
        gt=0,
        le=1,
        description=N_("Warn when the residuals' Kolmogorov distance from normal is above this"),
    )


class GlmThresholds(IndexThresholds):
    """Where the checks of a GLM warn."""

    zeros: float = Field(
        default=0.05,
        ge=0,
        le=1,
        description=N_(
            "Warn when a family drops more than this share of reports as zeros; "
            "auto does not choose such a family"
        ),
    )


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


class IndexSettings(YearlySettings):
    """What the GLM and the GAM have in common."""

    factors: list[str] = Field(default=["month", "vessel"], description=_FACTORS)
    effort: EffortKind | None = Field(
        default=None,
        description=N_(
            "Catch per reported effort, or each vessel-day's total catch; "
            "by default reported, if any report has it"
        ),
    )
    power: float | None = Field(
        default=None,
        ge=LOWEST_POWER,
        le=HIGHEST_POWER,
        description=N_("Power of the Tweedie variance; by default estimated"),
    )

    @field_validator("factors")
    @classmethod
    def _the_year_is_always_there(cls, factors: list[str]) -> list[str]:
        return [name for name in factor_names(factors) if name not in ("year", "season")]


class GlmSettings(IndexSettings):
    """The factors and the distribution of the catch rate."""

    family: Family | Literal["auto"] = Field(
        default="lognormal",
        description=N_(
            "Distribution of the catch rate, or auto for the lowest AIC; "
            "lognormal and gamma drop zero catches"
        ),
    )
    thresholds: GlmThresholds = Field(
        default=GlmThresholds(), description=N_("Limits of the checks")
    )

    @model_validator(mode="after")
    def _power_is_not_ignored(self) -> Self:
        if self.power is not None and self.family not in ("tweedie", "auto"):
            raise ValueError('power belongs to family = "tweedie". Set that, or leave power out')
        return self


class GamSettings(IndexSettings):
    """The terms of the additive model, and how they are chosen."""

    factors: list[str] = Field(default=["vessel"], description=_FACTORS)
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
                raise ValueError(f"{name} is a smooth. Move it from factors to smooths")
        return self
