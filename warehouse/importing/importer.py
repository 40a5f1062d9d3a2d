"""The steps of an import in order. Files are read first; then all land in one transaction."""

import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from warehouse.importing import context
from warehouse.importing.columns.layout import Layout
from warehouse.importing.columns.matching import check_options
from warehouse.importing.columns.wide import check_wide
from warehouse.importing.loading import (
    comparing,
    following,
    judging,
    measurements,
    storing,
    versions,
    withdrawing,
)
from warehouse.importing.loading.comparing import Scope
from warehouse.importing.loading.following import Plan
from warehouse.importing.loading.versions import Listing, Origin
from warehouse.importing.mending import cells_on, with_mends
from warehouse.importing.options import ImportOptions
from warehouse.importing.pairing import fingerprint, paired, tables_of
from warehouse.importing.refusals import OptionError, RefusalError
from warehouse.importing.results import Counts, ImportResult, Preview, RejectedRow, combined
from warehouse.importing.rows.routing import Target
from warehouse.importing.rows.staging import Staged, lay_out, stage
from warehouse.records.claims import has_lapses
from warehouse.records.stocks import list_stocks, save_stock
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS, Kind
from zapas_core.errors import WarehouseError, system_reason
from zapas_core.messages import N_, Control, counted, joined
from zapas_core.progress import Progress


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise OptionError(
            '"{name}" is not a kind of record. Choose from: {choices}.',
            name=name,
            choices=", ".join(KINDS),
        )
    return KINDS[name]


class _RollBackError(Exception):
    """Ends a dry run's transaction without a commit."""


@dataclass(frozen=True)
class _Job:
    warehouse: Warehouse
    kind: str
    stock: str | None
    zone: str | None
    options: ImportOptions
    progress: Progress
    dry_run: bool
    preview: Preview | None = None
    listing: Listing | None = None
    kept_at: Path | None = None
    instead_of: tuple[int, ...] = ()


@dataclass(frozen=True)
class ReadFile:
    """Tables that are read and staged, and have yet to meet the warehouse."""

    job: _Job
    tables: list[tuple[Origin, Staged]]

    def land(self) -> list[ImportResult]:
        """Load them, in the caller's transaction if one is open."""
        job = self.job
        results: list[ImportResult] = []
        with (
            _saying_nothing_landed(),
            suppress(_RollBackError),
            job.warehouse.write(create=True) as connection,
        ):
            # Beyond this memory, which few threads can share, DuckDB works on disk.
            threads = min(os.cpu_count() or 1, 4)
            connection.execute(f"SET memory_limit = '1400MB'; SET threads = {threads}")
            for origin, staged in self.tables:
                # In a dry run too, each table meets the rows of those before it.
                last = staged is self.tables[-1][1]
                if results:
                    # The first table has taken the named import's place.
                    rest = origin.options.model_copy(update={"replaces": None})
                    origin = replace(origin, options=rest)
                result = _land(job, connection, origin, staged, store=not (job.dry_run and last))
                results.append(replace(result, id=None) if job.dry_run else result)
            if job.dry_run:
                raise _RollBackError
        return results


def standing_imports(
    warehouse: Warehouse,
    kind: str,
    path: Path,
    *,
    stock: str | None,
    options: ImportOptions,
    listing: Listing | None = None,
) -> list[int]:
    """The imports that have read a file with these bytes this way, and still speak for it."""
    if not warehouse.exists:
        return []
    origin = Origin(kind, path, fingerprint(path, options), stock, options, listing)
    with warehouse.read() as connection:
        return versions.standing_imports(connection, origin)


def import_files(
    warehouse: Warehouse,
    kind: str,
    paths: Sequence[Path],
    *,
    stock: str | None,
    options: ImportOptions,
    progress: Progress,
    zone: str | None = None,
    dry_run: bool = False,
    listing: Listing | None = None,
) -> list[ImportResult]:
    """Load all of the files or none, in the caller's transaction if one is open.

    With no `stock`, each row goes to the stock that it names. With both, only that stock's rows
    are loaded. There is a result for each file or sheet. A stock file gives its `listing`.
    """
    job = _Job(warehouse, kind, stock, zone, options, progress, dry_run, listing=listing)
    return _run(job, paths)


def preview_file(
    warehouse: Warehouse,
    kind: str,
    path: Path,
    *,
    stock: str | None,
    options: ImportOptions,
    progress: Progress,
    zone: str | None = None,
) -> Preview:
    """A dry run that gives a refusal as part of its answer."""
    warehouse.require_analyst()
    preview = Preview()
    try:
        job = _Job(warehouse, kind, stock, zone, options, progress, True, preview)
        preview.result = combined(_run(job, [path]))
    except WarehouseError as error:
        preview.refusal = error if isinstance(error, RefusalError) else RefusalError(error.message)
    return preview


def read_file(
    warehouse: Warehouse,
    kind: str,
    path: Path,
    *,
    stock: str,
    zone: str | None,
    options: ImportOptions,
    progress: Progress,
    listing: Listing,
    preview: Preview,
    kept_at: Path,
    instead_of: tuple[int, ...],
) -> AbstractContextManager[ReadFile]:
    """The first half of an import, of a file that a stock file is to list as `kept_at`."""
    job = _Job(warehouse, kind, stock, zone, options, progress, False, preview, listing)
    return _reading_files(replace(job, kept_at=kept_at, instead_of=instead_of), [path])


def with_rejected_cells(file: ReadFile, rows: Sequence[RejectedRow]) -> tuple[RejectedRow, ...]:
    """The rejected rows of a file of one table, with their cells. This reads the file again."""
    if not rows or len(file.tables) > 1:
        return tuple(rows)
    [(_, staged)] = file.tables
    cells = cells_on((staged.table, staged.header), {row.line for row in rows})
    return tuple(replace(row, cells=cells.get(row.line, {})) for row in rows)


def _run(job: _Job, paths: Sequence[Path]) -> list[ImportResult]:
    with _reading_files(job, paths) as read:
        return read.land()


@contextmanager
def _reading_files(job: _Job, paths: Sequence[Path]) -> Iterator[ReadFile]:
    job.warehouse.require_analyst()
    with ExitStack() as stack:
        with _saying_nothing_landed():
            # On Windows a virus scanner may hold a file here, which must not fail a done import.
            scratch = TemporaryDirectory(prefix="zapas-", ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(scratch))
            check_options(kind_named(job.kind), job.options)
            check_wide(job.kind, job.options)
            paths, options = paired(kind_named(job.kind), paths, job.options)
            job = replace(job, options=options)
            read = [e for n, path in enumerate(paths) for e in _read(job, path, folder / str(n))]
        yield ReadFile(job, read)


@contextmanager
def _saying_nothing_landed() -> Iterator[None]:
    try:
        yield
    except WarehouseError as error:
        error.args = (joined([error.message, N_("Nothing was imported.")]),)
        raise
    except OSError as error:
        raise RefusalError(
            "The file could not be read into the temporary folder ({reason}). Check that the disk "
            "has room. Nothing was imported.",
            reason=system_reason(error),
        ) from None


def _read(job: _Job, path: Path, stem: Path) -> Iterator[tuple[Origin, Staged]]:
    warehouse, kind, preview = job.warehouse, kind_named(job.kind), job.preview or Preview()
    task = N_("Reading {file}", file=path.name)
    job.progress(task, 0)
    edition = _edition(path)
    stocks, zones = context.stocks_and_zones(warehouse)
    remembered = context.remembered(stocks.get(job.stock or ""), kind, path, job.options)
    options = remembered or job.options
    digest = fingerprint(path, options)
    origin = Origin(job.kind, job.kept_at or path, digest, job.stock, options, job.listing)
    target = Target(job.stock, job.zone, {name: each.zone for name, each in stocks.items()}, zones)
    tables = [with_mends(each, options.mend) for each in tables_of(path, kind, options, preview)]
    sheets = tuple(table.sheet for table, _ in tables)
    origin = replace(origin, sheets=sheets, instead_of=job.instead_of)
    for n, (table, header) in enumerate(tables):
        layout = lay_out(table, header, kind, options, preview)
        if remembered:
            layout.notes.append(
                N_("{file} was read with the options in the stock file.", file=table.name)
            )
        staged = stage(
            table,
            header,
            layout,
            options,
            target,
            context.stored_names(warehouse, layout, job.stock),
            stem.with_suffix(f".{n}.parquet"),
            partial(job.progress, task),
        )
        yield replace(origin, sheet=table.sheet), staged
    if _edition(path) != edition:
        raise RefusalError("{file} changed while it was read. Import it again.", file=path.name)


def _edition(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.is_file() else None


def _land(
    job: _Job, connection: DuckDBPyConnection, origin: Origin, staged: Staged, *, store: bool
) -> ImportResult:
    job.progress(N_("Checking {file}", file=origin.file), None)
    scope, plan = _examine(job, connection, origin, staged)
    stocks = storing.stocks_to_load(job.warehouse, connection, staged, job.zone)
    known = list_stocks(job.warehouse)
    ids = [stock.id for stock in (*stocks, *known)]
    counts, skipped = storing.count_fates(connection, staged, ids, job.stock)
    counts = withdrawing.with_withdrawn(connection, plan, counts)
    sheet, notes = staged.table.sheet, _notes(connection, staged, counts)
    notes += withdrawing.notes(connection, staged.table.name, origin, plan)
    result = ImportResult(
        None, job.kind, origin.file, counts, (), sheet, skipped, _reading(staged.layout)
    )
    if store:
        if not (job.dry_run or job.preview):
            job.progress(N_("Storing {file}", file=origin.file), None)
        for stock in (stock for stock in stocks if stock not in known):
            save_stock(job.warehouse, stock)
        dropping = withdrawing.changes_anything(connection, origin, plan)
        if result.total.loaded or dropping or not versions.standing_imports(connection, origin):
            number = storing.store(connection, origin, staged.layout, result, scope, plan)
            result = replace(result, id=number)
        for each in counts:
            if (
                each.stock
                and (each.loaded or each.replaced or has_lapses(connection, job.kind, each.stock))
                and (flags := storing.refresh(connection, job.kind, each.stock))
            ):
                notes.append(flags if len(stocks) == 1 else joined([each.stock, flags], ": "))
    judging.close_staged(connection)
    return replace(result, notes=tuple(notes))


def _examine(
    job: _Job, connection: DuckDBPyConnection, origin: Origin, staged: Staged
) -> tuple[Scope, Plan]:
    """Settle the fate of every row, or refuse the file. Only temporary tables are written."""
    options, related = origin.options, versions.related(connection, origin)
    scope = following.scope_of(origin, related)
    comparing.require_same_species(connection, staged, scope.whole)
    judging.open_staged(connection, staged, add_up=options.add_up and job.kind == "catches")
    comparing.compare(connection, staged.layout, scope)
    if job.preview:
        judging.fill_preview(connection, staged, job.preview)
    judging.require_good_rows(connection, staged, skip_bad=options.skip_bad)
    if job.kind == "specimens":
        measurements.require_likely_sizes(connection, staged, options)
    comparing.require_whole_groups(connection, staged)
    plan = following.make_plan(connection, origin, staged, related, scope)
    if not options.replace:
        comparing.require_no_changes(connection, staged)
    withdrawing.choose(connection, origin, plan)
    return scope, plan


def _notes(connection: DuckDBPyConnection, staged: Staged, counts: Sequence[Counts]) -> list[str]:
    notes = list(staged.notes)
    if any(each.rejected for each in counts):
        notes += judging.first_rejections(connection, staged)
    if ignored := comparing.ignored_changes(connection):
        notes.append(
            counted(
                "{file}: columns that Zapas does not know differ from what is loaded, in {n} "
                "record. Pass {replace} to take the file's values.",
                "{file}: columns that Zapas does not know differ from what is loaded, in {n} "
                "records. Pass {replace} to take the file's values.",
                ignored,
                file=staged.table.name,
                replace=Control("replace"),
            )
        )
    return notes


def _reading(layout: Layout) -> str:
    """How the headers were understood, where that is not plain from them."""
    parts = []
    for found in (*layout.found.values(), *layout.wide):
        name, unit = found.column.name, found.unit
        if found.position is not None and (found.header != name or found.scale != 1):
            held = layout.wide_holds if found in layout.wide else name
            part = N_('"{header}" as {held}', header=found.header, held=held)
            parts.append(N_("{part} (in {unit})", part=part, unit=unit) if unit else part)
    read = joined(parts, ", ")
    kept = ", ".join(f'"{layout.headers[at]}"' for at in layout.spare if layout.headers[at])
    return joined(
        [read and N_("Read {read}.", read=read), kept and N_("Only kept: {kept}.", kept=kept)]
    )
