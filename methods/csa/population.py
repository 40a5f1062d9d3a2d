"""Stocks that follow a catch-survey model, with a row for each replicate of a closed loop."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from methods.csa import dynamics
from methods.csa.inputs import CsaInputs, stage_slots
from methods.csa.layout import COLUMNS
from methods.csa.results import Draws, ForecastStart
from methods.csa.settings import LEGAL_SLOTS, CsaSettings
from methods.shared.operating import NewData, Rows, with_arrays
from zapas_core.arrays import Floats

LEAST_INDEX = 1e-4  # of its usual size: a survey of an emptied stage still finds something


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
        settings = self.settings
        found = self.at_survey(self.rates, catch_t / self._tonnes_each, settings)
        return [*found[stage_slots(settings.structure)], self.legal(settings.structure)]

    def scaled(self, factor: Floats) -> Self:
        return replace(self, stages=self.stages * factor)

    def chosen(self, rows: Rows) -> Self:
        stocks = with_arrays(self, lambda values: values[..., rows, :])
        return replace(stocks, rates=self.rates.chosen(rows))


def extended(
    real: CsaInputs, start: ForecastStart, log_scale: Floats, data: NewData
) -> tuple[CsaInputs, Floats, Floats]:
    """The inputs that the replicates share, and each one's observations and catches in
    individuals, real and new."""
    (count, years, _), columns = data.indices.shape, [series.column for series in real.series]
    new, stated = np.full((count, years, COLUMNS), np.nan), np.zeros((years, COLUMNS))
    new[..., columns], stated[:, columns] = data.indices, np.nan_to_num(data.se_log)
    new = np.maximum(new, LEAST_INDEX * np.exp(log_scale))
    observed = np.concatenate([np.tile(real.observed, (count, 1, 1)), new], axis=1)
    caught, usual = data.catches_t * 1000 / (start.mean_weight_kg or 0.0), np.ones(years + 1)
    longer = replace(
        real,
        observed=observed[0],
        se_log=np.vstack([real.se_log, stated]),
        catch_n=np.pad(real.catch_n, (0, years)),
        year_length=np.append(real.year_length[:-1], usual),
        after_catch=np.append(real.after_catch[:-1], usual - start.fishery_time),
    )
    return longer, observed, np.hstack([np.tile(real.catch_n[:-1], (count, 1)), caught])
