"""The closed loop against answers worked out without it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from methods.advice.index_rules import IndexRule
from methods.advice.rule import HarvestRule
from methods.advice.tac import Limits
from methods.evaluation.chance import Chance
from methods.evaluation.evaluate import evaluate
from methods.evaluation.loop import simulate
from methods.evaluation.outlooks import outlooks
from methods.evaluation.results import Trial
from methods.evaluation.rule import Indexed, RuleToTest
from methods.evaluation.settings import EvaluationSettings
from methods.shared.monitoring import schedule
from tests.methods.csa import truth as crab
from tests.methods.evaluation.cases import LAST_CATCH, K, R, fitted_crab, schaefer, usual_rule


def test_a_constant_rate_brings_a_schaefer_stock_to_its_equilibrium():
    rates = [0.1, 0.15, R / 2, 0.25]
    settings = EvaluationSettings(
        assessment="perfect", years=100, replicates=2, rates=rates, scenarios=["base"]
    )
    found = evaluate(schaefer(), RuleToTest(HarvestRule(0.1, 0, 1.0), Limits(), [5000]), settings)
    last = {(row.rule, row.rate): row for row in found.paths if row.year == found.first_year + 99}
    for rule, rate in last:
        # The slowest approach, at 0.85 a year, is within a millionth after a century.
        assert last[rule, rate].median_t == pytest.approx(K * (1 - rate / R), rel=1e-6)
        assert last[rule, rate].catch_t == pytest.approx(rate * K * (1 - rate / R), rel=1e-6)
    catches = [row for row in found.metrics if (row.period, row.metric) == ("long", "catch_t")]
    assert len(last) == 6
    assert max(catches, key=lambda row: row.value).rate == R / 2


def test_the_loop_with_caps_a_percentile_and_a_risk_limit_is_the_plain_one():
    """Only the random numbers are shared."""
    sigma, memory, years, count = 0.15, 0.5, 20, 6
    truth = schaefer(spread=0.2, sigma=sigma, memory=memory)
    rule, limits = HarvestRule(0.3, 0.01, K / 4, K / 2), Limits(7000, 0.2, 0.25, max_risk=0.1)
    tested = RuleToTest(rule, limits, [7000], percentile=35, limit_in_bmsy=0.6, target_in_bmsy=0.9)
    settings = EvaluationSettings(assessment="perfect", years=years)
    trial = Trial("stock_file", 0.3, "unreported_catch")
    found = simulate(truth, tested, settings, trial, range(count))

    chance, bound = Chance.of(1, range(count), 50, years + 2, 1), set()
    for replicate, row in enumerate(chance.rows):
        k, r = truth.stocks.k[row, 0], truth.stocks.r[row, 0]
        blim, btr = 0.6 * k / 2, 0.9 * k / 2

        def grow(stock, deviation, catch, shock, k=k, r=r):
            deviation = memory * deviation + math.sqrt(1 - memory**2) * sigma * shock
            left = stock + r * stock * (1 - stock / k) - np.minimum(catch, stock)
            return np.maximum(left, k / 1000) * np.exp(deviation), deviation

        now, tacs, stocks = (truth.stocks.stock_t[row, 0], 0.0), [LAST_CATCH, 7000], []
        for year in range(years):
            z = [chance.for_forecast(year, ahead)[0, 0] for ahead in range(3)]
            ahead = grow(*grow(*now, tacs[year], z[0]), tacs[year + 1], z[1])
            stock = np.percentile(ahead[0], 35)
            tac = ruled = stock * np.interp(stock, [blim, btr], [0.01, 0.3])
            tac = min(tac, 1.2 * tacs[-1])
            tac = capped = max(tac, 0.75 * tacs[-1]) if stock > blim else tac

            def too_risky(catch, ahead=ahead, shock=z[2], blim=blim, grow=grow):
                return (grow(*ahead, catch, shock)[0] < blim).mean() > 0.1

            if too_risky(0):
                tac = min(tac, 0.01 * stock)
            elif too_risky(tac):
                step, tac = tac / 2, 0
                for _ in range(30):
                    tac, step = tac + step * (not too_risky(tac + step)), step / 2
            bound |= {("cap", np.sign(capped - ruled)), ("risk", tac < capped)}
            tacs.append(tac)
            stocks.append(now[0])
            removed = tacs[year] * (1.3 if year >= 2 else 1)
            now = grow(*now, removed, chance.process[year, 0, replicate])
        # The search for the risk limit leaves a billionth undecided.
        assert found.stock_t[replicate, :years] == pytest.approx(stocks, rel=1e-6)
        assert found.catch_t[replicate] == pytest.approx(tacs, rel=1e-6, abs=1e-3)
        assert list(found.under_limit[replicate, :years]) == [each < blim for each in stocks]
    assert bound >= {("cap", 1), ("cap", -1), ("risk", True)}


def test_a_crab_under_the_traditional_rule_follows_the_plain_loop():
    truth, rate, lag, years, tonnes = fitted_crab(), 0.6, 3, 25, crab.WEIGHT_KG / 1000
    tested = replace(usual_rule(truth), traditional_rate=rate)
    settings = EvaluationSettings(years=years, recruitment_lag=lag)
    found = simulate(truth, tested, settings, Trial("traditional", rate, "base"), range(4))

    chance, survey, fell = (
        Chance.of(1, range(4), truth.scale.size, years + 2, 3),
        truth.surveys[2],
        0,
    )
    for replicate, row in enumerate(chance.rows):
        draw = {name: values[row, 0] for name, values in vars(truth.stocks.rates).items()}
        stages, m = truth.stocks.stages[:, row, 0], draw["natural_mortality"]
        tacs, stocks, deviation = list(tested.interim_t), [], draw["recruitment_deviation"]
        for year in range(years):
            stocks.append(stages[2] * tonnes)
            own, shared = chance.surveys[year, 2:4, replicate]
            error = survey.sd * (survey.shared * shared + math.sqrt(1 - survey.shared**2) * own)
            tacs.append(rate * (stocks[-1] * math.exp(error) if year else truth.last_survey_t))
            catch = min(tacs[year] / tonnes, stages[2] * math.exp(-m / 2))
            older = crab.survivors(
                "terminal_moult", stages, catch, m=m, r=draw["terminal_moult_probability"]
            )
            sd, shock = draw["recruitment_sd"], chance.process[year, 0, replicate]
            deviation = draw["recruitment_autocorrelation"] * deviation + sd * shock
            share = min(stocks[-lag] / truth.history_t.min(), 1) if len(stocks) >= lag else 1
            stages = [share * draw["mean_recruitment"] * math.exp(deviation - sd**2 / 2), *older]
            fell += share < 1
        assert found.stock_t[replicate, :years] == pytest.approx(stocks, rel=1e-9)
    assert fell > 10


@pytest.mark.parametrize("structure", ["terminal_moult", "three_stage"])
def test_the_risk_of_any_catch_is_that_of_taking_it(structure):
    truth = fitted_crab(structure)
    stocks = truth.stocks.chosen(np.arange(1)).scaled(np.linspace(0.3, 1.5, 200)[None])
    shocks = np.random.default_rng(1).standard_normal((5, 1, 200))
    limit_t = np.full((1, 1), 0.5 * truth.history_t[-1])
    [outlook] = outlooks(stocks, shocks, limit_t)
    catches = np.linspace(0, 2 * truth.history_t[-1], 30)
    risks = [(stocks.step(catch, shocks)[0].stock_t < limit_t).mean() for catch in catches]
    assert [outlook.risk(catch) for catch in catches] == risks
    assert len(set(risks)) > 5
    assert outlook.stock_t(20) == pytest.approx(np.percentile(stocks.stock_t, 20))


def test_an_index_rule_follows_the_simulated_index():
    index = dict.fromkeys(range(2009, 2021), 5.0)
    indexed = Indexed(IndexRule("ratio", multiplier=1.0, trigger=1e-9), index, {})
    tested = RuleToTest(HarvestRule(0, 0, K / 5), Limits(8000, 0.05), [8000], indexed=indexed)
    settings = EvaluationSettings(assessment="perfect", years=10)
    found = simulate(schaefer(), tested, settings, Trial("stock_file", None, "base"), range(2))
    stocks, tacs = [K / 2] * 5, [LAST_CATCH, 8000]
    for year in range(10):
        tacs.append(tacs[-1] * min(np.mean(stocks[-2:]) / np.mean(stocks[-5:-2]), 1.05))
        stocks.append(stocks[-1] * (1 + R * (1 - stocks[-1] / K)) - tacs[year])
    assert found.catch_t[0] == pytest.approx(tacs)


def test_a_rule_on_catches_takes_in_the_simulated_ones():
    catches = dict.fromkeys(range(2016, 2021), LAST_CATCH)
    indexed = Indexed(IndexRule("catch", multiplier=0.8), {}, catches)
    tested = RuleToTest(HarvestRule(0, 0, K / 5), Limits(), [8000], indexed=indexed)
    trial = Trial("stock_file", None, "base")
    found = simulate(schaefer(), tested, EvaluationSettings(years=8), trial, range(2))
    taken = [LAST_CATCH] * 5 + [8000]
    for _ in range(8):
        taken.append(0.8 * np.mean(taken[-6:-1]))
    assert found.catch_t[0] == pytest.approx(taken[4:])


@pytest.mark.parametrize(
    ("pasts", "futures"),
    [
        (["xxxxxxxx"], ["xxxxxx"]),
        (["x.x.x.x."], ["x.x.x."]),
        (["xxxxx.xx"], ["xxxx.x"]),
        (["x..x..x.", "xxxx...."], [".x..x.", "......"]),
        (["xxx.....", "xxxx...."], ["......", "xxxxxx"]),
    ],
)
def test_surveys_go_on_with_their_gaps(pasts, futures):
    errors = [np.where([mark == "x" for mark in past], 0.2, np.nan) for past in pasts]
    found = ["".join(np.where(each == 0.2, "x", ".")) for each in schedule(errors, 6).T]
    assert found == futures
