"""What an analyst looks up before running anything. No answer grows with the number of records."""

from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from warehouse.records.subsets import Subset, column_types, subset_sql
from warehouse.storage.database import Warehouse
from warehouse.storage.guard import guarded
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import identifier, sql_file
from zapas_core.messages import N_

COUNT_SECONDS = 20.0
MAX_CHOICES = 2000
MAX_LISTED = 200
_CATEGORIES = ("vessel", "area", "gear", "target", "source", "survey", "stratum", "stage", "series")


@dataclass(frozen=True)
class Facets:
    """What one stock's records of a kind can be filtered by."""

    records: int
    flagged: int
    years: tuple[int, ...]
    depths: tuple[float, float] | None
    choices: dict[str, list[str]]
    columns: tuple[str, ...]


@dataclass(frozen=True)
class RunEntry:
    id: int
    assessment: str
    method: str
    made_at: datetime


def facets(warehouse: Warehouse, kind: str, stock: str) -> Facets:
    """A column with more than `MAX_CHOICES` values is left to SQL."""
    warehouse.require_analyst()
    with warehouse.read() as connection:
        types = column_types(warehouse, kind, stock)
        texts = [name for name in _CATEGORIES if types.get(name) == "VARCHAR"]
        depth = "depth_m" if types.get("depth_m") == "DOUBLE" else "NULL"
        lists = ", ".join(
            f"list(DISTINCT {name}) FILTER ({name} IS NOT NULL)"
            for name in map(identifier, [KINDS[kind].year, *texts])
        )
        [(records, flagged, shallowest, deepest, years, *values)] = connection.execute(
            f"SELECT count(*), count(*) FILTER (flags <> ''), min({depth}), max({depth}), {lists} "
            f"FROM ({subset_sql(connection, Subset(kind, stock))})"
        ).fetchall()
    return Facets(
        records=records,
        flagged=flagged,
        years=tuple(sorted(years or ())),
        depths=None if shallowest == deepest else (shallowest, deepest),
        choices={
            name: sorted(found)
            for name, found in zip(texts, values, strict=True)
            if found and len(found) <= MAX_CHOICES
        },
        columns=tuple(types),
    )


def count_records(warehouse: Warehouse, kind: str, stock: str, where: str | None) -> int:
    warehouse.require_analyst()
    with warehouse.read() as connection:
        chosen = subset_sql(connection, Subset(kind, stock, where))
        with guarded(connection, N_("The count of the subset"), COUNT_SECONDS):
            [(count,)] = connection.execute(f"SELECT count(*) FROM ({chosen})").fetchall()
    return int(count)


def run_history(warehouse: Warehouse, stock: str) -> list[RunEntry]:
    """The stock's latest runs, superseded ones too, newest first."""
    with warehouse.read() as connection:
        rows = connection.execute(
            "SELECT run, assessment, method, made_at FROM store.runs WHERE stock = ? "
            "ORDER BY run DESC LIMIT ?",
            [stock, MAX_LISTED],
        ).fetchall()
    return [RunEntry(*row) for row in rows]


def import_history(warehouse: Warehouse) -> pd.DataFrame:
    """The latest imports, newest first, each summed over its stocks."""
    return _frame(warehouse, sql_file("import_history", __name__), most=MAX_LISTED)


def rejected_rows(warehouse: Warehouse, number: int) -> pd.DataFrame:
    """The first rows that an import rejected: line, reason and content."""
    query = "SELECT line, reason, content FROM rejected_rows WHERE import = $number ORDER BY line"
    return _frame(warehouse, f"{query} LIMIT $most", number=number, most=MAX_LISTED)


def public_columns(warehouse: Warehouse) -> pd.DataFrame:
    """The table, column and SQL type of all that analysts may query, kept columns too."""
    return _frame(
        warehouse,
        'SELECT table_name AS "table", column_name AS "column", data_type AS type '
        "FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal "
        "ORDER BY table_name, column_index",
    )


def _frame(warehouse: Warehouse, query: str, **parameters: object) -> pd.DataFrame:
    warehouse.require_analyst()
    with warehouse.read() as connection:
        return connection.execute(query, parameters).df()
