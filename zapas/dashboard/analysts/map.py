"""The Map page. The address holds the layer, the year, the view and the box."""

import math
from dataclasses import astuple
from typing import Any

import pandas as pd
import streamlit as st

from reports.common.blocks import Key
from reports.common.language import Language
from warehouse.records import positions
from warehouse.records.positions import Box, wrapped
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from zapas.adapters.registry import METHODS, adapter
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.map_chart import BRUSH, LAYERS, Layer, map_specification
from zapas.dashboard.analysts.subset import count_of, facets_of, joined
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.downloads import offer_chart_data
from zapas.dashboard.shared.header import open_stock
from zapas.dashboard.shared.numbers import number_field, read_entry
from zapas.dashboard.shared.reading import until_changed
from zapas.dashboard.shared.visit import Visit, choose

_MARGIN = 2.2
_DRAWN = "map-drawn"

_extent = until_changed(positions.extent)
_gridded = until_changed(positions.gridded)


def show(visit: Visit) -> None:
    dossier = open_stock(visit, resets=("box", "frame", "year"))
    if dossier is None:
        return
    _, warehouse, stock = visit.language, visit.warehouse, dossier.stock.id
    layers = {name: _(each.title) for name, each in LAYERS.items() if _has(warehouse, stock, each)}
    if not layers:
        markup.next_step(
            _("This stock has no positions to map"),
            _("Import daily reports or survey hauls that have the columns lat and lon."),
        )
        with st.container(key="onward"):
            visit.link("data", _("Upload a file"))
        return
    with st.container(key="desk"):
        with st.container(key="wide"), st.container(key="panel-map"):
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                layer = LAYERS[choose("layer", _("Layer"), layers, width=220)]
                in_year = _choose_year(visit, stock, layer.kind)
                view = _box_in_address("frame") or _whole_view(warehouse, stock, layer.kind)
                st.space("stretch")
                _offer_zoom(view, _)
            _show_map(visit, stock, layer, in_year, view)
        with st.container(key="panel-box"):
            _show_box(visit, stock, layer.kind, in_year)


def _has(warehouse: Warehouse, stock: str, layer: Layer) -> bool:
    if _extent(warehouse, layer.kind, stock) is None:
        return False
    cells = _gridded(warehouse, layer.kind, stock, None, _whole_view(warehouse, stock, layer.kind))
    return bool(cells[layer.field].notna().any())


def _whole_view(warehouse: Warehouse, stock: str, kind: str) -> Box:
    return (_extent(warehouse, kind, stock) or Box(-90, 90, -180, 180)).scaled(_MARGIN)


def _choose_year(visit: Visit, stock: str, kind: str) -> str | None:
    """The condition that chooses the year, if one is chosen."""
    _ = visit.language
    years = facets_of(visit.warehouse, kind, stock).years
    names = {"": _("All years")} | {str(year): str(year) for year in reversed(years)}
    year = choose("year", _("Year"), names, width=125)
    return f"{KINDS[kind].year} = {year}" if year else None


def _box_in_address(parameter: str) -> Box | None:
    try:
        south, north, west, east = map(float, st.query_params.get(parameter, "").split(","))
        box = Box.between(south, north, west, east)
    except ValueError:
        return None
    return box if box.south < box.north and box.west < box.east else None


def _into_address(parameter: str, box: Box | None) -> None:
    if box is None:
        st.query_params.pop(parameter, None)
    else:
        st.query_params[parameter] = ",".join(f"{edge:.9g}" for edge in astuple(box))


def _offer_zoom(view: Box, _: Language) -> None:
    box = _box_in_address("box")
    for label, icon, target, possible in (
        (_("Zoom to the box"), "zoom_in", box and box.scaled(1.2), box is not None),
        (_("Zoom out"), "zoom_out", view.scaled(2.5), view.east - view.west < 360),
        (_("Reset"), "home", None, "frame" in st.query_params),
    ):
        st.button(
            label,
            icon=f":material/{icon}:",
            on_click=_into_address,
            args=("frame", target),
            disabled=not possible,
        )


def _show_map(visit: Visit, stock: str, layer: Layer, in_year: str | None, view: Box) -> None:
    _, warehouse = visit.language, visit.warehouse
    cells = _gridded(warehouse, layer.kind, stock, in_year, view)
    # A new specification would end the drag, so the chart keeps the box that it began with for as
    # long as the address's box is the one dragged on it.
    box, scene = _box_in_address("box"), (stock, layer, in_year, view, _, id(cells))
    drawn: dict[str, Any] = st.session_state.setdefault(_DRAWN, {"number": 0})
    key = f"map-{drawn['number']}"
    if (drawn.get("scene"), drawn.get("box")) != (scene, box) or key not in st.session_state:
        specification = map_specification(cells, layer, view, box, _)
        drawn.update(scene=scene, box=box, number=drawn["number"] + 1, chart=specification)
        key = f"map-{drawn['number']}"

    def take_dragged() -> None:
        _into_address("box", _dragged(st.session_state[key]["selection"].get(BRUSH), view))
        drawn["box"] = _box_in_address("box")

    st.vega_lite_chart(
        spec=drawn["chart"],
        theme=None,
        width="stretch",
        key=key,
        on_select=take_dragged,
        alt=_("A map of: {layer}.", layer=_(layer.title)),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        markup.part("caption", _caption(visit, stock, layer, in_year, view))
        offer_chart_data(_in_ordinary_longitudes(cells), _key(layer, _), _, f"{stock}-map")


def _key(layer: Layer, _: Language) -> Key:
    columns = {each.field: _(each.legend) for each in LAYERS.values()}
    return Key(
        columns=columns
        | ({"records": _("Number of hauls")} if layer.kind != "daily_reports" else {})
    )


def _dragged(selection: dict[str, list[float]] | None, view: Box) -> Box | None:
    """To about a pixel, so that the condition has short numbers."""
    if not selection or "x" not in selection or "lat" not in selection:
        return None
    digits = max(0, math.ceil(-math.log10(view.span / 200)))
    edges = (*sorted(selection["lat"]), *sorted(selection["x"]))
    return Box.between(*(round(edge, digits) for edge in edges))


def _in_ordinary_longitudes(cells: pd.DataFrame) -> pd.DataFrame:
    table = cells.rename(columns={"x": "lon"})
    longitudes = [name for name in ("lon", "west", "east") if name in table]
    return table.assign(**{name: table[name].map(wrapped) for name in longitudes})


def _caption(visit: Visit, stock: str, layer: Layer, in_year: str | None, view: Box) -> str:
    _ = visit.language
    said = [
        _("Each cell sums its reports.")
        if layer.kind == "daily_reports"
        else _("Neighbouring hauls are pooled: a circle is their mean density, of all stages.")
    ]
    elsewhere = joined([f"({view.predicate}) IS NOT TRUE"], in_year or "")
    if unseen := count_of(visit.warehouse, layer.kind, stock, elsewhere):
        said.append(
            _("Records beyond the view or with no position: {count}.", count=_.number(unseen))
        )
    return " ".join([*said, _("Coastline: GSHHG.")])


def _show_box(visit: Visit, stock: str, kind: str, in_year: str | None) -> None:
    _, box = visit.language, _box_in_address("box")
    parts.part("heading", _("Subset: {where}", where=_(KINDS[kind].title).lower()))
    markup.paragraph(_("Drag a box on the map, or type its edges in degrees."), "note")
    _show_edges(box, _)
    if box is None:
        return
    where = " AND ".join(filter(None, [in_year, box.predicate]))
    count, total = (count_of(visit.warehouse, kind, stock, each) for each in (where, in_year))
    said = {"count": _.number(count), "total": _.number(total)}
    parts.part("count", _("Records chosen: {count} of {total}", **said))
    st.code(where, language=None, wrap_lines=True)
    if kind != "daily_reports":
        note = _("A box leaves out hauls, but does not shrink the area that they are raised to.")
        markup.paragraph(note, "note")
    method = next(m for m in METHODS if kind in (adapter(m).main_table, adapter(m).raw_table))
    with st.container(horizontal=True, vertical_alignment="center", key="onward"):
        visit.link("assess", _("Assess this subset"), method=method, where=where)
        st.button(_("Clear the box"), type="tertiary", on_click=_into_address, args=("box", None))


def _show_edges(box: Box | None, _: Language) -> None:
    edges = {"south": _("South"), "north": _("North"), "west": _("West"), "east": _("East")}
    keys = {edge: f"edge-{edge}-{box}" for edge in edges}
    limits = {"south": 90, "north": 90, "west": 360, "east": 360}

    def take_typed(_number: float | None) -> None:
        typed = [
            read_entry(st.session_state[keys[edge]], _, least=-limit, most=limit).value
            for edge, limit in limits.items()
        ]
        if len(known := [each for each in typed if each is not None]) == len(typed):
            _into_address("box", Box.between(*known))

    for pair in (("south", "north"), ("west", "east")):
        with st.container(horizontal=True, wrap=False):
            for edge in pair:
                value = getattr(box, edge) if box else None
                number_field(
                    edges[edge],
                    value and round(wrapped(value) if value > 180 else value, 6),
                    _,
                    key=keys[edge],
                    least=-limits[edge],
                    most=limits[edge],
                    on_change=take_typed,
                )
