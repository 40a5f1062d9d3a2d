"""Taking an import back, out of the warehouse and out of the stock file together."""

from dataclasses import dataclass
from pathlib import Path

from warehouse.importing import ImportOptions
from warehouse.importing.pairing import fingerprint
from warehouse.records.past_imports import PastImport, past_imports
from warehouse.records.stocks import find_stock
from warehouse.records.undo import undo_import
from warehouse.storage.database import Warehouse
from zapas.recipe.home import draft_of, keep
from zapas.recipe.stockfile import DataFile
from zapas.uploads.entries import Entries
from zapas_core.messages import N_, Message


@dataclass(frozen=True)
class _Listed:
    """An import's entry in its stock's file, and all that the entry made of the same bytes."""

    entries: Entries
    imports: list[PastImport]


def take_back(warehouse: Warehouse, number: int) -> list[Message]:
    """Undo the import with the other sheets of its entry, and say what was done. Files stay."""
    past = past_imports(warehouse)
    listed = [found for e in past if e.number == number and (found := _listed(warehouse, e, past))]
    numbers = {number, *(each.number for found in listed for each in found.imports)}
    with warehouse.write():
        said = [undo_import(warehouse, each).summary for each in sorted(numbers, reverse=True)]
        for found in listed:
            undone = found.imports[-1]
            back = [e for e in past if e.stock == undone.stock and e.superseded_by in numbers]
            restored, missing = _entries_of(found.entries, back)
            draft = keep(warehouse, found.entries.without(undone, restored).draft)
            said.append(
                N_(
                    "Its entry was taken out of {path}. The file itself stays where it is.",
                    path=draft.path,
                )
            )
            said += missing
    return said


def file_of(warehouse: Warehouse, past: PastImport) -> Path | None:
    """The import's file, if the stock file lists it."""
    entries = _entries(warehouse, past.stock)
    found = entries and entries.of_import(past)
    return found[1] if found and found[1].is_file() else None


def _entries(warehouse: Warehouse, stock_id: str) -> Entries | None:
    stock = find_stock(warehouse, stock_id)
    return Entries(draft_of(warehouse, stock_id)) if stock and stock.definition.data else None


def _listed(warehouse: Warehouse, named: PastImport, past: list[PastImport]) -> _Listed | None:
    entries = _entries(warehouse, named.stock)
    if entries is None or not (entry := entries.of_import(named)):
        return None
    alike = [each for each in past if (each.stock, each.sha256) == (named.stock, named.sha256)]
    return _Listed(entries, [each for each in alike if entries.of_import(each) == entry])


def _entries_of(entries: Entries, back: list[PastImport]) -> tuple[list[DataFile], list[Message]]:
    """The entries of imports that stand again, and a word on those whose files are gone."""
    restored: list[DataFile] = []
    missing = []
    for past in (each for each in back if each.listed and each.path):
        options = ImportOptions(**past.options, replace=past.replaced)
        if file := _whereabouts(entries, past, options):
            entry = entries.entry(past.kind, file, options)
            restored += [] if entry in restored else [entry]
        else:
            missing.append(
                N_(
                    "The records of {file} are back, but that file has gone or changed, so the "
                    "stock file cannot list it. Upload it again.",
                    file=past.file,
                )
            )
    return restored, missing


def _whereabouts(entries: Entries, past: PastImport, options: ImportOptions) -> Path | None:
    """The stock's folder comes first, since it may have been copied or moved since the import."""
    folder, then = entries.draft.path.parent, Path(past.path or "")
    places = (folder / then.parent.name / past.file, folder / past.file, then)
    found = (
        each for each in places if each.is_file() and fingerprint(each, options) == past.sha256
    )
    return next(found, None)
