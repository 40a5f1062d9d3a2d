"""One real dashboard on loopback, and one real browser to read it with."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import BROWSERS, OFFLINE_FLAGS, WINDOW, Visitor, serving


@pytest.fixture(scope="package")
def browser(program):
    chromium = program(*BROWSERS)
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_FLAGS)
        yield launched
        launched.close()


@pytest.fixture(scope="package")
def db(demo_db, tmp_path_factory):
    """The warehouse that is served. A test may add a stock of its own, but alter no other."""
    return shutil.copyfile(demo_db, tmp_path_factory.mktemp("served") / "zapas.duckdb")


@pytest.fixture(scope="package")
def window(browser, db):
    """It is kept from test to test, since a new one must compile Streamlit's scripts again."""
    with serving(db) as server, Visitor(browser, server.address) as opened:
        yield opened


@pytest.fixture
def visitor(window):
    """A visitor of the demo, who must meet no fault and no other host."""
    address = window.address
    yield window
    window.address = address
    window.page.set_viewport_size(WINDOW)
    window.page.set_extra_http_headers({})
    faults, window.faults = window.faults, []
    assert not faults
