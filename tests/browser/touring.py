"""A tour of every page about one stock."""

import re

from zapas.dashboard.site import PAGES


def open_every_page(reader, stock, _):
    """Each must name the stock, say if it is simulated, fit the window and show no blank figure."""
    reader.open("stock", stock=stock.id, lang=_.code)
    views = [_("Why this TAC"), _("Checks and diagnostics")]
    views = [view for view in views if reader.page.get_by_role("link", name=view).count()]
    for link in [*views, *(_(page.title) for page in PAGES)]:
        text = reader.go(link)
        if reader.place[0] not in ("/", "/data", "/sql"):
            assert _.name(stock, stock.id) in text
            assert bool(reader.page.locator(".z-simulated").count()) == stock.simulated
        assert not re.search(r"\b(nan|None|NaN)\b", text)
        assert reader.fits()
