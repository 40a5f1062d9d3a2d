"""The settings of a catch-survey analysis."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_, joined

Structure = Literal["terminal_moult", "three_stage", "two_stage"]
Errors = Literal["observation", "state_space"]
Estimated = Literal["estimate"]
Positive = Annotated[float, Field(gt=0)]
LogSd = Annotated[float, Field(ge=0, le=2)]

STAGE_ROLES: dict[Structure, tuple[str, ...]] = {
    "terminal_moult": (
        N_("small-clawed pre-recruits"),
        N_("small-clawed legal"),
        N_("large-clawed legal"),
    ),
    "three_stage": (N_("pre-recruits"), N_("recruits"), N_("post-recruits")),
    "two_stage": (N_("recruits"), N_("post-recruits")),
}
# Which of the engine's three stage slots make up the commercial stock.
LEGAL_SLOTS = {
    "terminal_moult": (0.0, 0.0, 1.0),
    "three_stage": (0.0, 1.0, 1.0),
    "two_stage": (1.0, 0.0, 1.0),
}
_ONLY_WITH: dict[str, Errors] = {
    "unsurveyed_sd": "observation",
    "recruitment_years": "observation",
    "recruitment_sd": "observation",
    "sigma_process": "state_space",
    "sigma_recruits": "state_space",
    "sigma_mortality": "state_space",
    "recruitment_autocorrelation": "state_space",
    "mortality_autocorrelation": "state_space",
}
_ONLY_FOR: dict[str, Structure] = {
    "survey_time": "terminal_moult",
    "moult_probability": "terminal_moult",
    "terminal_moult_probability": "terminal_moult",
    "recruit_ratio": "three_stage",
}


class CsaThresholds(Settings):
    """The limits of the checks."""

    failed_refits: float = Field(
        0.1, ge=0, le=1, description=N_("Fail above this share of failed bootstrap refits.")
    )
    refits_on_bound: float = Field(
        0.025,
        ge=0,
        le=1,
        description=N_("Warn above this share of refits with a parameter on its bound."),
    )
    cv: float = Field(
        0.4, gt=0, description=N_("Warn above this CV of the last year's commercial stock.")
    )
    runs_p: float | None = Field(
        None,
        ge=0,
        le=1,
        description=N_(
            "Warn below this p-value of a series' runs test; by default 0.05 over the number of "
            "series."
        ),
    )
    mohn_rho_lower: float = Field(-0.15, le=0, description=N_("Warn below this Mohn's rho."))
    mohn_rho_upper: float = Field(0.2, ge=0, description=N_("Warn above this Mohn's rho."))
    mase: float | None = Field(
        None,
        gt=0,
        description=N_(
            "Warn above this MASE of the hindcast; by default 1, plus an allowance for chance."
        ),
    )


class CsaSettings(Settings):
    """What to fit, what to hold fixed, and how to find the intervals."""

    structure: Structure = Field(
        "terminal_moult",
        description=N_(
            "The model: terminal_moult (Tanner and snow crab, by claw), three_stage "
            "(pre-recruits, recruits, post-recruits) or two_stage (recruits, post-recruits)."
        ),
    )
    errors: Errors = Field(
        "observation",
        description=N_(
            "observation puts every misfit down to the survey, as published. state_space also "
            "lets the stock, its recruitment and its mortality vary, and forecasts better."
        ),
    )
    stages: list[str] = Field(description=N_("The survey series of each stage, youngest first."))
    cpue: str | None = Field(
        None, description=N_("A fishery CPUE series that follows the commercial stock.")
    )
    first_year: int | None = Field(None, description=N_("The first survey year to fit."))
    last_year: int | None = Field(None, description=N_("The last survey year to fit."))
    catch_lag: int = Field(
        0,
        ge=0,
        le=1,
        description=N_("1 pairs a survey with the next calendar year's catch and CPUE."),
    )
    catch_where: str | None = Field(None, description=N_("An SQL predicate on the catches."))
    closed_years: list[int] = Field(
        [], description=N_("Years with no catch record because the fishery was closed.")
    )
    mean_weight_kg: Positive | None = Field(
        None, description=N_("Mean weight of a commercial animal, kg. Default: the stock's.")
    )
    fishery_time: float = Field(
        0.5,
        ge=0,
        le=1,
        description=N_(
            "The part of the model year before the fishery. three_stage uses dates where given."
        ),
    )
    survey_time: float = Field(
        0.0,
        ge=0,
        le=1,
        description=N_("The part of the model year before the survey (terminal_moult)."),
    )
    natural_mortality: Annotated[float, Field(ge=0, le=5)] | Estimated | None = Field(
        None,
        description=N_(
            'M, per year, or "estimate". terminal_moult estimates it by default; '
            "the other structures need it given."
        ),
    )
    terminal_moult_probability: Annotated[float, Field(gt=0, lt=1)] | None = Field(
        None, description=N_("The probability that a moult is terminal. Default: estimated.")
    )
    moult_probability: Annotated[float, Field(gt=0, le=1)] | Estimated = Field(
        1.0, description=N_('The probability that a small-clawed male moults, or "estimate".')
    )
    recruit_ratio: Positive | None = Field(
        None,
        description=N_("Next year's recruits per pre-recruit (three_stage). Default: estimated."),
    )
    catchability: Positive | Estimated | None = Field(
        None,
        description=N_(
            'Survey index per individual, or "estimate". Default: 1 for terminal_moult, '
            "otherwise estimated."
        ),
    )
    relative_catchability: list[Positive] | None = Field(
        None, description=N_("Each stage's multiple of the survey catchability. Default: all 1.")
    )
    cpue_catchability: Positive | None = Field(
        None, description=N_("CPUE per individual of the commercial stock. Default: estimated.")
    )
    first_abundance: list[Positive] | None = Field(
        None,
        description=N_(
            "Individuals in the first year, for each stage but the youngest. Default: estimated."
        ),
    )
    weights: list[Positive] | None = Field(
        None, description=N_("What each stage's log residuals are multiplied by. Default: all 1.")
    )
    sigma_survey: Positive | None = Field(
        None, description=N_("Log sd of the survey's error. Default: estimated.")
    )
    sigma_cpue: Positive | None = Field(
        None,
        description=N_("Log sd of the CPUE's error beyond its own se_log. Default: estimated."),
    )
    stage_correlation: Annotated[float, Field(ge=0, le=0.99)] | None = Field(
        None,
        description=N_(
            "Correlation of the stages' survey errors within a year; 0 is as published. "
            "Default: estimated."
        ),
    )
    min_sigma: Positive = Field(0.05, description=N_("The least that an estimated sigma may be."))
    unsurveyed_sd: Positive | None = Field(
        None,
        description=N_(
            "Log sd of the youngest stage about its neighbours, in a year with no survey. "
            "Default: the sd of its log index."
        ),
    )
    recruitment_years: int = Field(
        5, ge=1, description=N_("The forecast's recruitment is the mean of this many last years.")
    )
    recruitment_sd: Annotated[float, Field(ge=0)] | None = Field(
        None, description=N_("Log sd of the forecast's recruitment. Default: as in the past.")
    )
    sigma_process: LogSd | None = Field(
        None,
        description=N_(
            "Log sd by which the older stages stray in a year (state_space). Default: estimated."
        ),
    )
    sigma_recruits: Annotated[float, Field(ge=0.01, le=5)] | None = Field(
        None,
        description=N_(
            "Log sd of a year's change in recruitment (state_space). Default: estimated."
        ),
    )
    recruitment_autocorrelation: Annotated[float, Field(ge=-0.99, le=0.99)] | None = Field(
        None,
        description=N_(
            "How much of a year's recruitment carries on to the next (state_space). Default: "
            "estimated."
        ),
    )
    sigma_mortality: LogSd | None = Field(
        None,
        description=N_(
            "Log sd of a year's change in M (state_space); 0 holds M constant. Default: estimated."
        ),
    )
    mortality_autocorrelation: float = Field(
        0.7,
        ge=0,
        le=0.99,
        description=N_("How much of a year's change in M carries on to the next (state_space)."),
    )
    starts: int = Field(12, ge=1, le=1000, description=N_("Starting points of the search."))
    replicates: int = Field(
        1000,
        ge=0,
        le=100_000,
        description=N_("Bootstrap refits, or draws from the posterior; 0 gives no intervals."),
    )
    level: float = Field(0.95, gt=0, lt=1, description=N_("The level of the intervals."))
    peels: int = Field(
        5,
        ge=0,
        le=15,
        description=N_("Retrospective refits. 0 also leaves out the trial of past forecasts."),
    )
    seed: int = Field(1, ge=0, description=N_("Seed of the random numbers."))
    thresholds: CsaThresholds = Field(
        CsaThresholds.model_validate({}), description=N_("The limits of the checks.")
    )

    @model_validator(mode="after")
    def _one_value_for_each_stage(self) -> Self:
        roles = STAGE_ROLES[self.structure]
        if len(self.stages) != len(roles):
            raise MethodError(
                "structure {structure} needs {wanted} series in stages ({roles}), not {given}. "
                "Change stages or structure",
                structure=self.structure,
                wanted=len(roles),
                roles=joined(roles, ", "),
                given=len(self.stages),
            )
        series = [*self.stages, self.cpue]
        if len(set(series)) < len(series):
            raise MethodError("stages and cpue name one series twice. Give each its own series")
        if LEGAL in self.stages:
            raise MethodError(
                "the results call the commercial stock 'legal', so no stage may have that name. "
                "Import the series under another"
            )
        for name, wanted in (
            ("relative_catchability", roles),
            ("weights", roles),
            ("first_abundance", roles[1:]),
        ):
            values = getattr(self, name)
            if values is not None and len(values) != len(wanted):
                raise MethodError(
                    "{name} needs one number for each of: {roles}",
                    name=name,
                    roles=joined(wanted, ", "),
                )
        return self

    @model_validator(mode="after")
    def _nothing_is_ignored(self) -> Self:
        for name, structure in _ONLY_FOR.items():
            changed = getattr(self, name) != CsaSettings.model_fields[name].default
            if changed and self.structure != structure:
                raise MethodError(
                    "{name} belongs to structure {structure}. Leave it out",
                    name=name,
                    structure=structure,
                )
        for name, errors in _ONLY_WITH.items():
            changed = getattr(self, name) != CsaSettings.model_fields[name].default
            if changed and self.errors != errors:
                raise MethodError(
                    '{name} belongs to errors = "{errors}". Leave it out', name=name, errors=errors
                )
        if self.cpue is None and (self.cpue_catchability or self.sigma_cpue):
            raise MethodError("cpue_catchability and sigma_cpue need a series named in cpue")
        if self.fixed_catchability is None and (self.cpue_catchability or self.first_abundance):
            raise MethodError(
                "cpue_catchability and first_abundance can be fixed only with catchability. "
                "Set catchability too, or leave them out"
            )
        if self.natural_mortality is None and self.structure != "terminal_moult":
            raise MethodError(
                "structure {structure} holds natural mortality fixed. Set natural_mortality, "
                "such as natural_mortality = 0.3",
                structure=self.structure,
            )
        if self.first_year and self.last_year and self.first_year >= self.last_year:
            raise MethodError("first_year must be before last_year")
        return self

    @property
    def fixed_catchability(self) -> float | None:
        """The survey's catchability, or None where it is to be estimated."""
        if self.catchability is None:
            return 1.0 if self.structure == "terminal_moult" else None
        return None if self.catchability == "estimate" else self.catchability
