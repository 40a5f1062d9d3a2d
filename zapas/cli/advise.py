"""`zapas advise`."""

from typing import Annotated

import typer

from zapas.cli import terminal
from zapas.cli.options import Db, Json, Stock


def advise(
    stock: Stock,
    year: Annotated[
        int | None,
        typer.Option(
            "--year", metavar="YEAR", help="The TAC year. Default: two years after the last data."
        ),
    ] = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Apply the stock file's harvest rule to the latest runs, and show each step to the TAC."""
    from warehouse.storage.database import Warehouse
    from zapas.advice.service import refresh_advice
    from zapas.assessing.loading import LoadedStock
    from zapas.cli.advice_text import print_advice

    with terminal.progress_display() as progress:
        advice, _made = refresh_advice(LoadedStock.read(Warehouse.at(db), stock), year, progress)
    if as_json:
        document = advice.model_dump(mode="json", exclude={"inputs"})
        document["reason"] = str(advice.reason) if advice.reason else None
        document["notes"] = [str(note) for note in advice.notes]
        terminal.print_json(document)
        return
    print_advice(advice, Warehouse.at(db))
