"""What the warehouse already knows that bears on how a file is read."""

import fnmatch
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from warehouse.importing.columns.headers import is_header
from warehouse.importing.columns.layout import Layout
from warehouse.importing.opening import open_tables
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import Preview
from warehouse.records.stocks import Stock, Zone, list_stocks, list_zones, usual_zones
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import Kind
from warehouse.storage.sqltext import identifier

_LINKED = ("tows", "specimens")
_NOT_READING = {"skip_bad", "replace", "replaces", "adds"}


def stocks_and_zones(warehouse: Warehouse) -> tuple[dict[str, Stock], Mapping[str, Zone]]:
    if not warehouse.exists:
        return {}, usual_zones()
    with warehouse.read():
        return {each.id: each for each in list_stocks(warehouse)}, list_zones(warehouse)


def stored_names(warehouse: Warehouse, layout: Layout, stock: str | None) -> dict[str, list[str]]:
    """The values in use of each of the file's columns of text, in one stock or in all."""
    texts = {name for name, each in layout.found.items() if each.column.type == "text"} - {"stock"}
    if not (texts and warehouse.exists):
        return {}
    names = {}
    query = (
        "SELECT DISTINCT {0} FROM store.{1} "
        "WHERE replaced_by IS NULL AND {0} IS NOT NULL AND coalesce(stock = $stock, true)"
    )
    with warehouse.read() as connection:
        for name in texts:
            # Specimens find their tows by these names, so the two must spell them alike.
            is_link = layout.kind.name in _LINKED and name in layout.kind.key
            kinds = _LINKED if is_link else (layout.kind.name,)
            union = " UNION ".join(query.format(identifier(name), kind) for kind in kinds)
            rows = connection.execute(union, {"stock": stock})
            names[name] = [value for (value,) in rows.fetchall()]
    return names


def remembered(
    known: Stock | None, kind: Kind, path: Path, options: ImportOptions
) -> ImportOptions | None:
    """The stock file's options for this file: by its path, or else by its mapped headers."""
    if known is None or options.reading():
        return None
    entries = []
    for entry in known.definition.data:
        given = {key: entry[key] for key in entry.keys() & ImportOptions.model_fields.keys()}
        with suppress(ValidationError):
            recipe = ImportOptions(**given | options.model_dump(include=_NOT_READING))
            if entry["kind"] == kind.name:
                entries.append((_is_named(path, known.file, entry["file"]), recipe))
    # A mend belongs to one file.
    fitting = [each for named, each in entries if named] or [
        each.model_copy(update={"mend": []})
        for _, each in entries
        if _has_mapped_headers(path, kind, each)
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
