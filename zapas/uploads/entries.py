"""A stock file's `[[data]]`, edited so that running it anew repeats what the warehouse did."""

import filecmp
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any, Self

import tomlkit
from tomlkit.items import AoT, Array, InlineTable

from reports.common.toml_text import inline_toml
from warehouse.importing import ImportOptions
from warehouse.importing.loading.versions import Listing, reading_of
from warehouse.importing.pairing import fingerprint
from warehouse.records.past_imports import PastImport
from zapas.recipe.draft import Draft
from zapas.recipe.paths import matching
from zapas.recipe.stockfile import DataFile, Recipe
from zapas.settings.validation import validated
from zapas_core.errors import located

# Marks the header of an entry that is to go, whose comments are to stay.
_GONE = "#gone-entry"


@dataclass(frozen=True)
class Entries:
    """The files that a draft lists need not exist yet."""

    draft: Draft

    @property
    def recipe(self) -> Recipe:
        with located(str(self.draft.path)):
            return validated(Recipe, self.draft.values(), noun="key")

    @property
    def listing(self) -> Listing:
        recipe = self.recipe
        readings: dict[str, set[str]] = {}
        for entry in recipe.data:
            for file in self._files(entry):
                readings.setdefault(str(file), set()).add(reading_of(entry, recipe.id))
        return readings

    def entry(self, kind: str, file: Path, options: ImportOptions) -> DataFile:
        """An import's number means nothing in another warehouse, so `replaces` is left out."""
        given = options.model_dump(exclude={"replaces"}, exclude_defaults=True)
        return DataFile(kind=kind, file=self._relative(file), **given)

    def of_import(self, past: PastImport) -> tuple[int, Path] | None:
        """The entry and its file. One that has moved is known by its name, or else its bytes."""
        recipe = self.recipe
        alike = [
            (at, file)
            for at, entry in enumerate(recipe.data)
            if (entry.kind, reading_of(entry, recipe.id)) == (past.kind, past.reading)
            for file in self._files(entry)
        ]
        if past.path in self.listing:
            return next((each for each in alike if str(each[1]) == past.path), None)
        may_have_moved = past.listed or not Path(past.path or "").is_file()
        named = (each for each in alike if may_have_moved and each[1].name == past.file)
        copies = (
            (at, file)
            for at, file in alike
            if file.is_file() and fingerprint(file, recipe.data[at]) == past.sha256
        )
        return next(chain(named, copies), None)

    def copy_of(self, upload: Path) -> Path | None:
        """A listed file with the same bytes."""
        files = (file for file in map(Path, self.listing) if file.is_file())
        return next((file for file in files if filecmp.cmp(upload, file, shallow=False)), None)

    def with_entry(self, new: DataFile, instead_of: PastImport | None = None) -> Self:
        """Entries are loaded in order, so one that overrides or adds to others goes last."""
        entries, old = self._apart(instead_of)
        listed = entries.recipe.data
        same = next((at for at, each in enumerate(listed) if _is_same(each, new)), None)
        if same is not None and old not in (None, same):
            return entries._spliced(old, []).with_entry(new)
        at = same if old is None else old
        if at is None:
            return entries._spliced(len(listed), [new])
        if (new.replace or new.adds) and any(each.kind == new.kind for each in listed[at + 1 :]):
            return entries._spliced(at, [])._spliced(len(listed) - 1, [new])
        # What the earlier file had to override is still listed before it.
        flags = {
            name: getattr(new, name) or getattr(listed[at], name) for name in ("replace", "adds")
        }
        return entries._spliced(at, [new.model_copy(update=flags)])

    def without(self, past: PastImport, restored: Sequence[DataFile]) -> Self:
        entries, at = self._apart(past)
        return entries._spliced(len(entries.recipe.data) if at is None else at, restored)

    def _apart(self, past: PastImport | None) -> tuple[Self, int | None]:
        """With an entry for the import's file alone, where a pattern stood for several."""
        found = past and self.of_import(past)
        if not found:
            return self, None
        at, file = found
        entry = self.recipe.data[at]
        files = self._files(entry)
        if len(files) == 1:
            return self, at
        each = [entry.model_copy(update={"file": self._relative(one)}) for one in files]
        return self._spliced(at, each), at + files.index(file)

    def _files(self, entry: DataFile) -> list[Path]:
        path = self.draft.path.parent / entry.file
        return [each.resolve() for each in ([path] if path.is_file() else matching(path) or [path])]

    def _relative(self, file: Path) -> str:
        try:
            return Path(
                os.path.relpath(file.resolve(), self.draft.path.parent.resolve())
            ).as_posix()
        except ValueError:
            # It is on another drive.
            return file.as_posix()

    def _spliced(self, at: int, entries: Sequence[DataFile]) -> Self:
        """With these in place of the entry `at`, which may be just past the end."""
        document = tomlkit.parse(self.draft.text)
        data = document.get("data")
        if not data:
            document.pop("data", None)
            tables = "".join("\n[[data]]\n" + tomlkit.dumps(_filled({}, e)) for e in entries)
            text = tomlkit.dumps(document).rstrip("\r\n") + "\n" + tables
            return replace(self, draft=replace(self.draft, text=text))
        in_tables = isinstance(data, AoT)
        present = at < len(data)
        if present and entries:
            _filled(data[at], entries[0])
        elif present and in_tables:
            _filled(data[at], None).trivia.comment = _GONE
        elif present:
            del data[at]
        for place, entry in list(enumerate(entries, at))[present:]:
            table = _filled(tomlkit.table() if in_tables else tomlkit.inline_table(), entry)
            data.insert(place, table.add(tomlkit.nl()) if in_tables else table)
        text = re.sub(rf"(?m)^.*{_GONE}\r?\n", "", tomlkit.dumps(document))
        return replace(self, draft=replace(self.draft, text=text))


def _is_same(one: DataFile, other: DataFile) -> bool:
    return (one.kind, Path(one.file), one.reading()) == (
        other.kind,
        Path(other.file),
        other.reading(),
    )


def _filled(table: Any, entry: DataFile | None) -> Any:
    """Only the keys that differ are written, so that the others keep their comments."""
    values: Mapping[str, Any] = {}
    if entry:
        values = {"kind": entry.kind, "file": entry.file} | entry.model_dump(exclude_defaults=True)
    for key in [key for key in table if key not in values]:
        del table[key]
    for key, value in values.items():
        if table.get(key) != value:
            table[key] = item = tomlkit.value(inline_toml(value))
            if key == "mend" and isinstance(item, Array) and not isinstance(table, InlineTable):
                item.multiline(True)
    return table
