"""The state-space model against a plain filter, simulated truth and real surveys."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal

from methods.csa import layout as at
from methods.csa.assess import assess
from methods.csa.inputs import prepare
from methods.csa.problem import build_problem
from methods.csa.settings import CsaSettings
from methods.csa.state_space import filtering as kf
from methods.csa.state_space.posterior import sample, smoothed
from methods.csa.state_space.priors import FIRST_SD, build_space
from tests.methods.csa.truth import FIRST_YEAR, STAGES, TERMINAL, M, Q, simulate, survivors


def settings_of(truth, **more):
    return CsaSettings(**truth.settings | {"errors": "state_space", "peels": 0} | more)


def fit(truth, **more):
    return assess(truth.indices, truth.catches, settings_of(truth, **more))


def space_of(truth, **more):
    settings = settings_of(truth, **more)
    inputs = prepare(truth.indices, truth.catches, settings)
    return build_space(build_problem(inputs, settings), inputs, settings)


def slopes(function, x):
    return np.column_stack([(function(x + d) - function(x - d)) / 2e-6 for d in 1e-6 * np.eye(4)])


def plain_filter(space, p):
    """The terminal-moult model from the paper's equations, with derivatives by differences."""
    tau, delta = 1 - space.after_catch[0], space.survey_time
    spreads = p[[kf.SIGMA_RECRUITS, kf.SIGMA_PROCESS, kf.SIGMA_PROCESS, kf.SIGMA_MORTALITY]]
    memory = p[[kf.RECRUIT_MEMORY, kf.MORTALITY_MEMORY]]
    x, total = np.array([p[kf.MEAN_RECRUITS], *space.first_mean, 0]), 0.0
    stationary = spreads[[0, 3]] ** 2 / (1 - memory**2)
    v = np.diag([stationary[0], FIRST_SD**2, FIRST_SD**2, stationary[1]])
    for seen, known, catch in zip(
        space.log_observed, space.known_variance, space.catch, strict=True
    ):

        def advance(x, catch=catch):
            m, mean = p[at.MORTALITY] * np.exp(x[3]), p[kf.MEAN_RECRUITS]
            older = survivors(
                "terminal_moult", np.exp(x[:3]), catch, m=m, r=p[at.TERMINAL], tau=tau
            )
            return np.array([mean + memory[0] * (x[0] - mean), *np.log(older), memory[1] * x[3]])

        def observe(x):
            stages = x[:3] - p[at.MORTALITY] * np.exp(x[3]) * delta
            stages[0] += p[kf.YOUNGEST_CATCHABILITY]
            return np.array([*stages, p[at.CPUE_CATCHABILITY] + x[2]])

        sd = np.sqrt(known + p[[kf.SIGMA_SURVEY] * 3 + [kf.SIGMA_CPUE]] ** 2)
        correlation = np.eye(4)
        correlation[:3, :3] += p[kf.CORRELATION] * (1 - np.eye(3))
        if (there := np.isfinite(seen)).any():
            h, miss = slopes(observe, x)[there], (seen - observe(x))[there]
            spread = h @ v @ h.T + (correlation * np.outer(sd, sd))[np.ix_(there, there)]
            total += (
                multivariate_normal.logpdf(miss, cov=spread) + there.sum() * np.log(2 * np.pi) / 2
            )
            gain = v @ h.T @ np.linalg.inv(spread)
            x, v = x + gain @ miss, v - gain @ h @ v
        last, step = x, slopes(advance, x)
        x, v = advance(x), step @ v @ step.T + np.diag(spreads**2)
    return total, last


def test_the_filter_is_a_plain_extended_kalman_filter():
    truth = simulate("terminal_moult", 3, years=15, cpue_sigma=0.2)
    truth.indices = truth.indices.query("year != 2006").assign(se_log=0.1)
    space = space_of(truth)
    point = space.prior_mean + 0.1
    found = kf.filter_many(space, point[None], keep=True)
    likelihood, last = plain_filter(space, found.parameters[0])
    prior = -0.5 * ((0.1 / space.prior_sd) ** 2).sum()
    assert found.log_posterior[0] == pytest.approx(likelihood + prior, abs=1e-5)
    assert found.mean[0, -1] == pytest.approx(last, abs=1e-6)


def test_the_posterior_is_that_of_a_metropolis_chain():
    space = space_of(simulate("terminal_moult", 2, years=12))
    posterior, rng = sample(space, 2000), np.random.default_rng(1)
    mean = posterior.weights @ posterior.points
    spread = np.cov(posterior.points.T, aweights=posterior.weights)
    chains = np.tile(posterior.mode.point, (300, 1))
    heights = kf.filter_many(space, chains, keep=False).log_posterior
    for _ in range(250):
        moved = chains + 0.65 * rng.multivariate_normal(0 * mean, spread, len(chains))
        reached = kf.filter_many(space, moved, keep=False).log_posterior
        taken = np.log(rng.random(len(chains))) < reached - heights
        chains[taken], heights[taken] = moved[taken], reached[taken]
    sd = np.sqrt(np.diag(spread))
    # The mean of 300 chains has an error of 0.06 sd, and their sd one of 4%.
    assert (np.abs(chains.mean(axis=0) - mean) / sd).max() < 0.25
    assert chains.std(axis=0) == pytest.approx(sd, rel=0.17)


def test_drawn_states_keep_to_the_equations_where_there_is_no_process_error():
    truth = simulate("terminal_moult", 2, years=12, sigma=0.02)
    space = space_of(truth, sigma_process=0, sigma_mortality=0, sigma_survey=0.02)
    filtered = kf.filter_many(space, sample(space, 200).mode.point[None], keep=True)
    [stages], [p] = (
        np.exp(smoothed(filtered, np.random.default_rng(1))[..., :3]),
        filtered.parameters,
    )
    older = survivors(
        "terminal_moult", stages[:-1].T, space.catch[:-1], m=p[at.MORTALITY], r=p[at.TERMINAL]
    )
    assert np.transpose(older) == pytest.approx(stages[1:, 1:], rel=2e-3)


@pytest.mark.parametrize(
    ("structure", "timing"),
    [*((each, {}) for each in STAGES), ("terminal_moult", {"tau": 0.2, "delta": 0.6})],
)
def test_a_precise_survey_gives_the_true_stock(structure, timing):
    truth = simulate(structure, 1, sigma=0.02, cpue_sigma=0.02, **timing)
    result = fit(truth)
    assert result.values("abundance", "legal") == pytest.approx(truth.legal, rel=0.1)
    true = {"catchability": Q}
    if structure == "terminal_moult":
        true = {"natural_mortality": M, "terminal_moult_probability": TERMINAL}
    for name, value in true.items():
        [found] = result.select(name)
        assert found.lower < value < found.upper
    assert "fail" not in {check.verdict for check in result.checks}


def test_the_next_surveys_are_predicted_with_the_catches_really_taken():
    truth = simulate("terminal_moult", 1, sigma=0.02)
    result = fit(truth, last_year=FIRST_YEAR + 20)
    seen = truth.indices.set_index(["series", "year"])["value"]
    first, second = result.select("predicted_index", "large")
    assert (first.year, first.unit) == (FIRST_YEAR + 21, "million crab")
    assert first.value == pytest.approx(seen["large", first.year], rel=0.06)
    assert second.lower < seen["large", second.year] < second.upper
    assert second.upper / second.lower > first.upper / first.lower


def test_the_unit_and_the_seed_move_no_estimate():
    truth = simulate("three_stage", 1, years=15)
    before = fit(truth).values("abundance", "legal")
    truth.indices["value"] *= 1000
    assert fit(truth, seed=2).values("abundance", "legal") == pytest.approx(before, rel=1e-4)


def test_a_prior_alone_gives_no_usable_size():
    truth = simulate("two_stage", 1, sigma=0.1)
    values = truth.indices.pivot(index="year", columns="series", values="value")
    for year in values.index[1:]:
        values.loc[year, "post"] = values.loc[year - 1].sum() * np.exp(-M)
    truth.indices = values.reset_index().melt("year", var_name="series")
    [check] = [each for each in fit(truth).checks if each.name == "trace_of_catch"]
    assert check.verdict == "fail"


def test_a_setting_of_the_other_model_is_refused():
    with pytest.raises(ValueError, match="belongs to errors"):
        CsaSettings(stages=STAGES["terminal_moult"], sigma_process=0.1)


def test_the_gulfs_forecasts_beat_the_last_survey_and_the_published_model(shared_data):
    """1.23 and 2.09 were measured on the published model by a separate loop of refits."""
    tables = [
        pd.read_csv(shared_data / "sgsl_snow_crab" / f"{n}.csv") for n in ("indices", "catches")
    ]
    stages = ["prerecruit_small_claw", "legal_small_claw", "legal_large_claw"]
    given = {"stages": stages, "first_year": 1999, "catch_lag": 1, "fishery_time": 0.7}
    published, ours = (
        [
            check.value
            for check in assess(
                *tables, CsaSettings(**given, mean_weight_kg=0.59, errors=errors)
            ).checks
            if check.name == "forecast_mase"
        ]
        for errors in ("observation", "state_space")
    )
    assert published == pytest.approx([1.23, 2.09], abs=0.06)
    assert ours[0] < 1
    assert ours[1] < published[1]
