"""A chart's data frame as JSON values: the same as Altair gives, but sooner."""

import math
from typing import Any

import altair as alt
import pandas as pd

_PLAIN = {"str", "bool", "int32", "int64", "Int64", "float64"}


def chart_values(data: Any) -> Any:
    """Columns of other types than numbers and text are left to Altair."""
    if not isinstance(data, pd.DataFrame) or data.empty:
        return alt.to_values(data)
    columns = {name: _values(data[name]) for name in data.columns}
    rows = zip(*columns.values(), strict=True)
    return {"values": [dict(zip(columns, row, strict=True)) for row in rows]}


def _values(column: pd.Series) -> list[Any]:
    if str(column.dtype) not in _PLAIN:
        return [row["cell"] for row in _by_altair(column.to_frame("cell"))]
    return [None if _is_blank(each) else each for each in column.tolist()]


def _by_altair(frame: pd.DataFrame) -> Any:
    return alt.to_values(frame)["values"]


def _is_blank(value: object) -> bool:
    return value is pd.NA or (isinstance(value, float) and not math.isfinite(value))
