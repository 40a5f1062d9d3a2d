"""The production model's posterior: its gradient, and its draws against independent answers."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest

from methods.production.fitting import Posterior, sample, sample_many
from methods.production.layout import LOG_K, lay_out
from methods.production.model import (
    FOX_SHAPE,
    Beta,
    InverseGamma,
    LogNormal,
    ProductionInput,
    StatusPrior,
    surplus,
)
from methods.production.posterior import log_posterior
from methods.shared.sampling import chains
from methods.shared.sampling.convergence import bulk_ess
from tests.methods.production import truth as production_truth
from tests.methods.production.cases import jabba_case, with_default_priors
from zapas_core.errors import MethodError

NAN = np.nan
# Simulated. The second series is short enough to have its q integrated out.
SMALL = ProductionInput(
    catches=np.array([60.0, 110, 0, 150, 90, 70]),
    indices=np.array([[2.1, 1.7, NAN, 1.9, 1.2, 1.3], [NAN, NAN, 0.5, NAN, 0.3, 0.45]]).T,
    se_log=np.array([[0.2, 0.3, 0, 0.25, 0.2, 0.3], [0, 0, 0.3, 0, 0.25, 0.4]]).T,
    variance_groups=(0, 1),
    k=LogNormal(1200, 0.4),
    r=LogNormal(0.3, 0.4),
    psi=LogNormal(0.7, 0.3),
    extra_obs_variance=InverseGamma(2.0, 0.06),
)
OPTIONS = {
    "schaefer": {},
    "fox": {"shape": FOX_SHAPE, "q_prior": "log_flat"},
    "fixed shape under 1": {"shape": 0.6, "catch_error": "none"},
    "estimated shape": {"shape": LogNormal(1.2, 0.5), "psi": Beta(4.0, 2.0)},
    "hockey stick": {"plim": 0.5, "psi": LogNormal(0.4, 0.3), "r": LogNormal(0.6, 0.3)},
    "under-reported": {"catch_error": "under", "catch_sd": 0.4},
    "one variance group": {"variance_groups": (0, 0), "catch_sd": 0.4},
    "fixed variances": {"process_variance": 0.01, "extra_obs_variance": None, "fixed_obs_sd": 0.2},
    "penalties": {"psi": LogNormal(1.2, 0.3), "process_variance": InverseGamma(3.0, 0.1)},
    "sampled first q": {"first_q": LogNormal(0.004, 0.3)},
    "integrated first q": {
        "first_q": LogNormal(0.001, 0.3),
        "indices": SMALL.indices[:, ::-1],
        "se_log": SMALL.se_log[:, ::-1],
    },
} | {
    f"prior on {quantity}": {
        "status": StatusPrior(quantity, 4, LogNormal(median, 0.3)),
        "shape": LogNormal(2.0, 0.4),
    }
    for quantity, median in {"b_k": 0.4, "b_bmsy": 0.8, "f_fmsy": 1.5}.items()
}


def differences(position, data, step=1e-6):
    def height(point):
        return log_posterior(point, np.empty(len(point)), data)

    steps = step * np.eye(len(position))
    return [(height(position + each) - height(position - each)) / (2 * step) for each in steps]


@pytest.mark.parametrize("option", OPTIONS)
def test_gradient_agrees_with_finite_differences(option):
    rng = np.random.default_rng(1)
    plain = Posterior(lay_out(replace(SMALL, **OPTIONS[option])))
    guided, positions = plain.refined(np.array([plain.start(rng) for _ in range(20)]))
    crashed, wild = positions[0].copy(), positions[1:4] + rng.normal(0, 1.5, positions[1:4].shape)
    crashed[LOG_K] = -5  # under the limit of K, with the stock on its floor
    pseudo_observed, _ = guided.refined(positions, rough=True)
    for target in (plain, guided, pseudo_observed):
        for position in (positions[4], crashed, *wild):
            gradient = np.empty(len(position))
            height = log_posterior(position, gradient, target.data())
            rounding = 1e-8 * (100 + abs(height))
            expected = pytest.approx(differences(position, target.data()), rel=1e-5, abs=rounding)
            assert gradient == expected


@pytest.mark.parametrize("option", OPTIONS)
def test_draws_agree_with_importance_sampling_from_the_prior(option):
    model = replace(SMALL, **OPTIONS[option])
    stocks, weights = production_truth.weighed(model, np.random.default_rng(2), 80_000)
    assert_agree(sample(model, seed=3), stocks, weights)


def assert_agree(draws, stocks, weights):
    assert draws.converged
    assert 1 / np.sum(weights**2) > 500
    names = ("k", "r", "psi", "shape", "sigma_process", "q", "extra_obs_variance")
    for name in (*names, "depletion", "catches", "b_bmsy", "f_fmsy"):
        theirs = getattr(stocks, name).reshape(len(weights), -1)
        ours = getattr(draws, name).reshape(*draws.k.shape, -1)
        for column in {0, theirs.shape[1] - 1}:
            x, y = ours[..., column], theirs[:, column]
            if np.ptp(y) == 0:
                assert x == pytest.approx(y[0])
                continue
            for share in (0.1, 0.5, 0.9):
                under = x < np.quantile(x, share), y < np.quantile(x, share)
                variance = share * (1 - share) / bulk_ess(under[0].astype(float))
                variance += np.sum((weights * (under[1] - share)) ** 2)
                # About 700 comparisons in all, so 4.5 errors are passed by chance once in 200.
                assert abs(weights @ under[1] - share) < 4.5 * np.sqrt(variance), (name, column)


def test_refining_the_coordinates_moves_no_stock():
    rng = np.random.default_rng(1)
    target = Posterior(lay_out(replace(SMALL, indices=SMALL.indices * [1, NAN])))
    positions = np.array([target.start(rng) for _ in range(20)])
    for rough in (False, True):
        refined, moved = target.refined(positions, rough=rough)
        assert not np.allclose(moved, positions)
        np.testing.assert_allclose(refined.record(moved), target.record(positions), atol=1e-9)


def test_pseudo_observed_states_give_the_same_posterior(monkeypatch):
    model = replace(SMALL, indices=np.where(np.arange(6)[:, None] < 3, NAN, SMALL.indices))
    stocks, weights = production_truth.weighed(model, np.random.default_rng(2), 80_000)
    monkeypatch.setattr(chains, "ROUGH", 0)
    assert_agree(sample(model, seed=3), stocks, weights)


def test_sixty_years_of_catch_with_five_of_index_converge():
    """Simulated. Much of the posterior is a thin ridge of stocks that only just survive."""
    years, depletion, catches = np.arange(60), [0.9], []
    for rate in 0.12 * np.minimum(years / 20 + 0.05, 3.45 - years / 20):
        catches.append(1e4 * rate * depletion[-1])
        depletion.append(depletion[-1] * (1 - rate) + surplus(depletion[-1], 0.3, 2))
    index = np.where(
        years < 55, NAN, np.random.default_rng(1).lognormal(np.log(depletion[:-1]), 0.2)
    )
    model = with_default_priors(np.array(catches), index[:, None], np.zeros((60, 1)))
    draws = sample(model, seed=1, min_ess=400)
    assert draws.converged
    assert draws.divergences < 0.001 * draws.transitions


def test_process_deviations_follow_from_the_other_draws():
    draws = sample(replace(SMALL, shape=LogNormal(1.5, 0.4), plim=0.6), seed=1, min_ess=100)
    p, (k, r, m) = draws.depletion, (x[..., None] for x in (draws.k, draws.r, draws.shape))
    following = np.maximum(p + surplus(p, r, m, 0.6) - draws.catches / k, 0.001)
    medians = np.concatenate([draws.psi[..., None], following[..., :-1]], axis=-1)
    np.testing.assert_allclose(draws.process_deviations, np.log(p / medians), atol=1e-5)
    assert not draws.catches[..., 2].any()


@pytest.mark.parametrize("case", ["bet_fox", "bet_pella_m"])
def test_bigeye_matches_jabba(shared_data, case):
    draws = sample(jabba_case(shared_data, case), seed=1)
    folder = shared_data / "peers" / "production" / case
    expected = pd.read_csv(folder / "expected_parameters.csv", index_col="quantity")
    b, f = draws.b_bmsy[..., -1], draws.f_fmsy[..., -1]
    ours = {"K": draws.k, "r": draws.r, "MSY": draws.msy}
    for name, values in (ours | {"B_Bmsy_terminal": b, "F_Fmsy_terminal": f}).items():
        limits = expected.loc[name, ["q025", "q975"]].to_numpy()
        assert np.median(values) == pytest.approx(expected.loc[name, "median"], rel=0.03), name
        assert np.quantile(values, [0.025, 0.975]) == pytest.approx(limits, rel=0.06), name
    status = pd.read_csv(folder / "expected_status.csv", index_col="quantity")["value"]
    kobe = {"green": (1, 0), "orange": (1, 1), "yellow": (0, 0), "red": (0, 1)}
    for colour, (ample, overfished) in kobe.items():
        share = np.mean(((b > 1) == ample) & ((f > 1) == overfished))
        assert share == pytest.approx(status[f"p_{colour}"], abs=0.03)


@pytest.mark.parametrize("case", ["swos_schaefer", "whm_pella"])
def test_swordfish_and_marlin_converge(shared_data, case):
    draws = sample(jabba_case(shared_data, case), seed=1)
    assert draws.converged
    assert draws.min_ess >= 1000
    assert draws.max_rhat < 1.01
    assert draws.divergences == 0


def assert_same(one, other):
    for field in fields(one):
        np.testing.assert_array_equal(getattr(one, field.name), getattr(other, field.name))


def test_draws_depend_on_the_seed_and_not_on_cores_or_company():
    alone = sample(SMALL, seed=5, min_ess=100, cores=1)
    assert_same(alone, sample(SMALL, seed=5, min_ess=100, cores=3))
    assert_same(alone, sample_many([replace(SMALL, shape=1.5), SMALL], seed=5, min_ess=100)[1])
    assert not np.array_equal(alone.k, sample(SMALL, seed=6, min_ess=100).k)


def test_other_units_change_no_draw_of_the_status():
    scaled = replace(
        SMALL,
        catches=SMALL.catches / 1000,
        k=LogNormal(SMALL.k.median / 1000, SMALL.k.log_sd),
        indices=SMALL.indices * [7.0, 0.01],
    )
    one, other = (sample(model, seed=1, min_ess=100) for model in (SMALL, scaled))
    np.testing.assert_array_equal(other.b_bmsy, one.b_bmsy)
    np.testing.assert_allclose(other.f_fmsy, one.f_fmsy)
    np.testing.assert_allclose(other.q, one.q * [7000, 10])


def test_a_series_with_no_observation_changes_nothing():
    empty = np.full((6, 1), NAN)
    wider = replace(
        SMALL,
        indices=np.hstack([SMALL.indices, empty]),
        se_log=np.hstack([SMALL.se_log, empty]),
        variance_groups=(0, 1, 2),
    )
    draws = sample(wider, seed=1, min_ess=100)
    np.testing.assert_array_equal(draws.k, sample(SMALL, seed=1, min_ess=100).k)
    assert np.isnan(draws.q[..., 2]).all()
    assert np.isnan(draws.extra_obs_variance[..., 2]).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"catches": SMALL.catches - 1}, "catch of zero or more"),
        ({"catches": SMALL.catches * 0}, "Every catch is zero"),
        ({"indices": SMALL.indices * NAN}, "No index"),
        ({"indices": SMALL.indices - 0.3}, "above zero"),
        ({"se_log": SMALL.se_log * NAN}, "finite error"),
        ({"se_log": SMALL.se_log * 0, "fixed_obs_sd": 0, "extra_obs_variance": None}, "no error"),
        ({"status": StatusPrior("f_fmsy", 2, LogNormal(1, 0.2))}, "a year with a catch"),
    ],
)
def test_input_with_no_posterior_is_refused(changes, message):
    with pytest.raises(MethodError, match=message):
        sample(replace(SMALL, **changes), seed=1)
