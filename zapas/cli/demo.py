"""`zapas demo`."""

from pathlib import Path
from typing import Annotated

import typer

from zapas.api.publishing import report
from zapas.cli import terminal
from zapas.cli.options import Db, Formats, Languages, Out, comma_list, format_list
from zapas.cli.run import print_steps
from zapas.cli.terminal import say
from zapas.recipe.paths import DEFAULT_OUT, DEMO_FOLDER
from zapas_core.messages import N_


def demo(
    no_serve: Annotated[
        bool, typer.Option("--no-serve", help="Stop before opening the dashboard.")
    ] = False,
    folder: Annotated[
        Path, typer.Option("--folder", metavar="DIR", help="Folder for the demo's files.")
    ] = Path(DEMO_FOLDER),
    out: Out = Path(DEFAULT_OUT),
    formats: Formats = None,
    languages: Languages = None,
    db: Db = None,
) -> None:
    """Simulate a small basin, assess it, write the reports and open the dashboard."""
    from warehouse.storage.database import Warehouse
    from zapas.demo_basin import build_demo
    from zapas.pipeline import Request

    chosen = format_list(formats)
    request = Request(out, chosen, comma_list(languages), replace=True)
    with terminal.progress_display() as progress:
        print_steps(build_demo(Warehouse.at(db), folder, request, progress))
        if chosen != []:
            annual = report(
                out=out, formats=chosen, languages=request.languages, db=db, progress=progress
            )
            say(N_("annual report"), *(f"  {path}" for path in annual))
    terminal.note(
        N_(
            "The demo's records and stock files are in {folder}: copy one as a template.",
            folder=folder,
        )
    )
    if not no_serve:
        from zapas.api.publishing import serve

        serve(db=db, open_browser=True)
