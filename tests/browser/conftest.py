"""A real dashboard on loopback, and a real browser to read it with."""

from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import OFFLINE_FLAGS, Visitor, serving


@pytest.fixture(scope="module")
def browser(program):
    chromium = program("chromium", "chromium-browser")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_FLAGS)
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def demo_site(browser, demo_db):
    with serving(demo_db) as server:
        yield server.address


@pytest.fixture
def visitor(browser):
    """`visitor(address)` opens a browser window, which must meet no fault and no other host."""
    with ExitStack() as windows:
        yield lambda address, **options: windows.enter_context(Visitor(browser, address, **options))
