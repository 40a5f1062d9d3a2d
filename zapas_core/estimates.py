"""What a method concludes: its estimates, the reasons for giving none, and its checks."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from zapas_core.messages import N_, Figure, Message, year_spans

# The series that holds the commercial stock, where a run tells stages apart.
LEGAL = "legal"

# Quantities that describe a survey's animals, and say nothing of how many there are.
OF_ANIMALS = ("mean_size", "legal_share", "mean_weight", "weight_a", "weight_b")

# What a model expects a series to show. It is neither an observation nor a stock.
PREDICTED = "predicted_index"
# The checks of past forecasts, which have a row for each horizon, named in `subject`.
FORECAST_CHECKS = ("forecast_mase", "forecast_coverage")
HORIZONS = {1: N_("one year ahead"), 2: N_("two years ahead")}

# Checks that are shown beside the estimate even when they pass.
REMARKS = (
    "changing_flow",
    "method_preference",
    "no_empty_hauls",
    "no_weights",
    "outside_the_fit",
    "overlapping_total",
    "respelled_stage",
    "series_gaps",
    "total_stage",
    "ungrouped_animals",
)

# Tests whose figure decides nothing. Their verdict is `pass`, but nobody is told that they passed.
FOR_INFORMATION = ("lilliefors", "shapiro_wilk")

Verdict = Literal["pass", "warn", "fail"]
# Where a stock stands against its reference points; `over_limit` is for one with no target.
StockStatus = Literal["under_limit", "between", "over_target", "over_limit"]
# The steps from a stock to its TAC, in order.
StepName = Literal[
    "rule",
    "max_increase",
    "max_decrease",
    "available_stock",
    "max_risk",
    "catch_taken",
    "recommendation",
]


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A row of `estimates`: one for each survey, quantity, series and year.

    Weights are in `t` and numbers in `individuals`. With no estimate, `value` is None, `status`
    is a short code and `reason` is fixed wording. An open limit is None.
    """

    quantity: str
    unit: str
    value: float | None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    level: float | None = None
    year: int | None = None
    series: str | None = None
    survey: str | None = None
    status: str = "ok"
    reason: Message | None = None


@dataclass(frozen=True)
class NoEstimate:
    """Why there is no number: a short code for SQL, and fixed wording."""

    status: str
    reason: Message


@dataclass(frozen=True)
class Check:
    """One test of an estimate. It fails only where the number should not be used.

    `title` and `next_step` are stored in English and translated by look-up, so they take no
    values. What varies, such as the names of strata, goes in `subject`, which is shown as it is.
    """

    name: str
    title: Message
    value: float | None
    threshold: float | None
    verdict: Verdict
    next_step: Message
    year: int | None = None
    survey: str | None = None
    subject: str | None = None

    def bears_on(self, year: int | None, survey: str | None = None) -> bool:
        """A check with no year, or no survey, is about them all."""
        return self.year in (None, year) and self.survey in (None, survey)


def remark(name: str, title: Message, next_step: Message, subject: str | None = None) -> Check:
    """A check that passes, but is shown beside the estimate. Its name is among `REMARKS`."""
    return Check(name, title, None, None, "pass", next_step, subject=subject)


def places(checks: Iterable[Check]) -> str:
    """What some checks are about: their surveys, their subjects, and their years as ranges."""
    checks = list(checks)
    years = year_spans(check.year for check in checks if check.year is not None)
    names = dict.fromkeys(name for check in checks for name in (check.survey, check.subject))
    return "; ".join(filter(None, [*names, years]))


def verdict(*, warn: bool = False, fail: bool = False) -> Verdict:
    """The worst verdict whose condition holds."""
    if fail:
        return "fail"
    return "warn" if warn else "pass"


def mase_figure(mase: float) -> Figure:
    """With digits enough to show on which side of 1 it lies."""
    return Figure(f"{mase:.3f}" if abs(mase - 1) < 0.01 else f"{mase:.2f}")
