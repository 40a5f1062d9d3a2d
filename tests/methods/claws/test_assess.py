"""The claw method against simulated truth and the agencies' rules."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.proportion import proportion_confint

from methods.claws.assess import assess
from methods.claws.settings import ClawSettings
from methods.simulation.claws import Claws, simulate_claws

SPOILT = Claws(rounding_mm=1, mistake_share=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_rounded_claws_with_mistakes_are_classified_as_they_were_simulated(seed):
    found = assess(simulate_claws(SPOILT, 1500, year=2020, seed=seed), ClawSettings())
    kept = found.males[found.males["claw"] != "impossible"]
    assert ((kept["claw"] == "large") == kept["large_claw"]).mean() > 0.98
    assert 1 - len(kept) / 1500 == pytest.approx(0.03, abs=0.012)
    assert found.line.at(np.log(120)) == pytest.approx(-2.85 + 1.2 * np.log(120) + 0.12, abs=0.01)
    assert [check.verdict for check in found.checks] == ["warn", "pass"]


@pytest.mark.parametrize("males", [80, 2000])
def test_one_band_gives_no_line(males):
    one = Claws(gap=0, rounding_mm=1, mistake_share=0.01)
    found = assess(simulate_claws(one, males, year=2020, seed=1), ClawSettings())
    assert found.line.status == "one_band"
    assert found.checks[-1].verdict == "fail"


def test_few_males_give_no_line():
    found = assess(simulate_claws(Claws(), 30, year=2020, seed=1), ClawSettings())
    assert found.line.status == "too_few_males"


def test_a_given_line_is_applied_and_classes_start_at_the_edge():
    males = pd.DataFrame(
        {
            "year": 2020,
            "carapace_width_mm": [95, 100, 104.9, 105, 30, 100],
            "chela_height_mm": [20, 19, 22, 20, 9, 0],
        }
    )
    found = assess(males, ClawSettings(intercept=np.log(0.2), slope=1, class_edge_mm=95))
    assert list(found.males["claw"]) == ["large", "small", "large", "small", "small", "impossible"]
    legal = found.shares.set_index("from_mm").loc[95]
    assert (legal["males"], legal["large"]) == (3, 2)
    assert [legal["lower"], legal["upper"]] == pytest.approx(
        proportion_confint(2, 3, method="wilson")
    )


@pytest.mark.parametrize(
    ("folder", "near_legal"), [("sgsl_snow_crab", (85, 105)), ("ebs_tanner_crab", (100, 140))]
)
def test_the_agencies_rules_are_matched_near_legal_size(shared_data, folder, near_legal):
    males = assess(pd.read_csv(shared_data / folder / "specimens.csv"), ClawSettings()).males
    near = males[males["carapace_width_mm"].between(*near_legal)]
    assert (near["claw"] + "_claw" == near["maturity_agency_rule"]).mean() > 0.95


@pytest.mark.parametrize(
    ("species", "samples"),
    [("tanner", "A"), ("tanner", "B"), ("tanner", "AB"), ("snow", "C"), ("snow", "D")],
)
def test_two_bands_are_found_in_the_russian_samples(shared_data, species, samples):
    males = pd.read_csv(shared_data / f"russia_{species}_chela" / "specimens.csv")
    found = assess(males[males["sample"].isin(list(samples))], ClawSettings())
    assert found.bands.separation > 3
    assert "fail" not in [check.verdict for check in found.checks]
    assert 0.25 < (found.males["claw"] == "large").mean() < 0.75


@pytest.mark.parametrize("kind", ["small_claw", "large_claw"])
@pytest.mark.parametrize("folder", ["sgsl_snow_crab", "ebs_tanner_crab"])
def test_real_males_of_one_kind_give_no_line(shared_data, folder, kind):
    males = pd.read_csv(shared_data / folder / "specimens.csv")
    found = assess(males[males["maturity_agency_rule"] == kind].iloc[::5], ClawSettings())
    assert found.line.status == "one_band"


def failed(males, **settings):
    checks = assess(males, ClawSettings(**settings)).checks
    return [check.name for check in checks if check.verdict == "fail"]


def test_bands_that_coarse_rounding_makes_fail_a_check():
    males = simulate_claws(Claws(gap=0, rounding_mm=5), 2000, year=2020, seed=1)
    assert "rounding" in failed(males)


def test_centimetres_under_a_given_line_fail_a_check():
    males, line = (
        simulate_claws(Claws(), 200, year=2020, seed=1),
        {"intercept": -2.73, "slope": 1.2},
    )
    assert failed(males, **line) == []
    males["chela_height_mm"] /= 10
    assert failed(males, **line) == ["impossible_claws"]
    males["carapace_width_mm"] /= 10
    assert failed(males, **line) == ["widest_male"]
