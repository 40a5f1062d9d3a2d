"""Opening a page with no browser, and reading what the server sends."""

import html
import re

from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from zapas.dashboard import network
from zapas.dashboard.shared import jobs


def site(db):
    from zapas.dashboard.site import show_site

    show_site(db)


def open_page(monkeypatch, db, path, *, shared=False, **query):
    """It must meet no fault."""
    monkeypatch.setenv("ZAPAS_WAIT", "20")
    monkeypatch.setattr(network, "is_shared", lambda *_request: shared)
    # The page then waits for its work, and shows the end of it.
    monkeypatch.setattr(jobs, "_AT_ONCE_SECONDS", 120)
    page = AppTest.from_function(site, args=(str(db),), default_timeout=120)
    # AppTest can switch only to pages that are files.
    page._page_hash = calc_hash(path or "all")
    page.query_params.update(query)
    page.run()
    assert not page.exception
    assert 'z-panel z-fault"' not in markup(page)
    assert "cannot be read just now" not in markup(page)
    return page


def markup(page):
    return "".join(each.proto.body for each in page.get("html"))


def text(page):
    labels = [getattr(each, "label", "") for each in page.main]
    return " ".join([html.unescape(re.sub(r"<[^>]+>", " ", markup(page))), *labels])


def sent(page):
    """All that reaches the browser, with the charts' data."""
    return b"".join(each.proto.SerializeToString() for each in page.main if each.proto)
