"""The user's SQL for choosing rows and computing columns. It sees the file and nothing else."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import duckdb
import numpy as np
import pyarrow as pa

from warehouse.importing.columns.layout import Layout
from warehouse.importing.columns.vocabulary import names_column
from warehouse.importing.formats.tables import Block, Mask, flags
from warehouse.importing.refusals import RefusalError
from warehouse.importing.rows import cells
from warehouse.importing.rows.cells import Parsed
from warehouse.importing.rows.conventions import Meaning
from warehouse.importing.values import dates, numbers
from warehouse.importing.values.names import mentions
from warehouse.storage.guard import complaint, guarded
from warehouse.storage.kinds import COLUMNS
from warehouse.storage.sqltext import identifier
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Control, Message, joined

_CONFINED: dict[str, str | bool | int | float | list[str]] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "memory_limit": "1GB",
    "lock_configuration": True,
}
_WANTED = "wanted row"
# Text that a file may write as numbers.
_CODED = ("sex", "shell")


class Formulas:
    """A formula names columns by their headers, or by Zapas's names once they are read."""

    def __init__(self, file: str, layout: Layout, meaning: Meaning) -> None:
        self._file, self._layout, self._meaning = file, layout, meaning

    def evaluate(
        self, option: str, formula: str, block: Block, parsed: Mapping[str, Parsed], wanted: Mask
    ) -> tuple[pa.Array, dict[int, str]]:
        """The value in each wanted row, and the rows that have none because a cell is no number."""
        what = joined([self._file, Control(option, f'"{formula}"')], ": ")
        try:
            duckdb.SQLExpression(formula)
        except duckdb.Error as error:
            raise RefusalError(
                "{what} is not one SQL expression: {error}. Text goes in single quotes, and a "
                "header with spaces in double quotes.",
                option,
                what=what,
                error=complaint(error),
            ) from None
        value = f"CASE WHEN {identifier(_WANTED)} THEN ({formula}\n) END"
        with self._connection(what, option) as connection:
            # A column with a stray word among its numbers is text, unless it is reckoned with.
            for lenient in (False, True):
                columns, unreadable = self._columns(formula, block, parsed, lenient=lenient)
                rows = connection.from_arrow(pa.table(columns | {_WANTED: wanted}))
                try:
                    # As a filter it may hold no sum or window, which would depend on the block.
                    rows.filter(f"({value}) IS NULL")
                    break
                except duckdb.BinderException:
                    if lenient:
                        raise
            result = rows.project(value).to_arrow_table().column(0).combine_chunks()
        if option == "where" and not pa.types.is_boolean(result.type):
            raise RefusalError(
                "{what} is not true or false. Make it a comparison.", option, what=what
            )
        lacking = wanted & flags(result.is_null())
        return result, {
            row: N_(
                '{header} "{text}" is not a number',
                header=self._layout.headers[at],
                text=block.cells[at][row][:60],
            )
            for at, broken in unreadable.items()
            for row in np.flatnonzero(broken & lacking).tolist()
        }

    @contextmanager
    def _connection(self, what: str, option: str) -> Iterator[duckdb.DuckDBPyConnection]:
        try:
            with (
                duckdb.connect(config=_CONFINED) as connection,
                guarded(connection, what, columns=self._headers),
            ):
                yield connection
        except RefusalError:
            raise
        except WarehouseError as error:
            stop = "" if error.message.endswith(".") else "."
            raise RefusalError(joined([error.message, stop], ""), option) from None

    def _headers(self) -> Message:
        headers = ", ".join(identifier(each) for each in self._layout.headers if each)
        return N_("The file has: {headers}.", headers=headers)

    def _columns(
        self, formula: str, block: Block, parsed: Mapping[str, Parsed], *, lenient: bool
    ) -> tuple[dict[str, pa.Array], dict[int, Mask]]:
        columns = {
            name: each.values.take(each.cells.codes)
            for name, each in parsed.items()
            if mentions(formula, name) and not _means_own_codes(formula, each)
        }
        unreadable = {}
        read = {each.found.position: each for each in parsed.values()}
        for at, header in enumerate(self._layout.headers):
            for name in mentions(formula, header):
                if name.encode().lower() not in (each.encode().lower() for each in columns):
                    columns[name], unreadable[at] = self._column(at, block, read.get(at), lenient)
        return columns, unreadable

    def _column(
        self, at: int, block: Block, known: Parsed | None, lenient: bool
    ) -> tuple[pa.Array, Mask]:
        """A column as the file has it: in the file's unit."""
        meaning, given = self._meaning, block.cells[at]
        sound = np.zeros(len(block.lines), bool)
        if known and known.found.column.type == "date":
            known = None if known.found.parts or known.found.column.name == "year" else known
        header = self._layout.headers[at]
        if lenient and not known and names_column(header, COLUMNS["date"]):
            lines = dict(zip(given.texts(), block.lines[given.first_rows()].tolist(), strict=True))
            orders = meaning.orders.get(at) or dates.settle(
                lines, None, header, lambda _: self._file, daily=False
            )
            days = pa.array([dates.date_of(text, orders) for text in given.texts()], pa.date32())
            return days.take(given.codes), sound
        if known and known.found.column.name in _CODED:
            if lenient:
                return cells.as_numbers(given.values, numbers.Marks()).take(given.codes), sound
            return cells.as_text(given.values).take(given.codes), sound
        if known and known.found.column.type != "number":
            return known.values.take(given.codes), sound
        if at not in meaning.marks or not (known or lenient or at in meaning.numeric):
            return cells.as_text(given.values).take(given.codes), sound
        if at in meaning.doubts:
            raise meaning.doubts[at]
        values = cells.as_numbers(given.values, meaning.marks[at])
        broken = cells.unreadable(given, values)[given.codes]
        return (values.cast(pa.int64()) if at in meaning.whole else values).take(
            given.codes
        ), broken


def _means_own_codes(formula: str, parsed: Parsed) -> bool:
    """Under the header `sex`, a formula may speak of 'male' or of the file's own code for it."""
    found = parsed.found
    is_headed_so = found.position is not None and found.header.lower() == found.column.name
    return is_headed_so and found.column.name in _CODED and not re.search("'(fe)?male'", formula)
