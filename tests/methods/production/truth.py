"""The production model written plainly, to simulate stocks and weigh them.

It shares no arithmetic with the compiled posterior, so that each is a check on the other.
"""

from types import SimpleNamespace

import numpy as np

from methods.production.model import Beta, InverseGamma, LogNormal


def _drawn(prior, rng, count):
    match prior:
        case LogNormal(median, log_sd):
            return rng.lognormal(np.log(median), log_sd, count)
        case Beta(a, b):
            return rng.beta(a, b, count)
        case InverseGamma(shape, scale):
            return scale / rng.gamma(shape, size=count)
    return np.full(count, prior or 0.0)


def _penalty(value, lowest, highest):
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.nan_to_num(-500 * np.log(value / np.clip(value, lowest, highest)) ** 2)


def from_prior(model, rng, count):
    """Stocks drawn from the priors. `log_weight` holds the penalties and the status prior."""
    years, groups = len(model.catches), max(model.variance_groups) + 1
    k, r, psi, m = (_drawn(x, rng, count) for x in (model.k, model.r, model.psi, model.shape))
    sigma = np.sqrt(_drawn(model.process_variance, rng, count))
    extra = _drawn(model.extra_obs_variance, rng, (count, groups))
    error = rng.normal(0, model.catch_sd, (count, years))
    error = {"none": 0 * error, "random": error, "under": abs(error)}[model.catch_error]
    catches = model.catches * np.exp(error)

    depletion, median = np.empty((count, years)), psi
    for t in range(years):
        p = depletion[:, t] = median * rng.lognormal(0, sigma)
        growth = r / (m - 1) * p * (1 - p ** (m - 1))
        if model.plim:
            growth = np.where(p < model.plim, growth * p / model.plim, growth)
        median = np.maximum(p + growth - catches[:, t] / k, 0.001)
    stocks = SimpleNamespace(
        k=k,
        r=r,
        psi=psi,
        shape=m,
        sigma_process=sigma,
        extra_obs_variance=extra,
        depletion=depletion,
        catches=catches,
        b_bmsy=depletion * (m ** (1 / (m - 1)))[:, None],
        f_fmsy=catches / depletion * (m / r / k)[:, None],
        log_weight=_penalty(depletion, 0.02, 1.3).sum(axis=1),
    )
    stocks.log_weight += _penalty(sigma, 0, 0.2) + _penalty(np.sqrt(extra), 0, 1).sum(axis=1)
    if status := model.status:
        value = getattr(stocks, "depletion" if status.quantity == "b_k" else status.quantity)
        off = np.log(value[:, status.year] / status.prior.median) / status.prior.log_sd
        stocks.log_weight -= off**2 / 2
    return stocks


def observation_sd(model, extra_obs_variance):
    """By (..., year, series)."""
    extra = extra_obs_variance[..., None, list(model.variance_groups)]
    return np.sqrt(model.se_log**2 + model.fixed_obs_sd**2 + extra)


def log_likelihood(model, stocks):
    """Of the indices, for each stock or draw."""
    sd = observation_sd(model, stocks.extra_obs_variance)
    expected = (stocks.k[..., None] * stocks.depletion)[..., None] * stocks.q[..., None, :]
    terms = -np.log(sd) - (np.log(model.indices / expected) / sd) ** 2 / 2
    return np.nansum(terms, axis=(-2, -1))


def weighed(model, rng, count):
    """The posterior by importance sampling, which suits only a few years of vague data."""
    stocks = from_prior(model, rng, count)
    ratios = np.log(model.indices / (stocks.k[:, None] * stocks.depletion)[..., None])
    step = rng.standard_normal((count, model.indices.shape[1]))
    log_q = np.nanmean(ratios, axis=1) + 0.35 * step
    log_prior = log_q * (model.q_prior == "flat")
    if first := model.first_q:
        log_prior[:, 0] = -(((log_q[:, 0] - np.log(first.median)) / first.log_sd) ** 2) / 2
    stocks.q = np.exp(log_q)
    total = stocks.log_weight + log_likelihood(model, stocks) + (log_prior + step**2 / 2).sum(1)
    weights = np.exp(total - total.max())
    return stocks, weights / weights.sum()
