"""The charts of a catch-survey analysis. Titles and labels arrive in the reader's language."""

import math
from collections.abc import Callable

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.language import Language
from zapas_core.messages import N_

PANEL_WIDTH = theme.WIDTH - 90
_COUNTS = (
    (1e6, N_("million individuals")),
    (1e3, N_("thousand individuals")),
    (1.0, N_("individuals")),
)


def count_unit(values: pd.Series, _: Language) -> tuple[float, str]:
    """The largest unit in which the greatest value is at least two."""
    size, name = next((each for each in _COUNTS if values.max() >= 2 * each[0]), _COUNTS[-1])
    return size, _(name)


def fit_panels(fits: pd.DataFrame, _: Language) -> alt.VConcatChart:
    """Each series' observations, with the model's line and band."""

    def draw(base: alt.Chart) -> list[alt.Chart]:
        points = base.mark_circle(color=theme.INK, size=36, opacity=1).encode(
            y=alt.Y("observed:Q", title=None),
            tooltip=[
                alt.Tooltip("year:Q", title=_("Year"), format="d"),
                alt.Tooltip("observed:Q", title=_("Observation"), format=",.4~r"),
                alt.Tooltip("fitted:Q", title=_("Model value"), format=",.4~r"),
            ],
        )
        return [*_line_with_band(base, "fitted"), points]

    return _panels(fits, draw, height=115)


def residual_panels(fits: pd.DataFrame, _: Language) -> alt.VConcatChart:
    """Log residuals as stems, on one scale."""
    reach = max(float(fits["residual"].abs().max()) * 1.1, 0.05)
    # Left to itself, so low a panel may get a step wider than its range, and only the zero tick.
    power = 10 ** math.floor(math.log10(reach))
    tick = reach // power * power
    axis = alt.Axis(values=[-tick, 0, tick], tickCount=3, format="~g")
    y = alt.Y("residual:Q", title=None, scale=alt.Scale(domain=[-reach, reach]), axis=axis)

    def draw(base: alt.Chart) -> list[alt.Chart]:
        tooltip = [
            alt.Tooltip("year:Q", title=_("Year"), format="d"),
            alt.Tooltip("residual:Q", title=_("Log residual"), format=".2f"),
        ]
        return [
            base.mark_line(color=theme.GREY, strokeWidth=1).encode(y=alt.datum(0)),
            base.mark_rule(color=theme.BLUE).encode(y=y, y2=alt.datum(0)),
            base.mark_circle(color=theme.BLUE, size=30, opacity=1).encode(y=y, tooltip=tooltip),
        ]

    return _panels(fits, draw, height=75)


def stage_lines(stages: pd.DataFrame, y_title: str) -> alt.LayerChart:
    """Every stage's abundance on one axis."""
    order = list(dict.fromkeys(stages["stage"]))
    colours = alt.Scale(domain=order, range=[theme.ORANGE, theme.GREEN, theme.BLUE][-len(order) :])
    legend = alt.Legend(direction="vertical", symbolOpacity=1, labelLimit=520)
    base = alt.Chart(stages).encode(
        x=theme.year_axis(), color=alt.Color("stage:N", scale=colours, title=None, legend=legend)
    )
    return alt.LayerChart(
        layer=[
            base.mark_area(opacity=0.15).encode(y=alt.Y("lower:Q", title=y_title), y2="upper:Q"),
            base.mark_line().encode(y=alt.Y("value:Q", title=y_title)),
        ]
    )


def peel_lines(peels: pd.DataFrame, y_title: str, _: Language) -> alt.LayerChart:
    """The commercial stock by each last year of data, with a dot where each line ends."""
    years = sorted({int(year) for year in peels["last_year"]}, reverse=True)
    colours = alt.Scale(domain=years, range=[theme.INK, *theme.SERIES, *theme.SERIES][: len(years)])
    base = alt.Chart(peels).encode(
        x=theme.year_axis(),
        y=alt.Y("legal:Q", title=y_title),
        color=alt.Color("last_year:N", scale=colours, title=_("Last year of data")),
    )
    ends = base.mark_circle(size=45, opacity=1).transform_filter("datum.year == datum.last_year")
    return alt.LayerChart(layer=[base.mark_line(strokeWidth=1.5), ends])


def _line_with_band(base: alt.Chart, field: str) -> list[alt.Chart]:
    return [
        base.mark_area(color=theme.BLUE, opacity=0.18).encode(
            y=alt.Y("lower:Q", title=None), y2="upper:Q"
        ),
        base.mark_line(color=theme.BLUE).encode(y=alt.Y(f"{field}:Q", title=None)),
    ]


def _panels(
    rows: pd.DataFrame, draw: Callable[[alt.Chart], list[alt.Chart]], *, height: int
) -> alt.VConcatChart:
    """A panel for each value of `panel`, one above another on the same years."""
    panels = [
        alt.LayerChart(
            layer=draw(alt.Chart(own).encode(x=theme.year_axis())),
            title=alt.Title(str(title), limit=PANEL_WIDTH),
            width=PANEL_WIDTH,
            height=height,
        )
        for title, own in rows.groupby("panel", sort=False)
    ]
    return alt.VConcatChart(vconcat=panels, spacing=14).resolve_scale(x="shared")
