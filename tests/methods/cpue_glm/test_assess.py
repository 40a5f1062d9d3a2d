"""The GLM index against R, statsmodels and simulated truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from pydantic import ValidationError
from scipy import stats

from methods.cpue_glm.assess import assess
from methods.cpue_glm.settings import GlmSettings
from methods.shared.regression.tweedie import Likelihood, Shape, probability_below
from methods.simulation.trawl_fleet import TrawlFleet, simulate_trawl_reports
from zapas_core.errors import MethodError

YEAR_EFFECTS = np.array([0.5, 0.2, 0.0, -0.3, -0.4])
NOISE = {
    "lognormal": lambda rng, mean: mean * rng.lognormal(0, 0.7, len(mean)),
    "gamma": lambda rng, mean: rng.gamma(2, mean / 2),
    "gaussian": lambda rng, mean: np.abs(rng.normal(mean, 0.1)),
    "tweedie": lambda rng, mean: rng.gamma(rng.poisson(2 * mean**0.5), mean**0.5 / 2),
}


def simulated(family="lognormal", count=1200, seed=0):
    rng = np.random.default_rng(seed)
    year, gear = rng.integers(0, 5, count), rng.integers(0, 2, count)
    vessel = year + rng.integers(0, 4, count)
    effort = rng.uniform(1, 9, count)
    mean = np.exp(YEAR_EFFECTS[year] + 0.15 * vessel + 0.4 * gear)
    return pd.DataFrame(
        {
            "date": pd.to_datetime({"year": 2010 + year, "month": 1, "day": 1})
            + pd.to_timedelta(rng.integers(0, 90, count), unit="D"),
            "vessel": [f"V{n}" for n in vessel],
            "gear": np.array(["pot", "trap"])[gear],
            "effort": effort,
            "catch_t": effort * NOISE[family](rng, mean),
        }
    )


def fit(reports, **settings):
    return assess(reports, GlmSettings(**{"factors": ["vessel", "gear"]} | settings))


def index_of(result):
    return np.array([(year.value, year.se) for year in result.years], dtype=float).T


def parameter(result, name):
    return next(each.value for each in result.parameters if each.quantity == name)


def troubles(result):
    return {check.name: check for check in result.checks if check.verdict != "pass"}


def statuses(result):
    return [year.no_estimate.status if year.no_estimate else "ok" for year in result.years]


def in_statsmodels(reports, family, terms=" + vessel + gear", power=None):
    table = reports.assign(
        year=reports["date"].dt.year, rate=reports["catch_t"] / reports["effort"]
    )
    log = sm.families.links.Log()
    if family == "lognormal":
        model = smf.ols(f"np.log(rate) ~ 0 + C(year){terms}", table).fit()
    else:
        errors = {
            "gamma": sm.families.Gamma(log),
            "gaussian": sm.families.Gaussian(log),
            "tweedie": sm.families.Tweedie(log, var_power=power or 1.5),
        }
        model = smf.glm(f"rate ~ 0 + C(year){terms}", table, family=errors[family]).fit(tol=1e-13)
    years = model.params.index.str.startswith("C(year)")
    contrast = np.eye(years.sum()) - 1 / years.sum()
    variance = contrast @ model.cov_params().loc[years, years].to_numpy() @ contrast
    return model, np.array([np.exp(contrast @ model.params[years]), np.sqrt(np.diag(variance))])


@pytest.mark.parametrize("family", ["lognormal", "gamma"])
def test_rs_indices_and_errors_for_the_barents_crab(shared_data, family):
    folder = shared_data / "barents_king_crab"
    reports = pd.read_csv(folder / "operations.csv", parse_dates=["date"])
    expected = pd.read_csv(folder / "expected_cpue_glm.csv").query("family == @family")
    result = fit(reports, factors=["month", "vessel", "gear"], family=family)
    assert [year.year for year in result.years] == list(expected["year"])
    np.testing.assert_allclose(index_of(result), expected[["value", "se_log"]].T, rtol=1e-5)


@pytest.mark.parametrize("family", NOISE)
def test_every_family_equals_statsmodels(family):
    reports = simulated(family)
    result = fit(reports, family=family)
    power = parameter(result, "tweedie_power") if family == "tweedie" else None
    model, expected = in_statsmodels(reports, family, power=power)
    np.testing.assert_allclose(index_of(result), expected, rtol=1e-6)
    explained = (
        model.rsquared if family == "lognormal" else 1 - model.deviance / model.null_deviance
    )
    assert parameter(result, "deviance_explained") == pytest.approx(explained, rel=1e-6)


@pytest.mark.parametrize("family", NOISE)
def test_aic_finds_the_family_that_made_the_data(family):
    families = fit(simulated(family, 3000), family="auto").tables["families"].set_index("family")
    chosen = families.index[families["chosen"]].item()
    assert chosen == families["aic"].idxmin()
    # The gamma is the Tweedie's limit, so there the Tweedie can win by chance, but only narrowly.
    assert chosen == family or (family, chosen) == ("gamma", "tweedie")
    assert families["aic"][family] - families["aic"][chosen] < stats.chi2.isf(0.01, 1) - 2


def test_aic_is_of_the_catch_rate_itself_in_every_family():
    reports = simulated("gamma")
    rate = (reports["catch_t"] / reports["effort"]).to_numpy()
    fitted = {
        name: in_statsmodels(reports, name)[0].fittedvalues.to_numpy()
        for name in ("lognormal", "gamma", "gaussian")
    }
    shape = stats.gamma.fit(rate / fitted["gamma"], floc=0)[0]
    log_sd = np.std(np.log(rate) - fitted["lognormal"])
    densities = {
        "lognormal": stats.lognorm(log_sd, scale=np.exp(fitted["lognormal"])),
        "gamma": stats.gamma(shape, scale=fitted["gamma"] / shape),
        "gaussian": stats.norm(
            fitted["gaussian"], np.mean((rate - fitted["gaussian"]) ** 2) ** 0.5
        ),
    }
    aic = fit(reports, family="auto").tables["families"].set_index("family")["aic"]
    for name, density in densities.items():
        assert aic[name] == pytest.approx(2 * 14 - 2 * density.logpdf(rate).sum(), abs=1e-3)


@pytest.mark.parametrize(("power", "dispersion"), [(1.2, 1), (1.5, 2), (1.9, 0.3), (1.6, 0.004)])
def test_the_tweedie_density_is_a_poisson_sum_of_gammas(power, dispersion):
    mean, lump = 1.3, (2 - power) / (power - 1)
    y = np.array([0.0, *np.linspace(0.9, 1.1, 5) * mean, mean * (1 + 3 * dispersion**0.5)])
    lumps, expected = np.arange(1, 3000)[:, None], mean ** (2 - power) / (dispersion * (2 - power))
    sums = stats.gamma(lumps * lump, scale=dispersion * (power - 1) * mean ** (power - 1))
    chance = stats.poisson.pmf(lumps, expected)
    exact = -expected + np.log((chance * sums.pdf(y[1:])).sum(axis=0)).sum()
    likelihood, shape = Likelihood(y), Shape(dispersion, power)
    loss = np.sum(mean ** (2 - power) / (2 - power) - y * mean ** (1 - power) / (1 - power))
    found = likelihood.log_likelihood(likelihood.deviance(loss, power), shape)
    assert found == pytest.approx(exact, abs=1e-5)
    below = np.exp(-expected) + (chance * sums.cdf(y)).sum(axis=0)
    np.testing.assert_allclose(probability_below(y, np.full(7, mean), shape), below, atol=1e-7)


def test_the_tweedie_power_is_recovered_and_can_be_fixed():
    reports = simulated("tweedie", 8000)
    assert parameter(fit(reports, family="tweedie"), "tweedie_power") == pytest.approx(
        1.5, abs=0.02
    )
    assert parameter(fit(reports, family="tweedie", power=1.3), "tweedie_power") == 1.3


def test_intervals_hold_the_truth_as_often_as_they_say():
    held = [
        year.lower < truth < year.upper
        for seed in range(60)
        for year, truth in zip(
            fit(simulated(count=300, seed=seed)).years, np.exp(YEAR_EFFECTS), strict=True
        )
    ]
    assert 0.91 < np.mean(held) < 0.99


def test_fleet_renewal_hides_a_decline_that_the_index_shows():
    biomass = pd.Series(np.geomspace(5e4, 2.5e4, 8), index=range(2010, 2018))
    reports = simulate_trawl_reports(TrawlFleet(renewal=8), biomass, seed=3, tows=1500)
    result = fit(reports, factors=["month", "vessel"], family="auto")
    first, last = result.years[0], result.years[-1]
    assert last.value / first.value == pytest.approx(0.5, abs=0.08)
    assert last.nominal / first.nominal > 0.75
    vessels = result.tables["influence"].query("term == 'vessel'")["value"]
    assert vessels.is_monotonic_increasing


@pytest.mark.parametrize("family", ["lognormal", "gamma"])
def test_each_step_is_the_smaller_model(family):
    reports = simulated(family)
    steps = fit(reports, family=family).tables["step_index"]
    for term, terms in (("year", ""), ("vessel", " + vessel"), ("gear", " + vessel + gear")):
        expected = in_statsmodels(reports, family, terms)[1][0]
        np.testing.assert_allclose(steps["value"][steps["term"] == term], expected, rtol=1e-6)


def test_influences_multiply_to_the_gap_between_the_raw_and_standardised_index():
    tables = fit(simulated()).tables
    steps = np.log(tables["step_index"].pivot(index="year", columns="term", values="value"))
    total = np.log(tables["influence"].groupby("year")["value"].prod())
    np.testing.assert_allclose(total - total.mean(), steps["year"] - steps["gear"], atol=1e-10)


@pytest.mark.parametrize("family", NOISE)
def test_units_and_row_order_change_nothing(family):
    reports = simulated(family)
    other = reports.assign(catch_t=reports["catch_t"] * 1e3, effort=reports["effort"] / 60)[::-1]
    expected = index_of(fit(reports, family=family))
    np.testing.assert_allclose(index_of(fit(other, family=family)), expected, rtol=1e-6)


def test_dropped_zeros_are_counted_and_auto_keeps_many():
    reports = simulated()
    reports.loc[:199, "catch_t"] = 0.0
    result = fit(reports)
    assert troubles(result)["zeros_dropped"].value == parameter(result, "zeros_dropped") == 200
    np.testing.assert_allclose(index_of(result), index_of(fit(reports[200:])))
    assert parameter(fit(reports, family="auto"), "zeros_dropped") == 0


@pytest.mark.parametrize("family", NOISE)
def test_a_year_and_a_vessel_that_caught_nothing_leave_the_rest_alone(family):
    reports = simulated(family)
    empty = (reports["date"].dt.year == 2014) | (reports["vessel"] == "V0")
    result = fit(reports.assign(catch_t=reports["catch_t"].mask(empty, 0)), family=family)
    assert statuses(result) == ["ok"] * 4 + ["no_catch"]
    expected = index_of(fit(reports[~empty], family=family))
    np.testing.assert_allclose(index_of(result)[:, :4], expected, rtol=1e-6)


def test_a_factor_that_repeats_another_is_named_and_does_no_harm():
    reports = simulated().assign(owner=lambda rows: rows["vessel"] < "V4")
    result = fit(reports, factors=["vessel", "gear", "owner"])
    assert troubles(result)["aliased_levels"].subject == "owner"
    np.testing.assert_allclose(index_of(result), index_of(fit(reports)))
    assert result.tables["effects"].query("term == 'owner'")["value"].isna().all()


def test_fleets_that_share_no_year_are_not_joined():
    reports = simulated()
    early = reports["date"].dt.year < 2012
    result = fit(reports.assign(vessel=reports["vessel"] + early.astype(str)), factors=["vessel"])
    assert statuses(result) == ["not_comparable"] * 2 + ["ok"] * 3
    assert troubles(result)["linked_years"].verdict == "fail"
    later = index_of(fit(reports[~early], factors=["vessel"]))
    np.testing.assert_allclose(index_of(result)[0, 2:], later[0])


def test_a_single_shared_report_links_two_fleets_with_a_wide_error():
    reports = simulated()
    early = (reports["date"].dt.year < 2012).to_numpy(copy=True)
    early[np.flatnonzero(early & (reports["vessel"] == "V3"))[0]] = False
    result = fit(reports.assign(vessel=reports["vessel"] + early.astype(str)))
    assert statuses(result) == ["ok"] * 5
    assert "se_log" in troubles(result)


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (lambda rows: rows[rows["date"].dt.year == 2010], "too_few_years"),
        (lambda rows: rows.assign(catch_t=0.0), "no_catch"),
        (lambda rows: rows.assign(vessel=rows["date"].dt.year), "not_comparable"),
        (
            lambda rows: rows.assign(vessel="A", gear="B").groupby(rows["date"].dt.year).head(1),
            "too_few_reports",
        ),
    ],
)
@pytest.mark.parametrize("family", ["lognormal", "auto"])
def test_data_that_give_no_index_say_why(change, status, family):
    result = fit(change(simulated()), family=family)
    assert set(statuses(result)) == {status}
    assert {c.year for c in result.checks if c.verdict == "fail"} == {y.year for y in result.years}


@pytest.mark.parametrize("family", [*NOISE, "auto"])
def test_catches_with_no_noise_give_the_exact_index(family):
    reports = simulated()
    exact = reports["effort"] * np.exp(YEAR_EFFECTS[reports["date"].dt.year - 2010])
    values = index_of(fit(reports.assign(catch_t=exact), family=family))[0]
    np.testing.assert_allclose(values, np.exp(YEAR_EFFECTS), rtol=1e-6)


def test_with_no_effort_the_observation_is_a_vessel_days_total():
    reports = simulated(count=4000)
    days = reports.sort_values("catch_t").groupby(["date", "vessel"], as_index=False)
    totals = days.agg(catch_t=("catch_t", "sum"), gear=("gear", "last")).assign(effort=1.0)
    expected = in_statsmodels(totals, "lognormal")[1]
    np.testing.assert_allclose(index_of(fit(reports.assign(effort=np.nan))), expected)
    np.testing.assert_allclose(index_of(fit(reports, effort="vessel_days")), expected)


def test_reports_with_no_effort_are_counted_and_blank_levels_kept():
    reports = simulated()
    first = reports["date"].dt.year == 2010
    gear = reports["gear"].mask(reports["gear"] == "pot")
    result = fit(reports.assign(effort=reports["effort"].mask(first), gear=gear))
    assert statuses(result)[0] == "no_usable_reports"
    assert troubles(result)["left_out"].value == first.sum()
    assert troubles(result)["blank_level"].subject == "gear"
    np.testing.assert_allclose(index_of(result)[:, 1:], index_of(fit(reports[~first])))


def test_a_season_across_new_year_is_one_year_of_the_index():
    reports = simulated()
    earlier = reports.assign(date=reports["date"] - pd.Timedelta(days=40))
    result = fit(earlier, season_start="10-01")
    assert result.years[0].year == 2009
    np.testing.assert_allclose(index_of(result), index_of(fit(reports)))


def test_the_wrong_family_shows_in_the_residuals():
    assert "residual_distance" not in troubles(fit(simulated("tweedie"), family="tweedie"))
    skewed = simulated().assign(catch_t=lambda rows: rows["catch_t"] ** 2)
    assert "residual_distance" in troubles(fit(skewed, family="gaussian"))


def test_impossible_input_and_settings_are_refused():
    with pytest.raises(MethodError, match="no daily reports"):
        fit(simulated()[:0])
    with pytest.raises(MethodError, match="negative"):
        fit(simulated().assign(catch_t=-1.0))
    with pytest.raises(ValidationError, match="measurement"):
        GlmSettings(factors=["depth_m"])
    with pytest.raises(ValidationError, match="tweedie"):
        GlmSettings(power=1.5)


def warned_years(reports, name, **settings):
    return [check.year for check in fit(reports, **settings).checks if check.name == name]


def test_a_change_from_hours_to_minutes_is_named_with_its_year():
    reports = simulated()
    assert warned_years(reports, "effort_jump") == []
    reports.loc[reports["date"].dt.year >= 2013, "effort"] *= 60
    assert warned_years(reports, "effort_jump") == [2013]


def test_one_report_that_sets_a_years_mean_is_named():
    reports = simulated("gamma")
    assert warned_years(reports, "largest_report", family="gamma") == []
    reports.loc[0, "catch_t"] *= 10_000
    assert warned_years(reports, "largest_report", family="gamma") == [reports["date"][0].year]
    assert warned_years(reports, "largest_report") == []
