"""Multiplicative errors whose mean is one, so that they bias no total."""

import numpy as np

from zapas_core.arrays import Floats

Seed = int | np.random.Generator


def lognormal_noise(rng: np.random.Generator, log_sd: float, size: int | tuple[int, ...]) -> Floats:
    """exp(Normal(-log_sd^2 / 2, log_sd))."""
    return rng.lognormal(-(log_sd**2) / 2, log_sd, size)


def gamma_noise(rng: np.random.Generator, cv: float, size: int | tuple[int, ...]) -> Floats:
    """Gamma with the given coefficient of variation; exactly one where that is zero."""
    return rng.gamma(cv**-2, cv**2, size) if cv > 0 else np.ones(size)
