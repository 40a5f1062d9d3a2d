"""The format version of a warehouse, and the numbered migrations that raise it."""

from importlib.resources import files
from pathlib import Path

import duckdb

from warehouse.storage.views import rebuild_views
from zapas_core.errors import WarehouseError
from zapas_core.messages import Control


def migrations() -> list[str]:
    """The SQL of each migration; number n brings a warehouse to format version n."""
    found = (files("warehouse.storage") / "migrations").iterdir()
    scripts = sorted((e for e in found if e.name.endswith(".sql")), key=lambda e: e.name)
    return [script.read_text(encoding="utf-8") for script in scripts]


def pending_migrations(connection: duckdb.DuckDBPyConnection, path: Path) -> list[str]:
    """The migrations that this file has not had. A newer or a foreign file is refused."""
    known = migrations()
    try:
        [(version,)] = connection.execute("SELECT version FROM store.format").fetchall()
    except duckdb.CatalogException:
        if connection.execute("SELECT 1 FROM information_schema.tables").fetchall():
            raise WarehouseError(
                "{path} is a DuckDB file, but not a Zapas warehouse. It was left as it is. Name "
                "another file with {db}.",
                path=path,
                db=Control("db"),
            ) from None
        return known
    if version > len(known):
        raise WarehouseError(
            "{path} has format version {version}, and this Zapas reads up to {newest}. It was "
            "left as it is. Install a newer Zapas to open it.",
            path=path,
            version=version,
            newest=len(known),
        )
    return known[version:]


def migrate(connection: duckdb.DuckDBPyConnection, pending: list[str]) -> None:
    """Apply migrations within the caller's transaction."""
    for script in pending:
        connection.execute(script)
        connection.execute("UPDATE store.format SET version = version + 1")
    if pending:
        rebuild_views(connection)
