"""Carapace widths and chela heights of small- and large-clawed males."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from methods.simulation.base import Seed
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class Claws:
    """Two parallel bands, ln CH = intercept + slope ln CW, in millimetres.

    The large-clawed band lies `gap` above the small-clawed one. `rounding_mm` and
    `mistake_share` (claws written down at a third or three times their height) spoil the sample
    as field records are spoilt.
    """

    intercept: float = -2.85
    slope: float = 1.2
    gap: float = 0.24
    scatter: float = 0.045
    width_mm: tuple[float, float] = (118.0, 20.0)  # mean and sd of the sample
    half_mature_mm: float = 117.0
    maturing_scale_mm: float = 12.0
    rounding_mm: float = 0.1
    mistake_share: float = 0.0

    def band(self, width_mm: Floats, large_claw: np.ndarray) -> Floats:
        """The mean of ln CH."""
        return self.intercept + self.slope * np.log(width_mm) + self.gap * large_claw

    def large_claw_share(self, width_mm: Floats) -> Floats:
        """The true share of large-clawed males at each width: a logistic curve."""
        return 1 / (1 + np.exp((self.half_mature_mm - width_mm) / self.maturing_scale_mm))


def simulate_claws(claws: Claws, males: int, *, year: int, seed: Seed) -> pd.DataFrame:
    """Specimens, with the truth in the column `large_claw`."""
    rng = np.random.default_rng(seed)
    mean, sd = claws.width_mm
    width = rng.gamma((mean / sd) ** 2, sd**2 / mean, males)
    large = rng.random(males) < claws.large_claw_share(width)
    height = rng.lognormal(claws.band(width, large), claws.scatter)
    height *= np.where(rng.random(males) < claws.mistake_share, rng.choice([1 / 3, 3], males), 1)
    width, height = np.round(np.array([width, height]) / claws.rounding_mm) * claws.rounding_mm
    return pd.DataFrame(
        {"year": year, "carapace_width_mm": width, "chela_height_mm": height, "large_claw": large}
    )
