"""The harvest rule, its limits and the forecast, against hand calculations."""

from dataclasses import dataclass

import numpy as np
import pytest

from methods.advice.forecast import Forecast, years_until_above
from methods.advice.rule import HarvestRule
from methods.advice.tac import RISK_OUT_OF_REACH, Limits, steps_to_tac
from methods.shared.projection import Trajectories
from zapas_core.errors import MethodError

RULE = HarvestRule(target_rate=0.21, limit_rate=0.01, limit_t=1000, target_t=3000)


@dataclass
class Ledger:
    """101 draws of 1,000, 1,010 ... 2,000 t, which lose the catch and gain 100 t a year."""

    first_year = 2026

    def project(self, catches_t, *, seed, noise=True):
        stock, taken = [np.linspace(1000, 2000, 101)], []
        for catch in catches_t:
            taken.append(np.minimum(catch, stock[-1]))
            stock.append(stock[-1] - taken[-1] + 100)
        return Trajectories(2026, np.array(stock).T, np.array(taken).reshape(-1, 101).T)


def tacs(stock_t, risk_of=None, **limits):
    return [step.tac_t for step in steps_to_tac(RULE, stock_t, Limits(**limits), risk_of)]


@pytest.mark.parametrize(
    ("stock", "rate", "zone"),
    [
        (0, 0.01, "under_limit"),
        (999, 0.01, "under_limit"),
        (1000, 0.01, "under_limit"),
        (1001, 0.0101, "between"),
        (2000, 0.11, "between"),
        (2999, 0.2099, "between"),
        (3000, 0.21, "over_target"),
        (3001, 0.21, "over_target"),
    ],
)
def test_rule_at_and_around_each_break_point(stock, rate, zone):
    assert (RULE.rate(stock), RULE.status(stock)) == (pytest.approx(rate), zone)
    assert tacs(stock) == pytest.approx([rate * stock])


@pytest.mark.parametrize(
    ("points", "rates"),
    [
        ({}, [0.2, 0.2, 0.2]),
        ({"limit_t": 1000}, [0, 0.2, 0.2]),
        ({"target_t": 4000}, [0.05, 0.1, 0.2]),
    ],
)
def test_rule_with_blank_points(points, rates):
    assert [HarvestRule(0.2, **points).rate(b) for b in (1000, 2000, 5000)] == pytest.approx(rates)


def test_points_or_rates_out_of_order_are_refused():
    with pytest.raises(MethodError, match="above the limit"):
        HarvestRule(0.1, limit_t=5, target_t=5)
    with pytest.raises(MethodError, match="in order"):
        HarvestRule(0.1, limit_rate=0.2)


@pytest.mark.parametrize(
    ("stock", "last", "expected"),
    [
        (2000, 100, [220, 120, 120]),
        (2000, 200, [220, 220, 220]),
        (2000, 400, [220, 220, 300]),
        (1001, 400, [10.1101, 10.1101, 300]),
        (1000, 400, [10, 10, 10]),  # never held open at the limit
        (2000, 0, [220, 220, 220]),  # a closed fishery may reopen
        (2000, None, [220, 220, 220]),
    ],
)
def test_caps(stock, last, expected):
    found = tacs(stock, last_tac_t=last, max_increase=0.2, max_decrease=0.25)
    assert found == pytest.approx(expected)


def test_available_stock_and_then_risk_overrule_the_cap():
    limits = {"last_tac_t": 400, "max_decrease": 0.25, "available_t": 280, "max_risk": 0.25}
    assert tacs(2000, lambda catch: catch / 1000, **limits) == pytest.approx([220, 300, 280, 250])


def test_risk_out_of_reach_gives_the_lowest_rate_and_says_so():
    last = steps_to_tac(RULE, 2000, Limits(max_risk=0.05), lambda catch: 0.3)[-1]
    assert (last.tac_t, last.reason) == (20, RISK_OUT_OF_REACH)


def test_risk_limit_finds_the_largest_catch_on_the_draws():
    # The eleventh draw, 1,100 t, has 1,250 t a year later if nothing is caught in the TAC year.
    forecast = Forecast(Ledger(), [50], seed=1, limit_t=1100)
    tac = tacs(2000, forecast.risk, max_risk=0.1)[-1]
    assert tac == pytest.approx(150)
    assert forecast.risk(tac) <= 0.1 < forecast.risk(tac + 0.01)


def test_forecast_takes_the_interim_catch_and_then_the_tac():
    forecast = Forecast(Ledger(), [300], seed=1, limit_t=1000, level=0.9)
    assert (forecast.year, forecast.stock_t(), forecast.stock_t(20)) == (2027, 1300, 1000)
    after = forecast.under([200]).at(2028)
    assert (after.lower_t, after.median_t, after.upper_t) == pytest.approx((750, 1200, 1650))
    assert after.risk == forecast.risk(200) == 30 / 101


def test_a_catch_larger_than_the_stock_is_counted_and_leaves_no_negative_stock():
    scenario = Forecast(Ledger(), [], seed=1).under([1750])
    assert scenario.shortfall == {2026: 75 / 101}
    assert (scenario.at(2027).lower_t, scenario.at(2027).risk) == (100, None)


@pytest.mark.parametrize("catch", [-1, float("nan"), float("inf")])
def test_an_impossible_catch_is_refused(catch):
    with pytest.raises(MethodError, match="0 or more"):
        Forecast(Ledger(), [], seed=1).under([catch])


def test_risk_is_counted_against_each_draws_own_limit():
    # Each limit is 80% of the draw's first stock, so 349 t less 100 t of growth sinks those
    # under 1,245 t. Against the median limit, it would be those under 1,449 t.
    own = 0.8 * np.linspace(1000, 2000, 101)
    assert Forecast(Ledger(), [], 1, limit_t=1200, limits_t=own).risk(349) == 25 / 101
    assert Forecast(Ledger(), [], 1, limit_t=1200).risk(349) == 45 / 101


def test_a_rate_is_applied_to_each_years_median():
    forecast = Forecast(Ledger(), [300], seed=1)
    catches = forecast.catches_under(lambda stock: 0.1 * stock, 3)
    assert catches == pytest.approx([130, 127, 124.3])
    assert forecast.medians_t(catches) == pytest.approx([1300, 1270, 1243, 1218.7])


@pytest.mark.parametrize(
    ("stock", "years"),
    [([11, 12], 0), ([8, 10, 11, 12], 2), ([11, 9, 11], 2), ([8, 11, 9], None), ([8, 10], None)],
)
def test_a_stock_is_rebuilt_once_it_stays_above_the_point(stock, years):
    assert years_until_above(stock, 10) == years
    assert years_until_above(stock, None) is None
