"""Parquet. Its header is not a row, so its first record is row 1."""

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from warehouse.importing.formats.tables import (
    BLOCK_ROWS,
    HEAD_ROWS,
    Block,
    Cells,
    Table,
    require_few_columns,
)
from warehouse.importing.refusals import RefusalError
from zapas_core.messages import English


def parquet_table(path: Path) -> Table:
    with _opened(path) as file:
        head = [(0, list(file.schema_arrow.names))]
    require_few_columns(path.name, len(head[0][1]))
    for block in _blocks(path, HEAD_ROWS):
        head += [(int(line), block.row(row)) for row, line in enumerate(block.lines)]
        break
    return Table(path.name, head, partial(_blocks, path, BLOCK_ROWS))


@contextmanager
def _opened(path: Path) -> Iterator[parquet.ParquetFile]:
    try:
        with path.open("rb") as stream:
            yield parquet.ParquetFile(stream)
    except (pa.ArrowException, OSError) as error:
        raise RefusalError(
            "{file} is not a Parquet table that can be read ({error}). Export it again.",
            file=path.name,
            error=English(error),
        ) from None


def _blocks(path: Path, size: int, _body: object = None) -> Generator[Block]:
    read = 0
    with _opened(path) as file:
        for batch in file.iter_batches(size):
            lines = np.arange(len(batch)) + read + 1
            read += len(batch)
            cells = [Cells.of_typed(column) for column in batch.columns]
            yield Block(lines, cells, done=read / file.metadata.num_rows)
