"""The frame around every page: who is visiting, the menu, and what to say when a page fails."""

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files

import streamlit as st

from reports.common.language import LANGUAGES, Language
from warehouse.storage.database import Warehouse
from zapas.dashboard import network
from zapas.dashboard.analysts import analysts_page
from zapas.dashboard.managers.compare import show_comparison
from zapas.dashboard.managers.overview import show_overview
from zapas.dashboard.managers.rule import show_rule
from zapas.dashboard.managers.season import show_season
from zapas.dashboard.managers.stock import show_stock
from zapas.dashboard.managers.what_if import show_what_if
from zapas.dashboard.managers.zones import show_zones
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.arriving import show_arriving
from zapas.dashboard.shared.browser import adapt_browser
from zapas.dashboard.shared.reading import stocks
from zapas.dashboard.shared.visit import Visit
from zapas.version import VERSION
from zapas_core.errors import ZapasError
from zapas_core.messages import N_

_LANGUAGE_NAMES = {"en": "English", "ru": "Русский"}
# A visitor should hear of a locked file sooner than a script does.
_WAIT_SECONDS = "4"


@dataclass(frozen=True)
class Page:
    """An analysts' page has no address at all in a shared dashboard."""

    path: str
    title: str
    show: Callable[[Visit], None]
    analysts_only: bool = False
    needs_stocks: bool = True


_STEPS = analysts_page("steps")
PAGES = (
    Page("", N_("All stocks"), show_overview),
    Page("stock", N_("Status and advice"), show_stock),
    Page("compare", N_("Compare methods"), show_comparison),
    Page("zones", N_("Zones"), show_zones),
    Page("what-if", N_("What if"), show_what_if),
    Page("rule", N_("Rule test"), show_rule),
    Page("season", N_("This season"), show_season),
    Page("steps", N_("Steps to a TAC"), _STEPS, analysts_only=True, needs_stocks=False),
    Page("assess", N_("Assess"), analysts_page("assess"), analysts_only=True),
    Page("map", N_("Map"), analysts_page("map"), analysts_only=True),
    Page("data", N_("Data"), analysts_page("data"), analysts_only=True, needs_stocks=False),
    Page("sql", "SQL", analysts_page("sql"), analysts_only=True),
)


def show_site(db: str | None = None) -> None:
    """Show the page that the address asks for."""
    network.forbid_address_lookups()
    os.environ.setdefault("ZAPAS_WAIT", _WAIT_SECONDS)
    shared = network.is_shared(st.get_option("server.address"), st.context.headers)
    _ = _language()
    offered = {page.path: page for page in PAGES if not (shared and page.analysts_only)}

    def show_current() -> None:
        _show_frame(visit, offered)

    pages = {
        path: st.Page(show_current, title=_(page.title), url_path=path or "all", default=not path)
        for path, page in offered.items()
    }
    current = st.navigation(list(pages.values()), position="hidden")
    visit = Visit(Warehouse.at(db, shared=shared), _, pages, current.url_path)
    st.set_page_config(f"{current.title} · Zapas", page_icon=_asset("logo.svg"), layout="wide")
    current.run()


def _language() -> Language:
    """The address's language, else the browser's, else ZAPAS_LANG. It is put into the address."""
    code = st.query_params.get("lang")
    if code not in LANGUAGES:
        wishes = (st.context.locale or "", os.environ.get("ZAPAS_LANG", ""), LANGUAGES[0])
        code = next(each[:2].lower() for each in wishes if each[:2].lower() in LANGUAGES)
    # A link to the page that is already open leaves the address bar as it was; this updates it.
    st.query_params["lang"] = str(code)
    return Language(str(code))


@cache
def _asset(name: str) -> str:
    return (files("zapas.dashboard") / "assets" / name).read_text(encoding="utf-8")


def _show_frame(visit: Visit, offered: dict[str, Page]) -> None:
    _ = visit.language
    st.html(f"<style>{_asset('style.css')}</style>")
    adapt_browser(_)
    _show_menu(visit, offered)
    with st.container(key="arriving"):
        show_arriving(visit)
    with st.container(key=f"page-{visit.here}"):
        _show_guarded(visit, offered[visit.here])
    shared = _("Shared view: no vessel names or single records")
    place = shared if visit.warehouse.shared else str(visit.warehouse.path)
    markup.part("footer", f"Zapas {VERSION} · {place}")


def _show_menu(visit: Visit, offered: dict[str, Page]) -> None:
    _ = visit.language
    row = partial(st.container, horizontal=True, vertical_alignment="center", gap=None)
    with row(key="menu"):
        with st.container(key="brand", width="content"):
            markup.part("brand")
        for group, for_analysts in (("managers", False), ("analysts", True)):
            if pages := [page for page in offered.values() if page.analysts_only == for_analysts]:
                with row(key=f"menu-{group}", width="content"):
                    for page in pages:
                        visit.link(page.path, _(page.title), current=page.path == visit.here)
        with row(key="menu-languages", width="content"):
            for code in LANGUAGES:
                visit.link(visit.here, _LANGUAGE_NAMES[code], current=code == _.code, lang=code)


def _show_guarded(visit: Visit, page: Page) -> None:
    _ = visit.language
    try:
        if not page.needs_stocks or (visit.warehouse.exists and stocks(visit.warehouse)):
            page.show(visit)
        else:
            _show_empty(visit)
    except ZapasError as error:
        markup.next_step(
            _("The warehouse cannot be read just now"),
            _(
                "If an import is running, or another program has the file open, let it finish "
                "or close it, then try again."
            ),
            detail="" if visit.warehouse.shared else _(error.message),
        )
        st.button(_("Try again"), type="primary")
    except Exception:
        # Not wording: a line of the log.
        logging.getLogger("zapas").exception("The page /%s could not be shown", page.path)
        markup.part(
            "fault",
            _("Zapas met a fault of its own on this page"),
            _("Nothing was changed. Please report what the dashboard's terminal has printed."),
        )


def _show_empty(visit: Visit) -> None:
    _ = visit.language
    if "steps" in visit.pages:
        _STEPS(visit)
        return
    markup.next_step(
        _("The warehouse holds no stocks yet")
        if visit.warehouse.exists
        else _("There is no warehouse yet"),
        _("An analyst can start one, on the machine that holds the warehouse."),
    )
    st.button(_("Try again"), type="primary")
