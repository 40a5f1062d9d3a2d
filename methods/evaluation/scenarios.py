"""What each scenario does to the true stock and to what is seen of it."""

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from methods.evaluation.settings import EvaluationSettings, Scenario
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class Conditions:
    """Multipliers by year from the last model year; `survival` is by replicate too."""

    productivity: Floats
    removals: Floats
    catchability: Floats
    survival: Floats


def conditions(
    scenario: Scenario, settings: EvaluationSettings, lead: int, events: Floats
) -> Conditions:
    """A scenario begins with the first TAC, `lead` years on. `events` are standard normals."""
    year = np.arange(len(events)) - lead + 1
    ones, begun = np.ones(len(events)), year >= 1
    usual = Conditions(ones, ones, ones, np.ones(events.shape))
    if scenario == "poor_recruitment":
        poor = begun & (year <= settings.poor_recruitment_years)
        return replace(usual, productivity=np.where(poor, settings.poor_recruitment_share, 1.0))
    if scenario == "unreported_catch":
        return replace(usual, removals=1 + begun * settings.unreported_share)
    if scenario == "catchability_creep":
        return replace(usual, catchability=(1 + settings.creep_per_year) ** year.clip(0))
    if scenario == "mortality_event":
        chance = 1 / settings.mortality_every_years
        strikes = events < (NormalDist().inv_cdf(chance) if chance < 1 else np.inf)
        return replace(usual, survival=1 - (strikes & begun[:, None]) * settings.mortality_share)
    return usual
