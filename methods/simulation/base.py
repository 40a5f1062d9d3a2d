"""What simulators share: a stock's two moves, and errors with mean one, which bias no total."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

from zapas_core.arrays import Floats

Seed = int | np.random.Generator


@dataclass(frozen=True)
class Records:
    """What the institute sees of a stock. `hauls` is None where none were towed."""

    indices: pd.DataFrame
    catches: pd.DataFrame
    hauls: pd.DataFrame | None = None


class Simulator(Protocol):
    """A stock that is fished a year at a time."""

    def step(self, catch_t: float) -> float:
        """Fish the next year, and give the tonnes taken: fewer than asked if the stock is short."""

    def observe(self) -> Records:
        """The records of the years fished since the last call, of which there must be some."""


def lognormal_noise(rng: np.random.Generator, log_sd: float, size: int | tuple[int, ...]) -> Floats:
    """exp(Normal(-log_sd^2 / 2, log_sd))."""
    return rng.lognormal(-(log_sd**2) / 2, log_sd, size)


def gamma_noise(rng: np.random.Generator, cv: float, size: int | tuple[int, ...]) -> Floats:
    """Gamma with the given coefficient of variation; exactly one where that is zero."""
    return rng.gamma(cv**-2, cv**2, size) if cv > 0 else np.ones(size)
