"""What the reader of workbooks loses: errors, formulas with no saved value, and merged cells.

It gives the first two as empty cells, and knows merged ones only in xlsx and xls.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree

from warehouse.importing.formats.compound import stream_of
from warehouse.importing.formats.tables import COLUMNS, UNSAVED, letters

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ERRORS |= {42: "#N/A"}
_ODS_ERROR = re.compile(r"#(N/A|Н/Д|[^\W\d][\w/]+[!?])|(Err|Ошибка):\d{3}")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_XLS_SHEET, _XLS_ERROR, _XLS_FORMULA, _XLS_BEGIN, _XLS_END = 0x85, 0x205, 6, 0x809, 0x0A
_XLSB_ROW, _XLSB_ERRORS, _XLSB_SHEET, _XLSB_MERGED = 0, (3, 11), 156, 176


@dataclass
class Markings:
    """`texts` stand for a sheet's cells, by row and column. `merged` has the top row, column and
    bottom row of each range. All count from 1."""

    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)

    def mark(self, row: int, column: int, error: str | None = None) -> None:
        """An error, or else a formula with no saved value."""
        self.texts.setdefault(row, {})[column] = error or f"{UNSAVED}{letters(column)}{row}"


def of_ods(content: IO[bytes]) -> dict[str, Markings]:
    sheets: dict[str, Markings] = {}
    sheet, row = Markings(), 1
    for _, element in ElementTree.iterparse(content):
        if element.tag == f"{_ODS}table":
            sheets[element.get(f"{_ODS}name", "")], sheet, row = sheet, Markings(), 1
        elif element.tag == f"{_ODS}table-row":
            rows, column = _count(element, "rows-repeated"), 1
            for cell in element:
                columns = _count(cell, "columns-repeated")
                if (down := _count(cell, "rows-spanned")) > 1:
                    sheet.merged.append((row, column, row + down - 1))
                if (error := _ods_fault(cell)) is not None:
                    for n in range(min(rows * columns, COLUMNS**2)):
                        sheet.mark(row + n // columns, column + n % columns, error)
                column += columns
            row += rows
            element.clear()
    return sheets


def _count(element: ElementTree.Element, what: str) -> int:
    given = element.get(f"{_ODS}number-{what}", "")
    return int(given) if given.isdecimal() else 1


def _ods_fault(cell: ElementTree.Element) -> str | None:
    """The cell's error, or nothing for a formula with no value; None where it is sound."""
    types = [value for key, value in cell.items() if key.endswith("}value-type")]
    if "error" not in types and cell.get(f"{_ODS}formula") is None:
        return None
    shown = cell.findall("{*}p")
    text = "".join(part for line in shown for part in line.itertext())
    if "error" in types or _ODS_ERROR.fullmatch(text):
        return text or _ERRORS[15]
    valued = any(key.endswith(("}value", "-value")) for key in cell.attrib)
    return None if valued or shown or "string" in types else ""


def of_xls(file: bytes) -> dict[str, Markings]:
    data = stream_of(file, "Workbook")
    sheets: dict[str, Markings] = {}
    blanks: list[tuple[Markings, int, int]] = []
    worked_out = False
    for name, start in _xls_sheets(data):
        sheet = sheets[name] = Markings()
        for kind, body in _xls_records(data, start):
            if kind not in (_XLS_ERROR, _XLS_FORMULA):
                continue
            row, column = (n + 1 for n in struct.unpack_from("<HH", body))
            result = body[6] if kind == _XLS_FORMULA and body[12:14] == b"\xff\xff" else None
            if result == 2 or (kind == _XLS_ERROR and body[7]):
                sheet.mark(row, column, _ERRORS.get(body[8 if result else 6], _ERRORS[15]))
            # A program that works no formula out saves an empty text for each, though none has "".
            if result == 3 and b"\x17\x00" not in body[22:]:
                blanks.append((sheet, row, column))
            elif kind == _XLS_FORMULA:
                worked_out = True
    for sheet, row, column in () if worked_out else blanks:
        sheet.mark(row, column)
    return sheets


def _xls_sheets(data: bytes) -> Iterator[tuple[str, int]]:
    for kind, body in _xls_records(data, 0):
        if kind == _XLS_SHEET:
            start, _, length, wide = struct.unpack_from("<IHBB", body)
            name = body[8:].decode("utf-16-le" if wide & 1 else "latin-1", "replace")
            yield name[:length], start


def _xls_records(data: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins there, with any charts in it."""
    depth = 0
    while at + 4 <= len(data):
        kind, size = struct.unpack_from("<HH", data, at)
        depth += (kind == _XLS_BEGIN) - (kind == _XLS_END)
        if depth <= 0:
            return
        yield kind, data[at + 4 : at + 4 + size]
        at += 4 + size


def xlsb_sheets(book: bytes) -> Iterator[tuple[str, str]]:
    """The name of each sheet, and the id of the link to its part."""
    for kind, body in _xlsb_records(book):
        if kind == _XLSB_SHEET:
            end = 12 + 2 * int.from_bytes(body[8:12], "little")
            link, name = (
                part.decode("utf-16-le", "replace") for part in (body[12:end], body[end + 4 :])
            )
            yield name, link


def of_xlsb(data: bytes) -> Markings:
    sheet, row = Markings(), 0
    for kind, body in _xlsb_records(data):
        if kind == _XLSB_ROW:
            row = int.from_bytes(body[:4], "little") + 1
        elif kind in _XLSB_ERRORS:
            column, _, error = struct.unpack_from("<IIB", body)
            sheet.mark(row, column + 1, _ERRORS.get(error, _ERRORS[15]))
        elif kind == _XLSB_MERGED:
            top, bottom, column = struct.unpack_from("<III", body)
            sheet.merged.append((top + 1, column + 1, bottom + 1))
    return sheet


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _seven_bits_a_byte(data, at)
        size, at = _seven_bits_a_byte(data, at)
        yield kind, data[at : at + size]
        at += size


def _seven_bits_a_byte(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for n, byte in enumerate(data[at : at + 4]):
        number |= (byte & 127) << 7 * n
        if byte < 128:
            return number, at + n + 1
    return number, at + 4
