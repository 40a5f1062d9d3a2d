"""The dashboard in a real browser, against a real server."""

import io
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from playwright.sync_api import expect

from reports.advice.summary import probability
from reports.common.language import Language
from tests.browser.driving import Visitor, serving
from tests.browser.touring import open_every_page
from warehouse.records.stocks import Stock, list_stocks, save_stock
from warehouse.results.advice_store import load_advice
from warehouse.storage.database import Warehouse
from zapas.advice.service import what_if
from zapas.api.assessing import assess
from zapas.api.keeping import sql

ROOT = Path(__file__).parents[2]
EN, RU = Language("en"), Language("ru")


def advised(db, stock):
    return sql("FROM advice", db=db).set_index("stock").loc[stock, "tac_t"]


def stock_of(db, stock):
    return next(each for each in list_stocks(Warehouse.at(db)) if each.id == stock)


def test_manager_finds_the_overfished_stock_and_tries_a_tac(visitor, db):
    visitor.open()
    crab = stock_of(db, "tanner-crab")
    rows = visitor.page.locator(".z-row")
    assert rows.count() == len(list_stocks(Warehouse.at(db)))
    assert crab.name_en in rows.first.inner_text()

    visitor.page.get_by_role("link", name="Open").first.click()
    expect(visitor.page.locator(".z-advice")).to_contain_text(EN.tonnes(advised(db, crab.id)))
    visitor.settle()
    assert visitor.place == ("/stock", {"stock": crab.id, "lang": "en"})
    assert visitor.page.get_by_test_id("stVegaLiteChart").count() >= 2
    assert not visitor.page.get_by_text("Deploy").count()

    visitor.page.get_by_role("link", name="What if").click()
    finding = visitor.page.locator(".z-advice")
    expect(finding).to_contain_text(f"With a TAC of {EN.tonnes(advised(db, crab.id))}")
    visitor.settle()
    visitor.page.get_by_label("Or type it").fill("4000")
    visitor.page.keyboard.press("Enter")
    warehouse = Warehouse.at(db)
    tried = what_if(warehouse, load_advice(warehouse, crab.id), 4000)
    expect(finding).to_contain_text(f"is {probability(tried.risk, EN)}. That is over the accepted")
    assert visitor.place == ("/what-if", {"stock": crab.id, "lang": "en", "tac": "4000"})
    visitor.settle()
    visitor.page.get_by_role("slider").press("ArrowLeft")
    expect(finding).to_contain_text("With a TAC of 3,990")
    visitor.page.get_by_role("link", name="Status and advice").click()
    expect(visitor.page.get_by_role("button", name="Report (HTML)")).to_be_visible()

    visitor.follow("Русский", until=crab.name_ru)
    assert visitor.place == ("/stock", {"stock": crab.id, "lang": "ru"})
    visitor.page.go_back()
    expect(visitor.page.get_by_role("heading", name=crab.name_en)).to_be_visible()


def test_a_report_is_downloaded_with_its_tac(visitor, db):
    visitor.open("stock", stock="anchovy")
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("button", name="Report (HTML)").click()
    report = download.value.path().read_text(encoding="utf-8")
    assert EN.tonnes(advised(db, "anchovy")) in report


def test_every_page_of_the_fullest_stock_is_drawn_and_fits(visitor, db):
    """`benchmarks.every_page` does the same for every stock in both languages."""
    open_every_page(visitor, stock_of(db, "tanner-crab"), RU)


def test_the_production_models_charts_are_drawn_and_fit(visitor):
    visitor.open("stock", stock="grenadier-kuril")
    for link in ("Checks and diagnostics", "Compare methods"):
        visitor.go(link)
        assert visitor.page.locator("svg.marks").count() >= 2
        assert visitor.fits()


@pytest.fixture
def russian(browser, visitor):
    with Visitor(browser, visitor.address, locale="ru-RU") as second:
        yield second


def test_two_visitors_at_once_each_keep_their_own_stock(visitor, russian, db):
    first, second = visitor, russian
    first.open("stock", stock="anchovy")
    second.open("stock", stock="anchovy")
    king = stock_of(db, "king-crab")
    second.page.get_by_role("combobox").first.click()
    second.page.get_by_role("option", name=king.name_ru).first.click()
    expect(second.page.locator(".z-advice")).to_contain_text(RU.tonnes(advised(db, king.id)))
    assert second.place == ("/stock", {"stock": king.id, "lang": "ru"})
    assert EN.tonnes(advised(db, "anchovy")) in first.settle()


def test_a_russian_tablet_on_a_shared_server(browser, demo_db, tmp_path):
    db = shutil.copyfile(demo_db, tmp_path / "zapas.duckdb")
    assess("tanner-crab", "leslie", name="SIM-02-only", where="vessel = 'SIM-02'", db=db)
    with (
        serving(db, ("zapas", "serve", "--host", "0.0.0.0", "--port")) as server,
        Visitor(browser, server.address, locale="ru-RU") as visitor,
    ):
        page = visitor.page
        page.set_viewport_size({"width": 768, "height": 1024})
        text = visitor.open("compare", stock="tanner-crab", hide="2,3,4")
        assert "…-only" in text
        assert "SIM-02" not in page.content()
        assert not page.locator(".st-key-menu-analysts").count()
        assert page.locator("html").get_attribute("lang") == "ru"
        assert visitor.fits()
        page.locator(".st-key-series").get_by_text("Модель истощения Де Лури").click()
        page.wait_for_url("**hide=2%2C4*")

        visitor.go("Состояние и ОДУ")
        table = page.locator(".z-scrolled").first
        frame, last = table.bounding_box(), table.locator("tr").last.bounding_box()
        assert last["y"] + last["height"] <= frame["y"] + frame["height"] + 1
        page.get_by_role("combobox").first.fill("нет такого")
        expect(page.get_by_text("Ничего не найдено")).to_be_visible()


def test_a_charts_data_are_the_stored_estimates(visitor, db):
    visitor.open("compare", stock="anchovy")
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("button", name="Data (CSV)").first.click()
    data = pd.read_csv(io.BytesIO(download.value.path().read_bytes()))
    stored = sql(
        "FROM estimates WHERE stock = 'anchovy' AND quantity = 'biomass' AND series IS NULL "
        "ORDER BY year",
        db=db,
    )
    ours = data[data["Data series"] == data["Data series"][0]]
    assert list(ours["Biomass, t"]) == pytest.approx(list(stored["value"]), rel=1e-10)

    visitor.page.locator(".mark-symbol.role-mark path").first.hover(force=True)
    expect(visitor.page.locator("#vg-tooltip-element")).to_contain_text(str(stored["year"][0]))


def test_a_clone_says_what_to_do_at_each_stage_and_needs_no_restart(
    visitor, demo_db, tmp_path, monkeypatch
):
    monkeypatch.setenv("ZAPAS_WAIT", "0.2")
    db = tmp_path / "zapas.duckdb"
    command = ("streamlit", "run", "app.py", "--server.port")
    with serving(db, command, cwd=ROOT) as server:
        visitor.address = server.address
        assert "Start a stock" in visitor.open()
        assert not db.exists()

        name = "**Crab** <img src=x> [a](b) :red[c] $d$"
        save_stock(Warehouse.at(db), Stock("new stock", name_en=name))
        assert name in visitor.open()
        text = visitor.open("stock", stock="new stock")
        assert name in text
        assert "Next step: Source data" in text
        assert "There is no stock “<b>gone</b>”" in visitor.open("compare", stock="<b>gone</b>")

        shutil.copyfile(demo_db, db)
        with duckdb.connect(str(db)):
            text = visitor.open("stock", stock="anchovy", view="checks")
            assert "cannot be read just now" in text
            assert "PID" in text
        visitor.page.get_by_role("button", name="Try again").click()
        expect(visitor.page.get_by_role("heading", level=1)).to_be_visible()
        assert "second-look" not in visitor.open("compare", stock="anchovy")

        assess("anchovy", "swept_area", name="second-look", settings={"area_km2": 1e3}, db=db)
        assert "second-look" in visitor.open("compare", stock="anchovy")
        visitor.page.goto("about:blank")
