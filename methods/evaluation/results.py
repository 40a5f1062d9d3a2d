"""What an evaluation gives."""

from dataclasses import dataclass
from typing import Literal

from methods.evaluation.settings import Scenario
from zapas_core.messages import Message

RuleName = Literal["stock_file", "traditional", "no_fishing"]
Period = Literal["short", "medium", "long"]
Metric = Literal["risk", "catch_t", "biomass_t", "catch_variation", "closed_share", "above_target"]


@dataclass(frozen=True)
class Trial:
    """One rule in one scenario. An index rule has no rate."""

    rule: RuleName
    rate: float | None
    scenario: Scenario


@dataclass(frozen=True)
class MetricRow(Trial):
    """`se` is the Monte Carlo error. With no target point, `above_target` has neither figure."""

    period: Period
    metric: Metric
    value: float | None
    se: float | None


@dataclass(frozen=True)
class PathRow(Trial):
    """A calendar year's true stock over the replicates, from the last model year on.

    `lower_t` and `upper_t` hold 90% of them, and the quartiles half. `catch_t` is the median
    reported catch, and `risk` the share of stocks under the limit.
    """

    year: int
    lower_t: float
    lower_quartile_t: float
    median_t: float
    upper_quartile_t: float
    upper_t: float
    catch_t: float
    risk: float


@dataclass(frozen=True)
class RefitRow(Trial):
    """Refits of the model, or for an index rule its yearly uses, and how many gave no TAC."""

    refits: int
    failed: int


@dataclass(frozen=True)
class AssessmentError:
    """The AR(1) error of `assessment = "error"`, and what its size was taken from."""

    log_sd: float
    autocorrelation: float
    source: Literal["peels", "draws"]


@dataclass(frozen=True)
class Verdict:
    """The stock file's rule in `period`, the last that was simulated, and in `scenario`, which is
    `base` if that was run.

    `max_risk` is 5% where the stock file states none. `safe_rate` is the highest rate tried that
    keeps within it, and `catch_cost_t` the yearly catch given up by moving there: negative if
    that is a gain. `broken_by` lists the other scenarios in which the rule fails, worst first.
    """

    period: Period
    scenario: Scenario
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
    broken_by: tuple[Scenario, ...]
    traditional_risk: float
    traditional_catch_t: float
    no_fishing_risk: float
    no_fishing_fails: bool


@dataclass(frozen=True)
class Evaluation:
    """`first_year` is year 1, that of the first TAC that the rules set. `notes` say what was
    assumed, and what could not be simulated."""

    first_year: int
    metrics: tuple[MetricRow, ...]
    paths: tuple[PathRow, ...]
    refits: tuple[RefitRow, ...]
    verdict: Verdict
    error: AssessmentError | None
    notes: tuple[Message, ...]
