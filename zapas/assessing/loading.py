"""Stored runs as the application reads them: with a value for every setting."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from warehouse.records.stocks import Stock, load_stock
from warehouse.results import runs as stored
from warehouse.results.runs import Run
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.settings.validation import with_defaults


@dataclass(frozen=True)
class LoadedStock:
    """A stock and the run that stands for each assessment, oldest first.

    It is read once, and handed from stage to stage; `put` keeps it abreast of the work.
    """

    warehouse: Warehouse
    stock: Stock
    runs: dict[str, Run]

    @classmethod
    def read(cls, warehouse: Warehouse, stock: Stock | str) -> Self:
        with warehouse.read():
            stock = load_stock(warehouse, stock) if isinstance(stock, str) else stock
            runs = map(_completed, stored.latest_runs(warehouse, stock.id))
        return cls(warehouse, stock, {run.assessment: run for run in runs})

    def put(self, run: Run) -> Run:
        """Let a new run stand for its assessment, which outdates the runs that it feeds."""
        self.runs.pop(run.assessment, None)
        for name, fed in self.runs.items():
            if run.assessment in fed.feeds:
                self.runs[name] = replace(fed, out_of_date=True)
        self.runs[run.assessment] = run
        return run


def load_run(warehouse: Warehouse, run: int) -> Run:
    return _completed(stored.load_run(warehouse, run))


def load_runs(warehouse: Warehouse, runs: Iterable[int]) -> list[Run]:
    """Those of the runs that exist, oldest first."""
    return list(map(_completed, stored.load_runs(warehouse, sorted(runs))))


def _completed(run: Run) -> Run:
    """A setting that is newer than the run takes its default, so that no reader need ask."""
    return replace(run, settings=with_defaults(adapter(run.method).settings, run.settings))
