"""What a stock holds of a kind of record, to be set side by side before and after an import."""

from dataclasses import dataclass
from datetime import date

from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import identifier

_TONNES = {"catch_t": "fsum(catch_t)", "catch_kg": "fsum(catch_kg) / 1000"}


@dataclass(frozen=True)
class Holding:
    """`filled` counts each column's values. `tonnes` is None for a kind that has no catch."""

    records: int
    tonnes: float | None
    filled: dict[str, int]


def holding(warehouse: Warehouse, kind: str, stock: str) -> Holding:
    warehouse.require_analyst()
    columns = [name for name in KINDS[kind].columns if name != "stock"]
    tonnes = next((f"coalesce({_TONNES[name]}, 0)" for name in columns if name in _TONNES), "NULL")
    counts = ", ".join(f"count({identifier(name)})" for name in columns)
    with warehouse.read() as connection:
        [(records, total, *filled)] = connection.execute(
            f"SELECT count(*), {tonnes}, {counts} FROM store.{kind} "
            "WHERE stock = ? AND replaced_by IS NULL",
            [stock],
        ).fetchall()
    return Holding(records, total, dict(zip(columns, filled, strict=True)))


def reports_by_day(warehouse: Warehouse, stock: str) -> dict[date, int]:
    with warehouse.read() as connection:
        query = "SELECT date, reports FROM store.daily_totals WHERE stock = ?"
        return dict(connection.execute(query, [stock]).fetchall())
