"""The banner over what is out of date, and its button."""

import shutil
import time
from dataclasses import replace

import pytest

import zapas
from reports.advice.staleness import staleness_notice
from reports.common.language import Language
from tests.zapas.dashboard.visiting import markup, open_page, text
from warehouse.records.stocks import load_stock, save_stock
from warehouse.storage.database import Warehouse
from zapas.advice.renewal import renew
from zapas.publishing.dossier import load_dossier

EN = Language("en")


@pytest.fixture
def warehouse(demo_db, tmp_path):
    return Warehouse.at(shutil.copyfile(demo_db, tmp_path / "zapas.duckdb"))


def test_a_stale_run_that_the_tac_does_not_read_is_named_as_harmless(demo_db):
    dossier = load_dossier(Warehouse.at(demo_db), "tanner-crab")
    assert staleness_notice(dossier, EN) == ""
    delury = dossier.named("delury")
    stale = replace(delury, run=replace(delury.run, out_of_date=True))
    said = staleness_notice(replace(dossier, assessed=(dossier.basis, stale)), EN)
    assert "DeLury" in said
    assert said.endswith("The TAC is not affected.")


def test_with_its_survey_undone_a_tac_is_not_green_and_cannot_be_renewed(warehouse, monkeypatch):
    query = "SELECT import FROM imports WHERE stock = 'king-crab' AND kind = 'hauls'"
    zapas.undo(int(zapas.sql(query, db=warehouse.path)["import"][0]), db=warehouse.path)
    page = open_page(monkeypatch, warehouse.path, "stock", shared=True, stock="king-crab")
    assert "the TAC rests on what has changed" in text(page)
    assert "z-answer z-edge-unknown" in markup(page)
    assert not page.button

    before = load_dossier(warehouse, "king-crab").advice
    survey, model, advice = renew(warehouse, "king-crab")
    assert "hauls" in survey
    assert model == "“csa” needs “survey” first."
    assert advice.startswith("The TAC cannot be renewed")
    assert load_dossier(warehouse, "king-crab").advice == before


def test_the_button_renews_a_stock_that_has_no_file(warehouse, monkeypatch):
    stock = load_stock(warehouse, "anchovy")
    save_stock(warehouse, replace(stock, file=None, mean_weight_kg=0.123))
    page = open_page(monkeypatch, warehouse.path, "what-if", stock="anchovy")
    assert "mean weight have changed" in text(page)
    page.button(key="renew-anchovy").click().run()
    deadline = time.monotonic() + 120
    while "Renewing" in text(page) and time.monotonic() < deadline:
        time.sleep(0.5)
        page.run()
    assert "Out of date" not in text(page.run())
    assert load_dossier(warehouse, "anchovy").advice.inputs.mean_weight_kg == 0.123
