"""Open every page for every stock in both languages, in Chromium. It takes a few minutes.

python -m benchmarks.every_page [WAREHOUSE]

It stops at the first fault, or at any request that leaves the machine.
"""

import shutil
import sys

from playwright.sync_api import sync_playwright

from reports.common.language import LANGUAGES, Language
from tests.browser.driving import BROWSERS, OFFLINE_FLAGS, Visitor, serving
from tests.browser.touring import open_every_page
from warehouse.records.stocks import list_stocks
from warehouse.storage.database import Warehouse


def main(warehouse: Warehouse) -> None:
    stocks = list_stocks(warehouse)
    with serving(warehouse.path) as server, sync_playwright() as playwright:
        chromium = next(filter(None, map(shutil.which, BROWSERS)))
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_FLAGS)
        for stock in stocks:
            for code in LANGUAGES:
                with Visitor(browser, server.address) as reader:
                    open_every_page(reader, stock, Language(code))
                print(f"{stock.id}, {code}: every page opens", flush=True)


if __name__ == "__main__":
    main(Warehouse.at(*sys.argv[1:2]))
