"""An upload becomes kept files, entries of a stock file and records: all three, or none.

The file is read before the warehouse is held. A rehearsal takes every step, and rolls back.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from warehouse.importing import ImportOptions, ImportResult, Preview, RefusalError, preview_file
from warehouse.importing.importer import ReadFile, read_file, with_rejected_cells
from warehouse.importing.results import combined
from warehouse.records.claims import left_behind
from warehouse.records.holdings import Holding, holding, reports_by_day
from warehouse.records.past_imports import PastImport, past_imports
from warehouse.records.stocks import find_stock
from warehouse.storage.database import Warehouse
from zapas.recipe.home import draft_of, keep
from zapas.recipe.stockfile import DataFile
from zapas.uploads import shelf
from zapas.uploads.entries import Entries
from zapas.uploads.seasons import Season
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Control, Message, counted
from zapas_core.progress import Progress


@dataclass(frozen=True)
class Part:
    """A table of the file. Its options name the sheet."""

    kind: str
    options: ImportOptions


@dataclass(frozen=True)
class Request:
    """With no `stock`, each stock that the rows name gets the file. `hauls` is a second file."""

    file: Path
    parts: tuple[Part, ...]
    stock: str | None
    zone: str | None = None
    hauls: Path | None = None


@dataclass(frozen=True)
class Change:
    stock: str
    kind: str
    before: Holding
    after: Holding

    @property
    def losses(self) -> Iterator[Message]:
        fewer = max(self.before.records - self.after.records, 0)
        if fewer:
            yield counted(
                "There will be {n} record fewer.", "There will be {n} records fewer.", fewer
            )
        for column, filled in self.before.filled.items():
            if (lost := filled - self.after.filled[column] - fewer) > 0:
                yield counted(
                    "{n} record will lose its {column}.",
                    "{n} records will lose their {column}.",
                    lost,
                    column=column,
                )


@dataclass
class Outcome:
    """There is a preview for each part. Each stock with daily reports in it has its `seasons`.

    `unlisted` are earlier imports into those stocks, of files that their stock files do not list.
    """

    previews: list[Preview]
    results: list[ImportResult] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
    unlisted: list[PastImport] = field(default_factory=list)
    seasons: dict[str, Season] = field(default_factory=dict)

    @property
    def refusal(self) -> RefusalError | None:
        return next((each.refusal for each in self.previews if each.refusal), None)


@dataclass(frozen=True)
class _Step:
    """Part number `part` goes into a stock, in place of some imports."""

    part: int
    entry: DataFile
    instead_of: tuple[int, ...]


@dataclass(frozen=True)
class _Plan:
    """`files` gives each place its upload. The first is the main file."""

    stock: str
    entries: Entries
    files: dict[Path, Path]
    steps: list[_Step]


class _RollBackError(Exception):
    """Ends a rehearsal's transaction without a commit."""


def rehearse(warehouse: Warehouse, request: Request, progress: Progress) -> Outcome:
    """What the upload would do. A part's refusal is in its preview."""
    outcome = Outcome([Preview() for _ in request.parts])
    with _read(warehouse, request, outcome, progress) as (plans, read):
        with suppress(_RollBackError), warehouse.write(create=True):
            _land(warehouse, plans, read, outcome)
            raise _RollBackError
        for at, file in dict(read).items():
            preview = outcome.previews[at]
            preview.rejected = with_rejected_cells(file, preview.rejected)
    return outcome


def carry_out(
    warehouse: Warehouse, request: Request, season_starts: Mapping[str, str], progress: Progress
) -> Outcome:
    outcome = Outcome([Preview() for _ in request.parts])
    with _read(warehouse, request, outcome, progress) as (plans, read):
        if outcome.refusal:
            raise outcome.refusal
        files = {place: file for plan in plans for place, file in plan.files.items()}
        with shelf.shelved(files), warehouse.write(create=True):
            _land(warehouse, plans, read, outcome)
            if outcome.refusal:
                raise outcome.refusal
            progress(N_("Writing the stock file"), None)
            for plan in plans:
                _keep(warehouse, plan, season_starts.get(plan.stock))
    return outcome


@contextmanager
def _read(
    warehouse: Warehouse, request: Request, outcome: Outcome, progress: Progress
) -> Iterator[tuple[list[_Plan], list[tuple[int, ReadFile]]]]:
    """The plan for each stock, and the parts that could be read, by their numbers."""
    past = past_imports(warehouse)
    owners = _owners(warehouse, request, outcome, progress)
    plans = [_plan(warehouse, request, stock, parts, past) for stock, parts in owners.items()]
    outcome.kept = [place for plan in plans for place in plan.files]
    for plan in plans:
        gone = {number for step in plan.steps for number in step.instead_of}
        standing = (e for e in past if e.stock == plan.stock and not e.superseded_by)
        outcome.unlisted += [
            e for e in standing if not (e.listed or e.number in gone or plan.entries.of_import(e))
        ]
    read = []
    with ExitStack() as stack:
        scratch = stack.enter_context(
            TemporaryDirectory(prefix="zapas-", ignore_cleanup_errors=True)
        )
        for number, plan in enumerate(plans):
            folder, [main, *_] = Path(scratch, str(number)), plan.files
            for place, file in plan.files.items():
                shelf.lend(file, folder / place.name)
            for step in plan.steps:
                preview = outcome.previews[step.part]
                with _noting_refusal(preview):
                    reading = read_file(
                        warehouse,
                        step.entry.kind,
                        folder / main.name,
                        stock=plan.stock,
                        zone=request.zone,
                        options=step.entry,
                        progress=progress,
                        listing=plan.entries.listing,
                        preview=preview,
                        kept_at=main,
                        instead_of=step.instead_of,
                    )
                    read.append((step.part, stack.enter_context(reading)))
        yield plans, read


@contextmanager
def _noting_refusal(preview: Preview) -> Iterator[None]:
    try:
        yield
    except WarehouseError as error:
        preview.refusal = error if isinstance(error, RefusalError) else RefusalError(error.message)


def _owners(
    warehouse: Warehouse, request: Request, outcome: Outcome, progress: Progress
) -> dict[str, list[int]]:
    """Each stock, and the numbers of the parts that have rows of it."""
    if request.stock:
        return {request.stock: list(range(len(request.parts)))}
    owners: dict[str, list[int]] = {}
    for at, part in enumerate(request.parts):
        # Only the stocks' names are wanted here, so no question about the rows is asked yet.
        lenient = {"skip_bad": True, "replace": True}
        options = _with_hauls(part, str(request.hauls or "")).model_copy(update=lenient)
        seen = preview_file(
            warehouse, part.kind, request.file, stock=None, options=options, progress=progress
        )
        if seen.result is None:
            outcome.previews[at] = seen
            continue
        for counts in seen.result.stocks:
            if counts.stock and at not in owners.setdefault(counts.stock, []):
                owners[counts.stock].append(at)
    return owners


def _with_hauls(part: Part, table: str | None) -> ImportOptions:
    is_paired = table and part.kind == "hauls"
    return part.options.model_copy(update={"haul_table": table}) if is_paired else part.options


def _plan(
    warehouse: Warehouse, request: Request, stock: str, parts: list[int], past: list[PastImport]
) -> _Plan:
    listed = entries = Entries(draft_of(warehouse, stock))
    patterns = [entry.file for entry in listed.recipe.data]
    folder = shelf.folder_for(listed.draft.path, patterns, request.file)
    # A table of hauls is looked for beside its catches, so the two are always kept together.
    copy = None if request.hauls else listed.copy_of(request.file)
    main = copy or shelf.place_for(request.file, folder)
    files, table = {main: request.file}, None
    if request.hauls:
        beside = shelf.place_for(request.hauls, folder, taken=[main])
        files[beside], table = request.hauls, beside.name
    steps = []
    for at in parts:
        part = request.parts[at]
        entry = entries.entry(part.kind, main, _with_hauls(part, table))
        earlier = _replaced(listed, past, stock, part.options.replaces)
        entries = entries.with_entry(entry, earlier[-1] if earlier else None)
        steps.append(_Step(at, entry, tuple(each.number for each in earlier)))
    return _Plan(stock, entries, files, steps)


def _replaced(
    entries: Entries, past: Sequence[PastImport], stock: str, number: int | None
) -> list[PastImport]:
    """The named import of the stock, with all others that the same entry made of that file."""
    named = {(e.kind, e.sha256, e.sheet) for e in past if e.number == number}
    standing = [each for each in past if each.stock == stock and not each.superseded_by]
    own = [each for each in standing if each.number == number] or [
        each for each in standing if (each.kind, each.sha256, each.sheet) in named
    ]
    if not own or not (entry := entries.of_import(own[-1])):
        return own
    return [each for each in standing if entries.of_import(each) == entry]


def _land(
    warehouse: Warehouse, plans: list[_Plan], read: list[tuple[int, ReadFile]], outcome: Outcome
) -> None:
    touched = dict.fromkeys((plan.stock, step.entry.kind) for plan in plans for step in plan.steps)
    before = {(stock, kind): holding(warehouse, kind, stock) for stock, kind in touched}
    for at, file in read:
        preview = outcome.previews[at]
        with _noting_refusal(preview):
            results = file.land()
            for result in results:
                _require_none_left_behind(warehouse, result)
            outcome.results += results
            preview.result = combined([*filter(None, [preview.result]), *results])
    for (stock, kind), held in before.items():
        outcome.changes.append(Change(stock, kind, held, holding(warehouse, kind, stock)))
        if kind == "daily_reports":
            [stated] = (plan.entries.recipe.season_start for plan in plans if plan.stock == stock)
            outcome.seasons[stock] = Season(
                reports_by_day(warehouse, stock), stated, not held.records
            )


def _require_none_left_behind(warehouse: Warehouse, result: ImportResult) -> None:
    """They would have the figures of a file that is no longer listed, which no rerun gives."""
    with warehouse.read() as connection:
        count = left_behind(connection, result.id) if result.id else 0
    if count:
        raise RefusalError(
            "{file} lacks records of the file that it replaces ({count}), but other loaded files "
            "hold them too. To delete them, undo all those imports, newest first, and upload the "
            "corrected files. To let them stay, clear {replaces} and use {replace}.",
            file=result.name,
            count=count,
            replaces=Control("replaces"),
            replace=Control("replace"),
        )


def _keep(warehouse: Warehouse, plan: _Plan, season_start: str | None) -> None:
    """A zone that came with the upload or its rows goes into the stock file too."""
    draft, recipe = plan.entries.draft, plan.entries.recipe
    stock = find_stock(warehouse, plan.stock)
    if stock and stock.zone and recipe.zone is None:
        draft = draft.changed(["zone"], stock.zone)
    if season_start:
        draft = draft.changed(["season_start"], season_start)
    keep(warehouse, draft)
