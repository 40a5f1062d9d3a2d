"""`zapas diff`."""

from typing import Annotated

import typer

from zapas.api import assessing
from zapas.cli import terminal
from zapas.cli.options import Db, Json
from zapas.cli.terminal import say, term
from zapas_core.messages import N_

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
        say(N_("Runs {a} and {b} have the same settings and records.", a=first, b=second))
    else:
        # A changed figure tells more than the hundreds of records of a new year.
        rows.sort(key=lambda row: row["what"] == "record" and row["column"] is None)
        header = [*map(term, ("what", "name", "record", "column"))]
        header += [N_("run {run}", run=run) for run in (first, second)]
        cells = [(row | {"what": term(row["what"])}).values() for row in rows[:_SHOWN]]
        terminal.print_table(header, [[cell or "" for cell in row] for row in cells])
        if more := rows[_SHOWN:]:
            say(N_("and {more:,} more, which --json lists", more=len(more)))
