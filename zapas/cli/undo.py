"""`zapas undo`."""

from typing import Annotated

import typer

from zapas.api import keeping
from zapas.cli.options import Db


def undo(
    number: Annotated[
        int, typer.Argument(metavar="IMPORT", help='Its number: see zapas sql "FROM imports".')
    ],
    db: Db = None,
) -> None:
    """Take an import back, and restore the records that it replaced."""
    print(keeping.undo(number, db=db))
