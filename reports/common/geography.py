"""What every map has: land, and axes in degrees. Longitudes may run on past 180."""

import altair as alt
import pandas as pd

from reports.common.language import Language

SEA, LAND, SHORE = "#EAF3F8", "#E4E0D5", "#B9B3A3"


def degree_axes(ticks: int, _: Language) -> tuple[alt.Axis, alt.Axis]:
    """Those of longitude and of latitude."""

    def axis(degrees: str, positive: str, negative: str) -> alt.Axis:
        side = f"({degrees} % 180 == 0 ? '°' : {degrees} > 0 ? '{positive}' : '{negative}')"
        label = f"format(abs({degrees}), '.3~f') + {side}"
        return alt.Axis(labelExpr=label, tickCount=ticks, gridColor="#D5E2EA")

    longitudes = axis("((datum.value + 540) % 360 - 180)", _("°E"), _("°W"))
    return longitudes, axis("datum.value", _("°N"), _("°S"))


def land_layer(outlines: pd.DataFrame, x: alt.X, y: alt.Y) -> alt.Chart:
    """`outlines` are from `coast`."""
    colours = alt.Scale(domain=[False, True], range=[LAND, SEA])
    return (
        alt.Chart(outlines)
        .mark_line(
            interpolate="linear-closed", stroke=SHORE, strokeWidth=0.6, clip=True, tooltip=False
        )
        .encode(
            x=x,
            y=y,
            order="step:Q",
            detail="shape:O",
            fill=alt.Fill("water:N", scale=colours, legend=None),
        )
    )
