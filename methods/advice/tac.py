"""From a stock to its TAC: the rule, the caps, the available stock and the risk limit, in order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from methods.advice.index_rules import IndexCatch
from methods.advice.rule import HarvestRule
from zapas_core.estimates import StepName
from zapas_core.messages import N_

TITLES: dict[StepName, str] = {
    "rule": N_("Harvest rule"),
    "max_increase": N_("Cap on the increase"),
    "max_decrease": N_("Cap on the decrease"),
    "available_stock": N_("Available stock"),
    "max_risk": N_("Risk limit"),
    "catch_taken": N_("Catch taken so far"),
}
_RULE_REASONS = {
    "under_limit": N_("The stock is at or under the limit, so the lowest rate applies."),
    "between": N_("The stock is under the target, so the rate is reduced."),
    "over_target": N_("The stock is at or over the target, so the target rate applies."),
    "over_limit": N_("The stock is over the limit, so the target rate applies."),
    None: N_("With no reference points, the target rate applies."),
}
WITHIN = N_("The TAC is already within this bound.")
NO_LAST_TAC = N_("Not applied: last year's TAC is not on record.")
RISK_OUT_OF_REACH = N_(
    "Even with no catch the risk is higher than accepted, so the lowest rate is advised."
)
# Halving this often leaves a billionth of the catch undecided.
_HALVINGS = 30


class Prospect(Protocol):
    """What the rule needs of a forecast."""

    def stock_t(self, percentile: float = 50) -> float:
        """The stock that the TAC year's fishery draws on."""

    def risk(self, catch_t: float) -> float:
        """P(stock < Blim) at the start of the year after the TAC year."""


@dataclass(frozen=True)
class Limits:
    """Caps are shares of last year's TAC. A limit that is None is left out.

    For a correction, `last_tac_t` is the TAC being corrected, and `caught_t` the catch under it.
    """

    last_tac_t: float | None = None
    max_increase: float | None = None
    max_decrease: float | None = None
    available_t: float | None = None
    max_risk: float | None = None
    caught_t: float | None = None


@dataclass(frozen=True)
class Step:
    """The TAC after a step, and the bound that the step set. `reason` is marked with `N_`."""

    name: StepName
    tac_t: float
    bound_t: float | None
    changed: bool
    reason: str


@dataclass(frozen=True)
class Decision:
    """The steps to a TAC, and the stock that the rule was applied to, if it goes by one."""

    steps: tuple[Step, ...]
    stock_t: float | None = None

    @property
    def tac_t(self) -> float:
        return self.steps[-1].tac_t


def set_tac(
    rule: HarvestRule, stock: Prospect | float, limits: Limits, percentile: float = 50
) -> Decision:
    """The TAC from a percentile of a model's forecast, or from an estimate in tonnes.

    It needs nothing stored, so advice, hindsight and a simulated stock all decide alike.
    """
    risk_of = None
    if not isinstance(stock, float | int):
        risk_of = stock.risk if rule.limit_t is not None else None
        stock = stock.stock_t(percentile)
    return Decision(tuple(steps_to_tac(rule, stock, limits, risk_of)), stock)


def set_index_tac(found: IndexCatch, limits: Limits) -> Decision:
    """The TAC from an index rule's catch. There is no stock, and so no risk."""
    first = Step("rule", found.catch_t, None, True, N_("The index rule gives this catch."))
    if not found.under_trigger:
        return Decision(tuple(_limited([first], limits)))
    reason = N_("Not applied: the index is under its trigger.")
    caps: list[StepName] = ["max_increase", "max_decrease"]
    lapsed = [
        Step(cap, found.catch_t, None, False, reason)
        for cap in caps
        if getattr(limits, cap) is not None
    ]
    free = replace(limits, max_increase=None, max_decrease=None)
    return Decision(tuple(_limited([first, *lapsed], free)))


def steps_to_tac(
    rule: HarvestRule,
    stock_t: float,
    limits: Limits,
    risk_of: Callable[[float], float] | None = None,
) -> list[Step]:
    """The rule, then each limit that is set. The last step holds the TAC.

    `risk_of` gives, for a catch, the probability of a stock under Blim in the year after.
    """
    status = rule.status(stock_t)
    first = Step("rule", rule.catch_t(stock_t), None, True, _RULE_REASONS[status])
    return _limited([first], limits, status == "under_limit", risk_of, rule.limit_rate * stock_t)


def _limited(
    steps: list[Step],
    limits: Limits,
    depleted: bool = False,
    risk_of: Callable[[float], float] | None = None,
    lowest_t: float = 0.0,
) -> list[Step]:
    if limits.max_increase is not None:
        steps.append(_cap_increase(steps[-1].tac_t, limits.last_tac_t, limits.max_increase))
    if limits.max_decrease is not None:
        steps.append(
            _cap_decrease(steps[-1].tac_t, limits.last_tac_t, limits.max_decrease, depleted)
        )
    if limits.available_t is not None:
        reason = N_("The TAC is cut to the stock available on the fishing ground.")
        steps.append(_at_most("available_stock", steps[-1].tac_t, limits.available_t, reason))
    if limits.max_risk is not None:
        steps.append(_limit_risk(steps[-1].tac_t, limits.max_risk, risk_of, lowest_t))
    if limits.caught_t is not None:
        tac_t, raised = max(steps[-1].tac_t, limits.caught_t), steps[-1].tac_t < limits.caught_t
        reason = N_("The TAC is raised to what has been caught already.") if raised else WITHIN
        steps.append(Step("catch_taken", tac_t, limits.caught_t, raised, reason))
    return steps


def largest_catch(risk_of: Callable[[float], float], max_risk: float, too_much_t: float) -> float:
    """The largest catch within the risk, by bisection. No catch at all must be within it."""
    within, beyond = 0.0, too_much_t
    for _ in range(_HALVINGS):
        middle = (within + beyond) / 2
        within, beyond = (middle, beyond) if risk_of(middle) <= max_risk else (within, middle)
    return within


def _cap_increase(tac_t: float, last_tac_t: float | None, cap: float) -> Step:
    if last_tac_t is None:
        return Step("max_increase", tac_t, None, False, NO_LAST_TAC)
    if last_tac_t == 0:
        reason = N_("Not applied: last year's TAC was zero, so the fishery could never reopen.")
        return Step("max_increase", tac_t, None, False, reason)
    reason = N_("The rise from last year's TAC is held to the cap.")
    return _at_most("max_increase", tac_t, last_tac_t * (1 + cap), reason)


def _cap_decrease(tac_t: float, last_tac_t: float | None, cap: float, depleted: bool) -> Step:
    if depleted:
        reason = N_("Not applied: a cap never holds a fishery open under the limit.")
        return Step("max_decrease", tac_t, None, False, reason)
    if last_tac_t is None:
        return Step("max_decrease", tac_t, None, False, NO_LAST_TAC)
    least_t = last_tac_t * (1 - cap)
    if tac_t >= least_t:
        return Step("max_decrease", tac_t, least_t, False, WITHIN)
    reason = N_("The cut from last year's TAC is held to the cap.")
    return Step("max_decrease", least_t, least_t, True, reason)


def _limit_risk(
    tac_t: float, max_risk: float, risk_of: Callable[[float], float] | None, lowest_t: float
) -> Step:
    if risk_of is None:
        reason = N_("Not applied: risk needs a forecast and a limit reference point.")
        return Step("max_risk", tac_t, None, False, reason)
    if risk_of(tac_t) <= max_risk:
        return Step("max_risk", tac_t, None, False, N_("The risk is within what is accepted."))
    if risk_of(0.0) > max_risk:
        return Step("max_risk", min(tac_t, lowest_t), lowest_t, lowest_t < tac_t, RISK_OUT_OF_REACH)
    reason = N_("The TAC is cut to the largest catch with an accepted risk.")
    return _at_most("max_risk", tac_t, largest_catch(risk_of, max_risk, tac_t), reason)


def _at_most(name: StepName, tac_t: float, bound_t: float, reason: str) -> Step:
    cut = tac_t > bound_t
    return Step(name, min(tac_t, bound_t), bound_t, cut, reason if cut else WITHIN)


def shared_out(tac_t: float, weights: Sequence[float]) -> list[float]:
    """In proportion to the weights, in whole tonnes that add up: the largest remainders go up."""
    exact = [tac_t * weight / sum(weights) for weight in weights]
    if tac_t < 10:
        return exact
    whole = [float(int(each)) for each in exact]
    order = sorted(range(len(exact)), key=lambda at: whole[at] - exact[at])
    for at in order[: round(tac_t) - round(sum(whole))]:
        whole[at] += 1
    return whole
