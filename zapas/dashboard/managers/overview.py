"""All stocks at a glance, with those that need attention on top."""

import streamlit as st

from reports.common.blocks import Block
from reports.common.language import Language
from reports.methods.scenarios import summed_msy_blocks
from warehouse.records.stocks import Stock, with_parents
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.downloads import offer_report
from zapas.dashboard.shared.reading import until_changed
from zapas.dashboard.shared.render import show_blocks
from zapas.dashboard.shared.visit import Visit, choose


def show_overview(visit: Visit) -> None:
    _ = visit.language
    with st.container(horizontal=True, vertical_alignment="center"):
        markup.title(_("All stocks"), _("Those that need attention come first."))
        with st.container(horizontal=True, width="content"):
            chosen = _filtered(visit)
    glances = [reading.glance_of(visit.warehouse, stock.id, _) for stock in chosen]
    if not glances:
        markup.paragraph(_("No stock is in both this zone and this species."), "note")
        return
    with st.container(key="rows"):
        for glance in sorted(glances, key=lambda each: (each.urgency, each.name, each.place)):
            with st.container(key=f"row-{glance.stock}"):
                markup.part("stock_row", glance, _("Simulated data"))
                visit.link("stock", _("Open"), stock=glance.stock)
    markup.paragraph(
        _(
            "The trend is over the last three to five estimates, if beyond their error. Risk is "
            "the chance of a stock under its limit once the advised TAC has been taken. "
            "Illustrative advice rests on settings that are not official."
        ),
        "note",
    )
    show_blocks(_summed_msy(visit.warehouse, tuple(stock.id for stock in chosen), _), _, "msy")
    with st.container(horizontal=True, vertical_alignment="center"):
        markup.part("heading", _("The annual report on all stocks"))
        offer_report(visit, None)


@until_changed
def _summed_msy(warehouse: Warehouse, stocks: tuple[str, ...], _: Language) -> list[Block]:
    return summed_msy_blocks([reading.dossier_of(warehouse, stock) for stock in stocks], _)


def _filtered(visit: Visit) -> list[Stock]:
    _ = visit.language
    stocks, zones = reading.stocks(visit.warehouse), reading.zones(visit.warehouse)
    within = {stock.id: list(with_parents(stock.zone, zones)) for stock in stocks}
    codes = sorted({code for codes in within.values() for code in codes})
    zone_names = {code: f"{code} {_.name(zones[code], '')}".strip() for code in codes}
    species_names = {name: name for name in sorted({s.species for s in stocks if s.species})}
    zone = choose("zone", _("Fishing zone"), {"": _("All zones")} | zone_names, width=270)
    species = choose("species", _("Species"), {"": _("All species")} | species_names, width=240)
    return [s for s in stocks if zone in ("", *within[s.id]) and species in ("", s.species)]
