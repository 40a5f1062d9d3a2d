"""Grids of panels with a column for each zone. Titles arrive in the reader's language."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import altair as alt
import pandas as pd

from reports.common import theme

MOST_COLUMNS = 4
_AXIS_ROOM = 50
_LETTER = 7.2


@dataclass(frozen=True)
class Row:
    """One quantity. `level` is a dashed line. Zones share the scale of one that is `relative`."""

    title: str
    colour: str
    level: float | None = None
    relative: bool = True
    bars: bool = False


def yearly_grid(
    data: pd.DataFrame, zones: Sequence[str], rows: Mapping[str, Row]
) -> alt.VConcatChart:
    """`data` has zone, quantity, year, value, lower and upper. `rows` is keyed by quantity."""
    width = (theme.WIDTH - 30) // len(zones) - _AXIS_ROOM
    span = [data["year"].min() - 0.7, data["year"].max() + 0.7]
    x = alt.X("year:Q", title=None).scale(domain=span, nice=False, zero=False)
    x = x.axis(
        format="d", tickMinStep=1, tickCount=max(2, width // 55), grid=False, labelFlush=False
    )
    lines: list[alt.HConcatChart] = []
    for quantity, row in rows.items():
        alike = data[data["quantity"] == quantity]
        if alike.empty:
            continue
        panels = []
        for zone in zones:
            own = alike[alike["zone"] == zone]
            title = row.title if zone == zones[0] else None
            layers = _layers(own, alike if row.relative else own, row, x, title)
            panel = alt.LayerChart(layer=layers, width=width, height=105)
            panels.append(panel if lines else panel.properties(title=heading(zone, width)))
        lines.append(alt.HConcatChart(hconcat=panels, spacing=8))
    return alt.VConcatChart(vconcat=lines, spacing=10)


def heading(zone: str, width: int) -> alt.Title:
    return alt.Title(textwrap.wrap(zone, int(width / _LETTER)), frame="group", limit=width)


def _layers(
    own: pd.DataFrame, scaled_by: pd.DataFrame, row: Row, x: alt.X, title: str | None
) -> list[alt.Chart]:
    reach = [0, row.level or 0, *scaled_by[["value", "lower", "upper"]].stack().dropna()]
    scale = alt.Scale(domain=[min(reach), 1.05 * max(reach) or 1], nice=False)
    axis = alt.Axis(tickCount=3, format=",~r", minExtent=36, titleFontSize=11)
    named = textwrap.wrap(title, 19) if title else None

    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", title=named, scale=scale, axis=axis)

    base = alt.Chart(own[["year", "value", "lower", "upper"]]).encode(x=x)
    if row.bars:
        return [
            base.mark_rule(color=row.colour, strokeWidth=2.5).encode(y("value"), y2=alt.datum(0))
        ]
    layers = [
        base.mark_area(color=row.colour, opacity=0.2).encode(y("lower"), y2="upper:Q"),
        base.mark_line(color=row.colour, strokeWidth=1.4).encode(y("value")),
        base.mark_circle(color=row.colour, size=9, opacity=1).encode(y("value")),
    ]
    if row.level is not None:
        level = alt.Chart(pd.DataFrame({"value": [row.level]}))
        layers.append(level.mark_rule(color=theme.GREY, strokeDash=[4, 3]).encode(y("value")))
    return layers


def abreast(charts: Mapping[str, alt.TopLevelMixin]) -> alt.ConcatChart:
    """Whole charts, two to a line, each under its zone's name."""
    width = theme.WIDTH // 2 - 70
    panels = [
        chart.properties(width=width, height=200, title=heading(zone, width))
        for zone, chart in charts.items()
    ]
    return alt.ConcatChart(concat=panels, columns=2, spacing=18)
