"""A method's outcome as the rows that are stored, or as a run that is kept in memory."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.results.runs import CHECK_COLUMNS, ESTIMATE_COLUMNS, Run, StoredTable
from warehouse.storage.parquet import Packed
from zapas.adapters.base import Inputs, Outcome
from zapas.adapters.registry import adapter
from zapas.assessing.assessment import Assessment
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent

_KEY = ["survey", "quantity", "series", "year"]
_NUMBERS = ("value", "se", "lower", "upper", "level", "threshold")
_NOT_A_STOCK = N_("The computation gave no finite, non-negative figure.")


def refit(run: Run, tables: Mapping[str, pd.DataFrame], progress: Progress = silent) -> Run:
    """The run as its method and settings make it from these tables. Nothing is stored."""
    inputs = {name: Packed.of(frame) for name, frame in tables.items()}
    given = Inputs(tables, run.season_start, run.mean_weight_kg, progress)
    outcome = adapter(run.method).outcome(given, Assessment.of(run).settings)
    return with_outcome(run, inputs, outcome)


def with_outcome(run: Run, inputs: Mapping[str, Packed], outcome: Outcome) -> Run:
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


def estimates_frame(outcome: Outcome) -> pd.DataFrame:
    """One row for each key; a row has a value exactly when its status is `ok`."""
    frame = _frame([vars(estimate) for estimate in outcome.estimates], ESTIMATE_COLUMNS)
    if frame.duplicated(_KEY).any():
        raise RuntimeError(f"Repeated estimates:\n{frame[frame.duplicated(_KEY)]}")
    negative = frame["quantity"].isin(["biomass", "abundance"]) & (frame["value"] < 0)
    unusable = (frame["status"] == "ok") & (frame["value"].isna() | negative)
    frame.loc[unusable, ["status", "reason"]] = ["not_estimable", _NOT_A_STOCK]
    frame.loc[frame["status"] != "ok", ["value", "se", "lower", "upper"]] = np.nan
    return frame


def checks_frame(outcome: Outcome) -> pd.DataFrame:
    return _frame([vars(check) for check in outcome.checks], CHECK_COLUMNS)


def _frame(rows: list[dict[str, object]], columns: tuple[str, ...]) -> pd.DataFrame:
    types = {name: "float64" if name in _NUMBERS else "str" for name in columns}
    frame = pd.DataFrame(rows, columns=list(columns)).astype(types | {"year": "Int64"})
    return frame.replace([np.inf, -np.inf], np.nan)
