"""Stored runs as they would have been with fewer years of data."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import pandas as pd

from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.assessing.assessment import Assessment
from zapas.assessing.outcomes import refit

# Several pieces of advice from one run share its refits, for as long as that run is in memory.
_REFITS: WeakKeyDictionary[Run, dict[int, Run]] = WeakKeyDictionary()


def run_then(run: Run, data_year: int) -> Run:
    """A model is refitted. Other methods estimate each year from its own records alone."""
    if adapter(run.method).projector is None:
        return replace(
            run, estimates=_up_to(run.estimates, data_year), checks=_up_to(run.checks, data_year)
        )
    refits = _REFITS.setdefault(run, {})
    if data_year not in refits:
        refits[data_year] = _refit_up_to(run, data_year)
    return refits[data_year]


def as_far_as(run: Run, earlier: Run) -> Run:
    """The run on just the years that an earlier one had: that very run, if they are unchanged."""
    last = int(earlier.fitted["year"].max())
    if adapter(run.method).projector is None:
        return run_then(run, last)
    then, tables = earlier.inputs(), run.inputs()
    ends = {name: table["year"].max() if len(table) else last for name, table in then.items()}
    cut = {name: _up_to(table, ends.get(name, last)) for name, table in tables.items()}
    if all(
        name in cut and cut[name].filter(table.columns).equals(table)
        for name, table in then.items()
    ):
        return earlier
    return _refit_on(run, cut, last)


def _refit_up_to(run: Run, data_year: int) -> Run:
    tables = {name: _up_to(table, data_year) for name, table in run.inputs().items()}
    return _refit_on(run, tables, data_year)


def _refit_on(run: Run, tables: dict[str, pd.DataFrame], data_year: int) -> Run:
    settings = adapter(run.method).up_to(Assessment.of(run).settings, data_year)
    return refit(replace(run, settings=settings.model_dump(mode="json")), tables)


def _up_to(table: pd.DataFrame, year: int) -> pd.DataFrame:
    """A row with no year holds for all years."""
    if "year" not in table:
        return table
    return table[(table["year"].fillna(year) <= year).to_numpy(bool)].reset_index(drop=True)
