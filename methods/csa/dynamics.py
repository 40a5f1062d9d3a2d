"""One year of a catch-survey model for many draws at once, in individuals."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from methods.csa.results import Draws
from methods.csa.settings import LEGAL_SLOTS, CsaSettings
from zapas_core.arrays import Floats

# A year's standard normal shocks: to recruitment, the second and third stages, and mortality.
SHOCKS = 4


@dataclass(frozen=True)
class Population:
    """At the start of a model year. `stages` is by slot and draw; the deviations are of logs."""

    stages: Floats
    recruitment_deviation: Floats
    mortality_deviation: Floats

    @classmethod
    def last_of(cls, draws: Draws) -> Self:
        stages = np.array([draws.stage_1, draws.stage_2, draws.stage_3])
        return cls(stages, draws.recruitment_deviation, draws.mortality_deviation)

    def legal(self, structure: str) -> Floats:
        return np.array(LEGAL_SLOTS[structure]) @ self.stages

    def mortality(self, draws: Draws) -> Floats:
        """This year's M."""
        return draws.natural_mortality * np.exp(self.mortality_deviation)

    def at_survey(self, draws: Draws, catch_n: Floats | float, settings: CsaSettings) -> Floats:
        """The stages when the survey is made, less the year's catch if that came first."""
        mortality = self.mortality(draws)
        found: Floats = self.stages * np.exp(-mortality * settings.survey_time)
        if (since := settings.survey_time - settings.fishery_time) > 0:
            found[2] = np.maximum(found[2] - catch_n * np.exp(-mortality * since), 0.0)
        return found


def step(
    draws: Draws,
    structure: str,
    now: Population,
    catch_n: Floats | float,
    shocks: Floats,
    *,
    fishery_time: float,
    length: float = 1.0,
) -> tuple[Population, Floats]:
    """Next year's population, and the catch taken: what was asked, or all that is there.

    `shocks` has `SHOCKS` rows. The fishery comes `fishery_time` years into a year of this `length`.

        d' = phi d + sd z          N1' = mean_recruitment exp(d' - sd^2 / 2)
        m' = phi_m m + sd_m z      M_t = M exp(m)
    """
    mortality = now.mortality(draws)
    present = now.legal(structure) * np.exp(-mortality * fishery_time)
    taken = np.minimum(catch_n, present)
    second, maturing = _growth(draws, structure, now, length)
    third = (present - taken) * np.exp(-mortality * (length - fishery_time)) + maturing
    spread = draws.recruitment_sd
    recruitment = draws.recruitment_autocorrelation * now.recruitment_deviation + spread * shocks[0]
    stages = [
        draws.mean_recruitment * np.exp(recruitment - spread**2 / 2),
        second * np.exp(draws.process_sd * shocks[1]),
        third * np.exp(draws.process_sd * shocks[2]),
    ]
    dying = draws.mortality_autocorrelation * now.mortality_deviation
    return Population(np.array(stages), recruitment, dying + draws.mortality_sd * shocks[3]), taken


def _growth(draws: Draws, structure: str, now: Population, length: float) -> tuple[Floats, Floats]:
    """Next year's second stage, and what joins the third from outside the commercial stock."""
    first, second, mortality = now.stages[0], now.stages[1], now.mortality(draws)
    if structure != "terminal_moult":
        # The ratio holds the survival of a usual year.
        unusual = np.exp((draws.natural_mortality - mortality) * length)
        return draws.recruit_ratio * first * unusual, np.zeros_like(first)
    survival = np.exp(-mortality * length)
    maturing = draws.moult_probability * draws.terminal_moult_probability * (first + second)
    small_clawed = draws.moult_probability * first + second - maturing
    return small_clawed * survival, maturing * survival
