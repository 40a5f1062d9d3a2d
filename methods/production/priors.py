"""Priors as users write them, and the distributions that they stand for."""

import math
from functools import reduce
from statistics import NormalDist
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from methods.production.model import Beta, LogNormal
from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.messages import N_, Message, listed

Positive = Annotated[float, Field(gt=0)]
_Z_95 = NormalDist().inv_cdf(0.975)


class Prior(Settings):
    """A lognormal prior, by its median and log sd or by its central 95% range."""

    forms: ClassVar[tuple[tuple[str, str], ...]] = (("median", "log_sd"), ("lower", "upper"))

    median: Positive | None = Field(default=None, description=N_("The prior's median."))
    log_sd: Annotated[float, Field(gt=0, le=5)] | None = Field(
        default=None, description=N_("The sd of its logarithm; goes with median.")
    )
    lower: Positive | None = Field(
        default=None, description=N_("The lower end of its central 95% range.")
    )
    upper: Positive | None = Field(
        default=None, description=N_("The upper end of its central 95% range.")
    )

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, given: Any) -> Any:
        if isinstance(given, int | float | str | list):
            raise MethodError(cls._how_to_write())
        return given

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        keys = (key for form in self.forms for key in form)
        if tuple(key for key in keys if getattr(self, key) is not None) not in self.forms:
            raise MethodError(self._how_to_write())
        if self.lower and self.upper and self.lower >= self.upper:
            raise MethodError("lower must be under upper")
        return self

    @classmethod
    def _how_to_write(cls) -> Message:
        first, *others = (f"{{{a}=..., {b}=...}}" for a, b in cls.forms)
        forms = reduce(lambda before, form: listed([before, form], "or"), others, first)
        return N_("write it as {forms}", forms=forms)

    def lognormal(self) -> LogNormal:
        if self.lower and self.upper:
            log_sd = math.log(self.upper / self.lower) / (2 * _Z_95)
            return LogNormal(math.sqrt(self.lower * self.upper), log_sd)
        assert self.median and self.log_sd
        return LogNormal(self.median, self.log_sd)


class PsiPrior(Prior):
    """Lognormal, or a beta distribution by its mean and CV."""

    forms: ClassVar[tuple[tuple[str, str], ...]] = (*Prior.forms, ("mean", "cv"))

    mean: Annotated[float, Field(gt=0, lt=1)] | None = Field(
        default=None, description=N_("The mean of a beta prior.")
    )
    cv: Positive | None = Field(default=None, description=N_("The CV of a beta prior."))

    @model_validator(mode="after")
    def _beta_exists(self) -> Self:
        if self.mean and self.cv and self.cv >= (widest := math.sqrt(1 / self.mean - 1)):
            raise MethodError(
                "a beta prior with mean {mean:g} needs a cv under {widest:.3f}",
                mean=self.mean,
                widest=widest,
            )
        return self

    def distribution(self) -> LogNormal | Beta:
        if self.mean and self.cv:
            size = (1 - self.mean) / (self.mean * self.cv**2) - 1
            return Beta(self.mean * size, (1 - self.mean) * size)
        return self.lognormal()


class CatchabilityPrior(Prior):
    """What is known of one series' q, in its own unit per tonne."""

    series: str = Field(description=N_("The series that the prior is about."))


class YearPrior(Prior):
    """What is known of the stock's status in one year."""

    quantity: Literal["b_k", "b_bmsy", "f_fmsy"] = Field(
        description=N_("The ratio that the prior is about.")
    )
    year: int = Field(description=N_("The year that the prior is about."))


class VariancePrior(Settings):
    """An inverse gamma distribution."""

    shape: Positive = Field(default=4.0, description=N_("The inverse gamma's shape."))
    scale: Positive = Field(default=0.01, description=N_("The inverse gamma's scale."))
