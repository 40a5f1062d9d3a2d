"""When the fleet reported, and what standardising and the outlier test did to its catches."""

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Figure, Key
from reports.common.language import Language
from reports.methods.polynomial.charts import MOST_POINTS, X_AXIS, thinned
from warehouse.records.grids import LEAST_VESSELS
from warehouse.results.runs import Run

_SEASONS_SHOWN = 25
_DATES = alt.Axis(format="%e %b", tickCount=4, grid=False, labelSeparation=6)
# A season that starts in this year or the next has 29 February.
_LEAP_YEAR = 2000


def dates_figure(run: Run, seasons: pd.DataFrame, _: Language) -> Figure:
    """Buyanovsky's figure 1a."""
    rows = run.table("dates")[["year", "date"]].merge(seasons[["year", "base_start", "base_end"]])
    rows = rows[rows["year"].isin(sorted(set(rows["year"]))[-_SEASONS_SHOWN:])]
    rows = rows[["year", "date"]].assign(
        in_base_window=rows["date"].between(rows["base_start"], rows["base_end"])
    )
    # All seasons are laid over one, whose February is a long one.
    first = _LEAP_YEAR - ((run.settings["season_start"] or run.season_start) > "02-29")
    year = rows["date"].dt.year - rows["year"] + first
    parts = {True: _("In the base window"), False: _("Other dates")}
    drawn = rows[["year"]].assign(
        day=year.astype(str) + rows["date"].dt.strftime("-%m-%d"),
        part=rows["in_base_window"].map(parts),
    )
    colours = alt.Scale(domain=list(parts.values()), range=[theme.WINE, "#B8BEC7"])
    chart = (
        alt.Chart(drawn, height=18 * rows["year"].nunique())
        .mark_tick(thickness=2, size=11, opacity=1)
        .encode(
            alt.X("day:T", title=None, axis=_DATES, scale=alt.Scale(type="utc", padding=7)),
            alt.Y("year:O", title=_("Season")),
            alt.Color("part:N", title=None, scale=colours),
        )
    )
    caption = _("The dates with reports in each season.")
    return Figure(
        chart,
        caption,
        _("A row of ticks by date for each season."),
        rows,
        [run.id],
        key=Key(columns={"in_base_window": parts[True]}),
    )


def standardising_figures(run: Run, y_title: str, _: Language) -> list[Figure]:
    """Buyanovsky's figure 2, for the last season. Only analysts see it vessel by vessel."""
    if not run.settings["standardise"]:
        return []
    panels = [_("As reported"), _("Standardised")]
    described = _("Two panels of catches by date, before and after standardising.")
    x = alt.X("date:T", title=None, axis=_DATES, scale=alt.Scale(type="utc", padding=7))
    figures = []
    if "spread" in run.table_names and len(rows := _last_season(run.table("spread"))):
        drawn = pd.concat(
            rows[["date"]].assign(panel=panel, mean=rows[f"{name}_mean"], sd=rows[f"{name}_sd"])
            for panel, name in zip(panels, ("raw", "used"), strict=True)
        )
        drawn = drawn.assign(low=(drawn["mean"] - drawn["sd"]).clip(lower=0))
        base = alt.Chart().encode(x)
        layers = alt.layer(
            base.mark_rule(color=theme.WINE, opacity=0.5).encode(
                alt.Y("low:Q", title=y_title), y2="high:Q"
            ),
            base.mark_circle(color=theme.WINE, size=16, opacity=1).encode(y="mean:Q"),
            data=_dated(drawn.assign(high=drawn["mean"] + drawn["sd"])),
        )
        caption = _(
            "The vessels' mean catch and its standard deviation in the season of {year}, as "
            "reported and as fitted. Dates with fewer than {least} vessels are left out.",
            year=rows["year"].iloc[0],
            least=LEAST_VESSELS,
        )
        figures.append(
            Figure(_pair(layers, panels), caption, described, rows, [run.id], key=Key(y_title))
        )
    if "reports" in run.table_names:
        rows = _last_season(run.table("reports")).merge(
            run.table("vessels")[["year", "vessel", "factor"]]
        )
        rows = thinned(rows, MOST_POINTS)
        rows = rows[["year", "date", "standardised"]].assign(
            raw=rows["standardised"] / rows["factor"], number=pd.factorize(rows["vessel"])[0] + 1
        )
        drawn = rows.rename(columns=dict(zip(("raw", "standardised"), panels, strict=True)))
        points = (
            alt.Chart(_dated(drawn.melt(["date", "number"], panels, "panel")))
            .mark_point(size=16, strokeWidth=1)
            .encode(x, alt.Y("value:Q", title=y_title))
            .encode(alt.Color("number:N", legend=None), alt.Shape("number:N", legend=None))
        )
        caption = _(
            "Catches in the season of {year}, with a different mark for each vessel.",
            year=rows["year"].iloc[0],
        )
        figures.append(
            Figure(
                _pair(points, panels),
                caption,
                described,
                rows,
                [run.id],
                True,
                key=Key(y_title, {"number": _("Number of the mark")}),
            )
        )
    return figures


def outlier_figures(run: Run, y_title: str, _: Language) -> list[Figure]:
    """Buyanovsky's figure 3, for the last season that had an outlier. An outlier is one vessel's
    catch, so only analysts see it."""
    if "reports" not in run.table_names or (changed := run.table("changed")).empty:
        return []
    year = changed["year"].max()
    reports = run.table("reports").query(f"year == {year}")
    rows = pd.concat([thinned(reports[~reports["changed"]], MOST_POINTS), reports.query("changed")])
    rows = rows[["cumulative", "standardised", "used", "changed"]]
    panels = [_("Before"), _("After")]
    drawn = rows.rename(columns=dict(zip(("standardised", "used"), panels, strict=True)))

    def key(usual: str, outlier: str) -> dict[str, object]:
        scale = alt.Scale(domain=[False, True], range=[usual, outlier])
        return {"shorthand": "changed:N", "scale": scale, "legend": None}

    points = (
        alt.Chart(drawn.melt(["cumulative", "changed"], panels, "panel"))
        .mark_point(filled=True, opacity=0.7)
        .encode(
            alt.X("cumulative:Q", title=_("Cumulative catch, t"), axis=X_AXIS),
            alt.Y("value:Q", title=y_title),
            color=key(theme.GREY, theme.VERMILION),
            shape=key("circle", "diamond"),
            size=alt.condition("datum.changed", alt.value(70), alt.value(14)),
        )
    )
    caption = _(
        "Catches in the season of {year}, before and after the outliers (diamonds) were replaced.",
        year=year,
    )
    described = _("Two panels of catches against the cumulative catch.")
    return [
        Figure(_pair(points, panels), caption, described, rows, [run.id], True, key=Key(y_title))
    ]


def _last_season(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["year"] == rows["year"].max()]


def _dated(rows: pd.DataFrame) -> pd.DataFrame:
    """A date with no time of day is read as UTC, and so is the same day in every time zone."""
    return rows.assign(date=rows["date"].dt.strftime("%Y-%m-%d"))


def _pair(chart: alt.Chart | alt.LayerChart | alt.FacetChart, panels: list[str]) -> alt.FacetChart:
    sized = chart.properties(width=theme.WIDTH // 2 - 45, height=170)
    return sized.facet(column=alt.Column("panel:N", title=None, sort=panels))
