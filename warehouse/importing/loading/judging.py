"""The staged rows as the temporary view `staged`, in which each has its fate.

A row is rejected or new to begin with. Later steps give it another fate in the table `verdicts`.
"""

import glob
from collections.abc import Iterable

from duckdb import DuckDBPyConnection

from warehouse.importing.refusals import SHOWN, RefusalError, counted, listed
from warehouse.importing.results import REJECTED_ROWS, SAMPLE_ROWS, Preview, RejectedRow
from warehouse.importing.rows.staging import Staged
from warehouse.storage.sqltext import identifier, literal, sql_file

_SQL_TYPES = {"text": "VARCHAR", "number": "DOUBLE", "year": "INTEGER", "date": "DATE"}


def query(name: str, **parts: object) -> str:
    return sql_file(name, __name__).format(**parts)


def names(columns: Iterable[str]) -> str:
    return ", ".join(map(identifier, columns))


def label(columns: Iterable[str]) -> str:
    """SQL for words that point at a record, such as `year 2020, haul 7`."""
    parts = (f"{literal(name + ' ')} || {identifier(name)}" for name in columns)
    return f"concat_ws(', ', {', '.join(parts)})"


def open_staged(connection: DuckDBPyConnection, staged: Staged, *, add_up: bool) -> None:
    layout, kind = staged.layout, staged.layout.kind
    kept = ", ".join(f"{literal(name)}: kept_{at}" for name, at in layout.kept.items())
    columns = (
        identifier(name)
        if name in layout.found or name == "stock"
        else f"NULL::{_SQL_TYPES[column.type]} AS {identifier(name)}"
        for name, column in kind.columns.items()
    )
    rows = query(
        "given",
        path=literal(glob.escape(str(staged.rows))),
        columns=", ".join(columns),
        kept=f"MAP {{{kept}}}" if kept else "NULL::MAP(VARCHAR, VARCHAR)",
        wanted=f"line NOT IN ({', '.join(map(str, staged.excused))})" if staged.excused else "true",
    )
    connection.execute(query("open", rows=query("add_up", rows=rows) if add_up else rows))
    if add_up:
        give_verdicts(connection, query("mark_added"))
    elif not kind.grouped:
        repeats = query(
            "reject_repeats",
            key=names(("stock", *kind.key)),
            label=label(kind.key),
            fields=names(layout.found),
        )
        adding = " (to add them up, pass --add-up)" if kind.name == "catches" else ""
        identity = f"{kind.name} have one row for each {listed(kind.key)}{adding}"
        give_verdicts(connection, repeats, {"identity": identity})


def give_verdicts(
    connection: DuckDBPyConnection, verdicts: str, values: dict[str, object] | None = None
) -> None:
    """Store a query's id, fate, reason and content. Until there are any, no join is paid for."""
    [(given,)] = connection.execute(f"INSERT INTO temp.verdicts {verdicts}", values).fetchall()
    if given:
        connection.execute(query("show_verdicts"))


def close_staged(connection: DuckDBPyConnection) -> None:
    connection.execute(
        "DROP VIEW temp.staged; DROP VIEW temp.given; DROP TABLE temp.verdicts; "
        "DROP TABLE temp.overlap"
    )


def count_rows(connection: DuckDBPyConnection, *fates: str) -> int:
    chosen = ", ".join(map(literal, fates))
    return int(
        connection.sql(f"SELECT count(*) FROM staged WHERE fate IN ({chosen})").fetchall()[0][0]
    )


def rejections(connection: DuckDBPyConnection, limit: int) -> list[RejectedRow]:
    rows = connection.execute(
        "SELECT line, reason, content FROM staged WHERE fate = 'rejected' ORDER BY id LIMIT ?",
        [limit],
    ).fetchall()
    return [RejectedRow(*row) for row in rows]


def first_rejections(connection: DuckDBPyConnection, staged: Staged) -> list[str]:
    return [
        f"{staged.table.place(row.line)}: {row.reason}." for row in rejections(connection, SHOWN)
    ]


def fill_preview(connection: DuckDBPyConnection, staged: Staged, preview: Preview) -> None:
    layout = staged.layout
    columns = [name for name in layout.kind.columns if name in layout.found]
    rows = connection.execute(
        f"SELECT {names(columns)} FROM staged WHERE fate NOT IN ('rejected', 'added') "
        "ORDER BY id LIMIT ?",
        [SAMPLE_ROWS],
    ).fetchall()
    preview.records = tuple(dict(zip(columns, row, strict=True)) for row in rows)
    preview.rejected = tuple(rejections(connection, REJECTED_ROWS))


def require_good_rows(connection: DuckDBPyConnection, staged: Staged, *, skip_bad: bool) -> None:
    """One bad row stops the import, unless bad rows are to be skipped and others remain."""
    if not (bad := count_rows(connection, "rejected")):
        return
    good = count_rows(connection, "new", "known", "changed", "completed")
    if skip_bad and good:
        return
    lines = first_rejections(connection, staged)
    if bad > len(lines):
        lines.append(f"In all, {bad:,} rows are bad.")
    remedy = "Mend the row" if bad == 1 else "Mend the rows"
    if good:
        remedy += f", or pass --skip-bad to load the other {counted(good, 'row')}"
    raise RefusalError("\n".join(lines) + f" {remedy}.", "skip_bad" if good else None)
