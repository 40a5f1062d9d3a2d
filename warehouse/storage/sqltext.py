"""SQL from files, and the quoting of the few names that cannot be bound as parameters."""

import sys
from functools import cache
from importlib.resources import files

from duckdb import DuckDBPyConnection


@cache
def sql_file(name: str, module: str) -> str:
    """The text of `sql/<name>.sql` beside a module, which passes its `__name__`."""
    return (files(sys.modules[module].__package__ or module) / "sql" / f"{name}.sql").read_text(
        encoding="utf-8"
    )


def identifier(name: str) -> str:
    """A column's name as SQL."""
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    """Text as SQL, for views and comments, which take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def has_rows(connection: DuckDBPyConnection, source: str) -> bool:
    """This takes a tenth of the time that a query with joins needs for its planning alone."""
    return bool(connection.execute(f"SELECT 1 FROM {source} LIMIT 1").fetchall())
