"""The production model's forecast, held to the simulator and to what theory says of it."""

from dataclasses import fields

import numpy as np
import pytest
from pytest import approx

from methods.production.forecast import ForecastRules, LastDraws, ProductionProjector
from methods.simulation.production import ProductionStock, simulate_production
from zapas_core.errors import MethodError

K = 1000.0


def projector(count=1, *, plim=0.0, catch_error="none", autocorrelation=0.0, **values):
    values = {"k": K, "r": 0.4, "shape": 2.0, "depletion": 0.5, "catch_t": 100.0} | values
    draws = {each.name: np.full(count, values.get(each.name, 0.0)) for each in fields(LastDraws)}
    rules = ForecastRules(2020, plim, catch_error, 0.2, autocorrelation)
    return ProductionProjector(LastDraws(**draws), rules)


@pytest.mark.parametrize(("shape", "plim"), [(2.0, 0.0), (1.0, 0.0), (0.7, 0.25), (3.39, 0.25)])
def test_without_noise_it_follows_the_simulator(shape, plim):
    stock = ProductionStock(k_t=K, r=0.4, shape=shape, psi=0.2, plim=plim, process_sd=0)
    truth = simulate_production(stock, [0.5, 0.2, 0, 0.1, 1, 1.5], seed=1, first_year=2020).truth
    first, *later = truth["catch_t"]
    model = projector(shape=shape, plim=plim, depletion=0.2, catch_t=first, sigma_process=0.3)
    found = model.project(later[:-1], seed=1, noise=False)
    assert found.first_year == 2021
    assert list(found.stock_t[0]) == approx(list(truth["biomass_t"].loc[2021:]))


def test_msy_holds_the_stock_at_bmsy_unless_catches_are_under_reported():
    assert projector().project([100] * 20, seed=1).stock_t[0] == approx(500)
    found = projector(20_000, catch_error="under").project([100], seed=1)
    removed = 600 - found.stock_t[:, 1]
    assert removed.min() >= 100 and (found.taken_t == 100).all()
    # The mean of a half-normal; its standard error here is 0.001.
    assert np.log(removed / 100).mean() == approx(0.2 * np.sqrt(2 / np.pi), abs=0.004)


def test_deviations_persist_and_keep_their_variance():
    model = projector(
        20_000, r=0.0, catch_t=0.0, sigma_process=0.1, autocorrelation=0.6, process_deviation=0.2
    )
    steps = np.diff(np.log(model.project([0] * 12, seed=1).stock_t / 500), prepend=0)
    assert steps[:, :2].mean(axis=0) == approx([0.12, 0.072], abs=0.003)
    assert steps[:, -1].std() == approx(0.1, abs=0.002)
    assert np.corrcoef(steps[:, -2], steps[:, -1])[0, 1] == approx(0.6, abs=0.02)


def test_scenarios_share_random_numbers_and_take_no_more_than_is_there():
    model = projector(500, sigma_process=0.2, catch_error="random")
    short, long, greedy = (model.project(c, seed=3) for c in ([50], [50, 80, 90], [1e6] * 3))
    np.testing.assert_equal(short.stock_t, long.stock_t[:, :2])
    assert (greedy.taken_t <= greedy.stock_t[:, :-1]).all() and (greedy.stock_t > 0).all()
    assert (greedy.stock_t <= long.stock_t).all()


def test_a_fit_with_no_draws_and_a_negative_catch_are_refused():
    with pytest.raises(MethodError, match="did not converge"):
        projector(0)
    with pytest.raises(MethodError, match="negative or missing"):
        projector().project([-1], seed=1)
