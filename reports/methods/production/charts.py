"""The charts of a production model. Titles and labels arrive in the reader's language."""

from collections.abc import Mapping, Sequence

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.language import Language

# Each quadrant's fill, and whether it lies right of B = Bmsy and above F = Fmsy.
QUADRANTS = {
    "green": ("#CDE9D3", True, False),
    "yellow": ("#FBF3C4", False, False),
    "orange": ("#FBDDB5", True, True),
    "red": ("#F4C3BE", False, True),
}
_HALF_WIDTH = theme.WIDTH // 2 - 65
_THIRD_WIDTH = theme.WIDTH // 3 - 30


def kobe(
    track: pd.DataFrame, cloud: pd.DataFrame, labels: Mapping[str, str], _: Language
) -> alt.LayerChart:
    """The medians' track over the last year's draws, with `labels` in each quadrant's corner."""
    right, top = (
        max(2.0, 1.12 * track[name].max(), 1.1 * cloud[name].quantile(0.975))
        for name in ("b_bmsy", "f_fmsy")
    )
    axis = alt.Axis(grid=False, tickCount=6, format="~f")
    x = alt.X("b_bmsy:Q", title=_("Stock, B/Bmsy"), axis=axis).scale(domain=[0, right], nice=False)
    y = alt.Y("f_fmsy:Q", title=_("Fishing pressure, F/Fmsy"), axis=axis)
    y = y.scale(domain=[0, top], nice=False)
    fills, texts = [], []
    for name, (colour, ample, overfishing) in QUADRANTS.items():
        corner = {"b_bmsy": right * ample, "f_fmsy": top * overfishing, "label": labels[name]}
        base = alt.Chart(pd.DataFrame([corner])).encode(x=x, y=y)
        fills.append(base.mark_rect(color=colour).encode(x2=alt.datum(1), y2=alt.datum(1)))
        # Tracks begin at the bottom right, so that quadrant's label keeps to its top.
        high = overfishing or ample
        place = alt.Chart(pd.DataFrame([corner | {"f_fmsy": top if overfishing else int(high)}]))
        texts.append(
            place.mark_text(
                align="right" if ample else "left",
                baseline="top" if high else "bottom",
                dx=-6 if ample else 6,
                dy=6 if high else -5,
                color=theme.INK,
            ).encode(x=x, y=y, text="label:N")
        )
    tooltip = [
        alt.Tooltip("year:Q", title=_("Year"), format="d"),
        alt.Tooltip("b_bmsy:Q", title="B/Bmsy", format=".2f"),
        alt.Tooltip("f_fmsy:Q", title="F/Fmsy", format=".2f"),
    ]
    path, last, ends = (
        alt.Chart(rows).encode(x=x, y=y) for rows in (track, track.tail(1), track.iloc[[0, -1]])
    )
    inside = cloud[(cloud["b_bmsy"] < right) & (cloud["f_fmsy"] < top)].round(3)
    layers = [
        *fills,
        alt.Chart(inside).mark_circle(size=14, color=theme.GREY, opacity=0.25).encode(x=x, y=y),
        path.mark_line(color=theme.INK, strokeWidth=1.2).encode(order="year:Q"),
        path.mark_circle(color=theme.INK, size=20, opacity=1).encode(tooltip=tooltip),
        last.mark_circle(color=theme.BLUE, size=150, opacity=1, stroke="white", strokeWidth=2),
        *_year_labels(ends),
        *texts,
    ]
    return alt.LayerChart(layer=layers, height=320)


def production_curve(curve: pd.DataFrame, catches: pd.DataFrame, _: Language) -> alt.LayerChart:
    """Surplus production by stock size, under the track of the catches."""
    x = alt.X("biomass_t:Q", title=_("Biomass, t"), axis=alt.Axis(grid=False, tickCount=6))
    title = _("Surplus production and catch, t")
    base = alt.Chart(curve.assign(lower=curve["lower"].clip(lower=0))).encode(x=x)
    path, ends = (
        alt.Chart(rows).encode(x=x, y=alt.Y("catch_t:Q", title=title))
        for rows in (catches, catches.iloc[[0, -1]])
    )
    tooltip = [
        alt.Tooltip("year:Q", title=_("Year"), format="d"),
        alt.Tooltip("catch_t:Q", title=_("Catch, t"), format=",.0f"),
        alt.Tooltip("surplus_t:Q", title=_("Surplus production, t"), format=",.0f"),
    ]
    growing = base.transform_filter("datum.surplus_t >= 0")
    layers = [
        base.mark_area(color=theme.PURPLE, opacity=0.2).encode(
            y=alt.Y("lower:Q", title=title), y2="upper:Q"
        ),
        growing.mark_line(color=theme.PURPLE).encode(y=alt.Y("surplus_t:Q", title=title)),
        path.mark_line(color=theme.INK, strokeWidth=1).encode(order="year:Q"),
        path.mark_circle(color=theme.INK, size=22, opacity=1).encode(tooltip=tooltip),
        *_year_labels(ends),
    ]
    return alt.LayerChart(layer=layers)


def prior_panels(densities: pd.DataFrame, _: Language) -> alt.ConcatChart:
    """The prior and the posterior of each value of `panel`."""
    names = {"prior": _("Prior"), "posterior": _("Posterior")}
    rows = densities.melt(["panel", "value"], list(names), var_name="kind", value_name="density")
    colours = alt.Scale(domain=list(names.values()), range=[theme.GREY, theme.PURPLE])
    panels = [
        alt.Chart(own, title=str(title), width=_THIRD_WIDTH, height=90)
        .mark_area(opacity=0.5)
        .encode(
            x=alt.X("value:Q", title=None, scale=alt.Scale(zero=False, nice=False)).axis(
                grid=False, tickCount=4, format=",~r"
            ),
            y=alt.Y("density:Q", stack=None, axis=None),
            color=alt.Color("kind:N", scale=colours, title=None),
        )
        for title, own in rows.assign(kind=rows["kind"].map(names)).groupby("panel", sort=False)
    ]
    return alt.ConcatChart(concat=panels, columns=3, spacing=22)


def band_panels(
    rows: pd.DataFrame, reference: float, colour: str = theme.PURPLE
) -> alt.ConcatChart:
    """A median with its band for each value of `panel`, against a dashed reference level."""
    alone = rows["panel"].nunique() == 1
    panels = []
    for title, own in rows.groupby("panel", sort=False):
        base = alt.Chart(own).encode(x=_years(alone))
        layers = [
            base.mark_area(color=colour, opacity=0.2).encode(
                y=alt.Y("lower:Q", title=None), y2="upper:Q"
            ),
            _level(reference),
            base.mark_line(color=colour).encode(y=alt.Y("value:Q", title=None)),
        ]
        width = theme.WIDTH - 90 if alone else _HALF_WIDTH
        panels.append(alt.LayerChart(layer=layers, title=str(title), width=width, height=150))
    return alt.ConcatChart(concat=panels, columns=2, spacing=18)


def fit_lines(
    rows: pd.DataFrame, fits: Sequence[str], legend: str | None, ratios: Sequence[str]
) -> alt.ConcatChart:
    """In each `panel`, a line for each `fit` with a dot at its end. The first fit is in black.

    The panels named in `ratios` have a dashed line at one.
    """
    palette = [theme.INK, *(theme.SERIES * len(fits))][: len(fits)]
    colour = alt.Color(
        "fit:N",
        scale=alt.Scale(domain=list(fits), range=palette),
        legend=alt.Legend(title=legend, columns=8 if legend else 3, labelLimit=170),
    )
    panels = []
    for title, own in rows.groupby("panel", sort=False):
        lines, ends = (
            alt.Chart(each).encode(x=_years(False), y=alt.Y("value:Q", title=None), color=colour)
            for each in (own, own.sort_values("year").groupby("fit").tail(1))
        )
        layers = [_level(1)] if title in ratios else []
        layers += [lines.mark_line(strokeWidth=1.4), ends.mark_circle(size=30, opacity=1)]
        panels.append(alt.LayerChart(layer=layers, title=str(title), width=_HALF_WIDTH, height=140))
    return alt.ConcatChart(concat=panels, columns=2, spacing=18)


def _years(wide: bool) -> alt.X:
    return theme.year_axis().axis(format="d", tickMinStep=1, grid=False, tickCount=9 if wide else 5)


def _level(value: float) -> alt.Chart:
    rule = alt.Chart(pd.DataFrame({"value": [value]})).mark_rule(
        color=theme.GREY, strokeDash=[4, 3]
    )
    return rule.encode(y=alt.Y("value:Q", title=None))


def _year_labels(points: alt.Chart) -> list[alt.Chart]:
    """The year above each point, on a white halo that keeps it legible over lines."""
    labelled = points.encode(text=alt.Text("year:Q", format="d"))
    return [
        labelled.mark_text(dy=-14, fontWeight="bold", stroke="white", strokeWidth=3, opacity=0.85),
        labelled.mark_text(dy=-14, fontWeight="bold", color=theme.INK),
    ]
