"""Cells that are read otherwise than their file has them. The file itself is never written to."""

from collections.abc import Collection, Generator, Sequence
from contextlib import closing
from dataclasses import replace

import pyarrow as pa

from warehouse.importing.formats.tables import Block, Body, Cells, untyped
from warehouse.importing.opening import Headed
from warehouse.importing.options import Mend
from warehouse.importing.refusals import RefusalError
from zapas_core.messages import counted


def column_names(labels: Sequence[str]) -> list[str]:
    """What a mend calls each column: its header, or its number where that is blank or repeated."""
    return [
        label if label and labels.count(label) == 1 else f"column_{number}"
        for number, label in enumerate(labels, 1)
    ]


def with_mends(headed: Headed, mends: Sequence[Mend]) -> Headed:
    """A mend whose cell does not hold what it `was` stops the import, since rows may have moved."""
    table, header = headed
    own = [mend for mend in mends if mend.sheet in (None, table.sheet)]
    if not own:
        return headed
    places = {name: at for at, name in enumerate(column_names(header.labels))}

    def blocks(body: Body) -> Generator[Block]:
        waiting = list(own)
        with closing(table.blocks(body)) as given:
            for block in given:
                yield _mended(block, waiting, places)
        for mend in waiting:
            raise RefusalError(
                '{place} has no "{was}" under "{column}", so it cannot be mended to "{now}". If '
                "the file has changed, take that mend out.",
                "mend",
                place=table.place(mend.line),
                was=mend.was,
                column=mend.column,
                now=mend.now,
            )

    note = counted(
        "{file}: {n} cell was read as mended.",
        "{file}: {n} cells were read as mended.",
        len(own),
        file=table.name,
    )
    return replace(table, blocks=blocks, notes=(*table.notes, note)), header


def cells_on(headed: Headed, lines: Collection[int]) -> dict[int, dict[str, str]]:
    """The text of some rows, by line and column. One that could not be split has no cells."""
    table, header = headed
    names, found = column_names(header.labels), {}
    with closing(table.blocks(Body(header.last_line, header.labels, ()))) as blocks:
        for block in blocks:
            for line in lines:
                for row in _rows_on(block, line):
                    texts = [] if row in block.faults else map(untyped, block.row(row))
                    found[line] = dict(zip(names, texts, strict=False))
            if len(found) == len(lines):
                break
    return found


def _rows_on(block: Block, line: int) -> list[int]:
    rows: list[int] = (block.lines == line).nonzero()[0].tolist()
    return rows


def _mended(block: Block, waiting: list[Mend], places: dict[str, int]) -> Block:
    """Those mends that fit the block are made, and leave `waiting`."""
    columns = list(block.cells)
    for mend in [each for each in waiting if each.column in places]:
        at = places[mend.column]
        for row in _rows_on(block, mend.line):
            if untyped(columns[at][row]).strip() == mend.was.strip():
                columns[at] = _with_cell(columns[at], row, mend.now.strip())
                waiting.remove(mend)
    return replace(block, cells=columns)


def _with_cell(cells: Cells, row: int, text: str) -> Cells:
    """The old text leaves the column's values too, or it would count among its conventions."""
    codes = cells.codes.copy()
    codes[row] = len(cells.values)
    values = pa.concat_arrays([cells.values, pa.array([text], cells.values.type)])
    return Cells.of(values.take(codes))
