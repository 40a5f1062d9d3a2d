"""A method's outcome as the rows that are stored, held to the promises of `estimates`."""

import numpy as np
import pandas as pd

from warehouse.results.runs import CHECK_COLUMNS, ESTIMATE_COLUMNS
from zapas.adapters.base import Outcome
from zapas_core.messages import N_

_KEY = ["survey", "quantity", "series", "year"]
_NUMBERS = ("value", "se", "lower", "upper", "level", "threshold")
_NOT_A_STOCK = N_("The computation gave no finite, non-negative figure.")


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
