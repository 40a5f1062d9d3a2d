"""The Kalman-filter method against Leslie, statsmodels' filter, and simulated truth."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.optimize import minimize
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from methods.kalman.assess import assess as kalman_leslie
from methods.kalman.fit import NAMES
from methods.kalman.settings import KalmanSettings
from methods.leslie_delury.assess import assess as leslie_delury
from methods.leslie_delury.estimators import LESLIE
from methods.leslie_delury.settings import DepletionSettings
from tests.methods.kalman.truth import BIOMASS, flowing_season


def assess(days, **settings):
    """The only season's fit, and its verdicts by name."""
    result = kalman_leslie(days, KalmanSettings(**{"replicates": 0} | settings))
    (fit,) = result.fits
    return fit, {check.name: check.verdict for check in result.checks}


def with_gaps():
    """A random flow, days with no report, and a day with catch but no effort."""
    days = flowing_season(2, persistence=0.8, sigma_flow=40).drop([5, 6, 40])
    days.loc[20, ["effort", "catch_with_effort_t"]] = 0
    return days


def state_space(season, parameters):
    biomass, q, flow, persistence, sigma_flow, sigma_rate = parameters
    model = KalmanSmoother(k_endog=1, k_states=2, k_posdef=1, tolerance=0)
    model.bind(season.catch_rate.copy())
    model["design"], model["obs_cov"] = [[q, 0]], [[sigma_rate**2]]
    model["transition"], model["selection"] = [[1, 1], [0, persistence]], [[0], [1]]
    model["state_cov"] = [[sigma_flow**2]]
    model["state_intercept"] = np.array([-season.catch, 0 * season.catch])
    model.initialize_known(np.array([biomass, flow]), np.zeros((2, 2)))
    return model


@pytest.mark.parametrize("step", ["day", "week", "ten_days"])
def test_with_no_flow_it_equals_leslie_and_fiellers_limits(step):
    days = flowing_season(1, flow=0).drop([3, 50])
    expected = (
        leslie_delury(days, DepletionSettings(step=step, interval="fieller"), estimator=LESLIE)
        .fits[0]
        .outcome
    )
    ours = assess(days, flow=False, step=step)[0].outcome
    for quantity in ("biomass", "catchability", "exploitation_rate"):
        for part, tolerance in (("value", 1e-9), ("lower", 1e-4), ("upper", 1e-4)):
            assert getattr(getattr(ours, quantity), part) == pytest.approx(
                getattr(getattr(expected, quantity), part), rel=tolerance
            )


def test_likelihood_states_and_errors_equal_statsmodels():
    fit, _ = assess(with_gaps())
    assert fit.model.parameters[NAMES.index("sigma_flow")] > 10
    theirs = state_space(fit.season, fit.model.parameters).smooth()
    assert fit.model.log_likelihood == pytest.approx(theirs.llf_obs.sum(), abs=1e-7)
    assert np.array([fit.model.biomass, fit.model.flow]) == pytest.approx(theirs.smoothed_state)
    seen = ~np.isnan(fit.model.residuals)
    assert (len(seen), seen.sum()) == (90, 86)
    assert fit.model.residuals[seen] == pytest.approx(theirs.standardized_forecasts_error[0, seen])


@pytest.mark.parametrize(
    "bounds",
    [
        {},
        {"sigma_flow_max": 15},
        {"sigma_flow_max": 15, "sigma_rate_max": 0.3},
        {"biomass_min": 9000, "flow_max": -100},
        {"catchability_max": 0.001, "persistence_min": 0.95},
    ],
)
def test_a_general_optimiser_on_statsmodels_finds_nothing_better_within_the_bounds(bounds):
    fit, verdicts = assess(with_gaps(), bounds=bounds)
    widest = [(0, np.inf), (0, np.inf), (-np.inf, np.inf), (0, 1), (0, np.inf), (0.01, np.inf)]
    box = np.array(
        [
            (bounds.get(f"{name}_min", least), bounds.get(f"{name}_max", greatest))
            for name, (least, greatest) in zip(NAMES, widest, strict=True)
        ]
    )
    ours, scale = fit.model.parameters, np.array([5000, 0.002, 100, 1, 30, 0.4])
    assert ours == pytest.approx(np.clip(ours, *box.T))
    theirs = minimize(
        lambda x: -state_space(fit.season, x * scale).loglike(),
        ours / scale,
        bounds=box / scale[:, None],
    )
    assert -theirs.fun < fit.model.log_likelihood + 1e-3
    assert (verdicts["on_bound"] == "fail") == bool(bounds)


def test_it_recovers_an_inflow_that_misleads_leslie():
    seasons = [flowing_season(seed, sigma_rate=0.1) for seed in range(5)]
    models = [assess(days)[0].model for days in seasons]
    closed = [assess(days, flow=False)[0].outcome.biomass.value for days in seasons]
    assert np.median([each.parameters[0] for each in models]) == pytest.approx(BIOMASS, rel=0.1)
    assert np.median([each.net_flow for each in models]) == pytest.approx(30 * 89, rel=0.1)
    assert np.median(closed) > 1.5 * BIOMASS


def test_under_even_effort_simulation_opens_an_interval_that_chi_squared_closes_wrongly():
    for seed in range(20):
        days = flowing_season(seed, pulses=False)
        stock = assess(days)[0].outcome
        if hasattr(stock, "biomass") and (stock.biomass.upper or np.inf) < BIOMASS:
            break
    else:
        pytest.fail("no season was misled")
    fit, verdicts = assess(days, replicates=50)
    assert fit.outcome.biomass.upper is None
    assert verdicts["interval_closed"] == "fail"


def test_a_change_of_unit_changes_nothing_else():
    days = flowing_season(1, days=45)
    catches = {name: 1000 * days[name] for name in days if name.endswith("_t")}
    tonnes, kilograms = (
        assess(each, replicates=10)[0].outcome.biomass for each in (days, days.assign(**catches))
    )
    for figure in ("value", "se", "lower", "upper"):
        assert getattr(kilograms, figure) / 1000 == pytest.approx(getattr(tonnes, figure), rel=1e-3)


def test_a_short_level_or_rising_season_has_a_reason():
    days = flowing_season(1, pulses=False)
    assert assess(days[:5])[0].outcome.status == "too_few_periods"
    assert assess(days.assign(catch_with_effort_t=3.0))[0].outcome.status == "no_decline"
    fit, verdicts = assess(flowing_season(1, flow=300), flow=False)
    assert (fit.outcome.status, verdicts["interval_closed"]) == ("no_decline", "fail")


def test_crossed_bounds_are_refused():
    with pytest.raises(ValidationError, match="flow_min must not be above flow_max"):
        KalmanSettings(bounds={"flow_min": 5, "flow_max": 1})


@pytest.mark.parametrize("seed", range(4))
def test_where_aic_finds_no_flow_the_value_is_leslies_and_the_limits_allow_for_one(seed):
    days = flowing_season(seed, flow=0)
    (fit, verdicts), closed = assess(days), assess(days, flow=False)[0].outcome.biomass
    assert (verdicts["flow_aic"], fit.model.net_flow) == ("warn", 0)
    assert fit.outcome.biomass.value == pytest.approx(closed.value)
    assert fit.outcome.biomass.lower < closed.lower < closed.upper < fit.outcome.biomass.upper


def test_a_flow_that_the_bounds_demand_is_kept():
    fit, _ = assess(flowing_season(1, flow=0), bounds={"flow_min": 0.5})
    assert fit.model.net_flow != 0


def test_one_good_day_among_empty_ones_gives_no_stock():
    days = flowing_season(1, days=20)
    days.loc[1:, [name for name in days if name.endswith("_t")]] = 0.0
    fit, verdicts = assess(days, flow=False)
    assert (fit.outcome.status, verdicts["periods"]) == ("too_few_periods", "fail")
