"""What a model's draws say about a catch in the TAC year. All catches share random numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from methods.shared.projection import Projector, Trajectories
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError

# Passing between tonnes and numbers may lose the last digits of a catch that was taken in full.
_IN_FULL = 1 - 1e-9


@dataclass(frozen=True)
class YearSummary:
    """The stock that a year's fishery draws on. `risk` is P(stock < Blim)."""

    year: int
    median_t: float
    lower_t: float
    upper_t: float
    catch_t: float | None
    risk: float | None


@dataclass(frozen=True)
class Projection:
    """`shortfall` gives, by year, the share of draws with too little stock for the catch."""

    years: tuple[YearSummary, ...]
    shortfall: dict[int, float]

    def at(self, year: int) -> YearSummary:
        return self.years[year - self.years[0].year]


@dataclass(frozen=True)
class Forecast:
    """`interim_t` is the catch of each year from the projector's first up to the TAC year.

    Where the limit is a share of Bmsy, `limits_t` holds each draw's own, and risk is counted
    against those: a draw with a small stock tends to have a small Bmsy too.
    """

    projector: Projector
    interim_t: Sequence[float]
    seed: int
    limit_t: float | None = None
    level: float = 0.95
    limits_t: Floats | None = None

    @property
    def year(self) -> int:
        """The TAC year."""
        return self.projector.first_year + len(self.interim_t)

    def stock_t(self, percentile: float = 50) -> float:
        """The stock that the TAC year's fishery draws on, which no TAC can alter."""
        return float(np.percentile(self._project([]).stock_t[:, -1], percentile))

    def risk(self, catch_t: float) -> float:
        """P(stock < Blim) at the start of the year after the TAC year."""
        risk = self._risk(self._project([catch_t]).stock_t[:, -1])
        if risk is None:
            raise MethodError("Risk needs a limit reference point. Set one.")
        return risk

    def under(self, catches_t: Sequence[float]) -> Projection:
        """Take these catches from the TAC year on, and go on to the start of one more year."""
        paths = self._project(catches_t)
        asked = [*self.interim_t, *catches_t]
        tail = (1 - self.level) / 2
        quantiles = np.quantile(paths.stock_t, [0.5, tail, 1 - tail], axis=0).T.tolist()
        years = tuple(
            YearSummary(paths.first_year + j, median, lower, upper, catch, self._risk(draws))
            for j, ((median, lower, upper), catch, draws) in enumerate(
                zip(quantiles, [*asked, None], paths.stock_t.T, strict=True)
            )
        )
        short = (paths.taken_t < _IN_FULL * np.array(asked)).mean(axis=0)
        return Projection(years, dict(enumerate(short.tolist(), paths.first_year)))

    def catches_under(
        self, catch_of: Callable[[float], float], years: int, percentile: float = 50
    ) -> list[float]:
        """Each year's catch from the TAC year on, set from the forecast of that year's stock."""
        catches: list[float] = []
        for _ in range(years):
            stock_t = np.percentile(self._project(catches).stock_t[:, -1], percentile)
            catches.append(catch_of(float(stock_t)))
        return catches

    def medians_t(self, catches_t: Sequence[float]) -> list[float]:
        """The median stock of the TAC year, and after each of these catches."""
        stock_t = self._project(catches_t).stock_t[:, len(self.interim_t) :]
        return [float(median) for median in np.median(stock_t, axis=0)]

    def _project(self, catches_t: Sequence[float]) -> Trajectories:
        if not all(0 <= catch < np.inf for catch in catches_t):
            raise MethodError("A catch to forecast with must be a number of tonnes, 0 or more.")
        paths = self.projector.project([*self.interim_t, *catches_t], seed=self.seed)
        if not np.isfinite(paths.stock_t).all():
            raise MethodError("Some of the model's draws give no finite stock. See its checks.")
        return paths

    def _risk(self, draws: Floats) -> float | None:
        limit = self.limit_t if self.limits_t is None else self.limits_t
        return None if limit is None else float((draws < limit).mean())


def years_until_above(stock_t: Sequence[float], point_t: float | None) -> int | None:
    """Years until the stock is above the point and stays there; None if it does not end there."""
    if point_t is None or stock_t[-1] <= point_t:
        return None
    return max((year + 1 for year, each in enumerate(stock_t) if each <= point_t), default=0)


def direction(first_t: float, last_t: float) -> Literal["rises", "falls", "level"]:
    """Within a tenth is level."""
    return "rises" if last_t > 1.1 * first_t else "falls" if last_t < 0.9 * first_t else "level"
