"""The claw method through import and `zapas assess`."""

import pandas as pd
import pytest

from methods.simulation.claws import Claws, simulate_claws
from reports.common.blocks import Figure
from reports.common.language import Language
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from zapas.adapters.claw_maturity import ADAPTER

pytestmark = pytest.mark.usefixtures("one_transaction")


def assessed(cli, claws):
    males = pd.concat(simulate_claws(claws, 1500, year=year, seed=year) for year in (2020, 2021))
    males.to_csv("males.csv", index=False)
    cli("import", "specimens", "males.csv", "--stock", "crab")
    cli("assess", "crab", "claw_maturity")
    (run,) = latest_runs(Warehouse(cli.db), "crab")
    return males, ADAPTER.presentation.diagnostics(run, Language("ru"))


def test_shares_are_stored_by_size_class_and_year(cli):
    males, blocks = assessed(cli, Claws())
    stored = cli.sql("SELECT year, value FROM estimates WHERE series = '110-119' ORDER BY year")
    sized = males[males["carapace_width_mm"].between(110, 119.99)]
    truth = [*sized.groupby("year")["large_claw"].mean(), sized["large_claw"].mean()]
    assert list(stored["value"]) == pytest.approx(truth, abs=0.015)
    assert sum(isinstance(block, Figure) for block in blocks) == 2


def test_one_band_is_stored_as_a_reason_and_still_drawn(cli):
    _males, blocks = assessed(cli, Claws(gap=0))
    stored = cli.sql("SELECT value, status FROM estimates")
    assert stored["value"].isna().all()
    assert set(stored["status"]) == {"one_band"}
    assert isinstance(blocks[-1], Figure)
