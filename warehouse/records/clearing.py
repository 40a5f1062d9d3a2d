"""Starting a stock afresh. Its records are put out of use, and an undo brings them back."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.records import claims
from warehouse.records.history import refresh_totals
from warehouse.storage.database import now
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import sql_file
from warehouse.storage.views import rebuild_records_view, records_sql

# Stands for the import that will take the records' place, until that has a number.
_PENDING = 0


@contextmanager
def cleared(
    connection: DuckDBPyConnection, stock: str, stock_file: Path
) -> Iterator[dict[int, tuple[str, claims.Tally]]]:
    """Within the block, the stock is as in an empty warehouse.

    The block's first import of each kind replaces the earlier records; where there is none, an
    import of the stock file itself does. Afterwards, what is yielded gives the kind and the
    records that each such import put out of use.
    """
    [(last,)] = connection.sql("SELECT coalesce(max(import), 0) FROM store.imports").fetchall()
    connection.execute(sql_file("clear", __name__), {"stock": stock, "pending": _PENDING})
    kinds = connection.execute(
        "SELECT DISTINCT kind FROM store.imports "
        "WHERE import IN (SELECT earlier FROM store.superseded WHERE import = ?) ORDER BY kind",
        [_PENDING],
    ).fetchall()
    tallies = {kind: _set_aside(connection, kind, stock) for (kind,) in kinds}
    refresh_totals(connection, stock)
    heirs: dict[int, tuple[str, claims.Tally]] = {}
    yield heirs
    for kind, tally in tallies.items():
        [(number,)] = connection.execute(
            "SELECT min(import) FROM store.imports WHERE import > ? AND kind = ?", [last, kind]
        ).fetchall()
        number = number or _import_of_nothing(connection, kind, stock, stock_file)
        known = {"import": number, "pending": _PENDING, "stock": stock, "records": tally.records}
        script = sql_file("hand_over", __name__).format(kind=kind)
        for statement in connection.extract_statements(script):
            connection.execute(statement, {k: known[k] for k in statement.named_parameters})
        rebuild_records_view(connection, kind)
        heirs[number] = kind, tally


def fingerprint(connection: DuckDBPyConnection, stock: str) -> list[object]:
    """Equal wherever a stock's records and rejected rows are, whichever imports loaded them."""
    queries = [records_sql(connection, kind, stock) for kind in KINDS]
    found: list[object] = []
    for query in queries:
        rows = f"SELECT * EXCLUDE (import) FROM ({query})"
        summed = connection.sql(f"SELECT sum(hash(r::VARCHAR)) FROM ({rows}) AS r").fetchall()
        found.append(summed)
    rejected = connection.execute(
        "SELECT kind, file, line, reason FROM main.rejected_rows "
        "WHERE import IN (SELECT import FROM store.import_stocks WHERE stock = ?) ORDER BY ALL",
        [stock],
    ).fetchall()
    return [*found, rejected]


def _set_aside(connection: DuckDBPyConnection, kind: str, stock: str) -> claims.Tally:
    in_use = claims.parts(KINDS[kind])["in_use"]
    [tally] = connection.execute(
        f"SELECT {claims.TALLY} FROM ({in_use}) WHERE stock = ?", [stock]
    ).fetchall()
    connection.execute(
        f"UPDATE store.{kind} SET replaced_by = ? WHERE stock = ? AND replaced_by IS NULL",
        [_PENDING, stock],
    )
    return claims.Tally(*tally)


def _import_of_nothing(connection: DuckDBPyConnection, kind: str, stock: str, file: Path) -> int:
    [(number,)] = connection.execute(
        "INSERT INTO store.imports (import, kind, file, sha256, options, imported_at, skipped) "
        "SELECT max(import) + 1, ?, ?, ?, '{}', ?, '{}' FROM store.imports RETURNING import",
        [kind, file.name, hashlib.sha256(file.read_bytes()).hexdigest(), now()],
    ).fetchall()
    connection.execute(
        "INSERT INTO store.import_stocks VALUES (?, ?, 0, 0, 0, 0, 0)", [number, stock]
    )
    return int(number)
