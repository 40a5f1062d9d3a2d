"""The Tweedie likelihood for 1 < p < 2, by the series of Dunn and Smyth (2005).

    log f(y; mu, phi, p) = log f(y; y, phi, p) - deviance / (2 phi)

The first term is a smooth function of log y. So it is summed on a fixed grid, with weights that
interpolate to the data, and the cost of the series does not grow with the number of reports.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaln, xlogy

from methods.shared.regression.scoring import downhill
from zapas_core.arrays import Floats

LOWEST_POWER, HIGHEST_POWER = 1.05, 1.99
GRID_STEP = 0.05
TERMS = 96
# With this many lumps in a catch, the saddlepoint approximation is exact to seven figures.
MANY_LUMPS = 1e6
LEAST_DISPERSION = 1e-12
# Half the width of the finite differences, and the longest step, in log dispersion and in power.
_NUDGE = np.array([1e-3, 1e-3])
_REACH = np.array([1.0, 0.12])


@dataclass(frozen=True)
class Shape:
    """The variance is dispersion x mean^power."""

    dispersion: float
    power: float

    def is_near(self, other: "Shape", tolerance: float) -> bool:
        moved = abs(np.log(self.dispersion / other.dispersion)), abs(self.power - other.power)
        return bool(max(moved) < tolerance)


class Likelihood:
    """Of one set of observations. `loss` is `Regression.loss` at given means, by power."""

    def __init__(self, observed: Floats) -> None:
        self._logs = np.log(observed[observed > 0])
        self._count = len(observed)
        self._nodes, self._weights = _grid(self._logs)
        self.centre = float(self._logs.mean())

    def deviance(self, loss: float, power: float) -> float:
        saturated = np.exp((2 - power) * self._logs).sum() / ((1 - power) * (2 - power))
        return max(2 * float(loss + saturated), 0.0)

    def log_likelihood(self, deviance: float, shape: Shape) -> float:
        saturated = self._weights @ saturated_log_density(self._nodes, shape)
        return float(saturated - deviance / (2 * shape.dispersion))

    def first_shape(self, loss: float, power: float) -> Shape:
        return Shape(max(self.deviance(loss, power) / self._count, LEAST_DISPERSION), power)

    def improve(
        self, shape: Shape, loss: Callable[[float], float], *, fixed: bool, freedom: float = 0.0
    ) -> Shape:
        """One Newton step in the dispersion and, unless it is `fixed`, the power.

        The step is taken in the log variance at a typical catch, which is nearly independent of
        the power. `freedom` is what the means have used up; allowing for it makes this REML.
        """
        here = np.array([np.log(shape.dispersion) + shape.power * self.centre, shape.power])
        deviances: dict[float, float] = {}

        def shape_at(variance: float, power: float) -> Shape:
            return Shape(float(np.exp(variance - power * self.centre)), float(power))

        def cost(*nudges: int) -> float:
            variance, power = here + _NUDGE * nudges
            if power not in deviances:
                deviances[power] = self.deviance(loss(power), power)
            fit = self.log_likelihood(deviances[power], shape_at(variance, power))
            return float(-fit - freedom * variance / 2)

        middle, right, left = cost(0, 0), cost(1, 0), cost(-1, 0)
        gradient = np.array([(right - left) / 2, 0.0])
        hessian = np.diag([right - 2 * middle + left, 1.0])
        if not fixed:
            up, down = cost(0, 1), cost(0, -1)
            at_bound = shape.power >= HIGHEST_POWER if up < down else shape.power <= LOWEST_POWER
            if not at_bound:
                gradient[1], hessian[1, 1] = (up - down) / 2, up - 2 * middle + down
                both = cost(1, 1) - 2 * middle + cost(-1, -1)
                hessian[0, 1] = hessian[1, 0] = (both - np.trace(hessian)) / 2
        variance, power = here + _NUDGE * downhill(gradient, hessian, _REACH / _NUDGE)
        moved = shape_at(variance, np.clip(power, LOWEST_POWER, HIGHEST_POWER))
        if moved.dispersion < LEAST_DISPERSION or shape.dispersion <= LEAST_DISPERSION:
            return Shape(max(moved.dispersion, LEAST_DISPERSION), shape.power)
        return moved


def saturated_log_density(log_y: Floats, shape: Shape) -> Floats:
    """log f(y; y): a Poisson number of gamma lumps, summed over the numbers that matter."""
    power, dispersion = shape.power, shape.dispersion
    lump_shape = (2 - power) / (power - 1)
    expected = np.exp((2 - power) * log_y) / (dispersion * (2 - power))
    density = -(np.log(2 * np.pi * dispersion) + power * log_y) / 2
    few = expected < MANY_LUMPS
    expected = expected[few]
    lumps, stride = _lumps(expected, np.sqrt(expected * (power - 1)))
    log_z = np.log(expected) + lump_shape * np.log(expected * lump_shape)
    if lumps.size and lumps.max() < lumps.size:
        every = np.arange(lumps.max() + 1)
        constants = (gammaln(every + 1) + gammaln(every * lump_shape))[lumps]
    else:
        constants = gammaln(lumps + 1) + gammaln(lumps * lump_shape)
    terms = lumps * log_z[:, None] - constants
    largest = terms.max(axis=1)
    scaled = np.exp(np.maximum(terms - largest[:, None], -50))
    series = largest + np.log(stride * scaled.sum(axis=1))
    density[few] = series - expected * (1 + lump_shape) - log_y[few]
    return density


def probability_below(y: Floats, mean: Floats, shape: Shape) -> Floats:
    """P(Y <= y), which at zero is the chance of no catch."""
    power, dispersion = shape.power, max(shape.dispersion, 1e-6)
    expected = mean ** (2 - power) / (dispersion * (2 - power))
    lumps, stride = _lumps(expected, np.sqrt(expected))
    chance = np.exp(xlogy(lumps, expected[:, None]) - expected[:, None] - gammaln(lumps + 1))
    scale = dispersion * (power - 1) * mean ** (power - 1)
    below = gammainc(lumps * (2 - power) / (power - 1), (y / scale)[:, None])
    return np.exp(-expected) + stride * (chance * below).sum(axis=1)


def _lumps(centre: Floats, spread: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Whole numbers around each centre. A wide bell is summed exactly from every few terms."""
    stride = np.maximum(spread // 3, 1).astype(np.int64)
    first = np.maximum(np.rint(centre).astype(np.int64) - stride * (TERMS // 2), 1)
    return first[:, None] + stride[:, None] * np.arange(TERMS), stride


def _grid(values: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights with sum(w f(node)) = sum(f(value)) for any f that is locally cubic."""
    origin = values.min() - GRID_STEP
    place = np.maximum((values - origin) / GRID_STEP, 1)
    node = place.astype(np.intp)
    place -= node
    size = int(node.max()) + 3
    moments = np.array([np.bincount(node, place**order, size) for order in range(4)])
    lagrange = np.linalg.inv(np.vander([-1, 0, 1, 2], increasing=True)).T @ moments
    weights = np.sum([np.roll(row, shift) for shift, row in enumerate(lagrange, -1)], axis=0)
    used = np.flatnonzero(np.abs(weights) > 1e-12)
    return origin + GRID_STEP * used, weights[used]
