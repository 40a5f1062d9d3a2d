"""Charts of a Kalman-filter run, with a panel for each season."""

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.language import Language
from reports.methods.depletion.charts import Y_AXIS, season_panels


def _by_date() -> alt.Chart:
    dates = alt.Axis(format="%e %b", tickCount=3, grid=False, labelBound=True, labelSeparation=6)
    scale = alt.Scale(type="utc", padding=7)
    return alt.Chart().encode(alt.X("start:T", title=None, axis=dates, scale=scale))


def _height(field: str) -> alt.Y:
    return alt.Y(f"{field}:Q", title=None, axis=Y_AXIS)


def _dated(periods: pd.DataFrame) -> pd.DataFrame:
    return periods.assign(start=periods["start"].dt.strftime("%Y-%m-%d"))


def rate_panels(periods: pd.DataFrame, _: Language) -> alt.FacetChart:
    """Catch rates by date, with q times the smoothed stock."""
    layers = alt.layer(
        _by_date().mark_circle(color=theme.INK, size=14, opacity=0.7).encode(_height("catch_rate")),
        _by_date().mark_line(color=theme.OLIVE, strokeWidth=2.2).encode(_height("fitted")),
        data=_dated(periods),
    )
    return season_panels(
        layers, periods, _("First day of the period"), _("Catch per unit of effort, t")
    )


def balance_panels(periods: pd.DataFrame, _: Language) -> alt.FacetChart:
    """The smoothed stock, with the catch and the net flow that have added up to change it."""
    names = [_("Stock on the ground"), _("Catch so far"), _("Net flow so far")]
    before = periods.groupby("year")[["catch_t", "flow"]].cumsum() - periods[["catch_t", "flow"]]
    columns = dict(zip(names, (periods["biomass"], before["catch_t"], before["flow"]), strict=True))
    rows = pd.concat(periods.assign(name=name, tonnes=values) for name, values in columns.items())
    scale = alt.Scale(domain=names, range=[theme.OLIVE, theme.GREY, theme.BLUE])
    lines = _by_date().mark_line(strokeWidth=2)
    layers = alt.layer(
        lines.encode(_height("tonnes"), alt.Color("name:N", title=None, scale=scale)),
        data=_dated(rows[["panel", "start", "name", "tonnes"]]),
    )
    return season_panels(layers, periods, _("First day of the period"), _("Tonnes"))


def profile_panels(profile: pd.DataFrame, _: Language) -> alt.FacetChart:
    """The rise in deviance against the initial biomass, with the level that sets the limits."""
    axis = alt.Axis(tickCount=3, grid=False, labelBound=True, labelSeparation=8, format=",~r")
    base = alt.Chart().encode(
        alt.X("biomass:Q", title=None, axis=axis, scale=alt.Scale(type="log", nice=False))
    )
    layers = alt.layer(
        base.mark_line(
            color=theme.GREY, strokeWidth=1, strokeDash=[4, 3], interpolate="step-before"
        ).encode(_height("cut_off")),
        base.mark_line(color=theme.OLIVE, strokeWidth=2).encode(_height("rise")),
        data=profile[profile["rise"] < 5 * profile["cut_off"]],
    )
    return season_panels(layers, profile, _("Initial biomass, t"), _("Rise in deviance"))
