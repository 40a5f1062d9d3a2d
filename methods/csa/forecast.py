"""The draws of a catch-survey analysis, carried forward under given catches."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.csa.results import Draws, ForecastStart
from methods.csa.settings import LEGAL_SLOTS
from methods.shared.projection import Trajectories
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError


@dataclass(frozen=True)
class CsaProjector:
    """Each draw keeps its own rates. Its youngest stage is lognormal, with the mean of its last
    years as the expected value: N1 = mean exp(sd z - sd^2 / 2).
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
        spread = draws.recruitment_sd * noise
        # Years run down the rows, so a longer forecast begins with the same numbers.
        shocks = np.random.default_rng(seed).standard_normal((len(wanted), spread.size))
        recruitment = draws.mean_recruitment * np.exp(spread * shocks - spread**2 / 2)

        legal = np.array(LEGAL_SLOTS[self.start.structure])
        stages = np.array([draws.stage_1, draws.stage_2, draws.stage_3])
        stock, taken = np.empty((spread.size, len(wanted) + 1)), np.empty(shocks.T.shape)
        stock[:, 0] = legal @ stages
        before = np.exp(-draws.natural_mortality * self.start.fishery_time)
        after = np.exp(-draws.natural_mortality * (1 - self.start.fishery_time))
        for year, catch in enumerate(wanted):
            present = stock[:, year] * before
            taken[:, year] = np.minimum(catch, present)
            second, maturing = self._growth(stages[0], stages[1])
            third = (present - taken[:, year]) * after + maturing
            stages = np.array([recruitment[year], second, third])
            stock[:, year + 1] = legal @ stages
        asked = slice(len(wanted) - len(catches_t), None)
        return Trajectories(
            self.first_year, stock[:, asked] * tonnes_each, taken[:, asked] * tonnes_each
        )

    def _growth(self, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """Next year's second stage, and what joins the third from outside the commercial stock."""
        draws = self.draws
        if self.start.structure != "terminal_moult":
            return draws.recruit_ratio * first, np.zeros_like(first)
        survival = np.exp(-draws.natural_mortality)
        maturing = draws.moult_probability * draws.terminal_moult_probability * (first + second)
        small_clawed = draws.moult_probability * first + second - maturing
        return small_clawed * survival, maturing * survival
