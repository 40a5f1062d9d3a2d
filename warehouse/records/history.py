"""A stock's catch and TAC by year, its catch by day, and what others have published of it."""

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse.records.aliases import aliases_of
from warehouse.records.masking import mask_name
from warehouse.storage.database import Warehouse
from warehouse.storage.sqltext import sql_file


def catch_history(warehouse: Warehouse, stock: str) -> pd.DataFrame:
    """A row for each year with any record. A figure that is not known is blank, never zero.

    `catch_t` and `catch_n` are the annual catch. Several sources are never added up: the largest
    stands, named in `source`. Of several TACs the last imported stands. `catch_sources` and
    `tac_sources` count the different figures that there were. `reported_t` and `vessels` come from
    the daily reports of the season that starts in that year: the same catch, counted another way.
    """
    with warehouse.read() as connection:
        history = connection.execute(sql_file("catch_history", __name__), {"stock": stock}).df()
        history = _without_vessels(warehouse, history, "source")
    return history.astype({"year": "int64", "vessels": "Int64", "source": "str"})


def rival_catches(warehouse: Warehouse, stock: str) -> pd.DataFrame:
    """Year, source and catch_t; no rows unless the sources give some year different weights."""
    with warehouse.read() as connection:
        rows = connection.execute(sql_file("rival_catches", __name__), {"stock": stock}).df()
        if rows.empty:
            return rows
        query = "SELECT DISTINCT vessel FROM store.daily_reports WHERE stock = ?"
        vessels = [name for (name,) in connection.execute(query, [stock]).fetchall()]
        vessels += aliases_of(warehouse).vessels
    named = [name for name in vessels if not name.isdigit()]
    # A source that is named after a vessel may be that vessel's own catch.
    return rows[[mask_name(source, named) == source for source in rows["source"]]]


def daily_totals(warehouse: Warehouse, stock: str) -> pd.DataFrame:
    """The fleet's totals for each date with a report. They name no vessel."""
    query = "SELECT * EXCLUDE (stock) FROM store.daily_totals WHERE stock = ? ORDER BY date"
    with warehouse.read() as connection:
        return connection.execute(query, [stock]).df()


def refresh_totals(connection: DuckDBPyConnection, stock: str) -> None:
    """Call it in the transaction that changes a stock's daily reports or its season."""
    for statement in connection.extract_statements(sql_file("refresh_totals", __name__)):
        connection.execute(statement, {"stock": stock})


def published_figures(warehouse: Warehouse, stock: str) -> pd.DataFrame:
    """Estimates made elsewhere: quantity, year, value, lower, upper, unit and source."""
    with warehouse.read() as connection:
        figures = connection.execute(sql_file("published_figures", __name__), {"stock": stock}).df()
        figures = _without_vessels(warehouse, figures, "quantity", "source")
    return figures.astype({"quantity": "str", "unit": "str", "source": "str", "year": "Int64"})


def _without_vessels(warehouse: Warehouse, rows: pd.DataFrame, *texts: str) -> pd.DataFrame:
    prose = aliases_of(warehouse).prose
    return rows.assign(**{name: rows[name].map(prose, na_action="ignore") for name in texts})
