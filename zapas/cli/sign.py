"""`zapas sign`."""

from pathlib import Path
from typing import Annotated

import typer

from zapas.api import signing
from zapas.cli import terminal
from zapas.cli.options import Db, Languages, Out, ReportFormats, Stock, comma_list
from zapas.cli.terminal import say
from zapas.recipe.paths import DEFAULT_OUT
from zapas_core.messages import N_, English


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
    said = N_(
        "{stock}: signed the TAC for {year}, {tac} t (version {version})",
        stock=stock,
        year=signed.year,
        tac=terminal.tonnes(signed.tac_t),
        version=signed.version,
    )
    say(said, *(terminal.bullet(English(note)) for note in signed.notes), *map(str, signed.files))
