"""Whole stocks: the demo, the files of a new stock, and a run of stock files."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from zapas.recipe.paths import DEFAULT_OUT, DEMO_FOLDER, PathLike, as_paths
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd


def demo(
    *,
    folder: PathLike = DEMO_FOLDER,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> "pd.DataFrame":
    """Write a simulated basin, then import, assess, advise and report as `run` does.

    Gives the same table of steps. A warehouse that holds anything but the demo is refused.

    Args:
        folder: Where the stock files and their records are written.
        out: The folder for the reports.
        formats: Any of `html`, `pdf` and `docx`. By default, the stock file's.
        languages: Any of `en` and `ru`. By default, the stock file's.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> steps = zapas.demo(formats=())
        >>> "tanner-crab" in set(steps["stock"])
        True
    """
    import pandas as pd

    from warehouse.storage.database import Warehouse
    from zapas.demo_basin import build_demo
    from zapas.pipeline import Request

    request = Request(Path(out), formats, languages, replace=True)
    return pd.DataFrame(build_demo(Warehouse.at(db), Path(folder), request, progress))


def init(folder: PathLike = ".") -> list[Path]:
    """Write a commented stock file and empty CSV files to fill in, and give their paths.

    A file that is already there is left as it is, and is not among them. With
    `ZAPAS_LANG=ru` the comments and the headers are Russian.

    Args:
        folder: Where to write them.

    Example:
        >>> "catches.csv" in [path.name for path in zapas.init("my-stock")]
        True
    """
    from reports.common.language import spoken
    from zapas.recipe.starter import write_starter

    return write_starter(Path(folder), spoken())


def run(
    stock_files: PathLike | Iterable[PathLike],
    *,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    replace: bool = False,
    fresh: bool = False,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> "pd.DataFrame":
    """Import, assess, advise and report, redoing only what is out of date.

    Gives a row for each step: stock, step, name, done, result. A step `note` tells of records
    that the files no longer hold.

    Args:
        stock_files: One path or several. `*` matches many.
        out: The folder for the reports.
        formats: Any of `html`, `pdf` and `docx`, or `()` for no reports. By default, the stock
            file's.
        languages: Any of `en` and `ru`. By default, the stock file's.
        replace: Let changed figures replace those already loaded.
        fresh: Make each stock's records exactly those of its stock file, as in an empty warehouse.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> steps = zapas.run("zapas-demo/anchovy/anchovy.toml", formats=(), db="anchovy.duckdb")
        >>> steps["step"].unique().tolist()
        ['import', 'assess', 'advise']
    """
    import pandas as pd

    from warehouse.storage.database import Warehouse
    from zapas.pipeline import Request, Task, run_stock_files

    request = Request(Path(out), formats, languages, replace, fresh)
    steps = list(run_stock_files(Warehouse.at(db), as_paths(stock_files), request, progress))
    return pd.DataFrame(map(vars, steps), columns=list(Task.__dataclass_fields__))
