"""The warehouse as a snapshot, or its tables as Parquet, CSV or Excel."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import duckdb

from warehouse.export.spreadsheets import FORMULA_START, as_text, require_fit, xlsx_bytes
from warehouse.storage.database import DISK_FAULTS, WRITING, Warehouse, require_usable_name
from warehouse.storage.dictionary import TABLES
from warehouse.storage.drafts import put_in_place, written_whole
from warehouse.storage.sqltext import identifier, literal
from zapas_core.errors import WarehouseError
from zapas_core.messages import English

FORMATS = ("duckdb", "parquet", "csv", "xlsx")


def export(
    warehouse: Warehouse,
    path: Path,
    file_format: str,
    *,
    tables: Sequence[str] = (),
    stock: str | None = None,
) -> None:
    """Write a new file; for Parquet and CSV, a new folder unless `path` has their suffix.

    Tables are taken from a snapshot, so they agree with each other and nobody waits for them.
    """
    warehouse.require_analyst()
    if file_format == "duckdb":
        require_usable_name(path)
    if path.exists() and not (path.is_dir() and not any(path.iterdir())):
        raise WarehouseError(
            "{path} exists, and an export overwrites nothing. Give a new name.", path=path
        )
    try:
        with written_whole(path) as draft:
            snapshot = draft.with_name(f"snapshot-{draft.name}.duckdb")
            _copy(warehouse, snapshot)
            with duckdb.connect(snapshot, config=WRITING) as connection:
                connection.execute("SET enable_progress_bar = false; CHECKPOINT")
                if file_format != "duckdb":
                    chosen = {name: _rows(name, stock) for name in tables or TABLES}
                    _write_tables(connection, chosen, draft, file_format)
            if file_format == "duckdb":
                put_in_place(snapshot, draft)
            if path.is_dir():
                path.rmdir()
    except DISK_FAULTS as error:
        raise WarehouseError(
            "{path} could not be written, and no part of it was left. Check that the disk has "
            "room and that you may write to the folder. {error}",
            path=path,
            error=English(error),
        ) from None


def _copy(warehouse: Warehouse, snapshot: Path) -> None:
    """A reader keeps writers out. After a kill, the last changes may still be in the log."""
    log = warehouse.path.with_name(warehouse.path.name + ".wal")
    with warehouse.read():
        if log.exists():
            shutil.copyfile(log, snapshot.with_name(snapshot.name + ".wal"))
        # This comes last: on POSIX, closing the file also gives up this process's lock on it.
        shutil.copyfile(warehouse.path, snapshot)


def _rows(table: str, stock: str | None) -> str:
    whole = stock is None or table == "zones"
    return f"FROM main.{table}" + ("" if whole else f" WHERE stock = {literal(stock or '')}")


def _write_tables(
    connection: duckdb.DuckDBPyConnection, tables: Mapping[str, str], draft: Path, file_format: str
) -> None:
    if file_format == "xlsx":
        for name, query in tables.items():
            require_fit(name, len(connection.sql(query)))
        frames = {name: connection.sql(query).df() for name, query in tables.items()}
        draft.write_bytes(xlsx_bytes(frames))
        return
    one_file = draft.suffix.lower() == f".{file_format}"
    if not one_file:
        draft.mkdir()
    for name, query in tables.items():
        file = draft if one_file else draft / f"{name}.{file_format}"
        if file_format == "parquet":
            connection.sql(query).write_parquet(str(file), compression="zstd")
        else:
            _write_csv(connection.sql(query), file)


def _write_csv(rows: duckdb.DuckDBPyRelation, file: Path) -> None:
    cells = (
        f"if(regexp_matches(#{n}, {literal(FORMULA_START)}), '''' || #{n}, #{n})"
        if str(kind) == "VARCHAR"
        else f"#{n}"
        for n, kind in enumerate(rows.types, 1)
    )
    named = (
        f"{cell} AS {identifier(as_text(name))}"
        for cell, name in zip(cells, rows.columns, strict=True)
    )
    unmarked = file.with_name(f"{file.name}.plain")
    rows.project(", ".join(named)).write_csv(str(unmarked), header=True)
    with file.open("wb") as marked, unmarked.open("rb") as plain:
        marked.write("".encode("utf-8-sig"))
        shutil.copyfileobj(plain, marked)
    unmarked.unlink()
