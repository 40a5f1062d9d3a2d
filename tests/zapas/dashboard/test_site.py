"""Whole pages as the server sends them, with no browser to draw them."""

import html
import re

import pytest
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from reports.common.language import Language
from warehouse.records.stocks import load_stock
from warehouse.storage.database import Warehouse
from zapas.api.keeping import sql
from zapas.dashboard import network
from zapas.dashboard.site import PAGES

EN, RU = Language("en"), Language("ru")


def site(db):
    from zapas.dashboard.site import show_site

    show_site(db)


@pytest.fixture
def visit(demo_db, monkeypatch):
    """`visit(path, **query)` gives a page of the demo, which must have met no fault."""
    monkeypatch.setenv("ZAPAS_WAIT", "20")

    def opened(path, *, shared=False, **query):
        monkeypatch.setattr(network, "is_shared", lambda *_request: shared)
        page = AppTest.from_function(site, args=(str(demo_db),), default_timeout=120)
        # AppTest can switch only to pages that are files.
        page._page_hash = calc_hash(path or "all")
        page.query_params.update(query)
        page.run()
        assert not page.exception
        assert 'z-panel z-fault"' not in markup(page)
        assert "cannot be read just now" not in markup(page)
        return page

    return opened


def markup(page):
    return "".join(each.proto.body for each in page.get("html"))


def text(page):
    labels = [getattr(each, "label", "") for each in page.main]
    return " ".join([html.unescape(re.sub(r"<[^>]+>", " ", markup(page))), *labels])


def sent(page):
    """All that reaches the browser, with the charts' data."""
    return b"".join(each.proto.SerializeToString() for each in page.main if each.proto)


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
