"""Hamiltonian Monte Carlo transitions (Neal 2011), compiled.

A trajectory has a random length. If its energy drifts, as it does at a wall or in a funnel, it is
run again with half the step. The finer trajectory counts only if every coarser one also fails on
the way back, which keeps the chain reversible. One that fails at the finest step is a divergence.

The density arrives as a function pointer, so that this code is cached on disk apart from it.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import njit, typeof, types
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Density = Callable[[Floats, Floats, Any], float]
"""A compiled `density(position, gradient, data)`: fills the gradient, returns the log density."""

MOST_HALVINGS = 6
ENERGY_TOLERANCE = 6.0
TARGET_ACCEPTANCE = 0.8
SHORTEST, LONGEST = 0.5, 1.5  # a trajectory, as a share of the mean length

# Nothing here allocates, so reference counting is left out. NaN and infinity keep their meaning.
compiled = njit(
    cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"}, _nrt=False
)


class Tuning(NamedTuple):
    """`factor` is the Cholesky factor of the covariance of the leading coordinates, and `scales`
    are the standard deviations of the rest. `step` and the mean `length` are in those units."""

    factor: Floats
    scales: Floats
    step: float
    length: float
    most_steps: int


class Stretch(NamedTuple):
    """Successive states of one chain. `step` is where adaptation left it."""

    positions: Floats
    log_densities: Floats
    step: float
    divergences: int
    gradients: int


def advance(
    density: Density,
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
    size = len(start)
    positions, log_densities = np.empty((draws, size)), np.empty(draws)
    work = np.zeros((_WORK_ROWS, size))
    work[_HERE] = start
    momenta, uniforms = rng.standard_normal((draws * thin, size)), rng.random((draws * thin, 2))
    step, divergences, gradients = _specialised(typeof(data))(
        density, data, tuning, adapt, momenta, uniforms, work, positions, log_densities
    )
    return Stretch(positions, log_densities, step, divergences, gradients)


@cache
def _specialised(data: types.Type) -> Callable[..., tuple[float, int, int]]:
    vector, matrix = types.float64[::1], types.float64[:, ::1]
    density = types.FunctionType(types.float64(vector, vector, data))
    tuning = typeof(Tuning(np.eye(2), np.ones(2), 1.0, 1.0, 1))
    return _transitions.compile(
        (density, data, tuning, types.boolean, matrix, matrix, matrix, matrix, vector)
    )


# A point of phase space is three rows of the work array: position, gradient and momentum.
_HERE, _THERE, _BACK, _WORK_ROWS = 0, 3, 6, 9
_GRADIENT, _MOMENTUM = 1, 2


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
    here, there, back = work[_HERE:_THERE], work[_THERE:_BACK], work[_BACK:]
    thin = len(momenta) // len(positions)
    log_density = density(here[0], here[_GRADIENT], data)
    step, log_step_sum = tuning.step, 0.0
    divergences = gradients = 0
    for n in range(len(momenta)):
        for i in range(work.shape[1]):
            here[_MOMENTUM, i] = momenta[n, i]
        share = SHORTEST + (LONGEST - SHORTEST) * uniforms[n, 0]
        steps = math.ceil(share * min(tuning.length / step, tuning.most_steps))

        halvings, proposed, gain = 0, 0.0, math.nan
        for halvings in range(MOST_HALVINGS + 1):
            proposed, gain, used = _trajectory(
                density, data, tuning, here, there, log_density, step, steps, halvings
            )
            gradients += used
            if not math.isnan(gain):
                break
        divergences += math.isnan(gain)

        accepted = math.log(uniforms[n, 1]) < gain
        for coarser in range(halvings):
            if accepted:
                _, back_gain, used = _trajectory(
                    density, data, tuning, there, back, proposed, -step, steps, coarser
                )
                gradients += used
                accepted = math.isnan(back_gain)
        if accepted:
            log_density = proposed
            _copy(there, here)

        if adapt:
            acceptance = 0.0 if halvings else math.exp(min(gain, 0.0))
            step *= math.exp((acceptance - TARGET_ACCEPTANCE) * 1.5 / math.sqrt(n + 4))
            step = min(step, tuning.length)
            log_step_sum += (n + 1) * math.log(step)
        log_densities[n // thin] = log_density
        for i in range(work.shape[1]):
            positions[n // thin, i] = here[0, i]
    if adapt:
        step = math.exp(2 * log_step_sum / (len(momenta) * (len(momenta) + 1)))
    return step, divergences, gradients


@compiled
def _trajectory(
    density: Density,
    data: Any,
    tuning: Tuning,
    start: Floats,
    end: Floats,
    log_density: float,
    step: float,
    steps: int,
    halvings: int,
) -> tuple[float, float, int]:
    """Leapfrog from `start` into `end`.

    Returns the log density there, the fall in energy (NaN if the energy drifted) and the number
    of gradients used.
    """
    _copy(start, end)
    position, gradient, momentum = end[0], end[_GRADIENT], end[_MOMENTUM]
    factor, scales, leading = tuning.factor, tuning.scales, len(tuning.factor)
    step, steps = step / (1 << halvings), steps << halvings
    first = lowest = highest = energy = _kick(tuning, gradient, momentum, 0.0) - log_density
    for n in range(steps):
        _kick(tuning, gradient, momentum, step / 2)
        for i in range(leading):
            velocity = 0.0
            for j in range(i + 1):
                velocity += factor[i, j] * momentum[j]
            position[i] += step * velocity
        rest, rest_momentum = position[leading:], momentum[leading:]
        for i in range(len(scales)):
            rest[i] += step * scales[i] * rest_momentum[i]
        log_density = density(position, gradient, data)
        energy = _kick(tuning, gradient, momentum, step / 2) - log_density
        lowest, highest = min(lowest, energy), max(highest, energy)
        if not math.isfinite(energy) or highest - lowest > ENERGY_TOLERANCE:
            return log_density, math.nan, n + 1
    return log_density, first - energy, steps


@compiled
def _kick(tuning: Tuning, gradient: Floats, momentum: Floats, step: float) -> float:
    """Add `step` times the force to the momentum, and return the kinetic energy."""
    factor, scales, leading = tuning.factor, tuning.scales, len(tuning.factor)
    for i in range(leading):
        push = step * gradient[i]
        for j in range(i + 1):
            momentum[j] += factor[i, j] * push
    rest, rest_gradient = momentum[leading:], gradient[leading:]
    for i in range(len(scales)):
        rest[i] += step * scales[i] * rest_gradient[i]
    squares = 0.0
    for i in range(len(momentum)):
        squares += momentum[i] * momentum[i]
    return squares / 2


@compiled
def _copy(source: Floats, target: Floats) -> None:
    for row in range(len(source)):
        for i in range(source.shape[1]):
            target[row, i] = source[row, i]
