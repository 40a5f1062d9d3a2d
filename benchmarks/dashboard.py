"""Page changes in Chromium, with the demo and with ten million more simulated reports.

python -m benchmarks.dashboard [REPORTS]
"""

import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

import duckdb
from playwright.sync_api import Browser, sync_playwright

import zapas
from tests.browser.driving import OFFLINE_FLAGS, Visitor, serving
from zapas.demo_basin import write_basin

STOCK = "tanner-crab"
LINKS = ("Status and advice", "Compare methods", "What if", "This season", "All stocks")
ROUNDS = 5

# Each report is shared out among many vessels, so the stock's catch and effort stay as they were.
SPLIT = """
    SELECT r.* REPLACE (
        concat(vessel, '-', part % 40) AS vessel, catch_t / $parts AS catch_t,
        effort / $parts AS effort
    )
    FROM read_csv($file) AS r, range($parts) AS parts (part)
"""


def build(folder: Path, reports: int | None) -> Path:
    files = write_basin(folder)
    if reports:
        file = folder / STOCK / "daily_reports.csv"
        [(rows,)] = duckdb.execute("SELECT count(*) FROM read_csv(?)", [str(file)]).fetchall()
        values = {"file": str(file), "parts": -(-reports // rows)}
        duckdb.sql(SPLIT, params=values).write_csv(str(folder / "split.csv"))
        (folder / "split.csv").replace(file)
    db = folder / "zapas.duckdb"
    zapas.run([each for each in files if each.suffix == ".toml"], formats=(), db=db)
    return db


def time_pages(browser: Browser, db: Path) -> tuple[dict[str, list[float]], int]:
    """Seconds from click to drawn page, and the largest message sent to the browser."""
    seconds: dict[str, list[float]] = {link: [] for link in LINKS}
    sizes = [0]
    with serving(db) as server, Visitor(browser, server.address) as visitor:
        visitor.page.on(
            "websocket", lambda ws: ws.on("framereceived", lambda data: sizes.append(len(data)))
        )
        visitor.open(stock=STOCK, lang="en")
        for _round in range(1 + ROUNDS):
            for link in LINKS:
                start = perf_counter()
                visitor.go(link)
                seconds[link].append(perf_counter() - start)
    return seconds, max(sizes)


def main(reports: int) -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        files = [build(Path(scratch) / "demo", None), build(Path(scratch) / "large", reports)]
        chromium = shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_FLAGS)
        (small, _size), (large, size) = (time_pages(browser, db) for db in files)
    print(f"Seconds with the demo and with {reports:,} reports: first visit; median of later ones")
    for link in LINKS:
        first, later = (small[link][0], large[link][0]), (small[link][1:], large[link][1:])
        print(f"{link:18} {first[0]:5.2f} {first[1]:5.2f};", *(f"{median(t):5.2f}" for t in later))
    print(f"Largest message to the browser: {size / 1000:.0f} kB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000_000)
