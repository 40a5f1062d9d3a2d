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
from tests.browser.driving import serving
from tests.browser.touring import open_every_page
from warehouse.records.stocks import Stock, list_stocks, save_stock
from warehouse.results.advice import load_advice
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


def test_manager_finds_the_overfished_stock_tries_a_tac_and_takes_the_report(
    visitor, demo_site, demo_db
):
    manager = visitor(demo_site)
    manager.open()
    crab = stock_of(demo_db, "tanner-crab")
    rows = manager.page.locator(".z-row")
    assert rows.count() == len(list_stocks(Warehouse.at(demo_db)))
    assert crab.name_en in rows.first.inner_text()

    manager.page.get_by_role("link", name="Open").first.click()
    expect(manager.page.locator(".z-advice")).to_contain_text(EN.tonnes(advised(demo_db, crab.id)))
    manager.settle()
    assert manager.place == ("/stock", {"stock": crab.id, "lang": "en"})
    assert manager.page.get_by_test_id("stVegaLiteChart").count() >= 2
    assert not manager.page.get_by_text("Deploy").count()

    manager.page.get_by_role("link", name="What if").click()
    finding = manager.page.locator(".z-advice")
    expect(finding).to_contain_text(f"With a TAC of {EN.tonnes(advised(demo_db, crab.id))}")
    manager.settle()
    manager.page.get_by_label("Or type it").fill("2000")
    manager.page.keyboard.press("Enter")
    warehouse = Warehouse.at(demo_db)
    tried = what_if(warehouse, load_advice(warehouse, crab.id), 2000)
    expect(finding).to_contain_text(f"is {probability(tried.risk, EN)}. That is over the accepted")
    assert manager.place == ("/what-if", {"stock": crab.id, "lang": "en", "tac": "2000"})
    manager.settle()
    manager.page.get_by_role("slider").press("ArrowLeft")
    expect(finding).to_contain_text("With a TAC of 1,990")
    manager.page.get_by_role("link", name="Status and advice").click()

    with manager.page.expect_download() as download:
        manager.page.get_by_role("button", name="Report (HTML)").click()
    report = download.value.path().read_text(encoding="utf-8")
    assert EN.tonnes(advised(demo_db, crab.id)) in report

    manager.follow("Русский", until=crab.name_ru)
    assert manager.place == ("/stock", {"stock": crab.id, "lang": "ru"})
    manager.page.go_back()
    expect(manager.page.get_by_role("heading", name=crab.name_en)).to_be_visible()


@pytest.mark.parametrize(
    ("stock", "_"),
    [("tanner-crab", RU), ("grenadier-kuril", EN), ("anchovy", RU), ("ilyin-ivanov-2018", EN)],
)
def test_every_page_opens_for_each_kind_of_stock(visitor, demo_site, demo_db, stock, _):
    """`benchmarks.every_page` does the same for every stock in both languages."""
    open_every_page(visitor(demo_site), stock_of(demo_db, stock), _)


def test_two_visitors_at_once_each_keep_their_own_stock(visitor, demo_site, demo_db):
    first, second = visitor(demo_site), visitor(demo_site, locale="ru-RU")
    first.open("stock", stock="anchovy")
    second.open("stock", stock="anchovy")
    king = stock_of(demo_db, "king-crab")
    second.page.get_by_role("combobox").first.click()
    second.page.get_by_role("option", name=king.name_ru).first.click()
    expect(second.page.locator(".z-advice")).to_contain_text(RU.tonnes(advised(demo_db, king.id)))
    assert second.place == ("/stock", {"stock": king.id, "lang": "ru"})
    assert EN.tonnes(advised(demo_db, "anchovy")) in first.settle()


def test_a_charts_data_are_the_stored_estimates(visitor, demo_site, demo_db):
    analyst = visitor(demo_site)
    analyst.open("compare", stock="anchovy")
    with analyst.page.expect_download() as download:
        analyst.page.get_by_role("button", name="Data (CSV)").first.click()
    data = pd.read_csv(io.BytesIO(download.value.path().read_bytes()))
    stored = sql(
        "FROM estimates WHERE stock = 'anchovy' AND quantity = 'biomass' AND series IS NULL "
        "ORDER BY year",
        db=demo_db,
    )
    ours = data[data["series"] == data["series"][0]]
    assert list(ours["value"]) == pytest.approx(list(stored["value"]), rel=1e-10)

    analyst.page.locator(".mark-symbol.role-mark path").first.hover(force=True)
    expect(analyst.page.locator("#vg-tooltip-element")).to_contain_text(str(stored["year"][0]))


def test_through_a_proxy_the_dashboard_is_shared_and_names_no_vessel(visitor, demo_site, demo_db):
    guest = visitor(demo_site, extra_http_headers={"X-Forwarded-For": "192.0.2.7"})
    vessels = sql("SELECT DISTINCT vessel FROM daily_reports", db=demo_db)["vessel"]
    for assessment in ("leslie", "survey"):
        text = guest.open("stock", stock="tanner-crab", view="checks", assessment=assessment)
        assert "Shared view" in text
        assert str(demo_db) not in text
        assert not [vessel for vessel in vessels if vessel in guest.page.content()]


def test_a_clone_says_what_to_do_at_each_stage_and_needs_no_restart(visitor, demo_db, tmp_path):
    db = tmp_path / "zapas.duckdb"
    command = ("streamlit", "run", "app.py", "--server.port")
    with serving(db, command, cwd=ROOT) as server:
        analyst = visitor(server.address)
        assert "There is no warehouse yet" in analyst.open()
        assert not db.exists()

        name = "**Crab** <img src=x> [a](b) :red[c] $d$"
        save_stock(Warehouse.at(db), Stock("new stock", name_en=name))
        assert name in analyst.open()
        text = analyst.open("stock", stock="new stock")
        assert name in text
        assert 'zapas assess "new stock"' in text
        assert "There is no stock “<b>gone</b>”" in analyst.open("compare", stock="<b>gone</b>")

        shutil.copyfile(demo_db, db)
        with duckdb.connect(str(db)):
            text = analyst.open("stock", stock="anchovy", view="checks")
            assert "cannot be read just now" in text
            assert "PID" in text
        analyst.page.get_by_role("button", name="Try again").click()
        expect(analyst.page.get_by_role("heading", level=1)).to_be_visible()
        assert "second-look" not in analyst.open("compare", stock="anchovy")

        assess("anchovy", "swept_area", name="second-look", settings={"area_km2": 1e3}, db=db)
        assert "second-look" in analyst.open("compare", stock="anchovy")
