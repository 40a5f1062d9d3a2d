"""`zapas report`."""

from pathlib import Path
from typing import Annotated

import typer

from zapas.api import publishing as reporting
from zapas.cli import terminal
from zapas.cli.options import Db, Languages, Out, comma_list
from zapas.recipe.paths import DEFAULT_OUT


def report(
    stock: Annotated[
        str | None,
        typer.Argument(metavar="[STOCK]", help="The stock's id. With none, the annual report."),
    ] = None,
    formats: Annotated[
        str | None,
        typer.Option(
            "--format", metavar="LIST", help="Any of html, pdf, docx. Default: the stock file's."
        ),
    ] = None,
    languages: Languages = None,
    out: Out = Path(DEFAULT_OUT),
    db: Db = None,
) -> None:
    """Write a stock's TAC report, or the annual report, from the stored runs and advice."""
    with terminal.progress_display() as progress:
        paths = reporting.report(
            stock,
            out=out,
            formats=comma_list(formats),
            languages=comma_list(languages),
            db=db,
            progress=progress,
        )
    for path in paths:
        print(path)
