"""Each smooth over the range that was fished, with the other terms held still."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from methods.cpue_gam.smooths import Smooth
from methods.shared.cpue.index import Coefficients
from methods.shared.cpue.observations import DAYS, Observations
from zapas_core.arrays import Floats

CURVE_POINTS = 80
MAP_CELLS = 24
STRAYS = 0.002


def partial_effects(
    fit: Coefficients, smooths: Sequence[Smooth], data: Observations, level: float
) -> dict[str, pd.DataFrame]:
    """A table for each smooth. An effect multiplies the catch rate of the average report."""
    return {
        smooth.name: (_surface if smooth.name == "position" else _curve)(fit, smooth, data, level)
        for smooth in smooths
    }


def _edges(values: Floats, bins: int) -> Floats:
    """Even bins that leave out the few farthest values, so that one slip cannot set the scale."""
    low, high = np.quantile(values, [STRAYS, 1 - STRAYS], method="nearest")
    return np.histogram_bin_edges(values, bins, (low, high))


def _curve(fit: Coefficients, smooth: Smooth, data: Observations, level: float) -> pd.DataFrame:
    """`x` is metres or the day's number; `reports` counts those nearest to each point."""
    covariate = smooth.margins[0].covariate
    values = data.covariates[covariate]
    edges = _edges(values, CURVE_POINTS)
    if covariate == "day_of_year":
        # Bins of whole days, or some would hold a day more than others.
        first, last = np.rint(DAYS * edges[[0, -1]])
        width = np.ceil((last - first + 1) / CURVE_POINTS)
        edges = (np.arange(first, last + width + 1, width) - 0.5) / DAYS
    reports = np.histogram(values, edges)[0]
    x = (edges[:-1] + edges[1:]) / 2
    effects = fit.combine(smooth.name, smooth.at({covariate: x}), level)
    return effects.assign(x=1 + DAYS * x if covariate == "day_of_year" else x, reports=reports)


def _surface(fit: Coefficients, smooth: Smooth, data: Observations, level: float) -> pd.DataFrame:
    """The fished cells of a grid. Longitudes run on past 180°."""
    places, edges, inside = {}, {}, np.ones(len(data), dtype=bool)
    for name in ("lon", "lat"):
        edges[name] = _edges(data.covariates[name], MAP_CELLS)
        inside &= (edges[name][0] <= data.covariates[name]) & (
            data.covariates[name] <= edges[name][-1]
        )
        places[name] = np.searchsorted(edges[name][1:-1], data.covariates[name], side="right")
    reports = pd.DataFrame(places).assign(
        vessel=data.vessel, x=data.covariates["lon"], y=data.covariates["lat"]
    )
    cells = (
        reports[inside]
        .groupby(["lon", "lat"], as_index=False)
        .agg(
            reports=("vessel", "size"),
            vessels=("vessel", "nunique"),
            x=("x", "mean"),
            y=("y", "mean"),
        )
    )
    # The smooth is read where the cell was fished, since its middle may be on land.
    at = smooth.at({"lon": cells["x"].to_numpy(), "lat": cells["y"].to_numpy()})
    return fit.combine(smooth.name, at, level).assign(
        west=edges["lon"][cells["lon"]],
        east=edges["lon"][cells["lon"] + 1],
        south=edges["lat"][cells["lat"]],
        north=edges["lat"][cells["lat"] + 1],
        reports=cells["reports"],
        vessels=cells["vessels"],
    )
