"""Tables for spreadsheet programs, in which users' text stays text."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from zapas_core.errors import WarehouseError

if TYPE_CHECKING:
    import pandas as pd

EXCEL_ROWS = 1_048_575
EXCEL_CHARACTERS = 32_767

# A spreadsheet takes a CSV field that starts so for a formula. The pattern suits SQL too.
FORMULA_START = r"^\s*[=+\-@]"
_FORMULA = re.compile(FORMULA_START)


def as_text(cell: Any) -> Any:
    """A CSV cell, with an apostrophe before text that would be taken for a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def xlsx_bytes(sheets: Mapping[str, "pd.DataFrame"]) -> bytes:
    """A workbook with a sheet for each table."""
    from xlsxwriter import Workbook

    for name, frame in sheets.items():
        require_fit(name, len(frame))
    content = io.BytesIO()
    with Workbook(content, {"constant_memory": True, "remove_timezone": True}) as book:
        for name, frame in sheets.items():
            rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
            _write_sheet(book, name, list(map(str, frame.columns)), rows)
    return content.getvalue()


def require_fit(name: str, rows: int) -> None:
    """Refuse a table that Excel would cut short."""
    if rows > EXCEL_ROWS:
        raise WarehouseError(
            "{name} has {rows:,} rows, and an Excel sheet holds {limit:,}. Take fewer rows, or "
            "use CSV or Parquet.",
            name=name,
            rows=rows,
            limit=EXCEL_ROWS,
        )


def _write_sheet(book: Any, name: str, header: list[str], rows: Iterable[Sequence[Any]]) -> None:
    sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", name)[:31])
    bold = book.add_format({"bold": True, "bottom": 1})
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
    # With the prefix, a cell stays text even after it is edited.
    text = book.add_format({"quote_prefix": True})
    sheet.freeze_panes(1, 0)
    for column, title in enumerate(header):
        sheet.set_column(column, column, max(12, len(title) + 2))
        sheet.write_string(0, column, title, bold)
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if cell is None:
                continue
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif isinstance(cell, int | float | Decimal) and math.isfinite(cell):
                sheet.write_number(row, column, cell)
            elif isinstance(cell, date) and cell.year > 1900:
                timed = isinstance(cell, datetime) and cell.time() != time()
                sheet.write_datetime(row, column, cell, moment if timed else day)
            else:
                words = str(cell.tolist() if hasattr(cell, "tolist") else cell)
                if len(words) > EXCEL_CHARACTERS:
                    raise WarehouseError(
                        "{name}, row {row}: {column} is longer than the {limit:,} characters of "
                        "an Excel cell. Use CSV or Parquet.",
                        name=name,
                        row=row,
                        column=header[column],
                        limit=EXCEL_CHARACTERS,
                    )
                sheet.write_string(row, column, words, text if _FORMULA.match(words) else None)
