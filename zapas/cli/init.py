"""`zapas init`."""

from pathlib import Path
from typing import Annotated

import typer

from reports.common.language import spoken
from zapas.cli import terminal
from zapas.cli.terminal import say
from zapas_core.messages import N_, joined


def init(
    folder: Annotated[
        Path, typer.Argument(metavar="[FOLDER]", help="Where to write; made if need be.")
    ] = Path(),
    # Every command takes --db, though this one opens no warehouse.
    db: Annotated[Path | None, typer.Option("--db", hidden=True)] = None,
) -> None:
    """Write a commented stock file and empty CSV files to fill in. Nothing is overwritten."""
    from zapas.recipe.starter import STOCK_FILE, starter_files, write_starter

    written = write_starter(folder, spoken())
    for path in (folder / name for name in starter_files(spoken())):
        fate = N_("written") if path in written else N_("already there, left as it is")
        say(joined([str(path), fate], ": "))
    terminal.note(
        N_(
            "Put your records in {data}, follow the comments in {file}, and pass that file to "
            "`zapas run`.",
            data=folder / "data",
            file=folder / STOCK_FILE,
        )
    )
