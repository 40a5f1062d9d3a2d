"""`zapas report`."""

from pathlib import Path
from typing import Annotated

import typer

from zapas.api import publishing
from zapas.cli import terminal
from zapas.cli.options import Db, Languages, Out, ReportFormats, comma_list
from zapas.recipe.paths import DEFAULT_OUT


def report(
    stock: Annotated[
        str | None,
        typer.Argument(metavar="[STOCK]", help="The stock's id. With none, the annual report."),
    ] = None,
    year: Annotated[
        int | None,
        typer.Option(
            "--year",
            metavar="YEAR",
            help="The stock's signed report for this year, or the annual report.",
        ),
    ] = None,
    version: Annotated[
        int | None,
        typer.Option("--version", metavar="N", help="Which signature. Default: the last."),
    ] = None,
    sources: Annotated[
        bool, typer.Option("--sources", help="Also the stock file and authors' text, as signed.")
    ] = False,
    formats: ReportFormats = None,
    languages: Languages = None,
    out: Out = Path(DEFAULT_OUT),
    db: Db = None,
) -> None:
    """Write a stock's TAC report, or the annual report, from the stored runs and advice."""
    with terminal.progress_display() as progress:
        paths = publishing.report(
            stock,
            year=year,
            version=version,
            sources=sources,
            out=out,
            formats=comma_list(formats),
            languages=comma_list(languages),
            db=db,
            progress=progress,
        )
    for path in paths:
        print(path)
