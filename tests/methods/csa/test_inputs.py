"""Units, order, years and bad input of a catch-survey analysis."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from methods.csa.assess import assess
from methods.csa.inputs import prepare
from methods.csa.settings import CsaSettings
from methods.shared.annual_catches import annual_catches
from methods.shared.diagnostics import mase, mohn_rho, runs_test
from tests.methods.csa.truth import simulate
from zapas_core.errors import MethodError
from zapas_core.units import individuals_per_unit


@pytest.fixture
def truth():
    return simulate("terminal_moult", 1, years=10, cpue_sigma=0.2)


def biomass(truth, **changes):
    settings = CsaSettings(**truth.settings | {"replicates": 30, "peels": 0} | changes)
    result = assess(truth.indices, truth.catches, settings)
    return np.array([(each.value, each.lower, each.upper) for each in result.select("biomass")])


def test_units_and_row_order_change_nothing(truth):
    expected = biomass(truth)
    indices = truth.indices
    some = (indices["series"] == "large") & (indices["year"] > 2004)
    indices.loc[some, "value"] *= 1000
    indices.loc[some, "unit"] = "тыс. экз."
    indices.loc[indices["series"] == "cpue", "value"] *= 1e5
    truth.indices = indices.sample(frac=1, random_state=1)
    in_tonnes = truth.catches.assign(catch_t=truth.catches["catch_n"] * 0.8 / 1000, catch_n=None)
    truth.catches = in_tonnes[::-1]
    np.testing.assert_allclose(biomass(truth), expected, rtol=1e-7)


def test_the_scale_of_a_relative_index_changes_nothing():
    truth = simulate("three_stage", 1)
    expected = biomass(truth)
    truth.indices["value"] *= 1e-7
    np.testing.assert_allclose(biomass(truth), expected, rtol=1e-7)


def test_catch_lag_moves_the_catch_and_its_cpue(truth):
    expected = biomass(truth)
    truth.catches["year"] += 1
    truth.indices.loc[truth.indices["series"] == "cpue", "year"] += 1
    np.testing.assert_allclose(biomass(truth, catch_lag=1), expected)


def test_numbers_are_preferred_to_tonnes(truth):
    expected = biomass(truth)
    truth.catches["catch_t"] = 1.0
    np.testing.assert_allclose(biomass(truth), expected)


def test_a_missing_catch_is_named_unless_the_year_was_closed(truth):
    truth.catches.loc[4, "catch_n"] = 0
    expected = biomass(truth)
    truth.catches.loc[4, "catch_n"] = None
    with pytest.raises(MethodError, match=r"no catch record for 2004.*closed_years"):
        biomass(truth)
    np.testing.assert_allclose(biomass(truth, closed_years=[2004, 2005]), expected)


def test_the_last_catch_is_needed_only_if_it_came_before_the_survey(truth):
    expected = biomass(truth)
    truth.catches = truth.catches[:-1]
    np.testing.assert_allclose(biomass(truth), expected)
    with pytest.raises(MethodError, match="no catch record for 2009"):
        biomass(truth, survey_time=0.9)


def test_two_sources_for_a_year_are_not_added_up():
    catches = pd.DataFrame({"year": [2001, 2001, 2002], "source": [*"aba"], "catch_t": [5, 6, 7]})
    with pytest.raises(MethodError, match=r"2001 \(sources: a, b\).*catch_where"):
        annual_catches(catches, [2001, 2002])
    assert annual_catches(catches, [2002])[0].catch_t == 7


def test_tonnes_need_a_mean_weight(truth):
    truth.catches = truth.catches.assign(catch_t=100.0, catch_n=None)
    with pytest.raises(MethodError, match=r"2000 is in tonnes only.*mean_weight_kg"):
        biomass(truth, mean_weight_kg=None)


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        *[("million crab", 1e6), ("млн экз.", 1e6), ("Млн.экз", 1e6), ("тыс. шт.", 1e3)],
        *[("individuals", 1), ("экз.", 1), ("thousands of males", 1e3), ("10^6 ind.", 1e6)],
        *[("t", None), ("тыс. т", None), ("crab per pot", None), ("млн экз./км2", None)],
        *[("million lb", None), ("", None), (None, None)],
    ],
)
def test_units_of_abundance(unit, size):
    assert individuals_per_unit(unit) == size


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("unit", "тыс. т", r"'small' has the unit 'тыс. т' in 2001.*million crab"),
        ("value", -1.0, "'small' in 2001 is negative"),
        ("year", 2000, "'small' in 2000 has more than one value"),
    ],
)
def test_a_bad_index_is_named(truth, column, value, message):
    truth.indices.loc[4, column] = value
    with pytest.raises(MethodError, match=message):
        biomass(truth)


def test_an_unknown_series_or_too_few_years_is_explained(truth):
    with pytest.raises(MethodError, match=r"no series 'traps'; they have 'cpue', 'large'"):
        biomass(truth, cpue="traps")
    with pytest.raises(MethodError, match="at least 3 are needed"):
        biomass(truth, first_year=2008)


def test_a_zero_index_is_left_out_with_a_warning(truth):
    truth.indices.loc[5, "value"] = 0
    result = assess(truth.indices, truth.catches, CsaSettings(**truth.settings, replicates=0))
    [check] = [check for check in result.checks if check.name == "zero_index"]
    assert (check.verdict, check.subject) == ("warn", "legal_small: 2001")


def test_a_relative_index_with_no_catch_has_no_scale():
    truth = simulate("two_stage", 1)
    truth.catches["catch_n"] = 0
    with pytest.raises(MethodError, match="Nothing was caught"):
        biomass(truth)


def test_dates_give_the_intervals_and_must_fit_the_pairing():
    truth = simulate("three_stage", 1, years=5)
    settings = CsaSettings(**truth.settings)
    surveys = {year: date(year, 7, 1) for year in (2000, 2003, 2004)} | {2001: date(2001, 7, 31)}
    indices = truth.indices.assign(survey_mid_date=truth.indices["year"].map(surveys))
    dated = truth.catches.assign(catch_mid_date=[date(year, 2, 1) for year in range(2001, 2006)])
    inputs = prepare(indices, dated, settings)
    assert inputs.year_length[:2] * 365.25 == pytest.approx([395, 335], abs=1.01)
    assert inputs.after_catch[0] * 365.25 == pytest.approx(180)
    dated.loc[1, "catch_mid_date"] = date(2001, 2, 1)
    with pytest.raises(MethodError, match=r"catch of 2001 is dated 2001-02-01.*catch_lag"):
        prepare(indices, dated, settings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stages": ["a", "b"]}, "needs 3 series"),
        ({"cpue": "a"}, "twice"),
        ({"stages": ["a", "b", "legal"]}, "no stage may have that name"),
        ({"structure": "three_stage"}, "Set natural_mortality"),
        ({"recruit_ratio": 0.5}, "belongs to structure three_stage"),
        ({"weights": [1, 2]}, "one number for each"),
        ({"sigma_cpue": 0.2}, "need a series named in cpue"),
    ],
)
def test_settings_that_cannot_be_meant_are_refused(changes, message):
    with pytest.raises(ValidationError, match=message):
        CsaSettings(**{"stages": ["a", "b", "c"]} | changes)


def test_runs_test_by_hand():
    # Five of each sign in two runs: E = 6, Var = 20 / 9, z = -2.6833.
    assert runs_test([1] * 5 + [np.nan, 0] + [-1] * 5) == pytest.approx(0.003645, abs=1e-6)
    assert runs_test([1, -1] * 5) == pytest.approx(1 - 0.003645, abs=1e-6)
    assert runs_test([1, 2, 3, 4]) == 0.001
    assert runs_test([1, -1, 1]) is None


def test_mohn_rho_and_mase_by_hand():
    assert mohn_rho([12, 9], [10, 10]) == pytest.approx(0.05)
    assert mase([0.1, -0.3], [-0.4, 0.4]) == pytest.approx(0.5)
    assert mohn_rho([], []) is None
    assert mase([0.1], [0]) is None


def with_cpue_errors(truth, errors):
    indices = truth.indices.assign(
        se_log=np.where(truth.indices["series"] == "cpue", errors, np.nan)
    )
    result = assess(indices, truth.catches, CsaSettings(**truth.settings, replicates=0, peels=0))
    legal = [
        each.value
        for each in result.estimates
        if (each.quantity, each.series) == ("abundance", "legal")
    ]
    return np.array(legal), next(q.value for q in result.estimates if q.quantity == "sigma_cpue")


def test_equal_cpue_errors_are_a_part_of_sigma():
    truth = simulate("terminal_moult", seed=1, cpue_sigma=0.25)
    (plain, whole), (legal, rest) = with_cpue_errors(truth, np.nan), with_cpue_errors(truth, 0.15)
    np.testing.assert_allclose(legal, plain, rtol=1e-3)
    assert np.hypot(rest, 0.15) == pytest.approx(whole, rel=1e-3)


def test_a_cpue_year_with_a_huge_error_counts_for_nothing():
    truth = simulate("terminal_moult", seed=1, cpue_sigma=0.1)
    last = truth.indices.index == truth.indices.index[-1]
    truth.indices.loc[last, "value"] *= 5
    discounted, trusted = (
        with_cpue_errors(truth, np.where(last, 50, 0))[0],
        with_cpue_errors(truth, 0.0)[0],
    )
    truth.indices = truth.indices[~last]
    without = with_cpue_errors(truth, 0.0)[0]
    np.testing.assert_allclose(discounted, without, rtol=1e-3)
    assert abs(trusted[-1] / without[-1] - 1) > 0.02
