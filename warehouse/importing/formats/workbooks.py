"""Workbooks: xlsx, xlsb, xls and ods. A formula gives the value that was saved with it.

The reader holds a sheet whole in memory, and gives an error such as #DIV/0! as an empty cell. So a
zipped workbook is first looked into, for its size and for cells that hold errors.
"""

import re
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile, is_zipfile

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from warehouse.importing.formats import tables
from warehouse.importing.formats.tables import BLOCK_ROWS, HEAD_ROWS, TYPED, Block, Body, Row, Table
from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import table_name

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


class Workbook:
    """`sheets` maps the name of each worksheet to whether it is visible."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._readable():
            self._errors = _inspect(path) if is_zipfile(path) else {}
            # Opened as a stream, a workbook is known by its content and not by its suffix.
            with path.open("rb") as stream:
                self._book = CalamineWorkbook.from_filelike(stream)
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def table(self, name: str) -> Table:
        with self._readable():
            sheet = self._book.get_sheet_by_name(name)
        errors = self._errors.get(name, {})
        head = list(islice(_rows(sheet, errors), HEAD_ROWS))
        return Table(self._path.name, head, partial(_blocks, sheet, errors), sheet=name)

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            raise RefusalError(
                "{file} is protected by a password. Save a copy without one.", file=self._path.name
            ) from None
        except (CalamineError, BadZipFile, zlib.error, SyntaxError, RuntimeError) as error:
            raise RefusalError(
                "{file} is a damaged workbook, or an archive or document of another kind "
                "({error}). Unpack it, or open it and save it as xlsx or CSV.",
                file=self._path.name,
                error=str(error),
            ) from None


def _rows(sheet: CalamineSheet, errors: Errors) -> Iterator[Row]:
    """Rows count from the top of the sheet, and cells from its first column in use."""
    if sheet.start is None:
        return
    for line, row in enumerate(sheet.iter_rows(), 1):
        if row.count("") < len(row):
            cells = [_text(cell) for cell in row[-sheet.width :]]
            for column, error in errors.get(line, ()):
                cells[column - 1 - sheet.start[1]] = error
            yield line, cells


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        # A spreadsheet shows 15 digits. Those beyond are the noise of its arithmetic.
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e18 else f"{TYPED}{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    return f"{TYPED}{cell}" if isinstance(cell, date) else str(cell)


def _blocks(sheet: CalamineSheet, errors: Errors, body: Body) -> Generator[Block]:
    left = sheet.start[1] if sheet.start else 0
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        if top >= body.start and 0 <= column - left < sheet.width:
            merged.setdefault(top + 1, []).append((column - left, bottom + 1))
    repeating: dict[int, tuple[int, str]] = {}
    rows: list[Row] = []
    for line, cells in _rows(sheet, errors):
        if line <= body.start:
            continue
        for position, (last, text) in repeating.items():
            if line <= last and position not in body.amounts:
                cells[position] = text
        repeating |= {at: (last, cells[at]) for at, last in merged.get(line, ())}
        rows.append((line, cells))
        if len(rows) == BLOCK_ROWS:
            yield Block.of(rows, {}, min(line / sheet.height, 1))
            rows = []
    if rows:
        yield Block.of(rows, {}, 1)


def _inspect(path: Path) -> dict[str, Errors]:
    """Refuse a workbook that is too large, and give the errors in each sheet of an xlsx one."""
    with ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > tables.UNPACKED_BYTES:
            raise RefusalError(
                "{file} unpacks to {size:,} MB, and the limit is {limit:,} MB. Save its sheets as "
                "CSV, which has no limit.",
                file=path.name,
                size=size >> 20,
                limit=tables.UNPACKED_BYTES >> 20,
            )
        if "content.xml" in archive.namelist():
            _measure_ods(archive, path.name)
        return {
            sheet: _scan(archive, member, table_name(path.name, sheet))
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
    if rows * columns > tables.SHEET_CELLS:
        raise RefusalError(
            "{place} reaches row {rows:,} and column {columns:,}, and the limit is {limit:,} "
            "cells. Delete stray cells far from the table, or save the sheet as CSV.",
            place=place,
            rows=rows,
            columns=columns,
            limit=tables.SHEET_CELLS,
        )


def _number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters)))
