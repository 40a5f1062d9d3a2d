"""Cubic regression splines, their cyclic form and their tensor product (Wood 2017, chapter 5).

A spline is given by its values at the knots, and penalised by its integrated squared second
derivative. Each is rotated so that its penalty is diagonal, which leaves the model as it is.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy.interpolate import CubicSpline

from methods.cpue_gam.settings import SMOOTH_COLUMNS, GamSettings, SmoothName
from methods.shared.regression.design import Basis
from zapas_core.arrays import Floats

FEWEST_VALUES = 4


@dataclass(frozen=True)
class Margin:
    """A spline basis in one covariate. Its first function is the constant."""

    covariate: str
    functions: CubicSpline
    penalty: Floats


@dataclass(frozen=True)
class Smooth:
    """One margin, or the product of two. Its columns average zero over the reports."""

    name: SmoothName
    margins: tuple[Margin, ...]
    centre: Floats

    def at(self, covariates: Mapping[str, Floats]) -> Floats:
        return _product(self.margins, covariates) - self.centre


def covariates_of(name: SmoothName) -> tuple[str, ...]:
    return SMOOTH_COLUMNS[name] or (name,)


def build_smooth(
    name: SmoothName, covariates: Mapping[str, Floats], settings: GamSettings
) -> tuple[Smooth, Basis]:
    knots = settings.position_knots if name == "position" else settings.knots
    margins = tuple(_margin(each, covariates[each], knots) for each in covariates_of(name))
    columns = _product(margins, covariates)
    centre = columns.mean(axis=0)
    columns -= centre
    grids = np.meshgrid(*(margin.penalty for margin in margins), indexing="ij")
    penalties = np.array([grid.ravel()[1:] for grid in grids])
    return Smooth(name, margins, centre), Basis(name, columns, penalties)


def _product(margins: tuple[Margin, ...], covariates: Mapping[str, Floats]) -> Floats:
    """Row by row, every product of the margins' functions but the constant."""
    values = [margin.functions(covariates[margin.covariate]) for margin in margins]
    columns = reduce(lambda a, b: (a[:, :, None] * b[:, None, :]).reshape(len(a), -1), values)
    return np.ascontiguousarray(columns[:, 1:])


def _margin(covariate: str, values: Floats, count: int) -> Margin:
    """Knots are spread evenly through the distinct values."""
    distinct = np.unique(values)
    cyclic = covariate == "day_of_year"
    # The last knot of a cycle is its first.
    size = min(count - cyclic, len(distinct))
    knots = np.quantile(distinct, np.linspace(0, 1, size, endpoint=not cyclic))
    heights, unpenalised = np.eye(size), np.column_stack([np.ones(size), knots - knots.mean()])
    if cyclic:
        knots, heights = np.append(knots, knots[0] + 1), np.vstack([heights, heights[0]])
        unpenalised = unpenalised[:, :1]
    ends = "periodic" if cyclic else "natural"

    # The second derivative is linear between knots, so Simpson's rule integrates its square.
    bend, widths = CubicSpline(knots, heights, bc_type=ends)(knots, 2), np.diff(knots)[:, None]
    parts = ((bend[:-1], 1), ((bend[:-1] + bend[1:]) / 2, 4), (bend[1:], 1))
    roughness = np.sum([weight * at.T @ (widths * at) for at, weight in parts], axis=0) / 6

    free = unpenalised.shape[1]
    axes = np.linalg.qr(unpenalised, mode="complete")[0]
    penalty, rotation = np.linalg.eigh(axes[:, free:].T @ roughness @ axes[:, free:])
    axes[:, free:] = axes[:, free:] @ rotation
    penalty = np.maximum(penalty / penalty.max(), 1e-14)
    functions = CubicSpline(knots, heights @ axes, bc_type=ends)
    return Margin(covariate, functions, np.concatenate([np.zeros(free), penalty]))
