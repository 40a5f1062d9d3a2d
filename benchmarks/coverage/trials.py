"""One estimate set against its truth, and the case that it belongs to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf
from typing import Protocol

from zapas_core.estimates import Check

# These advise on the harvest or on the method as such, and are no sign of a broken assumption.
NOT_ALARMS = ("exploitation_rate", "method_choice", "changing_flow")


class WithLimits(Protocol):
    @property
    def value(self) -> float | None: ...
    @property
    def lower(self) -> float | None: ...
    @property
    def upper(self) -> float | None: ...


@dataclass(frozen=True)
class Trial:
    """`error` is estimate / truth - 1, and None where the method gave no estimate."""

    error: float | None
    held: bool
    alarms: frozenset[str]
    failed: bool


@dataclass(frozen=True)
class Case:
    """`trial` simulates and assesses the stock with a given seed."""

    name: str
    trial: Callable[[int], Trial]
    assumptions_hold: bool = False


def judge(estimate: WithLimits | None, truth: float, checks: Iterable[Check]) -> Trial:
    """A limit of None is open, and holds any truth on its side."""
    raised = [each for each in checks if each.verdict != "pass" and each.name not in NOT_ALARMS]
    alarms = frozenset(each.name for each in raised)
    failed = any(each.verdict == "fail" for each in raised)
    if estimate is None or estimate.value is None:
        return Trial(None, False, alarms, failed)
    upper = inf if estimate.upper is None else estimate.upper
    held = (estimate.lower or 0) <= truth <= upper
    return Trial(estimate.value / truth - 1, bool(held), alarms, failed)
