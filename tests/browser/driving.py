"""Starting the dashboard, and using it as a visitor does."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import parse_qs, urlencode, urlsplit

from playwright.sync_api import expect

# The first takes about half the time of the others.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser")
WINDOW = {"width": 1366, "height": 768}
OFFLINE_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE_MS = 90_000
expect.set_options(timeout=PATIENCE_MS)

# The footer is drawn last.
SETTLED = """() => document.querySelector('[data-test-script-state=notRunning]')
    && document.querySelector('.z-footer')
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
    && [...document.querySelectorAll('[data-testid=stVegaLiteChart]')]
        .every(chart => chart.querySelector('svg.marks, canvas'))"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@dataclass
class Server:
    process: subprocess.Popen
    port: int

    @property
    def address(self):
        return f"http://127.0.0.1:{self.port}"


@contextmanager
def serving(db, command=("zapas", "serve", "--port"), cwd=None):
    """Run a module that takes a port as its last argument, until it prints its address."""
    port = free_port()
    with subprocess.Popen(
        [sys.executable, "-m", *command, str(port)],
        env=os.environ | {"ZAPAS_DB": str(db), "PYTHONUNBUFFERED": "1"},
        cwd=cwd or db.parent,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            assert any(f":{port}" in line for line in process.stdout), "the server did not start"
            yield Server(process, port)
        finally:
            process.terminate()
            try:
                process.wait(20)
            finally:
                process.kill()


class Visitor:
    def __init__(self, browser, address, **options):
        self.address = address
        self.context = browser.new_context(viewport=WINDOW, **options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._note_request)

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self.context.close()
        assert not self.faults

    def _note_request(self, request):
        if not request.url.startswith((self.address, "data:", "blob:")):
            self.faults.append(f"request to {request.url}")

    def open(self, path="", **query):
        self.page.goto(f"{self.address}/{path}?{urlencode(query)}")
        return self.settle()

    def settle(self):
        """Wait until the page is drawn, and give its text."""
        self.page.wait_for_function(SETTLED, polling=50)
        assert not self.page.locator("[data-testid=stException], .z-fault").all_inner_texts()
        return self.text

    def follow(self, link, until):
        """Click a link of the page, and wait for the heading that it leads to."""
        self.page.get_by_role("link", name=link).first.click()
        expect(self.page.get_by_role("heading", name=until).first).to_be_visible()
        return self.settle()

    def go(self, link):
        """Click a link of a menu, and wait until it is marked as the current one."""
        self.page.get_by_role("link", name=link, exact=True).first.click()
        marked = self.page.locator("[class*=st-key-current]").get_by_text(link, exact=True)
        expect(marked).to_be_visible()
        return self.settle()

    def fits(self):
        """Whether the page needs no scrolling sideways."""
        main = self.page.get_by_test_id("stMain")
        return main.evaluate("page => page.scrollWidth <= page.clientWidth")

    @property
    def text(self):
        return self.page.get_by_test_id("stMain").inner_text()

    @property
    def place(self):
        """The address bar, as a path and a query."""
        address = urlsplit(self.page.url)
        return address.path, {key: values[0] for key, values in parse_qs(address.query).items()}
