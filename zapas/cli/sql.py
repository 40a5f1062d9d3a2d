"""`zapas sql`."""

import csv
import sys
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Any

import typer

from zapas.cli import terminal
from zapas.cli.options import Db
from zapas_core.messages import N_, English

TABLE_ROWS = 1000
# Columns in which the warehouse keeps its own sentences. A table for reading translates them.
_SENTENCES = ("reason", "title", "next_step")


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY", help="One SELECT statement.")],
    form: Annotated[
        Format, typer.Option("--format", metavar="table|csv|json", help="How to print the rows.")
    ] = Format.table,
    db: Db = None,
) -> None:
    """Query the warehouse. The SQL can read its tables, and nothing else."""
    from warehouse.export.queries import query_rows
    from warehouse.export.spreadsheets import as_text
    from warehouse.storage.database import Warehouse

    columns, rows = query_rows(Warehouse.at(db), query)
    if form is Format.json:
        keys = _distinct(columns)
        terminal.print_json([dict(zip(keys, map(_plain, row), strict=True)) for row in rows])
    elif form is Format.csv:
        cells = (map(as_text, row) for row in (columns, *rows))
        csv.writer(sys.stdout, lineterminator="\n").writerows(cells)
    else:
        _print_table(columns, rows)


def _print_table(columns: list[str], rows: list[tuple[Any, ...]]) -> None:
    shown = rows[:TABLE_ROWS]
    numbers = [
        name
        for position, name in enumerate(columns)
        if any(isinstance(row[position], int | float | Decimal) for row in shown)
    ]
    cells = [list(map(_cell, columns, row)) for row in shown]
    terminal.print_table(columns, cells, right=numbers)
    if len(rows) > len(shown):
        terminal.note(
            N_(
                "These are {shown:,} of {all:,} rows. --format csv gives all.",
                shown=len(shown),
                all=len(rows),
            )
        )


def _cell(column: str, value: Any) -> str:
    if column in _SENTENCES and isinstance(value, str):
        return English(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value)


def _plain(value: Any) -> Any:
    return float(value) if isinstance(value, Decimal) else value


def _distinct(columns: list[str]) -> list[str]:
    """A JSON object holds a name once, so a repeated column gets a number."""
    keys: list[str] = []
    for name in columns:
        key, repeat = name, 0
        while key in keys:
            repeat += 1
            key = f"{name}_{repeat}"
        keys.append(key)
    return keys
