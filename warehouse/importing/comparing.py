"""Step 4: staged rows meet the records in use, so that nothing is counted twice.

Only the columns that the file has are compared. A difference in kept columns alone stops
nothing, since overlapping exports number their rows anew, but `replace` takes it up.
"""

from collections import Counter
from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from warehouse.errors import WarehouseError
from warehouse.importing.headers import Layout
from warehouse.importing.results import counted, listed
from warehouse.importing.staging import SHOWN_ROWS, count_rows, label, names
from warehouse.sqltext import identifier, literal, sql_file

Row = Sequence[str | None]


def compare(connection: DuckDBPyConnection, layout: Layout, *, replace: bool) -> None:
    """Make the temporary table `overlap`, and mark staged rows as known or changed."""
    connection.execute(_query("compare", layout), {"replace": replace})
    connection.execute(_query("mark_overlap", layout))


def require_no_changes(connection: DuckDBPyConnection, file: str, layout: Layout) -> None:
    """Refuse changed figures, showing the first few beside those already loaded."""
    changed = count_rows(connection, "changed")
    if not changed:
        return
    found = connection.execute(_query("differences", layout), {"shown": SHOWN_ROWS}).fetchall()
    lines = [
        f"{file}, line {line}: {record} is already loaded from {earlier} with other figures "
        f"({_difference(_compared(layout), old, new)})."
        for line, record, earlier, old, new in found
    ]
    raise WarehouseError(
        "\n".join(lines) + f" Pass --replace to load {counted(changed, 'row')} in place of all "
        f"that is loaded for the same {listed(layout.kind.key)}."
    )


def ignored_changes(connection: DuckDBPyConnection) -> int:
    """How many skipped records differ from the file in kept columns."""
    query = "SELECT coalesce(sum(records), 0) FROM overlap WHERE kept_differs AND NOT changed"
    return int(connection.execute(query).fetchall()[0][0])


def _compared(layout: Layout) -> list[str]:
    return [name for name in layout.found if name not in ("stock", *layout.kind.key)]


def _query(name: str, layout: Layout) -> str:
    kind = layout.kind
    # Twelve digits, so that a catch given once in kg and once in tonnes is the same catch.
    values = ", ".join(
        f"printf('%.12g', {identifier(column)} + 0.0)"
        if kind.columns[column].type == "number"
        else f"{identifier(column)}::VARCHAR"
        for column in _compared(layout)
    )
    kept = ", ".join([values, *(f"kept[{literal(column)}]" for column in layout.kept)])
    return sql_file(name, "warehouse.importing").format(
        kind=kind.name,
        key=names(("stock", *kind.key)),
        label=label(("stock", *kind.key) if "stock" in layout.found else kind.key),
        fields=names(layout.found),
        values=values,
        figures=f"to_json([{values}])::VARCHAR",
        kept=f"to_json([{kept}])::VARCHAR" if layout.kept else "''",
    )


def _difference(columns: list[str], old: list[Row], new: list[Row]) -> str:
    if len(old) != len(new):
        return f"{counted(len(old), 'row')} then, {len(new):,} now"
    before, after = Counter(map(tuple, old)), Counter(map(tuple, new))
    pairs = zip(columns, next(iter(before - after)), next(iter(after - before)), strict=True)
    return "; ".join(
        f"{column} was {was or 'empty'}, now {now or 'empty'}"
        for column, was, now in pairs
        if was != now
    )
