"""Assessments and whole stock files from Python."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from zapas.recipe.paths import DEFAULT_OUT, PathLike, as_paths
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

    from warehouse.results.runs import Run


class RunResult:
    """A stored run: its `run` number, `settings`, and the data frames `estimates` and `checks`."""

    def __init__(self, stored: "Run") -> None:
        self._stored = stored
        self.run: int = stored.id
        self.settings: dict[str, Any] = dict(stored.settings)
        self.estimates: pd.DataFrame = stored.estimates
        self.checks: pd.DataFrame = stored.checks

    @property
    def tables(self) -> list[str]:
        """The names of the method's detail tables."""
        return self._stored.table_names

    def table(self, name: str) -> "pd.DataFrame":
        """A detail table. Their columns may grow from one release to the next."""
        return self._stored.table(name)

    def __repr__(self) -> str:
        stored = self._stored
        return f"Run {self.run}: {stored.stock}, {stored.assessment}\n{self.estimates}"


def assess(
    stock: str,
    method: str,
    *,
    name: str | None = None,
    where: str | None = None,
    settings: Mapping[str, Any] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> RunResult:
    """Run a method on a subset of a stock's records, and store the run.

    Where the stock file has an assessment of this name and method, its subset and settings are
    the starting point.
    """
    from warehouse.storage.database import Warehouse
    from zapas.adapters.registry import adapter
    from zapas.assessing import runner
    from zapas.assessing.assessment import requested
    from zapas.assessing.loading import LoadedStock

    adapter(method)
    loaded = LoadedStock.read(Warehouse.at(db), stock)
    assessment, _from_file = requested(loaded.stock, method, name, where, settings or {})
    return RunResult(runner.assess(loaded, assessment, progress))


def run(
    stock_files: PathLike | Iterable[PathLike],
    *,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    replace: bool = False,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> "pd.DataFrame":
    """Import, assess, advise and report, redoing only what is out of date.

    Gives a row for each step: stock, step, name, done, result. `formats=()` writes no reports.
    """
    from pathlib import Path

    import pandas as pd

    from warehouse.storage.database import Warehouse
    from zapas.pipeline import Request, Task, run_stock_files

    request = Request(Path(out), formats, languages, replace)
    steps = list(run_stock_files(Warehouse.at(db), as_paths(stock_files), request, progress))
    return pd.DataFrame(map(vars, steps), columns=list(Task.__dataclass_fields__))
