"""Stocks to test a rule on: one made by hand, and fits to simulated records."""

from dataclasses import asdict
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd

from methods.advice.rule import HarvestRule
from methods.advice.tac import Limits
from methods.evaluation.rule import RuleToTest
from methods.production.forecast import ForecastRules
from methods.production.population import ProductionStocks
from methods.shared.operating import Survey, Truth
from methods.simulation.production import ProductionStock, simulate_production
from tests.methods.csa import truth as crab
from zapas.adapters.base import Inputs
from zapas.adapters.registry import adapter

K, R, LAST_YEAR, LAST_CATCH = 100_000.0, 0.4, 2020, 6000.0


def schaefer(*, spread=0.0, sigma=0.0, memory=0.0, survey_sd=0.0, draws=50, **changes):
    """Half of K in the last year, with a yearly survey in tonnes."""
    k, r, depletion = np.exp(spread * np.random.default_rng(0).standard_normal((3, draws, 1)))
    ones, rules = np.ones((draws, 1)), ForecastRules(LAST_YEAR, 0.0, "none", 0.0, memory)
    stocks = ProductionStocks(
        K / 2 * k * depletion, 0 * ones, K * k, R * r, 2 * ones, sigma * ones, rules, 1
    )
    given = {
        "stocks": stocks,
        "surveys": (Survey("survey", np.zeros(12), survey_sd, 1 / k[:, 0], tonnes_each=1.0),),
        "last_data_year": LAST_YEAR,
        "catch_lag": 0,
        "last_catch_t": LAST_CATCH,
        "last_survey_t": K / 2,
        "history_t": np.full(12, K / 2),
        "scale": k[:, 0],
        "revisions": np.zeros(0),
        "unlinked": False,
        "refitter": None,
    }
    return Truth(**given | changes)


def fitted(method, indices, catches, **given):
    """The truth that a run on these records gives."""
    model, tables = adapter(method), {"indices": indices.assign(feed=None), "catches": catches}
    settings = model.settings(**given)
    outcome = model.compute(Inputs(tables, "01-01", None), settings)
    run = SimpleNamespace(
        settings=settings.model_dump(),
        mean_weight_kg=None,
        estimates=pd.DataFrame(map(asdict, outcome.estimates)),
        table=outcome.tables.__getitem__,
        inputs=lambda: tables,
    )
    return model.truth(run)


@cache
def fitted_crab(structure="terminal_moult", *, tau=0.5, delta=0.0, cpue_sigma=None, **given):
    made = crab.simulate(structure, 1, tau=tau, delta=delta, cpue_sigma=cpue_sigma)
    given = made.settings | {"replicates": 400, "peels": 0} | given
    return fitted("csa", made.indices, made.catches, **given)


def fish_records():
    pressure = np.interp(range(30), [0, 18, 29], [0.2, 1.7, 0.7])
    return simulate_production(ProductionStock(), pressure, seed=2)


@cache
def fitted_fish(**given):
    made = fish_records()
    r_prior = {"median": 0.3, "log_sd": 0.3}
    return fitted("production", made.indices, made.catches, r_prior=r_prior, **given)


def usual_rule(truth, rate=0.15):
    """A sloping rule with caps and a risk limit, two years after the last data."""
    history, last_t = truth.history_t, 0.1 * float(truth.history_t[-1])
    rule = HarvestRule(rate, 0.0, 0.8 * history.min(), history.mean())
    interim = [last_t] * (truth.last_data_year + 2 - truth.first_year)
    return RuleToTest(rule, Limits(last_t, 0.3, 0.3, max_risk=0.05), interim)
