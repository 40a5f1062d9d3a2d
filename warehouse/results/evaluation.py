"""The record of a harvest rule's test in closed loop. Reports and the dashboard read only this.

Weights are in tonnes; rates and risks are shares of one. It holds no name that a user gave, so a
shared warehouse gives it out as it is.
"""

from datetime import datetime
from functools import cached_property
from typing import Any, Literal

from warehouse.results.advice import Note
from warehouse.storage.record import Record

RuleName = Literal["stock_file", "traditional", "no_fishing"]
Period = Literal["short", "medium", "long"]


class Trial(Record):
    """One rule in one scenario. An index rule has no rate."""

    rule: RuleName
    rate: float | None
    scenario: str


class MetricRow(Trial):
    """A row of the view `evaluations`. `se` is the Monte Carlo error."""

    period: Period
    metric: str
    value: float | None
    se: float | None


class PathRow(Trial):
    """A year's true stock over the replicates: `lower_t` and `upper_t` hold 90% of them."""

    year: int
    lower_t: float
    lower_quartile_t: float
    median_t: float
    upper_quartile_t: float
    upper_t: float
    catch_t: float
    risk: float


class RefitRow(Trial):
    """The simulated assessments, and how many of them gave no TAC."""

    refits: int
    failed: int


class Verdict(Record):
    """The stock file's rule in the last `period` and the main `scenario`.

    `safe_rate` is the highest rate tried that keeps within `max_risk`, and `catch_cost_t` the
    yearly catch given up by moving there. `broken_by` are the other scenarios in which the rule
    fails, worst first.
    """

    period: Period
    scenario: str
    max_risk: float
    max_risk_stated: bool
    rate: float | None
    risk: float
    risk_se: float
    catch_t: float
    safe: bool
    safe_rate: float | None
    safe_catch_t: float | None
    catch_cost_t: float | None
    broken_by: tuple[str, ...]
    traditional_risk: float
    traditional_catch_t: float
    no_fishing_risk: float
    no_fishing_fails: bool


class Results(Record):
    """What the loop gave. `first_year` is that of the first TAC that the rules set."""

    first_year: int
    metrics: tuple[MetricRow, ...]
    paths: tuple[PathRow, ...]
    refits: tuple[RefitRow, ...]
    verdict: Verdict
    notes: tuple[Note, ...]


class EvaluationInputs(Record):
    """The `advice` whose rule is tested and the `run` that is the true stock never change.

    `settings` has every default filled in. Equal `fingerprint`s mean equal results, whatever the
    advice's and the run's numbers.
    """

    advice: int
    run: int
    settings: dict[str, Any]
    version: str
    fingerprint: str


class Evaluation(Record):
    """`limit_t` and `target_t` are the advice's points, and `notes` add to those of the results.
    `id` and `made_at` are set once it is stored."""

    stock: str
    inputs: EvaluationInputs
    limit_t: float
    target_t: float | None
    results: Results
    notes: tuple[Note, ...] = ()
    id: int | None = None
    made_at: datetime | None = None

    @property
    def verdict(self) -> Verdict:
        return self.results.verdict

    @property
    def all_notes(self) -> list[Note]:
        return [*self.notes, *self.results.notes]

    @property
    def replicates(self) -> int:
        return int(self.inputs.settings["replicates"])

    @property
    def scenarios(self) -> list[str]:
        """The verdict's comes first."""
        return list(dict.fromkeys([self.verdict.scenario, *self.inputs.settings["scenarios"]]))

    @property
    def rules(self) -> list[tuple[RuleName, float | None]]:
        """The stock file's rule at each rate, rising, and then the others."""
        return list(dict.fromkeys((row.rule, row.rate) for row in self.results.refits))

    def metric(
        self, metric: str, rule: RuleName, rate: float | None, scenario: str | None = None
    ) -> MetricRow:
        """In the verdict's period, and by default in its scenario."""
        return self._last_period[metric, rule, rate, scenario or self.verdict.scenario]

    @cached_property
    def _last_period(self) -> dict[tuple[str, RuleName, float | None, str], MetricRow]:
        rows = (row for row in self.results.metrics if row.period == self.verdict.period)
        return {(row.metric, row.rule, row.rate, row.scenario): row for row in rows}
