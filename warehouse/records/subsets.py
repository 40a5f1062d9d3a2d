"""One stock's records, narrowed by a user's SQL predicate."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import duckdb

from warehouse.records.sexes import with_stored_sexes
from warehouse.storage.database import Warehouse
from warehouse.storage.guard import complaint, guarded
from warehouse.storage.sqltext import identifier
from warehouse.storage.views import records_sql
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Message, joined

if TYPE_CHECKING:
    import pandas as pd

MAX_SECONDS = 300.0


@dataclass(frozen=True)
class Subset:
    """The records of one kind and stock that satisfy `where`.

    Each of `marks` adds a true-or-false column from a predicate; with no predicate it is false.
    """

    kind: str
    stock: str
    where: str | None = None
    marks: Mapping[str, str | None] = field(default_factory=dict)


def select(
    warehouse: Warehouse,
    subset: Subset,
    query: str,
    parameters: Mapping[str, Any] | None = None,
    tables: Mapping[str, "pd.DataFrame"] | None = None,
) -> "pd.DataFrame":
    """Run one of our own queries, over `tables` and the chosen records, which are `subset`."""
    warehouse.require_analyst()
    with warehouse.read() as connection:
        chosen = subset_sql(connection, subset)
        what = joined(
            [N_("The subset of {kind}", kind=subset.kind), subset.where and f'"{subset.where}"']
        )
        with guarded(connection, what, MAX_SECONDS), _registered(connection, tables or {}):
            whole = f"WITH subset AS NOT MATERIALIZED ({chosen}) SELECT * FROM ({query}\n)"
            return connection.execute(whole, parameters or {}).df()


@contextmanager
def _registered(
    connection: duckdb.DuckDBPyConnection, tables: Mapping[str, "pd.DataFrame"]
) -> Iterator[None]:
    for name, rows in tables.items():
        connection.register(name, rows)
    try:
        yield
    finally:
        for name in tables:
            connection.unregister(name)


def condition(warehouse: Warehouse, subset: Subset, also: Sequence[str] = ()) -> str:
    """The subset's predicate, checked and in brackets, for a query of our own.

    `also` names the true-or-false columns that the query adds to the records.
    """
    with warehouse.read() as connection:
        stored = records_sql(connection, subset.kind, subset.stock)
        own = [name.lower() for name in connection.sql(stored).columns]
        added = "".join(f", true AS {identifier(name)}" for name in also if name not in own)
        records = f"(SELECT *{added} FROM ({stored})) AS {subset.kind}"
        return _checked(connection, subset.where or "true", records, subset.kind)


def filter_rows(warehouse: Warehouse, subset: Subset, rows: "pd.DataFrame") -> "pd.DataFrame":
    """Apply the subset's predicate to rows that are not stored; columns they lack are null."""
    if not subset.where:
        return rows
    with (
        warehouse.read() as connection,
        guarded(connection, N_('The predicate "{predicate}"', predicate=subset.where)),
    ):
        stored = records_sql(connection, subset.kind, subset.stock)
        where = _checked(connection, subset.where, f"({stored}) AS {subset.kind}", subset.kind)
        connection.register("unstored", rows.assign(stock=subset.stock, flags=""))
        try:
            return connection.execute(
                f"SELECT {', '.join(map(identifier, rows.columns))} "
                f"FROM (({stored} LIMIT 0) UNION ALL BY NAME FROM unstored) AS {subset.kind} "
                f"WHERE {where}"
            ).df()
        finally:
            connection.unregister("unstored")


def column_types(warehouse: Warehouse, kind: str, stock: str) -> dict[str, str]:
    """The columns that a predicate on this stock may use, with their SQL types."""
    with warehouse.read() as connection:
        relation = connection.sql(records_sql(connection, kind, stock))
        return dict(zip(relation.columns, map(str, relation.types), strict=True))


def subset_sql(connection: duckdb.DuckDBPyConnection, subset: Subset) -> str:
    """The subset as a query. The stock is chosen inside, where no predicate can widen it."""
    records = f"({records_sql(connection, subset.kind, subset.stock)}) AS {subset.kind}"

    def checked(predicate: str | None, *, default: str) -> str:
        if predicate is None or not predicate.strip():
            return default
        return _checked(connection, predicate, records, subset.kind)

    marks = "".join(
        f", coalesce({checked(predicate, default='false')}, false) AS {identifier(name)}"
        for name, predicate in subset.marks.items()
    )
    # A mark hides a kept column of the same name.
    taken = [n for n in connection.sql(f"FROM {records}").columns if n.lower() in subset.marks]
    columns = f"* EXCLUDE ({', '.join(map(identifier, taken))})" if taken else "*"
    return f"SELECT {columns}{marks} FROM {records} WHERE {checked(subset.where, default='true')}"


def _checked(connection: duckdb.DuckDBPyConnection, predicate: str, records: str, kind: str) -> str:
    """The predicate in brackets, ready to run."""
    what = N_('The predicate "{predicate}"', predicate=predicate)
    try:
        duckdb.SQLExpression(predicate)
    except duckdb.Error as error:
        raise WarehouseError(
            "{what} is not one SQL condition: {error}. Write what would follow WHERE, with text "
            "in single quotes, as in: depth_m < 300 AND gear = 'trap'",
            what=what,
            error=complaint(error),
        ) from None

    bracketed = f"({with_stored_sexes(predicate) if kind == 'specimens' else predicate}\n)"

    def columns() -> Message:
        names = ", ".join(connection.sql(f"FROM {records}").columns)
        return N_("The columns of {kind} are: {names}.", kind=kind, names=names)

    with guarded(connection, what, columns=columns):
        query = f"SELECT {bracketed} FROM {records} WHERE {bracketed}"
        types = [str(each) for each in connection.sql(query).types]
    if types != ["BOOLEAN"]:
        raise WarehouseError(
            "{what} is not true or false. Make it a comparison, as in year > 2015", what=what
        )
    return bracketed
