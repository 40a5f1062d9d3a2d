"""The public views. They hold no data, so they are rebuilt whenever their columns change."""

from duckdb import DuckDBPyConnection

from warehouse.storage.dictionary import TABLES, describe
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import has_rows, identifier, literal, sql_file


def records_sql(connection: DuckDBPyConnection, kind: str, stock: str | None = None) -> str:
    """A query for the records of a kind that are in use, in every stock or in one.

    A kept column is a number where all its values are. One stock's text therefore never changes
    what a predicate means in another stock.
    """
    if kind not in KINDS:
        raise KeyError(kind)
    columns = "".join(
        f"try_cast(r.kept[{literal(name)}] AS {'DOUBLE' if is_numeric else 'VARCHAR'})"
        f" AS {identifier(name)}, "
        for name, is_numeric in _kept_columns(connection, kind, stock)
    )
    season = "store.season_of(r.date, s.season_start) AS season," if kind == "daily_reports" else ""
    query = sql_file("records_view", __name__).format(kind=kind, season=season, kept=columns)
    return query if stock is None else f"{query} AND r.stock = {literal(stock)}"


def _kept_columns(
    connection: DuckDBPyConnection, kind: str, stock: str | None
) -> list[tuple[str, bool]]:
    if not has_rows(connection, f"store.kept_columns WHERE kind = {literal(kind)}"):
        return []
    return connection.execute(
        """
        SELECT name, bool_and(is_numeric)
        FROM store.kept_columns
        ANTI JOIN store.emptied USING (import, stock)
        JOIN store.imports AS i USING (import, kind)
        WHERE kind = $kind AND i.undone_at IS NULL AND coalesce(stock = $stock, true)
        GROUP BY name ORDER BY min(import), name
        """,
        {"kind": kind, "stock": stock},
    ).fetchall()


def rebuild_records_view(connection: DuckDBPyConnection, kind: str) -> None:
    """Show the kind's kept columns as they now are."""
    connection.execute(f"CREATE OR REPLACE VIEW main.{kind} AS {records_sql(connection, kind)}")
    _comment(connection, kind)


def rebuild_views(connection: DuckDBPyConnection) -> None:
    """Make every public view."""
    connection.execute(sql_file("views", __name__))
    for table in TABLES:
        if table in KINDS:
            rebuild_records_view(connection, table)
        else:
            _comment(connection, table)


def _comment(connection: DuckDBPyConnection, table: str) -> None:
    statements = [f"COMMENT ON VIEW main.{table} IS {literal(TABLES[table])}"]
    statements += [
        f"COMMENT ON COLUMN main.{table}.{identifier(column)} IS {literal(describe(table, column))}"
        for column in connection.sql(f"FROM main.{table}").columns
    ]
    connection.execute(";".join(statements))
