"""CSV and other text with separators.

Arrow splits each chunk in which every line is one whole row. Any other chunk goes through Python's
slower reader, which can tell each row's line and fault.
"""

import codecs
import csv
import re
from collections import Counter, deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from warehouse.importing.formats.encodings import encoding_of
from warehouse.importing.formats.packing import unpacked
from warehouse.importing.formats.tables import (
    HEAD_ROWS,
    LINE_BYTES,
    Block,
    Body,
    Cells,
    Row,
    Table,
    text_bytes,
)
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import OptionError, RefusalError
from zapas_core.messages import N_, Control

CHUNK_BYTES = 1 << 24
_HEAD_BYTES = 1 << 16
_SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}


class _Lines:
    """A file as UTF-8, taken by lines or by chunks of whole lines. `line` is the last taken."""

    def __init__(self, file: BinaryIO, stream: BinaryIO, path: Path, encoding: str) -> None:
        self.line = 0
        self.waiting: deque[bytes] = deque()
        self.name = path.name
        self._file, self._stream, self._encoding = file, stream, encoding
        self._size = max(path.stat().st_size, 1)
        self._decoder = codecs.getincrementaldecoder(encoding)()
        self._rest = b""

    @property
    def done(self) -> float:
        return self._file.tell() / self._size

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        if not self.waiting:
            self.waiting.extend(self.chunk(_HEAD_BYTES).splitlines(keepends=True))
        if not self.waiting:
            raise StopIteration
        self.line += 1
        try:
            return self.waiting.popleft().decode().lstrip("\ufeff")
        except UnicodeDecodeError:
            raise self._undecodable(self.line) from None

    def chunk(self, size: int) -> bytes:
        """The next lines, which the caller counts or puts back in `waiting`."""
        taken, text = b"".join(self.waiting), self._rest
        self.waiting.clear()
        while raw := self._stream.read(size):
            text += self._as_utf8(raw, taken + text)
            # A return at the very end may have its line feed in the next chunk.
            if end := max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1:
                self._rest = text[end:]
                return taken + text[:end]
            if len(text) > LINE_BYTES:
                raise RefusalError(
                    "{file} has a line of over {limit} MB, so it is not a table.",
                    file=self.name,
                    limit=LINE_BYTES >> 20,
                )
        self._rest = b""
        return taken + text + self._as_utf8(b"", taken + text)

    def _as_utf8(self, raw: bytes, before: bytes) -> bytes:
        if self._encoding == "utf-8":
            return raw
        try:
            return self._decoder.decode(raw, final=not raw).encode()
        except UnicodeError as error:
            good = raw[: getattr(error, "start", 0)].decode(self._encoding, "replace")
            raise self._undecodable(
                self.line + before.count(b"\n") + good.count("\n") + 1
            ) from None

    def _undecodable(self, line: int) -> RefusalError:
        return RefusalError(
            "{file}, line {line}: the text is not {encoding}. Name its encoding with "
            '{encoding_option}, or save the file as "CSV UTF-8".',
            "encoding",
            file=self.name,
            line=line,
            encoding=self._encoding,
            encoding_option=Control("encoding"),
        )


def text_tables(path: Path, options: ImportOptions) -> list[Table]:
    """The file as split by each separator that it may have, the likeliest first."""
    encoding = encoding_of(path, options.encoding)
    guessed = options.encoding is None and not encoding.startswith("utf")
    notes = (
        (N_("{file} was read as {encoding}.", file=path.name, encoding=encoding),)
        if guessed
        else ()
    )
    with _opened(path, encoding) as lines:
        declared = re.fullmatch(r'"?sep=(.)"?[\r\n]*', next(lines, ""))
    separators = list(_SEPARATORS.values())
    if options.separator is not None:
        separators = [_separator(options.separator)]
    elif declared:
        separators = [declared[1]]
    tables = []
    for separator in separators:
        head: list[Row] = []
        # The body's reading reports a broken quotation, if this is the right separator.
        with _opened(path, encoding) as lines, suppress(_QuoteError):
            head.extend(islice(_rows(lines, separator), HEAD_ROWS))
        blocks = partial(_blocks, path, encoding, separator, head)
        tables.append(Table(path.name, head, blocks, separator=separator, notes=notes))
    return tables


class _QuoteError(RefusalError):
    def __init__(self, file: str, line: int) -> None:
        super().__init__(
            N_(
                "{file}, line {line}: a quotation mark opens a cell and does not close it, so the "
                "next lines would be lost in that cell. Delete the mark, or close it.",
                file=file,
                line=line,
            )
        )


def _separator(name: str) -> str:
    separator = _SEPARATORS.get(name.lower(), name.replace("\\t", "\t"))
    if len(separator.encode()) != 1 or separator in '"\r\n':
        raise OptionError(
            "{separator} takes one character, or one of: {choices}.",
            "separator",
            _SEPARATORS,
            choices=", ".join(_SEPARATORS),
            separator=Control("separator"),
        )
    return separator


@contextmanager
def _opened(path: Path, encoding: str) -> Iterator[_Lines]:
    with path.open("rb") as file, unpacked(file) as stream:
        yield _Lines(file, stream, path, encoding)


def _rows(lines: _Lines, separator: str, *, waiting_only: bool = False) -> Iterator[Row]:
    """Each row that holds anything, with its first line."""
    taken: list[str] = []

    def feed() -> Iterator[str]:
        for text in lines:
            taken.append(text)
            yield text.replace("\t", " ").strip() + "\n" if separator == " " else text

    reader = csv.reader(feed(), delimiter=separator, strict=True, skipinitialspace=True)
    while lines.waiting or not waiting_only:
        line = lines.line + 1
        taken.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            # A name such as "Okean" Ltd is quoted in part only.
            if len(taken) > 1 or taken[0].count('"') % 2 or len(taken[0]) > csv.field_size_limit():
                raise _QuoteError(lines.name, line) from None
            cells = next(csv.reader(taken, delimiter=separator, skipinitialspace=True))
        # Two stray marks, such as ditto marks, would make one row of all the rows between them.
        if len(taken) > 1 and all(text.count(separator) >= len(cells) - 1 > 0 for text in taken):
            raise _QuoteError(lines.name, line)
        if "".join(cells).strip():
            yield line, cells


def _blocks(
    path: Path, encoding: str, separator: str, head: list[Row], body: Body
) -> Generator[Block]:
    width = len(body.headers)
    named = max(position for position, header in enumerate(body.headers, 1) if header)
    counts = Counter(len(cells) for line, cells in head if line > body.start)
    # A row of another length than its fellows may have had its cells shifted.
    lengths = {width, max(counts, key=counts.__getitem__, default=width)}
    with _opened(path, encoding) as lines:
        # The header's last row starts on that line, and a cell of it may run over several more.
        next(line for line, _ in _rows(lines, separator) if line >= body.start)
        while chunk := lines.chunk(CHUNK_BYTES):
            if (cells := _split_whole_lines(chunk, separator, width)) is not None:
                numbers = np.arange(len(cells[0].codes)) + lines.line + 1
                lines.line = int(numbers[-1])
                yield Block(numbers, cells, done=lines.done)
                continue
            lines.waiting.extend(chunk.splitlines(keepends=True))
            rows: list[Row] = []
            faults: dict[int, str] = {}
            for line, row in _rows(lines, separator, waiting_only=True):
                if len(row) not in lengths or len(row) < named or "".join(row[width:]).strip():
                    faults[len(rows)] = N_(
                        "the row has {cells} cells where the header has {width}",
                        cells=len(row),
                        width=width,
                    )
                    row = [*row[: width - 1], separator.join(row[width - 1 :])]
                rows.append((line, (row + [""] * width)[:width]))
            if rows:
                yield Block.of(rows, faults, lines.done)


def _split_whole_lines(chunk: bytes, separator: str, width: int) -> list[Cells] | None:
    if separator == " ":
        return None
    if (quoted := b'"' in chunk) and f'{separator} "'.encode() in chunk:
        return None
    names = [str(position) for position in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(chunk),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(
                delimiter=separator, ignore_empty_lines=False, newlines_in_values=quoted
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    cells = [Cells.of(column) for column in table.columns]
    # A quotation that runs past its line leaves a line end in a cell, or takes the last one.
    if quoted and (
        chunk[-LINE_BYTES:].splitlines()[-1].count(b'"') % 2
        or any(np.isin(text_bytes(each.values)[1], list(b"\r\n")).any() for each in cells)
    ):
        return None
    return cells
