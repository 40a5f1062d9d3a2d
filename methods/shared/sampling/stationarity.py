"""Tests that one Markov chain has settled, as R's coda defines them."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, kv

from zapas_core.arrays import Floats


@dataclass(frozen=True)
class Stationarity:
    """`p` is that of the chain less its first `discarded` draws."""

    p: float
    discarded: int


def geweke_z(chain: Floats) -> float:
    """Geweke (1992): the mean of the first tenth less that of the last half, over its error."""
    steps = chain.size - 1
    first, last = chain[: math.ceil(1 + 0.1 * steps)], chain[steps // 2 :]
    variance = spectrum_at_zero(first) / first.size + spectrum_at_zero(last) / last.size
    return float(first.mean() - last.mean()) / math.sqrt(variance) if variance else math.inf


def heidelberger_welch(chain: Floats) -> Stationarity:
    """Heidelberger and Welch (1983): the Cramer-von Mises test of the chain's running sum.

    While it rejects at 5%, another tenth of the chain is discarded, up to four.
    """
    spectrum = spectrum_at_zero(chain[math.ceil(chain.size / 2) - 1 :])
    found = Stationarity(0.0, 0)
    for tenths in range(5 if spectrum else 0):
        discarded = math.ceil(tenths * chain.size / 10)
        kept = chain[discarded:]
        bridge = np.cumsum(kept - kept.mean())
        found = Stationarity(_cramer_tail(bridge @ bridge / (kept.size**2 * spectrum)), discarded)
        if found.p > 0.05:
            break
    return found


def spectrum_at_zero(chain: Floats) -> float:
    """n times the variance of the mean, from the Yule-Walker autoregression with the least AIC."""
    if not np.ptp(chain):
        return 0.0
    n, centred = chain.size, chain - chain.mean()
    longest = min(n - 2, int(10 * math.log10(n)))
    covariance = np.array([centred[lag:] @ centred[: n - lag] for lag in range(longest + 1)]) / n
    coefficients, variance = np.empty(0), covariance[0]
    least_aic, spectrum = math.inf, 0.0
    for order in range(longest + 1):
        if order:
            partial = (covariance[order] - coefficients @ covariance[order - 1 : 0 : -1]) / variance
            coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
            variance *= 1 - partial**2
        if (aic := n * math.log(variance) + 2 * order) < least_aic:
            least_aic = aic
            spectrum = variance * n / (n - order - 1) / (1 - coefficients.sum()) ** 2
    return float(spectrum)


def _cramer_tail(statistic: float) -> float:
    """coda stops this series at four terms, and so passes a chain that is far from stationary."""
    if statistic > 6:
        return 0.0
    k = np.arange(20)
    u = (4 * k + 1) ** 2 / (16 * statistic)
    weights = np.exp(gammaln(k + 0.5) - gammaln(k + 1)) * np.sqrt(4 * k + 1)
    below = weights @ (np.exp(-u) * kv(0.25, u)) / (math.pi**1.5 * math.sqrt(statistic))
    return max(0.0, 1 - float(below))
