"""Reports from Python."""

from collections.abc import Sequence
from pathlib import Path

from zapas.recipe.paths import DEFAULT_OUT, PathLike
from zapas_core.progress import Progress, silent


def report(
    stock: str | None = None,
    *,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """Write a stock's TAC report, or with no stock the annual report, from the stored runs.

    Gives the files' paths. `formats` and `languages` default to the stock file's. A report that
    is up to date is left as it is.
    """
    from warehouse.storage.database import Warehouse
    from zapas.publishing.writing import refresh_reports

    written = refresh_reports(Warehouse.at(db), stock, Path(out), formats, languages, progress)
    return [path for path, _made in written]
