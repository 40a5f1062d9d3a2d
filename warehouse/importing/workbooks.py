"""Workbooks: xlsx, xlsb, xls and ods. A formula gives the value that was saved with it."""

import re
import zipfile
from collections.abc import Iterator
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

from warehouse.importing import limits
from warehouse.importing.refusals import RefusalError
from warehouse.importing.tables import BLOCK_ROWS, HEAD_ROWS, TYPED, Block, Body, Row, Table

_ADDRESS = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>/]*>')


class Workbook:
    """`sheets` maps the name of each worksheet to whether it is visible."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._readable():
            if zipfile.is_zipfile(path):
                _require_modest(path)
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
        head = list(islice(_rows(sheet), HEAD_ROWS))
        return Table(self._path.name, head, partial(_blocks, sheet), sheet=name)

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            raise RefusalError(
                f"{self._path.name} is protected by a password. Save a copy without one."
            ) from None
        except (CalamineError, zipfile.BadZipFile, zipfile.zlib.error, RuntimeError) as error:  # type: ignore[attr-defined]
            raise RefusalError(
                f"{self._path.name} is a damaged workbook, or an archive or document of another "
                f"kind ({error}). Unpack it, or open it and save it as xlsx or CSV."
            ) from None


def _require_modest(path: Path) -> None:
    """A sheet is held whole in memory, from its first cell to its farthest."""
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.UNPACKED_BYTES:
            raise RefusalError(
                f"{path.name} unpacks to {size >> 20:,} MB, and the limit is "
                f"{limits.UNPACKED_BYTES >> 20:,} MB. Save its sheets as CSV, which has no limit."
            )
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                rows, letters = _extent(archive, name)
                columns = sum((code - 64) * 26**n for n, code in enumerate(reversed(letters)))
                if rows * columns > limits.SHEET_CELLS:
                    raise RefusalError(
                        f"{path.name} has a sheet that reaches row {rows:,} and column "
                        f"{letters.decode()}, and the limit is {limits.SHEET_CELLS:,} cells. "
                        "Delete stray cells far from the table, or save the sheet as CSV."
                    )


def _extent(archive: zipfile.ZipFile, name: str) -> tuple[int, bytes]:
    rows, columns, rest = 0, {b"A"}, b""
    with archive.open(name) as stream:
        while chunk := stream.read(1 << 22):
            if found := _ADDRESS.findall(rest + chunk):
                rows = max(rows, *(int(row) for _, row in found))
                columns.update(column for column, _ in found)
            rest = chunk[-200:]
    return rows, max(columns, key=lambda letters: (len(letters), letters))


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    """Rows count from the top of the sheet, and cells from its first column in use."""
    if sheet.start is not None:
        for line, row in enumerate(sheet.iter_rows(), 1):
            if row.count("") < len(row):
                yield line, [_text(cell) for cell in row[-sheet.width :]]


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        # A spreadsheet shows 15 digits. Those beyond are the noise of its arithmetic.
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e18 else f"{TYPED}{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    return f"{TYPED}{cell}" if isinstance(cell, date) else str(cell)


def _blocks(sheet: CalamineSheet, body: Body) -> Iterator[Block]:
    left = sheet.start[1] if sheet.start else 0
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        if top >= body.start and 0 <= column - left < sheet.width:
            merged.setdefault(top + 1, []).append((column - left, bottom + 1))
    repeating: dict[int, tuple[int, str]] = {}
    rows: list[Row] = []
    for line, cells in _rows(sheet):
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
