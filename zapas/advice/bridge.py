"""From the earlier TAC to this one, changing one thing at a time."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from warehouse.results.advice import Advice, FisheryYear, Note
from warehouse.results.hindsight import Difference, EarlierAdvice
from warehouse.results.runs import Run
from zapas.advice.assembly import rule_catch_t
from zapas.advice.case import Case
from zapas.advice.notes import note
from zapas.advice.past import as_far_as
from zapas_core.errors import ZapasError

# Points are said to have slid if that moves the rule's catch by more than this share.
_SLID = 0.05
Runs = Mapping[str, Run]
# The rule's catch from the old years as they now stand, and from all years, as assessed last time.
Midway = tuple[float | None, float | None]


@dataclass(frozen=True)
class Earlier:
    """Stored advice, with the runs that it read.

    Where the assessments have changed since, `redone` gives them as they were set then, on today's
    records. That needs the warehouse, so a recomputation takes the stored `midway` in its place.
    """

    advice: Advice
    runs: Runs
    redone: Callable[[], Runs] | None = None
    midway: Midway | None = None


def is_assessed_alike(earlier: Advice, then: Runs, now: Runs, case: Case) -> bool:
    """Whether the basis and its feeds are set as they were. A later last year is new records."""

    def recipe(run: Run | None) -> object:
        return run and (run.method, run.where, run.mean_weight_kg, {**run.settings, "last_year": 0})

    old = Case(case.stock, earlier.inputs, then)
    return old.settings.basis == case.settings.basis and all(
        recipe(then[name]) == recipe(now.get(name)) for name in old.behind_the_rule()
    )


def bridge(case: Case, advice: Advice, earlier: Earlier) -> Difference | None:
    """Each step is the change in the rule's catch, so a rate that follows the stock is the stock's.

    A step that cannot be worked out is counted in the next.
    """
    old, known = earlier.advice, case.inputs.earlier
    if known is None or advice.tac_t is None:
        return None
    revised_t, extended_t = earlier.midway or _midway(case, earlier)
    alike = earlier.redone is None and earlier.midway is None
    reassessed_t = (
        extended_t if alike else _catch_t(lambda: _under_old_rule(case, old, case.runs, True))
    )
    midway, reached = (revised_t, extended_t, reassessed_t), [old.steps[0].tac_t]
    for catch_t in (*midway, advice.steps[0].tac_t):
        reached.append(reached[-1] if catch_t is None else catch_t)
    revised, added, reassessed, rule = (after - before for before, after in pairwise(reached))
    return _difference(old, known, advice, revised + added + reassessed, rule).model_copy(
        update={
            "revised_t": revised,
            "new_records_t": added,
            "assessment_t": reassessed,
            "merged": None in midway,
            "midway": None if alike else (revised_t, extended_t),
        }
    )


def from_hindsight(past: Advice | None, advice: Advice) -> Difference | None:
    """With no advice on record for last year, the rule and the assessment are today's in both."""
    known = past.as_earlier() if past else None
    if past is None or known is None or advice.tac_t is None:
        return None
    return _difference(past, known, advice, advice.steps[0].tac_t - past.steps[0].tac_t, 0.0)


def sliding_points(case: Case, advice: Advice, old: Advice | None) -> Iterator[Note]:
    """Points that are read from the observed stock fall with it, and so flatter it."""
    if old is None or advice.rule is None:
        return
    then = {
        name: {"tonnes": was.tonnes, "illustrative": True}
        for name, now in advice.points
        if now
        and now.rule
        and (was := getattr(old.points, name))
        and was.rule == now.rule
        and was.tonnes
    }
    if not then:
        return
    points = case.inputs.reference_points | then
    held = Case(case.stock, case.inputs.model_copy(update={"reference_points": points}), case.runs)
    catch_t, now_t = _catch_t(lambda: held), advice.steps[0].tac_t
    if catch_t is not None and abs(catch_t - now_t) > _SLID * max(catch_t, now_t):
        yield note("points_slid", tac=catch_t)


def _difference(
    old: Advice, known: EarlierAdvice, new: Advice, stock_t: float, rule_t: float
) -> Difference:
    (old_caps, old_own), (caps, own) = (
        (each.by_rule_t - each.steps[0].tac_t, (each.tac_t or 0) - each.by_rule_t)
        for each in (old, new)
    )
    return Difference(
        earlier=known,
        earlier_rate=old.rate,
        total_t=(new.tac_t or 0) - known.tac_t,
        stock_t=stock_t,
        rule_t=rule_t,
        settings_t=rule_t,
        caps_t=caps - old_caps,
        recommendation_t=own - old_own,
    )


def _midway(case: Case, earlier: Earlier) -> Midway:
    old = earlier.advice
    try:
        runs = {**earlier.runs, **(earlier.redone() if earlier.redone else case.runs)}
    except ZapasError:
        return None, None

    def revised() -> Case:
        history = _as_then(old.inputs.history, case.inputs.history)
        then = Case(case.stock, old.inputs.model_copy(update={"history": history}), earlier.runs)
        cut = {name: as_far_as(runs[name], then.runs[name]) for name in then.read_by_the_rule()}
        return replace(then, runs={**earlier.runs, **cut}).changed(year=old.year)

    return _catch_t(revised), _catch_t(lambda: _under_old_rule(case, old, runs, False))


def _under_old_rule(case: Case, old: Advice, runs: Runs, reassessed: bool) -> Case:
    """This year's case with last year's rule and reference points."""
    now = case.inputs.advice
    advice: dict[str, Any] = old.inputs.advice | {
        "year": case.year,
        "interim_catch_t": now.get("interim_catch_t", {}),
        "correction": case.settings.correction,
    }
    points, weight = old.inputs.reference_points, old.inputs.mean_weight_kg
    if reassessed:
        advice["basis"], weight = now.get("basis"), case.inputs.mean_weight_kg
        points = points | {"basis": case.inputs.reference_points.get("basis")}
    changes = {"advice": advice, "reference_points": points, "mean_weight_kg": weight}
    return Case(case.stock, case.inputs.model_copy(update=changes | {"asked_year": None}), runs)


def _as_then(
    then: tuple[FisheryYear, ...], now: tuple[FisheryYear, ...]
) -> tuple[FisheryYear, ...]:
    """Today's figures in place of those that were known then."""
    today = {each.year: each for each in now}
    return tuple(
        each.model_copy(
            update={
                name: getattr(today[each.year], name)
                for name in ("catch_t", "catch_n", "tac_t")
                if getattr(each, name) is not None
            }
        )
        for each in then
        if each.year in today
    )


def _catch_t(case: Callable[[], Case]) -> float | None:
    try:
        return rule_catch_t(case())
    except ZapasError:
        return None
