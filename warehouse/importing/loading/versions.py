"""A file, and how it stands to the earlier imports of its kind, as far as their origins tell."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from duckdb import DuckDBPyConnection

from warehouse.importing.loading.judging import query
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import table_name
from warehouse.storage.sqltext import has_rows, literal
from zapas_core.messages import N_, Control, Message

# The files that a stock file lists, by absolute path, each with the ways in which it is read.
Listing = Mapping[str, Collection[str]]
# `named` by the user as the one to replace; the same bytes, whose entry in the stock file was
# `edited`; the `same` file at another time; a `sibling` in the stock file; any `other`.
Relation = Literal["named", "edited", "same", "sibling", "other"]


def reading_of(options: ImportOptions, stock: str | None) -> str:
    asked = {} if stock is None else {"stock": stock}
    return json.dumps(options.reading() | asked, ensure_ascii=False, sort_keys=True)


@dataclass(frozen=True)
class Origin:
    """A file's bytes, and how they are read. `sheets` are all that are read with this one.

    It takes the place of the imports `instead_of`, whatever else may relate it to them.
    """

    kind: str
    path: Path
    sha256: str
    stock: str | None
    options: ImportOptions
    listing: Listing | None = None
    sheet: str | None = None
    sheets: tuple[str | None, ...] = ()
    instead_of: tuple[int, ...] = ()

    @property
    def file(self) -> str:
        return self.path.name

    @property
    def place(self) -> str:
        return str(self.path.resolve())

    @property
    def reading(self) -> str:
        return reading_of(self.options, self.stock)


@dataclass(frozen=True)
class Earlier:
    """A standing import. One of format 1 has no `path` and no `columns`."""

    number: int
    file: str
    sheet: str | None
    sha256: str
    reading: str
    path: str | None
    columns: list[str] | None
    listed: bool
    adds: bool
    rows_read: int

    @property
    def name(self) -> Message:
        file = table_name(self.file, self.sheet)
        return N_("import {each} ({file})", each=self.number, file=file)


Related = list[tuple[Earlier, Relation]]


def standing_imports(connection: DuckDBPyConnection, origin: Origin) -> list[int]:
    """The imports that have read these bytes this way, and still speak for the file."""
    if not has_rows(connection, f"store.imports WHERE sha256 = {literal(origin.sha256)}"):
        return []
    values = {
        "kind": origin.kind,
        "sha256": origin.sha256,
        "sheet": origin.sheet,
        "options": origin.reading,
        "skip_bad": origin.options.skip_bad,
        "readings": None if origin.listing is None else list(origin.listing[origin.place]),
    }
    return [number for (number,) in connection.execute(query("is_imported"), values).fetchall()]


def related(connection: DuckDBPyConnection, origin: Origin) -> Related:
    values = {"kind": origin.kind, "stock": origin.stock}
    found = []
    if has_rows(connection, f"store.imports WHERE kind = {literal(origin.kind)}"):
        found = [Earlier(*row) for row in connection.execute(query("earlier"), values).fetchall()]
    relations = [(each, _relation(origin, each)) for each in found]
    asked = origin.options.replaces
    # A stock file is run again and again, and in other warehouses, where the number means nothing.
    if asked and origin.listing is None and all(each.number != asked for each in found):
        raise RefusalError(
            "Import {number} is not a standing import of {kind} into this stock, so {file} cannot "
            'take its place. Check {replaces} against: zapas sql "FROM imports"',
            "replaces",
            number=asked,
            kind=origin.kind,
            file=origin.file,
            replaces=Control("replaces"),
        )
    return relations


def is_same_file(origin: Origin, earlier: Earlier) -> bool:
    """By its path or, where that is unknown or has gone, by its name."""
    if earlier.path == origin.place:
        return True
    return earlier.file == origin.file and not (earlier.path and Path(earlier.path).exists())


def _relation(origin: Origin, earlier: Earlier) -> Relation:
    is_repeat = (earlier.sha256, earlier.reading) == (origin.sha256, origin.reading)
    if earlier.number in origin.instead_of and not is_repeat:
        return "named"
    listing, same_file = origin.listing, is_same_file(origin, earlier)
    same_reading = earlier.reading == origin.reading
    same_table = earlier.sheet == origin.sheet or earlier.sheet not in origin.sheets
    if listing is not None and not (same_file and same_reading and same_table):
        place = origin.place if same_file else earlier.path or ""
        if earlier.reading in listing.get(place, ()):
            return "sibling"
    if earlier.number == origin.options.replaces:
        return "named"
    if same_file and not same_table:
        return "sibling"
    if same_file and same_reading:
        return "same"
    if listing is not None and (earlier.listed or earlier.path is None):
        if same_file:
            return "edited" if earlier.sha256 == origin.sha256 else "same"
        # An entry that has left the stock file may have been renamed to this one.
        return "same" if earlier.listed and earlier.path not in listing else "other"
    return "same" if same_file and _reads_the_same_rows(origin, earlier) else "other"


def _reads_the_same_rows(origin: Origin, earlier: Earlier) -> bool:
    """A filter that comes with other changes picks out the rows to mend, and drops none."""
    then, now = json.loads(earlier.reading), json.loads(origin.reading)
    changed = {key for key in then.keys() | now.keys() if then.get(key) != now.get(key)}
    if "where" in changed:
        return changed == {"where"} and earlier.sha256 == origin.sha256
    return earlier.sheet == origin.sheet
