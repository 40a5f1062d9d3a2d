"""`zapas undo`."""

from typing import Annotated

import typer

from zapas.api import keeping
from zapas.cli.options import Db
from zapas.cli.terminal import say


def undo(
    number: Annotated[
        int, typer.Argument(metavar="IMPORT", help='Its number: see zapas sql "FROM imports".')
    ],
    db: Db = None,
) -> None:
    """Take an import back, and restore the records that it replaced."""
    say(keeping.undo(number, db=db))
