"""Who sets the TACs of a simulated stock. Every rule's comes from the code that gives advice."""

from dataclasses import replace

import numpy as np

from methods.advice.index_rules import catch_by
from methods.advice.rule import HarvestRule
from methods.advice.tac import Limits, set_index_tac, set_tac
from methods.evaluation.assessments import assessor
from methods.evaluation.outlooks import outlooks
from methods.evaluation.rule import Indexed, RuleToTest
from methods.evaluation.settings import Assessment
from methods.evaluation.world import World
from methods.shared.monitoring import schedule
from methods.shared.operating import Population, Truth, WithMsy
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError

FEWEST_INDEX_YEARS = 3


class Manager:
    """Sets no catch at all. Those that do fill in the world's TACs and `closed`, year by year."""

    def __init__(self, world: World, tested: RuleToTest) -> None:
        self.world, self.tested = world, tested
        self.closed = np.ones(world.tacs_t.shape, dtype=np.bool_)
        self.refits = self.failed = 0

    def decide(self) -> None:
        """Set the TAC that this year's data bear on."""

    @property
    def _year(self) -> int:
        return self.world.now + self.world.lead

    def _limits(self) -> list[Limits]:
        """Each replicate's own last TAC, and neither the available stock nor a correction."""
        given, count = self.tested.limits, len(self.closed)
        last = self.world.tacs_t[:, self._year - 1].tolist() if self.world.now else None
        return [
            Limits(tac_t, given.max_increase, given.max_decrease, None, given.max_risk)
            for tac_t in last or [given.last_tac_t] * count
        ]

    def _set(self, replicate: int, tac_t: float, lowest_t: float = 0.0) -> None:
        self.world.tacs_t[replicate, self._year] = tac_t
        self.closed[replicate, self._year] = tac_t <= lowest_t

    def _keep(self, replicate: int, last_tac_t: float | None) -> None:
        """With no TAC on record, the last catch stands for it."""
        world, year = self.world, self._year
        before_t = float(world.tacs_t[replicate, year - 1]) if year else 0.0
        self._set(replicate, before_t if last_tac_t is None else last_tac_t)
        if world.now:
            self.closed[replicate, year] = self.closed[replicate, year - 1]


class Traditional(Manager):
    """A flat rate of the last survey, with no caps."""

    def __init__(self, world: World, tested: RuleToTest) -> None:
        super().__init__(world, tested)
        self._survey_t = np.full(len(self.closed), world.truth.last_survey_t)

    def decide(self) -> None:
        world = self.world
        if world.now:
            weights = np.array([each.tonnes_each for each in world.truth.surveys])
            found_t = (world.data.indices[:, -1] * weights)[:, weights > 0].sum(axis=1)
            self._survey_t = np.where(np.isnan(found_t), self._survey_t, found_t)
        rule, limits = HarvestRule(self.tested.traditional_rate), Limits()
        for replicate, survey_t in enumerate(self._survey_t.tolist()):
            self._set(replicate, set_tac(rule, survey_t, limits).tac_t)


class ByForecast(Manager):
    """The harvest rule on a forecast. With no new survey, last year's belief is carried on."""

    def __init__(self, world: World, tested: RuleToTest, assessment: Assessment) -> None:
        super().__init__(world, tested)
        self._assessor, self._counts = assessor(assessment, world), assessment == "refit"
        self._believed = world.stocks
        self._known = np.ones(len(self.closed), dtype=np.bool_)

    def decide(self) -> None:
        world, tested = self.world, self.tested
        stocks = self._assessed()
        rules = self._rules(stocks)
        catches_t = world.tacs_t[:, world.now : self._year].copy()
        if world.truth.last_catch_t is not None:
            catches_t[:, 0] = world.catches_t[:, world.now]
        for ahead in range(world.lead):
            shocks = world.chance.for_forecast(world.now, ahead)
            stocks, _ = stocks.step(catches_t[:, [ahead]], shocks)
        limit_t = None
        if tested.limits.max_risk is not None:
            limit_t = point_t(stocks, tested.rule.limit_t, tested.limit_in_bmsy)
        ahead_of = outlooks(stocks, world.chance.for_forecast(world.now, world.lead), limit_t)
        for replicate, (rule, limits) in enumerate(zip(rules, self._limits(), strict=True)):
            if rule is None:
                self._keep(replicate, limits.last_tac_t)
                continue
            decision = set_tac(rule, ahead_of[replicate], limits, tested.percentile)
            research = rule.limit_rate if rule.limit_rate < rule.target_rate else 0.0
            self._set(replicate, decision.tac_t, research * (decision.stock_t or 0.0))
        if self._counts and world.has_news:
            self.refits += len(rules)
            self.failed += sum(rule is None for rule in rules)

    def _assessed(self) -> Population:
        world = self.world
        if world.has_news or world.exact:
            self._believed, self._known = self._assessor.assess(world)
        else:
            shocks = world.chance.for_forecast(world.now, world.lead + 1)
            self._believed, _ = self._believed.step(world.catches_t[:, [world.now - 1]], shocks)
        return self._believed

    def _rules(self, stocks: Population) -> list[HarvestRule | None]:
        """Each replicate's rule; None where the assessment failed, or gave an impossible one."""
        tested, rule = self.tested, self.tested.rule
        multiples = tested.limit_in_bmsy, tested.target_in_bmsy, tested.rate_in_fmsy
        if not (any(multiples) and isinstance(stocks, WithMsy)):
            return [rule if known else None for known in self._known]
        bmsy_t, fmsy = (np.median(each, axis=1).tolist() for each in (stocks.bmsy_t, stocks.fmsy))
        return [
            _read_anew(tested, *estimates) if known else None
            for known, *estimates in zip(self._known, bmsy_t, fmsy, strict=True)
        ]


def _read_anew(tested: RuleToTest, bmsy_t: float, fmsy: float) -> HarvestRule | None:
    rule = tested.rule
    try:
        return HarvestRule(
            tested.rate_in_fmsy * fmsy if tested.rate_in_fmsy else rule.target_rate,
            rule.limit_rate,
            tested.limit_in_bmsy * bmsy_t if tested.limit_in_bmsy else rule.limit_t,
            tested.target_in_bmsy * bmsy_t if tested.target_in_bmsy else rule.target_t,
        )
    except MethodError:
        return None


def point_t(stocks: Population, tonnes: float | None, in_bmsy: float | None) -> Floats | None:
    """A reference point, which is each stock's own where it is a share of Bmsy."""
    if in_bmsy and isinstance(stocks, WithMsy):
        return in_bmsy * stocks.bmsy_t
    return None if tonnes is None else np.full((1, 1), tonnes)


def at_rate(tested: RuleToTest, rate: float | None) -> RuleToTest:
    """The same rule with another target rate."""
    rule = tested.rule
    if rate is None or rate == rule.target_rate:
        return tested
    other = replace(rule, target_rate=rate, limit_rate=min(rule.limit_rate, rate))
    return replace(tested, rule=other, rate_in_fmsy=None)


class ByIndex(Manager):
    """An index rule. Its index goes on in proportion to the commercial stock."""

    def __init__(self, world: World, tested: RuleToTest, indexed: Indexed) -> None:
        super().__init__(world, tested)
        self._rule = indexed.rule
        self._indices = [dict(indexed.index) for _ in self.closed]
        self._catches_t = [dict(indexed.catches_t) for _ in self.closed]
        self._observed = np.zeros(world.tacs_t.shape[1], dtype=np.bool_)
        if indexed.rule.kind != "catch":
            ratios = index_ratios(world.truth, indexed)
            self._observed[1:] = np.isfinite(schedule([ratios], len(self._observed) - 1)[:, 0])
            self._log_sd = index_log_sd(world.truth, ratios)
            self._per_t = np.exp(np.nanmean(ratios)) / world.truth.scale[world.chance.rows]

    def decide(self) -> None:
        self._record()
        for replicate, limits in enumerate(self._limits()):
            index, catches_t = self._indices[replicate], self._catches_t[replicate]
            self.refits += 1
            try:
                found = catch_by(self._rule, index, catches_t, limits.last_tac_t)
            except MethodError:
                self.failed += 1
                self._keep(replicate, limits.last_tac_t)
            else:
                self._set(replicate, set_index_tac(found, limits).tac_t)

    def _record(self) -> None:
        """This year's index, and the catches up to this calendar year, as advice has them."""
        world, now = self.world, self.world.now
        year, caught = world.truth.last_data_year + now, now - world.truth.catch_lag
        if self._observed[now]:
            error = world.error(self._log_sd, world.chance.surveys[now, -1])
            values = self._per_t * world.stock_t[:, now] * error
            for index, value in zip(self._indices, values.tolist(), strict=True):
                index.setdefault(year, value)
        for step in range(max(caught - 1, 0), min(caught + 1, self._year)) if now else ():
            reported_t = world.catches_t[:, step].tolist()
            for catches_t, catch_t in zip(self._catches_t, reported_t, strict=True):
                catches_t.setdefault(year - caught + step, catch_t)


def index_ratios(truth: Truth, indexed: Indexed) -> Floats:
    """log(index / the fit's stock) by model year; NaN where there is no index."""
    years = range(truth.last_data_year - truth.history_t.size + 1, truth.last_data_year + 1)
    ratios = np.log([indexed.index.get(year) or np.nan for year in years]) - np.log(truth.history_t)
    if np.isfinite(ratios).sum() < FEWEST_INDEX_YEARS:
        raise MethodError(
            "The rule's index shares fewer than {fewest} years with the model that serves as the "
            "true stock, so it cannot be simulated. Fit the model to the years of the index.",
            fewest=FEWEST_INDEX_YEARS,
        )
    return ratios


def index_log_sd(truth: Truth, ratios: Floats) -> float:
    """The index's scatter about the fit, which flatters one that the fit follows. So it is taken
    to be no better than the best of the fit's own series."""
    best = min(float(np.hypot(np.nanmean(each.se_log), each.sd)) for each in truth.surveys)
    return max(float(np.nanstd(ratios, ddof=1)), best)
