"""A TAC that a manager is trying, beside the advised one."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from reports.advice.forecast import forecast_chart, forecast_series
from reports.advice.summary import probability
from reports.common import theme
from reports.common.blocks import Figure, Key
from reports.common.language import NO_BREAK, Language
from reports.stock.bands import bands_explained
from reports.stock.series import stock_tonnes, tonnes
from reports.stock.series_chart import stacked, up_to
from reports.stock.status import Level
from warehouse.results.advice import Advice, Option


def tried_tonnes(advice: Advice, tried: Option, _: Language) -> str:
    """A TAC that was typed keeps its decimals, so that the reader sees how it was understood."""
    if tried.catch_t == advice.tac_t:
        return tonnes(tried.catch_t, _)
    decimals = len(f"{tried.catch_t:.3f}".rstrip("0").partition(".")[2])
    return f"{_.number(tried.catch_t, decimals)}{NO_BREAK}{_.unit('t')}"


def verdict(advice: Advice, tried: Option, _: Language) -> tuple[str, Level]:
    """The answer in a sentence or two, and how alarming it is."""
    said = {"tac": tried_tonnes(advice, tried, _), "year": tried.next_year.year}
    if tried.exceeds_stock:
        return _("A TAC of {tac} is more than the stock is likely to hold.", **said), "danger"
    if tried.risk is None:
        stock = stock_tonnes(tried.next_year.median_t, _)
        return _("A TAC of {tac} leaves about {stock} in {year}.", stock=stock, **said), "unknown"
    sentence = _(
        "With a TAC of {tac}, the risk of a stock under its limit in {year} is {risk}.",
        risk=probability(tried.risk, _),
        **said,
    )
    accepted = _accepted_risk(advice)
    if accepted is None:
        return sentence, "danger" if tried.risk >= 0.5 else "unknown"
    if tried.risk > accepted:
        over = _("That is over the accepted {risk}.", risk=_.percent(accepted))
        return f"{sentence} {over}", "danger"
    within = _("That is within the accepted {risk}.", risk=_.percent(accepted))
    return f"{sentence} {within}", "good"


def forecast_figure(advice: Advice, tried: Option, unfished: Option, _: Language) -> Figure:
    """The axis is set by the forecast with no catch, so it stays still while the TAC moves."""
    series = [
        forecast_series(_("With this TAC"), tried.forecast, theme.INK, advice),
        forecast_series(_("With the advised TAC"), advice.forecast, theme.VERMILION, advice),
    ]
    largest = forecast_series("", unfished.forecast, theme.GREY, advice)
    caption = _(
        "The stock if the same TAC is taken each year from {year}, with {level} intervals.",
        year=advice.year,
        level=_.level(advice.level or 0),
    )
    chart = forecast_chart(advice, series, [largest], _)
    borders = bands_explained((advice.points.limit_t, advice.points.target_t), _)
    explained = f"{caption} {borders}".strip()
    return Figure(chart, explained, caption, stacked(series), advice.runs, key=Key(_("Stock, t")))


def risk_figure(advice: Advice, tried: Option, curve: Sequence[Option], _: Language) -> Figure:
    """`curve` holds options over the range of TACs on offer."""
    data = pd.DataFrame([(each.catch_t, each.risk) for each in curve], columns=["tac_t", "risk"])
    tac, risk = _("TAC, t"), _("Risk of a stock under the limit")
    accepted = _accepted_risk(advice)
    top = min(1.0, 1.2 * max(data["risk"].max(), tried.risk or 0, accepted or 0, 0.05))
    base = alt.Chart().encode(
        alt.X("tac_t:Q", title=tac, axis=alt.Axis(format=",~r", grid=False, tickCount=6)),
        up_to(top, risk, "risk", "~%"),
        tooltip=[
            alt.Tooltip("tac_t:Q", title=tac, format=",.5~r"),
            alt.Tooltip("risk:Q", title=risk, format=".1%"),
        ],
    )
    names = [_("This TAC"), _("Advised TAC")]
    marks = pd.DataFrame(
        {"name": names, "tac_t": [tried.catch_t, advice.tac_t], "risk": [tried.risk, advice.risk]}
    )
    scale = alt.Scale(domain=names, range=[theme.INK, theme.VERMILION])
    layers = [
        base.mark_line(color=theme.GREY).properties(data=data),
        base.mark_circle(size=110, opacity=1)
        .encode(alt.Color("name:N", title=None, scale=scale))
        .properties(data=marks.iloc[::-1]),
    ]
    caption = _("The risk for {year} at each TAC.", year=tried.next_year.year)
    if accepted is not None:
        line = alt.Chart(pd.DataFrame({"risk": [accepted]})).encode(y="risk:Q")
        layers.insert(0, line.mark_rule(color=theme.GREY, strokeDash=[5, 3], tooltip=False))
        caption += " " + _("The dashed line is the accepted risk.")
    return Figure(alt.LayerChart(layer=layers), caption, caption, data, advice.runs)


def _accepted_risk(advice: Advice) -> float | None:
    return advice.rule.max_risk.value if advice.rule and advice.rule.max_risk else None
