"""The polynomial-window method against a plain transcription of the paper, and simulated truth."""

import numpy as np
import pandas as pd
import pytest

from methods.polynomial import engine
from methods.polynomial.assess import assess as polynomial_leslie
from methods.polynomial.critical import critical_gaps, critical_grubbs, largest_gaps, simulate_gaps
from methods.polynomial.fit import window_spread
from methods.polynomial.lengths import biomass_by_length
from methods.polynomial.settings import PolynomialSettings
from methods.shared.geography import fished_area
from methods.simulation.season import Season, mixed_fleet, simulate_season
from zapas_core.errors import MethodError
from zapas_core.estimates import NoEstimate

TRUTH = Season.biomass_t


def simulated(seed=1, vessels=12, **season):
    fleet = mixed_fleet(vessels, seed=seed)
    return simulate_season(Season(**season), fleet, seed=1000 + seed).reports


def assess(reports, **settings):
    """The only season's fit, and its verdicts by name."""
    settings = PolynomialSettings(**{"cumulative": "actual", "replicates": 100} | settings)
    result = polynomial_leslie(reports, settings)
    (fit,) = result.fits
    return fit, {check.name: check.verdict for check in result.checks}


def holds_truth(fit):
    return fit.outcome.biomass.lower <= TRUTH <= (fit.outcome.biomass.upper or np.inf)


def one_vessel(catches):
    dates = pd.date_range("2020-09-01", periods=len(catches))
    return pd.DataFrame({"date": dates, "vessel": "A", "catch_t": np.array(catches, dtype=float)})


def by_the_paper(reports, cumulative):
    """Each window's B0, with pandas and polyfit, for a cubic that rises, falls and rises."""
    vessels = reports.groupby("vessel")["catch_t"].agg(["mean", "sum"])
    abstract = (vessels["mean"] * vessels["sum"]).sum() / vessels["sum"].sum()
    catch = reports["catch_t"] * abstract / reports["vessel"].map(vessels["mean"])
    daily = (reports["catch_t"] if cumulative == "actual" else catch).groupby(reports["date"]).sum()
    before = daily.cumsum() - daily
    k = reports["date"].map(before)
    turning = np.sort(np.roots(np.polyder(np.polyfit(k, catch, 3))))
    first, end = ((before - point).abs().idxmin() for point in turning)
    found = []
    for last in before[end:].index:
        window = reports["date"].between(first, last)
        slope, intercept = np.polyfit(k[window], catch[window], 1)
        found.append(-intercept / slope)
    return np.array(found)


@pytest.mark.parametrize("cumulative", ["standardised", "actual"])
def test_every_window_equals_a_plain_transcription_of_the_paper(cumulative):
    reports = simulated(slow_start_days=14)
    expected = by_the_paper(reports, cumulative)
    fit, _ = assess(reports, cumulative=cumulative, outliers=False)
    windows = fit.trace.windows[:, engine.BIOMASS]
    assert len(expected) > 1
    assert windows[~np.isnan(windows)] == pytest.approx(expected, rel=1e-8)
    spread = window_spread(fit.outcome.biomass.value, fit.trace)
    margin = 1.645 * expected.std(ddof=1) / len(expected) ** 0.5
    assert (spread.lower, spread.upper) == pytest.approx(
        expected.mean() + np.array([-1, 1]) * margin
    )


def test_a_slow_start_and_a_mixed_fleet_give_little_bias_and_honest_limits():
    fits = [assess(simulated(seed, slow_start_days=14))[0] for seed in range(100)]
    assert abs(np.median([fit.outcome.biomass.value for fit in fits]) / TRUTH - 1) < 0.05
    assert np.mean([holds_truth(fit) for fit in fits]) >= 0.88
    spreads = [window_spread(fit.outcome.biomass.value, fit.trace) for fit in fits]
    assert np.mean([each.lower <= TRUTH <= each.upper for each in spreads]) < 0.3


def test_a_stock_that_is_hardly_touched_gets_no_upper_limit():
    fits = [assess(simulated(seed, catchability=1e-8))[0] for seed in range(20)]
    misled = [f for f in fits if not isinstance(f.outcome, NoEstimate) and not holds_truth(f)]
    assert len(misled) <= 3


def test_an_exact_decline_gives_the_exact_stock_from_eleven_windows():
    fit, _ = assess(one_vessel(50 * 0.95 ** np.arange(30)))
    biomass = fit.outcome.biomass
    assert (biomass.lower, biomass.value, biomass.upper) == pytest.approx([1000] * 3)
    assert fit.outcome.catchability.value == pytest.approx(0.05)
    assert (fit.trace.windows[:, engine.KEPT] == 1).sum() == 11


@pytest.mark.parametrize("seed", range(3))
def test_late_immigration_is_flagged_and_a_sharp_one_is_cut_off(seed):
    gentle = simulated(seed, migration_t_per_day=60, migration_from_day=42)
    assert assess(gentle)[1]["late_catch"] == "warn"
    fit, verdicts = assess(simulated(seed, migration_t_per_day=120, migration_from_day=55))
    assert verdicts["late_catch"] == "warn"
    assert holds_truth(fit)


def test_a_lone_vessel_gives_an_estimate_and_a_warning():
    fit, verdicts = assess(simulated(vessels=1, catchability=4e-5))
    assert holds_truth(fit)
    assert fit.outcome.biomass.value == pytest.approx(TRUTH, rel=0.25)
    assert verdicts["vessels"] == "warn"


def test_a_five_day_season_gives_wide_limits_and_a_warning():
    fit, verdicts = assess(simulated(days=5, catchability=2e-5))
    assert holds_truth(fit)
    assert verdicts["periods"] == "warn"


@pytest.mark.parametrize("cumulative", ["standardised", "actual"])
def test_a_misplaced_decimal_point_is_replaced(cumulative):
    reports = simulated()
    clean, _ = assess(reports, cumulative=cumulative)
    reports.loc[400, "catch_t"] *= 10
    fit, _ = assess(reports, cumulative=cumulative)
    assert fit.trace.changed_at[400] == engine.AT_THE_CUBIC
    assert fit.outcome.biomass.value == pytest.approx(clean.outcome.biomass.value, rel=0.03)


def test_kilograms_for_tonnes_stay_in_an_actual_k_and_fail_a_check():
    reports = simulated()
    reports.loc[400, "catch_t"] *= 1000
    fit, verdicts = assess(reports)
    daily = reports.groupby("date")["catch_t"].sum()
    assert fit.trace.cumulative == pytest.approx((daily.cumsum() - daily).to_numpy())
    assert verdicts["changed_catch"] == "fail"


def test_vessels_that_fish_different_halves_of_the_season_are_flagged():
    reports = simulated(catchability=3e-6)
    day = (reports["date"] - reports["date"].min()).dt.days
    number = reports["vessel"].str[-2:].astype(int)
    absent = ((number <= 4) & (day > 40)) | ((number > 8) & (day < 40))
    assert assess(reports)[1]["vessel_timing"] == "pass"
    assert assess(reports.assign(excluded=absent))[1]["vessel_timing"] == "warn"


@pytest.mark.parametrize(
    ("catches", "status"),
    [
        ([0, 0, 0, 0], "no_catch"),
        ([5, 4], "too_few_periods"),
        ([3] * 20, "no_decline"),
        (range(1, 21), "no_decline"),
        ([0, 0, 0, 7], "too_few_periods"),
        ([0, 0, 5, 6, 7], "no_decline"),
    ],
)
def test_a_season_with_no_estimate_has_a_reason_and_a_failed_check(catches, status):
    fit, verdicts = assess(one_vessel(catches))
    assert fit.outcome.status == status
    assert "fail" in verdicts.values()


def test_a_negative_catch_is_refused_with_its_date():
    with pytest.raises(MethodError, match="2020-09-02"):
        assess(one_vessel([5, -1, 3]))


def test_a_change_of_unit_or_of_order_changes_nothing_else():
    reports = simulated(slow_start_days=10)
    tonnes = assess(reports)[0].outcome.biomass
    shuffled = reports.assign(catch_t=1000 * reports["catch_t"]).sample(frac=1, random_state=1)
    kilograms = assess(shuffled)[0].outcome.biomass
    for figure in ("value", "se", "lower", "upper"):
        assert getattr(kilograms, figure) / 1000 == pytest.approx(getattr(tonnes, figure))


@pytest.mark.parametrize(
    ("maximum", "minimum", "window"),
    [
        (20, 70, (2, 7, 0)),
        (-30, 70, (0, 7, 0)),
        (20, 500, (2, 10, 0)),
        (80, 40, (0, 4, 8)),
        (500, 40, (0, 4, 0)),
        (30, -50, (3, 10, 0)),
        (np.nan, np.nan, (0, 10, 0)),
        (200, 500, (0, 10, 0)),
        (48, 56, (0, 10, 0)),
    ],
)
def test_the_base_window_for_each_shape_of_cubic(maximum, minimum, window):
    assert engine.base_window(np.arange(11) * 10.0, float(maximum), float(minimum)) == window


@pytest.mark.parametrize(("size", "degree"), [(9, engine.LINE), (50, engine.CUBIC), (300, 1)])
def test_the_gap_test_rejects_one_clean_side_in_twenty(size, degree):
    gaps = simulate_gaps(size, degree, 4000, np.random.default_rng(7))
    assert np.mean(gaps > critical_gaps(size, test=True)[degree, size]) == pytest.approx(
        0.05, abs=0.01
    )


def test_the_gap_test_without_a_sort_equals_its_definition():
    for residuals in np.random.default_rng(3).standard_t(2, (300, 25)):
        low, high = engine.outlier_fences(residuals, 0.3, 0.0)
        expected = largest_gaps(np.array([-residuals, residuals])) > 0.3
        assert list(np.isfinite([low, high])) == list(expected)


def test_grubbs_test_has_his_table_and_drops_only_the_largest():
    critical = critical_grubbs(20, test=True)
    assert critical[[3, 10, 20]] == pytest.approx([1.153, 2.176, 2.557], abs=1e-3)
    windows = np.ones((12, 4))
    windows[:, engine.BIOMASS] = [*range(95, 105), 400, 90_000]
    assert engine.mean_after_grubbs(windows, critical)[0] == pytest.approx(99.5)


def test_98_dates_give_the_papers_4656_windows_and_polyfits_stocks():
    rate = np.linspace(9, 4, 98) + np.random.default_rng(1).normal(0, 1, 98)
    k = np.cumsum(rate) - rate
    table = biomass_by_length(k, rate, critical_grubbs(98, test=False)).set_index("dates")
    assert table["windows"].sum() == 4656
    lines = np.array([np.polyfit(k[i : i + 20], rate[i : i + 20], 1) for i in range(79)])
    stocks = (-lines[:, 1] / lines[:, 0])[lines[:, 0] < 0]
    assert list(table.loc[20, ["declining", "median", "mean"]]) == pytest.approx(
        [len(stocks), np.median(stocks), stocks.mean()]
    )


@pytest.mark.parametrize("west", [155.0, 179.5])
def test_the_area_of_a_degree_square_ignores_a_stray_and_the_180th_meridian(west):
    lat, lon = (each.ravel() for each in np.meshgrid(np.linspace(60, 61, 6), np.linspace(0, 1, 6)))
    lon = (np.append(lon + west, 20.0) + 180) % 360 - 180
    on_a_sphere = 6371.007**2 * np.radians(1) * np.diff(np.sin(np.radians([60, 61]))).item()
    assert fished_area(np.append(lat, 6.0), lon) == (pytest.approx(on_a_sphere, rel=1e-3), 1)
    assert fished_area(np.full(5, 60.0), np.full(5, west))[0] is None


def with_poor_days(share, poor=0.0):
    """An even fleet, which on this share of its days takes only `poor` of the usual catch."""
    rng, left, rows = np.random.default_rng(1), TRUTH, []
    for date in pd.date_range("2020-09-01", periods=70):
        luck = np.where(rng.random(20) < share, poor, rng.lognormal(0, 0.1, 20))
        catches = 0.0005 / (1 - share) * left * luck
        left -= catches.sum()
        rows += [(date, f"V{vessel}", catch) for vessel, catch in enumerate(catches)]
    return pd.DataFrame(rows, columns=["date", "vessel", "catch_t"])


@pytest.mark.parametrize("share", [0.3, 0.55])
def test_common_empty_days_are_not_replaced_as_outliers(share):
    fit, verdicts = assess(with_poor_days(share), cumulative="standardised", standardise=False)
    assert (fit.trace.changed_at == engine.UNCHANGED).all()
    assert holds_truth(fit)
    assert verdicts["empty_days"] == "warn"


def test_catch_that_the_outlier_step_invents_for_k_fails_a_check():
    fit, verdicts = assess(with_poor_days(0.3, poor=0.01), cumulative="standardised")
    assert fit.outcome.biomass.value > 1.2 * TRUTH
    assert verdicts["changed_catch"] == "fail"


def test_one_good_day_among_empty_ones_gives_no_stock():
    fit, verdicts = assess(one_vessel([3] + [0] * 20))
    assert (fit.outcome.status, verdicts["periods"]) == ("too_few_periods", "fail")
