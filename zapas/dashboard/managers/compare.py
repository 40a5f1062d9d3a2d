"""The methods side by side, in their own unit or relative to a base year."""

from collections.abc import Sequence

import streamlit as st

from reports.common.blocks import Block
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.methods.depletion.variants import variants_blocks
from reports.methods.scenarios import scenario_blocks
from reports.stock.areas import areas_blocks
from reports.stock.catch_sources import catch_sources_blocks
from reports.stock.comparison import base_years, compared, comparison_blocks
from reports.stock.maps import map_blocks
from reports.stock.series import Series
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.header import open_stock, show_how_to_assess, show_section
from zapas.dashboard.shared.render import show_blocks
from zapas.dashboard.shared.visit import Visit, choose
from zapas.publishing.grounds import load_grounds


def show_comparison(visit: Visit) -> None:
    dossier = open_stock(visit, resets=("base", "hide"))
    if dossier is None:
        return
    _ = visit.language
    series = compared(dossier, dossier.worded(_))
    scales = {"": _("Absolute values")} | {
        str(year): _("Relative to {year}", year=year)
        for year in sorted(base_years(series), reverse=True)
    }
    base = choose("base", _("Scale"), scales, width=260) if len(scales) > 1 else ""
    hidden = _choose_hidden(series, _) if len(series) > 2 else ()
    show_section(
        visit, dossier, "comparison", comparison_blocks, int(base) if base else None, hidden
    )
    show_blocks(_maps(visit.warehouse, dossier.stock.id, _), _, f"{dossier.stock.id}-maps")
    show_section(visit, dossier, "variants", _within_methods)
    if not dossier.assessed:
        show_how_to_assess(visit)


def _choose_hidden(series: Sequence[Series], _: Language) -> tuple[int, ...]:
    asked = st.query_params.get("hide", "").split(",")
    hidden = [place for place in range(len(series)) if str(place) in asked]

    def toggle(place: int) -> None:
        st.query_params.pop("hide", None)
        if chosen := set(hidden) ^ {place}:
            st.query_params["hide"] = ",".join(map(str, sorted(chosen)))

    with st.container(key="series", gap="xsmall"):
        shown = len(series) - len(hidden)
        markup.part("label", _("Series shown: {shown} of {all}", shown=shown, all=len(series)))
        with st.container(key="series-boxes"):
            for place, each in enumerate(series):
                key = f"series-{place}-{hash(each.label)}"
                st.session_state[key] = place not in hidden
                label = markup.literally(each.label)
                st.checkbox(label, key=key, on_change=toggle, args=(place,), wrap=True)
    return tuple(hidden)


def _within_methods(dossier: Dossier, _: Language) -> list[Block]:
    areas = areas_blocks(compared(dossier, _), _)
    return [
        *areas,
        *variants_blocks(dossier, _),
        *scenario_blocks(dossier, _),
        *catch_sources_blocks(dossier, _),
    ]


@reading.until_changed
def _maps(warehouse: Warehouse, stock: str, _: Language) -> list[Block]:
    dossier = reading.dossier_of(warehouse, stock)
    return map_blocks(load_grounds(warehouse, dossier), dossier.worded(_))
