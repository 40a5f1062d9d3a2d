"""Sums in cells of a grid that anybody may see, so a shared warehouse gives them too."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from warehouse.storage.database import Warehouse
from warehouse.storage.sqltext import sql_file

LEAST_VESSELS = 3
# A cell that is nearly all one vessel's would give that vessel's catch away.
LARGEST_SHARE = 0.85
_PER_DEGREE = 20
# The heights of a cell that are tried, in the finest cells. Each width divides 180 degrees.
_SIZES = (1, 2, 5, 10, 20, 40)
_MOST_CELLS = 400
# The finest grid is taken that shows this share of the catch, or has this many hauls to a cell.
_ENOUGH_CATCH = 0.85
_ENOUGH_HAULS = 2
# Nearer the poles than this, a cell is twice as many degrees wide as it is high.
_HIGH_LATITUDE = 48


class Cell(NamedTuple):
    """`west` runs from 0 to 360. `value` has two figures, so that what the cells leave out cannot
    be worked out from a total. `area` is the fishing area that its reports name, if any."""

    south: float
    west: float
    value: float
    area: str = ""


@dataclass(frozen=True)
class Grid:
    """One year's cells, each `height` by `width` degrees."""

    year: int
    height: float
    width: float
    cells: tuple[Cell, ...]


def fishery_grid(warehouse: Warehouse, stock: str) -> Grid | None:
    """The last season's catch in tonnes, but only in cells that disclose no vessel.

    None if no report has a position. With too few vessels the grid has no cells.
    """
    rows = _read(warehouse, "grid_fishery", stock=stock)
    if rows.empty:
        return None
    tried = {}
    for size in _SIZES:
        placed = _in_cells(rows, size)
        catches = _undisclosing(placed, ["row", "col"])
        if len(catches) <= _MOST_CELLS or size == _SIZES[-1]:
            tried[size] = placed, catches
    enough = _ENOUGH_CATCH * rows["catch_t"].sum()
    size = max(tried, key=lambda size: min(tried[size][1].sum(), enough))
    placed, catches = tried[size]
    named = _undisclosing(placed, ["row", "col", "area"]).sort_values(kind="stable")
    areas = {(row, col): area for row, col, area in named.index}
    return _grid(rows, size, catches, areas)


def survey_grid(
    warehouse: Warehouse, stock: str, survey: str | None, stages: Sequence[str], *, weighed: bool
) -> Grid | None:
    """The mean density of a survey's last hauls, in kg or individuals per km².

    With no `stages` it is of all. None if no such haul has a position.
    """
    chosen = [stage.strip().lower() for stage in stages]
    rows = _read(
        warehouse, "grid_survey", stock=stock, survey=survey or "", stages=chosen, weighed=weighed
    )
    return _mean_densities(rows)


def tows_grid(warehouse: Warehouse, stock: str, survey: str, *, by_effort: bool) -> Grid | None:
    """The same of a survey's last tows: all their animals, for each km² or unit of effort."""
    rows = _read(warehouse, "grid_tows", stock=stock, survey=survey, by_effort=by_effort)
    return _mean_densities(rows)


def _mean_densities(rows: pd.DataFrame) -> Grid | None:
    if rows.empty:
        return None
    for size in _SIZES:
        means = _in_cells(rows, size).groupby(["row", "col"])["density"].mean()
        if len(means) <= min(_MOST_CELLS, len(rows) / _ENOUGH_HAULS):
            break
    return _grid(rows, size, means, {})


def _read(warehouse: Warehouse, query: str, **parameters: object) -> pd.DataFrame:
    """These rows are confidential, and never leave this module."""
    with warehouse.read() as connection:
        given = parameters | {"per_degree": _PER_DEGREE}
        sql = sql_file(query, __name__).format(catches=sql_file("tow_catches", __name__))
        return connection.execute(sql, given).df()


def _stretch(rows: pd.DataFrame) -> int:
    return 2 if rows["row"].abs().median() > _HIGH_LATITUDE * _PER_DEGREE else 1


def _in_cells(rows: pd.DataFrame, size: int) -> pd.DataFrame:
    return rows.assign(row=rows["row"] // size, col=rows["col"] // (size * _stretch(rows)))


def _undisclosing(rows: pd.DataFrame, keys: list[str]) -> pd.Series:
    """The catch of each group that has enough vessels, none of which took nearly all of it."""
    by_vessel = rows.groupby([*keys, "vessel"])["catch_t"].sum()
    groups = by_vessel.groupby(keys).agg(["size", "max", "sum"])
    safe = (groups["size"] >= LEAST_VESSELS) & (groups["max"] <= LARGEST_SHARE * groups["sum"])
    return groups.loc[safe, "sum"]


def _grid(
    rows: pd.DataFrame, size: int, values: pd.Series, areas: dict[tuple[int, int], str]
) -> Grid:
    height, width = size / _PER_DEGREE, size * _stretch(rows) / _PER_DEGREE
    cells = (
        Cell(
            round(row * height, 2),
            round(col * width, 2),
            float(f"{value:.2g}"),
            areas.get((row, col), ""),
        )
        for (row, col), value in values.to_dict().items()
    )
    return Grid(int(rows["year"].iloc[0]), height, width, tuple(cells))
