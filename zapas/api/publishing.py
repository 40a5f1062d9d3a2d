"""Reports and the dashboard from Python."""

from collections.abc import Sequence
from pathlib import Path

from zapas.recipe.paths import DEFAULT_OUT, PathLike
from zapas_core.errors import CallError
from zapas_core.progress import Progress, silent

DEFAULT_HOST = "127.0.0.1"


def report(
    stock: str | None = None,
    *,
    year: int | None = None,
    version: int | None = None,
    sources: bool = False,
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
        year: Give back the stock's signed report for this year, byte for byte. With no stock, write
            the annual report for it.
        version: Which of that year's signatures. By default, the last.
        sources: Also give back the stock file and the authors' files, as they were signed.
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
    from zapas.publishing import signed
    from zapas.publishing.writing import refresh_reports

    warehouse, folder = Warehouse.at(db), Path(out)
    if stock is not None and year is not None:
        signature = signed.find_signature(warehouse, stock, year, version)
        paths = signed.write_signed(warehouse, signature, folder, formats, languages)
        return paths + (signed.write_sources(warehouse, signature, folder) if sources else [])
    if version is not None or sources:
        raise CallError(
            "A version and its sources are those of a signed report. Name its stock and year."
        )
    written = refresh_reports(warehouse, stock, folder, formats, languages, progress, year)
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
