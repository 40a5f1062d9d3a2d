"""Hamiltonian Monte Carlo transitions (Neal 2011), compiled.

A trajectory has a random number of steps. A step in which the energy drifts, as it does at a wall
or in a funnel, is taken again in 2, 4, 8... parts. The finer step counts only if every coarser one
also fails on the way back; otherwise the trajectory turns round where it is. Either way the step
is reversible and keeps volume. A step that fails at the finest division is a divergence.

The density arrives as a function pointer, so that this code is cached on disk apart from it.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import njit, typeof, types

from zapas_core.arrays import Floats

Density = Callable[[Floats, Floats, Any], float]
"""A compiled `density(position, gradient, data)`: fills the gradient, returns the log density."""

MOST_STEPS = 24  # in a trajectory of the mean length
MOST_HALVINGS = 10
ENERGY_TOLERANCE = 2.0
TARGET_ACCEPTANCE = 0.8
SHORTEST, LONGEST = 0.5, 1.5  # a trajectory, as a share of the mean length

# Nothing here allocates, so reference counting is left out. There is no fastmath: reordered sums
# can round differently from one compilation to the next, and a seed would then give other chains.
compiled: Callable[[Any], Any] = njit(  # type: ignore[call-overload]
    cache=True, nogil=True, error_model="numpy", _nrt=False
)


class Tuning(NamedTuple):
    """`factor` is the Cholesky factor of the covariance of the leading coordinates, and `scales`
    are the standard deviations of the rest. `step` and the mean `length` are in those units."""

    factor: Floats
    scales: Floats
    step: float
    length: float


class Stretch(NamedTuple):
    """Successive states of one chain. `step` is where adaptation left it."""

    positions: Floats
    log_densities: Floats
    step: float
    divergences: int
    gradients: int


class Dynamics:
    """The compiled transitions for a density whose last argument has the type of `data`."""

    def __init__(self, density: Density, data: Any):
        self._density, self._transitions = density, _specialised(typeof(data))

    def advance(
        self,
        data: Any,
        start: Floats,
        tuning: Tuning,
        rng: np.random.Generator,
        draws: int,
        *,
        thin: int = 1,
        adapt: bool = False,
    ) -> Stretch:
        """Make `draws` x `thin` transitions from `start`, without the interpreter's lock."""
        size, count = len(start), draws * thin
        positions, log_densities = np.empty((draws, size)), np.empty(draws)
        work = np.zeros((_POINTS, _ROWS, size))
        work[0, _POSITION] = start
        momenta, uniforms = rng.standard_normal((count, size)), rng.random((count, 2))
        step, divergences, gradients = self._transitions(
            self._density, data, tuning, adapt, momenta, uniforms, work, positions, log_densities
        )
        return Stretch(positions, log_densities, step, divergences, gradients)


@cache
def _specialised(data: types.Type) -> Callable[..., tuple[float, int, int]]:
    vector, matrix, cube = types.float64[::1], types.float64[:, ::1], types.float64[:, :, ::1]
    density = types.FunctionType(types.float64(vector, vector, data))
    tuning = typeof(Tuning(np.eye(2), np.ones(2), 1.0, 1.0))
    return _transitions.compile(
        (density, data, tuning, types.boolean, matrix, matrix, cube, matrix, vector)
    )


# The rows of a point of phase space. The force is the gradient in the units of the momentum.
_POSITION, _MOMENTUM, _FORCE, _ROWS = range(4)
_POINTS = 4


@compiled
def _transitions(
    density: Density,
    data: Any,
    tuning: Tuning,
    adapt: bool,
    momenta: Floats,
    uniforms: Floats,
    work: Floats,
    positions: Floats,
    log_densities: Floats,
) -> tuple[float, int, int]:
    here, moving, ahead, back = work[0], work[1], work[2], work[3]
    size, thin = work.shape[2], len(momenta) // len(positions)
    log_density = _evaluate(density, data, tuning, here)
    step, log_step_sum = tuning.step, 0.0
    divergences = gradients = 0
    for n in range(len(momenta)):
        for i in range(size):
            here[_MOMENTUM, i] = momenta[n, i]
        _copy(here, moving)
        steps = math.ceil((SHORTEST + (LONGEST - SHORTEST) * uniforms[n, 0]) * tuning.length / step)
        proposed, diverged, whole = log_density, False, 0
        for _ in range(steps):
            halvings, reached, used = _step(
                density, data, tuning, moving, ahead, proposed, step, MOST_HALVINGS + 1
            )
            gradients += used
            whole += halvings == 0
            sound = halvings <= MOST_HALVINGS
            diverged |= not sound
            if sound and halvings:
                fewest, _, used = _step(
                    density, data, tuning, ahead, back, reached, -step, halvings
                )
                gradients += used
                sound = fewest == halvings
            if sound:
                moving, ahead, proposed = ahead, moving, reached
            else:
                for i in range(size):
                    moving[_MOMENTUM, i] = -moving[_MOMENTUM, i]
        divergences += diverged

        gain = proposed - _kinetic(moving) - log_density + _kinetic(here)
        if math.log(uniforms[n, 1]) < gain:
            here, moving, log_density = moving, here, proposed
        if adapt:
            acceptance = math.exp(min(gain, 0.0)) * whole / steps
            step *= math.exp((acceptance - TARGET_ACCEPTANCE) * 1.5 / math.sqrt(n + 4))
            step = min(max(step, tuning.length / MOST_STEPS), tuning.length)
            log_step_sum += (n + 1) * math.log(step)
        log_densities[n // thin] = log_density
        for i in range(size):
            positions[n // thin, i] = here[_POSITION, i]
    if adapt:
        step = math.exp(2 * log_step_sum / (len(momenta) * (len(momenta) + 1)))
    return step, divergences, gradients


@compiled
def _step(
    density: Density,
    data: Any,
    tuning: Tuning,
    start: Floats,
    end: Floats,
    log_density: float,
    step: float,
    tries: int,
) -> tuple[int, float, int]:
    """Go from `start` into `end` in 1, 2, 4... leapfrogs, the fewest that hold the energy.

    Returns the number of halvings, which is `tries` if none served, the log density at the end
    and the number of gradients used.
    """
    first, used = _kinetic(start) - log_density, 0
    for halvings in range(tries):
        _copy(start, end)
        lowest = highest = first
        for _ in range(1 << halvings):
            log_density = _leapfrog(density, data, tuning, end, step / (1 << halvings))
            used += 1
            energy = _kinetic(end) - log_density
            lowest, highest = min(lowest, energy), max(highest, energy)
            if not math.isfinite(energy) or highest - lowest > ENERGY_TOLERANCE:
                break
        else:
            return halvings, log_density, used
    return tries, log_density, used


@compiled
def _leapfrog(density: Density, data: Any, tuning: Tuning, point: Floats, step: float) -> float:
    position, momentum, force = point[_POSITION], point[_MOMENTUM], point[_FORCE]
    factor, scales, leading = tuning.factor, tuning.scales, len(tuning.factor)
    for i in range(len(momentum)):
        momentum[i] += step / 2 * force[i]
    for i in range(leading):
        velocity = 0.0
        for j in range(i + 1):
            velocity += factor[i, j] * momentum[j]
        position[i] += step * velocity
    rest, rest_momentum = position[leading:], momentum[leading:]
    for i in range(len(scales)):
        rest[i] += step * scales[i] * rest_momentum[i]
    log_density = _evaluate(density, data, tuning, point)
    for i in range(len(momentum)):
        momentum[i] += step / 2 * force[i]
    return log_density


@compiled
def _evaluate(density: Density, data: Any, tuning: Tuning, point: Floats) -> float:
    """Fill in the point's force, and return its log density."""
    force, factor, scales = point[_FORCE], tuning.factor, tuning.scales
    log_density = density(point[_POSITION], force, data)
    for i in range(len(factor)):
        push, force[i] = force[i], 0.0
        for j in range(i + 1):
            force[j] += factor[i, j] * push
    rest = force[len(factor) :]
    for i in range(len(scales)):
        rest[i] *= scales[i]
    return log_density


@compiled
def _kinetic(point: Floats) -> float:
    squares = 0.0
    for i in range(point.shape[1]):
        squares += point[_MOMENTUM, i] ** 2
    return squares / 2


@compiled
def _copy(source: Floats, target: Floats) -> None:
    for row in range(len(source)):
        for i in range(source.shape[1]):
            target[row, i] = source[row, i]
