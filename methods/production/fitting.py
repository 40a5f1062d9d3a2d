"""Sample the production model's posterior."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from methods.production.layout import ABSENT, LOG_K, LOG_R, PSI, Data, lay_out
from methods.production.model import ProductionDraws, ProductionInput, bmsy_over_k
from methods.production.posterior import fold, log_posterior, unfold
from methods.shared.sampling.chains import Goal, Sample, sample_targets
from methods.shared.sampling.hamiltonian import Density
from zapas_core.arrays import Floats
from zapas_core.progress import Progress, silent

STARTS_TRIED = 8  # for each chain
PSEUDO_PRECISION = 0.4  # of a pseudo-observation, as a share of that of the process
VAGUE_VARIANCE = 1.0  # of a log index that holds a state no better than no index does
_PARAMETERS = 4  # log K, r, log psi and m, with which a record begins
_KEPT_PATHS = 3  # states, medians and catch multipliers, with which it ends


def sample(
    model: ProductionInput,
    *,
    seed: int,
    min_ess: float = 1000,
    max_rhat: float = 1.01,
    cores: int | None = None,
    progress: Progress = silent,
) -> ProductionDraws:
    """Run four chains until they reach `min_ess` and `max_rhat`, or a limit on the work.

    The draws depend on the model and the seed, and not on the `cores` (default: all). `progress`
    is called in the caller's thread.
    """
    return sample_many(
        [model], seed=seed, min_ess=min_ess, max_rhat=max_rhat, cores=cores, progress=progress
    )[0]


def sample_many(
    models: Sequence[ProductionInput],
    *,
    seed: int,
    min_ess: float = 1000,
    max_rhat: float = 1.01,
    effort: float = 1.0,
    cores: int | None = None,
    progress: Progress = silent,
) -> list[ProductionDraws]:
    """What `sample` gives for each model, with the cores shared among them."""
    targets = [Posterior(lay_out(model)) for model in models]
    goal = Goal(min_ess, max_rhat, effort)
    samples = sample_targets(targets, goal, seed=seed, cores=cores, progress=progress)
    return [
        _draws(model, target.arrays, drawn, seed)
        for model, target, drawn in zip(models, targets, samples, strict=True)
    ]


@dataclass(frozen=True)
class Posterior:
    """The model as the sampler's target."""

    arrays: Data
    pseudo_observed: bool = False

    @property
    def density(self) -> Density:
        return log_posterior

    @property
    def leading(self) -> int:
        return self.parameters + self.pseudo_observed * len(self.arrays.years)

    @property
    def parameters(self) -> int:
        return int(self.arrays.constants["states_at"][0])

    @property
    def scales(self) -> Floats:
        c, series = self.arrays.constants[0], self.arrays.series
        scales = np.ones(
            self.parameters + len(self.arrays.years) * (1 + (c["catches_at"] != ABSENT))
        )
        precisions = np.full(self.parameters, 100.0)
        precisions[[LOG_K, LOG_R]] += c["k_precision"], c["r_precision"]
        precisions[PSI] += c["psi_precision"] + min(c["psi_a"], c["psi_b"])
        if c["shape_at"] != ABSENT:
            precisions[c["shape_at"]] += c["shape_precision"]
        for variance in self.arrays.variances[self.arrays.variances["at"] != ABSENT]:
            precisions[variance["at"]] = 10 + 2 * variance["shape"]
        sampled = series[series["at"] != ABSENT]
        precisions[sampled["at"]] += sampled["q_precision"]
        scales[: self.parameters] = precisions**-0.5
        return scales

    def data(self) -> Data:
        return Data(*(array.copy() for array in self.arrays))

    def start(self, rng: np.random.Generator) -> Floats:
        """The best of a few scattered points, with K raised by degrees from its prior median.

        A stock too small for its catches crashes to the floor, where the gradient is no help.
        """
        data, scales = self.data(), self.scales
        c, gradient = data.constants[0], np.empty(len(scales))
        centre = np.zeros(len(scales))
        centre[LOG_R] = c["r_mean"]
        centre[PSI] = math.log(c["psi_a"] / c["psi_b"]) if c["psi_a"] else c["psi_mean"]
        if c["shape_at"] != ABSENT:
            centre[c["shape_at"]] = c["shape_mean"]
        groups = data.variances[1:]
        centre[groups["at"][groups["at"] != ABSENT]] = 2.0
        safe = max(math.log(data.years["catch"].sum()) + 1, c["k_mean"])
        points = centre + scales * rng.standard_normal((STARTS_TRIED, len(scales)))
        points[:, LOG_K] += np.linspace(c["k_mean"], safe, STARTS_TRIED)
        for series in data.series[data.series["at"] != ABSENT]:
            points[:, series["at"]] += series["q_mean"] if series["anchored"] else 0.5
        heights = [log_posterior(point, gradient, data) for point in points]
        return points[np.nan_to_num(heights, nan=-np.inf).argmax()]

    def refined(self, positions: Floats, *, rough: bool = False) -> tuple[Self, Floats]:
        """Fit the guide to the draws: next median = slope x + a line in the catch multiplier and
        the parameters. The slopes are the mean derivatives; the rest is a regression.

        Where a small stock only just outlives its catches, its path through years with no index
        hangs on the last digits of K and r. That is what makes a posterior rough, and the cure is
        a pseudo-observation of each such state at its mean, at the price of correlating their z.
        """
        scalars, paths = self._unfolded(positions)
        states, medians, multipliers, slopes, by_log_catch = paths.transpose(1, 0, 2)
        data = self.data()
        slope = data.years["guide_slope"] = slopes.clip(-2, 5).mean(axis=0)
        by_catch = data.years["guide_catch"] = (by_log_catch / multipliers).clip(-5).mean(axis=0)
        drifts = medians[:, 1:] - (slope * states + by_catch * multipliers)[:, :-1]

        centre = positions[:, : self.parameters].mean(axis=0)
        centred = positions[:, : self.parameters] - centre
        products = np.einsum("ni,nj->ij", centred, centred)
        products += np.diag(products.diagonal() / len(positions) + 1e-12)
        moments = np.einsum("ni,nt->it", centred, drifts)
        data.drift[:-1, :-1] = np.einsum("ij,jt->it", np.linalg.inv(products), moments)
        data.drift[-1, :-1] = drifts.mean(axis=0)
        data.drift[-1] -= np.einsum("i,it->t", centre, data.drift[:-1])

        if rough:
            data.years["pseudo_precision"] = PSEUDO_PRECISION / np.median(scalars[:, _PARAMETERS])
            telling = data.observations[data.observations["variance"] < VAGUE_VARIANCE]
            data.years["pseudo_precision"][telling["year"]] = 0.0
            data.years["pseudo_state"] = states.mean(axis=0)

        moved = positions.copy()
        fold(moved, np.empty(positions.shape[1]), data, paths)
        return replace(self, arrays=data, pseudo_observed=self.pseudo_observed or rough), moved

    def record(self, positions: Floats) -> Floats:
        scalars, paths = self._unfolded(positions)
        return np.hstack([scalars, paths[:, :_KEPT_PATHS].reshape(len(paths), -1)])

    def watched(self, records: Floats) -> list[Floats]:
        (log_k, r, log_psi, shape), variances, _, paths = _split(self.arrays, records)
        watched = [log_k, r, log_psi, np.exp(paths[..., 0, -1]) / bmsy_over_k(shape)]
        if self.arrays.constants["shape_at"][0] != ABSENT:
            watched.append(shape)
        if self.arrays.variances["at"][0] != ABSENT:
            watched.append(variances[..., 0])
        return watched

    def _unfolded(self, positions: Floats) -> tuple[Floats, Floats]:
        data, count = self.data(), len(positions)
        scalars = np.empty((count, _PARAMETERS + len(data.variances) + 2 * len(data.series)))
        paths = np.empty((count, 5, len(data.years)))
        # Numba would compile the model a second time for a strided array.
        positions = np.ascontiguousarray(positions)
        unfold(positions, np.empty(positions.shape[1]), data, scalars, paths)
        return scalars, paths


def _split(data: Data, records: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    ends = np.cumsum([_PARAMETERS, len(data.variances), 2 * len(data.series)])
    parameters, variances, levels, paths = np.split(records, ends, axis=-1)
    paths = paths.reshape(*records.shape[:-1], _KEPT_PATHS, -1)
    return np.moveaxis(parameters, -1, 0), variances, levels, paths


def _draws(model: ProductionInput, data: Data, drawn: Sample, seed: int) -> ProductionDraws:
    (log_k, r, log_psi, shape), variances, levels, paths = _split(data, drawn.records)
    states, medians, multipliers = np.moveaxis(paths, -2, 0)
    k = np.exp(log_k) * model.catches.mean()
    level = np.random.default_rng(seed).normal(levels[..., ::2], levels[..., 1::2])
    q = np.full((*k.shape, model.indices.shape[1]), np.nan)
    q[..., data.series["column"]] = np.exp(level + data.series["centre"]) / k[..., None]
    fixed_shape = isinstance(model.shape, int | float)
    return ProductionDraws(
        k=k,
        r=r.copy(),
        psi=np.exp(log_psi),
        shape=np.full(k.shape, model.shape, dtype=float) if fixed_shape else shape.copy(),
        sigma_process=np.sqrt(variances[..., 0]),
        q=q,
        extra_obs_variance=variances[..., 1:].copy(),
        depletion=np.exp(states),
        catches=model.catches * multipliers,
        process_deviations=states - medians,
        divergences=drawn.divergences,
        transitions=drawn.transitions,
        min_ess=drawn.min_ess,
        max_rhat=drawn.max_rhat,
        converged=drawn.converged,
    )
