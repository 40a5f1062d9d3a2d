"""true stock -> surveys -> assessment -> rule -> catch -> true stock, for a block of replicates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from methods.evaluation.chance import Chance
from methods.evaluation.managers import ByForecast, ByIndex, Manager, Traditional, at_rate, point_t
from methods.evaluation.results import Trial
from methods.evaluation.rule import RuleToTest
from methods.evaluation.settings import EvaluationSettings
from methods.evaluation.world import World
from methods.shared.operating import Mask, Truth
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class Histories:
    """What became of each replicate (rows) in each year from the last model year (columns)."""

    stock_t: Floats
    catch_t: Floats
    closed: Mask
    under_limit: Mask
    over_target: Mask
    refits: int
    failed: int

    @classmethod
    def joined(cls, blocks: Sequence["Histories"]) -> "Histories":
        *arrays, refits, failed = zip(*(vars(block).values() for block in blocks), strict=True)
        stock_t, catch_t, closed, under, over = map(np.vstack, arrays)
        return cls(stock_t, catch_t, closed, under, over, sum(refits), sum(failed))


def already_set_t(truth: Truth, tested: RuleToTest) -> list[float]:
    """The catches from the last model year up to the first TAC. Their number is the rule's lag."""
    return [*([] if truth.last_catch_t is None else [truth.last_catch_t]), *tested.interim_t]


def simulate(
    truth: Truth,
    tested: RuleToTest,
    settings: EvaluationSettings,
    trial: Trial,
    replicates: range,
    each_year: Callable[[], None] = lambda: None,
) -> Histories:
    """`each_year` is called after each TAC is set, and may raise to stop the work."""
    set_t = already_set_t(truth, tested)
    years = len(set_t) + settings.years
    chance = Chance.of(settings.seed, replicates, truth.scale.size, years, len(truth.surveys))
    world = World(truth, set_t, settings, trial.scenario, chance)
    manager = _manager(world, tested, settings, trial)
    limit_t = point_t(world.stocks, tested.rule.limit_t, tested.limit_in_bmsy)
    target_t = point_t(world.stocks, tested.rule.target_t, tested.target_in_bmsy)
    for year in range(years):
        world.observe()
        if year < settings.years:
            manager.decide()
            each_year()
        world.advance()
    return Histories(
        stock_t=world.stock_t,
        catch_t=world.catches_t,
        closed=manager.closed,
        under_limit=world.stock_t < (0.0 if limit_t is None else limit_t),
        over_target=world.stock_t >= (np.inf if target_t is None else target_t),
        refits=manager.refits,
        failed=manager.failed,
    )


def _manager(
    world: World, tested: RuleToTest, settings: EvaluationSettings, trial: Trial
) -> Manager:
    if trial.rule == "no_fishing":
        return Manager(world, tested)
    if trial.rule == "traditional":
        return Traditional(world, tested)
    if tested.indexed:
        return ByIndex(world, tested, tested.indexed)
    return ByForecast(world, at_rate(tested, trial.rate), settings.assessment)
