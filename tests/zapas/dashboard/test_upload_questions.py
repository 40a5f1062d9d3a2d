"""The Data page asks what a file means, and its buttons answer."""

import io
from pathlib import Path

import pandas as pd
import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

ROWS = [f"2024-05-0{day},Борей,{day}.25" for day in range(1, 8)]


def table(rows):
    return "\n".join(["date,vessel,catch_t", *rows]).encode()


def upload_page(db):
    from reports.common.language import Language
    from warehouse.storage.database import Warehouse
    from zapas.dashboard.analysts.upload import show_upload
    from zapas.dashboard.shared.visit import Visit

    show_upload(Visit(Warehouse.at(db), Language("en"), {}, "data"))


@pytest.fixture
def page(cli, monkeypatch):
    """With a copy of import 1 uploaded under another name, less one row."""
    Path("a.csv").write_bytes(table(ROWS))
    cli("import", "daily_reports", "a.csv", "--stock", "crab")
    file = io.BytesIO(table(ROWS[:3] + ROWS[4:]))
    file.name, file.file_id = "b.csv", "b"
    monkeypatch.setattr(
        st, "file_uploader", lambda *_, key, **__: file if key == "file-0" else None
    )
    monkeypatch.setattr("zapas.dashboard.shared.visit.Visit.link", lambda *_: None)
    page = AppTest.from_function(upload_page, args=(cli.db,), default_timeout=60)
    page.query_params["stock"] = "crab"
    return page.run()


@pytest.fixture(autouse=True)
def _work_ends_before_the_page_goes_on(monkeypatch):
    monkeypatch.setattr("zapas.dashboard.shared.jobs._AT_ONCE_SECONDS", 60)


def labelled(controls, words):
    [control] = [each for each in controls if words in each.label]
    return control


@pytest.mark.parametrize(("answer", "reports"), [("Replace import 1", 6), ("Add these rows", 7)])
def test_each_answer_has_its_button(cli, page, answer, reports):
    labelled(page.button, answer).click().run()
    labelled(page.button, "Import the file").click().run()
    assert not page.exception
    assert len(cli.sql("FROM daily_reports")) == reports


def test_the_import_to_replace_can_be_chosen_from_a_list(cli, page):
    labelled(page.selectbox, "takes the place of").set_value(1).run()
    labelled(page.button, "Import the file").click().run()
    assert len(cli.sql("FROM daily_reports")) == 6


def uploading_hauls(cli, monkeypatch, files):
    monkeypatch.setattr(st, "file_uploader", lambda *_, key, **__: files.get(key))
    monkeypatch.setattr("zapas.dashboard.shared.visit.Visit.link", lambda *_: None)
    Path("a.csv").write_bytes(table(ROWS))
    cli("import", "daily_reports", "a.csv", "--stock", "crab")
    page = AppTest.from_function(upload_page, args=(cli.db,), default_timeout=60)
    page.query_params.update(stock="crab", kind="hauls")
    return page.run()


def test_a_table_of_hauls_is_taken_beside_the_catches(cli, monkeypatch):
    files = {
        "file-0": io.BytesIO(b"year,haul,catch_kg\n2024,1,5"),
        "hauls-1": io.BytesIO(b"year,haul,swept_area_km2\n2024,1,0.02\n2024,2,0.02"),
    }
    for key, file in files.items():
        file.name, file.file_id = "survey.csv", key
    page = uploading_hauls(cli, monkeypatch, files)
    labelled(page.button, "Import the file").click().run()
    assert list(cli.sql("FROM hauls ORDER BY haul")["catch_kg"]) == [5, 0]


def test_the_hauls_may_be_another_sheet_of_the_workbook(cli, monkeypatch):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        tows = pd.DataFrame({"year": 2024, "haul": [1, 2], "swept_area_km2": 0.02})
        tows.to_excel(book, sheet_name="Tows", index=False)
        catch = pd.DataFrame({"year": [2024], "haul": 1, "catch_kg": 5})
        catch.to_excel(book, sheet_name="Catch", index=False)
    file.name, file.file_id = "survey.xlsx", "s"
    page = uploading_hauls(cli, monkeypatch, {"file-0": file})
    assert labelled(page.selectbox, "Table of all hauls").value == "Tows"
    labelled(page.button, "Import the file").click().run()
    assert list(cli.sql("FROM hauls ORDER BY haul")["catch_kg"]) == [5, 0]


def test_a_row_is_mended_in_place_and_the_choices_outlive_a_reload(cli, monkeypatch):
    file = io.BytesIO(b"year,catch_t\n2023,5\n2024,much")
    file.name = "catch.csv"
    monkeypatch.setattr(st, "file_uploader", lambda *_, **__: file if not file.tell() else None)
    monkeypatch.setattr("zapas.dashboard.shared.visit.Visit.link", lambda *_: None)
    first, reloaded = (
        AppTest.from_function(upload_page, args=(cli.db,), default_timeout=60) for _ in range(2)
    )
    first.query_params["stock"] = reloaded.query_params["stock"] = "crab"
    labelled(first.run().text_input, "catch\\_t").input("7,5")
    labelled(first.button, "Check the mended rows").click().run()
    labelled(reloaded.run().button, "Import the file").click().run()
    assert list(cli.sql("FROM catches ORDER BY year")["catch_t"]) == [5, 7.5]
