"""What an evaluation says: its scenarios, its figures, its verdict and its refusals."""

import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from methods.advice.index_rules import IndexRule
from methods.advice.rule import HarvestRule
from methods.advice.tac import Limits
from methods.evaluation.assessments import assessment_error
from methods.evaluation.evaluate import evaluate
from methods.evaluation.loop import Histories, simulate
from methods.evaluation.metrics import metric_rows
from methods.evaluation.results import Trial
from methods.evaluation.rule import Indexed, RuleToTest
from methods.evaluation.settings import EvaluationSettings
from tests.methods.evaluation.cases import K, fitted_crab, schaefer, usual_rule
from zapas_core.errors import MethodError

NOISY = schaefer(spread=0.1, sigma=0.08, memory=0.3, survey_sd=0.2)
FLAT = RuleToTest(HarvestRule(0.15, 0.0, K / 4), Limits(7000), [7000])


def quick(**changes):
    given = {"assessment": "error", "replicates": 50, "rates": [], "scenarios": ["base"]}
    return EvaluationSettings(**given | changes)


def figures(found, metric, period="long", rule="stock_file"):
    wanted = metric, period, rule
    rows = [row for row in found.metrics if (row.metric, row.period, row.rule) == wanted]
    return {(row.rate, row.scenario): row.value for row in rows}


def test_the_answer_depends_on_the_seed_alone():
    settings = quick(replicates=230, years=6, rates=[0.3])
    one = evaluate(NOISY, FLAT, settings, cores=1)
    assert evaluate(NOISY, FLAT, settings, cores=3) == one
    assert evaluate(NOISY, FLAT, settings.model_copy(update={"seed": 2})).metrics != one.metrics


def test_rules_rates_and_scenarios_share_their_random_numbers():
    def stock_t(*trial, **sizes):
        return simulate(NOISY, FLAT, quick(**sizes), Trial(*trial), range(20)).stock_t

    unfished = stock_t("no_fishing", 0.0, "base")
    assert (stock_t("stock_file", 0.0, "base") == unfished).all()
    assert (stock_t("no_fishing", 0.0, "mortality_event", mortality_share=0) == unfished).all()
    assert (stock_t("stock_file", 0.1, "base") >= stock_t("stock_file", 0.101, "base")).all()


@pytest.mark.parametrize("stock", ["fish", "crab"])
def test_every_scenario_leaves_less_than_the_base(stock):
    truth = NOISY if stock == "fish" else fitted_crab()
    tested = FLAT if stock == "fish" else usual_rule(truth)
    settings = quick(scenarios=EvaluationSettings().scenarios, years=15, replicates=30)
    found = evaluate(truth, tested, settings)
    for rule in ("stock_file", "traditional"):
        base, *others = figures(found, "biomass_t", "medium", rule).values()
        assert len(others) == 4
        assert max(others) < 0.99 * base
    base, poor, unreported, creep, dying = figures(
        found, "biomass_t", "medium", "no_fishing"
    ).values()
    assert max(poor, dying) < base == unreported == creep


def test_die_offs_come_as_often_and_as_hard_as_is_set():
    def stock_t(scenario):
        truth, trial = schaefer(), Trial("no_fishing", 0.0, scenario)
        return simulate(truth, FLAT, quick(years=2), trial, range(3000)).stock_t[:, -1]

    left = stock_t("mortality_event") / stock_t("base")
    assert sorted(set(left.round(9))) == pytest.approx([2 / 3, 1])
    assert (left < 1).mean() == pytest.approx(1 / 15, abs=0.014)  # three standard errors


def test_the_metrics_of_a_known_history():
    stock_t = np.array([[9, 1, 1, 4, 4, 4], [9, 4, 1, 4, 4, 4], [9, 8, 8, 8, 8, 8]], dtype=float)
    catch_t = np.array([[2, 0, 0, 2, 2, 2], [2, 2, 1, 2, 2, 2], [2] * 6], dtype=float)
    past = Histories(stock_t, catch_t, catch_t == 0, stock_t < 2, stock_t > 5, 0, 0)
    rows = list(metric_rows(Trial("traditional", 0.1, "base"), past, 1, has_target=True))
    assert {row.period for row in rows} == {"short"}
    assert {row.metric: row.value for row in rows} == pytest.approx(
        {
            "risk": 2 / 3,
            "catch_t": 9 / 5,
            "biomass_t": 17 / 5,
            "catch_variation": 2 / 9,
            "closed_share": 2 / 15,
            "above_target": 1 / 3,
        }
    )


def test_the_monte_carlo_error_of_a_median_is_the_normal_one():
    values = np.random.default_rng(1).normal(100, 10, (10_000, 1))
    past = Histories(values, values, *[values < 90] * 3, 0, 0)
    se = {row.metric: row.se for row in metric_rows(Trial("no_fishing", 0, "base"), past, 0, True)}
    assert se["catch_t"] == pytest.approx(1.2533 * 10 / 100, rel=0.2)  # from 200 order statistics
    assert se["risk"] == pytest.approx(np.sqrt(0.1587 * 0.8413) / 100, rel=0.03)


def test_the_verdict_finds_the_highest_safe_rate_and_what_breaks_the_rule():
    """With no noise the stock settles at K (1 - E / 0.4), against a limit of 0.55 K."""
    scenarios = ["base", "unreported_catch"]
    settings = quick(
        assessment="perfect", years=100, replicates=2, rates=[0.1, 0.17], scenarios=scenarios
    )

    def verdict(rate, limit=0.55):
        rule = RuleToTest(HarvestRule(rate, rate, limit * K), Limits(), [7000])
        return evaluate(schaefer(), rule, settings).verdict

    risky, safe = verdict(0.2), verdict(0.17)
    assert (risky.safe, risky.risk, risky.safe_rate, risky.period) == (False, 1, 0.17, "long")
    assert risky.catch_cost_t == pytest.approx(K * (0.2 * 0.5 - 0.17 * 0.575), rel=0.05)
    assert (safe.safe, safe.catch_cost_t, safe.broken_by) == (True, 0, ("unreported_catch",))
    assert (safe.max_risk, safe.max_risk_stated, safe.no_fishing_fails) == (0.05, False, False)
    hopeless = verdict(0.2, limit=1.1)
    assert (hopeless.no_fishing_fails, hopeless.safe_rate) == (True, None)


def test_a_failed_refit_is_counted_and_keeps_the_last_tac():
    class EveryThirdYear:
        def __init__(self, count):
            self.stocks, self.count = schaefer().stocks.chosen(np.arange(count)), count

        def refit(self, data, normals):
            years = len(data.se_log)
            return self.stocks.scaled(1 + years / 50), np.full(self.count, years % 3 == 1)

    settings = quick(assessment="refit", years=6, replicates=4)
    found = evaluate(schaefer(refitter=EveryThirdYear), FLAT, settings)
    tacs = [row.catch_t for row in found.paths if row.rule == "stock_file"][2:]
    assert 7000 == tacs[0] != tacs[1] == tacs[2] == tacs[3] != tacs[4] == tacs[5]
    assert (found.refits[0].refits, found.refits[0].failed) == (24, 16)
    assert any("16 of 24" in note for note in found.notes)


def test_the_error_is_that_of_the_peels_unless_the_draws_are_wider():
    def error(*revisions):
        return assessment_error(replace(NOISY, revisions=np.array(revisions)))

    wide = error(0.3, 0.3, 0.3, -0.3)
    assert (wide.log_sd, wide.autocorrelation) == pytest.approx((0.3, 1 / 3))
    assert wide.source == "peels"
    assert error() == error(0.01, 0.02, 0.01) == error(0.9, 0.9)
    assert error().source == "draws"
    assert error().log_sd == pytest.approx(np.log(NOISY.stocks.stock_t).std())


def test_the_available_stock_is_left_out_and_said_to_be():
    limited = replace(FLAT, limits=Limits(7000, available_t=1.0))
    with_it, without = (evaluate(NOISY, each, quick(years=3)) for each in (limited, FLAT))
    assert with_it.metrics == without.metrics
    assert "available stock" in with_it.notes[0]


def test_an_exception_from_progress_stops_the_work():
    def impatient(task, done):
        if done:
            raise InterruptedError

    began, threads = time.process_time(), threading.active_count()
    with pytest.raises(InterruptedError):
        evaluate(NOISY, FLAT, EvaluationSettings(assessment="error", replicates=5000), impatient)
    assert time.process_time() - began < 5  # the whole would take minutes
    assert threading.active_count() == threads


@pytest.mark.parametrize(
    ("truth", "changes", "said"),
    [
        (None, {}, "model of how the stock grows"),
        (NOISY, {"rule": HarvestRule(0.1)}, "no limit"),
        (NOISY, {"indexed": Indexed(IndexRule("slope"), {2020: 1.0}, {})}, "needs an index"),
        (
            NOISY,
            {"indexed": Indexed(IndexRule("slope"), dict.fromkeys(range(1990, 1999), 1.0), {})},
            "shares fewer than 3 years",
        ),
    ],
)
def test_what_cannot_be_tested_is_refused(truth, changes, said):
    with pytest.raises(MethodError, match=said):
        evaluate(truth, replace(FLAT, **changes), quick())
