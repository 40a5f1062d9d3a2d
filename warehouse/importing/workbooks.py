"""Workbooks: xlsx, xlsb, xls and ods. A formula gives the value that was saved with it."""

import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from warehouse.importing.archives import Errors, inspect
from warehouse.importing.refusals import RefusalError
from warehouse.importing.tables import BLOCK_ROWS, HEAD_ROWS, TYPED, Block, Body, Row, Table


class Workbook:
    """`sheets` maps the name of each worksheet to whether it is visible."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._readable():
            self._errors = inspect(path) if zipfile.is_zipfile(path) else {}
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
                f"{self._path.name} is protected by a password. Save a copy without one."
            ) from None
        except (CalamineError, zipfile.BadZipFile, zlib.error, SyntaxError, RuntimeError) as error:
            raise RefusalError(
                f"{self._path.name} is a damaged workbook, or an archive or document of another "
                f"kind ({error}). Unpack it, or open it and save it as xlsx or CSV."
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
