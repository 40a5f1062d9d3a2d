"""The two ways to begin: the demo, and the files of a new stock."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from zapas.recipe.paths import DEFAULT_OUT, PathLike
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

DEMO_FOLDER = "zapas-demo"


def demo(
    *,
    folder: PathLike = DEMO_FOLDER,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> "pd.DataFrame":
    """Write a simulated basin into `folder`, then import, assess, advise and report as `run` does.

    Gives the same table of steps. A warehouse that holds anything but the demo is refused.
    """
    import pandas as pd

    from warehouse.storage.database import Warehouse
    from zapas.demo_basin import build_demo
    from zapas.pipeline import Request

    request = Request(Path(out), formats, languages, replace=True)
    return pd.DataFrame(build_demo(Warehouse.at(db), Path(folder), request, progress))


def init(folder: PathLike = ".") -> list[Path]:
    """Write a commented stock file and empty CSV files to fill in, and give their paths.

    A file that is already there is left as it is, and is not among them.
    """
    from zapas.recipe.starter import write_starter

    return write_starter(Path(folder))
