"""Rules that set a catch from an index with no scale, or from past catches alone.

`ratio` is the rb rule of ICES. `slope` and `target` are those of Geromont and Butterworth (2015).
Every period is a run of calendar years: one with no figure is left out, and never closed up.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import fmean
from typing import Literal

import numpy as np

from zapas_core.errors import MethodError
from zapas_core.messages import N_, Message

Kind = Literal["ratio", "slope", "target", "catch"]
Yearly = Mapping[int, float]

# The published values.
DEFAULTS = {"multiplier": 0.5, "gain": 0.4, "target": 1.5}
TRIGGER_IN_LOWEST = 1.4
START_IN_MEAN_CATCH = 0.8
THRESHOLD_IN_MEAN_INDEX = 0.8

_INDEX, _CATCH = N_("an index"), N_("a catch")


@dataclass(frozen=True)
class IndexRule:
    """`first_year` and `last_year` pin the period of the mean catch, and of the long-run and the
    lowest index. A `trigger` of None is 1.4 times that lowest index."""

    kind: Kind
    multiplier: float = DEFAULTS["multiplier"]
    gain: float = DEFAULTS["gain"]
    target: float = DEFAULTS["target"]
    trigger: float | None = None
    first_year: int | None = None
    last_year: int | None = None


@dataclass(frozen=True)
class Term:
    """A figure on the way to the catch. `years` were used for it, and `missing` had no figure."""

    name: str
    value: float
    years: tuple[int, ...] = ()
    missing: tuple[int, ...] = ()


@dataclass(frozen=True)
class IndexCatch:
    """`under_trigger` is where the ratio rule's safeguard cuts the catch, and the caps lapse."""

    catch_t: float
    terms: tuple[Term, ...]
    under_trigger: bool = False


@dataclass(frozen=True)
class _Series:
    figures: Yearly
    what: Message
    end: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "end", max(self.figures, default=0))

    def period(self, name: str, first: int, last: int, fewest: int) -> Term:
        """The mean of those years."""
        years = tuple(year for year in range(first, last + 1) if year in self.figures)
        if not self.figures:
            raise MethodError(
                "The rule needs {what}, and there is none. Import it.", what=self.what
            )
        if len(years) < fewest or first < min(self.figures):
            raise MethodError(
                "The rule needs {what} from {first} to {last}, in at least {fewest} of those "
                "years, and has {years}. Import more years, or choose another rule or period.",
                what=self.what,
                first=first,
                last=last,
                fewest=fewest,
                years=", ".join(map(str, years)) or "0",
            )
        missing = tuple(year for year in range(first, last + 1) if year not in years)
        return Term(name, fmean(self.figures[year] for year in years), years, missing)

    def pinned(self, name: str, rule: IndexRule, length: int) -> Term:
        """The mean of the rule's own period, or else of the last `length` years."""
        last = rule.last_year or self.end
        first = rule.first_year or last - length + 1
        return self.period(name, first, last, min((length + 1) // 2, last - first + 1))


def catch_by(
    rule: IndexRule, index: Yearly, catches_t: Yearly, last_tac_t: float | None
) -> IndexCatch:
    """The catch for the year after that of `last_tac_t`, before any caps."""
    series, caught = _Series(index, _INDEX), _Series(catches_t, _CATCH)
    if rule.kind == "ratio":
        return _ratio(rule, series, last_tac_t)
    if rule.kind == "slope":
        return _slope(rule, series, caught, last_tac_t)
    mean = caught.pinned("mean_catch", rule, 5)
    if rule.kind == "target":
        return _target(rule, series, mean)
    return IndexCatch(rule.multiplier * mean.value, (mean, Term("multiplier", rule.multiplier)))


def _ratio(rule: IndexRule, index: _Series, last_tac_t: float | None) -> IndexCatch:
    """A r b m."""
    end = index.end
    before = index.period("earlier_index", end - 4, end - 2, 2)
    recent = index.period("recent_index", end - 1, end, 1)
    if last_tac_t is None:
        raise MethodError(
            "The ratio rule starts from the approved TAC of the year before. Import it as tac_t "
            "in catches."
        )
    if not before.value:
        raise MethodError("The earlier index is zero, so there is no ratio. Choose another rule.")
    trigger = Term("trigger", rule.trigger) if rule.trigger else _trigger(rule, index)
    ratio, safeguard = recent.value / before.value, min(1.0, index.figures[end] / trigger.value)
    terms = (
        *(Term("last_tac", last_tac_t), recent, before, Term("ratio", ratio), trigger),
        *(Term("safeguard", safeguard, (end,)), Term("multiplier", rule.multiplier)),
    )
    return IndexCatch(last_tac_t * ratio * safeguard * rule.multiplier, terms, safeguard < 1)


def _trigger(rule: IndexRule, index: _Series) -> Term:
    """An index of zero would give a trigger that nothing could fall under."""
    first, last = rule.first_year or min(index.figures), rule.last_year or index.end
    years = [year for year in index.period("", first, last, 1).years if index.figures[year]]
    if not years:
        raise MethodError("The index is zero throughout the rule's period. Set trigger.")
    lowest = min(years, key=index.figures.__getitem__)
    return Term("trigger", TRIGGER_IN_LOWEST * index.figures[lowest], (lowest,))


def _slope(
    rule: IndexRule, index: _Series, caught: _Series, last_tac_t: float | None
) -> IndexCatch:
    """A (1 + gain s)."""
    recent = index.period("slope", index.end - 4, index.end, 3)
    values = np.array([index.figures[year] for year in recent.years])
    if not values.all():
        raise MethodError("An index of zero has no logarithm, so no slope. Choose another rule.")
    slope = float(np.polyfit(recent.years, np.log(values), 1)[0])
    if last_tac_t is None:
        start = caught.pinned("mean_catch", rule, 5)
        start_t = START_IN_MEAN_CATCH * start.value
    else:
        start, start_t = Term("last_tac", last_tac_t), last_tac_t
    terms = (start, Term("slope", slope, recent.years, recent.missing), Term("gain", rule.gain))
    return IndexCatch(max(0.0, start_t * (1 + rule.gain * slope)), terms)


def _target(rule: IndexRule, index: _Series, mean_catch: Term) -> IndexCatch:
    """Half the mean catch at the threshold and all of it at the target; under, by the square."""
    recent = index.period("recent_index", index.end - 4, index.end, 3)
    usual = index.pinned("long_run_index", rule, 10)
    if not usual.value:
        raise MethodError("The index is zero throughout the rule's period. Choose another.")
    threshold, target = THRESHOLD_IN_MEAN_INDEX * usual.value, rule.target * usual.value
    if recent.value > threshold:
        times = 1 + (recent.value - threshold) / (target - threshold)
    else:
        times = (recent.value / threshold) ** 2
    levels = (Term("threshold_index", threshold), Term("target_index", target))
    return IndexCatch(mean_catch.value / 2 * times, (mean_catch, recent, usual, *levels))
