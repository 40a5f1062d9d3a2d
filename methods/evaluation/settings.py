"""The `[evaluation]` section of a stock file."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field, field_validator

from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.messages import N_

Scenario = Literal[
    "base", "poor_recruitment", "unreported_catch", "catchability_creep", "mortality_event"
]
Assessment = Literal["refit", "error", "perfect"]


class EvaluationSettings(Settings):
    """How long and how often the loop runs, and what the rule is tested against."""

    years: int = Field(default=30, ge=1, le=100, description=N_("Years of fishing to simulate."))
    replicates: int = Field(
        default=500,
        ge=2,
        le=10_000,
        description=N_("Simulated stocks, each from one draw of the basis."),
    )
    seed: int = Field(default=1, ge=0, description=N_("Seed of the random numbers."))
    rates: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        default=[0.05, 0.1, 0.2, 0.3],
        max_length=20,
        description=N_("Target rates to try beside the rule's own: 0.1 is 10%."),
    )
    scenarios: list[Scenario] = Field(
        default=list(get_args(Scenario)),
        min_length=1,
        description=N_("The futures to test the rule in. Default: all five."),
    )
    assessment: Assessment = Field(
        default="refit",
        description=N_(
            "How the stock is known each year: refit (the model is fitted again), error (the "
            "true stock with an error like the fit's; quick) or perfect."
        ),
    )
    recruitment_lag: int = Field(
        default=5,
        ge=1,
        le=20,
        description=N_(
            "Years from a stock under the lowest yet seen to the fall in its recruits "
            "(catch-survey analysis)."
        ),
    )
    poor_recruitment_share: float = Field(
        default=0.5,
        ge=0,
        le=1,
        description=N_("poor_recruitment: the share of the usual recruits, or of r, that is left."),
    )
    poor_recruitment_years: int = Field(
        default=10, ge=1, le=100, description=N_("poor_recruitment: how many years it lasts.")
    )
    unreported_share: float = Field(
        default=0.3,
        ge=0,
        le=5,
        description=N_("unreported_catch: the unseen catch, as a share of the TAC."),
    )
    creep_per_year: float = Field(
        default=0.02,
        ge=0,
        le=0.2,
        description=N_("catchability_creep: the unseen yearly rise of every index: 0.02 is 2%."),
    )
    mortality_share: float = Field(
        default=1 / 3,
        ge=0,
        lt=1,
        description=N_("mortality_event: the share of the stock that dies."),
    )
    mortality_every_years: float = Field(
        default=15.0,
        ge=1,
        le=1000,
        description=N_("mortality_event: the mean number of years from one to the next."),
    )

    @field_validator("rates", "scenarios")
    @classmethod
    def _each_is_given_once(cls, given: list[Any]) -> list[Any]:
        if twice := [each for each in given if given.count(each) > 1]:
            raise MethodError("{value} is listed twice. List it once", value=twice[0])
        return given
