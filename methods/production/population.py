"""Stocks that follow the production model, a year at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from methods.production.forecast import ForecastRules
from methods.production.model import DEPLETION_FLOOR, bmsy_over_k, surplus
from methods.shared.operating import Rows, with_arrays
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class ProductionStocks:
    """A `Population` with the equations of `ProductionProjector`, and this many index `series`."""

    stock_t: Floats
    deviation: Floats
    k: Floats
    r: Floats
    shape: Floats
    sigma_process: Floats
    rules: ForecastRules
    series: int

    @property
    def bmsy_t(self) -> Floats:
        return self.k * bmsy_over_k(self.shape)

    @property
    def fmsy(self) -> Floats:
        return self.r / self.shape

    def step(
        self, catch_t: Floats, shocks: Floats, productivity: Floats | float = 1.0
    ) -> tuple[Self, Floats]:
        rules, memory = self.rules, self.rules.autocorrelation
        growth = surplus(self.stock_t / self.k, self.r * productivity, self.shape, rules.plim)
        grown = self.stock_t + self.k * growth
        ratio = rules.true_over_reported(shocks[1])
        there = np.minimum(np.maximum(grown, 0), self.stock_t)
        taken = np.minimum(catch_t, there / np.maximum(ratio, 1))
        spread = np.sqrt(1 - memory**2) * self.sigma_process
        deviation = memory * self.deviation + spread * shocks[0]
        left = np.maximum(grown - taken * ratio, DEPLETION_FLOOR * self.k)
        return replace(self, stock_t=left * np.exp(deviation), deviation=deviation), taken

    def surveyed(self, catch_t: Floats) -> Sequence[Floats]:
        return [self.stock_t] * self.series

    def scaled(self, factor: Floats) -> Self:
        return replace(self, stock_t=self.stock_t * factor)

    def chosen(self, rows: Rows) -> Self:
        return with_arrays(self, lambda values: values[rows])
