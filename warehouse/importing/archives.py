"""A look into a zipped workbook before it is read: for its size, and for cells that hold errors.

The reader holds a sheet whole in memory, from its first cell to its farthest, and gives an error
such as #DIV/0! as an empty cell.
"""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree
from zipfile import ZipFile

from warehouse.importing import limits
from warehouse.importing.refusals import RefusalError

# For each row, the columns and their errors. Both count from 1.
Errors = dict[int, list[tuple[int, str]]]

_FILLED = re.compile(rb'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_ERROR = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>/]*>'
    rb"(?:<(?:\w+:)?f\b[^<]*(?:</[\w:]+>)?)?<(?:\w+:)?v>(#[^<]{1,30})<"
)
_ODS_ELEMENT = re.compile(rb"<table:(?:covered-)?(table|table-row|table-cell)(?![\w-])([^>]*)")
_REPEATED = re.compile(rb'-repeated="(\d{1,18})"')
_OVERLAP = 1 << 14


def inspect(path: Path) -> dict[str, Errors]:
    """Refuse a workbook that is too large, and give the errors in each sheet of an xlsx one."""
    with ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.UNPACKED_BYTES:
            raise RefusalError(
                f"{path.name} unpacks to {size >> 20:,} MB, and the limit is "
                f"{limits.UNPACKED_BYTES >> 20:,} MB. Save its sheets as CSV, which has no limit."
            )
        if "content.xml" in archive.namelist():
            _measure_ods(archive, path.name)
        return {
            sheet: _scan(archive, member, f"{path.name}, sheet {sheet}")
            for sheet, member in _sheets(archive)
        }


def _sheets(archive: ZipFile) -> Iterator[tuple[str, str]]:
    book, links = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
    members = set(archive.namelist())
    if not {book, links} <= members:
        return
    targets = {
        link.get("Id"): str(PurePosixPath("/xl", link.get("Target", "")))[1:]
        for link in ElementTree.fromstring(archive.read(links))
    }
    for sheet in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if targets.get(link) in members:
            yield sheet.get("name", ""), targets[link]


def _scan(archive: ZipFile, member: str, place: str) -> Errors:
    errors: Errors = {}
    rows, columns, rest = 0, {b"A"}, b""
    with archive.open(member) as stream:
        while chunk := stream.read(1 << 22):
            text, rest = rest + chunk, chunk[-_OVERLAP:]
            if found := _FILLED.findall(text):
                rows = max(rows, *map(int, {row for _, row in found}))
                columns.update(column for column, _ in found)
            _require_few_cells(place, rows, max(map(_number, columns)))
            for column, row, error in _ERROR.findall(text) if b't="e"' in text else ():
                errors.setdefault(int(row), []).append((_number(column), error.decode("latin-1")))
    return errors


def _measure_ods(archive: ZipFile, place: str) -> None:
    """One element may stand for a million rows or cells."""
    rows = columns = row = column = 0
    rest = b""
    with archive.open("content.xml") as stream:
        while chunk := stream.read(1 << 22):
            text, _, rest = (rest[-_OVERLAP:] + chunk).rpartition(b">")
            for element, attributes in _ODS_ELEMENT.findall(text):
                repeated = _REPEATED.search(attributes)
                count = int(repeated[1]) if repeated else 1
                if element == b"table":
                    rows = columns = row = 0
                elif element == b"table-row":
                    row, column = row + count, 0
                else:
                    column += count
                    if b"value-type" in attributes:
                        rows, columns = row, max(columns, column)
                        _require_few_cells(place, rows, columns)


def _require_few_cells(place: str, rows: int, columns: int) -> None:
    if rows * columns > limits.SHEET_CELLS:
        raise RefusalError(
            f"{place} reaches row {rows:,} and column {columns:,}, and the limit is "
            f"{limits.SHEET_CELLS:,} cells. Delete stray cells far from the table, or save the "
            "sheet as CSV."
        )


def _number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters)))
