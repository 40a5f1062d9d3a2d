"""Catch-survey analysis from imported files to estimates, forecast and figures."""

import numpy as np
import pytest
import vl_convert

from reports.common import theme
from reports.common.blocks import Figure, Paragraph, Table
from reports.common.language import Language
from tests.methods.csa.truth import STAGES, M, simulate
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from zapas.adapters.csa import ADAPTER

pytestmark = pytest.mark.usefixtures("one_transaction")


def load(cli, truth):
    for kind, table in (("indices", truth.indices), ("catches", truth.catches)):
        table.to_csv(f"{kind}.csv", index=False)
        cli("import", kind, f"{kind}.csv", "--stock", "crab", "--zone", "61.05.4")


def assess(cli, truth, *extra, status=0, **changes):
    settings = truth.settings | {"replicates": 40, "peels": 0} | changes
    pairs = [f"--set={key}={value!r}" for key, value in settings.items() if value is not None]
    return cli("assess", "crab", "csa", *pairs, *extra, status=status)


def stored_run(cli):
    [run] = latest_runs(Warehouse(cli.db))
    return run


def blocks(run, code):
    presentation = ADAPTER.presentation
    return presentation.method(run, Language(code)) + presentation.diagnostics(run, Language(code))


def test_estimates_and_forecast_come_from_the_stored_run(cli):
    truth = simulate("terminal_moult", 1, years=12, sigma=0)
    load(cli, truth)
    assess(cli, truth, "--where", "year <= 2010", sigma_survey=0.0001)
    rows = cli.sql("FROM estimates ORDER BY year")
    biomass = rows[rows["quantity"] == "biomass"]
    assert list(biomass["value"]) == pytest.approx(truth.legal[:11] * 0.0008, rel=1e-5)
    assert biomass["series"].isna().all()
    assert set(zip(biomass["unit"], biomass["level"], strict=True)) == {("t", 0.95)}
    assert set(rows["series"].dropna()) == {*STAGES["terminal_moult"], "legal"}
    assert rows.query("quantity == 'natural_mortality'")["value"].item() == pytest.approx(M)

    last_catch = truth.catches["catch_n"][10] * 0.0008
    forecast = ADAPTER.projector(stored_run(cli)).project([last_catch], seed=1)
    assert (forecast.first_year, forecast.stock_t.shape) == (2010, (40, 2))
    np.testing.assert_allclose(forecast.stock_t[:, 1], truth.legal[11] * 0.0008, rtol=1e-3)


def test_catch_where_chooses_among_sources(cli):
    truth = simulate("terminal_moult", 1, years=8, sigma=0)
    truth.catches["source"] = "logbooks"
    truth.catches.loc[len(truth.catches)] = [2003, 1.0, "landings"]
    load(cli, truth)
    assert "catch_where" in assess(cli, truth, status=1).err
    assert "2000, 2001" in assess(cli, truth, status=1, catch_where="source = 'landings'").err
    assert cli.sql("FROM runs").empty
    assess(cli, truth, catch_where="source = 'logbooks'")
    assert list(stored_run(cli).rows("abundance", "legal")["value"]) == pytest.approx(truth.legal)


def test_without_a_mean_weight_there_are_numbers_but_no_tonnes(cli):
    truth = simulate("two_stage", 1)
    load(cli, truth)
    assess(cli, truth, mean_weight_kg=None, replicates=0, peels=0)
    run = stored_run(cli)
    assert set(run.rows("biomass")["status"]) == {"no_mean_weight"}
    assert run.rows("abundance", "legal")["value"].gt(0).all()
    assert sum(isinstance(block, Figure) for block in blocks(run, "en")) == 3


def test_a_fit_with_no_scale_stores_no_numbers_and_says_why(cli):
    truth = simulate("two_stage", 11, sigma=0.02)
    truth.catches["catch_n"] = truth.catches["catch_n"].max() - truth.catches["catch_n"]
    load(cli, truth)
    assess(cli, truth, natural_mortality=0.8)
    run = stored_run(cli)
    assert run.rows("biomass")["value"].isna().all()
    assert set(run.rows("abundance", "legal")["status"]) == {"no_scale"}
    [warning] = [b for b in blocks(run, "en") if isinstance(b, Paragraph) and b.tone == "warning"]
    assert "cannot be estimated" in warning.text


@pytest.mark.parametrize("structure", STAGES)
def test_every_structure_is_drawn_in_russian(cli, structure):
    truth = simulate(structure, 2, years=14, cpue_sigma=0.2)
    load(cli, truth)
    assess(cli, truth, peels=2)
    shown = blocks(stored_run(cli), "ru")
    figures = [block for block in shown if isinstance(block, Figure)]
    drawn = [vl_convert.vegalite_to_svg(theme.themed(f.chart, Language("ru"))) for f in figures]
    assert "Промысловый улов на усилие" in drawn[0]
    assert "рекруты" in drawn[1].lower()
    assert "Последний год данных" in drawn[3]
    parameters = next(block for block in shown if isinstance(block, Table))
    assert parameters.rows[0][0] == "Естественная смертность M, 1/год"
    assert (parameters.rows[0][2] == "задан") == (structure != "terminal_moult")
