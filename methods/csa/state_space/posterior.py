"""The state-space model's posterior: parameters by importance sampling, states by smoothing."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from methods.csa.state_space.filtering import (
    LOG,
    LOGIT,
    PLAIN,
    STATES,
    TANH,
    Filtered,
    Space,
    filter_many,
    find_mode,
)
from zapas_core.arrays import Floats

_STARTS = 4
# The proposal is Student's t. It is fitted again to the weighted points, round by round.
_FREEDOM, _ROUND, _MOST_ROUNDS, _WIDENING = 7, 1500, 8, 1.1
# A proposal is kept once the effective share of its points reaches this.
_GOOD_SHARE = 0.3
_MOST_POINTS = 60_000
_CURVE_STEP = 1e-3
_BOUNDED = {PLAIN: np.positive, LOG: np.exp, LOGIT: expit, TANH: np.tanh}
_JITTER = 1e-12 * np.eye(STATES)


@dataclass(frozen=True)
class Mode:
    """`inverse` is the search's own guess of the posterior's covariance."""

    point: Floats
    inverse: Floats
    log_posterior: float
    converged: bool


@dataclass(frozen=True)
class Posterior:
    """Points on the scale with no bounds, with weights that add up to one."""

    mode: Mode
    points: Floats
    weights: Floats

    @property
    def ess(self) -> float:
        return float(1 / (self.weights**2).sum())

    def resampled(self, count: int, rng: np.random.Generator) -> Floats:
        """Systematic resampling, which adds the least noise."""
        marks = (rng.random() + np.arange(count)) / count
        chosen = np.searchsorted(np.cumsum(self.weights), marks)
        return self.points[rng.permutation(np.minimum(chosen, len(self.points) - 1))]


def climb(space: Space, start: Floats) -> Mode:
    point, inverse = start.copy(), np.diag(np.minimum(space.prior_sd, 0.3) ** 2)
    converged = find_mode(space, point, inverse)
    [height] = filter_many(space, point[None], keep=False).log_posterior
    return Mode(point, inverse, float(height), converged)


def best_mode(space: Space) -> Mode:
    scatter = np.random.default_rng(0).standard_normal((_STARTS, space.free.size))
    scatter[0] = 0
    modes = (climb(space, space.prior_mean + 0.5 * space.prior_sd * each) for each in scatter)
    return max(modes, key=lambda mode: (mode.converged, mode.log_posterior))


def curvature(space: Space, mode: Floats) -> Floats:
    """The covariance of the normal that has the posterior's curvature at its mode."""
    size = mode.size
    steps = _CURVE_STEP * np.eye(size)
    first, second = np.triu_indices(size, 1)
    moves = np.vstack([np.zeros(size), steps, -steps, steps[first] + steps[second]])
    heights = filter_many(space, mode + moves, keep=False).log_posterior
    up, down, both = np.split(heights[1:] - heights[0], [size, 2 * size])
    bend = np.diag(-up - down)
    bend[first, second] = bend[second, first] = up[first] + up[second] - both
    scales = np.outer(space.prior_sd, space.prior_sd)
    precisions, axes = np.linalg.eigh(
        np.nan_to_num(bend / _CURVE_STEP**2 * scales, posinf=0, neginf=0)
    )
    # No direction is far wider than the prior.
    covariance: Floats = (axes / precisions.clip(min=0.5)) @ axes.T * scales
    return covariance


def parameters_at(space: Space, points: Floats) -> Floats:
    """Every parameter on its own scale, along the last axis."""
    parameters = np.tile(space.fixed, (*points.shape[:-1], 1))
    for k, (position, scale) in enumerate(zip(space.free, space.scale, strict=True)):
        parameters[..., position] = _BOUNDED[scale](points[..., k])
    return parameters


def sample(space: Space, wanted_ess: float) -> Posterior:
    """The random numbers are the same in every run, so no seed moves the estimates."""
    mode, rng = best_mode(space), np.random.default_rng(0)
    if not mode.converged:
        return Posterior(mode, mode.point[None], np.ones(1))
    mean, root = mode.point, _root(curvature(space, mode.point), space)
    for _ in range(_MOST_ROUNDS):
        points, log_weights = _proposed(space, mean, root, _ROUND, rng)
        weights, share = _tempered(log_weights), _effective(_normalised(log_weights)) / _ROUND
        mean = weights @ points
        root = _root(np.cov(points.T, aweights=weights, ddof=0).reshape(root.shape), space)
        if share > _GOOD_SHARE:
            break
    points, log_weights = _proposed(space, mean, root, _ROUND, rng)
    while (ess := _effective(_normalised(log_weights))) < wanted_ess and len(points) < _MOST_POINTS:
        lacking = int(len(points) * min(1.1 * wanted_ess / ess - 1, 3))
        more, their = _proposed(space, mean, root, min(lacking, _MOST_POINTS - len(points)), rng)
        points, log_weights = np.vstack([points, more]), np.concatenate([log_weights, their])
    return Posterior(mode, points, _normalised(log_weights))


def smoothed(filtered: Filtered, rng: np.random.Generator | None) -> Floats:
    """States by point, year and kind, given all the data: drawn, or with no `rng` their means.

    Backward from the last year: x | x' ~ N(mean + J (x' - next_mean), V - J F V), where
    J = V F' (F V F' + Q)^-1.
    """
    mean, spread = filtered.mean, filtered.covariance
    carried = filtered.slopes @ spread
    ahead = carried @ filtered.slopes.swapaxes(-1, -2) + _JITTER
    ahead += filtered.next_variance[..., None] * np.eye(STATES)
    gain = np.linalg.solve(ahead, carried).swapaxes(-1, -2)
    gain[:, -1] = 0
    states = mean.copy()
    if rng is not None:
        states += drawn_about_zero(spread - gain @ carried, rng)
    for year in range(mean.shape[1] - 2, -1, -1):
        miss = states[:, year + 1] - filtered.next_mean[:, year]
        states[:, year] += (gain[:, year] @ miss[..., None])[..., 0]
    return states


def drawn_about_zero(covariance: Floats, rng: np.random.Generator) -> Floats:
    """One normal draw for each matrix. Rounding may leave a variance of none a little negative."""
    root = np.linalg.cholesky(covariance + 1e3 * _JITTER)
    return (root @ rng.standard_normal((*covariance.shape[:-1], 1)))[..., 0]


def _root(covariance: Floats, space: Space) -> Floats:
    """No direction is far wider than the prior, or has no width at all."""
    scaled = covariance / np.outer(space.prior_sd, space.prior_sd)
    variances, axes = np.linalg.eigh(scaled)
    return space.prior_sd[:, None] * axes * np.sqrt(variances.clip(1e-8, 2))


def _proposed(
    space: Space, mean: Floats, root: Floats, count: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    standard = rng.standard_normal((count, mean.size))
    standard *= np.sqrt((_FREEDOM - 2) / rng.chisquare(_FREEDOM, (count, 1)))
    points = mean + _WIDENING * standard @ root.T
    distance = (standard**2).sum(axis=1) / (_FREEDOM - 2)
    log_proposal = -(_FREEDOM + mean.size) / 2 * np.log1p(distance)
    return points, filter_many(space, points, keep=False).log_posterior - log_proposal


def _normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def _effective(weights: Floats) -> float:
    return float(1 / (weights**2).sum())


def _tempered(log_weights: Floats) -> Floats:
    """Flattened until enough points count to fit a proposal to."""
    for power in (1.0, 0.7, 0.5, 0.3, 0.1):
        if _effective(weights := _normalised(power * log_weights)) > _ROUND / 10:
            break
    return weights
