"""Loading records from Python."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from zapas.recipe.paths import PathLike, as_paths
from zapas_core.errors import CallError
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

    from warehouse.importing import ImportResult


def import_records(
    kind: str,
    files: PathLike | Iterable[PathLike],
    *,
    stock: str | None = None,
    zone: str | None = None,
    map: Mapping[str, str] | None = None,
    unit: Mapping[str, str] | None = None,
    replace: bool = False,
    replaces: int | None = None,
    adds: bool = False,
    skip_bad: bool = False,
    dry_run: bool = False,
    db: PathLike | None = None,
    progress: Progress = silent,
    **reading: Any,
) -> "pd.DataFrame":
    """Load files of one kind of record, all or none, making the warehouse and stock if need be.

    Gives a row for each file and stock: import, stock, kind, file, rows_read, rows_loaded,
    rows_skipped, rows_rejected, rows_replaced. `import` is missing where nothing was stored.

    Args:
        kind: The kind of record, such as `daily_reports` or `hauls`.
        files: One path or several. `*` matches many.
        stock: The stock's id, unless the file names its stocks.
        zone: The stock's zone code.
        map: For each of our columns, the file's header or a SQL expression.
        unit: For each of our columns, the unit that the file has it in.
        replace: Let changed figures replace those already loaded.
        replaces: The number of an import that these files take the place of, whole.
        adds: These rows add to those loaded, and replace none.
        skip_bad: Load the good rows, and keep the bad ones in `rejected_rows`.
        dry_run: Say what would be loaded, and store nothing.
        db: The warehouse file.
        progress: Told how the work is going.
        reading: The other keys of a stock file's `[[data]]`, such as `sheet` and `where`.

    Example:
        >>> file = "zapas-demo/anchovy/strata.csv"
        >>> zapas.import_records("strata", file, stock="sprat")["rows_rejected"].tolist()
        [0]
    """
    import pandas as pd

    options = {"map": map or {}, "unit": unit or {}, "replace": replace, "skip_bad": skip_bad}
    options |= {"replaces": replaces, "adds": adds, **reading}
    results = load_files(
        kind, files, options, stock=stock, zone=zone, dry_run=dry_run, db=db, progress=progress
    )
    fates = ("read", "loaded", "skipped", "rejected", "replaced")
    rows = [
        {"import": result.id, "stock": counts.stock, "kind": kind, "file": result.file}
        | {f"rows_{fate}": getattr(counts, fate) for fate in fates}
        for result in results
        for counts in result.stocks
    ]
    return pd.DataFrame(rows).astype({"import": "Int64"})


def load_files(
    kind: str,
    files: PathLike | Iterable[PathLike],
    options: Mapping[str, Any],
    *,
    stock: str | None,
    zone: str | None,
    dry_run: bool,
    db: PathLike | None,
    progress: Progress,
) -> "list[ImportResult]":
    """The import behind both `import_records` and the command line."""
    from warehouse.importing import ImportOptions, OptionError, import_files
    from warehouse.storage.database import Warehouse
    from zapas.settings.validation import validated

    paths = as_paths(files)
    if not paths:
        raise CallError("Name at least one file to import.")
    if zone is not None and not (isinstance(zone, str) and zone.strip()):
        raise CallError('A zone code is text, such as "61.05.4".')
    try:
        return import_files(
            Warehouse.at(db),
            kind,
            paths,
            stock=stock,
            options=validated(ImportOptions, options, noun="option", error=CallError),
            progress=progress,
            zone=zone,
            dry_run=dry_run,
        )
    except OptionError as error:
        raise CallError(error.message) from None
