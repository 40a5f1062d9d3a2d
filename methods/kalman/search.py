"""The maximum of the likelihood, and profile-likelihood limits, in scaled units."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import brentq, minimize

from methods.kalman.likelihood import (
    BIOMASS,
    CATCHABILITY,
    FLOW,
    PERSISTENCE,
    SIGMA_FLOW,
    best_given,
)
from zapas_core.arrays import Floats

# N_0 and m_0 can fit the first two rates exactly, so the likelihood has no limit as sigma_y goes
# to zero. The ratio q sigma_m / sigma_y therefore stops here. It is searched as its fourth root.
GREATEST_RATIO = 3.0
ROOTS = np.linspace(0, 1, 9)
PERSISTENCES = np.concatenate([1 - np.geomspace(1, 0.003, 13), [1], 1 + np.geomspace(0.003, 1, 8)])
# Where a profile is looked at, as multiples of the estimate. It may cross its level many times.
MULTIPLES = np.geomspace(1.05, 1000, 12)


@dataclass(frozen=True)
class Point:
    """-2 log likelihood, at these parameters."""

    deviance: float
    parameters: Floats


@dataclass(frozen=True)
class Problem:
    """A rate for each period, NaN where there is none, and the bounds of each parameter."""

    rate: Floats
    cumulative: Floats
    bounds: Floats

    @property
    def observations(self) -> int:
        return int(np.isfinite(self.rate).sum())

    @property
    def free(self) -> np.ndarray:
        return self.bounds[:, 0] < self.bounds[:, 1]

    @property
    def freedom(self) -> int:
        """Observations less the free parameters of their mean."""
        return self.observations - int(self.free[[BIOMASS, CATCHABILITY, FLOW, PERSISTENCE]].sum())

    def with_fixed(self, parameter: int, value: float) -> "Problem":
        bounds = self.bounds.copy()
        bounds[parameter] = value
        return replace(self, bounds=bounds)

    def at(self, persistence: float, root: float) -> Point:
        ratio = GREATEST_RATIO * root**4
        deviance, found = best_given(self.rate, self.cumulative, persistence, ratio, self.bounds)
        return Point(deviance if np.isfinite(deviance) else 1e300, found)


def maximise(problem: Problem, *, starts: int = 4, tolerance: float = 1e-7) -> Point:
    """A grid over a and the ratio, then a simplex from each of the grid's best local minima."""
    box = np.array([problem.bounds[PERSISTENCE], (0, float(problem.free[SIGMA_FLOW]))])
    axes = [
        np.unique(np.clip(v, *ends)) for v, ends in zip((PERSISTENCES, ROOTS), box, strict=True)
    ]
    grid = np.array([[problem.at(a, root).deviance for root in axes[1]] for a in axes[0]])
    around = np.lib.stride_tricks.sliding_window_view(np.pad(grid, 1, mode="edge"), (3, 3))
    minima = np.argwhere(grid == around.min(axis=(2, 3)))
    best = sorted(minima.tolist(), key=lambda place: grid[tuple(place)])[:starts]
    found = [_polish(problem, axes, place, tolerance) for place in best]
    return min(found, key=lambda point: point.deviance)


def maximise_roughly(problem: Problem) -> Point:
    """To about 0.01 in deviance, which is enough for limits."""
    return maximise(problem, starts=2, tolerance=1e-2)


def _polish(problem: Problem, axes: list[Floats], place: list[int], tolerance: float) -> Point:
    """The simplex moves in angles whose squared sines span the bounds, so it sticks to none."""
    free = [i for i, axis in enumerate(axes) if len(axis) > 1]
    start = np.array([axis[i] for axis, i in zip(axes, place, strict=True)])
    if not free:
        return problem.at(*start)
    least, width = np.array([(axes[i][0], axes[i][-1] - axes[i][0]) for i in free]).T

    def point(angles: Floats) -> Point:
        moved = start.copy()
        moved[free] = least + width * np.sin(angles) ** 2
        return problem.at(*moved)

    angles = np.arcsin(np.sqrt((start[free] - least) / width))
    simplex = angles + 0.06 * np.eye(len(free) + 1, len(free), -1)
    options = {"initial_simplex": simplex, "fatol": tolerance, "xatol": tolerance**0.5}
    return point(
        minimize(lambda x: point(x).deviance, angles, method="Nelder-Mead", options=options).x
    )


class Profile:
    """How far the deviance rises when one parameter is held away from its estimate."""

    def __init__(self, problem: Problem, best: Point, parameter: int) -> None:
        self._problem, self._parameter, self._best = problem, parameter, best
        self.rise = cache(self._rise)
        value = best.parameters[parameter]
        self._outward = [
            [*(v for v in steps if (v - end) * (value - end) > 0), end]
            for steps, end in zip(
                (value / MULTIPLES[:9], value * MULTIPLES), problem.bounds[parameter], strict=True
            )
        ]

    def _rise(self, value: float) -> float:
        if value == self._best.parameters[self._parameter]:
            return 0.0
        held = maximise_roughly(self._problem.with_fixed(self._parameter, value))
        return held.deviance - self._best.deviance

    def limits(self, cut_offs: Floats) -> tuple[float | None, float | None]:
        """On each side, the outermost value that is not rejected; None if that is the bound."""
        lower, upper = map(self._crossing, self._outward, cut_offs)
        return lower, upper

    def _crossing(self, outward: list[float], cut_off: float) -> float | None:
        values = [self._best.parameters[self._parameter], *outward]
        last = next(i for i in reversed(range(len(values))) if self.rise(values[i]) <= cut_off)
        if last == len(values) - 1:
            return None

        def excess(value: float) -> float:
            return max(self.rise(value), 0) ** 0.5 - cut_off**0.5

        return float(brentq(excess, values[last], values[last + 1], rtol=1e-5))

    def curve(self, lower: float, upper: float) -> tuple[Floats, Floats]:
        """Values to draw, from somewhat under `lower` to somewhat over `upper`, and their rises."""
        least, greatest = self._problem.bounds[self._parameter]
        value = self._best.parameters[self._parameter]
        ends = np.clip(
            [lower * (lower / value) ** 0.4, upper * (upper / value) ** 0.4],
            max(least, value / 20),
            min(greatest, value * 20),
        )
        values = np.unique([*np.geomspace(ends[0], value, 9), *np.geomspace(value, ends[1], 9)])
        return values, np.array([max(self.rise(each), 0.0) for each in values])
