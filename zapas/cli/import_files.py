"""`zapas import`."""

from pathlib import Path
from typing import Annotated

import typer

from zapas.api.records import load_files
from zapas.cli import terminal
from zapas.cli.options import Db
from zapas.errors import CallError

_KINDS = "daily_reports, hauls, strata, catches, indices, specimens or published."


def import_files(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=_KINDS)],
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="CSV files.")],
    stock: Annotated[
        str | None,
        typer.Option(
            "--stock", metavar="ID", help="The stock, unless the file has a stock column."
        ),
    ] = None,
    zone: Annotated[
        str | None, typer.Option("--zone", metavar="CODE", help="The zone of a new stock.")
    ] = None,
    headers: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="COLUMN=HEADER", help="The header that holds a column."),
    ] = None,
    units: Annotated[
        list[str] | None,
        typer.Option("--unit", metavar="COLUMN=UNIT", help="A column's unit in the file."),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Let changed figures replace those already loaded.")
    ] = False,
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Load the good rows, and list the bad ones.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be loaded, and change nothing.")
    ] = False,
    db: Db = None,
) -> None:
    """Load files of one kind of record: all of them, or none.

    Makes the warehouse and the stock if need be. Rows that are already loaded are skipped.
    """
    options = {
        "map": _pairs("--map", "COLUMN=HEADER", headers),
        "unit": _pairs("--unit", "COLUMN=UNIT", units),
        "replace": replace,
        "skip_bad": skip_bad,
    }
    with terminal.progress_display() as progress:
        results = load_files(
            kind, files, options, stock=stock, zone=zone, dry_run=dry_run, db=db, progress=progress
        )
    for result in results:
        number = "" if result.id is None else f" (import {result.id})"
        print(f"{result.file}: {result.summary}{number}")
        for note in result.notes:
            terminal.note(note)
        if result.total.rejected and result.id is not None:
            query = f"FROM rejected_rows WHERE import = {result.id}"
            terminal.note(f'To list the rejected rows: zapas sql "{query}"')
    if dry_run:
        print("Dry run: nothing was imported.")


def _pairs(option: str, form: str, given: list[str] | None) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in given or ():
        column, _, value = (part.strip() for part in pair.partition("="))
        if not column or not value:
            raise CallError(f'{option} takes {form}, not "{pair}".')
        if pairs.setdefault(column, value) != value:
            raise CallError(f"{option} names {column} twice. Keep one.")
    return pairs
