"""Assessments from Python."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from zapas.recipe.paths import PathLike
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

    Args:
        stock: The stock's id.
        method: One of those that `zapas methods` lists.
        name: The assessment's name. By default, the method's.
        where: A SQL predicate on the method's main table.
        settings: The method's settings, by key.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> run = zapas.assess("tanner-crab", "leslie", name="last", where="year(date) = 2023")
        >>> run.estimates.query("quantity == 'biomass'")["year"].tolist()
        [2023]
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


def variants(
    stock: str,
    *,
    season: int | None = None,
    where: str | None = None,
    settings: Mapping[str, Any] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> "pd.DataFrame":
    """Run and store four variants of Leslie's method on one subset of the daily reports.

    They are the polynomial method on standardised and on raw catches, ten-day Leslie, and the
    Kalman filter. Gives a row for each season and variant.

    Args:
        stock: The stock's id.
        season: Give only this season's rows.
        where: A SQL predicate on `daily_reports`.
        settings: Settings by key. Each goes to the variants that have it.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> zapas.variants("tanner-crab", where="year(date) = 2023")["assessment"].tolist()
        ['variant_standardised', 'variant_raw', 'variant_ten_days', 'variant_kalman']
    """
    from warehouse.storage.database import Warehouse
    from zapas.assessing.variants import run_variants, side_by_side

    runs = run_variants(Warehouse.at(db), stock, where, settings or {}, progress)
    return side_by_side(runs, season)


def diff(first: int, second: int, *, db: PathLike | None = None) -> "pd.DataFrame":
    """List the settings, imports and records that differ between two runs.

    Gives a row for each: `what` (`setting`, `import` or `record`), `name`, `record`, `column`, and
    the values `first` and `second`. Records are as the method took them, which may be days' totals.

    Args:
        first: A run's number, as in the view `runs`.
        second: The run to set it against.
        db: The warehouse file.

    Example:
        >>> one = zapas.assess("anchovy", "swept_area", name="survey")
        >>> other = zapas.assess("anchovy", "swept_area", name="survey", settings={"level": 0.9})
        >>> zapas.diff(one.run, other.run)[["name", "first", "second"]].values.tolist()
        [['level', '0.95', '0.9']]
    """
    from dataclasses import fields

    import pandas as pd

    from warehouse.storage.database import Warehouse
    from zapas.assessing.comparing import Change, changes
    from zapas.assessing.loading import load_run

    warehouse = Warehouse.at(db)
    found = changes(load_run(warehouse, first), load_run(warehouse, second))
    return pd.DataFrame(map(vars, found), columns=[each.name for each in fields(Change)])
