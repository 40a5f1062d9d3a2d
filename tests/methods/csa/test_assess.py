"""Catch-survey analysis against other programs' answers and simulated truth."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

from methods.csa.assess import assess as fit_csa
from methods.csa.engine import predict
from methods.csa.inputs import prepare
from methods.csa.problem import build_problem, search
from methods.csa.settings import CsaSettings
from methods.shared.estimates import Fixed
from methods.simulation.crab import Monitoring, TerminalMoult, random_recruitment, simulate_crab
from tests.methods.csa.truth import Q_CPUE, RATIO, STAGES, TERMINAL, M, Q, simulate, survivors

QUICK = {"replicates": 0, "peels": 0}


def fit(indices, catches, **settings):
    return fit_csa(indices, catches, CsaSettings(**QUICK | settings))


def fit_truth(truth, **settings):
    return fit(truth.indices, truth.catches, **truth.settings | settings)


def read(folder):
    return pd.read_csv(folder / "indices.csv"), pd.read_csv(folder / "catches.csv")


def verdicts(result, name):
    return [check.verdict for check in result.checks if check.name == name]


def test_alaskas_catchability_in_twelve_areas(shared_data):
    indices, catches = read(shared_data / "seak_tanner_csa")
    published = pd.read_csv(shared_data / "seak_tanner_csa" / "published.csv")
    errors = [
        fit(
            indices[indices["area"] == row.area],
            catches[catches["area"] == row.area],
            structure="three_stage",
            stages=["prerecruit", "recruit", "postrecruit"],
            natural_mortality=0.3,
        ).values("catchability")[0]
        / row.value
        - 1
        for row in published[published["quantity"] == "q"].itertuples()
    ]
    assert len(errors) == 12
    assert np.abs(errors).max() < 0.035
    assert (np.abs(errors) < 0.01).sum() >= 11


def test_the_converged_shrimp_fit(shared_data):
    folder = shared_data / "peers" / "csa"
    shrimp = pd.read_csv(folder / "nshrimp.csv")
    expected = pd.read_csv(folder / "converged_series.csv")
    best = pd.read_csv(folder / "expected_parameters.csv", index_col="source").loc["converged"]
    stages = ["recruit_index", "postrecruit_index"]
    result = fit(
        shrimp.melt("year", stages, "series"),
        shrimp.rename(columns={"catch": "catch_n"}),
        structure="two_stage",
        stages=stages,
        natural_mortality=0.25,
        relative_catchability=[0.9, 1],
    )
    assert result.sum_of_squares == pytest.approx(best["sum_of_squares"], rel=1e-8)
    assert result.values("catchability")[0] == pytest.approx(best["q"], rel=1e-5)
    for series, column in zip(
        [*stages, "legal"], ["recruits", "postrecruits", "total"], strict=True
    ):
        known = expected[column].dropna()
        assert result.values("abundance", series)[: len(known)] == pytest.approx(known, rel=1e-4)


def test_gulf_snow_crab_rates(shared_data):
    result = fit(
        *read(shared_data / "sgsl_snow_crab"),
        stages=["prerecruit_small_claw", "legal_small_claw", "legal_large_claw"],
        first_year=1999,
        last_year=2023,
        catch_lag=1,
        fishery_time=0.7,
        mean_weight_kg=0.59,
    )
    assert result.values("terminal_moult_probability")[0] == pytest.approx(0.625, abs=5e-4)
    assert result.values("natural_mortality")[0] == pytest.approx(0.445, abs=5e-4)


def test_bering_tanner_crab_is_fitted_through_closed_and_unsurveyed_years(shared_data):
    result = fit(
        *read(shared_data / "ebs_tanner_crab"),
        structure="three_stage",
        stages=["male_113_124", "male_ge125_new", "male_ge125_old"],
        natural_mortality=0.3,
        closed_years=list(range(1997, 2004)),
        replicates=100,
    )
    assert list(result.years) == list(range(1988, 2025))
    assert all(0 < each.lower < each.upper for each in result.select("abundance", "legal"))
    assert "fail" not in {check.verdict for check in result.checks}
    [gaps] = [check for check in result.checks if check.name == "unsurveyed_years"]
    assert gaps.subject == "2008, 2014, 2016, 2020"
    assert verdicts(result, "survey_catchability") == ["warn"]


@pytest.mark.parametrize(
    ("structure", "timing"),
    [
        *((structure, {}) for structure in STAGES),
        ("terminal_moult", {"tau": 0.8, "delta": 0.4}),
        ("terminal_moult", {"tau": 0.2, "delta": 0.6}),
    ],
)
def test_exact_data_give_back_the_truth(structure, timing):
    truth = simulate(structure, 1, sigma=0, cpue_sigma=0, **timing)
    result = fit_truth(truth, natural_mortality="estimate")
    expected = {"natural_mortality": M} | {
        "terminal_moult": {"terminal_moult_probability": TERMINAL},
        "three_stage": {"recruit_ratio": RATIO, "catchability": Q},
        "two_stage": {"catchability": Q},
    }[structure]
    assert {name: result.values(name)[0] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert result.values("catchability", "cpue")[0] == pytest.approx(Q_CPUE, rel=1e-5)
    assert result.values("abundance", "legal") == pytest.approx(truth.legal, rel=1e-5)
    assert result.values("biomass") == pytest.approx(truth.legal * 0.8 / 1000, rel=1e-5)
    rate = truth.catches["catch_n"] / truth.legal
    assert result.values("exploitation_rate") == pytest.approx(rate, rel=1e-5)
    assert verdicts(result, "sigma_on_floor") == ["warn", "warn"]


def test_moult_probability_and_survey_catchability_can_be_estimated():
    truth = simulate("terminal_moult", 2, sigma=0, p=0.8)
    truth.indices["value"] *= 0.6
    result = fit_truth(truth, moult_probability="estimate", catchability="estimate")
    assert result.values("moult_probability")[0] == pytest.approx(0.8, rel=1e-4)
    assert result.values("catchability")[0] == pytest.approx(0.6, rel=1e-4)


def test_fixed_parameters_stay_where_they_are_put():
    fixed = {"natural_mortality": 0.3, "terminal_moult_probability": 0.6, "sigma_cpue": 0.4}
    result = fit_truth(
        simulate("terminal_moult", 3, cpue_sigma=0.2),
        **fixed,
        cpue_catchability=5e-7,
        first_abundance=[11e6, 24e6],
        replicates=20,
    )
    for name, value in fixed.items():
        [found] = result.select(name)
        assert (found.value, found.lower, type(found)) == (value, None, Fixed)
    assert result.values("catchability", "cpue")[0] == pytest.approx(5e-7)
    assert result.values("abundance", "legal_small")[0] == pytest.approx(11e6)
    assert result.values("abundance", "legal")[0] == pytest.approx(24e6)


@pytest.mark.parametrize("structure", STAGES)
def test_derivatives_equal_finite_differences(structure):
    timing = {"tau": 0.3, "delta": 0.6} if structure == "terminal_moult" else {}
    truth = simulate(structure, 4, years=8, cpue_sigma=0.2, **timing)
    settings = CsaSettings(**truth.settings)
    problem = build_problem(prepare(truth.indices, truth.catches, settings), settings)
    point = search(problem, 1).parameters[0]

    def run(parameters):
        state = parameters, np.zeros((8, 3)), np.zeros((8, 4)), np.zeros((8, 4, point.size))
        assert predict(problem.model, state)
        return state[2:]

    steps = 1e-6 * np.eye(point.size)
    numerical = [(run(point + step)[0] - run(point - step)[0]) / 2e-6 for step in steps]
    np.testing.assert_allclose(run(point)[1], np.stack(numerical, axis=-1), atol=1e-6)


def test_weighted_fit_equals_scipys():
    truth = simulate("two_stage", 5, years=12)
    observed = truth.indices.pivot(index="year", columns="series", values="value")

    def residuals(logs):
        q, post, *recruits = np.exp(logs)
        posts = [post]
        for recruit, catch in zip(recruits, truth.catches["catch_n"][:-1], strict=False):
            posts.append(max(1, *survivors("two_stage", [recruit, posts[-1]], catch)))
        young = 2 * np.log(observed["recruit"] / (q * np.array(recruits)))
        return np.concatenate([young, np.log(observed["post"] / (q * np.array(posts)))])

    start = np.log([Q, 25e6, *observed["recruit"] / Q * 1.5])
    expected = least_squares(residuals, start, ftol=1e-14, xtol=1e-14)
    result = fit_truth(truth, weights=[2, 1])
    assert result.sum_of_squares == pytest.approx(2 * expected.cost, rel=1e-8)
    assert result.values("catchability")[0] == pytest.approx(np.exp(expected.x[0]), rel=1e-4)


def test_sigmas_are_unbiased_and_intervals_cover():
    held, sigmas = [], []
    for seed in range(40):
        truth = simulate("terminal_moult", seed, years=15, cpue_sigma=0.2)
        result = fit_truth(truth, replicates=150, starts=2, seed=seed)
        pairs = zip(result.select("abundance", "legal"), truth.legal, strict=True)
        held += [each.lower < true < each.upper for each, true in pairs]
        sigmas.append([result.values(name)[0] for name in ("sigma_survey", "sigma_cpue")])
    # The means of 40 sigmas have standard errors of 0.004 and 0.007; uncorrected, the first is
    # about 0.15. Coverage has a standard error of about 0.02, as years of a stock err together.
    assert np.mean(sigmas, axis=0) == pytest.approx([0.2, 0.2], abs=0.017)
    assert 0.9 < np.mean(held) < 0.99


def surveyed_together(correlation, years=60):
    monitoring = Monitoring(stage_correlation=correlation)
    crab = simulate_crab(random_recruitment(years, seed=1), seed=2, monitoring=monitoring)
    return partial(fit, crab.indices, crab.catches, stages=list(TerminalMoult.stages), starts=2)


@pytest.mark.parametrize("true", [0.0, 0.5, 0.85])
def test_the_stages_correlation_is_recovered(true):
    [found] = surveyed_together(true)(replicates=3).select("stage_correlation")
    assert found.lower <= true <= found.upper < found.lower + 0.5


def test_shared_errors_widen_the_limits_and_move_no_estimate():
    assess = surveyed_together(0.85, years=20)
    results = [assess(replicates=300, stage_correlation=given) for given in (0, None, 0.85)]
    apart, estimated, given = (each.select("abundance", "legal")[-1] for each in results)
    assert apart.value == estimated.value == given.value
    assert estimated.se > 1.25 * apart.se
    # 300 refits give each standard error to 4%.
    assert estimated.se == pytest.approx(given.se, rel=0.15)
    assert not results[0].select("stage_correlation")


def test_unsurveyed_years_are_bridged():
    truth = simulate("terminal_moult", 6, sigma=0.02)
    truth.indices = truth.indices[~truth.indices["year"].isin([2005, 2012, 2013])]
    error = fit_truth(truth).values("abundance", "legal") / truth.legal - 1
    # Two unsurveyed years running leave the split between their recruitments uncertain.
    assert np.abs(np.delete(error, 13)).max() < 0.05
    assert abs(error[13]) < 0.25


def test_cpue_carries_the_fit_past_the_last_survey():
    truth = simulate("terminal_moult", 7, sigma=0.02, cpue_sigma=0.02)
    late = (truth.indices["year"] > 2022) & (truth.indices["series"] != "cpue")
    truth.indices = truth.indices[~late]
    assert fit_truth(truth).values("abundance", "legal") == pytest.approx(truth.legal, rel=0.06)


def test_a_seed_repeats_and_moves_only_the_intervals():
    truth = simulate("terminal_moult", 8, years=10)
    first, again, other = (fit_truth(truth, replicates=50, seed=seed) for seed in (1, 1, 2))
    assert first.estimates == again.estimates != other.estimates
    assert list(first.values("biomass")) == list(other.values("biomass"))


def test_a_peel_equals_a_fit_that_ends_in_its_year():
    truth = simulate("three_stage", 9, years=14)
    result = fit_truth(truth, peels=3)
    full, errors = result.values("abundance", "legal"), []
    assert [peel.last_year for peel in result.peels] == [2012, 2011, 2010]
    for peel in result.peels:
        alone = fit_truth(truth, last_year=peel.last_year).values("abundance", "legal")
        assert peel.legal == pytest.approx(alone, rel=1e-4)
        errors.append(alone[-1] / full[alone.size - 1] - 1)
    [rho] = [check.value for check in result.checks if check.name == "mohn_rho"]
    assert rho == pytest.approx(np.mean(errors), abs=1e-4)


def test_a_drifting_survey_is_noticed_and_thresholds_are_the_users():
    truth = simulate("terminal_moult", 10, sigma=0.05)
    drifts = (truth.indices["series"] == "large") & (truth.indices["year"] > 2012)
    truth.indices.loc[drifts, "value"] *= 2
    assert verdicts(fit_truth(truth), "runs_test")[-1] == "warn"
    assert set(verdicts(fit_truth(truth, thresholds={"runs_p": 0}), "runs_test")) == {"pass"}


def test_catches_that_seem_to_add_to_the_stock_give_no_estimate():
    truth = simulate("two_stage", 11, sigma=0.02)
    catch = truth.catches["catch_n"]
    truth.catches["catch_n"] = catch.max() - catch
    result = fit_truth(truth, natural_mortality=0.8)
    assert result.no_estimate.status == "no_scale"
    assert verdicts(result, "parameter_on_bound") == ["fail"]


def test_a_catch_far_beyond_the_survey_fails_a_check():
    truth = simulate("terminal_moult", 12)
    truth.catches["catch_n"] *= 30
    assert "fail" in {check.verdict for check in fit_truth(truth).checks}


def test_every_year_that_the_fit_leaves_out_is_named():
    truth = simulate("terminal_moult", 10, sigma=0.05)
    indices, last = truth.indices, truth.indices["year"].max()
    indices.loc[indices["year"] == last, "value"] = 0.0
    indices.loc[(indices["year"] == 2005) & (indices["series"] == "large"), "value"] = np.nan
    said = {(check.name, check.subject) for check in fit_truth(truth).checks}
    assert {("zero_index", f"large: {last}"), ("series_gaps", "large: 2005")} <= said


def test_a_users_limits_get_no_allowance_for_chance():
    truth, names = simulate("terminal_moult", 10, sigma=0.05), ("mase", "runs_test")
    usual, own = (
        {c.name: c.threshold for c in fit_truth(truth, peels=3, **more).checks if c.name in names}
        for more in ({}, {"thresholds": {"mase": 1, "runs_p": 0.05}})
    )
    assert own == {"mase": 1, "runs_test": 0.05}
    assert usual["mase"] > 1 and usual["runs_test"] < 0.05
