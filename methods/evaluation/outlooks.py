"""Every replicate's forecast at once, in the form that `set_tac` reads."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from methods.shared.operating import Population
from zapas_core.arrays import Floats

_PROBE = 0.01  # of the stock: a catch that is surely there to take


@dataclass(slots=True)
class Outlook:
    """One replicate's draws of the TAC year's stock, and of the catch that would leave each just
    at the limit. Both are sorted."""

    stocks_t: Floats
    bearable_t: memoryview

    def stock_t(self, percentile: float = 50) -> float:
        below, part = divmod(percentile / 100 * (self.stocks_t.size - 1), 1)
        low, high = self.stocks_t[int(below) : int(below) + 2].tolist()
        return float(low + part * (high - low))

    def risk(self, catch_t: float) -> float:
        return bisect_left(self.bearable_t, catch_t) / len(self.bearable_t)


def outlooks(stocks: Population, shocks: Floats, limit_t: Floats | None) -> list[Outlook]:
    """From the stocks of the TAC year. Without `limit_t`, nothing is at risk."""
    shape = len(stocks.stock_t), shocks.shape[-1]
    stocks_t = np.sort(np.broadcast_to(stocks.stock_t, shape))
    bearable_t = np.full(shape, np.inf) if limit_t is None else _bearable(stocks, shocks, limit_t)
    return [Outlook(a, b.data) for a, b in zip(stocks_t, np.sort(bearable_t), strict=True)]


def _bearable(stocks: Population, shocks: Floats, limit_t: Floats) -> Floats:
    """Next year's stock falls along a line with the catch, until there is no more to take.

    So three steps serve for every catch that the search for the risk limit may ask about.
    """
    stock_t = stocks.stock_t
    probe_t = _PROBE * stock_t
    unfished, probed, emptied = (
        stocks.step(catch_t, shocks)[0].stock_t
        for catch_t in (np.zeros((1, 1)), probe_t, np.full((1, 1), np.inf))
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        bearable_t = (unfished - limit_t) * probe_t / (unfished - probed)
    bearable_t[~(bearable_t >= 0) | (emptied >= limit_t)] = np.inf
    bearable_t[unfished < limit_t] = -np.inf
    return bearable_t
