"""Computing a stored run again, in memory, from the inputs that it keeps."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from warehouse.results.runs import Run, StoredTable
from warehouse.storage.parquet import Packed
from zapas.adapters.base import Inputs, Outcome
from zapas.adapters.registry import adapter
from zapas.assessing.outcomes import checks_frame, estimates_frame
from zapas.assessing.runner import Assessment
from zapas_core.progress import Progress, silent


def refit(run: Run, tables: Mapping[str, pd.DataFrame], progress: Progress = silent) -> Run:
    """The run as its method and settings make it from these tables. Nothing is stored."""
    inputs = {name: Packed.of(frame) for name, frame in tables.items()}
    given = Inputs(tables, run.season_start, run.mean_weight_kg, progress)
    outcome = adapter(run.method).compute(given, Assessment.of(run).settings)
    return holding(run, inputs, outcome)


def holding(run: Run, inputs: Mapping[str, Packed], outcome: Outcome) -> Run:
    """The run with these results in place of its own, and all its tables in memory."""
    details = {name: Packed.of(frame) for name, frame in outcome.tables.items()}
    stored = [StoredTable("input", name, True, each.sha256) for name, each in inputs.items()]
    stored += [
        StoredTable("detail", name, name in outcome.confidential, each.sha256)
        for name, each in details.items()
    ]
    return replace(
        run,
        estimates=estimates_frame(outcome),
        checks=checks_frame(outcome),
        stored=tuple(stored),
        in_memory={each.sha256: each for each in (*inputs.values(), *details.values())},
    )
