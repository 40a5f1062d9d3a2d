"""`zapas diff`."""

from typing import Annotated

import typer

from zapas.api import assessing
from zapas.cli import terminal
from zapas.cli.options import Db, Json

_SHOWN = 60


def diff(
    first: Annotated[int, typer.Argument(metavar="RUN", help="A run's number, as in `runs`.")],
    second: Annotated[int, typer.Argument(metavar="OTHER", help="The run to set it against.")],
    as_json: Json = False,
    db: Db = None,
) -> None:
    """List the settings, imports and records that differ between two runs."""
    rows = terminal.records(assessing.diff(first, second, db=db))
    if as_json:
        terminal.print_json(rows)
    elif not rows:
        print(f"Runs {first} and {second} have the same settings and records.")
    else:
        # A changed figure tells more than the hundreds of records of a new year.
        rows.sort(key=lambda row: row["what"] == "record" and row["column"] is None)
        header = ["what", "name", "record", "column", f"run {first}", f"run {second}"]
        terminal.print_table(
            header, [[cell or "" for cell in row.values()] for row in rows[:_SHOWN]]
        )
        if more := rows[_SHOWN:]:
            print(f"and {len(more):,} more, which --json lists")
