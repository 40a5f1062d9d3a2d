"""Settings of the GLM index."""

from typing import Literal, Self

from pydantic import Field, model_validator

from methods.shared.cpue.settings import IndexSettings, IndexThresholds
from zapas_core.errors import MethodError
from zapas_core.messages import N_

Family = Literal["lognormal", "gamma", "gaussian", "tweedie"]
FAMILIES: tuple[Family, ...] = ("lognormal", "gamma", "gaussian", "tweedie")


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
            raise MethodError('power belongs to family = "tweedie". Set that, or leave power out')
        return self
