"""Rows that stand among the records and are none: totals, repeated headers and notes.

The totals are also a check: the rows, as they were read, should add up to them.
"""

import math
import re
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from warehouse.importing.columns.headers import is_figure
from warehouse.importing.columns.layout import Layout
from warehouse.importing.columns.vocabulary import is_total
from warehouse.importing.formats.tables import Block, Mask, Table
from warehouse.importing.rows.cells import Parsed, unreadable
from warehouse.importing.values.names import mentions
from zapas_core.messages import N_

TOTALS = N_("skipped as totals")
HEADERS = N_("skipped as repeats of the header")
NOTES = N_("skipped as notes")
NO_FIGURE = N_("skipped as having no figure")

_SUMMARY = re.compile(
    r".*\b(totals?|subtotal|итого?|всего)\b.*|\W*(mean|average|среднее|в среднем|all|все|σ)\b.*",
    re.IGNORECASE,
)
_YEARLY = {
    "published": ("value", "lower", "upper"),
    "catches": ("catch_t", "catch_n", "tac_t"),
    "indices": ("value",),
}
_SUMMED = ("catch_t", "catch_kg", "catch_n", "area_km2")


def is_summary(text: str) -> bool:
    """A wider test than `is_total`, for a row that is in any case no record."""
    return is_total(text) or bool(_SUMMARY.fullmatch(text))


def repeats_header(cells: Sequence[str], headers: Sequence[Sequence[str]]) -> bool:
    """Whether a row is one of the header's, as on each page of a printed export."""
    return any(_filled(cells) == _filled(header) for header in headers)


def lacking_figures(
    layout: Layout, block: Block, parsed: Mapping[str, Parsed], formulas: Mapping[str, str]
) -> Mask:
    """The rows of a yearly series that give their year, and no figure for it."""
    names = _YEARLY.get(layout.kind.name, ())
    figures = [parsed[name] for name in names if name in parsed]
    if not figures or "year" not in parsed:
        return np.zeros(len(block.lines), bool)
    given = [
        each.present() | unreadable(each.cells, each.values)[each.cells.codes] for each in figures
    ]
    # A formula that had something to work on, and gave nothing, has lost a figure.
    given.append(_worked_on(" ".join(formulas.get(name, "") for name in names), layout, block))
    lacking: Mask = parsed["year"].present() & ~np.logical_or.reduce(given)
    return lacking


def lost_catches(
    layout: Layout, block: Block, parsed: Mapping[str, Parsed], formulas: Mapping[str, str]
) -> Mask:
    """The years whose computed catch is empty, though some cell of its formula has a figure."""
    lost = np.zeros(len(block.lines), bool)
    for name in formulas.keys() & {"catch_t", "catch_n"} if layout.kind.name == "catches" else ():
        lost |= ~parsed[name].present() & _worked_on(formulas[name], layout, block)
    return lost


def _worked_on(formula: str, layout: Layout, block: Block) -> Mask:
    rows = np.zeros(len(block.lines), bool)
    for at, cells in enumerate(block.cells):
        if at != layout.found["year"].position and mentions(formula, layout.headers[at]):
            rows |= cells.rows_where(is_figure)
    return rows


def is_comment(cells: Sequence[str]) -> bool:
    return bool(re.match(r"#( |$)|`{3}|[-=_+|: ]{3,}$", " ".join(cells).strip()))


def may_be_note(cells: Sequence[str], *, identified: bool) -> bool:
    """A signature or a footnote starts with words, and holds no figure in a cell of its own.

    One that could pass for the name of a record, and so is `identified`, needs a colon or a star.
    """
    filled = [text for text in cells if text]
    if not filled or not re.search(r"[^\W\d_]{2}", filled[0]) or is_figure(filled[0]):
        return False
    labelled = len(filled) == 2 and filled[0].endswith(":")
    if identified:
        return len(filled) == 1 and bool(re.search(r"^\*|: ", filled[0]))
    sparse = len(filled) <= 3 and (len(filled) == 1 or len(filled) < len(cells))
    return labelled or (sparse and not re.search(r"\d", "".join(filled[1:])))


def _filled(cells: Sequence[str]) -> list[tuple[int, str]]:
    return [(position, text.lower()) for position, text in enumerate(cells) if text]


@dataclass(frozen=True)
class Doubt:
    """A bad row that is a note or a total after all, if it ends the table."""

    line: int
    note: bool
    amount: float | None


class Tally:
    """The sum of a table's catches or areas, set against the totals that the table gives."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self._table = table
        self._summed = next((name for name in _SUMMED if name in layout.found), "")
        self._sum = 0.0
        self._rows = 0
        self.last_record = 0
        self.totals: dict[int, float | None] = {}
        self.doubts: deque[Doubt] = deque(maxlen=100)

    def add(self, parsed: Mapping[str, Parsed], rows: Mask) -> None:
        if self._summed and rows.any():
            self._sum += pc.sum(parsed[self._summed].rows(rows), min_count=0).as_py()
            self._rows += int(rows.sum())

    def amount(self, parsed: Mapping[str, Parsed], row: int) -> float | None:
        if self._summed not in parsed:
            return None
        column = parsed[self._summed]
        amount: float | None = column.values[int(column.cells.codes[row])].as_py()
        return amount

    def excused(self) -> dict[int, str]:
        """The bad rows at the end that are to be skipped after all, by line."""
        return {
            doubt.line: NOTES if doubt.note else TOTALS
            for doubt in self.doubts
            if doubt.line > self.last_record > 0
            and (doubt.note or (self._rows > 1 and self._is_the_sum(doubt.amount)))
        }

    def discrepancy(self) -> list[str]:
        """The file's own total is an independent check of how its figures were read."""
        totals = sorted((n, amount) for n, amount in self.totals.items() if amount is not None)
        if not totals or totals[-1][0] < self.last_record:
            return []
        line, last = totals[-1]
        if self._is_the_sum(last) or self._is_the_sum(sum(amount for _, amount in totals)):
            return []
        return [
            N_(
                "{place}: the total gives {last:,.10g} for {summed}, but the rows add up to "
                "{added:,.10g}. Check the file.",
                place=self._table.place(line),
                last=last,
                summed=self._summed,
                added=self._sum,
            )
        ]

    def _is_the_sum(self, amount: float | None) -> bool:
        return amount is not None and math.isclose(amount, self._sum, rel_tol=1e-3)
