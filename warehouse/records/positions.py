"""Records by position, for the map: boxes as subsets, and sums in cells of a grid."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from warehouse.records.subsets import Subset, select
from warehouse.storage.database import Warehouse
from warehouse.storage.sqltext import sql_file
from zapas_core.messages import N_

# Cells along the longer side of a view, which bounds what a map sends to the browser.
CELLS_ACROSS = {"daily_reports": 50, "hauls": 40, "tows": 40}
_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 5, 10, 20)
# The share of positions on each side that may be slips of the pen.
_STRAY_SHARE = 0.005


def wrapped(longitude: float) -> float:
    """From -180 up to, but not including, 180."""
    return round((longitude + 180) % 360 - 180, 6)


@dataclass(frozen=True)
class Box:
    """Degrees. `east` is never less than `west`, so it is over 180 across that meridian."""

    south: float
    north: float
    west: float
    east: float

    @classmethod
    def between(cls, south: float, north: float, west: float, east: float) -> Self:
        """The box that runs eastward from `west` to `east`, however the two are written."""
        if not all(map(math.isfinite, (south, north, west, east))):
            raise ValueError(N_("The edges of a box are finite numbers."))
        south, north = (round(min(max(lat, -90), 90), 6) for lat in sorted((south, north)))
        if east - west >= 360:
            return cls(south, north, -180, 180)
        return cls(south, north, wrapped(west), round(wrapped(west) + (east - west) % 360, 6))

    @property
    def predicate(self) -> str:
        """The box as an SQL condition, its edges included."""
        latitudes = f"lat BETWEEN {self.south:.9g} AND {self.north:.9g}"
        if self.west > -180 and self.east < 180:
            return f"{latitudes} AND lon BETWEEN {self.west:.9g} AND {self.east:.9g}"
        if self.east - self.west >= 360:
            return f"{latitudes} AND lon IS NOT NULL"
        west = 180 if self.west == -180 else self.west
        return f"{latitudes} AND (lon >= {west:.9g} OR lon <= {wrapped(self.east):.9g})"

    @property
    def centre(self) -> tuple[float, float]:
        """Longitude, then latitude."""
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def narrowing(self) -> float:
        """The length of a degree of longitude here, in degrees of latitude."""
        return max(math.cos(math.radians(self.centre[1])), 0.1)

    @property
    def span(self) -> float:
        """The longer side, in degrees of latitude."""
        return max(self.north - self.south, (self.east - self.west) * self.narrowing, 0.02)

    def scaled(self, factor: float) -> "Box":
        """Larger or smaller about the same centre."""
        lon, lat = self.centre
        up = max(self.north - self.south, self.span / 4) * factor / 2
        across = max(self.east - self.west, self.span / 4) * factor / 2
        return Box.between(lat - up, lat + up, lon - across, lon + across)


def extent(warehouse: Warehouse, kind: str, stock: str) -> Box | None:
    """The narrowest box round the stock's positions, less far strays; None if there are none."""
    cells = select(
        warehouse,
        Subset(kind, stock, "lat IS NOT NULL AND lon IS NOT NULL"),
        "SELECT min(lat) AS south, max(lat) AS north, min(lon) AS west, max(lon) AS east, "
        "count(*) AS records FROM subset GROUP BY floor(lat), floor(lon)",
    )
    return None if cells.empty else box_round(cells)


def box_round(cells: pd.DataFrame) -> Box:
    """The same for cells, which have south, north, west, east and a number of `records`."""
    cells = cells.reset_index(drop=True)
    # The map is cut open in the widest stretch of longitudes that has no record.
    starts = np.sort(cells["west"].to_numpy())
    first = starts[(np.diff(starts, append=starts[0] + 360).argmax() + 1) % len(starts)]
    cells.loc[cells["west"] < first, ["west", "east"]] += 360
    near = cells[_near_the_bulk(cells, "south") & _near_the_bulk(cells, "west")]
    return Box.between(
        near["south"].min(), near["north"].max(), near["west"].min(), near["east"].max()
    )


def _near_the_bulk(cells: pd.DataFrame, edge: str) -> pd.Series:
    shares = [_STRAY_SHARE, 1 - _STRAY_SHARE]
    low, high = np.quantile(cells[edge], shares, weights=cells["records"], method="inverted_cdf")
    margin = max((high - low) / 2, 1.5)
    return cells[edge].between(low - margin, high + margin)


def gridded(
    warehouse: Warehouse, kind: str, stock: str, where: str | None, view: Box
) -> pd.DataFrame:
    """The subset within a view, in roughly square cells whose edges are round numbers.

    Cells of reports have south, north, west, east, records, catch_t and effort. Those of hauls
    and tows have x, lat, records, kg_per_km2 and n_per_km2, and tows also n_per_effort.
    Longitudes go on past 180, as the view's do.
    """
    size = view.span / CELLS_ACROSS[kind]
    lat_step, lon_step = (
        next((step for step in _STEPS if step >= least), _STEPS[-1])
        for least in (size, size / view.narrowing)
    )
    grid = {
        "south": math.floor(view.south / lat_step) * float(lat_step),
        "west": math.floor(view.west / lon_step) * float(lon_step),
        "north": view.north,
        "east": view.east,
        "lat_step": lat_step,
        "lon_step": lon_step,
    }
    query, values = sql_file(f"map_{kind}", __name__), dict[str, object](grid)
    if kind == "tows":
        query, values["stock"] = query.format(catches=sql_file("tow_catches", __name__)), stock
    cells = select(warehouse, Subset(kind, stock, where), query, values)
    if "west" in cells:
        cells = cells.assign(east=cells["west"] + lon_step, north=cells["south"] + lat_step)
    return cells.round(6)
