"""`zapas init`."""

from pathlib import Path
from typing import Annotated

import typer

from zapas.cli import terminal


def init(
    folder: Annotated[
        Path, typer.Argument(metavar="[FOLDER]", help="Where to write; made if need be.")
    ] = Path(),
    # Every command takes --db, though this one opens no warehouse.
    db: Annotated[Path | None, typer.Option("--db", hidden=True)] = None,
) -> None:
    """Write a commented stock file and empty CSV files to fill in. Nothing is overwritten."""
    from zapas.recipe.starter import STOCK_FILE, starter_files, write_starter

    written = write_starter(folder)
    for path in (folder / name for name in starter_files()):
        print(f"{path}: {'written' if path in written else 'already there, left as it is'}")
    terminal.note(
        f"Put your records in {folder / 'data'}, follow the comments in {folder / STOCK_FILE}, "
        "and pass that file to `zapas run`."
    )
