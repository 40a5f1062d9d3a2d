"""A season's catch and catch rate against earlier seasons, on one calendar."""

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Figure, Key
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.season import Season, opening

EARLIER_SEASONS = 5
_EARLIER_COLOURS = (theme.ORANGE, theme.GREEN, theme.PURPLE, theme.SKY, theme.OLIVE)


def progress_figure(dossier: Dossier, season: Season, _: Language) -> Figure:
    days = _aligned(dossier, season)
    days["value"] = days.groupby("season")["catch_t"].cumsum()
    title = _("Catch so far, t")
    layers = [_lines(days, season, title, _)]
    caption = _("The catch in daily reports, added up through each season.")
    if season.tac_t:
        tac = alt.Chart(pd.DataFrame({"value": [season.tac_t]})).encode(y="value:Q")
        name = _("Advised TAC") if season.advised else _("TAC")
        layers += [
            tac.mark_rule(color=theme.INK, strokeDash=[6, 3], tooltip=False),
            tac.mark_text(text=f"{name} {season.year}", x=4, dy=-7, align="left", color=theme.INK),
        ]
    if season.runs_out_on:
        dates = [season.last_report.isoformat(), season.runs_out_on.isoformat()]
        ahead = alt.Chart(pd.DataFrame({"day": dates, "value": [season.catch_t, season.tac_t]}))
        dotted = ahead.mark_line(color=theme.BLUE, strokeDash=[2, 3], strokeWidth=2, tooltip=False)
        layers.append(dotted.encode(_calendar(), y="value:Q"))
        caption += " " + _("The dotted line goes on at the recent pace.")
    data = days[["season", "date", "catch_t", "value"]].rename(columns={"value": "so_far_t"})
    return Figure(
        alt.LayerChart(layer=layers), caption, caption, data, key=Key(columns={"so_far_t": title})
    )


def catch_rate_figure(dossier: Dossier, season: Season, _: Language) -> Figure:
    """By reported effort where this season has any, else by vessel-days."""
    days = _aligned(dossier, season)
    catch, effort, title = "catch_t", "vessels", _("Catch per vessel-day, t")
    if days.loc[days["season"] == season.year, "effort"].sum() > 0:
        catch, effort, title = "catch_with_effort_t", "effort", _("Catch per unit of effort, t")
    week = (days["day"] - pd.Timestamp(opening(dossier, season.year))).dt.days // 7
    weeks = days.groupby(["season", week.rename("week")]).agg(
        day=("day", "min"), date=("date", "min"), catch=(catch, "sum"), effort=(effort, "sum")
    )
    weeks = weeks[weeks["effort"] > 0].reset_index()
    weeks["value"] = weeks["catch"] / weeks["effort"]
    caption = _("The fleet's catch rate by week. It is not standardised for vessel or area.")
    data = weeks[["season", "date", "value"]].rename(columns={"value": "catch_rate"})
    return Figure(
        _lines(weeks, season, title, _, points=True),
        caption,
        caption,
        data,
        key=Key(columns={"catch_rate": title}),
    )


def _aligned(dossier: Dossier, season: Season) -> pd.DataFrame:
    """This season and the last few before it. `day` moves each date into this season."""
    years = sorted(year for year in season.days["season"].unique() if year <= season.year)
    days = season.days[season.days["season"].isin(years[-1 - EARLIER_SEASONS :])]
    shifts = {year: opening(dossier, season.year) - opening(dossier, int(year)) for year in years}
    return days.assign(day=days["date"] + pd.to_timedelta(days["season"].map(shifts)))


def _calendar() -> alt.X:
    axis = alt.Axis(format="%e %b", grid=False, tickCount=7, labelSeparation=8)
    return alt.X("day:T", title=None, axis=axis, scale=alt.Scale(type="utc"))


def _lines(
    rows: pd.DataFrame, season: Season, title: str, _: Language, *, points: bool = False
) -> alt.LayerChart:
    years = sorted({season.year, *map(int, rows["season"])}, reverse=True)
    colours = [theme.BLUE, *_EARLIER_COLOURS][: len(years)]
    shown = rows[["season", "value"]].assign(
        day=rows["day"].dt.strftime("%Y-%m-%d"), date=rows["date"].dt.strftime("%d.%m.%Y")
    )
    this = alt.datum.season == season.year
    base = alt.Chart(shown).encode(
        _calendar(),
        alt.Y("value:Q", title=title, axis=alt.Axis(format=",~r", tickCount=5)),
        alt.Color(
            "season:N",
            scale=alt.Scale(domain=years, range=colours),
            legend=alt.Legend(title=None, symbolOpacity=1),
        ),
        tooltip=[
            alt.Tooltip("date:N", title=_("Date")),
            alt.Tooltip("value:Q", title=title, format=",.4~r"),
        ],
    )
    lines = base.mark_line().encode(strokeWidth=alt.condition(this, alt.value(3), alt.value(1.2)))
    dots = base.mark_circle(size=36).encode(
        opacity=alt.condition(this, alt.value(int(points)), alt.value(0))
    )
    return alt.LayerChart(layer=[lines, dots])
