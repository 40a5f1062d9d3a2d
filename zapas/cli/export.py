"""`zapas export`."""

from pathlib import Path
from typing import Annotated

import typer

from zapas.api import keeping
from zapas.cli.options import Db


def export(
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="PATH", help="A new file or a folder. Default: zapas-DATE-TIME."
        ),
    ] = None,
    form: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="duckdb|parquet|csv|xlsx",
            help="Default: by the suffix of --out, or duckdb.",
        ),
    ] = None,
    tables: Annotated[
        list[str] | None,
        typer.Option("--table", metavar="NAME", help="Only this table. May be repeated."),
    ] = None,
    stock: Annotated[
        str | None, typer.Option("--stock", metavar="ID", help="Only this stock's rows.")
    ] = None,
    db: Db = None,
) -> None:
    """Write a snapshot of the warehouse, which serves as a backup, or its tables as files."""
    print(keeping.export(out, format=form, tables=tables or (), stock=stock, db=db))
