"""The methods side by side: where they agree, and what each of them measures."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import altair as alt
import pandas as pd

from reports.common.blocks import Block, Figure, Key, Paragraph, Table
from reports.common.dossier import Dossier, other_scenarios
from reports.common.language import BLANK, Language, year_span
from reports.stock.agreement import Likeness, in_words, likeness, principal, reference_among
from reports.stock.comparison_chart import VERDICTS, lines_panel, verdict_rows, verdicts_panel
from reports.stock.series import INDEX, NUMBER, WEIGHT, Series, all_series
from reports.stock.series_chart import (
    axis_title,
    ceiling,
    marks_explained,
    measure_of,
    series_layers,
    stacked,
    years_across,
)

# More rows of marks than this would not fit on a page with the lines.
_MOST_ROWS = 10
# With more rows than this, published series are left to the table.
_ROWS_WITH_PUBLISHED = 4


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
    return series_compared(series, _, base_year)


def series_compared(
    series: Sequence[Series], _: Language, base_year: int | None = None
) -> list[Block]:
    """The findings in words, one figure, and the figures behind both."""
    if len(series) < 2:
        alone = Paragraph(_("There is only one series, so nothing to compare it with."), "note")
        chart = relative_blocks(series, base_year, _) if base_year else absolute_blocks(series, _)
        return [*chart, alone, measures_table(series, _)]
    reference = reference_among(series)
    if base_year is not None:
        chart = relative_blocks(series, base_year, _)
    elif not verdict_rows(series, reference).empty:
        chart = [agreement_figure(series, reference, _)]
    elif len({each.unit for each in series}) > 1 and (years := base_years(series)):
        chart = relative_blocks(series, years[0], _)
    else:
        chart = absolute_blocks(series, _)
    return [
        *map(Paragraph, in_words(series, _)),
        *chart,
        agreement_table(series, reference, _),
        measures_table(series, _),
    ]


def agreement_figure(series: Sequence[Series], reference: Series, _: Language) -> Figure:
    """The principal series as lines, and under them each series' verdict by year."""
    shown, verdicts = principal(series, reference), verdict_rows(series, reference)
    ours = verdicts["series"].isin([each.label for each in series if each.assessed])
    if ours.any() and verdicts["series"].nunique() > _ROWS_WITH_PUBLISHED:
        verdicts = verdicts[ours]
    verdicts = verdicts[verdicts["series"].isin(verdicts["series"].unique()[:_MOST_ROWS])]
    data = stacked([each for each in series if each.unit == reference.unit])
    years = pd.concat([each.known["year"] for each in shown])
    first, last = years.min(), years.max()
    top = 1.06 * max(each.usable.max() for each in shown if len(each.usable))
    top = max(top, ceiling(shown[:1]))
    divisor, title = axis_title(reference.unit, top, _)
    x = years_across(first, last)
    panels = [
        lines_panel([each.times(1 / divisor) for each in shown], x, top / divisor, title, _),
        verdicts_panel(verdicts[verdicts["year"].between(first, last)], x, _),
    ]
    said = [
        _(
            "The methods compared by year. Above is the stock by the main ones, and below how "
            "other series stand to “{name}”.",
            name=reference.label,
        )
    ]
    if reference.level:
        said.append(_("The shading is its {level} interval.", level=_.level(reference.level)))
    if (reference.rows["open"] | (reference.rows["upper"] > top)).any():
        said.append(_("In some years the interval runs off the chart."))
    chart = alt.VConcatChart(vconcat=panels, spacing=8).resolve_scale(
        color="independent", shape="independent"
    )
    return Figure(
        chart.resolve_legend(fill="independent", stroke="independent"),
        " ".join(said),
        _(
            "A chart by year, {first} to {last}, of: {names}.",
            first=first,
            last=last,
            names="; ".join(each.label for each in shown),
        ),
        data.merge(verdicts, how="left"),
        _runs(series),
        key=Key(
            measure_of(reference.unit, _),
            {"verdict": _("Against “{name}”", name=reference.label)},
            {name: _(look[0]) for name, look in VERDICTS.items()},
        ),
    )


def absolute_blocks(series: Sequence[Series], _: Language) -> list[Block]:
    """One chart in one unit: weight if any series has it. Whatever is left out is named."""
    unit = next(unit for unit in (WEIGHT, NUMBER, INDEX) if any(s.unit == unit for s in series))
    shown = [each for each in series if each.unit == unit]
    divisor, title = axis_title(unit, ceiling(shown), _)
    caption = _("Stock size by each method.") if len(shown) > 1 else f"{shown[0].label}."
    blocks: list[Block] = [series_figure(shown, title, measure_of(unit, _), caption, _, divisor)]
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
        title, measure = (
            _("{year} = 1", year=base_year),
            _("Relative value, {year} = 1", year=base_year),
        )
        blocks.append(series_figure(shown, title, measure, caption, _))
    if others := [each.label for each in series if not each.usable.get(base_year, 0) > 0]:
        left_out = _(
            "With no usable estimate for {year}, and so not on this chart: {names}.",
            year=base_year,
            names="; ".join(others),
        )
        blocks.append(Paragraph(left_out, "note"))
    return blocks


def series_figure(
    series: Sequence[Series],
    title: str,
    measure: str,
    caption: str,
    _: Language,
    divisor: float = 1,
) -> Figure:
    """`title` is the axis's, and `measure` heads the data, which are not divided."""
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
        key=Key(measure),
    )


def agreement_table(series: Sequence[Series], reference: Series, _: Language) -> Table:
    header = [_("Data series"), _("Years in common"), _("Years that agree"), _("Median ratio")]
    return Table(
        caption=_("Each series against “{name}”", name=reference.label),
        header=[*header, _("Range of the ratio"), _("Correlation")],
        rows=[
            [each.label, *_agreement(likeness(each, reference), _)]
            for each in series
            if each is not reference
        ],
        note=_(
            "Two estimates agree if they differ by less than their joint error, or by under 15% "
            "where neither has an interval. Years that failed a check are left out. A ratio needs "
            "the same unit, and a correlation (Pearson's) at least four years."
        ),
        runs=_runs(series),
        annex=True,
    )


def measures_table(series: Sequence[Series], _: Language) -> Table:
    return Table(
        caption=_("What each series measures"),
        header=[_("Data series"), _("What it measures"), _("Expressed as"), _("Years")],
        rows=[
            [each.label, each.measures, _kind(each, _), year_span(each.known["year"])]
            for each in series
        ],
        text_columns=3,
        runs=_runs(series),
        annex=True,
    )


def _agreement(alike: Likeness, _: Language) -> list[str]:
    ratios = alike.ratios
    spread = f"{_.number(ratios.min(), 2)}–{_.number(ratios.max(), 2)}" if len(ratios) else BLANK
    agreeing = str(alike.agreeing) if len(alike.verdicts) else BLANK
    ratio, correlation = _.number(alike.ratio, 2), _.number(alike.correlation, 2)
    return [str(alike.years), agreeing, ratio, spread, correlation]


def _kind(series: Series, _: Language) -> str:
    return {WEIGHT: _("weight"), NUMBER: _("numbers"), INDEX: _("relative index")}[series.unit]


def _runs(series: Sequence[Series]) -> list[int]:
    return sorted({run for each in series for run in each.runs})
