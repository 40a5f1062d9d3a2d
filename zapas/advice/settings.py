"""The `[reference_points]` and `[advice]` sections of a stock file. No value is built in."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from methods.advice.index_rules import Kind
from zapas_core.messages import N_

USUAL_LEAD_YEARS = 2

# Not wording: lines of a stock file.
EXAMPLE = """\
[reference_points]
limit = { tonnes = 4000, source = "who set it, and when" }
target = { rule = "mean_observed", illustrative = true }

[advice]
basis = "csa"
target_rate = { value = 0.1, source = "who set it, and when" }"""

PointRule = Literal["lowest_observed", "mean_observed", "highest_observed", "bmsy"]
Year = Annotated[int, Field(ge=1800, le=2200)]
_OF_KINDS = {
    "multiplier": ("ratio", "catch"),
    "trigger": ("ratio",),
    "gain": ("slope",),
    "target": ("target",),
}


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class _Sourced(_Section):
    largest: ClassVar[float] = 1

    source: str | None = Field(
        default=None, description="The document or decision that it comes from"
    )
    illustrative: bool = Field(default=False, description="Not an official value; reports say so")
    reason: str | None = Field(default=None, description="Why it is so set; the report prints it")

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, given: Any) -> Any:
        if isinstance(given, int | float | str):
            key = "value" if "value" in cls.model_fields else "tonnes"
            number = "..." if isinstance(given, str) else given
            raise ValueError(
                N_(
                    'write it with its source, as {{ {key} = {number}, source = "..." }}',
                    key=key,
                    number=number,
                )
            )
        return given

    @field_validator("value", mode="before", check_fields=False)
    @classmethod
    def _is_not_in_percent(cls, value: Any) -> Any:
        if isinstance(value, int | float) and value > cls.largest:
            raise ValueError(N_("write a share of one, where 0.1 is 10%"))
        return value

    @model_validator(mode="after")
    def _says_where_it_is_from(self) -> Self:
        if not (self.source or "").strip() and not self.illustrative:
            raise ValueError(N_('add source = "...", or illustrative = true if it has none'))
        return self


class Point(_Sourced):
    """A size of the commercial stock: an amount, or a rule that gives one."""

    tonnes: float | None = Field(default=None, gt=0, description="The point as a weight")
    individuals: float | None = Field(
        default=None, gt=0, description="The point as a number of animals"
    )
    rule: PointRule | None = Field(default=None, description="The point as read from an assessment")
    times: float = Field(
        default=1.0, gt=0, description="Multiplies the rule's amount: 0.5 is half of it"
    )
    first_year: int | None = Field(
        default=None, description="First year that an observed rule looks at"
    )
    last_year: int | None = Field(
        default=None, description="Last year that an observed rule looks at"
    )

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if [self.tonnes, self.individuals, self.rule].count(None) != 2:
            raise ValueError(
                N_("give exactly one of tonnes, individuals and rule, or leave the point out")
            )
        if self.rule is None and self.times != 1:
            raise ValueError(N_("times goes with a rule only"))
        if self.rule in (None, "bmsy") and (self.first_year or self.last_year):
            raise ValueError(
                N_("first_year and last_year go with a rule on the observed stock only")
            )
        return self

    def covers(self, year: int) -> bool:
        return (self.first_year or year) <= year <= (self.last_year or year)


class Share(_Sourced):
    """A rate, a cut or a probability, as a share of one."""

    value: float = Field(ge=0, le=1, description="A share of one: 0.1 is 10%")


class Rise(_Sourced):
    largest: ClassVar[float] = 4

    value: float = Field(ge=0, le=4, description="A share of last year's TAC: 0.2 is 20%")


class Rate(_Sourced):
    """A share of the commercial stock to be caught in a year."""

    value: float | None = Field(default=None, gt=0, le=1, description="A share of one: 0.1 is 10%")
    rule: Literal["fmsy"] | None = Field(
        default=None, description="The rate as read from the basis"
    )
    times: float = Field(default=1.0, gt=0, description="Multiplies the rule's rate")

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if (self.value is None) == (self.rule is None):
            raise ValueError(N_("give either value or rule"))
        if self.rule is None and self.times != 1:
            raise ValueError(N_("times goes with a rule only"))
        return self


class Estimates(_Section):
    """An assessment's estimates of the stock. Its name alone will do: `basis = "csa"`."""

    assessment: str = Field(description="The assessment's name")
    survey: str | None = Field(default=None, description="Which survey, where it has several")
    series: str | None = Field(
        default=None, description="Which stage; by default legal, else the total"
    )

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"assessment": given} if isinstance(given, str) else given


class OwnOption(_Section):
    """A row that the user adds to the catch options."""

    name: str = Field(min_length=1, max_length=80, description="What the table calls it")
    catch_t: float | None = Field(default=None, ge=0, description="The same catch every year")
    rate: float | None = Field(
        default=None, ge=0, le=1, description="The same share of the stock every year: 0.01 is 1%"
    )
    change: float | None = Field(
        default=None, ge=-1, le=4, description="A change from last year's TAC: -0.2 is a cut of 20%"
    )

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if [self.catch_t, self.rate, self.change].count(None) != 2:
            raise ValueError(N_("give exactly one of catch_t, rate and change"))
        return self


class IndexRule(_Sourced):
    """A rule for a stock with no scale. Its settings default to the published values."""

    kind: Kind = Field(description="The rule: ratio, slope or target by an index, or catch by none")
    multiplier: float | None = Field(
        default=None, gt=0, le=10, description="ratio: 0.5 by default. catch: of the mean catch"
    )
    trigger: float | None = Field(
        default=None,
        gt=0,
        description="ratio: the index under which the cut is deeper; 1.4 times the lowest",
    )
    gain: float | None = Field(
        default=None,
        gt=0,
        le=10,
        description="slope: how strongly the TAC follows it; 0.4 by default",
    )
    target: float | None = Field(
        default=None,
        gt=0.8,
        le=100,
        description="target: as a multiple of the long-run index; 1.5 by default",
    )
    first_year: Year | None = Field(
        default=None,
        description="First year of the mean catch, and of the long-run and lowest index",
    )
    last_year: Year | None = Field(default=None, description="Last year of that period")

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, given: Any) -> Any:
        return {"kind": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        for name, kinds in _OF_KINDS.items():
            if getattr(self, name) is not None and self.kind not in kinds:
                raise ValueError(N_("the rule {kind} has no {name}", kind=self.kind, name=name))
        if self.kind == "catch" and self.multiplier is None:
            raise ValueError(N_("the rule catch needs a multiplier"))
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise ValueError(N_("first_year is after last_year"))
        return self


class Recommend(_Section):
    """Another figure than the rule's."""

    tonnes: float | None = Field(default=None, ge=0, le=1e9, description="The TAC to recommend")
    option: str | None = Field(
        default=None, description="Or the catch option to recommend, by name"
    )
    reason: str = Field(description="Why; the report prints it")
    year: Year | None = Field(
        default=None, description="The TAC year that it is for, so that it lapses by itself"
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.tonnes is None) == (self.option is None):
            raise ValueError(N_("give either tonnes or option"))
        if not self.reason.strip():
            raise ValueError(N_("a recommendation needs its reason"))
        return self


class Subzones(_Section):
    """How the TAC is shared out."""

    key: str = Field(min_length=1, description="What the shares go by; the report prints it")
    shares: dict[str, Annotated[float, Field(ge=0)]] = Field(
        min_length=2,
        max_length=100,
        description='Each subzone\'s weight, as { "61.05.1" = 3, "61.05.2" = 1 }',
    )

    @model_validator(mode="after")
    def _shares_something(self) -> Self:
        if not sum(self.shares.values()):
            raise ValueError(N_("give some subzone a share above zero"))
        return self


class ReferencePoints(_Section):
    """Either point may be left out, and then stays blank."""

    limit: Point | None = Field(
        default=None, description="Blim: at or under it, limit_rate applies"
    )
    target: Point | None = Field(
        default=None, description="Btr: at or over it, target_rate applies"
    )
    basis: Estimates | None = Field(
        default=None,
        description="The assessment that rules are read from; by default the advice's basis",
    )

    @model_validator(mode="after")
    def _amounts_are_in_order(self) -> Self:
        for unit in ("tonnes", "individuals"):
            limit, target = (getattr(point, unit, None) for point in (self.limit, self.target))
            if limit and target and target <= limit:
                raise ValueError(N_("the target must be above the limit"))
        return self


class AdviceSettings(_Section):
    """The harvest rule and its limits."""

    basis: Estimates | None = Field(
        default=None,
        description="The assessment that the advice rests on; only the rule catch needs none",
    )
    target_rate: Rate | None = Field(
        default=None, description="Etr: the share caught of a stock at or over the target"
    )
    index_rule: IndexRule | None = Field(
        default=None, description="In place of target_rate, for a stock with no scale"
    )
    limit_rate: Share | None = Field(
        default=None,
        description="E0: the share caught at or under the limit; by default none (closed)",
    )
    percentile: float = Field(
        default=50,
        ge=1,
        le=99,
        description="The percentile of the forecast that the rule is applied to",
    )
    max_increase: Rise | None = Field(default=None, description="Largest rise from last year's TAC")
    max_decrease: Share | None = Field(default=None, description="Largest cut from last year's TAC")
    available_stock: Estimates | None = Field(
        default=None,
        description="A depletion assessment whose latest estimate the TAC may not exceed",
    )
    max_risk: Share | None = Field(
        default=None,
        description="Accepted probability of a stock under the limit after the TAC year",
    )
    traditional: Estimates | None = Field(
        default=None,
        description="The assessment behind the traditional figure; by default a survey, else a "
        "depletion estimate",
    )
    traditional_rate: Share | None = Field(
        default=None, description="The rate of the traditional figure; by default target_rate"
    )
    year: int | None = Field(
        default=None,
        ge=1900,
        le=2200,
        description="The TAC year; by default two after the last data",
    )
    interim_catch_t: dict[int, Annotated[float, Field(ge=0)]] = Field(
        default={}, description="Catch to assume in years before the TAC year, as { 2026 = 1500 }"
    )
    forecast_years: int = Field(
        default=5, ge=1, le=50, description="How many years after the TAC year the forecast shows"
    )
    options: list[OwnOption] = Field(
        default=[], max_length=20, description="Catch options to show beside the standard ones"
    )
    hindsight_years: int = Field(
        default=10, ge=0, le=200, description="How many past TAC years the rule is tried on"
    )
    level: float = Field(
        default=0.95, ge=0.5, lt=1, description="Level of the forecast's intervals"
    )
    seed: int = Field(default=1, ge=0, description="Seed of the forecast's random numbers")
    override_reason: str | None = Field(
        default=None,
        description="Why advice is given although the basis failed a check; reports print it",
    )
    override_checks: list[str] = Field(
        default=[], description="The failed checks that override_reason answers; it covers no other"
    )

    recommend: Recommend | None = Field(
        default=None, description="Another TAC than the rule's, with its reason"
    )
    subzones: Subzones | None = Field(default=None, description="Share the TAC among subzones")
    correction: bool = Field(
        default=False, description="Correct the approved TAC of the running year"
    )
    alternatives: list[Estimates] = Field(
        default=[],
        max_length=50,
        description="Other assessments to give the TAC and its risk under",
    )

    @model_validator(mode="after")
    def _has_one_rule(self) -> Self:
        if self.basis is None and not (self.index_rule and self.index_rule.kind == "catch"):
            raise ValueError(
                N_("basis (the assessment that the advice rests on) is required: add it")
            )
        if (self.target_rate is None) == (self.index_rule is None):
            raise ValueError(
                N_("give either target_rate, or for a stock with no scale, index_rule")
            )
        if self.index_rule and (self.limit_rate or self.percentile != 50):
            raise ValueError(N_("limit_rate and percentile go with target_rate only"))
        names = [each.assessment for each in self.alternatives]
        if len(set(names)) < len(names) or self.basis in self.alternatives:
            raise ValueError(N_("alternatives names an assessment twice, or names the basis"))
        return self

    @field_validator("options")
    @classmethod
    def _names_differ(cls, options: list[OwnOption]) -> list[OwnOption]:
        if len({each.name for each in options}) < len(options):
            raise ValueError(N_("two options have one name. Give each its own"))
        return options

    @field_validator("override_reason")
    @classmethod
    def _blank_is_no_reason(cls, text: str | None) -> str | None:
        return (text or "").strip() or None

    @model_validator(mode="after")
    def _rates_are_in_order(self) -> Self:
        target = self.target_rate.value if self.target_rate else None
        if self.limit_rate and target is not None and self.limit_rate.value > target:
            raise ValueError(N_("limit_rate is above target_rate. Lower it"))
        return self


def named_in(
    advice: AdviceSettings | None, points: ReferencePoints | None
) -> list[tuple[str, Estimates]]:
    """Each key that names an assessment, with what it names."""
    named = [
        ("advice.basis", advice and advice.basis),
        ("reference_points.basis", points and points.basis),
        ("advice.available_stock", advice and advice.available_stock),
        ("advice.traditional", advice and advice.traditional),
        *(("advice.alternatives", each) for each in (advice.alternatives if advice else ())),
    ]
    return [(key, chosen) for key, chosen in named if isinstance(chosen, Estimates)]
