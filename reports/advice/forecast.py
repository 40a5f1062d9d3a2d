"""The harvest rule and the forecast under the advised TAC."""

from collections.abc import Sequence
from dataclasses import replace

import altair as alt
import pandas as pd

from reports.advice.index_rule import index_rule_blocks
from reports.advice.summary import interval_heading, interval_text, probability, reasons, source_of
from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Paragraph, Table
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.methods.skill import skill_blocks
from reports.stock.bands import drawing, over_bands, room_for
from reports.stock.series import WEIGHT, Series, lead_series, marked
from reports.stock.series_chart import ceiling, stacked, up_to, years_of
from warehouse.results.advice import Advice, ForecastYear, Rule, Sourced
from warehouse.results.runs import Run

_YEARS_OF_HISTORY = 12


def rule_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """The rule's settings with their sources, and its shape where it has break points."""
    advice = dossier.advice
    if advice is not None and advice.index_rule:
        return index_rule_blocks(advice, advice.index_rule, _)
    if advice is None or advice.rule is None:
        return [Paragraph(_("No harvest rule has been applied to this stock."), "note")]
    rule = advice.rule
    settings = {
        _("Target rate (Etr)"): rule.target_rate,
        _("Rate at or under the limit (E0)"): rule.limit_rate,
        _("Largest rise in the TAC"): rule.max_increase,
        _("Largest cut in the TAC"): rule.max_decrease,
        _("Accepted risk of a stock under the limit"): rule.max_risk,
    }
    table = Table(
        caption=_("Settings of the harvest rule"),
        header=[_("Setting"), _("Source"), _("Value")],
        rows=[
            [name, _derived(setting, _) + source_of(setting, _), _.percent(setting.value, 1)]
            for name, setting in settings.items()
            if setting
        ],
        text_columns=2,
    )
    if advice.stock_status is None or advice.stock_t is None or advice.points.limit_t is None:
        return [table, *reasons(settings)]
    return [table, *reasons(settings), _rule_figure(advice, rule, _)]


def _derived(setting: Sourced, _: Language) -> str:
    """`0.8 × Fmsy. `, for a rate that a rule gives."""
    times = "" if setting.times == 1 else f"{_.number(setting.times).rstrip('0')} × "
    return f"{times}Fmsy. " if setting.rule else ""


def forecast_blocks(dossier: Dossier, _: Language) -> list[Block]:
    advice = dossier.advice
    if advice is None or advice.tac_t is None:
        return [Paragraph(_("With no advice, there is no forecast."), "note")]
    if advice.index_rule:
        return [Paragraph(_("There is no forecast: an index rule needs none."), "note")]
    if not advice.forecast:
        said = _("There is no forecast: the advice rests on the latest estimate, not on a model.")
        return [Paragraph(said, "note")]
    notes = [_("The stock is the median of what that year's fishery draws on.")]
    if any(each.exceeds_stock for each in advice.forecast):
        notes.append(_("† This catch is more than the stock is likely to hold."))
    origins = {each.year: _(each.title) for each in advice.interim}
    years = shown_forecast(dossier, advice, _)
    if any(e.catch_t != shown.catch_t for e, shown in zip(advice.forecast, years, strict=True)):
        notes.append(_("Of a recorded catch, the model removes the recorded number of animals."))
    table = Table(
        caption=_("The forecast under the advised TAC"),
        header=[
            *(_("Year"), _("Catch taken as"), _("Catch, t"), _("Stock, t")),
            *(interval_heading(advice, _), _("Risk of a stock under the limit")),
        ],
        rows=[
            [
                str(each.year),
                _.number(None)
                if each.catch_t is None
                else origins.get(each.year, _("Advised TAC")),
                _.tonnes(each.catch_t) + (" †" if each.exceeds_stock else ""),
                _.estimate(each.median_t),
                interval_text(each, _),
                probability(each.risk, _),
            ]
            for each in years
        ],
        text_columns=2,
        note=" ".join(notes),
        runs=advice.runs,
    )
    return [_forecast_figure(dossier, advice, _), table]


def forecasting_run(dossier: Dossier) -> Run | None:
    """The run that the advice's forecast comes from, unless a later one has taken its place."""
    advice, basis = dossier.advice, dossier.basis
    return (
        basis.run
        if advice and advice.forecast and basis and basis.run.id == advice.basis.run
        else None
    )


def basis_skill_blocks(dossier: Dossier, _: Language) -> list[Block]:
    run = forecasting_run(dossier)
    return skill_blocks(run, _) if run else []


def shown_forecast(dossier: Dossier, advice: Advice, _: Language) -> list[ForecastYear]:
    """A year that the basis estimates has that estimate, and a catch is as it was recorded."""
    lead = lead_series(dossier, _)
    own = lead is not None and lead.unit == WEIGHT and list(lead.runs) == advice.runs
    estimated = lead.known.dropna().set_index("year") if lead and own else pd.DataFrame()
    recorded = {
        each.year: each.catch_t for each in advice.inputs.history if each.catch_sources == 1
    }
    shown: dict[int, float | None] = {}
    for year in advice.interim:
        if year.origin == "catch":
            shown[year.year] = recorded.get(year.year)
        elif year.origin == "assumed":
            shown[year.year] = shown.get(year.year - 1)
    years = []
    for each in advice.forecast:
        update = {"catch_t": shown[each.year]} if shown.get(each.year) else {}
        if each.year in estimated.index and each.year < advice.year:
            row = estimated.loc[each.year]
            update["median_t"] = row["value"]
            if lead and lead.level == advice.level:
                update |= {"lower_t": row["lower"], "upper_t": row["upper"]}
        years.append(each.model_copy(update=update))
    return years


def forecast_series(
    label: str, years: Sequence[ForecastYear], colour: str, advice: Advice
) -> Series:
    rows = pd.DataFrame(
        [(each.year, each.median_t, each.lower_t, each.upper_t) for each in years],
        columns=["year", "value", "lower", "upper"],
    )
    return Series(label, WEIGHT, colour, advice.level, "", marked(rows, 0.0, False))


def forecast_chart(
    advice: Advice, series: Sequence[Series], fitted_to: Sequence[Series], _: Language
) -> alt.LayerChart:
    """The series over the reference zones, on an axis that would hold those it is `fitted_to`."""
    borders = advice.points.limit_t, advice.points.target_t
    draw = drawing(series, years_of(stacked(series)), _)
    top = ceiling(fitted_to, room_for(borders))
    return alt.LayerChart(layer=over_bands(draw, borders, WEIGHT, top, _))


def _forecast_figure(dossier: Dossier, advice: Advice, _: Language) -> Figure:
    series = [
        forecast_series(_("Forecast"), shown_forecast(dossier, advice, _), theme.VERMILION, advice)
    ]
    lead = lead_series(dossier, _)
    if lead and lead.unit == WEIGHT and lead.runs == (advice.basis.run,):
        recent = lead.rows.tail(_YEARS_OF_HISTORY)
        ahead = series[0].rows
        series[0] = replace(series[0], rows=ahead[ahead["year"] > recent["year"].max()])
        series.insert(0, Series(lead.label, WEIGHT, lead.colour, lead.level, "", recent))
    caption = _("The stock, and its forecast if the advised TAC is taken each year.")
    level = _.level(advice.level or 0)
    interval = _("The forecast is a median with a {level} interval.", level=level)
    return Figure(
        chart=forecast_chart(advice, series, series, _),
        caption=f"{caption} {interval}",
        alt=caption,
        data=stacked(series),
        runs=advice.runs,
        key=Key(_("Stock, t")),
    )


def _rule_figure(advice: Advice, rule: Rule, _: Language) -> Figure:
    limit, stock = advice.points.limit_t or 0, advice.stock_t or 0
    target = advice.points.target_t or limit
    floor, full = rule.limit_rate.value if rule.limit_rate else 0, rule.target_rate.value
    end = 1.3 * max(target, stock)
    corners = pd.DataFrame({"stock_t": [0, limit, target, end], "rate": [floor, floor, full, full]})
    x = alt.X("stock_t:Q", title=_("Stock, t"), scale=alt.Scale(domain=[0, end], nice=False))
    x = x.axis(format=",~r", tickCount=7, grid=False)
    y = up_to(1.25 * full, _("Share caught"), "rate", "~%")
    named = {"Blim": limit} | ({"Btr": target} if target > limit else {})
    borders = alt.Chart(pd.DataFrame({"stock_t": named.values(), "name": list(named)})).encode(x=x)
    now = alt.Chart(pd.DataFrame({"stock_t": [stock], "rate": [advice.rate]})).encode(x=x, y=y)
    layers = [
        borders.mark_rule(color=theme.GREY, strokeDash=[5, 3]),
        borders.mark_text(y=6, dx=4, align="left", color=theme.GREY).encode(text="name:N"),
        alt.Chart(corners.reset_index())
        .mark_line(color=theme.INK)
        .encode(x=x, y=y, order="index:Q"),
        now.mark_circle(color=theme.VERMILION, size=110, opacity=1),
        now.mark_text(text=str(advice.year), dx=-8, dy=-12, color=theme.VERMILION),
    ]
    caption = _(
        "The harvest rule. The point is the stock that it is applied to for {year}.",
        year=advice.year,
    )
    chart = alt.LayerChart(layer=layers, height=170)
    return Figure(
        chart,
        caption,
        caption,
        corners,
        advice.runs,
        key=Key(columns={"rate": _("Share caught, from 0 to 1")}),
    )
