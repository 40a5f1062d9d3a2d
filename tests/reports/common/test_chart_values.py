import json

import altair as alt
import numpy as np
import pandas as pd

from reports.common.chart_values import chart_values


def test_every_type_of_column_is_written_as_altair_writes_it():
    frame = pd.DataFrame(
        {
            "number": [0.1, np.nan, -np.inf],
            "count": [1, 2, 3],
            "year": pd.array([2020, None, 2022], dtype="Int64"),
            "text": ["краб", None, ""],
            "yes": [True, False, True],
            "day": pd.to_datetime(["2020-01-05", None, "2021-12-31"]),
            "group": pd.Categorical(["a", None, "b"]),
            "mixed": [np.int64(1), "a", None],
        },
        index=[7, 7, 2],
    )
    for data in (frame, frame[:0], {"values": [{"a": 1}]}):
        assert json.dumps(chart_values(data)) == json.dumps(alt.to_values(data))
