"""The map as Vega-Lite: plain longitude and latitude, true to scale at the view's middle.

Longitudes run on past 180, so a ground across that meridian is in one piece, and a dragged box
comes back in degrees.
"""

from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Figure
from reports.common.coast import coast
from reports.common.geography import SEA, SHORE, degree_axes, land_layer
from reports.common.language import Language
from warehouse.records.positions import Box, wrapped
from zapas.dashboard.shared.render import chart_specification
from zapas_core.messages import N_

HEIGHT = 400
BRUSH = "box"
# The shapes of plot, width over height, that the coast is cut to fill.
_WIDEST, _NARROWEST = 3.0, 0.9


@dataclass(frozen=True)
class Layer:
    """`field` is a column of `warehouse.records.positions.gridded`."""

    kind: str
    field: str
    title: str
    legend: str


LAYERS = {
    "effort": Layer("daily_reports", "effort", N_("Fishing effort"), N_("Effort, as reported")),
    "catch": Layer("daily_reports", "catch_t", N_("Commercial catch"), N_("Catch, t")),
    "reports": Layer("daily_reports", "records", N_("Number of reports"), N_("Number of reports")),
    "hauls_kg": Layer("hauls", "kg_per_km2", N_("Survey hauls, by weight"), N_("kg per km²")),
    "hauls_n": Layer("hauls", "n_per_km2", N_("Survey hauls, by number"), N_("Number per km²")),
    "tows_kg": Layer("tows", "kg_per_km2", N_("Survey tows, by weight"), N_("kg per km²")),
    "tows_n": Layer("tows", "n_per_km2", N_("Survey tows, by number"), N_("Number per km²")),
    "traps": Layer("tows", "n_per_effort", N_("Trap survey"), N_("Number per unit of effort")),
}


def map_specification(
    cells: pd.DataFrame, layer: Layer, view: Box, box: Box | None, _: Language
) -> dict[str, Any]:
    """`box` is drawn as though it had been dragged."""
    x, y = _axes(view, _)
    drawn = _reports(cells, layer, _) if layer.kind == "daily_reports" else _hauls(cells, layer, _)
    land = land_layer(_land(view), x, y)
    chart = alt.layer(land, drawn).properties(height=HEIGHT)
    specification = chart_specification(Figure(chart, "", "", cells), _)
    specification["config"]["view"] |= {"fill": SEA, "stroke": SHORE}
    specification["layer"][1]["params"] = [_brush(view, box)]
    return specification


def _brush(view: Box, box: Box | None) -> dict[str, Any]:
    look = {"fill": theme.VERMILION, "fillOpacity": 0.1, "stroke": theme.VERMILION}
    select = {"type": "interval", "encodings": ["x", "y"], "mark": look, "zoom": False}
    brush: dict[str, Any] = {"name": BRUSH, "select": select}
    if box:
        turn = 360 * round((view.centre[0] - box.centre[0]) / 360)
        brush["value"] = {"x": [box.west + turn, box.east + turn], "y": [box.south, box.north]}
    return brush


def _axes(view: Box, _: Language) -> tuple[alt.X, alt.Y]:
    """The browser fits the view to the plot, since only it knows the plot's width."""
    lon, lat = view.centre
    across = (view.east - view.west) * view.narrowing
    per_pixel = f"max({view.north - view.south} / {HEIGHT}, {across} / max(width, 300))"
    half_width, half_height = (
        f"{per_pixel} * width / {2 * view.narrowing}",
        f"{per_pixel} * {HEIGHT / 2}",
    )

    def scale(middle: float, half: str) -> alt.Scale:
        ends = [alt.ExprRef(f"{middle} {sign} {half}") for sign in "-+"]
        return alt.Scale(domain=ends, nice=False, zero=False)

    longitudes, latitudes = degree_axes(6, _)
    latitudes.minExtent = 60
    return (
        alt.X("x:Q", title=None, scale=scale(lon, half_width), axis=longitudes),
        alt.Y("lat:Q", title=None, scale=scale(lat, half_height), axis=latitudes),
    )


def _land(view: Box) -> pd.DataFrame:
    lon, lat = view.centre
    high, wide = view.north - view.south, (view.east - view.west) * view.narrowing
    up = max(high, wide / _NARROWEST) / 2
    across = min(max(wide, high * _WIDEST) / 2 / view.narrowing, 360)
    return coast(lon - across, lon + across, lat - up, lat + up, view.span / 500)


def _tooltip(layer: Layer, count: str, _: Language) -> list[alt.Tooltip]:
    shown = {"records": count, layer.field: _(layer.legend)}
    return [
        alt.Tooltip("middle_lat:Q", title=_("Latitude"), format=".3~f"),
        alt.Tooltip("middle_lon:Q", title=_("Longitude"), format=".3~f"),
        *(alt.Tooltip(f"{name}:Q", title=title, format=",.4~r") for name, title in shown.items()),
    ]


def _reports(cells: pd.DataFrame, layer: Layer, _: Language) -> alt.Chart:
    rows = cells.assign(
        x=cells["west"],
        lat=cells["south"],
        middle_lat=(cells["south"] + cells["north"]) / 2,
        middle_lon=((cells["west"] + cells["east"]) / 2).map(wrapped),
    )
    colour = alt.Color(
        f"{layer.field}:Q",
        title=_(layer.legend),
        scale=alt.Scale(type="sqrt", scheme="viridis", reverse=True, zero=True),
        legend=alt.Legend(format=",~r", gradientLength=300, tickCount=3, titleOrient="left"),
    )
    return (
        alt.Chart(rows.dropna(subset=layer.field))
        .mark_rect(clip=True, opacity=0.9)
        .encode(x="x:Q", x2="east:Q", y="lat:Q", y2="north:Q", color=colour)
        .encode(tooltip=_tooltip(layer, _("Number of reports"), _))
    )


def _hauls(cells: pd.DataFrame, layer: Layer, _: Language) -> alt.Chart:
    rows = cells.assign(middle_lat=cells["lat"], middle_lon=cells["x"].map(wrapped))
    size = alt.Size(
        f"{layer.field}:Q",
        title=_(layer.legend),
        scale=alt.Scale(range=[6, 420], zero=True),
        legend=alt.Legend(format=",~r", tickCount=4, titleOrient="left"),
    )
    return (
        alt.Chart(rows.dropna(subset=layer.field))
        .mark_circle(clip=True, color=theme.GREEN, opacity=0.6, stroke="#00553E", strokeWidth=0.5)
        .encode(x="x:Q", y="lat:Q", size=size, tooltip=_tooltip(layer, _("Number of hauls"), _))
    )
