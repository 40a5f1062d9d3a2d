"""The bands of status that the reference points mark off, drawn behind a stock's figures."""

from collections.abc import Callable, Sequence

import altair as alt
import pandas as pd

from reports.common.language import Language
from reports.stock.series import Series
from reports.stock.series_chart import axis_title, series_layers, up_to
from reports.stock.status import COLOURS, Level

# The limit and the target, in the unit of the chart.
Borders = tuple[float | None, float | None]
# Gives the layers of the data, from what to divide by, the top of the axis, and its title.
Draw = Callable[[float, float, str | None], Sequence[alt.Chart]]


def room_for(borders: Borders) -> float:
    """How far an axis must reach to show both points."""
    return 1.1 * max(point or 0 for point in borders)


def over_bands(
    draw: Draw, borders: Borders, unit: str, top: float, _: Language, *, titled: bool = True
) -> list[alt.Chart]:
    """The bands' tints, the data over them, and over that the named borders."""
    divisor, name = axis_title(unit, top, _)
    top, title = top / divisor, name if titled else None
    limit, target = (point and point / divisor for point in borders)
    bands: list[tuple[float | None, float | None, Level]] = [
        (0, limit, "danger"),
        (limit or 0, target, "caution"),
        (target, top, "good"),
    ]
    y = up_to(top, title)
    layers = [
        alt.Chart(pd.DataFrame({"shown": [low], "high": [high]}))
        .mark_rect(color=COLOURS[level], opacity=0.08, tooltip=False)
        .encode(y=y, y2="high:Q")
        for low, high, level in bands
        if low is not None and high is not None
    ]
    layers += draw(divisor, top, title)
    if limit is not None:
        layers += named_line(limit, "Blim", COLOURS["danger"], y)
    if target is not None:
        layers += named_line(target, "Btr", COLOURS["good"], y)
    return layers


def drawing(series: Sequence[Series], x: alt.X, _: Language) -> Draw:
    return lambda divisor, top, title: series_layers(
        [each.times(1 / divisor) for each in series], x, top, title, _
    )


def bands_explained(borders: Borders, _: Language) -> str:
    said = (_("Blim is the limit reference point."), _("Btr is the target."))
    return " ".join(text for text, point in zip(said, borders, strict=True) if point is not None)


def named_line(value: float, name: str, colour: str, y: alt.Y) -> list[alt.Chart]:
    """Its name stands in the margin, where it can hide no data."""
    base = alt.Chart(pd.DataFrame({"shown": [value]})).encode(y=y)
    margin = alt.expr("width + 4")
    return [
        base.mark_rule(color=colour, strokeDash=[5, 3], tooltip=False),
        base.mark_text(text=name, color=colour, x=margin, align="left", tooltip=False),
    ]
