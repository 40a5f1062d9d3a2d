"""A stored run as the true stock of a closed loop."""

import numpy as np
import pytest

from methods.shared.operating import SHOCKS
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas_core.units import individuals_per_unit


@pytest.fixture(scope="module", params=["csa", "production"])
def run(request, demo_db):
    return next(each for each in latest_runs(Warehouse(demo_db)) if each.method == request.param)


def test_the_truth_starts_where_the_forecast_does(run):
    truth, projector = adapter(run.method).truth(run), adapter(run.method).projector(run)
    stocks, count = truth.stocks, truth.scale.size
    if truth.last_catch_t is not None:
        shocks = np.random.default_rng(1).standard_normal((SHOCKS, count, 1))
        stocks, _ = stocks.step(np.full((1, 1), truth.last_catch_t), shocks)
    forecast = projector.project([], seed=1).stock_t[:, 0]
    assert truth.first_year == projector.first_year
    # The two differ by one year's random numbers.
    assert np.median(stocks.stock_t) == pytest.approx(np.median(forecast), rel=0.03)


def test_the_truths_surveys_go_on_from_the_fitted_ones(run):
    truth, fits = adapter(run.method).truth(run), run.table("fits")
    found = truth.stocks.surveyed(np.full((1, 1), truth.last_catch_t or 0.0))
    for survey, stock in zip(truth.surveys, found, strict=False):
        last = fits[fits["series"] == survey.name].iloc[-1]
        if last["year"] == truth.last_data_year:
            per_unit = (run.method == "csa" and individuals_per_unit(last["unit"])) or 1.0
            lower, median, upper = np.quantile(
                survey.catchability * stock[:, 0] / per_unit, [0.025, 0.5, 0.975]
            )
            # The catchability's draws are rebuilt as if all were lognormal.
            assert median == pytest.approx(last["fitted"], rel=0.05)
            assert upper / lower == pytest.approx(last["upper"] / last["lower"], rel=0.15)
