"""The catch options year by year."""

import altair as alt
import pandas as pd

from reports.advice.summary import (
    distinct,
    interval_heading,
    interval_text,
    option_title,
    probability,
)
from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Table
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.bands import over_bands, room_for
from reports.stock.series import WEIGHT
from reports.stock.series_chart import up_to, years_of
from warehouse.results.advice import Advice, Option
from zapas_core.messages import N_

_HELD = {
    "catch": N_("the same catch each year"),
    "rate": N_("the same rate each year"),
    "rule": N_("applied anew each year"),
}
# Vermilion is kept for the advised TAC, and orange is too like it.
_COLOURS = tuple(each for each in theme.SERIES if each not in (theme.VERMILION, theme.ORANGE))


def option_years_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """Each coming year's stock under each option, with its interval and risk."""
    advice = dossier.advice
    if advice is None or not advice.options:
        return []
    return [_figure(advice, _), _table(advice, _)]


def _table(advice: Advice, _: Language) -> Table:
    rows = []
    for option in distinct(advice.options, _, throughout=True):
        for before, each in zip(option.forecast, option.forecast[1:], strict=False):
            if before.year < advice.year:
                continue
            rows.append(
                [
                    _heading(option, _) if before.year == advice.year else "",
                    str(each.year),
                    _.tonnes(before.catch_t) + (" †" if before.exceeds_stock else ""),
                    _.estimate(each.median_t),
                    interval_text(each, _),
                    probability(each.risk, _),
                ]
            )
    header = [
        *(_("Option"), _("Year"), _("Catch of the year before, t"), _("Stock, t")),
        *(interval_heading(advice, _), _("Risk of a stock under the limit")),
    ]
    if advice.points.limit_t is None:
        header, rows = header[:-1], [row[:-1] for row in rows]
    notes = [_("The stock is the median.")]
    if any(each.exceeds_stock for option in advice.options for each in option.forecast):
        notes.append(_("† This catch is more than the stock is likely to hold."))
    caption = _("The stock in each coming year, by catch option")
    return Table(caption, header, rows, note=" ".join(notes), runs=advice.runs)


def _heading(option: Option, _: Language) -> str:
    title = option_title(option, _)
    return title if option.name == "zero" else f"{title} ({_(_HELD[option.held])})"


def _figure(advice: Advice, _: Language) -> Figure:
    data = pd.DataFrame(
        {"number": number, "option": option_title(option, _)}
        | each.model_dump(exclude={"exceeds_stock"})
        for number, option in enumerate(distinct(advice.options, _, throughout=True), 1)
        for each in option.forecast
        if each.year >= advice.year
    )
    names = list(data["option"].unique())
    colours = [*(_COLOURS[n % len(_COLOURS)] for n in range(len(names) - 1)), theme.VERMILION]

    def draw(divisor: float, top: float, title: str | None) -> list[alt.Chart]:
        lines = (
            alt.Chart(data.assign(x=data["year"], shown=data["median_t"] / divisor))
            .mark_line(point=alt.OverlayMarkDef(size=24))
            .encode(
                x=years_of(data),
                y=up_to(top, title),
                detail="number:N",
                color=alt.Color(
                    "option:N",
                    scale=alt.Scale(domain=names, range=colours),
                    legend=alt.Legend(title=None, columns=2, labelLimit=270),
                ),
                tooltip=[
                    alt.Tooltip("option:N", title=_("Option")),
                    alt.Tooltip("year:Q", title=_("Year"), format="d"),
                    alt.Tooltip("median_t:Q", title=_("Stock, t"), format=",.5~r"),
                ],
            )
        )
        return [lines]

    borders = advice.points.limit_t, advice.points.target_t
    top = max(1.1 * data["median_t"].max(), room_for(borders)) or 1.0
    caption = _("The median forecast of the stock under each catch option.")
    chart = alt.LayerChart(layer=over_bands(draw, borders, WEIGHT, top, _))
    return Figure(
        chart,
        caption,
        caption,
        data,
        advice.runs,
        key=Key(
            columns={
                "number": "",
                "option": _("Catch option"),
                "median_t": _("Stock, t: median"),
                "lower_t": _("Stock, t: lower limit"),
                "upper_t": _("Stock, t: upper limit"),
            }
        ),
    )
