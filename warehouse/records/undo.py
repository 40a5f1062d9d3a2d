"""Taking an import back. Its row in `imports` stays, marked, since stored runs refer to it."""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.records import claims
from warehouse.records.flags import refresh_flags
from warehouse.records.history import refresh_totals
from warehouse.storage.database import Warehouse, now
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import sql_file
from warehouse.storage.views import rebuild_records_view
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Message, counted, joined


@dataclass(frozen=True)
class Undone:
    number: int
    file: str
    removed: int
    restored: int

    @property
    def summary(self) -> Message:
        changes = counted("{n} record removed", "{n} records removed", self.removed)
        if self.restored:
            changes = N_(
                "{changes}, and {restored:,} that it replaced restored",
                changes=changes,
                restored=self.restored,
            )
        return N_(
            "Import {number} ({file}) is undone: {changes}.",
            number=self.number,
            file=self.file,
            changes=changes,
        )


def undo_import(warehouse: Warehouse, number: int) -> Undone:
    """Remove an import's records, and put those that it replaced back in use."""
    with warehouse.write() as connection:
        kind, file = _standing(connection, number)
        _require_no_dependants(connection, kind, number)
        stocks = connection.execute(
            "SELECT stock FROM store.import_stocks WHERE import = ? AND stock IS NOT NULL", [number]
        ).fetchall()
        [(removed,)] = connection.execute(
            f"DELETE FROM store.{kind} WHERE import = ?", [number]
        ).fetchall()
        [(restored,)] = connection.execute(
            f"UPDATE store.{kind} SET replaced_by = NULL WHERE replaced_by = ?", [number]
        ).fetchall()
        for table in ("rejected_rows", "claims", "superseded"):
            connection.execute(f"DELETE FROM store.{table} WHERE import = ?", [number])
        connection.execute(
            "UPDATE store.imports SET undone_at = ? WHERE import = ?", [now(), number]
        )
        for (stock,) in stocks:
            refresh_flags(connection, KINDS[kind], stock)
            if kind == "daily_reports":
                refresh_totals(connection, stock)
            _drop_if_bare(connection, stock)
        rebuild_records_view(connection, kind)
    return Undone(number, file, removed, restored)


def _standing(connection: DuckDBPyConnection, number: int) -> tuple[str, str]:
    found = connection.execute(
        "SELECT kind, file, undone_at FROM store.imports WHERE import = ?", [number]
    ).fetchone()
    if found is None:
        raise WarehouseError(
            'There is no import {number}. List them: zapas sql "FROM imports"', number=number
        )
    kind, file, undone_at = found
    if undone_at:
        raise WarehouseError(
            "Import {number} ({file}) is already undone. To have it back, import the file again.",
            number=number,
            file=file,
        )
    return kind, file


def _require_no_dependants(connection: DuckDBPyConnection, kind: str, number: int) -> None:
    query = sql_file("dependants", __name__).format(**claims.parts(KINDS[kind]))
    later = connection.execute(query, {"import": number}).fetchall()
    if later:
        first, *others = (
            N_("import {each} ({file})", each=each, file=file) for each, file in later
        )
        imports = joined([first, *(N_("then {other}", other=other) for other in others)], ", ")
        raise WarehouseError(
            "Import {number} cannot be undone yet: a later file skipped or replaced rows because "
            "this one had loaded them. First undo {imports}, and import again what you still need.",
            number=number,
            imports=imports,
        )


def _drop_if_bare(connection: DuckDBPyConnection, stock: str) -> None:
    """A mistyped `--stock` makes a stock; it goes when nothing else speaks of it."""
    connection.execute(
        """
        DELETE FROM store.stocks
        WHERE stock = $stock AND file IS NULL
          AND stock NOT IN (SELECT stock FROM store.runs UNION SELECT stock FROM store.advice)
          AND NOT EXISTS (
              FROM store.import_stocks JOIN store.imports USING (import)
              WHERE stock = $stock AND undone_at IS NULL
          )
        """,
        {"stock": stock},
    )
