"""The GAM index against mgcv and simulated truth."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.cpue import in_r
from methods.cpue_gam.assess import assess
from methods.cpue_gam.settings import GamSettings
from methods.simulation.trawl_fleet import TrawlFleet, simulate_trawl_reports
from tests.methods.cpue_glm.test_assess import index_of, parameter, statuses, troubles
from zapas_core.errors import MethodError

BIOMASS = pd.Series(5e4 * 0.85 ** np.arange(5), index=range(2010, 2015))
TRUTH = (BIOMASS / np.exp(np.log(BIOMASS).mean())).to_numpy()


def simulated(tows=400, **fleet):
    return simulate_trawl_reports(TrawlFleet(**fleet), BIOMASS, seed=1, tows=tows)


def fit(reports, **settings):
    return assess(reports, GamSettings(**settings))


def test_mgcvs_index_for_the_british_columbia_tows(shared_data):
    folder = shared_data / "bc_trawl_ocean_perch"
    result = fit(pd.read_csv(folder / "daily_reports.csv", parse_dates=["date"]), factors=[])
    expected = pd.read_csv(folder / "expected_cpue_gam.csv")
    values, errors = index_of(result)
    # The spline bases differ a little, so a fifth of a standard error is allowed.
    assert (np.abs(np.log(values / expected["value"])) < 0.2 * expected["se_log"]).all()
    np.testing.assert_allclose(errors, expected["se_log"], rtol=0.02)
    assert parameter(result, "tweedie_power") == pytest.approx(1.583, abs=0.005)
    assert parameter(result, "deviance_explained") == pytest.approx(0.700, abs=0.005)
    assert sum(year.reports for year in result.years) == 9535


def test_mgcv_agrees_on_a_simulated_fleet_with_vessels(program):
    program("Rscript")
    reports = simulated(250)
    result, peer = fit(reports), in_r("gam", reports, ["vessel"])
    values, errors = index_of(result)
    assert (np.abs(np.log(values / peer.index)) < 0.2 * peer.errors).all()
    np.testing.assert_allclose(errors, peer.errors, rtol=0.02)
    assert parameter(result, "tweedie_power") == pytest.approx(peer.power, abs=0.005)


def test_intervals_hold_the_true_index_and_seasonal_curve():
    years, days, powers = [], [], []
    for seed in range(1, 9):
        result = fit(simulate_trawl_reports(TrawlFleet(), BIOMASS, seed=seed, tows=1000))
        values, errors = index_of(result)
        years += list(np.abs(np.log(values / TRUTH)) < 1.96 * errors)
        curve = result.tables["day_of_year"]
        truth = np.exp(0.25 * np.cos(2 * np.pi * (curve["x"] - 171) / 365))
        days += list(truth.between(curve["lower"], curve["upper"]))
        powers.append(parameter(result, "tweedie_power"))
    # Three binomial standard errors under 95%, for 40 years or about as many independent days.
    assert min(np.mean(years), np.mean(days)) > 0.85
    assert np.mean(powers) == pytest.approx(1.5, abs=0.01)


def test_a_trend_is_recovered():
    result = fit(simulated(1000), year="trend")
    [trend] = [each for each in result.parameters if each.quantity == "trend"]
    assert trend.lower < np.log(0.85) < trend.upper < 0
    np.testing.assert_allclose(np.diff(np.log(index_of(result)[0])), trend.value)


def test_bic_drops_a_term_with_no_effect_only_when_asked():
    reports = simulated(1000, season_effect=0, depth_effect=2)
    reports["crew"] = np.arange(len(reports)) % 4
    settings = {"factors": ["vessel", "crew"], "smooths": ["depth"]}
    kept, selected = fit(reports, **settings), fit(reports, select=True, **settings)
    assert troubles(kept)["bic"].subject == "crew"
    assert dict(selected.tables["terms"][["term", "kept"]].to_numpy()) == {
        "vessel": True,
        "depth": True,
        "crew": False,
    }
    without = fit(reports, smooths=["depth"])
    np.testing.assert_allclose(index_of(selected), index_of(without), rtol=1e-3)
    rise = kept.tables["terms"].set_index("term")["bic_rise"]["crew"]
    assert rise == pytest.approx(parameter(without, "bic") - parameter(kept, "bic"), abs=0.05)


def test_the_180th_meridian_and_the_units_change_nothing():
    reports = simulated()
    shifted = reports["lon"] - reports["lon"].median() + 180
    moved = reports.assign(
        lon=(shifted + 180) % 360 - 180,
        catch_t=reports["catch_t"] * 1000,
        effort=reports["effort"] * 60,
        depth_m=reports["depth_m"] / 1.8288,
    )
    assert moved["lon"].min() < -179 < 179 < moved["lon"].max()
    np.testing.assert_allclose(index_of(fit(moved)), index_of(fit(reports)), rtol=1e-3)


def test_default_smooths_are_those_that_the_reports_allow():
    reports = simulated().assign(lat=np.nan, lon=np.nan)
    reports.loc[::4, "depth_m"] = np.nan
    result = fit(reports)
    assert list(result.tables["terms"]["term"]) == ["vessel", "depth", "day_of_year"]
    assert troubles(result)["left_out"].value == len(reports[::4])
    with pytest.raises(MethodError, match="smooth of position needs"):
        fit(reports, smooths=["position"])


@pytest.mark.parametrize("year", ["factor", "trend"])
def test_a_new_fleet_every_year_gives_no_index(year):
    reports = simulated(150).assign(vessel=lambda rows: rows["date"].dt.year)
    assert set(statuses(fit(reports, year=year))) == {"not_comparable"}


def test_depth_that_follows_from_position_is_warned_of():
    assert "concurvity" in troubles(fit(simulated(relief=0)))
    assert "concurvity" not in troubles(fit(simulated()))


def test_a_stray_depth_or_position_does_not_set_the_scale_of_the_plots():
    reports = simulated()
    west = reports["lon"].min()
    reports.loc[3, ["depth_m", "lon"]] = [9999, west - 40]
    tables = fit(reports).tables
    assert tables["depth"]["x"].max() < 1400
    assert tables["position"]["west"].min() >= west


def test_a_year_that_caught_nothing_has_no_index():
    reports = simulated()
    reports.loc[reports["date"].dt.year == 2012, "catch_t"] = 0.0
    assert statuses(fit(reports)) == ["ok", "ok", "no_catch", "ok", "ok"]


def test_catches_with_no_zeros_take_the_power_to_its_bound_and_keep_the_index():
    reports = simulated()
    noise = np.random.default_rng(0).lognormal(0, 0.6, len(reports))
    rate = TRUTH[reports["date"].dt.year - 2010] * noise
    result = fit(reports.assign(catch_t=reports["effort"] * rate), power=None, factors=[])
    values, errors = index_of(result)
    assert (np.abs(np.log(values / TRUTH)) < 3 * errors).all()
    assert troubles(result)["power_bound"].verdict == "warn"
