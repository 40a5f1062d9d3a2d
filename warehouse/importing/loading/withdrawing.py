"""Carrying out a plan: records that the file drops are withdrawn, or flagged, and it is said."""

from collections.abc import Iterator
from dataclasses import replace

from duckdb import DuckDBPyConnection

from warehouse.importing.loading.following import Plan, tally
from warehouse.importing.loading.judging import query, run_script
from warehouse.importing.loading.versions import Origin
from warehouse.importing.results import Counts
from warehouse.records import claims
from warehouse.storage.kinds import KINDS, Kind
from warehouse.storage.sqltext import identifier
from zapas_core.messages import N_, Control

_WITHDRAWN = "goes AND (NOT held OR id IN (SELECT id FROM carried))"


def choose(connection: DuckDBPyConnection, origin: Origin, plan: Plan) -> None:
    """Make the temporary tables `holders`, `dropped` and `carried`."""
    if not plan.dropping:
        return
    kind = KINDS[origin.kind]
    parts = claims.parts(kind)
    values = vars(plan) | {
        "dropping": plan.dropping,
        "released": plan.versions,
        "merging": bool(plan.whole) and not kind.grouped,
        "withdraw": origin.options.replace,
        "every_column": list(kind.columns),
    }
    run_script(connection, query("holders", **parts), values)
    other_cells = "false" if kind.grouped else claims.other_cells_sql(kind)
    connection.execute(query("carried", **parts, cells=_cells(kind), other_cells=other_cells))


def with_withdrawn(
    connection: DuckDBPyConnection, plan: Plan, counts: tuple[Counts, ...]
) -> tuple[Counts, ...]:
    """Withdrawn records count as replaced, also in a stock that the file has no row of."""
    if not plan.dropping:
        return counts
    by_stock = {each.stock: each for each in counts}
    for stock, withdrawn in connection.sql(
        f"SELECT stock, count(*) FILTER ({_WITHDRAWN}) FROM dropped GROUP BY stock ORDER BY stock"
    ).fetchall():
        before = by_stock.get(stock, Counts(stock, 0, 0, 0, 0))
        by_stock[stock] = replace(before, replaced=before.replaced + withdrawn)
    return tuple(by_stock.values())


def notes(connection: DuckDBPyConnection, file: str, origin: Origin, plan: Plan) -> Iterator[str]:
    for earlier in plan.others[-1:]:
        yield N_(
            "{file} lacks {records} of {earlier} in its period, but is too unlike it to be taken "
            "for a correction, so they stay. To have it take that import's place, whole, pass "
            "{replaces}.",
            file=file,
            records=tally(connection, "gone", f"earlier = {earlier.number} AND inside").words,
            earlier=earlier.name,
            replaces=Control("replaces", str(earlier.number)),
        )
    if not plan.dropping:
        return
    if (found := tally(connection, "dropped", _WITHDRAWN)).records:
        yield N_(
            "Withdrawn, as {file} no longer holds them: {records}. Undoing this import brings "
            "them back.",
            file=file,
            records=found.words,
        )
    if (found := tally(connection, "dropped", f"held AND NOT ({_WITHDRAWN})")).records:
        [(holders,)] = connection.sql(
            "SELECT string_agg(DISTINCT file, ', ' ORDER BY file) FROM holders "
            "SEMI JOIN dropped USING (stock, moment, name) JOIN store.imports ON import = holder"
        ).fetchall()
        yield N_(
            "Gone from {file}, but still in use because they are also in {others}: {records}. "
            "Delete them there too, or import {file} with {adds} to let them stay with no warning.",
            adds=Control("adds"),
            file=file,
            others=holders,
            records=found.words,
        )
    if origin.options.adds or origin.listing is not None:
        return
    if (found := tally(connection, "dropped", "NOT goes AND NOT held")).records:
        [(within,)] = connection.sql("SELECT bool_and(within) FROM dropped").fetchall()
        yield N_(
            "Gone from {file}, but still in use: {records}. To withdraw them, import it again with "
            "{remedy}; to let them stay, with {adds}.",
            file=file,
            records=found.words,
            remedy=Control("replace") if within else Control("replaces", str(max(plan.cut))),
            adds=Control("adds"),
        )


def changes_anything(connection: DuckDBPyConnection, origin: Origin, plan: Plan) -> bool:
    drops = plan.dropping and connection.sql("FROM dropped LIMIT 1").fetchall()
    return bool(plan.whole or drops or _let_stay(connection, origin))


def _let_stay(connection: DuckDBPyConnection, origin: Origin) -> list[tuple[object, ...]]:
    """What the file dropped earlier and another holds, if the user now says that it stays."""
    if not origin.options.adds:
        return []
    flagged = query("flagged_gone", **claims.parts(KINDS[origin.kind]))
    return connection.execute(flagged, {"file": origin.file, "stock": origin.stock}).fetchall()


def inherited_sql(kind: Kind, plan: Plan) -> str:
    """The records whose figures fill the columns that the file lacks."""
    if not plan.whole:
        return f"FROM store.{kind.name} WHERE replaced_by = $import"
    whole = ", ".join(map(str, plan.whole))
    return query("inherited", **claims.parts(kind), cells=_cells(kind), whole=whole)


def withdraw(connection: DuckDBPyConnection, origin: Origin, plan: Plan, number: int) -> None:
    if spared := _let_stay(connection, origin):
        connection.executemany(
            "INSERT INTO store.claims VALUES (?, ?, ?, ?, 'spared', ?)",
            [(number, *each) for each in spared],
        )
    if not plan.dropping:
        return
    kind = KINDS[origin.kind]
    complete = " AND ".join(
        "(" + " OR ".join(f"{identifier(name)} IS NOT NULL" for name in need) + ")"
        for need in kind.needs
    )
    script = query("withdraw", kind=kind.name, complete=complete)
    script += query("supersede", kind=kind.name) if plan.whole else ""
    given = {"import": number, "stock": origin.stock, "spare": origin.options.adds}
    run_script(connection, script, vars(plan) | given)


def _cells(kind: Kind) -> str:
    """A record's columns, of which those that are not `given` are blank."""
    return ", ".join(
        f'"{name}"'
        if name in kind.key or kind.grouped
        else f"""if(NOT list_contains(given, '{name}'), NULL, "{name}") AS "{name}" """
        for name in kind.columns
        if name != "stock"
    )
