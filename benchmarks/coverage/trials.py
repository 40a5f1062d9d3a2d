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
    raised: frozenset[str]  # the alarms, and any of `NOT_ALARMS`


@dataclass(frozen=True)
class Case:
    """`trial` simulates and assesses the stock with a given seed.

    `thin` data cannot give a precise estimate, though the assumptions hold. `fault_for` names the
    checks that are meant to find the case's fault.
    """

    name: str
    trial: Callable[[int], Trial]
    assumptions_hold: bool = False
    thin: bool = False
    fault_for: tuple[str, ...] = ()


def judge(estimate: WithLimits | None, truth: float, checks: Iterable[Check]) -> Trial:
    """A limit of None is open, and holds any truth on its side."""
    troubles = [each for each in checks if each.verdict != "pass"]
    raised = frozenset(each.name for each in troubles)
    alarms = raised.difference(NOT_ALARMS)
    failed = any(each.verdict == "fail" for each in troubles)
    if estimate is None or estimate.value is None:
        return Trial(None, False, alarms, failed, raised)
    upper = inf if estimate.upper is None else estimate.upper
    held = (estimate.lower or 0) <= truth <= upper
    return Trial(estimate.value / truth - 1, bool(held), alarms, failed, raised)
