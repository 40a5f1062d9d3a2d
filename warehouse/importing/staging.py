"""Step 3: cells become typed rows in the temporary table `staged`, the bad ones with a reason."""

from collections.abc import Iterable

from duckdb import DuckDBPyConnection

from warehouse.errors import WarehouseError
from warehouse.importing import cells
from warehouse.importing.headers import Layout
from warehouse.importing.reading import Cells, CsvFile
from warehouse.importing.results import counted, listed
from warehouse.sqltext import identifier, literal, sql_file

SHOWN_ROWS = 5
_SQL_TYPES = {"text": "VARCHAR", "number": "DOUBLE", "year": "INTEGER", "date": "DATE"}
_SPECIES_HEADERS = ("species", "вид")


def stage(
    connection: DuckDBPyConnection, table: CsvFile, layout: Layout, stock: str | None
) -> None:
    """Parse and check every row."""
    quick = table.quick_cells()
    if quick is None or _stage(connection, quick, layout, stock) != quick.expected_rows:
        with table.careful_cells() as careful:
            _stage(connection, careful, layout, stock)
    kind = layout.kind
    if not kind.grouped:
        query = sql_file("reject_repeats", "warehouse.importing").format(
            key=names(("stock", *kind.key)), label=label(kind.key), fields=names(layout.found)
        )
        identity = f"{kind.name} have one row for each {listed(kind.key)}"
        connection.execute(query, {"identity": identity})


def names(columns: Iterable[str]) -> str:
    return ", ".join(map(identifier, columns))


def label(columns: Iterable[str]) -> str:
    """SQL for words that point at a record, such as `year 2020, haul 7`."""
    parts = (f"{literal(name + ' ')} || {identifier(name)}" for name in columns)
    return f"concat_ws(', ', {', '.join(parts)})"


def count_rows(connection: DuckDBPyConnection, *fates: str) -> int:
    query = "SELECT count(*) FROM staged WHERE list_contains(?, fate::VARCHAR)"
    return int(connection.execute(query, [list(fates)]).fetchall()[0][0])


def first_rejections(connection: DuckDBPyConnection, file: str) -> list[str]:
    rows = connection.execute(
        "SELECT line, reason FROM staged WHERE fate = 'rejected' ORDER BY line LIMIT ?",
        [SHOWN_ROWS],
    ).fetchall()
    return [f"{file}, line {line}: {reason}." for line, reason in rows]


def require_good_rows(connection: DuckDBPyConnection, file: str, *, skip_bad: bool) -> None:
    """One bad row stops the import, unless bad rows are to be skipped and others remain."""
    bad = count_rows(connection, "rejected")
    good = count_rows(connection, "new", "known", "changed")
    if not bad or (skip_bad and good):
        return
    lines = first_rejections(connection, file)
    if bad > len(lines):
        lines.append(f"In all, {bad:,} rows are bad.")
    remedy = "Mend the row" if bad == 1 else "Mend the rows"
    if good:
        remedy += f", or pass --skip-bad to load the other {counted(good, 'row')}"
    raise WarehouseError("\n".join(lines) + f" {remedy}.")


def require_one_species(connection: DuckDBPyConnection, file: str, layout: Layout) -> None:
    """A stock is one species, so a file that names several must say which stock each is."""
    for header in layout.kept.keys() & _SPECIES_HEADERS:
        mixed = connection.execute(
            "SELECT stock, list(DISTINCT kept[$header]) FILTER (kept[$header] IS NOT NULL) "
            "FROM staged WHERE fate = 'new' GROUP BY stock "
            "HAVING count(DISTINCT lower(kept[$header])) > 1",
            {"header": header},
        ).fetchall()
        for stock, species in mixed:
            raise WarehouseError(
                f"{file} holds several species ({', '.join(sorted(species)[:SHOWN_ROWS])}), which "
                f'would be added up in stock "{stock}". Keep one in the file, or give each a '
                f"stock of its own with --map stock={header} and no --stock."
            )


def _stage(connection: DuckDBPyConnection, source: Cells, layout: Layout, stock: str | None) -> int:
    every = range(layout.width)
    kept = ", ".join(f"{literal(name)}: {cells.cell(at)}" for name, at in layout.kept.items())
    query = sql_file("stage", "warehouse.importing").format(
        cells=source.query,
        trimmed=", ".join(f"{cells.trimmed(at)} AS {cells.cell(at)}" for at in every),
        all_cells=", ".join(map(cells.cell, every)),
        values=", ".join(
            f"{_value(layout, name)} AS {identifier(name)}" for name in layout.kind.columns
        ),
        rules=" ".join(f"WHEN {rule.broken} THEN {rule.reason}" for rule in _rules(layout)),
        columns=names(layout.kind.columns),
        kept=f"MAP {{{kept}}}" if kept else "NULL::MAP(VARCHAR, VARCHAR)",
    )
    return int(connection.execute(query, {"stock": stock}).fetchall()[0][0])


def _value(layout: Layout, name: str) -> str:
    if name in layout.found:
        return cells.value(layout.found[name])
    absent = "$stock" if name == "stock" else "NULL"
    return f"{absent}::{_SQL_TYPES[layout.kind.columns[name].type]}"


def _rules(layout: Layout) -> list[cells.Rule]:
    rules = [rule for found in layout.found.values() for rule in cells.rules(found)]
    if given := [name for name in layout.kind.one_of if name in layout.found]:
        reason = f"there is no value for {listed(layout.found[n].header for n in given)}"
        rules.append(cells.Rule(f"coalesce({names(given)}) IS NULL", literal(reason)))
    if {"lower", "upper"} <= layout.found.keys():
        rules.append(cells.Rule('"lower" > "upper"', literal("the lower limit is above the upper")))
    return rules
