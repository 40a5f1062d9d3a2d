"""How much the priors decide: each against its posterior, and the effect of the prior on q."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy.special import betaincinv, gammainccinv, ndtri

from methods.production.model import Beta, InverseGamma, LogNormal, ProductionDraws, ProductionInput
from methods.production.results import DensityPoint, PriorRow, QPriorRow
from methods.production.summaries import pooled, thinned
from zapas_core.arrays import Floats

# Reweighted draws must be worth this many independent ones; otherwise the model is refitted.
FEWEST_REWEIGHTED = 300
_POINTS = 100
_EVEN_SHARES = (np.arange(2000) + 0.5) / 2000

Distribution = LogNormal | Beta | InverseGamma


def prior_rows(model: ProductionInput, draws: ProductionDraws, level: float) -> list[PriorRow]:
    shares = np.array([0.5, (1 - level) / 2, (1 + level) / 2])
    rows = []
    for name, prior, values in _estimated(model, draws):
        median, lower, upper = _quantiles(prior, shares).tolist()
        ratio = np.log(values).var() / np.log(_quantiles(prior, _EVEN_SHARES)).var()
        rows.append(PriorRow(name, median, lower, upper, float(ratio)))
    return rows


def densities(model: ProductionInput, draws: ProductionDraws) -> Iterator[DensityPoint]:
    """Both curves, over the bulk of the prior and nearly all of the posterior."""
    for name, prior, values in _estimated(model, draws):
        ends = [*_quantiles(prior, np.array([0.01, 0.95])), *np.quantile(values, [0.001, 0.995])]
        grid = np.geomspace(min(ends), min(max(ends), 4 * ends[-1]), _POINTS)
        before, after = _density(_quantiles(prior, _EVEN_SHARES), grid), _density(values, grid)
        for row in np.column_stack([grid, before, after]).tolist():
            yield DensityPoint(name, *row)


def q_prior_effect(
    model: ProductionInput,
    draws: ProductionDraws,
    refit: Callable[[ProductionInput], ProductionDraws],
) -> list[QPriorRow]:
    """Medians under both priors on q. Nothing where no q has either, or a refit does not converge.

    The two posteriors differ by the product of the catchabilities, so one's draws, weighted by
    it, stand for the other's.
    """
    log_q = np.log(pooled(draws.q)[:, model.first_q is not None :])
    if log_q.size == 0:
        return []
    is_flat = model.q_prior == "flat"
    log_weights = log_q.sum(axis=1) * (-1 if is_flat else 1)
    weights, other = np.exp(log_weights - log_weights.max()), draws
    if draws.min_ess * weights.mean() ** 2 / (weights**2).mean() < FEWEST_REWEIGHTED:
        other = refit(replace(model, q_prior="log_flat" if is_flat else "flat"))
        weights = np.ones(other.k.size)
    if not other.converged:
        return []
    rows = []
    for (name, own), theirs in zip(_key(draws).items(), _key(other).values(), strict=True):
        here = float(np.median(own))
        there = float(np.quantile(theirs.ravel(), 0.5, weights=weights, method="inverted_cdf"))
        rows.append(QPriorRow(name, here, there) if is_flat else QPriorRow(name, there, here))
    return rows


def _key(draws: ProductionDraws) -> dict[str, Floats]:
    last = {"b_bmsy": draws.b_bmsy[..., -1], "f_fmsy": draws.f_fmsy[..., -1]}
    return {"k": draws.k, "r": draws.r, "msy": draws.msy, **last}


def _estimated(
    model: ProductionInput, draws: ProductionDraws
) -> Iterator[tuple[str, Distribution, Floats]]:
    for name, prior, values in (
        ("k", model.k, draws.k),
        ("r", model.r, draws.r),
        ("psi", model.psi, draws.psi),
        ("shape", model.shape, draws.shape),
        ("sigma_process", model.process_variance, draws.sigma_process),
    ):
        if isinstance(prior, Distribution):
            yield name, prior, thinned(values)


def _quantiles(prior: Distribution, shares: Floats) -> Floats:
    """For a prior on a variance, those of the sd."""
    if isinstance(prior, LogNormal):
        return prior.median * np.exp(prior.log_sd * ndtri(shares))
    if isinstance(prior, Beta):
        return np.maximum(betaincinv(prior.a, prior.b, shares), 1e-300)
    return np.sqrt(prior.scale / np.maximum(gammainccinv(prior.shape, shares), 1e-300))


def _density(values: Floats, grid: Floats) -> Floats:
    """A Gaussian kernel estimate on the log scale, with Silverman's width."""
    logs = np.log(values)
    width = 0.9 * logs.std() * logs.size**-0.2
    distance = (np.log(grid)[:, None] - logs) / width
    return np.exp(-(distance**2) / 2).mean(axis=1) / (width * np.sqrt(2 * np.pi) * grid)
