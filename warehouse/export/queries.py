"""Users' own SQL: one statement that only reads, within limits on time and rows."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import duckdb

from warehouse.storage.database import Warehouse
from warehouse.storage.guard import MAX_SECONDS, guarded
from warehouse.storage.tokens import tokens
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 1_000_000
# The one column of an EXPLAIN, with a row for each line of the plan.
PLAN = "query_plan"

# Not wording: SQL.
_EXPLAIN = re.compile(
    r"\s*EXPLAIN\s*(ANALY[SZ]E\b|\(\s*(ANALY[SZ]E|FORMAT)\b[^()]*\))?", re.IGNORECASE
)


def query_rows(
    warehouse: Warehouse, query: str, *, max_rows: int = MAX_ROWS, max_seconds: float = MAX_SECONDS
) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The column names and rows of a query. More than `max_rows` is an error, not a cut."""
    with checked_relation(warehouse, query, max_seconds) as relation:
        columns = relation.columns
        # Python needs a library for time zones; the text says the same.
        zoned = ["TIME ZONE" in str(kind) for kind in relation.types]
        if any(zoned):
            casts = (f"#{n}::VARCHAR" if cast else f"#{n}" for n, cast in enumerate(zoned, 1))
            relation = relation.project(", ".join(casts))
        rows = relation.limit(max_rows + 1).fetchall()
    _refuse_excess(len(rows), max_rows)
    return columns, rows


def query_frame(
    warehouse: Warehouse, query: str, *, max_rows: int = MAX_ROWS, max_seconds: float = MAX_SECONDS
) -> "pd.DataFrame":
    """As `query_rows`, as a data frame."""
    with checked_relation(warehouse, query, max_seconds) as relation:
        frame = relation.limit(max_rows + 1).df()
    _refuse_excess(len(frame), max_rows)
    return frame


@contextmanager
def checked_relation(
    warehouse: Warehouse, query: str, max_seconds: float
) -> Iterator[duckdb.DuckDBPyRelation]:
    warehouse.require_analyst()
    with warehouse.read() as connection, guarded(connection, N_("The query"), max_seconds):
        statements = connection.extract_statements(query)
        if not statements:
            raise WarehouseError("The query is empty. Try: SELECT * FROM stocks")
        if _has_second_statement(query):
            raise WarehouseError("The query holds several statements. Run one at a time.")
        bare = _bare(query)
        explained = _EXPLAIN.match(bare)
        if not _only_reads(connection, bare[explained.end() if explained else 0 :]):
            raise WarehouseError(
                "SQL here can only read: use SELECT. "
                "Change records with `zapas import --replace` or `zapas undo`."
            )
        relation = connection.sql(query)
        if explained:
            lines = [line for _kind, plan in relation.fetchall() for line in plan.splitlines()]
            relation = connection.sql(f"SELECT unnest(?::VARCHAR[]) AS {PLAN}", params=[lines])
        yield relation


def _bare(query: str) -> str:
    """The statement without its comments and its semicolon."""
    return "".join(
        " " if token.text in ("", ";") else token.text + token.space_after
        for token in tokens(query)
    )


def _only_reads(connection: duckdb.DuckDBPyConnection, statement: str) -> bool:
    """A PIVOT makes types before it selects, so DuckDB does not class it as a SELECT. It is known
    by the fact that it can stand as a subquery."""
    if connection.extract_statements(statement)[-1].type == duckdb.StatementType.SELECT:
        return True
    try:
        connection.extract_statements(f"FROM ({statement})")
    except duckdb.ParserException:
        return False
    return True


def _has_second_statement(query: str) -> bool:
    encoded = query.encode()
    ends = [encoded[start : start + 1] == b";" for start, _kind in duckdb.tokenize(query)]
    return True in ends and not all(ends[ends.index(True) :])


def _refuse_excess(rows: int, max_rows: int) -> None:
    if rows > max_rows:
        raise WarehouseError(
            "The query gives more than {max_rows:,} rows. Narrow it, add LIMIT, or use `zapas "
            "export` for whole tables.",
            max_rows=max_rows,
        )
