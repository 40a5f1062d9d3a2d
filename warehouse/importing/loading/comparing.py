"""Staged rows meet the records in use, so that nothing is counted twice.

Only the columns that the file has are compared. A difference in kept columns alone stops
nothing, since overlapping exports number their rows anew, but `replace` takes it up.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.importing.columns.layout import Layout
from warehouse.importing.loading.judging import (
    count_rows,
    give_verdicts,
    label,
    names,
    query,
    reasons_sql,
    run_script,
)
from warehouse.importing.refusals import SHOWN, QuestionError, RefusalError, some_of
from warehouse.importing.rows.staging import Staged
from warehouse.importing.values.names import likeness
from warehouse.importing.values.positions import SIDES
from warehouse.records import claims
from warehouse.storage.kinds import Column
from warehouse.storage.sqltext import has_rows, identifier, literal
from zapas_core.messages import N_, Control, counted, joined, listed

Row = Sequence[str | None]


@dataclass(frozen=True)
class Scope:
    """How a file meets the records. It supersedes the imports `whole`; `own` are its versions.

    It `meets_added` where it, or an earlier file, adds rows to groups that are loaded.
    """

    replace: bool
    adds: bool
    meets_added: bool
    whole: list[int]
    own: list[int]

    def not_apart(self, kind: str) -> str:
        """SQL for the stored rows that are compared."""
        return f"{kind}.rowid NOT IN (SELECT id FROM apart)" if self.meets_added else "true"


def compare(connection: DuckDBPyConnection, layout: Layout, scope: Scope) -> None:
    """Make the temporary table `overlap`, and mark staged rows as known, changed or completed."""
    kind = layout.kind
    any_stored = has_rows(connection, f"store.{kind.name}")
    values = vars(scope) | {"any_stored": any_stored, "adds": scope.adds and kind.grouped}
    connection.execute(
        "CREATE OR REPLACE TEMP TABLE apart (id BIGINT, stock TEXT, moment INTEGER, name TEXT)"
    )
    if scope.meets_added and kind.grouped:
        apart = query("apart", **claims.parts(kind), figures=figures_sql(layout))
        run_script(connection, apart, values)
    run_script(connection, _query("compare", layout, not_apart=scope.not_apart(kind.name)), values)
    if scope.whole:
        run_script(connection, _query("allow", layout, **claims.parts(kind)), values)
    if has_rows(connection, "overlap"):
        give_verdicts(connection, _query("mark_overlap", layout))
    if layout.wide_holds == "se_log":
        give_verdicts(connection, _query("reject_unmatched", layout))


def require_whole_groups(connection: DuckDBPyConnection, staged: Staged) -> None:
    """Refuse what may be a group's one mended row, which would put the good ones out of use."""
    layout = staged.layout
    if not (layout.kind.grouped and _changed_rows(connection)):
        return
    for line, record, then, now, number in connection.sql(_query("shrunk", layout)).fetchall():
        said = N_(
            "{place}: {record} has {then:,} rows in import {number}, and {now:,} here, so it is "
            "not clear which are to stay. To mend a row, give all the rows of that {key} and pass "
            "{replace}, or mend that import's whole file and pass {replaces} with it. If these are "
            "further rows, pass {adds}.",
            place=staged.table.place(line),
            record=record,
            then=then,
            now=now,
            number=number,
            key=listed(layout.kind.key),
            replace=Control("replace"),
            replaces=Control("replaces", str(number)),
            adds=Control("adds"),
        )
        raise QuestionError(said, [("adds", True)])


def require_no_changes(connection: DuckDBPyConnection, staged: Staged) -> None:
    """Refuse changed figures, showing the first few beside those already loaded."""
    if not (changed := _changed_rows(connection)):
        return
    layout = staged.layout
    found = connection.execute(_query("differences", layout), {"shown": SHOWN}).fetchall()
    lines = [
        N_(
            "{place}: {record} is already loaded from {earlier} with other figures ({difference}).",
            place=staged.table.place(line),
            record=record,
            earlier=earlier,
            difference=_difference(_compared(layout), old, new),
        )
        for line, record, earlier, old, new in found
    ]
    if layout.wide_holds == "series":
        lines.append(
            N_("If this table holds the indices' errors, pass {wide} se_log.", wide=Control("wide"))
        )
    remedy = counted(
        "Pass {replace} to load {n} row in place of what is loaded for the same {key}.",
        "Pass {replace} to load {n} rows in place of what is loaded for the same {key}.",
        changed,
        replace=Control("replace"),
        key=listed(layout.kind.key),
    )
    said = joined([joined(lines, "\n"), remedy])
    if not layout.kind.grouped:
        raise RefusalError(said, "replace")
    adds = N_("If its rows add to those loaded, pass {adds}.", adds=Control("adds"))
    raise QuestionError(joined([said, adds]), [("replace", True), ("adds", True)])


def require_same_species(connection: DuckDBPyConnection, staged: Staged, whole: list[int]) -> None:
    """Refuse a species other than the one that earlier files gave under the same header."""
    layout = staged.layout
    kept = {at: name for name, at in layout.kept.items()}
    for stock, species in staged.species.items():
        rows = connection.execute(
            f"SELECT DISTINCT kept[?] AS species FROM store.{layout.kind.name} "
            "WHERE stock = ? AND replaced_by IS NULL AND species IS NOT NULL "
            "AND NOT list_contains(?, import) ORDER BY species",
            [kept.get(layout.owners["species"]), stock, whole],
        ).fetchall()
        loaded = [name for (name,) in rows]
        if loaded and likeness(species) not in map(likeness, loaded):
            raise RefusalError(
                '{file} is of species {species}, but stock "{stock}" holds records of {loaded}. '
                'Check {stock_option}, or pass {route} "{species}={stock}" if they are the same.',
                "route",
                [species],
                file=staged.table.name,
                species=species,
                stock=stock,
                loaded=some_of(loaded),
                stock_option=Control("stock"),
                route=Control("route"),
            )


def ignored_changes(connection: DuckDBPyConnection) -> int:
    """How many skipped records differ from the file in kept columns."""
    differing = "SELECT coalesce(sum(records), 0) FROM overlap WHERE kept_differs AND NOT changed"
    return int(connection.execute(differing).fetchall()[0][0])


def figures_sql(layout: Layout) -> str:
    """A hash of a row's figures, in the columns that the file has."""
    return _hash([_figure(layout.kind.columns[each]) for each in _compared(layout)])


def _changed_rows(connection: DuckDBPyConnection) -> int:
    return count_rows(connection, "changed") if has_rows(connection, "overlap") else 0


def _compared(layout: Layout) -> list[str]:
    kind = layout.kind
    return [name for name in kind.columns if name in layout.found.keys() - {"stock", *kind.key}]


def _figure(column: Column) -> str:
    """A value as far as it is compared.

    To twelve digits, a catch is the same in kg and in tonnes. To about ten metres, a position is
    the same in minutes and in rounded decimals.
    """
    name = identifier(column.name)
    if column.name in SIDES:
        return f"round(round({name} * 1e5) / 10) / 1e4 + 0.0"
    if column.type != "number":
        return name
    scale = f"10 ** (11 - floor(log10(greatest(abs({name}), 1e-30)) + 1e-9))"
    return f"round({name} * {scale}) / {scale} + 0.0"


def _query(name: str, layout: Layout, **more: str) -> str:
    kind = layout.kind
    columns = [kind.columns[each] for each in _compared(layout)]
    figures = [_figure(column) for column in columns]
    values = ", ".join(
        f"printf('%.12g', {figure})" if column.type == "number" else f"{figure}::VARCHAR"
        for column, figure in zip(columns, figures, strict=True)
    )
    kept = [*figures, *(f"kept[{literal(column)}]" for column in layout.kept)]
    key = [identifier(each) for each in ("stock", *kind.key)]
    record = label(("stock", *kind.key) if "stock" in layout.found else kind.key)
    return query(
        name,
        **more | {"kind": kind.name},
        key=", ".join(key),
        label=record,
        fields=names(layout.found),
        **reasons_sql(record),
        values=values,
        first_key=identifier(kind.key[0]),
        stored_key=", ".join(f"stored.{each}" for each in key),
        same=" AND ".join(f"stored.{each} IS NOT DISTINCT FROM given.{each}" for each in key),
        is_identity=" AND ".join(
            f"{each} IS NOT DISTINCT FROM identity[{n}]" for n, each in enumerate(key, 1)
        ),
        stored_single="NULL::VARCHAR[]" if kind.grouped else f"any_value([{values}])",
        given_single=(
            "NULL::VARCHAR[]" if kind.grouped else f"any_value([{values}]) FILTER (fate = 'new')"
        ),
        figures=_hash(figures),
        kept=_hash(kept) if layout.kept else "0",
    )


def _hash(values: Sequence[str]) -> str:
    """DuckDB combines the hashes of several values weakly, so each step is hashed again."""
    chained = "0"
    for value in values:
        chained = f"hash(xor(hash({chained}), hash({value})))"
    return chained


def _difference(columns: list[str], old: list[Row], new: list[Row]) -> str:
    if len(old) != len(new):
        return counted(
            "{n} row then, {now:,} now", "{n} rows then, {now:,} now", len(old), now=len(new)
        )
    before, after = Counter(map(tuple, old)), Counter(map(tuple, new))
    pairs = zip(columns, next(iter(before - after)), next(iter(after - before)), strict=True)
    empty = N_("empty")
    changes = [
        N_("{column} was {was}, now {now}", column=column, was=was or empty, now=now or empty)
        for column, was, now in pairs
        if was != now
    ]
    return joined(changes, "; ")
