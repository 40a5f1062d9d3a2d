"""Refits in the loop against the truth, the whole fit and another optimiser."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from methods.advice.tac import Limits
from methods.evaluation.chance import Chance
from methods.evaluation.evaluate import evaluate
from methods.evaluation.loop import simulate
from methods.evaluation.metrics import metric_rows
from methods.evaluation.results import Trial
from methods.evaluation.settings import EvaluationSettings
from methods.evaluation.world import World
from methods.production import refitting
from methods.shared.operating import NewData
from tests.methods.csa import truth as crab
from tests.methods.evaluation import plain_mode
from tests.methods.evaluation.cases import (
    fish_records,
    fitted,
    fitted_crab,
    fitted_fish,
    usual_rule,
)

NORMALS = np.random.default_rng(1).standard_normal((16, 2000))
TRUTHS = {
    "production": fitted_fish,
    "terminal_moult": fitted_crab,
    "three_stage": lambda: fitted_crab("three_stage"),
    "two_stage": lambda: fitted_crab("two_stage", catchability=2e-7),
    "state space": lambda: fitted_crab(errors="state_space"),
    "state space, two stages": lambda: fitted_crab("two_stage", errors="state_space"),
    "fished first, with a CPUE": lambda: fitted_crab(tau=0.3, delta=0.6, cpue_sigma=0.2),
}


def refitted(truth, count, years, rate=0.12):
    """The true stocks after fishing at a steady rate, and the last of the yearly refits."""
    settings = EvaluationSettings(years=years + 1)
    chance = Chance.of(1, range(count), truth.scale.size, years + 2, len(truth.surveys))
    world = World(truth, [truth.last_catch_t or 0.0], settings, "base", chance)
    refitter = truth.refitter(count)
    for year in range(years + 1):
        if year:
            world.advance()
            world.tacs_t[:, year] = rate * world.stocks.stock_t[:, 0]
        world.observe()
        believed, found = refitter.refit(world.data, NORMALS[:, : 2000 if count < 9 else 200])
    return world, believed, found


@pytest.mark.parametrize("name", TRUTHS)
def test_refits_recover_the_true_stock_and_know_how_well(name):
    world, believed, found = refitted(TRUTHS[name](), 100, 8)
    logs = np.log(believed.stock_t)
    errors = np.median(logs, axis=1) - np.log(world.stocks.stock_t[:, 0])
    assert found.all()
    # Least squares overstates a crab stock by about 2%, and a normal approximation understates
    # the error by up to a fifth. To that come three standard errors of 100 replicates.
    assert abs(errors.mean()) < 0.02 + 0.3 * errors.std()
    assert 0.8 < (errors / logs.std(axis=1)).std() < 1.5


@pytest.mark.parametrize("structure", ["terminal_moult", "three_stage"])
def test_a_crab_refit_is_the_whole_fit_to_the_longer_series(structure):
    made = crab.simulate(structure, 1)
    truth, given = fitted_crab(structure), made.settings | {"replicates": 400, "peels": 0}
    world, believed, _ = refitted(truth, 1, 6)
    per_unit, unit = 1e-6 if structure == "terminal_moult" else 1.0, made.indices["unit"][0]
    surveys = [
        (year, name, value * per_unit, unit)
        for year, row in enumerate(world.data.indices[0], truth.last_data_year + 1)
        for name, value in zip(given["stages"], row, strict=True)
    ]
    caught = enumerate(world.data.catches_t[0] * 1000 / crab.WEIGHT_KG, truth.last_data_year)
    indices = pd.concat([made.indices, pd.DataFrame(surveys, columns=made.indices.columns)])
    catches = pd.concat([made.catches[:-1], pd.DataFrame(caught, columns=made.catches.columns)])
    whole = fitted("csa", indices, catches, **given)
    # The median of 2,000 draws is good to a thirtieth of an sd.
    assert np.median(believed.stock_t) == pytest.approx(whole.history_t[-1], rel=0.01)


@pytest.mark.parametrize("name", TRUTHS)
def test_the_first_refit_is_the_real_fit(name):
    truth = TRUTHS[name]()
    _, believed, _ = refitted(truth, 1, 0)
    assert np.median(believed.stock_t) == pytest.approx(truth.history_t[-1], rel=0.02)
    # A normal approximation, against the bootstrap or the posterior itself.
    spread = np.log(truth.stocks.stock_t).std()
    assert np.log(believed.stock_t).std() == pytest.approx(spread, rel=0.2)


def test_the_production_mode_is_the_one_that_scipy_finds(monkeypatch):
    made = fish_records()
    truth = fitted("production", made.indices, made.catches, shape="fox", q_prior="log_flat")
    _, ours, _ = refitted(truth, 2, 2)
    monkeypatch.setattr(refitting, "find_modes", plain_mode.find_modes)
    _, theirs, found = refitted(truth, 2, 2)
    assert found.all()
    for name in ("stock_t", "k", "r", "sigma_process"):
        # Either search stops within a few hundredths of an sd.
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=0.03)


@pytest.mark.parametrize(
    "given",
    [
        {"shape": "pella", "shape_sd": 0.3, "plim": 0.4, "catch_error": "under"},
        {
            "psi_prior": {"mean": 0.85, "cv": 0.1},
            "status_prior": {"quantity": "f_fmsy", "year": 2010, "median": 1.5, "log_sd": 0.1},
        },
    ],
)
def test_a_later_production_refit_is_close_to_sampling_the_longer_series(given):
    made, series = fish_records(), fish_records().indices

    def up_to(year):
        return fitted("production", series, made.catches, last_year=year, **given)

    early, whole = up_to(2012), up_to(2020)
    refitter, later = early.refitter(1), series[series["year"] > 2012]
    data = NewData(
        later["value"].to_numpy()[None, :, None],
        later[["se_log"]].fillna(0.0).to_numpy(),
        made.catches["catch_t"].to_numpy()[None, -9:],
    )
    refitter.refit(NewData(data.indices[:, :0], data.se_log[:0], data.catches_t[:, :1]), NORMALS)
    believed, found = refitter.refit(data, NORMALS)
    assert found.all()
    for name in ("stock_t", "bmsy_t", "fmsy"):
        ours, sampled = np.log(getattr(believed, name)), np.log(getattr(whole.stocks, name))
        # The skew is measured on the shorter series, so a part of it is left.
        assert np.median(ours) == pytest.approx(np.median(sampled), abs=0.5 * sampled.std())
        assert ours.std() == pytest.approx(sampled.std(), rel=0.25)


def test_a_year_with_no_survey_has_no_refit():
    truth = fitted_crab()
    gaps = np.where(np.arange(25) % 2, np.nan, 0.0)
    truth = replace(truth, surveys=tuple(replace(each, se_log=gaps) for each in truth.surveys))
    settings = EvaluationSettings(years=9, replicates=5, rates=[], scenarios=["base"])
    found = evaluate(truth, usual_rule(truth), settings)
    assert (found.refits[0].refits, found.refits[0].failed) == (5 * 5, 0)
    assert all(row.catch_t > 0 for row in found.paths if row.rule == "stock_file")


@pytest.mark.parametrize("name", ["production", "three_stage"])
def test_a_stock_that_is_fished_out_gives_figures_all_the_same(name):
    truth = TRUTHS[name]()
    tested = usual_rule(truth)
    reckless = replace(tested.rule, target_rate=1.0, limit_rate=1.0)
    tested = replace(tested, rule=reckless, limits=Limits())
    trial = Trial("stock_file", 1.0, "unreported_catch")
    past = simulate(truth, tested, EvaluationSettings(), trial, range(6))
    # All that is there: of a crab stock, what is left after half a year's mortality.
    emptied = 1.3 * past.catch_t > 0.999 * np.exp(-crab.M / 2) * past.stock_t
    assert emptied.any(axis=1).all()
    assert np.isfinite([(row.value, row.se) for row in metric_rows(trial, past, 2, True)]).all()
