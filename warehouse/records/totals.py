"""Keeping the totals of daily reports in step with the reports."""

from duckdb import DuckDBPyConnection

from warehouse.storage.sqltext import sql_file


def refresh_totals(connection: DuckDBPyConnection, stock: str) -> None:
    """Call it in the transaction that changes a stock's daily reports or its season."""
    for statement in connection.extract_statements(sql_file("refresh_totals", __name__)):
        connection.execute(statement, {"stock": stock})
