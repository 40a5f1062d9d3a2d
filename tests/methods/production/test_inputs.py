"""What the production model makes of records and settings, before any sampling."""

import math
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy import stats

from methods.production.inputs import prepare
from methods.production.model import bmsy_over_k
from methods.production.retrospective import peeled_models
from methods.production.settings import ProductionSettings
from zapas_core.errors import MethodError

CATCHES = pd.DataFrame({"year": range(2001, 2011), "catch_t": np.arange(10.0, 110, 10)})
INDICES = pd.DataFrame(
    {
        "year": [2002, 2004, 2006, 2008, 2010, 2008, 2009, 2010],
        "series": ["survey"] * 5 + ["cpue"] * 3,
        "value": [9.0, 8, 7, 6, 5, 3, 2, 1],
        "se_log": [0.2] * 5 + [np.nan] * 3,
    }
)


def prepared(indices=INDICES, catches=CATCHES, **settings):
    return prepare(indices, catches, ProductionSettings(**settings))


def test_series_are_joined_on_year_and_a_missing_error_is_zero():
    found = prepared()
    assert [series.name for series in found.series] == ["cpue", "survey"]
    assert found.years == range(2001, 2011)
    np.testing.assert_equal(found.model.indices[-3:], [[3, 6], [2, np.nan], [1, 5]])
    assert list(found.model.se_log[-1]) == [0, 0.2]
    assert found.model.fixed_obs_sd == 0.001
    assert prepared(series=["cpue"]).model.fixed_obs_sd == 0.1
    assert list(prepared(series_sd={"survey": 0.5}).model.se_log[-1]) == [0, 0.5]


def test_a_range_is_the_central_95_percent_and_a_beta_has_its_mean_and_cv():
    model = prepared(
        r_prior={"lower": 0.05, "upper": 0.15}, psi_prior={"mean": 0.8, "cv": 0.1}
    ).model
    assert stats.lognorm(model.r.log_sd, scale=model.r.median).interval(0.95) == approx(
        (0.05, 0.15)
    )
    psi = stats.beta(model.psi.a, model.psi.b)
    assert (psi.mean(), psi.std()) == approx((0.8, 0.08))


@pytest.mark.parametrize(("bmsy_k", "shape"), [(0.4, 1.188), (0.5, 2), (0.6, 3.39)])
def test_the_peak_gives_the_shape_that_jabba_and_the_grenadier_paper_print(bmsy_k, shape):
    found = prepared(shape="pella", bmsy_k=bmsy_k).model.shape
    assert found == approx(shape, abs=0.005)
    assert bmsy_over_k(found) == approx(bmsy_k, abs=1e-5)


def test_several_sources_are_refused_unless_the_largest_is_asked_for():
    other = pd.DataFrame({"year": [2002, 2003], "catch_t": [25.0, 5], "source": "customs"})
    both = pd.concat([CATCHES.assign(source="official"), other])
    with pytest.raises(MethodError, match=r'2002, 2003.*customs, official.*"largest"'):
        prepared(catches=both)
    assert list(prepared(catches=both, catch_sources="largest").model.catches[:4]) == [
        10,
        25,
        30,
        40,
    ]


def test_a_missing_catch_is_not_zero_unless_the_year_was_closed():
    gap = CATCHES[CATCHES["year"] != 2005]
    with pytest.raises(MethodError, match="no catch record for 2005"):
        prepared(catches=gap)
    assert prepared(catches=gap, closed_years=[2005]).model.catches[4] == 0
    assert prepared(catches=gap, first_year=2006).years == range(2006, 2011)


def test_a_year_with_only_a_tac_does_not_lengthen_the_model_but_a_later_index_needs_a_catch():
    tac_only = pd.concat([CATCHES, pd.DataFrame({"year": [2011]})])
    assert prepared(catches=tac_only).years[-1] == 2010
    with pytest.raises(MethodError, match="no catch record for 2010"):
        prepared(catches=CATCHES[:-1])
    assert prepared(catches=CATCHES[:-1], last_year=2009).years[-1] == 2009


def test_an_index_of_zero_is_left_out_and_noted():
    found = prepared(INDICES.replace({"value": {7.0: 0.0}}))
    assert math.isnan(found.model.indices[5, 1])
    assert found.series[1].zero_years == (2006,)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"series": ["trawl"]}, '"trawl" has no value'),
        ({"variance_groups": [["cpue", "trawl"]]}, 'variance_groups names "trawl"'),
        ({"series_sd": {"trawl": 0.5}}, 'series_sd names "trawl"'),
        ({"k_prior": {"median": 1.5, "log_sd": 0.3}}, "Give the prior in tonnes"),
        ({"first_year": 2008}, "at least 5 years"),
        ({"estimate_obs_sd": False}, "taken for exact"),
        ({"catches": CATCHES.assign(catch_t=0.0)}, "a catch above zero"),
        ({"indices": INDICES.assign(value=-INDICES["value"])}, "negative"),
        ({"indices": INDICES.assign(unit=["t", "kt"] * 4)}, "several units"),
        ({"indices": INDICES[:0]}, "no abundance index"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused_with_the_reason(changes, message):
    with pytest.raises(MethodError, match=message):
        prepared(**changes)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"bmsy_k": 0.4}, 'need shape = "pella"'),
        ({"r_prior": 0.2}, "write it as"),
        ({"r_prior": {"median": 0.2, "upper": 0.4}}, "write it as"),
        ({"k_prior": {"lower": 9, "upper": 3}}, "lower must be under upper"),
        ({"psi_prior": {"mean": 0.9, "cv": 0.5}}, "needs a cv under 0.333"),
        ({"variance_groups": [["a", "b"], ["a"]]}, "twice"),
        ({"peels": 8}, "less than or equal to 7"),
    ],
)
def test_settings_that_would_be_ignored_or_mean_nothing_are_refused(settings, message):
    with pytest.raises(ValidationError, match=message):
        ProductionSettings(**settings)


@pytest.mark.parametrize("peel_catches", [True, False])
def test_a_peel_loses_the_last_data_and_keeps_every_option(peel_catches):
    settings = ProductionSettings(
        shape="pella",
        shape_sd=0.3,
        plim=0.25,
        catch_error="under",
        catch_sd=0.2,
        q_prior="log_flat",
        fixed_obs_sd=0.05,
        variance_groups=[["cpue", "survey"]],
        sigma_process=0.1,
        catchability_prior={"series": "survey", "median": 0.01, "log_sd": 0.3},
        status_prior={"quantity": "b_k", "year": 2004, "median": 0.7, "log_sd": 0.2},
        peels=2,
        peel_catches=peel_catches,
    )
    full = prepare(INDICES, CATCHES, settings)
    peel = peeled_models(full, settings)[7]
    for name in {each.name for each in fields(peel)} - {"catches", "indices", "se_log"}:
        assert getattr(peel, name) == getattr(full.model, name)
    assert len(peel.catches) == (8 if peel_catches else 10)
    assert sorted(peel.indices[np.isfinite(peel.indices)]) == [3, 6, 7, 8, 9]


def test_errors_in_percent_are_refused_unless_they_are_replaced():
    percent = INDICES.assign(se_log=INDICES["se_log"] * 100)
    with pytest.raises(MethodError, match='"survey" has an se_log of about 20'):
        prepared(percent)
    assert prepared(percent, series_sd={"survey": 0.2}).model.se_log.max() == 0.2
