"""`zapas serve`."""

from typing import Annotated

import typer

from zapas.api import publishing as serving
from zapas.cli.options import Db


def serve(
    port: Annotated[
        int | None,
        typer.Option("--port", metavar="N", help="Default: the first free port from 8501."),
    ] = None,
    host: Annotated[
        str,
        typer.Option(
            "--host",
            metavar="H",
            help="Address to listen on. Any but loopback shares managers' pages only.",
        ),
    ] = serving.DEFAULT_HOST,
    open_browser: Annotated[
        bool, typer.Option("--open", help="Open the dashboard in the browser.")
    ] = False,
    db: Db = None,
) -> None:
    """Serve the dashboard. Ctrl-C stops it."""
    serving.serve(db=db, port=port, host=host, open_browser=open_browser)
