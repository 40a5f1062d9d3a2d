"""The methods side by side: where they agree, and what each of them measures."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd

from reports.common.blocks import Block, Figure, Paragraph, Table
from reports.common.dossier import Dossier, other_scenarios
from reports.common.language import BLANK, Language, year_span
from reports.stock.series import INDEX, NUMBER, WEIGHT, Series, all_series
from reports.stock.series_chart import (
    axis_title,
    ceiling,
    marks_explained,
    series_layers,
    stacked,
    years_across,
)

# With fewer years than this, a correlation says next to nothing.
_YEARS_TO_CORRELATE = 4


def compared(dossier: Dossier, _: Language) -> list[Series]:
    """The series to compare: not a model's other scenarios, nor published numbers where there
    are published weights."""
    others = other_scenarios(dossier)
    series = [each for each in all_series(dossier, _) if each.assessed not in others]
    weighed = any(not each.assessed and each.unit == WEIGHT for each in series)
    return [each for each in series if each.assessed or each.unit == WEIGHT or not weighed]


def base_years(series: Sequence[Series]) -> list[int]:
    """The years that can serve as a base, the best first: in most series, and then the latest."""
    years = [int(year) for each in series for year in each.usable[each.usable > 0].index]
    return sorted(set(years), key=lambda year: (-years.count(year), -year))


def comparison_blocks(
    dossier: Dossier, _: Language, base_year: int | None = None, hidden: Collection[int] = ()
) -> list[Block]:
    """In tonnes, or relative to `base_year`. `hidden` are places in the list from `compared`."""
    series = [each for place, each in enumerate(compared(dossier, _)) if place not in hidden]
    if not series:
        return [Paragraph(_("There are no estimates to compare."), "note")]
    chart = (
        absolute_blocks(series, _) if base_year is None else relative_blocks(series, base_year, _)
    )
    return [*chart, *agreement_blocks(series, _), measures_table(series, _)]


def absolute_blocks(series: Sequence[Series], _: Language) -> list[Block]:
    """One chart in one unit: weight if any series has it. Whatever is left out is named."""
    unit = next(unit for unit in (WEIGHT, NUMBER, INDEX) if any(s.unit == unit for s in series))
    shown = [each for each in series if each.unit == unit]
    divisor, title = axis_title(unit, ceiling(shown), _)
    caption = _("Stock size by each method.") if len(shown) > 1 else f"{shown[0].label}."
    blocks: list[Block] = [series_figure(shown, title, caption, _, divisor)]
    if others := [each.label for each in series if each.unit != unit]:
        left_out = _("In another unit, and so not on this chart: {names}.", names="; ".join(others))
        blocks.append(Paragraph(left_out, "note"))
    return blocks


def relative_blocks(series: Sequence[Series], base_year: int, _: Language) -> list[Block]:
    """Each series over its own value in the base year, which puts any units on one chart."""
    mixed = len({each.unit for each in series}) > 1
    shown = [
        replace(
            each.times(1 / each.usable[base_year]),
            label=f"{each.label} ({_kind(each, _)})" if mixed else each.label,
        )
        for each in series
        if each.usable.get(base_year, 0) > 0
    ]
    blocks: list[Block] = []
    if shown:
        caption = _("Each series relative to its own value in {year}.", year=base_year)
        blocks.append(series_figure(shown, _("{year} = 1", year=base_year), caption, _))
    if others := [each.label for each in series if not each.usable.get(base_year, 0) > 0]:
        left_out = _(
            "With no usable estimate for {year}, and so not on this chart: {names}.",
            year=base_year,
            names="; ".join(others),
        )
        blocks.append(Paragraph(left_out, "note"))
    return blocks


def series_figure(
    series: Sequence[Series], title: str, caption: str, _: Language, divisor: float = 1
) -> Figure:
    data = stacked(series)
    scaled = [each.times(1 / divisor) for each in series]
    top, first, last = ceiling(scaled), data["year"].min(), data["year"].max()
    layers = series_layers(scaled, years_across(first, last), top, title, _)
    return Figure(
        chart=alt.LayerChart(layer=layers, height=240 if len(series) < 4 else 320),
        caption=f"{caption} {marks_explained(scaled, top, _)}".strip(),
        alt=_(
            "A chart by year, {first} to {last}, of: {names}.",
            first=first,
            last=last,
            names="; ".join(each.label for each in series),
        ),
        data=data,
        runs=_runs(series),
    )


def agreement_blocks(series: Sequence[Series], _: Language) -> list[Block]:
    """The ratio and correlation of each series to the first that shares years with another."""
    if len(series) < 2:
        return [Paragraph(_("There is only one series, so nothing to compare it with."), "note")]
    reference = next((each for each in series if _overlaps(each, series)), series[0])
    others = [each for each in series if each is not reference]
    header = [_("Data series"), _("Years in common"), _("Median ratio"), _("Range of the ratio")]
    return [
        Table(
            caption=_("Each series against this one: {name}", name=reference.label),
            header=[*header, _("Correlation")],
            rows=[[each.label, *_agreement(each, reference, _)] for each in others],
            note=_(
                "Years that failed a check are left out. A ratio needs the same unit, and a "
                "correlation (Pearson's) at least four years. A model fitted to a survey is not "
                "independent of it."
            ),
            runs=_runs(series),
        )
    ]


def likeness(series: Series, reference: Series) -> tuple[int, pd.Series, float | None]:
    """The usable years in common, their ratios if the units allow, and the correlation."""
    own, other = series.usable.align(reference.usable, join="inner")
    ratios = (own / other)[(other > 0) & (series.unit == reference.unit != INDEX)]
    varied = len(own) >= _YEARS_TO_CORRELATE and own.nunique() > 1 and other.nunique() > 1
    return len(own), ratios, float(np.corrcoef(own, other)[0, 1]) if varied else None


def measures_table(series: Sequence[Series], _: Language) -> Table:
    return Table(
        caption=_("What each series measures"),
        header=[_("Data series"), _("What it measures"), _("Expressed as"), _("Years")],
        rows=[
            [each.label, each.measures, _kind(each, _), year_span(each.known["year"])]
            for each in series
        ],
        text_columns=3,
    )


def _overlaps(series: Series, among: Sequence[Series]) -> bool:
    years = series.usable.index
    return any(each is not series and years.isin(each.usable.index).any() for each in among)


def _agreement(series: Series, reference: Series, _: Language) -> list[str]:
    years, ratios, correlation = likeness(series, reference)
    spread = f"{_.number(ratios.min(), 2)}–{_.number(ratios.max(), 2)}" if len(ratios) else BLANK
    return [str(years), _.number(ratios.median(), 2), spread, _.number(correlation, 2)]


def _kind(series: Series, _: Language) -> str:
    return {WEIGHT: _("weight"), NUMBER: _("numbers"), INDEX: _("relative index")}[series.unit]


def _runs(series: Sequence[Series]) -> list[int]:
    return sorted({run for each in series for run in each.runs})
