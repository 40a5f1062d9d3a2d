"""The draws of a catch-survey analysis, carried forward under given catches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from methods.csa.dynamics import SHOCKS, Population, step
from methods.csa.results import Draws, ForecastStart
from methods.shared.projection import Trajectories
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError


@dataclass(frozen=True)
class CsaProjector:
    """Each draw keeps its own rates. With no process error its youngest stage is lognormal, with
    the mean of its last years as the expected value.
    """

    draws: Draws
    start: ForecastStart

    def __post_init__(self) -> None:
        if self.draws.stage_1.size == 0:
            raise MethodError(
                "This catch-survey analysis has no bootstrap refits to forecast from. See its "
                "checks, and run it again with replicates above 0."
            )
        if self.start.mean_weight_kg is None:
            raise MethodError(
                "A forecast in tonnes needs the mean weight of a commercial animal. Set "
                "mean_weight_kg for the stock or the assessment, and run the assessment again."
            )

    @property
    def first_year(self) -> int:
        """The calendar year of the first catch that the fit has not already removed."""
        return self.start.catch_year + (self.start.catch_already_taken is not None)

    def project(self, catches_t: Sequence[float], *, seed: int, noise: bool = True) -> Trajectories:
        """Take one catch a year from `first_year` on, or all that is there if that is less."""
        if not all(catch >= 0 for catch in catches_t):
            raise MethodError("A catch to forecast with is negative or missing. Give 0 or more.")
        draws, earlier = self.draws, self.start.catch_already_taken
        tonnes_each = (self.start.mean_weight_kg or 0.0) / 1000
        wanted = [*([] if earlier is None else [earlier]), *(c / tonnes_each for c in catches_t)]
        if not noise:
            draws = replace(draws, recruitment_sd=np.zeros(1))
        structure, now = self.start.structure, Population.last_of(draws)
        stock = np.empty((draws.stage_1.size, len(wanted) + 1))
        taken = np.empty((draws.stage_1.size, len(wanted)))
        stock[:, 0] = now.legal(structure)
        shocks = noise * yearly_shocks(seed, len(wanted), draws.stage_1.size)
        for year, catch in enumerate(wanted):
            now, taken[:, year] = step(
                draws, structure, now, catch, shocks[year], fishery_time=self.start.fishery_time
            )
            stock[:, year + 1] = now.legal(structure)
        asked = slice(len(wanted) - len(catches_t), None)
        return Trajectories(
            self.first_year, stock[:, asked] * tonnes_each, taken[:, asked] * tonnes_each
        )


@lru_cache(maxsize=8)
def yearly_shocks(seed: int, years: int, draws: int) -> Floats:
    """By year, kind and draw, so that a longer forecast begins with the same numbers."""
    recruitment = np.random.default_rng(seed).standard_normal((years, 1, draws))
    others = np.random.default_rng([seed, 1]).standard_normal((years, SHOCKS - 1, draws))
    return np.concatenate([recruitment, others], axis=1)
