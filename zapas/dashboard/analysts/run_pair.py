"""Two runs of one stock side by side: their estimates, and what was done differently."""

from dataclasses import replace

import altair as alt

from reports.common import theme
from reports.common.blocks import Block, Figure, Paragraph, Table
from reports.common.dossier import Assessed, Dossier
from reports.common.language import BLANK, Language
from reports.common.toml_text import dotted
from reports.methods.checks import checks_summary
from reports.stock.series import INDEX, NUMBER, WEIGHT, Series, run_series
from reports.stock.series_chart import (
    axis_title,
    ceiling,
    marks_explained,
    series_layers,
    stacked,
    years_of,
)
from warehouse.results.runs import Run
from zapas.adapters.registry import adapter


def as_assessed(dossier: Dossier, run: Run) -> Assessed:
    standing = dossier.named(run.assessment)
    if standing and standing.run.id == run.id:
        return standing
    return Assessed(run, adapter(run.method).presentation.of(run))


def pair_blocks(dossier: Dossier, run: Run, other: Run, _: Language) -> list[Block]:
    names = (_("This run"), _("Run {run}: {name}", run=other.id, name=other.assessment))
    blocks: list[Block] = []
    for unit in (WEIGHT, NUMBER, INDEX):
        ours, theirs = (
            run_series(dossier, Assessed(each, adapter(each.method).presentation.of(each)), _, unit)
            for each in (run, other)
        )
        if ours and theirs:
            ours = [_labelled(each, names[0]) for each in ours]
            theirs = [_labelled(each, names[1]) for each in theirs]
            if run.method == other.method:
                theirs = [replace(each, colour=theme.GREY) for each in theirs]
            blocks.append(_figure([*ours, *theirs], _))
            blocks += [_changes(a, b, _) for a in ours for b in theirs if _are_a_pair(a, b)]
            break
    else:
        note = _("These runs have no yearly estimates in the same unit.")
        blocks.append(Paragraph(note, "note"))
    if run.method != other.method:
        blocks += [
            Paragraph(_(adapter(r.method).presentation.of(r).measures)) for r in (run, other)
        ]
    return [*blocks, _differences(run, other, names, _)]


def _labelled(series: Series, name: str) -> Series:
    return replace(series, label=", ".join(filter(None, [name, series.survey])))


def _are_a_pair(ours: Series, theirs: Series) -> bool:
    return not (ours.survey and theirs.survey) or ours.survey == theirs.survey


def _figure(series: list[Series], _: Language) -> Figure:
    divisor, title = axis_title(series[0].unit, ceiling(series), _)
    drawn = [each.times(1 / divisor) for each in series]
    top, data = ceiling(drawn), stacked(series).assign(unit=series[0].unit)
    years = years_of(data)
    chart = alt.LayerChart(layer=list(series_layers(drawn, years, top, title, _)))
    caption = _("The two runs by year.")
    return Figure(chart, f"{caption} {marks_explained(drawn, top, _)}", caption, data)


def _changes(ours: Series, theirs: Series, _: Language) -> Table:
    both = ours.known.merge(theirs.known, on="year", how="outer", suffixes=("", "_other"))
    show = _.tonnes if ours.unit == WEIGHT else _.number
    change = both["value"] / both["value_other"].where(both["value_other"] > 0) - 1
    failed = both[["failed", "failed_other"]].eq(True).any(axis="columns")
    return Table(
        axis_title(ours.unit, 0, _)[1],
        [_("Year"), ours.label, theirs.label, _("Difference")],
        [
            [
                f"{row.year}{' †' if doubted else ''}",
                show(row.value),
                show(row.value_other),
                ("+" if share >= 0.0005 else "") + _.percent(share, 1),
            ]
            for row, share, doubted in zip(both.itertuples(), change, failed, strict=True)
        ],
        note=_("† The estimate failed a check.") if failed.any() else "",
    )


def _differences(run: Run, other: Run, names: tuple[str, str], _: Language) -> Table:
    def choices(each: Run) -> dict[str, str]:
        return {
            _("Method"): _(adapter(each.method).presentation.of(each).title),
            _("SQL condition"): each.where or BLANK,
            **dict(dotted(each.settings) if run.method == other.method else ()),
            _("Imports"): ", ".join(map(str, each.imports)) or BLANK,
            _("Version of Zapas"): each.version,
        }

    ours, theirs = choices(run), choices(other)
    rows = [
        [key, ours.get(key, BLANK), theirs.get(key, BLANK)]
        for key in ours | theirs
        if ours.get(key) != theirs.get(key)
    ]
    rows.append([_("Outcome of the checks"), checks_summary(run, _), checks_summary(other, _)])
    return Table(_("What differs"), ["", *names], rows, text_columns=3)
