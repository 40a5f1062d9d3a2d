"""What every format of file is read into: blocks of rows, whose cells are text."""

from collections.abc import Callable, Collection, Generator, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import table_name
from zapas_core.messages import N_

# Starts a cell that its file holds as a number or a date, so that no convention applies to it.
TYPED = "\x01"
# Stands, with the cell's address, for a formula that was saved without its value.
UNSAVED = "#FORMULA:"
HEAD_ROWS = 200
BLOCK_ROWS = 200_000

Mask = NDArray[np.bool_]
Row = tuple[int, list[str]]
# The largest input that is read. Each limit is far above real use.
UPLOAD_BYTES = 1 << 30
UNPACKED_BYTES = 1 << 30
COLUMNS = 1_000
SHEET_CELLS = 50_000_000
LINE_BYTES = 1 << 20


@dataclass(frozen=True)
class Cells:
    """A column of a block: row i holds `values[codes[i]]`. Each value is interpreted once."""

    values: pa.Array
    codes: NDArray[Any]

    @classmethod
    def of(cls, texts: Sequence[str] | pa.Array | pa.ChunkedArray) -> Self:
        if isinstance(texts, pa.ChunkedArray):
            # The chunks share one dictionary.
            chunks = pc.dictionary_encode(texts).chunks
            return cls(chunks[-1].dictionary, np.concatenate([each.indices for each in chunks]))
        if not isinstance(texts, pa.Array):
            texts = pa.array(texts, pa.string())
        encoded = pc.dictionary_encode(texts)
        return cls(encoded.dictionary, encoded.indices.to_numpy())

    @classmethod
    def of_typed(cls, array: pa.Array) -> Self:
        """The cells of a Parquet column or a computed one."""
        kind = array.type
        if pa.types.is_dictionary(kind):
            return cls.of_typed(array.dictionary_decode())
        if pa.types.is_nested(kind):
            return cls.of(["" if each is None else str(each) for each in array.to_pylist()])
        cells = cls.of(pc.cast(array, pa.string()).fill_null(""))
        if not (pa.types.is_floating(kind) or pa.types.is_decimal(kind)):
            return cells
        marked = pc.binary_join_element_wise(TYPED, cells.values, "")
        return cls(
            pc.if_else(pc.is_in(cells.values, pa.array(["", "nan"])), "", marked), cells.codes
        )

    def __getitem__(self, row: int) -> str:
        return str(self.values[int(self.codes[row])].as_py())

    def texts(self) -> list[str]:
        """The distinct values."""
        found: list[str] = self.values.to_pylist()
        return found

    def rows_where(self, test: Callable[[str], object]) -> Mask:
        return np.array([bool(test(text)) for text in self.texts()], bool)[self.codes]

    def filled(self) -> Mask:
        found: Mask = flags(pc.not_equal(self.values, ""))[self.codes]
        return found

    def first_rows(self) -> NDArray[Any]:
        """The first row of each value."""
        first = np.zeros(len(self.values), np.int64)
        first[self.codes[::-1]] = np.arange(len(self.codes))[::-1]
        return first

    def with_values(self, values: pa.Array) -> "Cells":
        """The same rows after a change to the values, which may have made some alike."""
        merged = Cells.of(values)
        return Cells(merged.values, merged.codes[self.codes])


@dataclass(frozen=True)
class Block:
    """Rows of a file. `faults` are the rows that could not be split; `done` is the share read."""

    lines: NDArray[Any]
    cells: list[Cells]
    faults: dict[int, str] = field(default_factory=dict)
    done: float = 1

    @classmethod
    def of(cls, rows: Sequence[Row], faults: dict[int, str], done: float) -> Self:
        """From rows that are all equally long."""
        columns = zip(*(cells for _, cells in rows), strict=True)
        return cls(np.array([line for line, _ in rows]), list(map(Cells.of, columns)), faults, done)

    def row(self, row: int) -> list[str]:
        return [column[row] for column in self.cells]


@dataclass(frozen=True)
class Body:
    """The rows after line `start`, under `headers`. Merged cells repeat, except in `amounts`."""

    start: int
    headers: Sequence[str]
    amounts: Collection[int]


@dataclass(frozen=True)
class Table:
    """A sheet or a file. `head` is its first rows that hold anything, among which is the header."""

    file: str
    head: list[Row]
    blocks: Callable[[Body], Generator[Block]]
    sheet: str | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()
    # Rows that stand for hauls of which a table of catches has none.
    empty_hauls: range = range(0)
    # Its lines are the columns of a table that had the years across.
    turned: bool = False

    @property
    def name(self) -> str:
        return table_name(self.file, self.sheet)

    def place(self, line: int) -> str:
        if not line:
            return self.name
        if self.turned:
            return N_("{file}, column {column}", file=self.name, column=letters(line))
        if self.separator:
            return N_("{file}, line {line}", file=self.name, line=line)
        return N_("{file}, row {line}", file=self.name, line=line)


def flags(array: pa.Array) -> Mask:
    """An Arrow array of truth values, in which null is false."""
    found: Mask = array.fill_null(False).to_numpy(zero_copy_only=False)
    return found


def starts_with(values: pa.Array, text: str) -> Mask:
    return flags(pc.starts_with(values, text))


def letters(column: int) -> str:
    """A column's name in a spreadsheet, from its number."""
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(65 + last)


def untyped(text: str) -> str:
    return text.removeprefix(TYPED)


def text_bytes(values: pa.Array) -> tuple[NDArray[np.int32], NDArray[np.uint8]]:
    """Where each text starts, and the bytes of them all."""
    _, offsets, data = values.buffers()
    starts = np.frombuffer(offsets, np.int32)[values.offset : values.offset + len(values) + 1]
    return starts - starts[0], np.frombuffer(data or b"", np.uint8)[starts[0] : starts[-1]]


def mended(values: pa.Array, chosen: Mask, mend: Callable[[str], str | None]) -> pa.Array:
    """The values, with the chosen ones passed through a function."""
    if not chosen.any():
        return values
    mask = pa.array(chosen)
    changed = pa.array([mend(text) for text in values.filter(mask).to_pylist()], pa.string())
    return pc.replace_with_mask(values, mask, changed)


def require_few_columns(place: str, columns: int) -> None:
    if columns > COLUMNS:
        raise RefusalError(
            "{place} has {columns:,} columns, and the limit is {limit:,}. Delete those that are "
            "not needed.",
            place=place,
            columns=columns,
            limit=COLUMNS,
        )
