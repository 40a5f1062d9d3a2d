"""The top of every page about one stock."""

from collections.abc import Callable, Hashable, Sequence

import streamlit as st

from reports.advice.summary import SIMULATED, standing
from reports.common.blocks import Block
from reports.common.dossier import Dossier
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.render import show_blocks
from zapas.dashboard.shared.renewing import show_staleness
from zapas.dashboard.shared.visit import Visit, choose


def open_stock(
    visit: Visit, resets: Sequence[str] = (), *, renewing: bool = True
) -> Dossier | None:
    """Name the address's stock and what must be known about it first; None if there is no such."""
    _, warehouse = visit.language, visit.warehouse
    stocks, zones = reading.stocks(warehouse), reading.zones(warehouse)
    asked = st.query_params.get("stock")
    if not asked:
        glances = (reading.glance_of(warehouse, stock.id, _) for stock in stocks)
        asked = st.query_params["stock"] = min(glances, key=lambda each: each.urgency).stock
    if all(stock.id != asked for stock in stocks):
        markup.next_step(
            _("There is no stock “{stock}” in this warehouse", stock=asked),
            _("The link may be to another warehouse, or mistyped. Choose from the list of stocks."),
        )
        visit.link("", _("All stocks"), stock="")
        return None
    names: dict[str, str] = {}
    for stock in stocks:
        zone = _.name(zones[stock.zone], stock.zone) if stock.zone in zones else None
        name = ", ".join(filter(None, [_.name(stock, stock.id), zone]))
        names[stock.id] = f"{name} ({stock.id})" if name in names.values() else name
    dossier, glance = reading.dossier_of(warehouse, asked), reading.glance_of(warehouse, asked, _)
    with st.container(key="stock-header", horizontal=True, vertical_alignment="center"):
        markup.title(glance.name, glance.place)
        choose("stock", _("Choose a stock"), names, width=420, resets=resets)
    if glance.simulated:
        markup.paragraph(_(SIMULATED), "simulated")
    if renewing:
        show_staleness(visit, dossier)
    for notice in standing(dossier, _):
        markup.paragraph(notice, "warning")
    return dossier


def show_section(
    visit: Visit, dossier: Dossier, name: str, build: Callable[..., list[Block]], *choices: Hashable
) -> None:
    """Show `build(dossier, _, *choices)`, which is computed once for each state of the file."""
    _, stock = visit.language, dossier.stock.id
    show_blocks(reading.blocks_of(visit.warehouse, stock, build, _, *choices), _, f"{stock}-{name}")


def show_how_to_assess(visit: Visit) -> None:
    _ = visit.language
    markup.next_step(
        _("Zapas has not assessed this stock"),
        _("An analyst can load its records and run a method. The result then appears here."),
    )


def link_to_next_step(visit: Visit, dossier: Dossier) -> None:
    """For analysts only."""
    _ = visit.language
    if "steps" in visit.pages and (
        step := reading.ready(visit.warehouse, dossier.stock.id, None).next
    ):
        with st.container(key="to-steps"):
            visit.link("steps", _("Next step: {step}", step=_(step.title)))
