"""Why the TAC differs from last year's advice."""

from dataclasses import asdict

from methods.advice.difference import Decision, split
from methods.advice.rule import HarvestRule
from warehouse.results.advice import Advice
from warehouse.results.hindsight import Difference, EarlierAdvice


def difference(earlier: EarlierAdvice | None, advice: Advice) -> Difference | None:
    """None unless both years have a TAC."""
    now = advice.as_earlier()
    if earlier is None or now is None:
        return None
    before = _decision(earlier)
    parts = asdict(split(before, _decision(now)))
    return Difference(earlier=earlier, earlier_rate=before.rate, **parts)


def _decision(advice: EarlierAdvice) -> Decision:
    rule = HarvestRule(advice.target_rate, advice.limit_rate, advice.limit_t, advice.target_t)
    return Decision(rule, advice.stock_t, advice.tac_t)
