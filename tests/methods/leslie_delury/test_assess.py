"""Leslie and DeLury, held to FSA, to statsmodels and to simulated truth."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy.optimize import minimize_scalar
from scipy.special import stdtrit

from methods.leslie_delury.assess import assess
from methods.leslie_delury.estimators import DELURY, LESLIE
from methods.leslie_delury.settings import DepletionSettings
from methods.shared.depletion.periods import group_seasons
from methods.shared.regression.line import autocorrelation_p, fit_line
from zapas_core.errors import MethodError
from zapas_core.estimates import NoEstimate

both_methods = pytest.mark.parametrize("method", [LESLIE, DELURY], ids=["leslie", "delury"])
CATCH = np.array([95.0, 104, 70, 81, 52, 61, 38, 44])
EFFORT = np.array([10.0, 12, 9, 11, 8, 10, 7, 9])
WEAK_DECLINE = [100.0, 80, 105, 75, 90, 70]


def days(catch, effort, dates=None, unrated=0.0):
    """Daily totals of one vessel. `unrated` is further catch that was excluded."""
    catch = np.asarray(catch, float)
    effort = np.broadcast_to(np.asarray(effort, float), catch.shape)
    if dates is None:
        dates = pd.date_range("2020-03-02", periods=len(catch))
    return pd.DataFrame(
        {
            "date": pd.to_datetime(dates),
            "catch_t": catch + unrated,
            "included_catch_t": catch,
            "vessel_days": 1,
            "catch_with_effort_t": np.where(effort > 0, catch, 0),
            "effort": effort,
        }
    )


def run(method, table, **settings):
    result = assess(table, DepletionSettings(**{"step": "day", **settings}), estimator=method)
    (fit,) = result.fits
    return fit, {check.name: check for check in result.checks}


def biomass(method, table, **settings):
    return run(method, table, **settings)[0].outcome.biomass


def test_all_48_results_of_fsa(shared_data):
    folder = shared_data / "peers" / "depletion"
    expected = pd.read_csv(folder / "expected.csv")
    assert len(expected) == 48
    assert (expected.q < 0).sum() == 4
    for row in expected.itertuples():
        series = pd.read_csv(folder / f"{row.dataset}.csv")
        method = {"leslie": LESLIE, "delury": DELURY}[row.method]
        fit, checks = run(method, days(series.catch, series.effort), ricker=row.ricker)
        assert (fit.line.points, fit.line.r_squared) == pytest.approx((row.n, row.r2), rel=1e-6)
        if row.q < 0:
            assert fit.outcome.status == "no_decline"
            assert "did not fall" in fit.outcome.reason
            assert checks["slope"].verdict == "fail"
            continue
        b0, q = fit.outcome.biomass, fit.outcome.catchability
        assert (b0.value, b0.se, b0.lower, b0.upper) == pytest.approx(
            (row.b0, row.b0_se, row.b0_lower, row.b0_upper), rel=1e-6
        ), row
        assert (q.value, q.se, q.lower, q.upper) == pytest.approx(
            (row.q, row.q_se, row.q_lower, row.q_upper), rel=1e-6
        ), row


def grouped(dates, step, season_start="01-01"):
    table = days(np.ones(len(dates)), 1, dates)
    return {
        season.year: dict(zip(season.starts.astype(str), season.catch, strict=True))
        for season in group_seasons(table, season_start=season_start, step=step, effort=None)
    }


def test_weeks_run_from_monday_and_are_split_at_the_start_of_a_season():
    dates = ["2019-12-29", "2019-12-30", "2019-12-31", "2020-01-01", "2020-01-05", "2020-01-06"]
    assert grouped(dates, "week") == {
        2019: {"2019-12-23": 1, "2019-12-30": 2},
        2020: {"2020-01-01": 2, "2020-01-06": 1},
    }


def test_a_season_crosses_new_year_and_is_named_after_its_start():
    dates = ["2019-08-31", "2019-09-01", "2019-12-31", "2020-01-01", "2020-02-29"]
    assert grouped(dates, "week", "09-01") == {
        2018: {"2019-08-26": 1},
        2019: {"2019-09-01": 1, "2019-12-30": 2, "2020-02-24": 1},
    }


def test_the_third_ten_days_take_the_rest_of_the_month():
    assert grouped(pd.date_range("1968-01-01", "1968-02-29"), "ten_days") == {
        1968: {
            "1968-01-01": 10,
            "1968-01-11": 10,
            "1968-01-21": 11,
            "1968-02-01": 10,
            "1968-02-11": 10,
            "1968-02-21": 9,
        }
    }


def test_each_season_falls_back_on_vessel_days_only_if_it_has_no_effort():
    table = days([5, 4, 3], [0, 2, 0], ["2019-05-01", "2020-05-01", "2020-05-02"])
    old, new = group_seasons(table, season_start="01-01", step="day", effort=None)
    assert (old.effort_kind, list(old.effort)) == ("vessel_days", [1])
    assert (new.effort_kind, list(new.effort)) == ("reported", [2, 0])


def test_leslie_recovers_a_stock_that_unrated_catch_also_depleted():
    unrated = np.array([300.0, 0, 50, 0, 120, 0])
    stock, catch = 2000.0, []
    for effort, taken in zip(EFFORT, unrated, strict=False):
        catch.append(0.004 * effort * stock)
        stock -= catch[-1] + taken
    fit, _ = run(LESLIE, days(catch, EFFORT[:6], unrated=unrated))
    assert fit.outcome.biomass.value == pytest.approx(2000)
    assert fit.outcome.catchability.value == pytest.approx(0.004)
    assert fit.outcome.exploitation_rate.value == pytest.approx(1 - stock / 2000)


def test_delury_turns_unrated_catch_into_effort_at_the_nearest_rate_in_time():
    dates = ["2020-03-01", "2020-03-08", "2020-03-09", "2020-03-10", "2020-03-11"]
    table = days([100, 40, 80, 0, 50], [10, 0, 10, 3, 10], dates, np.array([20, 0, 0, 16, 0]))
    fit, _ = run(DELURY, table)
    # 20 t at its own rate of 10; 40 t at the next day's 8; 16 t at the earlier neighbour's 8.
    assert np.diff(fit.points.x) == pytest.approx([10 + 2, 5, 10, 3 + 2])


def test_an_empty_period_is_a_point_for_leslie_and_only_effort_for_delury():
    table = days([90, 70, 0, 50, 40], 10)
    by_leslie, leslie_checks = run(LESLIE, table)
    by_delury, delury_checks = run(DELURY, table)
    assert by_leslie.line.slope == pytest.approx(
        np.polyfit([0, 90, 160, 160, 210], [9, 7, 0, 5, 4], 1)[0]
    )
    assert by_delury.line.slope == pytest.approx(
        np.polyfit([0, 10, 30, 40], np.log([9, 7, 5, 4]), 1)[0]
    )
    assert "zero_catch_periods" not in leslie_checks
    assert delury_checks["zero_catch_periods"].verdict == "warn"


def least_squares_with_biomass_fixed(method, x, y, b0):
    if method is LESLIE:
        return np.linalg.lstsq((b0 - x)[:, None], y)[1][0]
    return minimize_scalar(
        lambda log_q: np.sum((y - np.log(b0) - log_q + np.exp(log_q) * x) ** 2),
        bounds=(-12, 0),
        options={"xatol": 1e-10},
    ).fun


@both_methods
@pytest.mark.parametrize("level", [0.9, 0.95])
def test_fiellers_limits_are_where_an_f_test_starts_to_reject(method, level):
    fit, _ = run(method, days(CATCH, EFFORT), interval="fieller", level=level)
    x, y, b0 = fit.points.x, fit.points.y, fit.outcome.biomass
    best = np.polyfit(x, y, 1, full=True)[1][0]
    assert b0.lower < b0.value < b0.upper
    for limit in (b0.lower, b0.upper):
        f = (least_squares_with_biomass_fixed(method, x, y, limit) - best) / (best / 6)
        assert f == pytest.approx(stdtrit(6, (1 + level) / 2) ** 2, rel=1e-5)


@both_methods
def test_fiellers_upper_limit_is_open_where_the_slope_is_not_significant(method):
    fit, checks = run(method, days(WEAK_DECLINE, 10), interval="fieller")
    b0 = fit.outcome.biomass
    assert checks["slope_p"].verdict == "warn"
    assert b0.upper is None
    assert 0 < b0.lower < b0.value
    assert fit.outcome.exploitation_rate.lower == 0


def test_a_lower_limit_under_the_catch_is_kept_as_computed():
    stock = run(LESLIE, days(WEAK_DECLINE, 10))[0].outcome
    assert stock.biomass.lower < 0
    assert stock.biomass.lower + stock.biomass.upper == pytest.approx(2 * stock.biomass.value)
    assert stock.exploitation_rate.upper == 1


def test_the_slopes_p_value_is_that_of_statsmodels():
    from statsmodels.regression.linear_model import OLS

    fit, checks = run(LESLIE, days(WEAK_DECLINE, 10))
    theirs = OLS(fit.points.y, np.column_stack([np.ones(6), fit.points.x])).fit()
    assert checks["slope_p"].value == pytest.approx(theirs.pvalues[1])


@pytest.mark.parametrize("points", [5, 12, 150])
def test_the_durbin_watson_p_value_matches_simulation(points):
    random = np.random.default_rng(points)
    x = np.cumsum(random.uniform(1, 5, points))
    series = random.normal(size=(points, 20_000))
    slope, intercept = np.polyfit(x, series, 1)
    residuals = series - intercept - np.outer(x, slope)
    statistics = (np.diff(residuals, axis=0) ** 2).sum(axis=0) / (residuals**2).sum(axis=0)
    for share in (0.05, 0.5, 0.9):
        y = series[:, np.argsort(statistics)[int(share * 20_000)]]
        four_errors = 4 * (share * (1 - share) / 20_000) ** 0.5
        assert autocorrelation_p(fit_line(x, y), x, y) == pytest.approx(share, abs=four_errors)


@both_methods
@pytest.mark.parametrize("interval", ["krebs", "fieller"])
@pytest.mark.parametrize(("weight", "effort"), [(1e3, 1), (1e-9, 1e6), (1e9, 1e-3)])
def test_units_change_nothing_but_units(method, interval, weight, effort):
    plain, plain_checks = run(method, days(CATCH, EFFORT, unrated=3), interval=interval)
    scaled, scaled_checks = run(
        method, days(CATCH * weight, EFFORT * effort, unrated=3 * weight), interval=interval
    )
    for part in ("value", "se", "lower", "upper"):
        for quantity, factor in [
            ("biomass", weight),
            ("catchability", 1 / effort),
            ("exploitation_rate", 1),
        ]:
            assert getattr(getattr(scaled.outcome, quantity), part) / factor == pytest.approx(
                getattr(getattr(plain.outcome, quantity), part), rel=1e-9
            )
    for name, check in plain_checks.items():
        assert scaled_checks[name].verdict == check.verdict


@both_methods
def test_the_order_of_rows_does_not_matter(method):
    table = days(CATCH, EFFORT)
    assert biomass(method, table.sample(frac=1, random_state=1)) == biomass(method, table)


@both_methods
@pytest.mark.parametrize(
    ("catch", "effort", "status"),
    [
        ([10], 1, "too_few_periods"),
        ([10, 8], 1, "too_few_periods"),
        ([10, 8, 6], [1, 0, 1], "too_few_periods"),
        ([10, 8, 6], 0, "no_effort"),
        ([0, 0, 0, 0], 1, "no_catch"),
        ([6, 8, 10], 1, "no_decline"),
        ([10, 10, 10], 1, "no_decline"),
        (0.1 * EFFORT / 3, EFFORT, "no_decline"),
        (EFFORT * 0.1 * 3 / 0.3, EFFORT, "no_decline"),
    ],
)
def test_a_season_with_no_estimate_says_why_and_fails_a_check(method, catch, effort, status):
    fit, checks = run(method, days(catch, effort), effort="reported")
    assert fit.outcome.status == status
    assert any(check.verdict == "fail" for check in checks.values())


@pytest.mark.parametrize("interval", ["krebs", "fieller"])
def test_a_perfect_fit_has_no_error_and_nothing_to_autocorrelate(interval):
    fit, checks = run(LESLIE, days(100 * 0.9 ** np.arange(7), 1), interval=interval)
    b0 = fit.outcome.biomass
    assert (b0.value, b0.se, b0.lower, b0.upper) == pytest.approx((1000, 0, 1000, 1000))
    assert checks["slope_p"].verdict == "pass"
    assert "autocorrelation_p" not in checks


def test_delury_does_not_reach_back_over_an_overflowing_distance():
    table = days([0, 9, 3, 1], [0, 1, 1, 1], unrated=np.array([1e5, 0, 0, 0]))
    fit, checks = run(DELURY, table)
    assert fit.outcome.status == "out_of_range"
    assert checks["extrapolation"].verdict == "fail"


amounts = st.one_of(st.just(0.0), st.integers(1, 5).map(float), st.floats(1e-3, 1e5))


@both_methods
@hypothesis_settings(max_examples=120, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.tuples(amounts, amounts, amounts), min_size=1, max_size=8),
    st.sampled_from(["krebs", "fieller"]),
    st.booleans(),
)
def test_no_season_gives_nan_or_a_negative_stock(method, rows, interval, ricker):
    catch, effort, unrated = np.array(rows).T
    fit, checks = run(method, days(catch, effort, None, unrated), interval=interval, ricker=ricker)
    assert all(check.value is None or np.isfinite(check.value) for check in checks.values())
    if isinstance(fit.outcome, NoEstimate):
        assert any(check.verdict == "fail" for check in checks.values())
        return
    for estimate in vars(fit.outcome).values():
        figures = estimate.value, estimate.se, estimate.lower, estimate.upper
        assert all(part is None or np.isfinite(part) for part in figures)
        assert estimate.value > 0
        assert estimate.lower is None or estimate.lower <= estimate.value * (1 + 1e-9)
        assert estimate.upper is None or estimate.upper >= estimate.value * (1 - 1e-9)


def test_a_lone_catch_among_empty_periods_fails():
    _, checks = run(LESLIE, days([10, 0, 0, 0, 0], 1))
    assert checks["periods_with_catch"].verdict == "fail"
    assert "periods_with_catch" not in run(LESLIE, days([10, 6, 0, 0, 0], 1))[1]


def test_a_stock_under_the_catch_fails():
    _, checks = run(LESLIE, days([100, 50, 25, 400], [1, 1, 1, 0]))
    check = checks["biomass_above_catch"]
    assert (check.value, check.threshold, check.verdict) == (pytest.approx(200), 575, "fail")


@pytest.mark.parametrize(
    ("name", "strict", "lenient"),
    [
        ("slope_p", 1e-12, 0.05),
        ("cv", 0.001, 0.4),
        ("method_difference", 1e-4, 0.25),
        ("autocorrelation_p", 0.9999, 0.0),
        ("exploitation_rate", 0.1, 0.9),
        ("method_choice", 0.9, 0.02),
        ("unrated_catch", 0.01, 0.5),
        ("symmetric_limits", 1e-6, 0.25),
    ],
)
def test_users_move_each_threshold(name, strict, lenient):
    for threshold, expected in [(strict, "warn"), (lenient, "pass")]:
        _, checks = run(LESLIE, days(CATCH, EFFORT, unrated=3), thresholds={name: threshold})
        check = checks[name]
        assert (check.verdict, check.threshold, check.year) == (expected, threshold, 2020)


@both_methods
def test_symmetric_limits_warn_where_fiellers_reach_far_higher(method):
    weak = days([100, 104, 91, 96, 85, 90, 80], 1)
    fit, checks = run(method, weak)
    exact, its_checks = run(method, weak, interval="fieller")
    check = checks["symmetric_limits"]
    assert check.value == pytest.approx(exact.outcome.biomass.upper / fit.outcome.biomass.upper - 1)
    assert (check.verdict, checks["cv"].verdict) == ("warn", "pass")
    assert "symmetric_limits" not in its_checks


def test_users_may_ask_for_more_periods():
    fit, _ = run(LESLIE, days(CATCH, EFFORT), thresholds={"min_periods": 9})
    assert fit.outcome.status == "too_few_periods"


def test_delury_is_preferred_only_when_under_two_percent_is_removed():
    light, heavy = days(0.999 ** np.arange(6), 1), days(CATCH, EFFORT)
    assert run(DELURY, light)[1]["method_choice"].verdict == "pass"
    assert run(DELURY, heavy)[1]["method_choice"].verdict == "warn"


def test_a_curved_decline_warns_of_autocorrelation():
    _, checks = run(LESLIE, days(100 - 0.2 * np.arange(20) ** 2, 1))
    assert checks["autocorrelation_p"].verdict == "warn"


@pytest.mark.parametrize("start", ["02-29", "13-01", "9-1", "01.09", "2020-09-01"])
def test_a_season_start_must_be_a_day_of_every_year(start):
    with pytest.raises(ValidationError, match="MM-DD"):
        DepletionSettings(season_start=start)


def test_impossible_input_is_an_error_that_names_the_day():
    with pytest.raises(MethodError, match="2020-03-03"):
        run(LESLIE, days([5, -1, 3], 1))
    with pytest.raises(MethodError, match="no daily reports"):
        run(LESLIE, days([], 1))
