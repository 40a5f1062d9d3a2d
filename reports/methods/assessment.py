"""One run's estimates and method, shown in the same way for every method."""

from collections.abc import Sequence

from reports.common.blocks import Block, Paragraph, Table
from reports.common.dossier import Assessed, Dossier
from reports.common.language import Language
from reports.methods.checks import subject_in_words
from reports.stock.history import stock_panel
from reports.stock.series import NUMBER, WEIGHT, Series, limits, run_series
from reports.stock.series_chart import axis_title
from zapas_core.estimates import Check, places
from zapas_core.messages import year_spans


def run_stock_blocks(dossier: Dossier, assessed: Assessed, _: Language) -> list[Block]:
    """The run's stock by year as a chart, and why any year has no estimate."""
    figures = [stock_panel(dossier, each, _).figure(_) for each in run_series(dossier, assessed, _)]
    return [*figures, *missing_years(assessed, _), *remarks(assessed, _)]


def remarks(assessed: Assessed | None, _: Language, *, next_steps: bool = True) -> list[Block]:
    """What is no warning, and yet must be read with the estimate."""
    said = [
        f"{_(alike[0].title)}{_places(alike, _)}. {_(alike[0].next_step) if next_steps else ''}"
        for alike in (assessed.run.remarks() if assessed else ())
    ]
    return [Paragraph(each.strip(), "note") for each in said]


def _places(checks: Sequence[Check], _: Language) -> str:
    named = "; ".join(subject_in_words(each, _) for each in places(checks).split("; "))
    return f" ({named})" if named else ""


def missing_years(assessed: Assessed, _: Language) -> list[Block]:
    rows = assessed.run.headline().dropna(subset=["year", "reason"])
    return [
        Paragraph(
            _(
                "No estimate of biomass for {years}. {reason}",
                years=year_spans(alike["year"]),
                reason=_(reason),
            ),
            "note",
        )
        for reason, alike in rows[rows["value"].isna()].groupby("reason")
    ]


def estimates_table(series: Series, _: Language) -> Table:
    """A series by year."""
    rows = series.known
    divisor, title = axis_title(series.unit, rows["value"].max() * (series.unit == NUMBER), _)
    show = _.estimate if series.unit == WEIGHT else _.number
    interval = _("Published limits")
    if series.level:
        interval = _("{level} interval", level=_.level(series.level))
    notes = {
        _("* The lower limit is cut off at the catch taken, or at zero."): rows["cut"].any(),
        _("† The estimate failed a check."): rows["failed"].any(),
    }
    return Table(
        caption=_("Stock by year: {source}", source=series.label),
        header=[_("Year"), title, interval],
        rows=[
            [
                f"{row['year']}{' †' if row['failed'] else ''}",
                show(row["value"] / divisor),
                limits(row, series.unit, _, divisor),
            ]
            for _index, row in rows.iterrows()
        ],
        note=" ".join(note for note, applies in notes.items() if applies),
        runs=series.runs,
    )
