"""Finding a stock's file, and keeping it in step with the warehouse."""

import shutil

import pytest

from warehouse.records.stocks import Stock, list_stocks, save_stock
from warehouse.storage.database import Warehouse
from zapas.recipe.home import draft_of, keep
from zapas_core.errors import ConfidentialError, ZapasError


@pytest.fixture
def warehouse(tmp_path):
    return Warehouse(tmp_path / "institute" / "zapas.duckdb")


def test_a_stock_with_no_file_gets_one_that_says_what_is_known(warehouse):
    save_stock(warehouse, Stock("nul", zone="61.01", season_start="11-01"))
    kept = keep(warehouse, draft_of(warehouse, "nul"))
    assert kept.path == warehouse.path.parent / "stocks" / "nul_" / "stock.toml"
    assert kept.values() == {"id": "nul", "zone": "61.01", "season_start": "11-01"}
    assert draft_of(warehouse, "nul") == kept


def test_a_copied_folder_edits_its_own_stock_file(warehouse, tmp_path):
    original = keep(warehouse, draft_of(warehouse, "crab"))
    copy = Warehouse(shutil.copytree(warehouse.path.parent, tmp_path / "copy") / "zapas.duckdb")
    keep(copy, draft_of(copy, "crab").updated({"zone": "61.01"}))
    assert original.path.read_text() == original.text
    assert draft_of(copy, "crab").values()["zone"] == "61.01"


def test_a_refused_save_changes_neither_the_file_nor_the_stock(warehouse):
    kept = keep(warehouse, draft_of(warehouse, "crab"))
    before = list_stocks(warehouse)
    with pytest.raises(ConfidentialError):
        keep(warehouse.as_shared(), kept.updated({"zone": "61.01"}))
    assert kept.path.read_text() == kept.text
    kept.path.write_text('id = "crab"  # mine')
    with pytest.raises(ZapasError, match="changed elsewhere"):
        keep(warehouse, kept.updated({"zone": "61.01"}))
    assert list_stocks(warehouse) == before
