"""Swept area held to published totals, SciPy's bootstrap, and simulated truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from methods.swept_area.assess import assess
from methods.swept_area.bootstrap import resample, summarise
from methods.swept_area.settings import SweptAreaSettings


def estimate(hauls, strata=None, **settings):
    return assess(hauls, strata, SweptAreaSettings(**settings))


def totals(result, quantity="biomass", series=None):
    return {
        e.year: e.total for e in result.estimates if (e.quantity, e.series) == (quantity, series)
    }


def read(folder):
    return [pd.read_csv(folder / f"{name}.csv") for name in ("hauls", "strata", "published")]


def survey(*strata):
    """Simulated hauls of 1 km² in strata of 1,000 km², so that kilograms come out as tonnes."""
    names = [f"s{i}" for i, catches in enumerate(strata) for _ in catches]
    hauls = pd.DataFrame({"stratum": names, "catch_kg": np.concatenate(strata)})
    areas = pd.DataFrame({"stratum": sorted(set(names)), "area_km2": 1000.0})
    return hauls.assign(year=2020, haul=hauls.index, swept_area_km2=1.0), areas


def patchy(rng, hauls, spread=1.0):
    return rng.lognormal(2, spread, hauls) * (rng.random(hauls) > 0.3)


def test_tanner_crab_equals_noaa_in_all_32_years(shared_data):
    hauls, strata, published = read(shared_data / "ebs_tanner_crab")
    legal = ["male_ge125_new", "male_ge125_old"]
    result = estimate(hauls, strata, legal_stages=legal, replicates=100)
    for quantity in ("biomass", "abundance"):
        ours = totals(result, quantity, "legal")
        noaa = published.query(f"quantity == '{quantity}_male_ge125' and year in @ours")
        assert len(noaa) == 32
        for row in noaa.itertuples():
            assert ours[row.year].value == pytest.approx(row.value, rel=1e-3)
            assert 1.96 * ours[row.year].se == pytest.approx(row.upper - row.value, rel=1e-3)


def test_grenadier_equals_noaa_despite_thin_strata(shared_data):
    hauls, strata, published = read(shared_data / "alaska_giant_grenadier")
    result = estimate(hauls, strata, replicates=100)
    ours, noaa = totals(result), published.query("quantity == 'biomass_ebs_slope_trawl'")
    assert len(noaa) == len(ours) == 6
    for row in noaa.itertuples():
        assert ours[row.year].value == pytest.approx(row.value, rel=0.01)
        # NOAA's limits are the estimate -+ 2 SE here: their CVs then agree to the third decimal.
        variation = (row.upper - row.value) / 2 / row.value
        assert ours[row.year].se / ours[row.year].value == pytest.approx(variation, abs=0.001)
    warned = {(c.name, c.year) for c in result.checks if c.verdict == "warn"}
    assert ("uncovered_area", 2002) in warned
    assert sum(c.value for c in result.checks if c.name == "one_haul_strata") == 2


@pytest.mark.parametrize(
    ("grams", "swept_km2", "catchability", "thousand_t"),
    [
        (1795.79, 0.0015, 0.25, 175.27),
        (965.53, 0.0015, 0.25, 94.24),
        (136.44, 0.048, 0.06, 1.73),
        (635.37, 0.048, 0.33, 1.47),
    ],
    ids=["anchovy", "tulka", "shad", "turbot"],
)
def test_azov_figures(grams, swept_km2, catchability, thousand_t):
    catches = patchy(np.random.default_rng(1), 75)
    hauls, _ = survey(catches / catches.mean() * grams / 1000)
    hauls = hauls.drop(columns="stratum").assign(swept_area_km2=swept_km2)
    result = estimate(hauls, area_km2=36_600, catchability=catchability)
    assert round(totals(result)[2020].value / 1000, 2) == thousand_t


@pytest.mark.parametrize("sizes", [(150,), (120, 90, 100)])
@pytest.mark.parametrize("level", [0.95, 0.8])
def test_bootstrap_limits_agree_with_scipy(sizes, level):
    rng = np.random.default_rng(3)
    strata = [patchy(rng, size) for size in sizes]
    ours = totals(estimate(*survey(*strata), replicates=100_000, level=level))[2020]

    def total(*samples, axis):
        return sum(sample.mean(axis=axis) for sample in samples)

    options = {"confidence_level": level, "batch": 2000, "rng": rng}
    drawn = stats.bootstrap(strata, total, n_resamples=100_000, method="percentile", **options)
    # Monte Carlo error is about 0.015 SE, and SciPy's small-sample loss of variance 0.01 SE.
    close = {"abs": 0.06 * ours.se}
    for kind in ("percentile", "basic", "bca"):
        theirs = stats.bootstrap(
            strata, total, n_resamples=0, bootstrap_result=drawn, method=kind, **options
        )
        mine = ours.interval(kind)
        assert (mine.lower, mine.upper) == pytest.approx(theirs.confidence_interval, **close)
    normal = stats.norm.interval(level, ours.value, drawn.standard_error)
    for kind in ("normal", "classical"):
        assert (ours.interval(kind).lower, ours.interval(kind).upper) == pytest.approx(
            normal, **close
        )
    assert ours.skewness == pytest.approx(stats.skew(drawn.bootstrap_distribution), abs=0.04)
    assert ours.interval("bca").upper > ours.interval("percentile").upper + 0.06 * ours.se


def test_small_strata_keep_their_variance():
    rng = np.random.default_rng(4)
    total = totals(estimate(*survey(*[patchy(rng, 2 + i % 2) for i in range(30)])))[2020]
    normal = total.interval("normal")
    # A plain bootstrap would give 0.71 to 0.82 of the classical width.
    assert normal.upper - normal.lower == pytest.approx(2 * 1.96 * total.se, rel=0.03)


def test_intervals_hold_a_simulated_truth():
    rng = np.random.default_rng(5)
    truth, surveys = 3 * 0.7 * np.exp(2 + 0.8**2 / 2), 400
    held = []
    for _ in range(surveys):
        strata = [patchy(rng, size, 0.8) for size in (40, 25, 15)]
        replicates = resample([each[:, np.newaxis] for each in strata], 1000, rng)[0]
        held.append(
            [i.lower < truth < i.upper for i in summarise(strata, replicates, 0.95).intervals]
        )
    # Skewed catches cost every interval a point or two; 400 surveys leave 1.2 points of noise.
    assert np.mean(held, axis=0) == pytest.approx([0.94] * 5, abs=0.035)


def test_stages_of_a_haul_are_drawn_together():
    hauls, strata = survey(patchy(np.random.default_rng(6), 60))
    mirror = hauls.assign(stage="b", catch_kg=500 - hauls["catch_kg"])
    result = estimate(pd.concat([hauls.assign(stage="a"), mirror]), strata, legal_stages=["a", "b"])
    assert totals(result, series="a")[2020].se > 1
    legal = totals(result, series="legal")[2020].interval("percentile")
    assert (legal.lower, legal.upper) == pytest.approx((500, 500))


def test_row_order_changes_nothing(shared_data):
    hauls, strata, _ = read(shared_data / "alaska_giant_grenadier")
    shuffled = [table.sample(frac=1, random_state=1) for table in (hauls, strata)]
    assert estimate(*shuffled, replicates=500) == estimate(hauls, strata, replicates=500)


@pytest.mark.parametrize("factor", [1e-9, 1e3, 1e9])
def test_a_change_of_unit_changes_only_the_unit(factor):
    # Whole-number catches tie with the estimate, and rounding must not break those ties.
    hauls, strata = survey(np.random.default_rng(7).poisson(1.0, 12), [0, 1, 2])
    plain = estimate(hauls, strata)
    scaled = estimate(hauls.assign(catch_kg=hauls["catch_kg"] * factor), strata)
    for one, other in zip(
        totals(plain)[2020].intervals, totals(scaled)[2020].intervals, strict=True
    ):
        assert (other.lower / factor, other.upper / factor) == pytest.approx((one.lower, one.upper))
    assert [c.value for c in scaled.checks] == pytest.approx([c.value for c in plain.checks])


def test_limits_depend_on_the_seed_and_not_on_other_years():
    hauls, strata = survey(patchy(np.random.default_rng(8), 40))
    alone = totals(estimate(hauls, strata))[2020]
    assert totals(estimate(pd.concat([hauls.assign(year=2019), hauls]), strata))[2020] == alone
    other = totals(estimate(hauls, strata, seed=2))[2020]
    assert (other.value, other.se) == (alone.value, alone.se)
    assert other.interval("bca") != alone.interval("bca")
