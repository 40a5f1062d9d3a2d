"""Advice from the production model, by rules on Bmsy and Fmsy."""

import numpy as np
import pandas as pd
import pytest

from tests.zapas.advice_cases import current, load, run
from warehouse.results.runs import load_run
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.advice import service

STOCK = """
data = [{ kind = "indices", file = "indices.csv" }, { kind = "catches", file = "catches.csv" }]
[assessments.production.settings]
k_prior = { median = 10000, log_sd = 0.3 }
r_prior = { median = 0.4, log_sd = 0.3 }
catch_error = "none"
past_forecasts = false
[reference_points]
limit = { rule = "bmsy", times = 0.5, source = "a decree" }
target = { rule = "bmsy", source = "a decree" }
[advice]
basis = "production"
target_rate = { rule = "fmsy", times = 0.8, source = "a decree" }
hindsight_years = 1
"""


def write_schaefer():
    """K = 10,000 t and r = 0.4, so Bmsy = 5,000 t and Fmsy = 0.2; fished down to 0.7 Bmsy."""
    rates = np.interp(np.arange(30), [0, 10, 18, 24, 29], [0.02, 0.32, 0.08, 0.3, 0.3])
    stock = [9000.0]
    for rate in rates[:-1]:
        stock.append(stock[-1] * (1 + 0.4 * (1 - stock[-1] / 10_000) - rate))
    years = {"year": range(1990, 2020)}
    index = np.random.default_rng(1).lognormal(np.log(stock), 0.08) / 100
    pd.DataFrame(years | {"catch_t": rates * stock}).to_csv("catches.csv", index=False)
    seen = years | {"series": "cpue", "value": index, "se_log": 0.08}
    pd.DataFrame(seen).to_csv("indices.csv", index=False)


def test_points_rates_options_and_the_risk_limit_come_from_the_posterior(cli):
    write_schaefer()
    load(cli, "catches", "year,tac_t\n2020,1000")
    run(cli, STOCK)
    advice, warehouse = current(cli), Warehouse(cli.db)
    found = dict(cli.sql("SELECT quantity, value FROM estimates WHERE year IS NULL").values)
    bmsy, fmsy, stock = found["bmsy"], found["fmsy"], advice.stock_t
    # Thirty years with strong contrast leave each within a quarter of the truth.
    assert (bmsy, fmsy) == pytest.approx((5000, 0.2), rel=0.25)
    assert (advice.points.limit_t, advice.points.target_t) == pytest.approx((bmsy / 2, bmsy))
    assert (advice.year, advice.stock_status) == (2021, "between")
    assert [(each.year, each.catch_t) for each in advice.interim] == [(2020, 1000)]
    assert advice.tac_t == pytest.approx(0.8 * fmsy * (2 * stock / bmsy - 1) * stock)
    options = {each.name: each for each in advice.options}
    assert options["fmsy"].catch_t == pytest.approx(fmsy * stock)
    assert 0 < options["zero"].years_to_target < options["target_rate"].years_to_target
    assert [each.status for each in advice.hindsight] == ["ok"]

    basis = load_run(warehouse, advice.basis.run)
    draws = basis.table("draws")
    expected, paths = draws["depletion"] * draws["k"], []
    for catch in (draws["catch_t"], 1000, 200):
        expected = expected + draws["r"] * expected * (1 - expected / draws["k"]) - catch
        paths.append(expected)
    quiet = adapter("production").projector(basis).project([1000, 200], seed=1, noise=False)
    assert quiet.stock_t == pytest.approx(np.transpose(paths))

    outlook = service.outlook(warehouse, advice)
    assert outlook.forecast.limits_t == pytest.approx(draws["k"].to_numpy() / 4)
    tried = [outlook.option(stock * share / 10) for share in range(21)]
    risks = [each.risk for each in tried]
    assert risks == sorted(risks)
    assert (risks[-1] > 0.99, tried[-1].exceeds_stock, tried[2].exceeds_stock) == (
        True,
        True,
        False,
    )

    accepted = (options["zero"].risk + advice.risk) / 2
    run(cli, STOCK + f'max_risk = {{ value = {accepted}, source = "a decree" }}')
    held = current(cli)
    assert held.tac_t < advice.tac_t
    assert held.risk <= accepted < outlook.option(held.tac_t + 0.01).risk
    assert "Every result was reproduced" in cli("verify").out
