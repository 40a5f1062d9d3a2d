"""Stocks that follow a catch-survey model, with a row for each replicate of a closed loop."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from methods.csa import dynamics
from methods.csa.inputs import stage_slots
from methods.csa.results import Draws, ForecastStart
from methods.csa.settings import LEGAL_SLOTS, CsaSettings
from methods.shared.operating import Rows, with_arrays
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class CsaStocks(dynamics.Population):
    """A `Population`. `stages` is by slot, replicate and draw; `rates` is by replicate and draw."""

    rates: Draws
    start: ForecastStart
    settings: CsaSettings

    @classmethod
    def of(cls, draws: Draws, start: ForecastStart, settings: CsaSettings) -> Self:
        """From draws whose arrays are by replicate and draw."""
        last = vars(dynamics.Population.last_of(draws))
        return cls(**last, rates=draws, start=start, settings=settings)

    @property
    def stock_t(self) -> Floats:
        return self.legal(self.start.structure) * self._tonnes_each

    @property
    def _tonnes_each(self) -> float:
        return (self.start.mean_weight_kg or 0.0) / 1000

    def legal(self, structure: str) -> Floats:
        legal: Floats = np.einsum("s,s...->...", LEGAL_SLOTS[structure], self.stages)
        return legal

    def step(
        self, catch_t: Floats, shocks: Floats, productivity: Floats | float = 1.0
    ) -> tuple[Self, Floats]:
        structure, time = self.start.structure, self.start.fishery_time
        catch_n = catch_t / self._tonnes_each
        after, taken = dynamics.step(
            self.rates, structure, self, catch_n, shocks, fishery_time=time
        )
        after.stages[0] *= productivity
        return replace(self, **vars(after)), taken * self._tonnes_each

    def surveyed(self, catch_t: Floats) -> Sequence[Floats]:
        """Each stage at the time of the survey, and then the commercial stock for a CPUE."""
        settings, mortality = self.settings, self.mortality(self.rates)
        found = self.stages * np.exp(-mortality * settings.survey_time)
        if (since := settings.survey_time - settings.fishery_time) > 0:
            gone = catch_t / self._tonnes_each * np.exp(-mortality * since)
            found[2] = np.maximum(found[2] - gone, 0.0)
        return [*found[stage_slots(settings.structure)], self.legal(settings.structure)]

    def scaled(self, factor: Floats) -> Self:
        return replace(self, stages=self.stages * factor)

    def chosen(self, rows: Rows) -> Self:
        stocks = with_arrays(self, lambda values: values[..., rows, :])
        return replace(stocks, rates=self.rates.chosen(rows))
