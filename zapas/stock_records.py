"""A stock file's records: importing what has changed, and saying what the files no longer hold."""

import json
import os
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from warehouse.importing import ImportResult, RefusalError, import_files, standing_imports
from warehouse.importing.loading.versions import Listing, reading_of
from warehouse.importing.pairing import has_catches
from warehouse.records.strays import Strays, strays
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from zapas.recipe.stockfile import DataFile, StockFile
from zapas_core.messages import N_, Control, Message, joined
from zapas_core.progress import Progress


@dataclass(frozen=True)
class StockRecords:
    warehouse: Warehouse
    stock_file: StockFile
    replace: bool
    progress: Progress

    @cached_property
    def listing(self) -> Listing:
        readings: dict[str, set[str]] = {}
        for entry, file in self.stock_file.files:
            reading = reading_of(entry, self.stock_file.stock.id)
            readings.setdefault(str(file.resolve()), set()).add(reading)
        return readings

    def standing(self) -> list[list[int]]:
        """For each file, the imports that stand for it as it now is."""
        with self.warehouse.read() if self.warehouse.exists else nullcontext():
            return [self._standing(entry, file) for entry, file in self.stock_file.files]

    def strays(self, standing: list[list[int]]) -> list[Strays]:
        current = [number for numbers in standing for number in numbers]
        with self.warehouse.read() as connection:
            found = strays(connection, self.stock_file.stock.id, current)
            # A stock file with no data leaves the importing to the user.
            return [each for each in found if each.listed or self.stock_file.files]

    def unsettled(self, found: list[Strays]) -> set[str]:
        """The kinds with flagged strays, which this run's options withdraw or let stay."""
        lapsed = {each.kind for each in found if each.lapsed}
        entries = (entry for entry, _ in self.stock_file.files)
        return lapsed & {e.kind for e in entries if self.replace or e.replace or e.adds}

    def load(self, again: set[str], *, fresh: bool) -> Iterator[tuple[Path, list[ImportResult]]]:
        """Import the files that are not, and those of the kinds `again`. Others have no results."""
        changed: set[str] = set()
        for entry, file in self.stock_file.files:
            results = []
            replace = entry.replace or self.replace
            if not self._standing(entry, file) or (entry.kind in again and (replace or entry.adds)):
                replaces = None if fresh else entry.replaces
                results = self._import(entry, file, replace=replace, replaces=replaces)
                results = [r for r in results if r.id or entry.kind not in again]
            elif entry.kind in changed and not KINDS[entry.kind].grouped:
                # This file may have filled in figures that an earlier one has just blanked.
                with suppress(RefusalError):
                    results = self._import(entry, file, replace=False, replaces=None)
                results = [each for each in results if each.id]
            changed |= {each.kind for each in results if each.total.replaced}
            yield file, results

    def remark(self, found: Strays) -> Message:
        """What the files do not hold, and what can be done about it."""
        values = {
            "records": found.tally.words,
            "kind": found.kind,
            "file": found.file,
            "number": found.number,
            "fresh": Control("fresh"),
        }
        names = [file.name for _, file in self.stock_file.files]
        is_listed = found.path in self.listing if found.path else found.file in names
        if found.elsewhere:
            return N_(
                "Deleted from one file, but still in use because another holds them: {records} of "
                "{kind}, first from {file} (import {number}). Delete them there too. If they are "
                "to stay, set adds = true in the corrected file's entry.",
                **values,
            )
        if found.in_part:
            said = N_(
                "Still in use, with figures that the listed files do not give: {records} of "
                "{kind}, from {file} (import {number}).",
                **values,
            )
        elif is_listed or found.lapsed:
            said = N_(
                "Still in use, but no longer in the file as it is read: {records} of {kind}, from "
                "{file} (import {number}).",
                **values,
            )
        else:
            said = N_(
                "Still in use, but from a file that the stock file does not list: {records} of "
                "{kind}, from {file} (import {number}).",
                **values,
            )
        if found.lapsed:
            remedy = N_(
                "{replace} withdraws those in the period that the file covers, and {fresh} all "
                "that the listed files do not hold. If they are to stay, set adds = true in the "
                "file's entry.",
                replace=Control("replace"),
                **values,
            )
        else:
            remedy = N_(
                "If they belong to the stock, do nothing. {fresh} withdraws all that the listed "
                "files do not hold.",
                **values,
            )
        return joined([said, remedy])

    def _standing(self, entry: DataFile, file: Path) -> list[int]:
        stock = self.stock_file.stock.id
        return standing_imports(
            self.warehouse, entry.kind, file, stock=stock, options=entry, listing=self.listing
        )

    def _import(
        self, entry: DataFile, file: Path, *, replace: bool, replaces: int | None
    ) -> list[ImportResult]:
        try:
            return import_files(
                self.warehouse,
                entry.kind,
                [file],
                stock=self.stock_file.stock.id,
                options=entry.model_copy(update={"replace": replace, "replaces": replaces}),
                progress=self.progress,
                listing=self.listing,
            )
        except RefusalError as refusal:
            if entry.kind == "hauls" and refusal.column in ("catch_kg", "swept_area_km2"):
                self._refuse_two_tables()
            raise

    def _refuse_two_tables(self) -> None:
        """Say how to list a table of hauls and one of catches, if each has an entry."""
        tables = [
            (e, f) for e, f in self.stock_file.files if e.kind == "hauls" and not e.haul_table
        ]
        try:
            bare = [each for each in tables if not has_catches(each[1], each[0])]
        except RefusalError:
            return
        if len(bare) != 1 or len(tables) < 2:
            return
        [(towed, hauls)] = bare
        _, catches = next(each for each in tables if each not in bare)
        name = towed.sheet if hauls == catches else os.path.relpath(hauls, catches.parent)
        if name:
            raise RefusalError(
                '"{hauls}" has no catches. If it lists the hauls of {catches}, the two make one '
                "entry: delete its own, and add haul_table = {name} to that of {catches}, with any "
                "map, unit or compute that it had. Nothing was imported.",
                hauls=name,
                catches=catches.name,
                name=json.dumps(name.replace(os.sep, "/"), ensure_ascii=False),
            )
