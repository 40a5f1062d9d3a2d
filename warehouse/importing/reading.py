"""Step 1: a file becomes a table of text cells, each row with its line. Nothing is interpreted."""

import codecs
import csv
import glob
import hashlib
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from warehouse.errors import WarehouseError
from warehouse.sqltext import literal, sql_file

_CHUNK_BYTES = 1 << 22
_SAVE_AS = 'Save it as "CSV UTF-8", with commas between the columns.'
_SIGNATURES = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a workbook or an archive",
    (b"PAR1",): "Parquet",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "UTF-16 text",
}
_OTHER_SEPARATORS = {";": "semicolons", "\t": "tabs", "|": "bars"}


@dataclass(frozen=True)
class Cells:
    """A query for `line`, `fault` (why the row cannot be split, or null) and `cell_0`, `cell_1`...

    Where `expected_rows` is given, the lines are right only if the query gives that many rows.
    """

    query: str
    expected_rows: int | None = None


@dataclass(frozen=True)
class CsvFile:
    """A file of comma-separated UTF-8 text. `last_line` is the last that is not empty."""

    path: Path
    header: tuple[str, ...]
    header_line: int
    last_line: int
    mixed_line_ends: bool

    def quick_cells(self) -> Cells | None:
        """DuckDB's own reading, which serves where every line is one whole row."""
        if self.mixed_line_ends:
            return None
        query = self._query(self.path, "read_lines", skip=self.header_line)
        return Cells(query, self.last_line - self.header_line)

    @contextmanager
    def careful_cells(self) -> Iterator[Cells]:
        """The reading of a file with empty lines, ragged rows or line breaks within cells.

        DuckDB does not tell which line a row came from, so it is given a copy that does.
        """
        with TemporaryDirectory(prefix="zapas-") as folder:
            copy = Path(folder) / "numbered.csv"
            with copy.open("w", encoding="utf-8", newline="") as stream:
                csv.writer(stream, quoting=csv.QUOTE_ALL).writerows(self._numbered_rows())
            yield Cells(self._query(copy, "read_numbered", skip=0))

    def _numbered_rows(self) -> Iterator[list[object]]:
        width = len(self.header)
        for line, _, cells in _rows(self.path):
            if line <= self.header_line:
                continue
            fault = ""
            if len(cells) < width or any(cells[width:]):
                fault = f"the row has {len(cells)} cells where the header has {width}"
                cells = [*cells[: width - 1], ",".join(cells[width - 1 :])]
            yield [line, fault, *cells[:width], *[""] * (width - len(cells))]

    def _query(self, path: Path, name: str, *, skip: int) -> str:
        return sql_file(name, "warehouse.importing").format(
            path=literal(glob.escape(str(path.resolve()))),
            skip=skip,
            cells=", ".join(f"cell_{position}: 'VARCHAR'" for position in range(len(self.header))),
        )


def checksum(path: Path) -> str:
    with _readable(path), path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def open_table(path: Path) -> CsvFile:
    """Check that the file is in a form that can be read, and find its header."""
    with _readable(path):
        last_line, mixed_line_ends = _count_lines(path)
        with closing(_rows(path)) as rows:
            _, header_line, header = next(rows, (0, 0, []))
    if not header:
        raise WarehouseError(
            f"{path.name} is empty. It needs a header, then a row for each record."
        )
    for separator, name in _OTHER_SEPARATORS.items():
        if "".join(header).count(separator) >= len(header):
            raise WarehouseError(
                f"{path.name}, line {header_line}: the columns are separated by {name}. {_SAVE_AS}"
            )
    return CsvFile(path, tuple(header), header_line, last_line, mixed_line_ends)


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    if not path.is_file():
        raise WarehouseError(f"There is no file {path}. Check the path.")
    try:
        yield
    except OSError as error:
        raise WarehouseError(
            f"{path} cannot be read ({error.strerror}). Close it in other programs, and check "
            "your rights."
        ) from None


def _count_lines(path: Path) -> tuple[int, bool]:
    """The last line that holds anything, and whether line ends differ. Refuses all but UTF-8."""
    ends: Counter[bytes] = Counter()
    last_line = 0
    with path.open("rb") as stream:
        for signatures, form in _SIGNATURES.items():
            if stream.peek().startswith(signatures):
                raise WarehouseError(f"{path.name} is {form}, which cannot be read. {_SAVE_AS}")
        while chunk := stream.read(_CHUNK_BYTES) + stream.readline():
            if (offset := _first_foreign_byte(chunk)) >= 0:
                line = (ends + _line_ends(chunk[:offset])).total() + 1
                raise WarehouseError(f"{path.name}, line {line}: the text is not UTF-8. {_SAVE_AS}")
            ends += _line_ends(chunk)
            if filled := len(chunk.rstrip(b"\r\n")):
                last_line = ends.total() - _line_ends(chunk[filled:]).total() + 1
    return last_line, len(ends) > 1


def _first_foreign_byte(chunk: bytes) -> int:
    try:
        chunk.decode("utf-8")
    except UnicodeDecodeError as error:
        return error.start
    return chunk.find(b"\0")


def _line_ends(text: bytes) -> Counter[bytes]:
    returns = text.count(b"\r") if b"\r" in text else 0
    pairs = text.count(b"\r\n") if returns else 0
    return Counter({b"\r\n": pairs, b"\r": returns - pairs, b"\n": text.count(b"\n") - pairs})


def _rows(path: Path) -> Generator[tuple[int, int, list[str]], None, None]:
    """The first line, last line and cells of each row that holds anything."""
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.reader(stream, strict=True, skipinitialspace=True)
        line = 1
        try:
            for cells in reader:
                if "".join(cells).strip():
                    yield line, reader.line_num, cells
                line = reader.line_num + 1
        except csv.Error:
            raise WarehouseError(
                f"{path.name}, line {line}: a quotation mark opens a cell and does not close it "
                f"at a comma. {_SAVE_AS}"
            ) from None
