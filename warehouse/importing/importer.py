"""The steps of an import in order, within one transaction."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.database import Warehouse
from warehouse.errors import WarehouseError
from warehouse.importing import comparing, staging, storing
from warehouse.importing.headers import Layout, check_options, match_header
from warehouse.importing.kinds import Kind, OptionError, kind_named
from warehouse.importing.options import ImportOptions
from warehouse.importing.preview import Preview
from warehouse.importing.reading import CsvFile, checksum, open_table
from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import ImportResult, counted
from warehouse.importing.storing import Origin
from warehouse.stocks import list_stocks, save_stock

Progress = Callable[[str, float | None], None]

_NOTHING = "Nothing was imported."


class _RollBackError(Exception):
    """Ends a dry run's transaction without a commit."""


def is_imported(
    warehouse: Warehouse, kind: str, path: Path, *, stock: str | None, options: ImportOptions
) -> bool:
    """Whether a file with these bytes has been read this way, by an import that still stands."""
    if not warehouse.exists:
        return False
    origin = Origin(kind, path.name, checksum(path), stock, options)
    with warehouse.read() as connection:
        return storing.was_imported(connection, origin)


def import_file(
    warehouse: Warehouse,
    kind: str,
    path: Path,
    *,
    stock: str | None,
    options: ImportOptions,
    progress: Progress,
    zone: str | None = None,
    dry_run: bool = False,
) -> ImportResult:
    """Load one file, in the caller's transaction if one is open.

    With no `stock`, each row goes to the stock that it names. With both, only that stock's rows
    are loaded.
    """
    warehouse.require_analyst()
    with _saying_nothing_landed():
        check_options(kind_named(kind), options)
        progress(f"Reading {path.name}", 0)
        edition = _edition(path)
        origin = Origin(kind, path.name, checksum(path), stock, options)
        table = open_table(path)
        layout = _layout(kind_named(kind), table, origin)
        with _transaction(warehouse, keep=not dry_run) as connection:
            progress(f"Reading {path.name}", 0.1)
            _examine(connection, table, layout, origin)
            if _edition(path) != edition:
                raise WarehouseError(f"{path.name} changed while it was read. Import it again.")
            progress(f"Reading {path.name}", 0.7)
            result = _conclude(warehouse, connection, layout, origin, zone, dry_run=dry_run)
            connection.execute("DROP TABLE temp.staged; DROP TABLE temp.overlap")
    progress(f"Reading {path.name}", 1)
    return result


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
) -> list[ImportResult]:
    """Load all of the files or none. In a dry run too, each meets the rows of those before it."""
    check_options(kind_named(kind), options)
    results: list[ImportResult] = []
    with _transaction(warehouse, keep=not dry_run):
        for path in paths:
            # The last file of a dry run has no follower that needs its rows.
            result = import_file(
                warehouse,
                kind,
                path,
                stock=stock,
                options=options,
                progress=progress,
                zone=zone,
                dry_run=dry_run and len(results) == len(paths) - 1,
            )
            results.append(replace(result, id=None) if dry_run else result)
    return results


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
    try:
        [result] = import_files(
            warehouse,
            kind,
            [path],
            stock=stock,
            options=options,
            progress=progress,
            zone=zone,
            dry_run=True,
        )
    except WarehouseError as error:
        return Preview(refusal=RefusalError(str(error)))
    return Preview(result=result)


@contextmanager
def _transaction(warehouse: Warehouse, *, keep: bool) -> Iterator[DuckDBPyConnection]:
    with suppress(_RollBackError), warehouse.write(create=True) as connection:
        yield connection
        if not keep:
            raise _RollBackError


@contextmanager
def _saying_nothing_landed() -> Iterator[None]:
    try:
        yield
    except WarehouseError as error:
        raise type(error)(f"{error} {_NOTHING}") from None


def _edition(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.is_file() else None


def _layout(kind: Kind, table: CsvFile, origin: Origin) -> Layout:
    place = f"{origin.file}, line {table.header_line}"
    layout = match_header(kind, table.header, origin.options, place)
    if origin.stock is None and "stock" not in layout.found:
        raise OptionError(
            f"{origin.file} has no stock column. Name the stock with --stock ID, or the column "
            "that holds it with --map stock=HEADER."
        )
    return layout


def _examine(
    connection: DuckDBPyConnection, table: CsvFile, layout: Layout, origin: Origin
) -> None:
    """Settle the fate of every row, or refuse the file. Only temporary tables are written."""
    staging.stage(connection, table, layout, origin.stock)
    staging.require_one_species(connection, origin.file, layout)
    staging.require_good_rows(connection, origin.file, skip_bad=origin.options.skip_bad)
    comparing.compare(connection, layout, replace=origin.options.replace)
    staging.require_good_rows(connection, origin.file, skip_bad=origin.options.skip_bad)
    if not origin.options.replace:
        comparing.require_no_changes(connection, origin.file, layout)


def _conclude(
    warehouse: Warehouse,
    connection: DuckDBPyConnection,
    layout: Layout,
    origin: Origin,
    zone: str | None,
    *,
    dry_run: bool,
) -> ImportResult:
    stocks = storing.stocks_to_load(warehouse, connection, origin, zone)
    known = list_stocks(warehouse)
    counts = storing.count_fates(connection, [stock.id for stock in (*stocks, *known)])
    result = ImportResult(None, origin.kind, origin.file, counts, _notes(connection, origin))
    if dry_run:
        return result
    for stock in stocks:
        if stock not in known:
            save_stock(warehouse, stock)
    if not result.total.loaded and storing.was_imported(connection, origin):
        return result
    return replace(result, id=storing.store(connection, origin, layout, counts))


def _notes(connection: DuckDBPyConnection, origin: Origin) -> tuple[str, ...]:
    notes = staging.first_rejections(connection, origin.file)
    if ignored := comparing.ignored_changes(connection):
        notes.append(
            f"{origin.file}: columns that Zapas does not know differ from what is loaded, in "
            f"{counted(ignored, 'record')}. Pass --replace to take the file's values."
        )
    return tuple(notes)
