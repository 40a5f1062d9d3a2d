"""Charts of a standardised index. Titles and panel names come in the reader's language."""

import math
import textwrap

import altair as alt
import numpy as np
import pandas as pd

from reports.common import theme
from reports.common.language import Language

AXIS_ROOM = 52
MAX_LABELS = 30
LABEL_WIDTH = 36


def against_nominal(rows: pd.DataFrame, colour: str, _: Language) -> alt.TopLevelMixin:
    """`rows` has year, value, lower, upper and nominal."""
    names = {"value": _("Standardised index"), "nominal": _("Raw catch rate")}
    lines = rows.rename(columns=names).melt("year", list(names.values()), "series", "shown")
    top = 1.05 * min(rows[["upper", "nominal"]].max(axis=None), 1.8 * lines["shown"].max())
    y = alt.Y("shown:Q", title=_("Index"), scale=alt.Scale(domain=[0, top], nice=False))
    line = alt.Chart(lines).encode(theme.year_axis(), y, _two_colours([*names.values()], colour))
    return alt.layer(
        alt.Chart(rows.assign(shown=rows["lower"], upper=rows["upper"].clip(upper=top)))
        .mark_area(color=colour, opacity=0.22)
        .encode(theme.year_axis(), y, y2="upper:Q"),
        line.mark_line(strokeWidth=2),
        line.mark_circle(size=36, opacity=1).encode(tooltip=_yearly_tooltip("shown", _)),
    )


def step_panels(rows: pd.DataFrame, colour: str, _: Language) -> alt.FacetChart:
    """`rows` has panel, year, value and the step before's value as `earlier`."""
    names = {"value": _("With this factor"), "earlier": _("Before it was added")}
    lines = rows.rename(columns=names).melt(["panel", "year"], [*names.values()], "series", "shown")
    base = alt.Chart().encode(
        _few_years(),
        alt.Y("shown:Q", title=_("Index"), axis=alt.Axis(tickCount=4)),
        _two_colours([*names.values()], colour),
    )
    own = alt.FieldEqualPredicate(field="series", equal=names["value"])
    layers = alt.layer(
        base.transform_filter(~own).mark_line(strokeDash=[4, 3], strokeWidth=1.5),
        base.transform_filter(own).mark_line(strokeWidth=2),
        base.transform_filter(own)
        .mark_circle(size=22, opacity=1)
        .encode(tooltip=_yearly_tooltip("shown", _)),
        data=lines.dropna(),
    )
    return _panels(layers, rows)


def influence_panels(rows: pd.DataFrame, colour: str, _: Language) -> alt.FacetChart:
    """`rows` has panel, year and value. The panels share a scale, so that terms compare."""
    y = alt.Y(
        "value:Q", title=_("Influence"), scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=4)
    )
    base = alt.Chart().encode(_few_years(), y)
    layers = alt.layer(
        _unity(),
        base.mark_rule(color=colour, strokeWidth=2).encode(y2=alt.datum(1)),
        base.mark_circle(color=colour, size=36, opacity=1).encode(
            tooltip=_yearly_tooltip("value", _)
        ),
        data=rows,
    )
    return _panels(layers, rows)


def level_chart(rows: pd.DataFrame, colour: str, _: Language) -> alt.TopLevelMixin:
    """A row for each level, in the order given; `label` names it."""
    rows = rows.assign(label=[textwrap.fill(label, LABEL_WIDTH) for label in rows["label"]])
    lines = 1 + int(rows["label"].str.count("\n").max())
    axis = alt.Axis(
        labels=len(rows) <= MAX_LABELS,
        labelExpr=r"split(datum.label, '\n')",
        labelOffset=alt.ExprRef(r"6 - 6 * length(split(datum.label, '\n'))"),
        labelLimit=260,
        ticks=False,
        domain=False,
    )
    scale = alt.Scale(type="log", nice=False, padding=12)
    ticks = _log_ticks(rows["lower"].min(), rows["upper"].max())
    base = alt.Chart(rows.assign(place=range(len(rows)))).encode(
        alt.Y("label:N", title=None, sort=alt.SortField("place"), axis=axis)
    )

    def across(field: str) -> alt.X:
        title = _("Multiplier of the catch rate")
        return alt.X(
            f"{field}:Q", title=title, scale=scale, axis=alt.Axis(values=ticks, format="~r")
        )

    tooltip = [
        alt.Tooltip("label:N", title=_("Level of the factor")),
        alt.Tooltip("value:Q", title=_("Estimate"), format=".3~r"),
        alt.Tooltip("reports:Q", title=_("Observations"), format=","),
    ]
    return alt.layer(
        alt.Chart().mark_rule(color=theme.GREY).encode(x=alt.datum(1)),
        base.mark_rule(color=colour).encode(across("lower"), x2="upper:Q"),
        base.mark_circle(
            color=colour, size=40 if len(rows) <= MAX_LABELS else 12, opacity=1
        ).encode(across("value"), tooltip=tooltip),
    ).properties(height=min((5 + 13 * lines) * len(rows) + 10, 520))


def quantile_chart(rows: pd.DataFrame, colour: str, _: Language) -> alt.TopLevelMixin:
    base = alt.Chart(rows).encode(alt.X("expected:Q", title=_("Normal quantile")))
    title = _("Quantile residual")
    return alt.layer(
        base.mark_line(color=theme.GREY, strokeWidth=1).encode(alt.Y("expected:Q", title=title)),
        base.mark_circle(color=colour, size=18, opacity=0.9).encode(
            alt.Y("residual:Q", title=title)
        ),
    ).properties(height=200)


def curve_chart(rows: pd.DataFrame, x_title: str, colour: str, _: Language) -> alt.VConcatChart:
    """A smooth with its band, over a histogram of the reports."""
    top = 1.05 * min(rows["upper"].max(), 1.6 * rows["value"].max())
    scale = alt.Scale(domain=[rows["x"].min(), rows["x"].max()], nice=False, padding=4)
    base = alt.Chart(rows.assign(upper=rows["upper"].clip(upper=top))).encode(
        alt.X("x:Q", title=None, scale=scale, axis=alt.Axis(labels=False, grid=False, ticks=False))
    )

    def height(field: str) -> alt.Y:
        title, axis = _("Multiplier of the catch rate"), alt.Axis(tickCount=5, minExtent=38)
        return alt.Y(f"{field}:Q", title=title, scale=alt.Scale(domain=[0, top]), axis=axis)

    tooltip = [
        alt.Tooltip("x:Q", title=x_title, format=",.0f"),
        alt.Tooltip("value:Q", title=_("Estimate"), format=".3~r"),
    ]
    curve = alt.layer(
        base.mark_area(color=colour, opacity=0.2).encode(height("lower"), y2="upper:Q"),
        base.mark_line(color=colour, strokeWidth=2).encode(height("value"), tooltip=tooltip),
    )
    counts = base.mark_bar(color=theme.GREY, opacity=0.6, width=5).encode(
        alt.X("x:Q", title=x_title, scale=scale, axis=alt.Axis(grid=False)),
        alt.Y("reports:Q", title=_("Observations"), axis=alt.Axis(tickCount=2, minExtent=38)),
    )
    width = theme.WIDTH - 80
    return alt.vconcat(
        curve.properties(width=width, height=180),
        counts.properties(width=width, height=44),
        spacing=6,
    )


def surface_chart(cells: pd.DataFrame, _: Language) -> alt.HConcatChart:
    """The fished cells, in about their true proportions."""
    west, east = cells["west"].min(), cells["east"].max()
    south, north = cells["south"].min(), cells["north"].max()
    shape = (north - south) / ((east - west) * max(math.cos(math.radians(south + north) / 2), 0.1))
    height = min(max((theme.WIDTH - 170) * shape, 140), 380)
    width = min(max(height / shape, 180), theme.WIDTH - 170)
    reach = float(np.clip(np.exp(np.abs(np.log(cells["value"])).quantile(0.95)), 1.2, 20))
    wrapped = "format(datum.value > 180 ? datum.value - 360 : datum.value, '~f') + '°'"
    degrees = alt.Axis(labelExpr=wrapped, tickCount=5, grid=False)
    colours = alt.Scale(
        type="log", domain=[1 / reach, reach], scheme="blueorange", clamp=True, nice=False
    )
    legend = alt.Legend(orient="right", values=_log_ticks(1 / reach, reach), format="~r")
    chart = (
        alt.Chart(cells)
        .mark_rect(stroke="#D1D5DB", strokeWidth=0.3)
        .encode(
            alt.X(
                "west:Q",
                title=_("Longitude"),
                scale=alt.Scale(domain=[west, east], nice=False),
                axis=degrees,
            ),
            alt.Y(
                "south:Q",
                title=_("Latitude"),
                scale=alt.Scale(domain=[south, north], nice=False),
                axis=degrees,
            ),
            alt.Color("value:Q", title=_("Multiplier"), scale=colours, legend=legend),
            x2="east:Q",
            y2="north:Q",
            tooltip=[
                alt.Tooltip("value:Q", title=_("Multiplier"), format=".3~r"),
                alt.Tooltip("reports:Q", title=_("Observations"), format=","),
            ],
        )
    )
    return alt.hconcat(chart.properties(width=round(width), height=round(height)))


def _log_ticks(low: float, high: float) -> list[float]:
    """Round numbers, the more of them the narrower the range."""
    decades = math.log10(high / low)
    leads = (1,) if decades > 2.5 else (1, 2, 5) if decades > 1 else (1, 1.2, 1.5, 2, 3, 5, 6, 8)
    ticks = [lead * 10.0**power for power in range(-8, 9) for lead in leads]
    return [tick for tick in ticks if min(low, 1) <= tick <= max(high, 1)]


def _two_colours(names: list[str], colour: str) -> alt.Color:
    scale = alt.Scale(domain=names, range=[colour, theme.GREY])
    return alt.Color("series:N", scale=scale, title=None)


def _few_years() -> alt.X:
    return theme.year_axis().axis(format="d", tickMinStep=1, tickCount=5, grid=False)


def _unity() -> alt.Chart:
    return alt.Chart().mark_rule(color=theme.GREY).encode(y=alt.datum(1))


def _yearly_tooltip(field: str, _: Language) -> list[alt.Tooltip]:
    return [
        alt.Tooltip("year:Q", title=_("Year"), format="d"),
        alt.Tooltip(f"{field}:Q", title=_("Estimate"), format=".3~r"),
    ]


def _panels(layers: alt.LayerChart | alt.FacetChart, rows: pd.DataFrame) -> alt.FacetChart:
    names = list(dict.fromkeys(rows["panel"]))
    columns = 2 if len(names) == 4 else min(len(names), 3)
    lines = math.ceil(len(names) / columns)
    return layers.properties(
        width=(theme.WIDTH - AXIS_ROOM - 10) // columns - 16,
        height=min(150, (theme.MAX_HEIGHT - 70) // lines - 40),
    ).facet(alt.Facet("panel:N", title=None, sort=names), columns=columns, spacing=16)
