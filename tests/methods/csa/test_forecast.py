"""The forecast from a catch-survey analysis, against the equations worked by hand."""

import numpy as np
import pytest

from methods.csa.assess import assess
from methods.csa.forecast import CsaProjector
from methods.csa.results import Draws, ForecastStart
from methods.csa.settings import CsaSettings
from tests.methods.csa.truth import STAGES, commercial, simulate, survivors
from zapas_core.errors import MethodError


def projector(structure="terminal_moult", count=3, weight=2.0):
    second = 0 if structure == "two_stage" else 4e6
    ratio = 0.6 if structure == "three_stage" else 0
    values = 10e6, second, 20e6, 8e6, 0.5, 0.3, 0.5, 0.9, ratio
    draws = Draws(*(np.full(count, float(value)) for value in values))
    return CsaProjector(draws, ForecastStart(structure, 2020, None, 0.7, weight))


@pytest.mark.parametrize("structure", STAGES)
def test_without_noise_it_is_the_models_equations(structure):
    stages = [10e6, 20e6] if structure == "two_stage" else [10e6, 4e6, 20e6]
    expected = [commercial(structure, stages)]
    for catch in (3e6, 0, 1e6):
        stages = [8e6, *survivors(structure, stages, catch, m=0.3, r=0.5, p=0.9, tau=0.7)]
        expected.append(commercial(structure, stages))
    found = projector(structure).project([6000, 0, 2000], seed=1, noise=False)
    assert found.first_year == 2020
    assert found.stock_t[0] == pytest.approx(np.array(expected) * 0.002)
    assert found.taken_t[0] == pytest.approx([6000, 0, 2000])


def test_no_scenario_takes_more_than_is_there():
    found = projector().project([1e9, 1e9], seed=1)
    assert found.taken_t[0, 0] == pytest.approx(40_000 * np.exp(-0.3 * 0.7))
    assert found.stock_t[0, 1] == pytest.approx(0.45 * 14e6 * np.exp(-0.3) * 0.002)


def test_scenarios_share_random_numbers():
    model = projector(count=50)
    short, long = model.project([0, 0, 0], seed=4), model.project([0, 0, 1000, 0, 0], seed=4)
    np.testing.assert_array_equal(short.stock_t[:, :3], long.stock_t[:, :3])
    np.testing.assert_allclose(short.stock_t[:, 3] - long.stock_t[:, 3], 1000 * np.exp(-0.09))
    assert short.stock_t[:, 2].std() > 0


def test_recruitment_is_lognormal_about_its_mean():
    stock = projector("two_stage", count=40_000).project([1e9], seed=1).stock_t[:, 1] / 0.002
    assert stock.mean() == pytest.approx(8e6, rel=0.01)
    assert np.log(stock).std() == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize(("delta", "first_year"), [(0.0, 2011), (0.8, 2012)])
def test_it_goes_on_where_the_fit_stops(delta, first_year):
    truth = simulate("terminal_moult", 1, years=13, sigma=0, delta=delta)
    settings = CsaSettings(
        **truth.settings, last_year=2011, sigma_survey=1e-5, replicates=5, peels=0
    )
    result = assess(truth.indices, truth.catches, settings)
    recent = result.values("abundance", "small")[-5:].mean()
    assert result.draws.mean_recruitment == pytest.approx(recent, rel=1e-3)
    catches = [truth.catches["catch_n"][11] * 0.0008] if first_year == 2011 else []
    found = CsaProjector(result.draws, result.forecast_start).project(catches, seed=1)
    assert found.first_year == first_year
    assert found.stock_t[:, -1] == pytest.approx(truth.legal[12] * 0.0008, rel=1e-3)


def test_it_needs_draws_and_a_mean_weight():
    with pytest.raises(MethodError, match="replicates"):
        projector(count=0)
    with pytest.raises(MethodError, match="mean_weight_kg"):
        projector(weight=None)
