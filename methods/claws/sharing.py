"""The share by which males with no claw measured are taken to be large-clawed."""

from collections.abc import Iterable

import numpy as np
import pandas as pd


def shares_by_year(
    shares: pd.DataFrame, years: Iterable[int], step: int, fewest: int
) -> pd.DataFrame:
    """A `share` for each year and each class from the first to the last, known by its `to_mm`.

    `shares` is that of `assess.Maturity`. A year with under `fewest` measured males in a class
    takes the share of all years, and a class with none at all is interpolated.
    """
    pooled = shares[shares["year"].isna()].sort_values("to_mm")
    ends = np.arange(pooled["to_mm"].min(), pooled["to_mm"].max() + 1, step)
    grid = pd.MultiIndex.from_product([sorted(years), ends], names=["year", "to_mm"]).to_frame(
        False
    )
    own = shares[shares["year"].notna() & (shares["males"] >= fewest)].astype({"year": "int64"})
    grid = grid.astype("int64").merge(own[["year", "to_mm", "share"]], how="left")
    usual = np.interp(grid["to_mm"], pooled["to_mm"], pooled["share"])
    return grid.assign(share=np.where(grid["share"].isna(), usual, grid["share"]))
