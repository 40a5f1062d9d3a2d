"""Whole runs of the production model on a simulated stock: what must move them, and what not."""

import numpy as np
import pytest
from pytest import approx

from methods.production.assess import assess
from methods.production.forecast import ProductionProjector
from methods.production.settings import ProductionSettings
from methods.simulation.production import Index, ProductionStock, simulate_production

STOCK = simulate_production(
    ProductionStock(),
    np.interp(range(25), [0, 10, 16, 24], [0.3, 2, 1.8, 0.4]),
    seed=3,
    indices=(Index("survey", 0.001, 0.15), Index("cpue", 0.02, 0.15, range(2000, 2016))),
)


def fit(indices=STOCK.indices, catches=STOCK.catches, **settings):
    return assess(indices, catches, ProductionSettings(**{"past_forecasts": False} | settings))


def last(result, name, series=None):
    return [q for q in result.estimates if (q.quantity, q.series) == (name, series)][-1]


def verdicts(result):
    return {check.name: check.verdict for check in result.checks}


@pytest.fixture(scope="module")
def base():
    return fit(peels=1)


def test_the_truth_lies_within_the_intervals(base):
    truth = STOCK.truth.iloc[-1]
    for name, value in {"msy": 7500, "b_bmsy": truth["b_bmsy"], "f_fmsy": truth["f_fmsy"]}.items():
        assert last(base, name).lower < value < last(base, name).upper
    assert "fail" not in verdicts(base).values()


def test_rows_in_another_order_change_nothing(base):
    shuffled = (table.sample(frac=1, random_state=1) for table in (STOCK.indices, STOCK.catches))
    assert fit(*shuffled).estimates == base.estimates


def test_other_units_change_only_the_unit(base):
    kilograms = STOCK.catches.assign(catch_t=STOCK.catches["catch_t"] * 1000)
    found = fit(STOCK.indices.assign(value=STOCK.indices["value"] / 7), kilograms)
    # Rounding sends the chains another way. A median's Monte Carlo error is under 0.7% here.
    for name, factor in {"b_bmsy": 1, "f_fmsy": 1, "r": 1, "k": 1000, "msy": 1000}.items():
        assert last(found, name).value == approx(last(base, name).value * factor, rel=0.025)


def test_the_last_years_data_do_not_move_a_peel_that_excludes_them(base):
    indices, catches = STOCK.indices.copy(), STOCK.catches.copy()
    indices.loc[indices["year"] == 2015, "value"] *= 2
    catches.loc[catches["year"] == 2015, "catch_t"] *= 1.5
    changed = fit(indices, catches, peels=1)
    before, after = (
        [row for row in each.retrospective.peels if row.last_year == 2014]
        for each in (base, changed)
    )
    assert len(before) == 24 and before == after
    assert last(changed, "b_bmsy").value > 1.1 * last(base, "b_bmsy").value


def test_the_effect_of_the_prior_on_q_is_that_of_a_refit(base):
    refit = fit(q_prior="log_flat")
    for row in base.q_prior:
        assert row.log_flat == approx(last(refit, row.quantity).value, rel=0.03)
    assert last(refit, "k").value > 1.03 * last(base, "k").value


def test_options_hold_through_the_fit_its_peel_and_the_forecast():
    settings = {
        "shape": "pella",
        "bmsy_k": 0.6,
        "plim": 0.45,
        "catch_error": "under",
        "catch_sd": 0.2,
        "sigma_process": 0.08,
        "k_prior": {"lower": 60_000, "upper": 200_000},
        "psi_prior": {"mean": 0.8, "cv": 0.1},
        "variance_groups": [["survey", "cpue"]],
        "closed_years": [2005],
        "forecast_autocorrelation": 0.5,
    }
    catches = STOCK.catches[STOCK.catches["year"] != 2005]
    full, cut = (
        fit(catches=catches, peels=1, **settings),
        fit(catches=catches, last_year=2014, **settings),
    )
    peel = full.retrospective.peels[-1]
    assert (peel.last_year, peel.b_bmsy) == (2014, approx(last(cut, "b_bmsy").value))
    assert last(full, "sigma_index", "cpue").value == last(full, "sigma_index", "survey").value
    assert [row.catch_t for row in full.yearly if row.year == 2005] == [0]

    draws = full.draws
    assert draws.shape == approx(3.39, abs=0.005) and draws.sigma_process == approx(0.08)
    assert draws.psi.max() < 1 and draws.catch_t.min() >= catches["catch_t"].iloc[-1]
    p, m = draws.depletion, draws.shape
    assert (p < 0.45).mean() > 0.1
    growth = draws.r / (m - 1) * p * (1 - p ** (m - 1)) * np.minimum(p / 0.45, 1)
    expected = (draws.k * (p + growth) - draws.catch_t) * np.exp(0.5 * draws.process_deviation)
    forecast = ProductionProjector(draws, full.rules).project([], seed=1, noise=False)
    assert forecast.stock_t[:, 0] == approx(expected)
    assert (full.rules.catch_error, full.rules.catch_sd) == ("under", 0.2)


def test_spicts_checks_warn_of_a_skewed_curve_and_of_wide_intervals(base):
    slow = {"median": 0.02, "log_sd": 0.3}
    found = fit(shape="pella", bmsy_k=0.09, r_prior=slow, thresholds={"interval_ratio": 1.2})
    for name in ("bmsy_k", "b_bmsy_interval", "f_fmsy_interval"):
        assert (verdicts(base)[name], verdicts(found)[name]) == ("pass", "warn")
    [width] = [check for check in base.checks if check.name == "f_fmsy_interval"]
    limits = last(base, "f_fmsy")
    assert (width.value, width.threshold) == (approx(limits.upper / limits.lower), 10)


def test_slips_in_a_catch_and_in_an_index_are_named(base):
    indices, catches = STOCK.indices.copy(), STOCK.catches.copy()
    indices.loc[(indices["year"] == 2005) & (indices["series"] == "survey"), "value"] *= 100
    catches.loc[catches["year"] == 2003, "catch_t"] *= 10
    warned = {c.name: c.subject for c in fit(indices, catches).checks if c.verdict == "warn"}
    assert (warned["catch_spike"], warned["outlying_index"]) == ("2003", "survey: 2005")
    assert not {"catch_spike", "outlying_index"} & set(verdicts(base))


def test_a_model_that_finds_far_less_than_the_survey_weighed_fails_until_q_is_given():
    survey = STOCK.indices.query("series == 'survey'").assign(value=60_000.0, unit="t")
    light = STOCK.catches.assign(catch_t=STOCK.catches["catch_t"] / 500)
    assert verdicts(fit(survey, light))["survey_q"] == "fail"
    known = fit(survey, light, catchability_prior={"series": "survey", "median": 1, "log_sd": 0.1})
    assert verdicts(known)["survey_q"] == "pass"
    assert last(known, "biomass").value == approx(60_000, rel=0.2)


def test_a_plim_above_the_peak_of_production_is_warned_of(base):
    assert verdicts(fit(plim=0.7))["plim"] == "warn"
    assert "plim" not in verdicts(base)


def test_decades_of_an_index_that_says_next_to_nothing_do_not_make_the_chains_diverge():
    stock = simulate_production(
        ProductionStock(),
        np.interp(range(40), [0, 20, 29, 30], [0.1, 1.5, 1.5, 0.75]),
        seed=1,
        indices=(Index("survey", 0.001, 0.15),),
    )
    found = fit(stock.indices, stock.catches, series_sd={"survey": 3})
    assert "fail" not in verdicts(found).values()
