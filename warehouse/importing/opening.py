"""Opening a file by its content, and choosing its sheets, separator and header."""

import fnmatch
import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from warehouse.importing.columns.across import turned
from warehouse.importing.columns.headers import Header, find_header
from warehouse.importing.formats.delimited import text_tables
from warehouse.importing.formats.packing import unpacked
from warehouse.importing.formats.parquet import parquet_table
from warehouse.importing.formats.tables import Table, require_few_columns
from warehouse.importing.options import NO_OPTIONS, ImportOptions
from warehouse.importing.refusals import RefusalError, some_of
from warehouse.importing.results import Preview
from warehouse.storage.kinds import Kind
from zapas_core.errors import system_reason
from zapas_core.messages import N_, Control

SUFFIXES = ("csv", "tsv", "txt", "dat", "xlsx", "xlsm", "xlsb", "xls", "ods", "parquet", "gz")

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ARCHIVE = N_("{file} is an archive. Unpack it.")
_UNREAD = {
    rb"(?s)\x1f\x8b|7z\xbc\xaf|Rar!|.{257}ustar": _ARCHIVE,
    rb"%PDF": N_("{file} is a PDF document. Ask for the table as CSV or xlsx."),
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)": N_(
        "{file} is a web page or XML. Open it in a spreadsheet program, and save it as xlsx or CSV."
    ),
}

Headed = tuple[Table, Header]


def checksum(path: Path) -> str:
    with readable(path), path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@contextmanager
def readable(path: Path) -> Iterator[None]:
    if path.is_dir():
        raise RefusalError(
            '{path} is a folder. Name its files, as in "{example}".',
            path=path,
            example=path / "*.csv",
        )
    if not path.is_file():
        raise RefusalError("There is no file {path}. Check the path.", path=path)
    try:
        yield
    except OSError as error:
        raise RefusalError(
            "{path} cannot be read ({reason}). Close it in other programs, and check your rights.",
            path=path,
            reason=system_reason(error),
        ) from None


def open_tables(path: Path, kind: Kind, options: ImportOptions, preview: Preview) -> list[Headed]:
    """The tables to import: one, unless several sheets are asked for."""
    with readable(path):
        start = _start(path)
        if start.startswith(_WORKBOOK):
            return _sheets(path, kind, options, preview)
        if options.sheet is not None:
            raise RefusalError(
                "{file} is not a workbook. Leave out {sheet}.",
                "sheet",
                file=path.name,
                sheet=Control("sheet"),
            )
        if start.startswith(b"PAR1"):
            return [_headed(parquet_table(path), kind, options)]
        return [_best_split(text_tables(path, options), kind, options)]


def every_table(path: Path) -> list[list[Table]]:
    """Each visible sheet that holds anything, or else the one table, in each way that it splits."""
    from warehouse.importing.formats.workbooks import Workbook

    with readable(path):
        start = _start(path)
        if start.startswith(_WORKBOOK):
            book = Workbook(path)
            tables = (book.table(name) for name, visible in book.sheets.items() if visible)
            return [[table] for table in tables if table.head]
        if start.startswith(b"PAR1"):
            return [[parquet_table(path)]]
        return [text_tables(path, NO_OPTIONS)]


def _start(path: Path) -> bytes:
    """A file's first bytes. A format that is known not to be read is refused."""
    with path.open("rb") as file, unpacked(file) as stream:
        start = stream.read(512)
        # Only text is read through gzip.
        if stream is not file and start.startswith((*_WORKBOOK, b"PAR1")):
            raise RefusalError(_ARCHIVE, file=path.name)
    for signature, refusal in _UNREAD.items():
        if re.match(signature, start):
            raise RefusalError(refusal, file=path.name)
    return start


def _headed(table: Table, kind: Kind, options: ImportOptions) -> Headed:
    header = find_header(table, kind, options)
    if header is None and options.header_line and table.head:
        raise RefusalError(
            "{place} is empty or too far down to be the header. Check {header_line}.",
            "header_line",
            place=table.place(options.header_line),
            header_line=Control("header_line"),
        )
    if header is None:
        raise RefusalError(
            "{file} is empty. It needs a header, then a row for each record.", file=table.name
        )
    return turned(table, header, kind, options) or (table, header)


def _best_split(tables: list[Table], kind: Kind, options: ImportOptions) -> Headed:
    """The separator under which the header is understood best, and then splits rows evenly."""
    ranked = []
    for order, table in enumerate(tables):
        splits = any(len(cells) > 1 for _, cells in table.head[:50])
        if not splits or (header := find_header(table, kind, options)) is None:
            continue
        if across := turned(table, header, kind, options):
            return across
        lengths = Counter(len(cells) for line, cells in table.head if line > header.last_line)
        width = len(header.labels)
        even = width > 1 and lengths[width] >= lengths.total() / 2
        # Any title splits at its spaces.
        if table.separator != " " or even or len(tables) == 1:
            ranked.append((header.score[:2], even, width > 1, -order))
            if even and header.score[0] == len(kind.needs) > 1:
                break
    table, header = _headed(tables[-max(ranked)[-1] if ranked else 0], kind, options)
    require_few_columns(table.name, max(len(cells) for _, cells in table.head))
    return table, header


def _sheets(path: Path, kind: Kind, options: ImportOptions, preview: Preview) -> list[Headed]:
    from warehouse.importing.formats.workbooks import Workbook

    book = Workbook(path)
    preview.sheets = tuple(book.sheets)
    names = [name for name, visible in book.sheets.items() if visible]
    if options.sheet is not None:
        asked = options.sheet.strip().lower()
        names = [name for name in book.sheets if name.strip().lower() == asked] or [
            name for name in names if fnmatch.fnmatchcase(name.lower(), asked)
        ]
        if not names:
            raise RefusalError(
                '{file} has no sheet "{sheet}". Pass {sheet_option} with one of: {choices}.',
                "sheet",
                book.sheets,
                file=path.name,
                sheet=options.sheet,
                choices=", ".join(book.sheets),
                sheet_option=Control("sheet"),
            )
    tables = [table for table in map(book.table, names) if table.head]
    if not tables:
        raise RefusalError(
            "{file} is empty. It needs a header, then a row for each record.", file=path.name
        )
    for table in tables:
        require_few_columns(table.name, len(table.head[0][1]))
    headed = [_headed(table, kind, options) for table in tables]
    if options.sheet is not None or len(headed) == 1:
        return headed
    best = max(header.score[0] for _, header in headed)
    fitting = [each for each in headed if each[1].score[0] == best]
    if len(fitting) > 1:
        rivals = [str(table.sheet) for table, _ in fitting]
        raise RefusalError(
            "{file} has several sheets that may hold {kind}: {rivals}. Choose one, as in {sheet} "
            '"{first}", or take several by a pattern, as in {sheet} "*".',
            "sheet",
            [*rivals, "*"],
            file=path.name,
            kind=kind.name,
            rivals=some_of(rivals),
            first=rivals[0],
            sheet=Control("sheet"),
        )
    [(table, header)] = fitting
    others = some_of([str(each.sheet) for each in tables if each is not table])
    note = N_(
        "{file}: sheet {sheet} was read. Not read: {others}.",
        file=path.name,
        sheet=table.sheet,
        others=others,
    )
    return [(replace(table, notes=(note,)), header)]
