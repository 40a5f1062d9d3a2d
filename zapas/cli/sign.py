"""`zapas sign`."""

from pathlib import Path
from typing import Annotated

import typer

from zapas.api import signing
from zapas.cli import terminal
from zapas.cli.options import Db, Languages, Out, ReportFormats, Stock, comma_list
from zapas.recipe.paths import DEFAULT_OUT


def sign(
    stock: Stock,
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Who signs.")] = None,
    formats: ReportFormats = None,
    languages: Languages = None,
    out: Out = Path(DEFAULT_OUT),
    db: Db = None,
) -> None:
    """Freeze a stock's advice with its reports. What is signed never changes."""
    with terminal.progress_display() as progress:
        signed = signing.sign(
            stock,
            by=by,
            out=out,
            formats=comma_list(formats),
            languages=comma_list(languages),
            db=db,
            progress=progress,
        )
    tac = terminal.tonnes(signed.tac_t)
    print(f"{stock}: signed the TAC for {signed.year}, {tac} t (version {signed.version})")
    print(*(f"- {note}" for note in signed.notes), *signed.files, sep="\n")
