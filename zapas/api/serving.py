"""The dashboard from Python."""

from zapas.recipe.paths import PathLike

DEFAULT_HOST = "127.0.0.1"


def serve(
    *,
    db: PathLike | None = None,
    port: int | None = None,
    host: str = DEFAULT_HOST,
    open_browser: bool = False,
) -> None:
    """Serve the dashboard until interrupted.

    With no `port`, the first free one from 8501 is taken. On any `host` but this machine's
    loopback address the dashboard is shared: it shows managers' figures, and no single records.
    """
    from warehouse.storage.database import Warehouse
    from zapas.dashboard.server import run_server

    run_server(Warehouse.at(db).path, host, port, open_browser=open_browser)
