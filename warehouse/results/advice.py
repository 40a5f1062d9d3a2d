"""The record of a piece of advice. Reports and the dashboard read only this.

Weights are in tonnes; rates, risks and changes are shares of one. `title`, `reason`, `next_step`
and a note's `text` are fixed English wording, translated where shown. A `source` and the
`override_reason` are the user's own words. Nothing here names a vessel.
"""

from datetime import datetime
from typing import Any, Literal

from pydantic import Field

from warehouse.results.hindsight import Difference, EarlierAdvice, PastYear
from warehouse.storage.record import Record
from zapas_core.estimates import StepName, StockStatus
from zapas_core.messages import N_, English, Figure, Message, counted, joined, listed

Status = Literal["ok", "data_poor", "blocked", "no_estimate"]
Held = Literal["catch", "rate", "rule"]

_SETTINGS = {
    "limit": N_("the limit reference point"),
    "target": N_("the target reference point"),
    "rule": N_("the index rule"),
    "target_rate": N_("the target rate"),
    "limit_rate": N_("the rate at the limit"),
    "max_increase": N_("the cap on the increase"),
    "max_decrease": N_("the cap on the decrease"),
    "max_risk": N_("the accepted risk"),
}


class Note(Record):
    """A sentence and any `more`, kept as their wording and values, which are years and names.

    The values named in `figures` are numbers, written in English. `terms` is fixed wording that
    is listed as the value `terms`. The value `why` is the English of an error.

    A `warning` is about the records or the fit, and is never left off a report's first page.
    A `remedy` is for the analyst, and stays out of reports.
    """

    code: str
    text: str
    values: dict[str, str] = Field(default_factory=dict)
    more: tuple[str, ...] = ()
    warning: bool = False
    figures: tuple[str, ...] = ()
    terms: tuple[str, ...] = ()
    remedy: str | None = None

    @property
    def message(self) -> Message:
        values: dict[str, object] = {**self.values}
        values |= {name: Figure(self.values[name]) for name in self.figures}
        values |= {"why": English(self.values["why"])} if "why" in self.values else {}
        values |= {"terms": listed(map(Message, self.terms))} if self.terms else {}
        return joined(
            Message(text, values) for text in (self.text, *self.more, self.remedy) if text
        )

    def __str__(self) -> str:
        return str.__str__(self.message)


class Sourced(Record):
    """A rate, cap or risk that the user set. With `rule` (fmsy), it is `times` that quantity."""

    value: float
    source: str | None = None
    illustrative: bool = False
    reason: str | None = None
    rule: str | None = None
    times: float = 1.0


class ReferencePoint(Record):
    """`tonnes` is None where it cannot be worked out; `derivation` says how it was, or why not."""

    tonnes: float | None
    derivation: Note
    individuals: float | None = None
    rule: str | None = None
    times: float = 1.0
    run: int | None = None
    source: str | None = None
    illustrative: bool = False
    reason: str | None = None


class Points(Record):
    """A point that the stock file leaves out is None."""

    limit: ReferencePoint | None = None
    target: ReferencePoint | None = None

    @property
    def limit_t(self) -> float | None:
        return self.limit.tonnes if self.limit else None

    @property
    def target_t(self) -> float | None:
        return self.target.tonnes if self.target else None


class Rule(Record):
    """The harvest rule as applied. No `limit_rate` means closure under the limit."""

    target_rate: Sourced
    limit_rate: Sourced | None = None
    percentile: float = 50
    max_increase: Sourced | None = None
    max_decrease: Sourced | None = None
    max_risk: Sourced | None = None


class IndexTerm(Record):
    """A figure in an index rule, the `years` that it comes from, and those that were `missing`."""

    name: str
    value: float
    years: tuple[int, ...] = ()
    missing: tuple[int, ...] = ()


class AppliedIndexRule(Record):
    """An index rule as applied, in place of a `Rule`."""

    kind: str
    terms: tuple[IndexTerm, ...]
    under_trigger: bool = False
    source: str | None = None
    illustrative: bool = False
    reason: str | None = None
    max_increase: Sourced | None = None
    max_decrease: Sourced | None = None

    @property
    def years(self) -> set[int]:
        """Those of the index that count."""
        return {year for term in self.terms if term.name != "mean_catch" for year in term.years}


class Recommendation(Record):
    """Why the TAC is not the rule's, in the authors' words, and any catch option chosen."""

    reason: str
    option: str | None = None


class Alternative(Record):
    """The rule's TAC on another assessment, and the advised TAC's `risk` if that one is true."""

    assessment: str
    run: int
    status: Status
    tac_t: float | None = None
    stock_t: float | None = None
    risk: float | None = None
    reason: Note | None = None


class Premise(Record):
    """A choice in the forecast, the rule's TAC under it, and the stock under the advised TAC: in
    the TAC year, and at the end of the forecast."""

    what: Note
    tac_t: float
    first_t: float
    last_t: float
    risk: float | None


class SubzoneShare(Record):
    """The subzones' tonnes add up to the TAC as it is printed."""

    zone: str
    share: float
    tac_t: float


class Basis(Record):
    """The run that the advice rests on. A rule on catches alone has none, and blank names."""

    run: int | None
    assessment: str
    method: str
    out_of_date: bool


class StockEstimate(Record):
    """One year's commercial stock, as a run estimated it. It is fished `lag` years later."""

    run: int
    assessment: str
    method: str
    year: int
    value_t: float
    lower_t: float | None = None
    upper_t: float | None = None
    level: float | None = None
    survey: str | None = None
    lag: int = 0


class InterimCatch(Record):
    """The catch taken in a year before the TAC year. `title` words its `origin`."""

    year: int
    catch_t: float
    origin: Literal["setting", "catch", "tac", "assumed"]
    title: str


class ForecastYear(Record):
    """The stock that a year's fishery draws on, the catch asked of it, and P(stock < limit)."""

    year: int
    median_t: float
    lower_t: float
    upper_t: float
    catch_t: float | None
    risk: float | None
    exceeds_stock: bool = False


class Option(Record):
    """A catch in the TAC year. `held` is what later years keep to: that catch, rate or rule.

    `name` is zero, research, last_tac, last_catch, rule_tac,
    rule, target_rate, fmsy, advice, or own for the user's,
    whose `title` is never translated. `rate` is the catch over the median stock of the TAC year,
    and `change` is from last year's TAC. `risk` is that of a stock under the limit in the year
    after. `shortfall` is the probability that the TAC year's catch is more than is there;
    `exceeds_stock` marks an option where that is at least one half. `years_to_rebuild` and
    `years_to_target` count from the TAC year until the median is above the limit or the target
    for good; they are None with no such point, or if that takes over `Advice.horizon_years`.
    """

    name: str
    title: str
    catch_t: float
    rate: float | None
    change: float | None
    risk: float | None
    shortfall: float
    exceeds_stock: bool
    next_year: ForecastYear
    forecast: tuple[ForecastYear, ...]
    held: Held = "catch"
    years_to_rebuild: int | None = None
    years_to_target: int | None = None


class Step(Record):
    """A step towards the TAC: the `bound_t` that it sets, and the TAC once it is applied."""

    name: StepName
    title: str
    tac_t: float
    bound_t: float | None
    changed: bool
    reason: str


class Traditional(Record):
    """Rate x the latest estimate, with no forecast and no reference points."""

    tac_t: float
    rate: Sourced
    estimate: StockEstimate


class FailedCheck(Record):
    """`assessment` is set where the check is not the basis's own."""

    name: str
    title: str
    next_step: str
    year: int | None = None
    survey: str | None = None
    subject: str | None = None
    value: float | None = None
    threshold: float | None = None
    assessment: str | None = None

    @property
    def label(self) -> str:
        """How `override_checks` names it."""
        parts = (self.assessment, self.name, self.year, self.subject)
        return " ".join(str(part) for part in parts if part)


class FisheryYear(Record):
    """A row of `catch_history`, as it stood."""

    year: int
    catch_t: float | None
    catch_n: float | None
    tac_t: float | None
    catch_sources: int
    tac_sources: int


class AdviceInputs(Record):
    """With the runs, which never change, this is all that the advice is computed from.

    `advice` and `reference_points` are the stock file's sections. `runs` maps each assessment
    that was read to its run. `asked_year` is None unless another year than the usual was asked.
    `earlier` is the stored advice that this one is set against. For a correction, `reported_t` is
    the catch in that season's daily reports.
    """

    advice: dict[str, Any]
    reference_points: dict[str, Any]
    mean_weight_kg: float | None
    runs: dict[str, int]
    out_of_date_runs: tuple[int, ...]
    history: tuple[FisheryYear, ...]
    asked_year: int | None
    version: str
    earlier: EarlierAdvice | None = None
    reported_t: float | None = None


class Advice(Record):
    """The TAC for one stock and year. Under `blocked` and `no_estimate` there is only a `reason`.

    The rule gave `rate` at `stock_t`, whose `stock_status` is stored and printed as
    `zone`. `forecast` runs from the first interim year on, under the advised TAC, with intervals
    at `level`. Data-poor advice has no forecast, options or risk. `notes` are the caveats,
    weightiest first. `difference` explains the change from last year's advice, and `hindsight`
    applies the rule to past years. `id` and `made_at` are set once it is stored.

    `tac_t` is the recommended figure, and `rule_tac_t` that of the rule and its limits. A
    `correction` is set against the approved TAC of its own year, of which `caught_t` is taken.
    """

    stock: str
    year: int
    status: Status
    basis: Basis
    points: Points
    inputs: AdviceInputs
    tac_t: float | None = None
    reason: Note | None = None
    rule: Rule | None = None
    latest: StockEstimate | None = None
    stock_t: float | None = None
    stock_status: StockStatus | None = Field(default=None, alias="zone")
    rate: float | None = None
    risk: float | None = None
    last_tac_t: float | None = None
    steps: tuple[Step, ...] = ()
    interim: tuple[InterimCatch, ...] = ()
    level: float | None = None
    forecast: tuple[ForecastYear, ...] = ()
    options: tuple[Option, ...] = ()
    horizon_years: int | None = None
    difference: Difference | None = None
    hindsight: tuple[PastYear, ...] = ()
    available: StockEstimate | None = None
    traditional: Traditional | None = None
    failed_checks: tuple[FailedCheck, ...] = ()
    override_reason: str | None = None
    notes: tuple[Note, ...] = ()
    rule_tac_t: float | None = None
    recommendation: Recommendation | None = None
    index_rule: AppliedIndexRule | None = None
    correction: bool = False
    caught_t: float | None = None
    alternatives: tuple[Alternative, ...] = ()
    premises: tuple[Premise, ...] = ()
    subzones: tuple[SubzoneShare, ...] = ()
    id: int | None = None
    made_at: datetime | None = None

    @property
    def data_poor(self) -> bool:
        return self.status == "data_poor"

    @property
    def last_catch(self) -> FisheryYear | None:
        """The last year with a catch in tonnes that is surely whole: one that the basis covers."""
        end = self.latest.year + self.latest.lag if self.latest else self.year - 2
        caught = [each for each in self.inputs.history if each.catch_t is not None]
        return next((e for e in reversed(caught) if e.year <= max(end, self.year - 2)), None)

    @property
    def by_rule_t(self) -> float:
        """Advice stored with format 1 has no `rule_tac_t`, nor any recommendation."""
        return (self.tac_t if self.rule_tac_t is None else self.rule_tac_t) or 0.0

    @property
    def runs(self) -> list[int]:
        """The basis, for a table or a figure to cite."""
        return [] if self.basis.run is None else [self.basis.run]

    @property
    def compared_year(self) -> int:
        """The year of `last_tac_t`."""
        return self.year - (not self.correction)

    @property
    def warnings(self) -> list[Note]:
        return [note for note in self.notes if note.warning]

    @property
    def change(self) -> float | None:
        """The change from last year's approved TAC."""
        if self.tac_t is None or not self.last_tac_t:
            return None
        return self.tac_t / self.last_tac_t - 1

    @property
    def illustrative(self) -> list[Message]:
        """The points, rates, caps and risk behind the TAC that are not official values."""
        parts = (
            dict(self.points) | dict(self.rule or self.index_rule or {}) | {"rule": self.index_rule}
        )
        return [
            said
            for name, said in _SETTINGS.items()
            if getattr(parts.get(name), "illustrative", False)
        ]

    def as_earlier(self, *, signed: bool = False) -> EarlierAdvice | None:
        """What later advice is set against; None with no TAC."""
        if self.tac_t is None:
            return None
        rule = self.rule
        return EarlierAdvice(
            advice=self.id,
            year=self.year,
            tac_t=self.tac_t,
            stock_t=self.stock_t,
            target_rate=rule.target_rate.value if rule else None,
            limit_rate=rule.limit_rate.value if rule and rule.limit_rate else 0.0,
            limit_t=self.points.limit_t,
            target_t=self.points.target_t,
            signed=signed,
        )

    @property
    def summary(self) -> Message:
        """The advice in one line."""
        if self.tac_t is None:
            why = self.reason.message if self.reason else None
            return joined([N_("No advice for {year}.", year=self.year), why])
        change = N_("{change:+z.0%} on {year}", change=self.change or 0, year=self.compared_year)
        warned = len(self.warnings)
        remarks = {
            N_("recommended; the rule gives {amount} t", amount=in_tonnes(self.by_rule_t)): bool(
                self.recommendation
            ),
            change: self.change is not None,
            N_("data-poor"): self.data_poor,
            N_("stock at or under the limit"): self.stock_status == "under_limit",
            N_("despite a failed check"): bool(self.failed_checks),
            counted("{n} warning", "{n} warnings", warned): warned > 0,
            N_("out-of-date basis"): self.basis.out_of_date,
            N_("illustrative settings"): bool(self.illustrative),
        }
        wording = (
            N_("Corrected TAC for {year}: {amount} t")
            if self.correction
            else N_("TAC for {year}: {amount} t")
        )
        tac = Message(wording, {"year": self.year, "amount": in_tonnes(self.tac_t)})
        said = joined((remark for remark, holds in remarks.items() if holds), "; ")
        return Message("{tac} ({said})", {"tac": tac, "said": said}) if said else tac


def in_tonnes(tonnes: float) -> Figure:
    """To the whole tonne, and finer only under ten."""
    return Figure(f"{tonnes:,.0f}" if tonnes >= 10 else f"{tonnes:.3g}")
