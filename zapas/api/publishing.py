"""Reports and the dashboard from Python."""

from collections.abc import Sequence
from pathlib import Path

from zapas.recipe.paths import DEFAULT_OUT, PathLike
from zapas_core.progress import Progress, silent

DEFAULT_HOST = "127.0.0.1"


def report(
    stock: str | None = None,
    *,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """Write a report from the stored runs, and give the files' paths.

    A report that is up to date is left as it is.

    Args:
        stock: The stock whose TAC report is wanted. With none, the annual report is written.
        out: The folder for the reports.
        formats: Any of `html`, `pdf` and `docx`. By default, the stock file's.
        languages: Any of `en` and `ru`. By default, the stock file's.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> [path.name for path in zapas.report("anchovy", formats=["html"], languages=["ru"])]
        ['anchovy.ru.html']
    """
    from warehouse.storage.database import Warehouse
    from zapas.publishing.writing import refresh_reports

    written = refresh_reports(Warehouse.at(db), stock, Path(out), formats, languages, progress)
    return [path for path, _made in written]


def serve(
    *,
    db: PathLike | None = None,
    port: int | None = None,
    host: str = DEFAULT_HOST,
    open_browser: bool = False,
) -> None:
    """Serve the dashboard until interrupted.

    Args:
        db: The warehouse file.
        port: By default, the first free one from 8501.
        host: The address to listen on. On any but this machine's loopback address the dashboard is
            shared: it shows managers' figures, and no single records.
        open_browser: Whether to open the first page.

    Example:
        >>> zapas.serve(port=8600)
    """
    from warehouse.storage.database import Warehouse
    from zapas.dashboard.server import run_server

    run_server(Warehouse.at(db).path, host, port, open_browser=open_browser)
