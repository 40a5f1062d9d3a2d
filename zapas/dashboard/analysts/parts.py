"""Pieces that the analysts' pages share."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st

from reports.common.language import Language, is_blank
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.markup import literally as literally
from zapas.dashboard.shared.visit import Visit
from zapas_core.errors import ZapasError

_LONGEST_CELL = 300


def add_stylesheet(_: Language) -> None:
    """Streamlit's upload box has English of its own, which the stylesheet covers with ours."""
    words = f'--z-browse: "{_("Choose a file")}"; --z-drop: "{_("or drop it here")}";'
    st.html(f"<style>{_stylesheet()} :root {{ {words} }}</style>")


@cache
def _stylesheet() -> str:
    return (files("zapas.dashboard.analysts") / "assets" / "style.css").read_text(encoding="utf-8")


def part(name: str, /, *values: object) -> None:
    """Show a macro of assets/parts.html. Every value is escaped."""
    st.html(str(getattr(markup.macros("zapas.dashboard.analysts"), name)(*values)))


@contextmanager
def problems_shown(heading: str, _: Language) -> Iterator[None]:
    """Show a refusal in place of the rest of the block, and go on with the page."""
    try:
        yield
    except ZapasError as error:
        part("problem", heading, _(error.message))


def say_if_simulated(visit: Visit) -> None:
    """For the pages that are about the whole warehouse."""
    _, warehouse = visit.language, visit.warehouse
    stocks = reading.stocks(warehouse) if warehouse.exists else []
    if names := ", ".join(stock.id for stock in stocks if stock.simulated):
        markup.paragraph(_("These stocks are simulated: {names}.", names=names), "simulated")


def button(label: str, name: str, **options: Any) -> None:
    """A button whose click waits for `answering`, even if the page is drawn again before that."""
    st.button(label, key=f"ask-{name}", on_click=_clicks().add, args=(name,), **options)


@contextmanager
def answering(name: str) -> Iterator[bool]:
    """Whether that button was clicked. The click counts until the block has run to its end."""
    clicks = _clicks()
    try:
        yield name in clicks
    except Exception:
        clicks.discard(name)
        raise
    clicks.discard(name)


def _clicks() -> set[str]:
    clicks: set[str] = st.session_state.setdefault("clicks", set())
    return clicks


def link_to_steps(visit: Visit) -> None:
    _ = visit.language
    visit.link("steps", _("Go to the next step"))


def choose_view(visit: Visit, titles: Mapping[str, str]) -> str:
    """A row of tabs whose choice is the address's `view`."""
    asked = st.query_params.get("view", "")
    chosen = asked if asked in titles else next(iter(titles))
    with st.container(key="views", horizontal=True, gap="xsmall"):
        for view, title in titles.items():
            visit.link(visit.here, title, current=view == chosen, view=view)
    return chosen


def show_rows(header: Sequence[str], rows: Sequence[Sequence[object]], _: Language) -> None:
    """Values as they are stored: no digits are grouped, so that a year reads 2017."""
    numeric = [
        any(isinstance(row[n], int | float | Decimal) and not is_blank(row[n]) for row in rows)
        for n in range(len(header))
    ]
    part("rows", header, [[_cell(value, _) for value in row] for row in rows], numeric)


def _cell(value: object, _: Language) -> str:
    if is_blank(value):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | Decimal):
        text = f"{value:.12g}" if abs(float(value)) >= 1e5 else f"{value:.7g}"
        return text.replace(".", ",") if _.code == "ru" else text
    if isinstance(value, date):
        return value.isoformat(" ") if isinstance(value, datetime) else value.isoformat()
    text = str(value)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"
