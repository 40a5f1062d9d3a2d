"""What the warehouse already knows that bears on how a file is read."""

import fnmatch
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from warehouse.importing.columns.headers import is_header
from warehouse.importing.opening import open_tables
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import Preview
from warehouse.importing.rows.routing import Target
from warehouse.records.stocks import find_stock, list_stocks, list_zones, usual_zones
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import Kind
from warehouse.storage.sqltext import identifier


def target_of(warehouse: Warehouse, stock: str | None, zone: str | None) -> Target:
    if not warehouse.exists:
        return Target(stock, zone, {}, usual_zones())
    with warehouse.read():
        zones = {each.id: each.zone for each in list_stocks(warehouse)}
        return Target(stock, zone, zones, list_zones(warehouse))


def stored_names(warehouse: Warehouse, kind: Kind, stock: str | None, column: str) -> list[str]:
    """The values in use of a column of text, in one stock or in all."""
    if not warehouse.exists:
        return []
    name = identifier(column)
    with warehouse.read() as connection:
        rows = connection.execute(
            f"SELECT DISTINCT {name} FROM store.{kind.name} "
            f"WHERE replaced_by IS NULL AND {name} IS NOT NULL AND coalesce(stock = ?, true)",
            [stock],
        ).fetchall()
    return [value for (value,) in rows]


def remembered(
    warehouse: Warehouse, kind: Kind, path: Path, stock: str | None, options: ImportOptions
) -> ImportOptions | None:
    """The stock file's options for this file: by its path, or else by its mapped headers."""
    known = find_stock(warehouse, stock) if stock and warehouse.exists else None
    if known is None or options.reading():
        return None
    entries = []
    for entry in known.definition.data:
        given = {key: entry[key] for key in entry.keys() & ImportOptions.model_fields.keys()}
        with suppress(ValidationError):
            recipe = ImportOptions(**given | options.model_dump(include={"skip_bad", "replace"}))
            if entry["kind"] == kind.name:
                entries.append((_is_named(path, known.file, entry["file"]), recipe))
    fitting = [each for named, each in entries if named] or [
        each for _, each in entries if _has_mapped_headers(path, kind, each)
    ]
    alike = all(each == fitting[0] for each in fitting)
    return fitting[0] if fitting and alike and fitting[0].reading() else None


def _is_named(path: Path, stock_file: str | None, pattern: str) -> bool:
    named = Path(stock_file or "").parent / pattern
    alike = path.name == named.name or fnmatch.fnmatch(path.name, named.name)
    return alike and path.parent.resolve() == named.parent.resolve()


def _has_mapped_headers(path: Path, kind: Kind, options: ImportOptions) -> bool:
    asked = [header for header in options.map.values() if header]
    try:
        return bool(asked) and all(
            any(is_header(each, text) for text in header.labels)
            for _, header in open_tables(path, kind, options, Preview())
            for each in asked
        )
    except RefusalError:
        return False
