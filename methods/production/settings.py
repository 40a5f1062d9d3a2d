"""The settings of the production model. The defaults are JABBA's."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from methods.production.priors import CatchabilityPrior, Prior, PsiPrior, VariancePrior, YearPrior
from methods.shared.sampling.checks import ChainThresholds
from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.messages import N_


class ProductionThresholds(ChainThresholds):
    """The limits of the checks."""

    on_bound: float = Field(
        default=0.5,
        ge=0,
        le=1,
        description=N_("Fail above this share of draws on a bound; warn above a fifth of it."),
    )
    interval_ratio: float = Field(
        default=10.0,
        gt=1,
        description=N_("Warn above this ratio of the limits of the last B/Bmsy or F/Fmsy."),
    )
    q_prior_effect: float = Field(
        default=0.2, gt=0, description=N_("Warn if the other q_prior moves K by over this share.")
    )
    years_without_index: int = Field(
        default=3, ge=0, description=N_("Warn above this many years since the last index.")
    )
    catch_spike: float = Field(
        default=5.0, gt=1, description=N_("Warn if the largest catch is this many times the next.")
    )
    outlying_index: float = Field(
        default=4.0, gt=0, description=N_("Warn above this standardised residual of an index.")
    )
    survey_q: float = Field(
        default=2.0,
        gt=0,
        description=N_("Warn if a series in tonnes is this many times the stock."),
    )
    survey_q_fail: float = Field(
        default=10.0,
        gt=0,
        description=N_("Fail if a series in tonnes is this many times the stock."),
    )
    runs_p: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description=N_(
            "Warn below this p-value of a series' runs test; by default 0.05 over the number of "
            "series."
        ),
    )
    mohn_rho_lower: float | None = Field(
        default=None,
        le=0,
        description=N_("Warn below this Mohn's rho; by default -0.15, or -0.22 for F/Fmsy."),
    )
    mohn_rho_upper: float | None = Field(
        default=None,
        ge=0,
        description=N_("Warn above this Mohn's rho; by default 0.2, or 0.3 for F/Fmsy."),
    )
    mase: float | None = Field(
        default=None,
        gt=0,
        description=N_(
            "Warn above this MASE of the hindcast; by default 1, plus an allowance for chance."
        ),
    )


class ProductionSettings(Settings):
    """The data to fit, the model's form, its priors, and how it is forecast."""

    series: list[str] | None = Field(
        default=None,
        min_length=1,
        description=N_("The indices to fit, or assessments that give them. Default: all imported."),
    )
    first_year: int | None = Field(
        default=None, description=N_("The model's first year. Default: the first with data.")
    )
    last_year: int | None = Field(
        default=None, description=N_("The model's last year. Default: the last with data.")
    )
    catch_where: str | None = Field(
        default=None, description=N_("An SQL predicate on the catches.")
    )
    catch_sources: Literal["one", "largest"] = Field(
        default="one",
        description=N_(
            "Where sources differ on a year's catch: choose one with catch_where, or take the "
            "largest. They are never summed."
        ),
    )
    closed_years: list[int] = Field(
        default=[], description=N_("Years with no catch record because the fishery was closed.")
    )
    shape: Literal["schaefer", "fox", "pella"] = Field(
        default="schaefer", description=N_("The production curve.")
    )
    bmsy_k: Annotated[float, Field(ge=0.05, le=0.95)] | None = Field(
        default=None, description=N_("Bmsy / K of the pella curve. Default: 0.4.")
    )
    shape_sd: Annotated[float, Field(gt=0, le=2)] | None = Field(
        default=None,
        description=N_("Estimate the pella curve's shape m, with this log sd about bmsy_k."),
    )
    plim: float = Field(
        default=0.0,
        ge=0,
        lt=1,
        description=N_("Under this B / K, production falls off in proportion to the stock."),
    )
    k_prior: Prior | None = Field(
        default=None,
        description=N_("Carrying capacity K, t. Default: 8 times the largest catch, log sd 0.83."),
    )
    r_prior: Prior | None = Field(
        default=None, description=N_("Rate of increase r, per year. Default: 0.2, log sd 0.5.")
    )
    psi_prior: PsiPrior | None = Field(
        default=None, description=N_("B / K in the first year. Default: 0.9, log sd 0.25.")
    )
    q_prior: Literal["flat", "log_flat"] = Field(
        default="flat",
        description=N_("Flat in q as in JABBA, which pulls K down, or flat in log q."),
    )
    catchability_prior: CatchabilityPrior | None = Field(
        default=None, description=N_("One series' q, in its unit per tonne, in place of q_prior.")
    )
    status_prior: YearPrior | None = Field(
        default=None, description=N_("B / K, B / Bmsy or F / Fmsy in one year.")
    )
    process_prior: VariancePrior | None = Field(
        default=None, description=N_("The process variance. The default holds its sd near 0.05.")
    )
    sigma_process: Annotated[float, Field(ge=0.001, le=1)] | None = Field(
        default=None, description=N_("Log sd of the process error. Default: estimated.")
    )
    catch_error: Literal["none", "random", "under"] = Field(
        default="random",
        description=N_("Catches are exact, err either way, or are under-reported."),
    )
    catch_sd: float = Field(default=0.1, ge=0, le=2, description=N_("Log sd of the catch error."))
    fixed_obs_sd: Annotated[float, Field(ge=0, le=5)] | None = Field(
        default=None,
        description=N_("Log sd added to every index. Default: 0.001, or 0.1 if none has se_log."),
    )
    series_sd: dict[str, Annotated[float, Field(gt=0, le=5)]] = Field(
        default={},
        description=N_("Log sd of a series in place of its own se_log, as in {survey = 0.5}."),
    )
    estimate_obs_sd: bool = Field(
        default=True, description=N_("Estimate a further error for each variance group.")
    )
    variance_groups: list[list[str]] = Field(
        default=[],
        description=N_("Lists of series that share that error. Any other series has its own."),
    )
    peels: int = Field(default=0, ge=0, le=7, description=N_("Retrospective refits."))
    peel_catches: bool = Field(
        default=True,
        description=N_("A peel drops the last catches too; false keeps them, as JABBA does."),
    )
    past_forecasts: bool = Field(
        default=True,
        description=N_("Try the model's forecasts of the indices from each of the last ten years."),
    )
    forecast_autocorrelation: Annotated[float, Field(gt=-1, lt=1)] | Literal["estimate"] = Field(
        default=0.0,
        description=N_('Year-to-year correlation of the forecast\'s process error, or "estimate".'),
    )
    level: float = Field(default=0.95, gt=0, lt=1, description=N_("The level of the intervals."))
    seed: int = Field(default=1, ge=0, description=N_("Seed of the random numbers."))
    thresholds: ProductionThresholds = Field(
        default=ProductionThresholds(), description=N_("The limits of the checks.")
    )

    @model_validator(mode="after")
    def _nothing_is_ignored(self) -> Self:
        if self.shape != "pella" and (self.bmsy_k or self.shape_sd):
            raise MethodError('bmsy_k and shape_sd need shape = "pella". Set it, or leave them out')
        if self.sigma_process and self.process_prior:
            raise MethodError("sigma_process fixes what process_prior is about. Keep one of them")
        if self.variance_groups and not self.estimate_obs_sd:
            raise MethodError("variance_groups needs estimate_obs_sd = true. Leave one of them out")
        if self.first_year and self.last_year and self.first_year >= self.last_year:
            raise MethodError("first_year must be before last_year")
        return self

    @model_validator(mode="after")
    def _each_series_is_named_once(self) -> Self:
        grouped = [name for group in self.variance_groups for name in group]
        for setting, names in (("series", self.series or []), ("variance_groups", grouped)):
            for name, count in Counter(names).items():
                if count > 1:
                    raise MethodError(
                        '{setting} names "{name}" twice. Name it once', setting=setting, name=name
                    )
        return self
