"""The production model's forecasts of its indices: the next two years, and those of the past."""

import numpy as np
import pytest
from pytest import approx

from methods.production.assess import assess
from methods.production.settings import ProductionSettings
from methods.simulation.production import Index, ProductionStock, simulate_production

STOCK = simulate_production(
    ProductionStock(),
    np.interp(range(25), [0, 10, 16, 24], [0.3, 2, 1.8, 0.4]),
    seed=3,
    indices=(Index("survey", 0.001, 0.15), Index("old", 0.02, 0.15, range(1991, 2001))),
)
LAST = int(STOCK.catches["year"].max())


def fit(indices=STOCK.indices, catches=STOCK.catches, **settings):
    given = {"k_prior": {"median": 150_000, "log_sd": 0.8}, "past_forecasts": False}
    return assess(indices, catches, ProductionSettings(**given | settings))


def predicted(result):
    return {(e.series, e.year): e for e in result.estimates if e.quantity == "predicted_index"}


@pytest.fixture(scope="module")
def tried():
    return fit(past_forecasts=True)


def test_each_series_is_predicted_for_two_years_with_its_error_of_observation(tried):
    found = predicted(tried)
    assert set(found) == {(name, LAST + n) for name in ("survey", "old") for n in (1, 2)}
    first, second = found["survey", LAST + 1], found["survey", LAST + 2]
    draws, q = (
        tried.draws,
        next(e for e in tried.estimates if (e.quantity, e.series) == ("catchability", "survey")),
    )
    grown = draws.depletion * (1 + draws.r * (1 - draws.depletion)) * draws.k - draws.catch_t
    # A product of medians is the median of the product only to within the skew of K.
    assert first.value == approx(q.value * np.median(grown), rel=0.03)
    assert 0.15 < first.se < second.se
    assert np.log(first.upper / first.lower) == approx(2 * 1.96 * first.se, rel=0.05)


def test_the_last_ten_years_are_tried_and_a_series_that_ended_before_them_is_not(tried):
    pairs = {(each.series, each.last_year, each.year) for each in tried.hindcasts}
    assert pairs == {("survey", y - n, y) for n in (1, 2) for y in range(LAST - 9, LAST + 1)}
    near = [each for each in tried.hindcasts if each.year == each.last_year + 1]
    model, naive = (
        sum(abs(np.log(getattr(each, name) / each.observed)) for each in near)
        for name in ("predicted", "last_observed")
    )
    checks = {(each.name, each.subject): each.value for each in tried.checks}
    assert checks["forecast_mase", "one year ahead"] == approx(model / naive)
    assert checks["forecast_coverage", "two years ahead"] >= 0.8


def test_a_past_forecast_is_that_of_a_full_fit_with_the_catches_really_taken(tried):
    """Catches may run on past the last index, and the predictions then still follow that index."""
    origin = LAST - 6
    catches = STOCK.catches[STOCK.catches["year"] <= origin + 1]
    then = predicted(fit(STOCK.indices[STOCK.indices["year"] <= origin], catches))
    past = [each for each in tried.hindcasts if each.last_year == origin]
    assert len(past) == 2
    for each in past:
        whole = then[each.series, each.year]
        # The Monte Carlo errors of short chains: about 1% in a median, and 2% in a limit.
        assert each.predicted == approx(whole.value, rel=0.03)
        assert [each.lower, each.upper] == approx([whole.lower, whole.upper], rel=0.06)


def test_the_trial_moves_no_estimate(tried):
    plain = fit()
    assert plain.estimates == tried.estimates
    assert not plain.hindcasts and "forecast_mase" not in {each.name for each in plain.checks}
