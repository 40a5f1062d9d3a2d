"""A stock is read once, and its stored settings are whole."""

import json
import shutil
from dataclasses import replace

import pytest

from warehouse.records.stocks import save_stock
from warehouse.storage.database import Warehouse
from zapas import ZapasError
from zapas.assessing import runner
from zapas.assessing.assessment import Assessment
from zapas.assessing.loading import LoadedStock


@pytest.fixture
def warehouse(demo_db, tmp_path):
    return Warehouse(shutil.copy(demo_db, tmp_path / "zapas.duckdb"))


def test_a_setting_newer_than_the_run_takes_its_default_and_asks_for_no_new_run(warehouse):
    run = LoadedStock.read(warehouse, "tanner-crab").runs["leslie"]
    older = json.loads(json.dumps(run.settings))
    del older["level"], older["thresholds"][next(iter(older["thresholds"]))]
    with warehouse.write() as connection:
        update = "UPDATE store.runs SET settings = ? WHERE run = ?"
        connection.execute(update, [json.dumps(older), run.id])
    loaded = LoadedStock.read(warehouse, "tanner-crab")
    assert loaded.runs["leslie"].settings == run.settings
    assert runner.refresh(loaded, Assessment.of(run)) == (loaded.runs["leslie"], False)


def test_a_loaded_stock_keeps_abreast_of_the_warehouse(warehouse):
    loaded = LoadedStock.read(warehouse, "tanner-crab")
    runner.assess(loaded, Assessment.of(loaded.runs["survey"]))
    kept, read = (
        [(run.id, run.out_of_date) for run in each.runs.values()]
        for each in (loaded, LoadedStock.read(warehouse, "tanner-crab"))
    )
    assert kept == read
    assert loaded.runs["csa"].out_of_date


def test_a_stock_that_changed_meanwhile_is_not_assessed(warehouse):
    loaded = LoadedStock.read(warehouse, "anchovy")
    save_stock(warehouse, replace(loaded.stock, mean_weight_kg=5.0))
    with pytest.raises(ZapasError, match="Another program changed this stock"):
        runner.assess(loaded, Assessment.of(loaded.runs["survey"]))
