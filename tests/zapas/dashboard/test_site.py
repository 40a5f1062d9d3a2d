"""Whole pages as the server sends them, with no browser to draw them."""

import re
from functools import partial

import pytest

from reports.common.language import Language
from tests.zapas.dashboard.visiting import markup, open_page, sent, text
from warehouse.records.stocks import load_stock
from warehouse.storage.database import Warehouse
from zapas.api.keeping import sql
from zapas.dashboard.site import PAGES

EN, RU = Language("en"), Language("ru")


@pytest.fixture
def visit(demo_db, monkeypatch):
    """`visit(path, **query)` gives a page of the demo, which must have met no fault."""
    return partial(open_page, monkeypatch, demo_db)


@pytest.mark.parametrize(
    ("stock_id", "_"), [("grenadier-kuril", EN), ("anchovy", RU), ("ilyin-ivanov-2018", EN)]
)
def test_every_page_opens_for_each_kind_of_stock(visit, demo_db, stock_id, _):
    stock = load_stock(Warehouse.at(demo_db), stock_id)
    places = [("stock", {"view": view}) for view in ("tac", "checks")]
    for path, query in [*places, *((each.path, {}) for each in PAGES)]:
        page = visit(path, stock=stock_id, lang=_.code, **query)
        assert f"page-{path}".encode() in sent(page)
        if path not in ("", "data", "sql"):
            assert _.name(stock, stock.id) in text(page)
            assert ("z-text z-simulated" in markup(page)) == stock.simulated
        assert not re.search(r"\b(nan|None|NaN)\b", text(page))


@pytest.mark.parametrize(
    ("path", "query"),
    [
        *(("stock", {"view": "checks", "assessment": name}) for name in ("leslie", "survey")),
        *(
            (each.path, {"view": "imports", "box": "59,61,167,170"})
            for each in PAGES
            if each.analysts_only
        ),
    ],
)
def test_a_shared_dashboard_has_no_analysts_page_and_names_no_vessel(visit, demo_db, path, query):
    page = visit(path, shared=True, stock="tanner-crab", **query)
    assert "Shared view" in text(page)
    assert (f"page-{path}".encode() in sent(page)) == (path == "stock")
    vessels = sql("SELECT DISTINCT vessel FROM daily_reports", db=demo_db)["vessel"]
    hidden = [b"menu-analysts", str(demo_db).encode(), *map(str.encode, vessels)]
    # The stylesheet names the menu whether or not it is there.
    content = sent(page).replace(b"st-key-menu-analysts", b"")
    assert [each for each in hidden if each in content] == []


def test_the_search_for_vessels_finds_them_on_an_analysts_page(visit, demo_db):
    page = visit("stock", stock="tanner-crab", view="checks", assessment="cpue")
    vessels = sql("SELECT DISTINCT vessel FROM daily_reports", db=demo_db)["vessel"]
    assert any(vessel.encode() in sent(page) for vessel in vessels)


def test_a_refusal_names_the_pages_own_field_in_the_readers_language(visit):
    page = visit("assess", stock="tanner-crab", method="leslie", where="season < 0", lang="ru")
    [run] = [each for each in page.button if each.label == RU("Run the method")]
    said = text(run.click().run())
    assert RU("The method was not run") in said
    assert f"«{RU('SQL condition')}»" in said
    assert "--where" not in said


def test_a_new_csa_starts_with_process_error(visit):
    page = visit("assess", stock="tanner-crab", method="csa", assessment=".")
    assert "state_space" in [each.value for each in page.selectbox]


def test_a_tac_is_typed_with_a_decimal_comma_and_a_wrong_one_changes_nothing(visit):
    page = visit("what-if", stock="tanner-crab", lang="ru")
    for typed in ("600,5", "600,5,"):
        page.text_input[0].set_value(typed).run()
        assert "При ОДУ 600,5\N{NO-BREAK SPACE}т" in text(page)
        assert page.text_input[0].value == typed
    assert "«600,5,» — не число." in text(page)


def test_with_no_language_from_the_browser_zapas_lang_decides(visit, monkeypatch):
    monkeypatch.setenv("ZAPAS_LANG", "ru")
    assert "This stock has no daily reports" in text(visit("season", stock="anchovy", lang="en"))
    assert RU("This stock has no daily reports") in text(visit("season", stock="anchovy"))
