"""Reports from Python."""

from collections.abc import Sequence
from pathlib import Path

from zapas.api.paths import DEFAULT_OUT, PathLike
from zapas.errors import ZapasError, plain_errors
from zapas.progress import Progress, silent


def report(
    stock: str | None = None,
    *,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """Write a stock's TAC report, or every stock's, from the stored runs and advice.

    Gives the files' paths. `formats` and `languages` default to the stock file's. A report that
    is up to date is left as it is.
    """
    from warehouse.database import Warehouse
    from warehouse.stocks import list_stocks
    from zapas.reporting import refresh_reports

    formats, languages = (
        [each] if isinstance(each, str) else each for each in (formats, languages)
    )
    with plain_errors():
        warehouse = Warehouse.at(db)
        stocks = [each.id for each in list_stocks(warehouse)] if stock is None else [stock]
        if not stocks:
            raise ZapasError(f"{warehouse.path} holds no stocks. Import some records first.")
        return [
            path
            for each in stocks
            for path, _written in refresh_reports(
                warehouse, each, Path(out), formats, languages, progress
            )
        ]
