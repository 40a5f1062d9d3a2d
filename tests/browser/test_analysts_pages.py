"""The analysts' pages in a real browser, against a real server."""

import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from zapas.api.keeping import sql


def press(visitor, button, until):
    visitor.page.get_by_role("button", name=button, exact=True).click()
    return await_text(visitor, until)


def await_text(visitor, text):
    expect(visitor.page.get_by_test_id("stMain")).to_contain_text(text)
    return visitor.settle()


def pick(visitor, label, option):
    visitor.page.get_by_role("combobox", name=label).fill(option)
    visitor.page.get_by_role("option", name=option).first.click()


def season_file():
    """Ten weeks on a ground that held 1,000 t, in kilograms, among reports from deep water."""
    lines, left = ["date,vessel,Brought aboard,effort,depth_m"], 1000.0
    for week in pd.date_range("2024-09-02", periods=10, freq="7D"):
        lines.append(f"{week:%Y-%m-%d},Aurora,{100 * left:.3f},100,150")
        lines.append(f"{week:%Y-%m-%d},Vega,30000,100,600")
        left *= 0.9
    lines.append("2024-11-20,Vega,plenty,100,600")
    return {"name": "season.csv", "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}


def test_analyst_uploads_a_file_runs_leslie_on_a_subset_and_sees_it_compared(visitor, db):
    page, stock_file = visitor.page, db.parent / "stocks" / "new-crab" / "stock.toml"
    visitor.open("data")
    pick(visitor, "Stock id", "new-crab")
    page.wait_for_url("**stock=new-crab*")
    visitor.settle()
    page.locator("input[type=file]").set_input_files(season_file())
    await_text(visitor, "Zone code of the new stock")
    await_text(visitor, "cannot be imported as it stands")
    pick(visitor, "Column for Brought aboard", "catch_t")
    await_text(visitor, "Say which unit it is in")
    pick(visitor, "Unit of Brought aboard", "kg")
    expect(page.get_by_role("combobox", name="Unit of Brought aboard")).to_have_value("kg")
    await_text(visitor, "Some rows are rejected")
    assert "plenty" in press(visitor, "Set the bad rows aside", until="Nothing is stored yet")
    assert "new-crab" not in list(sql("FROM stocks", db=db)["stock"])
    press(visitor, "Import the file", until="Rows loaded: 20; skipped: 0; rejected: 1.")

    assert "Records chosen: 20 of 20" in visitor.follow("Assess this stock", until="new-crab")
    for condition, answer in (("deep", "cannot be used"), ("depth_m < 300", "10 of 20")):
        page.get_by_role("textbox", name="SQL condition", exact=True).fill(condition)
        page.keyboard.press("Control+Enter")
        await_text(visitor, answer)
    press(visitor, "Run the method", until="not saved yet")
    assert sql("FROM runs WHERE stock = 'new-crab'", db=db).empty
    page.get_by_role("tab", name="Command and stock file").click()
    await_text(visitor, "zapas assess new-crab leslie --where")
    assert "[assessments.leslie]" not in stock_file.read_text(encoding="utf-8")
    press(visitor, "Save", until="Saved.")
    assert "depth_m < 300" in stock_file.read_text(encoding="utf-8")

    page.get_by_role("link", name="See it in the comparison").click()
    page.wait_for_url("**/compare?*")
    expect(page.locator(".st-key-page-compare")).to_contain_text("Leslie")
    visitor.settle()
    with page.expect_download() as download:
        page.get_by_role("button", name="Data (CSV)").first.click()
    assert list(pd.read_csv(download.value.path())["Biomass, t"]) == pytest.approx([1000], rel=1e-6)

    [number] = sql("FROM imports WHERE stock = 'new-crab'", db=db)["import"]
    assert "plenty" in visitor.open("data", view="imports")
    page.get_by_role("button", name="Undo this import").click()
    press(visitor, f"Undo import {number}", until="The import was undone")
    assert sql("FROM daily_reports WHERE stock = 'new-crab'", db=db).empty


def tick(page, label):
    """Where an axis's label stands on the screen."""
    box = page.locator("svg.marks").get_by_text(label, exact=True).bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


@pytest.mark.parametrize(
    ("stock", "frame", "corners", "labels"),
    [
        ("tanner-crab", "59.4,60.6,167,170", (60, 60.2, 168, 169), "60°N 60.2°N 168°E 169°E"),
        ("king-crab", "61,63,177,183", (61.5, 62.5, 179, 181), "61.5°N 62.5°N 179°E 179°W"),
    ],
)
def test_a_box_dragged_on_the_map_is_a_subset(visitor, db, stock, frame, corners, labels):
    visitor.page.set_viewport_size({"width": 1366, "height": 1000})
    page = visitor.page
    visitor.open("map", stock=stock, frame=frame)
    south, north, west, east = (tick(page, label) for label in labels.split())
    page.mouse.move(west[0], north[1])
    page.mouse.down()
    page.mouse.move(east[0], south[1])
    page.mouse.up()
    await_text(visitor, "Records chosen")
    box = list(map(float, visitor.place[1]["box"].split(",")))
    # A pixel is about 0.01 degrees.
    assert box == pytest.approx(corners, abs=0.03)

    reports = sql(f"SELECT lat, lon FROM daily_reports WHERE stock = '{stock}'", db=db)
    inside = reports["lat"].between(*box[:2]) & (reports["lon"] % 360).round(6).between(*box[2:])
    assert 0 < inside.sum() < len(reports)
    assert (reports.loc[inside, "lon"] < 0).any() == (stock == "king-crab")
    chosen = f"Records chosen: {inside.sum():,} of {len(reports):,}"
    assert chosen in visitor.text
    assert chosen in visitor.follow("Assess this subset", until="Settings of the method")
    page.go_back()
    expect(page.locator(".st-key-panel-box")).to_contain_text(chosen)
    visitor.settle()
    assert list(map(float, visitor.place[1]["box"].split(","))) == box
    assert page.locator("[fill^='url(#']").count() == 1


def test_each_question_about_a_code_is_answered_by_a_button(visitor):
    rows = "".join(f"2021-04-1{n},A,{catch}\n" for n, catch in enumerate((2, 999, 3, 9999)))
    file = {
        "name": "a.csv",
        "mimeType": "text/csv",
        "buffer": f"date,vessel,catch_t\n{rows}".encode(),
    }
    visitor.open("data", stock="coded")
    visitor.page.locator("input[type=file]").set_input_files(file)
    await_text(visitor, "looks like a code")
    press(visitor, "9999 was measured", until="catch_t is 999,")
    press(visitor, "999 stands for no value", until="is no value")


def test_sql_shows_a_few_rows_of_many_and_downloads_text_as_text(visitor):
    page = visitor.page
    visitor.open("sql")
    editor = page.get_by_role("textbox", name="Query")
    editor.fill("FROM daily_reports, range(1000)")
    press(visitor, "Run the query", until="Rows: over 50,000")
    assert page.locator(".z-rows tbody tr").count() == 200
    assert not page.get_by_role("button", name="Excel").count()

    editor.fill("SELECT 2017 AS year, '=1+1 <b>x</b>' AS note, NULL::INTEGER AS nothing")
    assert "2017\t=1+1 <b>x</b>" in press(visitor, "Run the query", until="Rows: 1")
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel").click()
    sheet = pd.read_excel(io.BytesIO(download.value.path().read_bytes()), engine="calamine")
    assert sheet.fillna(0).to_numpy().tolist() == [[2017, "=1+1 <b>x</b>", 0]]


def test_in_russian_on_a_tablet_every_page_fits(visitor):
    visitor.page.set_viewport_size({"width": 768, "height": 1024})
    for path, query, words in [
        ("assess", {"method": "csa"}, "Параметры метода"),
        ("map", {"layer": "hauls_n"}, "экз./км²"),
        ("data", {"view": "coverage"}, "Суточные донесения"),
        ("sql", {}, "Дата лова."),
    ]:
        assert words in visitor.open(path, stock="king-crab", lang="ru", **query)
        assert visitor.fits()


def test_through_a_proxy_the_analysts_pages_have_no_address(visitor, db):
    visitor.page.set_extra_http_headers({"X-Forwarded-For": "192.0.2.7"})
    text = visitor.open("map", stock="king-crab", box="60,63,179,181")
    assert "Shared view" in text
    assert str(db) not in text
    assert not visitor.page.locator(".st-key-page-map, .st-key-menu-analysts").count()
