"""Charts of a depletion run, with a panel for each season."""

import math
from dataclasses import dataclass

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.language import Language

MAX_PANELS = 12
AXIS_ROOM = 56
# Labels keep within the panel and take a fixed width, so that the panels line up.
Y_AXIS = alt.Axis(tickCount=4, labelFlush=True, minExtent=42)


@dataclass(frozen=True)
class Axes:
    """What a method plots; titles are in the reader's language."""

    x: str
    y: str
    y_from_zero: bool
    colour: str


def regression_panels(periods: pd.DataFrame, axes: Axes, _: Language) -> alt.FacetChart:
    """Points, line and band. `panel` titles a season, and `estimated` says if it gave a stock."""
    base = alt.Chart().encode(
        x=alt.X(
            "cumulative:Q",
            title=None,
            axis=alt.Axis(tickCount=4, grid=False, labelBound=True, labelSeparation=6),
            scale=alt.Scale(nice=False, padding=7, zero=True),
        )
    )

    def height(field: str) -> alt.Y:
        scale = alt.Scale(zero=axes.y_from_zero)
        return alt.Y(f"{field}:Q", title=None, axis=Y_AXIS, scale=scale)

    colour = alt.condition("datum.estimated", alt.value(axes.colour), alt.value(theme.GREY))
    dashes = alt.condition("datum.estimated", alt.value([1, 0]), alt.value([4, 3]))
    fitted = base.transform_filter("isValid(datum.fitted)")
    band = fitted.mark_area(opacity=0.18).encode(height("band_lower"), y2="fitted_upper:Q")
    line = fitted.mark_line(strokeWidth=2).encode(height("fitted"), strokeDash=dashes)
    points = base.mark_circle(color=theme.INK, size=_point_size(periods), opacity=0.8).encode(
        height("observed"), tooltip=_tooltip(_)
    )
    # A catch rate cannot be negative, so on a plain scale the band is not drawn below zero.
    floor = "min(0, datum.fitted)" if axes.y_from_zero else "datum.fitted_lower"
    layers = alt.layer(
        band.encode(color=colour), line.encode(color=colour), points, data=_plain(periods)
    ).transform_calculate(band_lower=f"max(datum.fitted_lower, {floor})")
    return season_panels(layers, periods, axes.x, axes.y)


def residual_panels(periods: pd.DataFrame, axes: Axes, _: Language) -> alt.FacetChart:
    """Residuals by date, in which a run of one sign shows as a block of stems."""
    dates = alt.Axis(format="%e %b", tickCount=3, grid=False, labelBound=True, labelSeparation=6)
    base = alt.Chart().encode(
        alt.X("start:T", title=None, axis=dates, scale=alt.Scale(type="utc", padding=7)),
        alt.Y("residual:Q", title=None, axis=Y_AXIS),
    )
    layers = alt.layer(
        alt.Chart().mark_rule(color=theme.GREY).encode(y=alt.datum(0)),
        base.mark_rule(color=axes.colour).encode(y2=alt.datum(0)),
        base.mark_circle(color=axes.colour, size=_point_size(periods), opacity=1).encode(
            tooltip=_tooltip(_)
        ),
        data=_plain(periods),
    )
    return season_panels(layers, periods, _("First day of the period"), _("Observed less fitted"))


def season_panels(
    layers: alt.LayerChart | alt.FacetChart, periods: pd.DataFrame, x: str, y: str
) -> alt.FacetChart:
    """Each season has scales of its own, so the axes are titled once, around the whole grid."""
    seasons = periods["year"].nunique()
    columns = 2 if seasons == 4 else min(seasons, 3)
    rows = math.ceil(seasons / columns)
    header = alt.Header(
        titleOrient="left", titleFontWeight="normal", labelOrient="top", labelPadding=4
    )
    return (
        layers.properties(
            width=(theme.WIDTH - 30) // columns - AXIS_ROOM,
            height=min(theme.HEIGHT - 45 * (columns - 1), (theme.MAX_HEIGHT - 40) // rows - 62),
        )
        .facet(alt.Facet("panel:N", title=y, header=header), columns=columns, spacing=12)
        .resolve_scale(x="independent", y="independent")
        .properties(title=alt.Title(x, orient="bottom", anchor="middle", fontWeight="normal"))
    )


def _plain(periods: pd.DataFrame) -> pd.DataFrame:
    """A date with no time of day is read as UTC, and so is the same day in every time zone."""
    return periods.assign(start=periods["start"].dt.strftime("%Y-%m-%d"))


def _point_size(periods: pd.DataFrame) -> int:
    return 32 if periods.groupby("year").size().max() <= 30 else 12


def _tooltip(_: Language) -> list[alt.Tooltip]:
    return [
        alt.Tooltip("start:T", timeUnit="utcyearmonthdate", title=_("First day of the period")),
        alt.Tooltip("catch_t:Q", title=_("Catch, t"), format=",.4~r"),
        alt.Tooltip("effort:Q", title=_("Effort"), format=",.4~r"),
        alt.Tooltip("catch_rate:Q", title=_("Catch per unit of effort, t"), format=",.3~r"),
    ]
