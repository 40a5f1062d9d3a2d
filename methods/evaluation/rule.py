"""The stock file's rule as the loop needs it, and where the real fishery stands."""

from collections.abc import Sequence
from dataclasses import dataclass

from methods.advice.index_rules import IndexRule, Yearly
from methods.advice.rule import HarvestRule
from methods.advice.tac import Limits

TRADITIONAL_RATE = 0.1


@dataclass(frozen=True)
class Indexed:
    """An index rule with the real index and catches that it goes by."""

    rule: IndexRule
    index: Yearly
    catches_t: Yearly


@dataclass(frozen=True)
class RuleToTest:
    """`rule`, `limits` and `percentile` are what today's advice gives to `set_tac`.

    `interim_t` is the catch of each year from the truth's `first_year` up to the TAC year, as in
    a `Forecast`; it sets the lag of every later TAC too. A point or a rate that the stock file
    reads from the basis's Bmsy or Fmsy is also given as a multiple of that, and is then read anew
    from each assessment. With `indexed`, only the points of `rule` count, to measure against.
    """

    rule: HarvestRule
    limits: Limits
    interim_t: Sequence[float]
    percentile: float = 50
    limit_in_bmsy: float | None = None
    target_in_bmsy: float | None = None
    rate_in_fmsy: float | None = None
    traditional_rate: float = TRADITIONAL_RATE
    indexed: Indexed | None = None
