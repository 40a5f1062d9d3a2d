"""A stock's history in figures: catch and TAC, exploitation, and stock size over its zones."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Paragraph
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.bands import bands_explained, drawing, named_line, over_bands, room_for
from reports.stock.fishery import exploitation, fishery, origins
from reports.stock.series import INDEX, WEIGHT, Series, lead_series, scale_of
from reports.stock.series_chart import (
    axis_title,
    ceiling,
    marks_explained,
    measure_of,
    series_layers,
    up_to,
    years_across,
    years_of,
)
from reports.stock.status import COLOURS, points_for
from zapas_core.messages import N_

_BARS = ("#8FA9C0", "#C3B8D9", "#CBD5DF")
_ADVISED = theme.VERMILION
_OFF_THE_CHART = N_("A triangle marks an interval that runs off the chart.")
_PAGE_ONE_WIDTH = theme.WIDTH - 25


@dataclass(frozen=True, eq=False)
class Panel:
    """A chart that can stand alone or share its years with others."""

    title: str
    caption: str
    layers: Sequence[alt.Chart]
    data: pd.DataFrame
    runs: Sequence[int] = ()
    key: Key = field(default_factory=Key)

    def figure(self, _: Language) -> Figure:
        years = self.data["year"]
        alt_text = _(
            "A chart by year, {first} to {last}, of: {names}.",
            first=years.min(),
            last=years.max(),
            names=self.title,
        )
        chart = alt.LayerChart(layer=list(self.layers))
        return Figure(chart, self.caption, alt_text, self.data, self.runs, key=self.key)


def stock_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """Stock size with its interval, over the reference zones."""
    series = lead_series(dossier, _)
    if series is None:
        return [Paragraph(_("There is no estimate of this stock."), "note")]
    figure = stock_panel(dossier, series, _).figure(_)
    return [replace(figure, caption=f"{_('The course of the stock.')} {figure.caption}")]


def exploitation_blocks(dossier: Dossier, _: Language) -> list[Block]:
    rates = exploitation(dossier, _)
    if rates is None and (lead := lead_series(dossier, _)) and lead.unit == INDEX:
        return []
    if rates is None:
        return [Paragraph(_("No year has both a catch and an estimate of the stock."), "note")]
    return [_exploitation_panel(dossier, rates, _).figure(_)]


def catch_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """Catch against the TAC that was set, and the TAC advised."""
    rows = fishery(dossier)
    if rows[["catch_t", "tac_t"]].isna().all(axis=None):
        return [Paragraph(_("There are no records of catch or TAC in tonnes."), "note")]
    return [_catch_panel(dossier, rows, _).figure(_)]


def summary_figure(dossier: Dossier, _: Language) -> Figure | None:
    """Catch, exploitation and stock on one axis of years: those of the three that are known."""
    catches, rates, series = fishery(dossier), exploitation(dossier, _), lead_series(dossier, _)
    if catches[["catch_t", "tac_t"]].isna().all(axis=None):
        catches = catches.iloc[:0]
    years = [*catches["year"], *(series.rows["year"] if series else ())]
    if not years:
        return None
    x = years_across(min(years), max(years))
    panels = []
    if len(catches):
        panels.append((_catch_panel(dossier, catches, _, x), 3))
    if rates:
        panels.append((_exploitation_panel(dossier, rates, _, x), 2))
    if series:
        panels.append((stock_panel(dossier, series, _, x), 4))
    shares = max(7, sum(share for _panel, share in panels))
    charts = [
        alt.LayerChart(
            layer=list(panel.layers),
            title=alt.Title(panel.title, offset=4, frame="group"),
            width=_PAGE_ONE_WIDTH,
            height=round(345 * share / shares),
        )
        for panel, share in panels
    ]
    caption = " ".join([_("The main figures by year."), *(each.caption for each, _share in panels)])
    off_the_chart = f" {_(_OFF_THE_CHART)}"
    return Figure(
        chart=alt.vconcat(*charts, spacing=10).resolve_scale(
            color="independent", shape="independent"
        ),
        caption=caption.replace(off_the_chart, "", max(0, caption.count(off_the_chart) - 1)),
        alt=_(
            "A chart by year, {first} to {last}, of: {names}.",
            first=min(years),
            last=max(years),
            names="; ".join(panel.title for panel, _share in panels),
        ),
        data=pd.concat([panel.data.assign(panel=panel.title) for panel, _share in panels]),
        runs=series.runs if series else (),
    )


def stock_panel(dossier: Dossier, series: Series, _: Language, x: alt.X | None = None) -> Panel:
    """With `x` it is one of several, and leaves the naming of its axis to its title."""
    borders = points_for(dossier, series)
    top = ceiling([series], room_for(borders))
    draw = drawing([series], x or years_of(series.rows), _)
    caption = _("Source of the stock estimates: {source}.", source=series.label)
    if series.lag:
        caption += " " + _(
            "A year's stock is that which its fishery draws on, from the survey of the year before."
        )
    said = [caption, marks_explained([series], top, _), bands_explained(borders, _)]
    return Panel(
        title=axis_title(series.unit, top, _)[1],
        caption=" ".join(filter(None, said)),
        layers=over_bands(draw, borders, series.unit, top, _, titled=not x),
        data=series.rows,
        runs=series.runs,
        key=Key(measure_of(series.unit, _)),
    )


def _exploitation_panel(
    dossier: Dossier, rates: Series, _: Language, x: alt.X | None = None
) -> Panel:
    rule = dossier.advice.rule if dossier.advice else None
    target = 100 * rule.target_rate.value if rule else None
    percents = rates.times(100)
    top = ceiling([percents], 1.25 * (target or 0))
    if not (percents.rows["value"] > 100).any():
        top = min(top, 100)
    title = _("Exploitation, %")
    y_title = None if x else title
    layers = series_layers([percents], x or years_of(rates.rows), top, y_title, _)
    said = [rates.measures, "" if x else marks_explained([percents], top, _)]
    if x and (percents.rows["upper"] > top).any():
        said.append(_(_OFF_THE_CHART))
    if target is not None:
        said.append(_("Etr is the target rate."))
        y = up_to(top, y_title)
        layers += named_line(target, "Etr", COLOURS["good"], y)
    return Panel(
        title,
        " ".join(filter(None, said)),
        layers,
        rates.rows,
        rates.runs,
        key=Key(_("Share caught, from 0 to 1")),
    )


def _catch_panel(
    dossier: Dossier, rows: pd.DataFrame, _: Language, x: alt.X | None = None
) -> Panel:
    largest = float(rows[["catch_t", "tac_t", "advised_t"]].max(axis=None))
    divisor, unit = scale_of(WEIGHT, largest, _)
    title = _("Catch and TAC, {unit}", unit=unit)
    kinds = [
        (_(name), colour, rows["catch_t"].where(rows["origin"] == origin))
        for (origin, name), colour in zip(origins(dossier).items(), _BARS, strict=True)
    ]
    kinds += [(_("TAC"), theme.INK, rows["tac_t"]), (_("Advised TAC"), _ADVISED, rows["advised_t"])]
    kinds = [each for each in kinds if each[2].notna().any()]
    long = pd.concat(
        pd.DataFrame({"year": rows["year"], "kind": name, "t": values, "bar": colour in _BARS})
        for name, colour, values in kinds
    ).dropna()
    long = long.assign(x=long["year"] - 0.38, end=long["year"] + 0.38, shown=long["t"] / divisor)
    colours = alt.Scale(domain=[each[0] for each in kinds], range=[each[1] for each in kinds])
    legend = alt.Legend(symbolType="square", symbolSize=80, symbolStrokeWidth=0, offset=6)
    base = alt.Chart(long).encode(
        x=x or years_of(rows),
        x2="end:Q",
        y=up_to(1.08 * largest / divisor or 1, None if x else title),
        color=alt.Color("kind:N", scale=colours, title=None, legend=legend),
        tooltip=[
            alt.Tooltip("kind:N", title=_("Data series")),
            alt.Tooltip("year:Q", title=_("Year"), format="d"),
            alt.Tooltip("t:Q", title=_.unit(WEIGHT), format=",.0f"),
        ],
    )
    layers = [
        base.transform_filter("datum.bar").mark_rect().encode(y2=alt.datum(0)),
        base.transform_filter("!datum.bar").mark_rule(strokeWidth=2.5),
    ]
    return Panel(
        title,
        _("Bars show the catch, and dashes the TAC."),
        layers,
        rows,
        key=Key(
            columns={"origin": _("Source of the catch")},
            cells={code: _(name) for code, name in origins(dossier).items()},
        ),
    )
