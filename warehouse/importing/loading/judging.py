"""The staged rows as the temporary view `staged`, in which each has its fate.

A row is rejected or new to begin with. Later steps give it another fate in the table `verdicts`.
"""

import glob
import re
from collections.abc import Iterable, Mapping

from duckdb import DuckDBPyConnection

from warehouse.importing.refusals import SHOWN, RefusalError
from warehouse.importing.results import REJECTED_ROWS, SAMPLE_ROWS, Preview, RejectedRow
from warehouse.importing.rows.staging import Staged
from warehouse.records.kept import bears_on_catch
from warehouse.storage.kinds import Kind
from warehouse.storage.sqltext import identifier, literal, sql_file
from zapas_core.messages import N_, Control, English, Message, counted, joined, listed

_SQL_TYPES = {"text": "VARCHAR", "number": "DOUBLE", "year": "INTEGER", "date": "DATE"}
# Why SQL rejects a row. Each is written by `reasons_sql`, and recognised again by `_as_message`.
_REASONS = {
    "repeated": N_("{record} is given again on line {line}, and {rule}"),
    "unmatched": N_("{record} has an error but no value: import the indices first"),
    "incomplete": N_("{record} is already loaded, and its line {line} in this file is bad"),
    "unsummed": N_("its year has a bad row on line {line}"),
}


def query(name: str, **parts: object) -> str:
    return sql_file(name, __name__).format(**parts)


def run_script(connection: DuckDBPyConnection, script: str, values: Mapping[str, object]) -> None:
    """Each statement takes those of the values that it names."""
    for statement in connection.extract_statements(script):
        connection.execute(statement, {name: values[name] for name in statement.named_parameters})


def names(columns: Iterable[str]) -> str:
    return ", ".join(map(identifier, columns))


def label(columns: Iterable[str]) -> str:
    """SQL for words that point at a record, such as `year 2020, haul 7`."""
    parts = (f"{literal(name + ' ')} || {identifier(name)}" for name in columns)
    return f"concat_ws(', ', {', '.join(parts)})"


def reasons_sql(record: str = "''", line: str = "bad_line") -> dict[str, str]:
    """Each reason as SQL, from the SQL for the record and for the other line that it names."""
    values = {"record": record, "line": line, "rule": "$rule"}
    parts = {name: f"' || {sql} || '" for name, sql in values.items()}
    return {name: literal(reason).format(**parts) for name, reason in _REASONS.items()}


def _as_message(reason: str, staged: Staged) -> str:
    if reason in staged.reasons:
        return staged.reasons[reason]
    for wording in _REASONS.values():
        pattern = re.sub(r"\\{(\w+)\\}", r"(?P<\1>.*)", re.escape(wording))
        if found := re.fullmatch(pattern, reason):
            return Message(wording, found.groupdict() | {"rule": _rule(staged.layout.kind)})
    return English(reason)


def _rule(kind: Kind) -> Message:
    rule = N_("{kind} have one row for each {key}", kind=kind.name, key=listed(kind.key))
    return (
        N_("{rule} (to add them up, pass {add_up})", rule=rule, add_up=Control("add_up"))
        if kind.name in ("catches", "hauls")
        else rule
    )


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
    if add_up:
        bad_line = "min(line) FILTER (reason IS NOT NULL) OVER same_year"
        carried = ", ".join(map(literal, filter(bears_on_catch, layout.kept)))
        rows = query("add_up", rows=rows, carried=carried, **reasons_sql(line=bad_line))
    connection.execute(query("open", rows=rows))
    if staged.blank_years:
        connection.executemany(
            "INSERT INTO temp.blank_years VALUES (?, ?)", list(staged.blank_years)
        )
    if add_up:
        give_verdicts(connection, query("mark_added"))
    elif not kind.grouped:
        repeats = query(
            "reject_repeats",
            key=names(("stock", *kind.key)),
            fields=names(layout.found),
            **reasons_sql(label(kind.key), "if(line = first_line, last_line, first_line)"),
        )
        give_verdicts(connection, repeats, {"rule": _rule(kind)})


def give_verdicts(
    connection: DuckDBPyConnection, verdicts: str, values: dict[str, object] | None = None
) -> None:
    """Store a query's id, fate, reason and content. Until there are any, no join is paid for."""
    [(given,)] = connection.execute(f"INSERT INTO temp.verdicts {verdicts}", values).fetchall()
    if given:
        connection.execute(query("show_verdicts"))


def close_staged(connection: DuckDBPyConnection) -> None:
    connection.execute(
        "DROP VIEW temp.staged; DROP VIEW temp.given; DROP TABLE temp.verdicts; DROP TABLE "
        "temp.blank_years; "
        "DROP TABLE temp.overlap"
    )


def count_rows(connection: DuckDBPyConnection, *fates: str) -> int:
    chosen = ", ".join(map(literal, fates))
    return int(
        connection.sql(f"SELECT count(*) FROM staged WHERE fate IN ({chosen})").fetchall()[0][0]
    )


def rejections(connection: DuckDBPyConnection, staged: Staged, limit: int) -> list[RejectedRow]:
    rows = connection.execute(
        "SELECT line, reason, content FROM staged WHERE fate = 'rejected' ORDER BY id LIMIT ?",
        [limit],
    ).fetchall()
    return [RejectedRow(line, _as_message(reason, staged), text) for line, reason, text in rows]


def first_rejections(connection: DuckDBPyConnection, staged: Staged) -> list[str]:
    return [
        N_("{place}: {reason}.", place=staged.table.place(row.line), reason=row.reason)
        for row in rejections(connection, staged, SHOWN)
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
    preview.rejected = tuple(rejections(connection, staged, REJECTED_ROWS))


def require_good_rows(connection: DuckDBPyConnection, staged: Staged, *, skip_bad: bool) -> None:
    """One bad row stops the import, unless bad rows are to be skipped and others remain."""
    if not (bad := count_rows(connection, "rejected")):
        return
    good = count_rows(connection, "new", "known", "changed", "completed")
    if skip_bad and good:
        return
    lines = first_rejections(connection, staged)
    if bad > len(lines):
        lines.append(N_("In all, {bad:,} rows are bad.", bad=bad))
    remedy = N_("Mend the row") if bad == 1 else N_("Mend the rows")
    if good:
        remedy = counted(
            "{mend}, or pass {skip_bad} to load the other {n} row",
            "{mend}, or pass {skip_bad} to load the other {n} rows",
            good,
            mend=remedy,
            skip_bad=Control("skip_bad"),
        )
    said = joined([joined(lines, "\n"), joined([remedy, "."], "")])
    raise RefusalError(said, "skip_bad" if good else None)
