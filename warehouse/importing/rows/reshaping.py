"""A wide table's rows as records: one for each figure, or one for the sum of the fleets."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.vocabulary import unit_named
from warehouse.importing.columns.wide import MADE, figure_of, paired_errors
from warehouse.importing.formats.tables import TYPED, Block, Cells
from warehouse.importing.values import numbers
from warehouse.importing.values.dates import year_of
from zapas_core.messages import N_

# A number, or the text of a cell that is none.
Figure = float | str
_BLANK: dict[str, Figure] = {"": ""}


def reshape(
    block: Block, layout: Layout, marks: Mapping[int, numbers.Marks]
) -> tuple[Block, dict[str, Cells], int]:
    """A row for each figure, the columns that this makes, and the number of rows with no figure."""
    columns = {at: found for at, found in layout.read.items() if found in layout.wide}
    errors = paired_errors(layout)
    origins: list[int] = []
    made: list[tuple[str, str, str]] = []
    faults: dict[int, str] = {}
    empty = 0
    for row in range(len(block.lines)):
        cells = block.row(row)
        figures = {
            found.header: figure_of(cells[at], _in_rows_unit(found, cells), marks[at])
            for at, found in columns.items()
            if cells[at].lower() not in numbers.NO_VALUE
        }
        records, mismatch = _records(layout, cells, figures, errors)
        if figures and not all(_in_rows_unit(each, cells).scale for each in columns.values()):
            mismatch = N_("the row has no unit that fits")
        if fault := block.faults.get(row) or mismatch:
            faults[len(origins)] = fault
            records = dict([next(iter((records or _BLANK).items()))])
        # A year with no figure goes on as a blank row, since it is still of the file's period.
        at = layout.found["year"].position
        if not records and layout.wide_holds != "se_log" and at is not None and year_of(cells[at]):
            records = _BLANK
        empty += not records and any(cells)
        for header, figure in records.items():
            origins.append(row)
            made.append((header, _cell(figure), _cell(figures.get(errors.get(header, ""), ""))))
    rows = np.array(origins, np.int64)
    cells_by_row = [Cells(column.values, column.codes[rows]) for column in block.cells]
    longer = Block(block.lines[rows], cells_by_row, faults, block.done)
    return longer, _columns(layout, made, paired=bool(errors)), empty


def _in_rows_unit(found: Found, cells: list[str]) -> Found:
    """Its scale is zero where the column of units names none that fits."""
    if not found.parts:
        return found
    return replace(found, scale=unit_named(cells[found.parts[0]], found.column) or Fraction(0))


def _records(
    layout: Layout, cells: list[str], figures: dict[str, Figure], errors: Mapping[str, str]
) -> tuple[dict[str, Figure], str | None]:
    """The figures of one row that each make a record, by header, and what is wrong with the row."""
    if layout.wide_holds == "fleets" and figures:
        total, mismatch = _total(figures, layout.totals, len(figures) == len(layout.wide))
        return {"": total}, mismatch
    records = {header: each for header, each in figures.items() if header not in errors.values()}
    tac = layout.found.get("tac_t")
    has_tac = tac and tac.position is not None and cells[tac.position]
    return records or (_BLANK if has_tac else {}), None


def _columns(layout: Layout, made: list[tuple[str, str, str]], *, paired: bool) -> dict[str, Cells]:
    """Each of `made` is a record's header, figure and error."""
    *naming, name = MADE[str(layout.wide_holds)]
    parts = dict.fromkeys(naming, 0) | {name: 1} | ({"se_log": 2} if paired else {})
    return {column: Cells.of([each[part] for each in made]) for column, part in parts.items()}


def _cell(figure: Figure) -> str:
    return figure if isinstance(figure, str) else f"{TYPED}{figure:.15g}"


def _total(
    figures: Mapping[str, Figure], of_totals: list[str], complete: bool
) -> tuple[Figure, str | None]:
    """A year's catch, and what is wrong if a column of totals disagrees with the fleets."""
    amounts = {}
    for header, figure in figures.items():
        if isinstance(figure, str) or figure < 0:
            return figure, None
        amounts[header] = figure
    totals = [header for header in amounts if header in of_totals]
    fleets = [amount for header, amount in amounts.items() if header not in totals]
    added = math.fsum(fleets)
    if not totals:
        return added, None
    total = amounts[totals[-1]]
    rounding = len(fleets) / 2 if all(each.is_integer() for each in amounts.values()) else 0
    if (
        fleets
        and (complete or total < added)
        and not math.isclose(total, added, rel_tol=0.01, abs_tol=rounding)
    ):
        return total, N_(
            "{header} is {total:g} t, but the fleets add up to {added:g} t",
            header=totals[-1],
            total=total,
            added=added,
        )
    return total, None
