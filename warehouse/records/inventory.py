"""How many records of each kind a stock has, and of which years."""

from dataclasses import dataclass

import pandas as pd

from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import sql_file


@dataclass(frozen=True)
class RecordCount:
    """The records of one kind that are in use."""

    kind: str
    records: int
    years: tuple[int, ...]


def record_counts(warehouse: Warehouse, stock: str) -> list[RecordCount]:
    """Totals that name no vessel. Daily reports, which may be millions, are counted by the day."""
    by_day = "SELECT NULL, season, reports FROM store.daily_totals WHERE stock = $stock"
    query = sql_file("record_counts", __name__).format(held=_held(daily_reports=by_day))
    with warehouse.read() as connection:
        rows = connection.execute(query, {"stock": stock}).fetchall()
    return [RecordCount(kind, records, tuple(years or ())) for kind, records, years in rows]


def coverage(warehouse: Warehouse, stock: str) -> pd.DataFrame:
    """Records by kind, source and year. A source is a survey, a series, or a named origin."""
    warehouse.require_analyst()
    query = sql_file("coverage", __name__).format(held=_held())
    with warehouse.read() as connection:
        return connection.execute(query, {"stock": stock}).df()


def _held(**instead: str) -> str:
    """SQL for each kind's position and name, and its records by source and year."""
    queries = {
        name: f"SELECT {kind.source}, {kind.year}, count({kind.counted}) FROM main.{name} "
        "WHERE stock = $stock GROUP BY ALL"
        for name, kind in KINDS.items()
    }
    return " UNION ALL ".join(
        f"SELECT {position}, '{name}', * FROM ({query})"
        for position, (name, query) in enumerate((queries | instead).items())
    )
