"""Taking an import back, and taking the warehouse's content out."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from zapas.recipe.paths import PathLike
from zapas_core.errors import CallError

# Under such a name, a snapshot would pass for what it is not.
_OTHER_FORMATS = ("xls", "xlsm", "xlsb", "ods", "txt", "tsv", "json", "sql", "sqlite", "zip", "gz")


def undo(number: int, *, db: PathLike | None = None) -> str:
    """Take back the import of this number, and say what was done. Runs are kept."""
    from warehouse.records.undo import undo_import
    from warehouse.storage.database import Warehouse

    return undo_import(Warehouse.at(db), number).summary


def export(
    out: PathLike | None = None,
    *,
    format: str | None = None,
    tables: Sequence[str] = (),
    stock: str | None = None,
    db: PathLike | None = None,
) -> Path:
    """Write a DuckDB snapshot, or tables as `parquet`, `csv` or `xlsx`, and give the path.

    The suffix of `out` chooses the format where `format` does not. Nothing is overwritten.
    """
    from warehouse.export import exporting
    from warehouse.records.stocks import load_stock
    from warehouse.storage.database import Warehouse

    tables = [tables] if isinstance(tables, str) else list(tables)
    suffix = Path(out or "").suffix.lower().removeprefix(".")
    named = suffix if suffix in exporting.FORMATS else None
    if suffix in _OTHER_FORMATS:
        raise CallError(
            "Zapas writes no .{suffix} files. End the name in one of: {formats}.",
            suffix=suffix,
            formats=", ".join(f".{each}" for each in exporting.FORMATS),
        )
    chosen = format or named or "duckdb"
    _check(chosen, named, tables, stock)
    path = Path(out or "")
    is_file = chosen in ("duckdb", "xlsx")
    if out is None or (path.is_dir() and (is_file or any(path.iterdir()))):
        path /= f"zapas-{datetime.now():%Y-%m-%d-%H%M%S}" + (f".{chosen}" if is_file else "")
    warehouse = Warehouse.at(db)
    if stock is not None:
        load_stock(warehouse, stock)
    exporting.export(warehouse, path.resolve(), chosen, tables=tables, stock=stock)
    return path


def _check(chosen: str, named: str | None, tables: Sequence[str], stock: str | None) -> None:
    from warehouse.export.exporting import FORMATS
    from warehouse.storage.dictionary import TABLES

    if chosen not in FORMATS:
        raise CallError(
            'There is no format "{chosen}". Choose from: {formats}.',
            chosen=chosen,
            formats=", ".join(FORMATS),
        )
    if named not in (None, chosen):
        raise CallError(
            "The name ends in .{named}, but the format is {chosen}. Make them agree.",
            named=named,
            chosen=chosen,
        )
    for table in tables:
        if table not in TABLES:
            raise CallError(
                'There is no table "{table}". Choose from: {tables}.',
                table=table,
                tables=", ".join(TABLES),
            )
    if chosen == "duckdb" and (tables or stock):
        raise CallError(
            "A snapshot holds the whole warehouse. For some tables or one stock, "
            "pass --format parquet, csv or xlsx."
        )
    if named in ("csv", "parquet") and len(tables) != 1:
        raise CallError(
            "A .{named} file holds one table. Name it with --table, or give a folder and "
            "--format {named}.",
            named=named,
        )
