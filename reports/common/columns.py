"""Laying a table out across the page: column widths, and long runs of years side by side."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from reports.common.blocks import Table

# In characters of table text: the width of the page, and the padding of a cell.
_PAGE = {"zapas": 108, "gost": 94}
_PADDING = 2.5
_LONGEST_UNBROKEN = 34
_LEFT_FOR_OTHERS = 68
_ROWS_UNFOLDED = 12
_LINES_KEPT_TOGETHER = 12
_LINES_TO_A_PAGE = 42
_CYRILLIC = re.compile("[а-яё]", re.IGNORECASE)
_YEAR = re.compile(r"\d{4}\b")


@dataclass(frozen=True)
class Grid:
    """A table as it is printed. `widths` are percentages. A `short` one stays on one page."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    aligns: Sequence[str]
    widths: Sequence[float]
    short: bool


def grid(table: Table, style: str = "zapas") -> Grid:
    """The years of a long, narrow table run down one side and go on down the next."""
    page = _PAGE[style]
    count = _folds(table, page)
    least, most = _needs(table, page)
    aligns = ["left" if n < table.text_columns else "right" for n in range(len(table.header))]
    depth = math.ceil(len(table.rows) / count)
    padded = [*table.rows, *[[""] * len(table.header)] * (depth * count - len(table.rows))]
    rows = [_abreast(padded[start::depth], "") for start in range(depth)]
    widths = _widths(_abreast([least] * count, _PADDING), _abreast([most] * count, _PADDING), page)
    lines = sum(
        max(math.ceil(_length(cell) / width) or 1 for cell, width in zip(row, widths, strict=True))
        for row in rows
    )
    return Grid(
        header=_abreast([table.header] * count, ""),
        rows=rows,
        aligns=_abreast([aligns] * count, "left"),
        widths=[round(100 * width / sum(widths), 1) for width in widths],
        short=lines <= (_LINES_KEPT_TOGETHER if count == 1 else _LINES_TO_A_PAGE),
    )


def is_yearly(table: Table) -> bool:
    """Whether each row is a year of its own."""
    years = {match[0] for row in table.rows if (match := _YEAR.match(row[0]))}
    return len(years) == len(table.rows) and not table.totals


def _folds(table: Table, page: int) -> int:
    """In how many parts, side by side, the table is printed."""
    if len(table.rows) <= _ROWS_UNFOLDED or not is_yearly(table):
        return 1
    fitting = int((page + _PADDING) // (sum(_needs(table, page)[0]) + _PADDING))
    return max(1, min(fitting, math.ceil(len(table.rows) / _ROWS_UNFOLDED), 3))


def _length(text: str) -> float:
    """Cyrillic letters are wider than Latin ones and figures."""
    return len(text) + 0.17 * len(_CYRILLIC.findall(text))


def _abreast(parts: Sequence[Sequence], gap: object) -> list:
    return [cell for part in parts for cell in (gap, *part)][1:]


def _needs(table: Table, page: int) -> tuple[list[float], list[float]]:
    """Each column's width with no number or word broken, and with no line broken."""
    least, most = [], []
    for number, heading in enumerate(table.header):
        cells = [row[number] for row in table.rows]
        is_text = number < table.text_columns
        pieces = [word for cell in cells for word in cell.split(" ")] if is_text else cells
        bold = [word for n in table.totals for word in cells[n].split(" ")] + heading.split(" ")
        unbroken = max([1.12 * _length(word) for word in bold] + [*map(_length, pieces)])
        least.append(min(unbroken, _LONGEST_UNBROKEN, page - _LEFT_FOR_OTHERS) + _PADDING)
        whole = max([0.6 * _length(heading), *map(_length, cells)])
        most.append(max(least[-1], min(whole, page) + _PADDING))
    return least, most


def _widths(least: Sequence[float], most: Sequence[float], page: int) -> list[float]:
    """Spare room goes where it saves lines."""
    wanted = sum(most) - sum(least)
    granted = min(1, max(0, page - sum(least)) / wanted) if wanted else 0
    return [low + granted * (high - low) for low, high in zip(least, most, strict=True)]
