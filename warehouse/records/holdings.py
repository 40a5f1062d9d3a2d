"""What the warehouse holds for a stock, in totals that name no vessel."""

from dataclasses import dataclass

from warehouse.storage.database import Warehouse
from warehouse.storage.sqltext import sql_file


@dataclass(frozen=True)
class Holding:
    """The records of one kind that are in use."""

    kind: str
    records: int
    years: tuple[int, ...]


def holdings(warehouse: Warehouse, stock: str) -> list[Holding]:
    with warehouse.read() as connection:
        rows = connection.execute(sql_file("holdings", __name__), {"stock": stock}).fetchall()
    return [Holding(kind, records, tuple(years or ())) for kind, records, years in rows]
