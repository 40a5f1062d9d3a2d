"""The sum of a table's catches or areas, set against the totals that the table itself gives."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

import pyarrow.compute as pc

from warehouse.importing import asides
from warehouse.importing.cells import Parsed
from warehouse.importing.layout import Layout
from warehouse.importing.tables import Mask, Table

_SUMMED = ("catch_t", "catch_kg", "catch_n", "area_km2")


@dataclass(frozen=True)
class Doubt:
    """A bad row that is a note or a total after all, if it ends the table."""

    line: int
    note: bool
    amount: float | None


class Tally:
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
            doubt.line: asides.NOTES if doubt.note else asides.TOTALS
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
            f"{self._table.place(line)}: the total gives {last:,.10g} for {self._summed}, but the "
            f"rows add up to {self._sum:,.10g}. Check the file."
        ]

    def _is_the_sum(self, amount: float | None) -> bool:
        return amount is not None and math.isclose(amount, self._sum, rel_tol=1e-3)
