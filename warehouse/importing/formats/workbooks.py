"""Workbooks: xlsx, xlsb, xls and ods. A formula gives the value that was saved with it.

The reader holds a sheet whole in memory, and gives an error such as #DIV/0! as an empty cell. So a
workbook is first looked into, for its size and for the cells that would be lost.
"""

import re
import struct
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import partial
from itertools import chain, islice
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from warehouse.importing.formats import markings, tables
from warehouse.importing.formats.markings import Markings
from warehouse.importing.formats.tables import BLOCK_ROWS, HEAD_ROWS, TYPED, Block, Body, Row, Table
from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import table_name
from zapas_core.messages import English

_FILLED = re.compile(rb'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_ERROR = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>/]*>'
    rb"(?:<(?:\w+:)?f\b[^<]*(?:</[\w:]+>)?)?<(?:\w+:)?v>(#[^<]{1,30})<"
)
_FORMULA = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]{1,3})(\d{1,9})")([^>]*)>\s*'
    rb"<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[\w:]+>)\s*"
    rb"(?:<(?:\w+:)?v>([^<]*)<|<(?:\w+:)?v ?/>|</(?:\w+:)?c>)"
)
_ANY_FORMULA = re.compile(rb"[<:]f[ >]")
_ODS_MARKED = re.compile(rb'rows-spanned|:formula=|value-type="error"')
_ODS_ELEMENT = re.compile(rb"<table:(?:covered-)?(table|table-row|table-cell)(?![\w-])([^>]*)")
_REPEATED = re.compile(rb'-repeated="(\d{1,18})"')
_OVERLAP = 1 << 14


class Workbook:
    """`sheets` maps the name of each worksheet to whether it is visible."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._readable():
            with path.open("rb") as stream:
                zipped = stream.read(2) == b"PK"
            self._markings = _inspect(path) if zipped else {}
            # Opened as a stream, a workbook is known by its content and not by its suffix.
            with path.open("rb") as stream:
                self._book = CalamineWorkbook.from_filelike(stream)
            if not zipped:
                self._markings = markings.of_xls(path.read_bytes())
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def table(self, name: str) -> Table:
        with self._readable():
            sheet = self._book.get_sheet_by_name(name)
        marked = self._markings.get(name, Markings())
        head = list(islice(_rows(sheet, marked), HEAD_ROWS))
        return Table(self._path.name, head, partial(_blocks, sheet, marked), sheet=name)

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            raise RefusalError(
                "{file} is protected by a password. Save a copy without one.", file=self._path.name
            ) from None
        except (
            CalamineError,
            BadZipFile,
            zlib.error,
            SyntaxError,
            RuntimeError,
            struct.error,
            IndexError,
        ) as error:
            raise RefusalError(
                "{file} is a damaged workbook, or an archive or document of another kind "
                "({error}). Unpack it, or open it and save it as xlsx or CSV.",
                file=self._path.name,
                error=English(error),
            ) from None


def _rows(sheet: CalamineSheet, marked: Markings) -> Iterator[Row]:
    """Rows count from the top of the sheet, and cells from its first column in use."""
    if sheet.start is None or sheet.end is None:
        return
    below = [(line, [""] * sheet.width) for line in sorted(marked.texts) if line > sheet.end[0] + 1]
    rows: Iterator[tuple[int, list[Any]]] = enumerate(sheet.iter_rows(), 1)
    for line, row in chain(rows, below):
        if row.count("") < len(row) or line in marked.texts:
            cells = [_text(cell) for cell in row[-sheet.width :]]
            for column, text in marked.texts.get(line, {}).items():
                if 0 < column - sheet.start[1] <= sheet.width:
                    cells[column - 1 - sheet.start[1]] = text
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


def _blocks(sheet: CalamineSheet, marked: Markings, body: Body) -> Generator[Block]:
    left = sheet.start[1] if sheet.start else 0
    merged: dict[int, list[tuple[int, int]]] = {}
    known = [(a + 1, at + 1, b + 1) for (a, at), (b, _) in sheet.merged_cell_ranges or ()]
    for top, column, bottom in known or marked.merged:
        if top > body.start and 0 < column - left <= sheet.width:
            merged.setdefault(top, []).append((column - left - 1, bottom))
    repeating: dict[int, tuple[int, str]] = {}
    rows: list[Row] = []
    for line, cells in _rows(sheet, marked):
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


def _inspect(path: Path) -> dict[str, Markings]:
    """Refuse a zipped workbook that is too large, and give the markings of its sheets."""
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
        members = set(archive.namelist())
        if "content.xml" in members and _measure_ods(archive, path.name):
            with archive.open("content.xml") as content:
                return markings.of_ods(content)
        if {"xl/workbook.bin", "xl/_rels/workbook.bin.rels"} <= members:
            parts = _parts(archive, "bin")
            return {
                sheet: markings.of_xlsb(archive.read(parts[link]))
                for sheet, link in markings.xlsb_sheets(archive.read("xl/workbook.bin"))
                if link in parts
            }
        if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
            return _of_xlsx(archive, path.name)
        return {}


def _parts(archive: ZipFile, suffix: str) -> dict[str | None, str]:
    """The archive's members, by the id of the workbook's link to each."""
    targets = {
        link.get("Id"): str(PurePosixPath("/xl", link.get("Target", "")))[1:]
        for link in ElementTree.fromstring(archive.read(f"xl/_rels/workbook.{suffix}.rels"))
    }
    members = set(archive.namelist())
    return {link: member for link, member in targets.items() if member in members}


def _of_xlsx(archive: ZipFile, file: str) -> dict[str, Markings]:
    book, parts = ElementTree.fromstring(archive.read("xl/workbook.xml")), _parts(archive, "xml")
    # A program that works no formula out may save 0 for each, and ask for them to be recalculated.
    stale = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
    sheets = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if link in parts:
            name = sheet.get("name", "")
            sheets[name] = _scan(archive, parts[link], table_name(file, name), stale=stale)
    return sheets


def _scan(archive: ZipFile, member: str, place: str, *, stale: bool) -> Markings:
    marked, zeros = Markings(), []
    rows, columns, rest = 0, {b"A"}, b""
    with archive.open(member) as stream:
        while chunk := stream.read(1 << 22):
            text, rest = rest + chunk, chunk[-_OVERLAP:]
            if found := _FILLED.findall(text):
                rows = max(rows, *map(int, {row for _, row in found}))
                columns.update(column for column, _ in found)
            _require_few_cells(place, rows, max(map(_number, columns)))
            for column, row, error in _ERROR.findall(text) if b't="e"' in text else ():
                marked.mark(int(row), _number(column), error.decode("utf-8", "replace"))
            formulas = _FORMULA.findall(text) if _ANY_FORMULA.search(text) else ()
            for column, row, attributes, value in formulas:
                if not value and b't="str"' not in attributes:
                    marked.mark(int(row), _number(column))
                elif stale and value == b"0":
                    zeros.append((int(row), _number(column)))
                else:
                    stale = False
    for row, column in zeros if stale else ():
        marked.mark(row, column)
    return marked


def _measure_ods(archive: ZipFile, place: str) -> bool:
    """One element may stand for a million rows or cells. Says whether any cell may be marked."""
    marked = False
    rows = columns = row = column = 0
    rest = b""
    with archive.open("content.xml") as stream:
        while chunk := stream.read(1 << 22):
            text, _, rest = (rest[-_OVERLAP:] + chunk).rpartition(b">")
            marked = marked or bool(_ODS_MARKED.search(text))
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
    return marked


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
