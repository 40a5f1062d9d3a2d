"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Db = Annotated[
    Path | None,
    typer.Option(
        "--db", metavar="PATH", help="The warehouse file. Default: ZAPAS_DB, or zapas.duckdb."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="Folder for the reports.")]
Formats = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="LIST",
        help="Any of html, pdf, docx; or none, for no reports. Default: the stock file's.",
    ),
]
ReportFormats = Annotated[
    str | None,
    typer.Option(
        "--format", metavar="LIST", help="Any of html, pdf, docx. Default: the stock file's."
    ),
]
Languages = Annotated[
    str | None,
    typer.Option("--lang", metavar="LIST", help="en, ru or en,ru. Default: the stock file's."),
]
Stock = Annotated[str, typer.Argument(metavar="STOCK", help="The stock's id.")]


def comma_list(text: str | None) -> list[str] | None:
    """`html,pdf` as a list."""
    if text is None:
        return None
    return [item.strip().lower() for item in text.split(",") if item.strip()]


def format_list(text: str | None) -> list[str] | None:
    chosen = comma_list(text)
    return [] if chosen == ["none"] else chosen
