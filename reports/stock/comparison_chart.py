"""A few series on one axis, over a row of marks for each that says in which years it agrees."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.language import Language
from reports.stock.agreement import likeness
from reports.stock.series import Series
from reports.stock.series_chart import distinct_colours, up_to
from zapas_core.messages import N_

# Shapes and dashes tell all apart without colour.
VERDICTS = {
    "agrees": (N_("agrees within the errors"), "circle", theme.INK),
    "lower": (N_("is lower"), "triangle-down", "#9CA3AF"),
    "higher": (N_("is higher"), "triangle-up", "#9CA3AF"),
    "failed": (N_("failed a check"), "stroke", "#9CA3AF"),
}
_LOOKS = (("circle", [1, 0]), ("square", [5, 3]), ("diamond", [2, 2]))
_WIDTH = theme.WIDTH - 70
_ROW = 34


def verdict_rows(series: Sequence[Series], reference: Series) -> pd.DataFrame:
    """Series, year and verdict, for each year that a series in the reference's unit shares."""
    rows = []
    for each in series:
        if each is reference or not len(verdicts := likeness(each, reference).verdicts):
            continue
        failed = dict.fromkeys(each.known.loc[each.known["failed"], "year"], "failed")
        rows += [(each.label, *pair) for pair in sorted((failed | verdicts.to_dict()).items())]
    return pd.DataFrame(rows, columns=["series", "year", "verdict"])


def lines_panel(
    series: Sequence[Series], x: alt.X, top: float, title: str, _: Language
) -> alt.LayerChart:
    """Up to three series. Only the first has its interval drawn, as a band."""
    labels = [each.label for each in series]
    legend = alt.Legend(orient="top", columns=1 if sum(map(len, labels)) > 85 else 3, title=None)
    legend.labelLimit = _WIDTH - 30

    def key(values: Sequence[Any]) -> dict[str, Any]:
        scale = alt.Scale(domain=labels, range=list(values[: len(labels)]))
        return {"shorthand": "series:N", "scale": scale, "legend": legend}

    rows = pd.concat([_unbroken(each) for each in series], ignore_index=True)
    rows = rows.assign(
        x=rows["year"],
        shown=rows["value"].where(~rows["failed"].astype(bool)),
        low=rows["lower"].clip(upper=top),
        high=rows["upper"].mask(rows["open"].astype(bool), top).clip(upper=top),
    )
    shapes, dashes = zip(*_LOOKS, strict=True)
    base = alt.Chart(rows).encode(x=x)
    drawn = base.encode(y=up_to(top, title), color=key(distinct_colours(series)))
    first = base.transform_filter(alt.FieldEqualPredicate(field="series", equal=labels[0]))
    spread = {"y": up_to(top, title, "low"), "y2": "high:Q"}
    look: dict[str, Any] = {"color": series[0].colour, "opacity": 0.2, "tooltip": False}
    # An area needs two years on end, so a series with gaps has bars.
    gaps = len(series[0].known) < max(3, len(_unbroken(series[0])))
    band = first.mark_rule(strokeWidth=7, **look) if gaps else first.mark_area(**look)
    tooltip = [
        alt.Tooltip("series:N", title=_("Source")),
        alt.Tooltip("year:Q", title=_("Year"), format="d"),
        alt.Tooltip("value:Q", title=_("Estimate"), format=",.3~r"),
    ]
    layers = [
        band.encode(**spread),
        drawn.mark_line(strokeWidth=1.8, clip=True, tooltip=False).encode(
            strokeDash=key(dashes) | {"legend": None}
        ),
        drawn.mark_point(filled=True, size=40, opacity=1, clip=True).encode(
            shape=key(shapes), tooltip=tooltip
        ),
    ]
    return alt.LayerChart(layer=layers, width=_WIDTH, height=210)


def _unbroken(series: Series) -> pd.DataFrame:
    """With a blank row for each missing year, where its line then breaks."""
    years = range(series.known["year"].min(), series.known["year"].max() + 1)
    rows = series.rows.set_index("year").reindex(years).rename_axis("year").reset_index()
    return rows.assign(series=series.label)


def verdicts_panel(rows: pd.DataFrame, x: alt.X, _: Language) -> alt.LayerChart:
    """Each row's name stands above it, so that the years line up with the panel of lines."""
    labels = list(dict.fromkeys(rows["series"]))
    used = [look for name, look in VERDICTS.items() if name in set(rows["verdict"])]
    words = [_(word) for word, _shape, _colour in used]
    placed = rows.assign(
        x=rows["year"],
        row=rows["series"].map(labels.index) + 0.72,
        word=rows["verdict"].map(lambda name: _(VERDICTS[name][0])),
    )
    y = alt.Y("row:Q", axis=None, scale=alt.Scale(domain=[len(labels), 0], nice=False))
    names = alt.Chart(pd.DataFrame({"series": labels, "row": range(len(labels))}))
    shapes, colours = (alt.Scale(domain=words, range=[look[n] for look in used]) for n in (1, 2))
    marks = alt.Chart(placed).mark_point(filled=True, size=70, opacity=1, strokeWidth=1)
    layers = [
        names.mark_rule(color="#ECEEF1", tooltip=False).encode(y=y),
        names.mark_text(
            align="left", baseline="top", x=2, dy=4, color=theme.INK, limit=_WIDTH, tooltip=False
        ).encode(y=y, text="series:N"),
        marks.encode(
            x=x,
            y=y,
            shape=alt.Shape("word:N", scale=shapes, title=None),
            fill=alt.Fill("word:N", scale=colours, title=None),
            stroke=alt.Stroke("word:N", scale=colours, title=None),
            tooltip=[alt.Tooltip("year:Q", title=_("Year"), format="d")],
        ),
    ]
    return alt.LayerChart(layer=layers, width=_WIDTH, height=_ROW * len(labels))
