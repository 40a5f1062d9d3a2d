"""Surveys that are not what they seem: stages, dates, areas and empty hauls."""

import numpy as np
import pandas as pd
import pytest

from methods.swept_area.assess import assess
from methods.swept_area.haul_checks import skipped_share
from methods.swept_area.settings import SweptAreaSettings

# With hauls of 1 km², the mean catch in kilograms is the stock in tonnes.
STRATA = pd.DataFrame({"stratum": ["A"], "area_km2": [1000.0]})
BASE = np.tile([8.0, 12.0, 9.0, 11.0], 10)
PRECISION = {"hauls", "weak_series", "interval_fallback", "replicate_skewness"}


def year_of(year=2024, **columns):
    rows = {"year": year, "haul": np.arange(1, 41), "stratum": "A", "swept_area_km2": 1.0}
    return pd.DataFrame(rows | {"catch_kg": BASE} | columns)


def staged(catches, year=2024):
    return pd.concat(year_of(year, stage=name, catch_kg=each) for name, each in catches.items())


def run(*tables, strata=STRATA, **settings):
    """The last year's main estimate, and what does not pass."""
    result = assess(pd.concat(tables), strata, SweptAreaSettings(replicates=100, **settings))
    raised = [c for c in result.checks if c.verdict != "pass" and c.name not in PRECISION]
    value = [each for each in result.estimates if each.main][-1].total.value
    return value, {(c.name, c.year): c.verdict for c in raised}


@pytest.mark.parametrize("name", ["total", "All", "Всего", "ИТОГО:", "общий улов"])
def test_a_total_is_not_added_to_its_parts(name):
    hauls = staged({"legal_male": BASE, "mature_male": 2 * BASE, name: 4 * BASE})
    assert run(hauls) == (40, {})
    assert run(hauls, legal_stages=["legal_male"]) == (10, {})


def test_a_sum_of_the_others_is_a_total_under_any_name():
    other = np.arange(40.0)
    assert run(staged({"a": BASE, "b": other, "c": BASE + other})) == (29.5, {})
    assert run(staged({"a": BASE, "b": 2 * BASE, "c": 3 * BASE})) == (60, {})


def test_years_with_only_a_total_stand_beside_years_with_only_parts():
    early = [staged({"all": 3 * BASE}, year) for year in (2022, 2023)]
    assert run(*early, staged({"males": BASE, "females": 2 * BASE})) == (30, {})


@pytest.mark.parametrize(
    ("inner", "outer"),
    [
        ("legal_male", "mature_male"),
        ("промысловые самцы", "самцы"),
        ("самцы промысловые", "всего самцов"),
        ("male_ge125", "male_ge113"),
    ],
)
def test_a_stage_within_another_fails_until_one_is_chosen(inner, outer):
    hauls = staged({inner: BASE, outer: 2 * BASE})
    assert run(hauls)[1] == {("overlapping_stages", 2024): "fail"}
    assert run(hauls, legal_stages=[inner]) == (10, {})


@pytest.mark.parametrize(
    "names",
    [
        ("legal_male", "sublegal_male"),
        ("legal_male", "mature_female"),
        ("промысловые", "непромысловые"),
        ("commercial_soft", "commercial"),
        ("age 2+", "age 1+"),
    ],
)
def test_stages_that_only_differ_in_size_are_added(names):
    assert run(staged(dict(zip(names, (BASE, 2 * BASE), strict=True)))) == (30, {})


def test_a_stage_named_legal_is_the_stock_whatever_holds_it():
    assert run(staged({"legal": BASE, "mature": 2 * BASE})) == (10, {})


def test_a_share_that_crowds_up_to_one_is_a_part_whatever_the_names():
    share = np.minimum(np.linspace(0.5, 1.4, 40), 1)
    assert run(staged({"x": share * BASE, "y": BASE}))[1] == {("overlapping_stages", 2024): "fail"}


def with_last_year(catches, **settings):
    earlier = [staged({"new": BASE, "old": BASE[::-1]}, year) for year in (2022, 2023)]
    return run(*earlier, staged(catches), **settings)


def test_a_stage_in_another_case_is_the_same_stage():
    catches = {"new": BASE, "Old ": BASE}
    assert with_last_year(catches, legal_stages=["new", "old"]) == (20, {})
    assert with_last_year(catches, legal_stages=["new", "old", "Old "]) == (20, {})


def test_a_stage_that_vanishes_is_noticed_unless_another_takes_its_place_in_the_sum():
    renamed, absent = {"new": BASE, "worn": BASE}, ("absent_stage", 2024)
    assert with_last_year({"new": BASE})[1] == {absent: "warn"}
    assert with_last_year(renamed, legal_stages=["old"])[1] == {absent: "fail"}
    assert with_last_year(renamed) == (20, {})
    assert with_last_year(renamed, legal_stages=["new", "old", "worn"]) == (20, {})
    assert with_last_year({"new": BASE, "old": 0.0}) == (10, {})


def test_a_stage_that_appears_is_noticed_only_if_it_is_in_the_sum():
    catches = {"new": BASE, "old": BASE, "females": BASE}
    assert with_last_year(catches)[1] == {("new_stage", 2024): "warn"}
    assert with_last_year(catches, legal_stages=["new", "old"]) == (20, {})


def test_a_survey_cut_by_new_year_warns_until_it_has_one_year():
    dates = pd.date_range("2023-12-12", periods=40)
    cut = {("split_survey", year): "warn" for year in (2023, 2024)}
    assert run(year_of(dates.year, date=dates))[1] == cut
    assert run(year_of(2023, date=dates)) == (10, {})


def test_surveys_months_apart_warn_until_they_are_named_or_one_is_dropped():
    dates = pd.date_range("2024-02-01", periods=20).append(pd.date_range("2024-08-01", periods=20))
    pooled = {("pooled_surveys", 2024): "warn"}
    assert run(year_of(date=dates))[1] == run(year_of(month=dates.month))[1] == pooled
    assert run(year_of(date=dates, survey=dates.month))[1] == {}
    assert run(year_of(date=dates, excluded=dates.month > 6))[1] == {}
    assert run(year_of(month=[12, 1] * 20))[1] == {}


def test_a_redrawn_stratum_does_not_go_back_in_silence():
    strata = pd.DataFrame(
        {"stratum": "A", "area_km2": [1000, 500, 500], "year": [None, 2023, 2024]}
    )
    years = [year_of(year) for year in (2022, 2023, 2024)]
    assert run(*years, strata=strata[:2]) == (10, {("reverted_area", 2024): "warn"})
    assert run(*years, strata=strata) == (5, {})


def test_no_empty_haul_warns_only_on_evidence():
    missing, gappy = {("missing_empty_hauls", 2024): "warn"}, year_of(haul=np.arange(4, 164, 4))
    assert run(year_of())[1] == run(gappy, thresholds={"missing_hauls": 1})[1] == {}
    assert run(gappy)[1] == missing
    assert run(year_of(catch_n=[1, 1, 2, 5] * 10))[1] == missing
    with_zeros = [year_of(year, catch_kg=BASE * (BASE > 10)) for year in (2022, 2023)]
    assert run(*with_zeros, year_of())[1] == missing


@pytest.mark.parametrize(
    "names",
    [range(10, 400, 10), [10 * s + n for s in range(1, 9) for n in (1, 2, 3)], ["a", "b", "c"]],
)
def test_other_ways_of_numbering_skip_nothing(names):
    assert skipped_share(map(str, names)) == 0
