"""Awkward surveys, small enough to work out by hand."""

import math

import pandas as pd
import pytest
from pydantic import ValidationError

from methods.swept_area.assess import assess
from methods.swept_area.settings import SweptAreaSettings
from zapas_core.errors import MethodError

# With hauls of 1 km², a mean catch in kilograms is the stock of A in tonnes, and half that of B.
STRATA = pd.DataFrame({"stratum": ["A", "B"], "area_km2": [1000.0, 2000.0]})
A = STRATA[:1]


def hauls(catch_kg, **columns):
    defaults = {"year": 2020, "haul": range(len(catch_kg)), "stratum": "A", "swept_area_km2": 1.0}
    return pd.DataFrame(defaults | {"catch_kg": catch_kg} | columns)


def estimate(rows, strata=A, **settings):
    return assess(rows, strata, SweptAreaSettings(**{"replicates": 2000} | settings))


def total(result, series=None, quantity="biomass", **key):
    key |= {"series": series, "quantity": quantity}
    [found] = [e for e in result.estimates if all(getattr(e, k) == v for k, v in key.items())]
    return found.total


def check(result, name):
    [found] = [each for each in result.checks if each.name == name]
    return found


def failed(result):
    return [each.name for each in result.checks if each.verdict == "fail"]


def test_density_is_averaged_haul_by_haul():
    assert total(estimate(hauls([10, 10], swept_area_km2=[1, 4]))).value == pytest.approx(6.25)


def test_a_stage_with_no_row_is_a_zero():
    rows = hauls([8, 4, 6, 0], haul=[1, 1, 2, 3], stage=["big", "small", "small", None])
    result = estimate(rows)
    assert [total(result, s).value for s in ("big", "small", None)] == pytest.approx(
        [8 / 3, 10 / 3, 6]
    )
    chosen = estimate(rows, stages="big")
    assert {e.series for e in chosen.estimates} == {None, "big"}
    assert total(chosen).value == pytest.approx(8 / 3)


def test_a_missing_catch_is_not_a_zero():
    result = estimate(hauls([10, None, 20, None], catch_n=[1, 2, 3, 0]))
    assert total(result).value == pytest.approx(10)
    assert total(result, quantity="abundance").value == pytest.approx(1500)
    assert (check(result, "missing_catch").verdict, check(result, "missing_catch").subject) == (
        "warn",
        "1",
    )


def test_mostly_missing_catches_fail():
    assert failed(estimate(hauls([10, None, None, 0], catch_n=[1, 2, 3, 0]))) == ["missing_catch"]


def test_an_unweighed_stage_leaves_the_others_whole():
    rows = hauls(
        [8, None, 4, None], catch_n=[2, 9, 1, 7], haul=[1, 1, 2, 2], stage=["big", "small"] * 2
    )
    result = estimate(rows, legal_stages=["big"])
    assert total(result, "legal").value == pytest.approx(6)
    assert {e.series for e in result.estimates if e.quantity == "biomass"} == {"big", "legal"}


def test_a_year_with_only_its_empty_hauls_weighed_has_no_biomass():
    rows = hauls([2, 4, 0, None], catch_n=[1, 2, 0, 5], year=[2019, 2019, 2020, 2020])
    assert total(estimate(rows), year=2020).status == "not_recorded"


def test_an_unsorted_year_has_a_total_and_no_stages():
    rows = hauls([2, 4, 6, 8], year=[2019, 2019, 2020, 2020], stage=["big", "big", None, None])
    result = estimate(rows)
    assert total(result, year=2020).value == pytest.approx(7)
    assert total(result, "big", year=2020).status == "not_recorded"


def test_counts_become_biomass_only_with_a_mean_weight_and_say_so():
    counted = hauls([None] * 3, catch_n=[1, 2, 3])
    assert {e.quantity for e in estimate(counted).estimates} == {"abundance"}
    result = estimate(counted, mean_weight_kg=2.5)
    assert total(result).value == pytest.approx(5)
    assert check(result, "converted_biomass").value == 2.5
    weighed = estimate(hauls([1, 1, 4], catch_n=[1, 2, 3]), mean_weight_kg=2.5)
    assert total(weighed).value == pytest.approx(2)
    assert not any(e.converted for e in weighed.estimates)


def test_a_one_haul_stratum_keeps_its_biomass():
    result = estimate(hauls([1, 3, 10], stratum=list("AAB")), STRATA)
    assert (total(result).value, total(result).se) == pytest.approx((22, 1))
    assert total(result).interval("percentile").lower == pytest.approx(21)
    assert check(result, "one_haul_strata").subject == "B"


def test_an_unsampled_stratum_is_uncovered_area():
    result = estimate(hauls([1, 3]), STRATA)
    found = check(result, "uncovered_area")
    assert (total(result).value, found.value) == pytest.approx((2, 2 / 3))
    assert (found.verdict, found.subject) == ("warn", "B")


@pytest.mark.parametrize(
    ("catches", "fallback"),
    [([0] * 9, "all_zero"), ([0.1] * 7, "equal_hauls"), ([0] * 39 + [5], "one_positive_haul")],
)
def test_degenerate_hauls_give_a_labelled_fallback(catches, fallback):
    result = estimate(hauls(catches))
    found = total(result)
    assert found.fallback == fallback
    assert len(found.intervals) == 5
    assert all(each.lower <= found.value <= each.upper for each in found.intervals)
    assert all(math.isfinite(c.value) for c in result.checks if c.value is not None)
    assert check(result, "interval_fallback").verdict == "warn"


def test_a_single_haul_has_no_error_rather_than_a_zero_one():
    found = total(estimate(hauls([5])))
    assert (found.value, found.se, found.intervals) == (5, None, ())


def test_the_closest_row_of_strata_gives_the_area():
    strata = pd.DataFrame(
        {
            "stratum": "A",
            "year": [None, 2021, 2021],
            "survey": [None, None, "autumn"],
            "area_km2": [1000, 2000, 3000],
        }
    )
    rows = hauls([1] * 3, haul=1, year=[2020, 2021, 2021], survey=["autumn", "spring", "autumn"])
    found = {(e.year, e.survey): e.total.value for e in estimate(rows, strata).estimates}
    assert found == pytest.approx({(2020, "autumn"): 1, (2021, "spring"): 2, (2021, "autumn"): 3})


def test_hauls_with_no_stratum_take_the_only_one():
    assert total(estimate(hauls([1, 3], stratum=None))).value == pytest.approx(2)


def test_a_cut_stratum_fails_until_it_has_a_new_area():
    rows = hauls([1, 3, 50, 5, 7], stratum=list("AAABB"), selected=[True, True, False, True, True])
    cut = estimate(rows, STRATA)
    assert (failed(cut), check(cut, "cut_strata").subject) == (["cut_strata"], "A")
    mended = estimate(rows, STRATA, stratum_areas_km2={"A": 500})
    assert (failed(mended), total(mended).value) == ([], pytest.approx(13))
    pooled = estimate(rows, STRATA, area_km2=2000)
    assert (failed(pooled), total(pooled).value) == ([], pytest.approx(8))
    assert check(pooled, "pooled_strata").verdict == "warn"


def test_whole_strata_and_years_leave_a_subset_cleanly():
    rows = hauls([1, 3, 5, 2, 4, 9], stratum=list("AABAAA"), year=[1, 1, 1, 2, 2, 3])
    result = estimate(rows.assign(selected=rows.eval("stratum == 'A' and year < 3")), STRATA)
    assert [e.total.value for e in result.estimates] == pytest.approx([2, 3])
    assert [c.value for c in result.checks if c.name == "uncovered_area"] == [0, 0]
    assert not failed(result)


def test_faulty_hauls_drop_out_and_the_area_stays():
    rows = hauls([1, 3, 900, 7], swept_area_km2=[1, 1, 1, 0], excluded=[False, False, True, False])
    result = estimate(rows)
    assert (failed(result), total(result).value) == ([], pytest.approx(2))
    assert check(result, "no_swept_area").subject == "3"
    assert total(estimate(hauls([1, 2], swept_area_km2=0))).status == "no_hauls"


def test_checks_follow_the_thresholds():
    rows = hauls([0, 0, 1, 1, 2, 3, 2, 1, 0, 30])
    usual = estimate(rows)
    assert check(usual, "zero_share").value == pytest.approx(0.3)
    assert check(usual, "largest_haul_share").value == pytest.approx(0.75)
    warned = {c.name for c in usual.checks if c.verdict == "warn"}
    assert warned == {"hauls", "largest_haul_share", "replicate_skewness"}
    lax = {"min_hauls": 10, "largest_haul_share": 0.8, "skewness_warn": 1.2}
    assert {c.verdict for c in estimate(rows, thresholds=lax).checks} == {"pass"}
    assert failed(estimate(rows, thresholds={"skewness_fail": 0.6})) == ["replicate_skewness"]


def test_lilliefors_is_reported_and_does_not_decide():
    result = estimate(hauls([(i % 10) ** 4 for i in range(40)]), replicates=50_000)
    assert check(result, "lilliefors").value < 0.05
    assert check(result, "shapiro_wilk").value < 0.05
    assert {c.verdict for c in result.checks} == {"pass"}


def test_a_rare_stage_cannot_fail_the_commercial_stock():
    rows = pd.concat([hauls(range(40), stage="big"), hauls([3], stage="rare")])
    result = estimate(rows, legal_stages="big", thresholds={"skewness_fail": 0.6})
    assert (failed(result), check(result, "weak_series").subject) == ([], "rare")


TWO_STAGES = {"haul": 1, "stage": ["big", "small"]}


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        (hauls([]), {}, "no hauls"),
        (hauls([1, 2], selected=False), {}, "leaves no hauls"),
        (hauls([1, 2], excluded=True), {}, "leaves no hauls"),
        (hauls([1, 2], **TWO_STAGES, selected=[True, False]), {}, "haul 1: .*whole hauls"),
        (hauls([1, 2], **TWO_STAGES, swept_area_km2=[1, 2]), {}, "different swept areas"),
        (hauls([1, 2], **TWO_STAGES, stratum=["A", "B"]), {}, "different strata"),
        (hauls([1, 2], **TWO_STAGES), {"stages": ["bg"]}, "Choose from big, small"),
        (hauls([1, 2], haul=1, stage=["big", "legal"]), {"legal_stages": "big"}, "already named"),
        (hauls([1, 2, 3], haul=1, stage=["a", "b", None]), {}, "count twice"),
        (hauls([1, 2], haul=1), {}, "two rows"),
        (hauls([1, -2]), {}, "2020, haul 1: the catch is negative"),
        (hauls([1, 2], stratum=["A", "Z"]), {}, "2020: stratum Z has no area"),
        (hauls([1, 2], stratum=["A", None]), {}, "haul 1 has no stratum"),
        (hauls([1, 2]), {"stratum_areas_km2": {"Z": 5}}, "no stratum Z"),
    ],
)
def test_unusable_input_is_refused_with_its_place(rows, settings, message):
    with pytest.raises(MethodError, match=message):
        estimate(rows, **settings)


def test_an_area_is_needed_and_must_be_unambiguous():
    with pytest.raises(MethodError, match="area_km2"):
        estimate(hauls([1, 2], stratum=None), None)
    rivals = STRATA.assign(stratum="A", year=[2020, None], survey=[None, "autumn"])
    with pytest.raises(MethodError, match="different areas"):
        estimate(hauls([1, 2], survey="autumn"), rivals)


@pytest.mark.parametrize(
    "settings",
    [
        {"catchability": 0},
        {"area_km2": 5, "stratum_areas_km2": {"A": 5}},
        {"stages": ["a"], "legal_stages": ["b"]},
    ],
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(ValidationError):
        SweptAreaSettings(**settings)
