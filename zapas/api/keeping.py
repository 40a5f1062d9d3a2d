"""The warehouse itself: querying, exporting, verifying, and taking an import back."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from zapas.recipe.paths import PathLike
from zapas_core.errors import CallError
from zapas_core.messages import Control
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

# Under such a name, a snapshot would pass for what it is not.
_OTHER_FORMATS = ("xls", "xlsm", "xlsb", "ods", "txt", "tsv", "json", "sql", "sqlite", "zip", "gz")


def undo(number: int, *, db: PathLike | None = None) -> str:
    """Take back an import, and say what was done. Runs are kept.

    Args:
        number: The import's number, as in the view `imports`.
        db: The warehouse file.

    Example:
        >>> last = zapas.sql("SELECT max(import) AS number FROM imports")["number"][0]
        >>> said = zapas.undo(int(last))
        >>> len(zapas.sql("FROM imports WHERE undone_at IS NOT NULL"))
        1
    """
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
    """Write a snapshot of the warehouse, or some of its tables, and give the path.

    Nothing is overwritten.

    Args:
        out: The file or folder to write. By default, a dated name in the working folder.
        format: `duckdb`, `parquet`, `csv` or `xlsx`. By default the suffix of `out`, or `duckdb`.
        tables: The views to write. By default, all.
        stock: Write only this stock's rows.
        db: The warehouse file.

    Example:
        >>> zapas.export("estimates.csv", tables=["estimates"], stock="anchovy").name
        'estimates.csv'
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
            "pass {format} parquet, csv or xlsx.",
            format=Control("format"),
        )
    if named in ("csv", "parquet") and len(tables) != 1:
        raise CallError(
            "A .{named} file holds one table. Name it with {table}, or give a folder and "
            "{format} {named}.",
            table=Control("table"),
            format=Control("format"),
            named=named,
        )


def sql(query: str, *, db: PathLike | None = None) -> "pd.DataFrame":
    """Run one read-only query on the warehouse, and give its rows.

    Args:
        query: DuckDB's SQL, on the views of schema `main`.
        db: The warehouse file.

    Example:
        >>> zapas.sql("SELECT method FROM runs WHERE stock = 'anchovy'")["method"].tolist()
        ['swept_area']
    """
    from warehouse.export.queries import query_frame
    from warehouse.storage.database import Warehouse

    return query_frame(Warehouse.at(db), query)


def verify(
    run: int | None = None,
    *,
    stock: str | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> "pd.DataFrame":
    """Recompute stored runs, advice and evaluations from their inputs. Nothing is written.

    Gives a row for each, with `kind`, `id`, `stock`, `name`, `verdict` (`same`, `differs` or
    `failed`), `out_of_date`, `version` and `differences`.

    Args:
        run: Only this run, and the advice from it.
        stock: Only this stock's.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> set(zapas.verify(stock="anchovy")["verdict"])
        {'same'}
    """
    import pandas as pd

    from warehouse.storage.database import Warehouse
    from zapas.verification import service

    findings = service.verify(Warehouse.at(db), run, stock, progress)
    columns = [each.name for each in fields(service.Finding)]
    return pd.DataFrame([asdict(each) for each in findings], columns=columns)
