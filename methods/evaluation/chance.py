"""The random numbers of a block of replicates, which every rule, rate and scenario shares."""

from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from methods.shared.operating import NORMALS, SHOCKS, Rows
from zapas_core.arrays import Floats

BLOCK = 100  # replicates that are simulated together
DRAWS = 200  # of each simulated assessment's forecast
_ORDER, _TRUTH, _FORECAST = range(3)


@dataclass(frozen=True)
class Chance:
    """`rows` are the draws that serve as truth. The other arrays are (years, ..., replicates).

    `surveys` has a normal for each survey, one that they share, and one for an index rule's index.
    """

    seed: int
    first: int
    rows: Rows
    process: Floats
    surveys: Floats
    assessment: Floats
    events: Floats

    @classmethod
    def of(cls, seed: int, replicates: range, draws: int, years: int, surveys: int) -> "Chance":
        """A replicate's numbers are the same however many replicates and years there are."""
        order = np.random.default_rng([seed, _ORDER]).permutation(draws)
        normals = np.stack(
            [
                np.random.default_rng([seed, _TRUTH, each]).standard_normal(
                    (years, SHOCKS + surveys + 4)
                )
                for each in replicates
            ],
            axis=-1,
        )
        rows = order[np.array(replicates) % draws]
        process, seen = normals[:, :SHOCKS], normals[:, SHOCKS:-2]
        return cls(seed, replicates[0], rows, process, seen, normals[:, -2], normals[:, -1])

    def for_fit(self, year: int) -> Floats:
        """(`NORMALS`, `DRAWS`), for the error of that year's assessment."""
        return self._balanced(year, 0, NORMALS)

    def for_forecast(self, year: int, ahead: int) -> Floats:
        """(`SHOCKS`, 1, `DRAWS`), for a step of that year's forecast."""
        return self._balanced(year, 1 + ahead, SHOCKS)[:, None]

    def _balanced(self, year: int, use: int, count: int) -> Floats:
        """Evenly spread normals in opposite pairs, so that few draws give steady percentiles."""
        rng = np.random.default_rng([self.seed, _FORECAST, self.first, year, use])
        half = rng.permuted(np.tile(_upper_half(), (count, 1)), axis=1)
        half *= rng.integers(2, size=half.shape) * 2 - 1
        return np.hstack([half, -half])


@cache
def _upper_half() -> Floats:
    return np.array([NormalDist().inv_cdf((i + 0.5) / DRAWS) for i in range(DRAWS // 2, DRAWS)])
