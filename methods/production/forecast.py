"""The posterior draws of a production model, carried forward under given catches."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from methods.production.model import DEPLETION_FLOOR, bmsy_over_k, surplus
from methods.shared.projection import Trajectories
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError

_MEDIAN_ABSOLUTE_SHOCK = NormalDist().inv_cdf(0.75)


@dataclass(frozen=True)
class LastDraws:
    """Thinned draws of the parameters, and of the last year's state and true catch."""

    k: Floats
    r: Floats
    psi: Floats
    shape: Floats
    sigma_process: Floats
    msy: Floats
    depletion: Floats
    catch_t: Floats
    process_deviation: Floats
    b_bmsy: Floats
    f_fmsy: Floats


@dataclass(frozen=True)
class ForecastRules:
    """What all draws share."""

    last_year: int
    plim: float
    catch_error: str
    catch_sd: float
    autocorrelation: float

    def true_over_reported(self, shock: Floats) -> Floats:
        """The true catch as a multiple of the reported, for a standard normal shock."""
        if self.catch_error == "none":
            return np.ones_like(shock)
        return np.exp(self.catch_sd * (np.abs(shock) if self.catch_error == "under" else shock))


@dataclass(frozen=True)
class ProductionProjector:
    """The fitted model's own equation, with process deviations that may persist:

        d' = rho d + sqrt(1 - rho^2) Normal(0, sigma)
        P' = max(P + surplus(P) - C / K, 0.001) exp(d')

    Catches asked for and taken are reported ones. The true catch C has the fit's catch error, so
    with under-reporting more leaves the sea than was asked for.
    """

    draws: LastDraws
    rules: ForecastRules

    def __post_init__(self) -> None:
        if self.draws.k.size == 0:
            raise MethodError(
                "This production model did not converge, so it has no draws to forecast from. "
                "See its checks."
            )

    @property
    def first_year(self) -> int:
        """The calendar year of the first catch that the fit has not already removed."""
        return self.rules.last_year + 1

    @property
    def bmsy_t(self) -> Floats:
        """Each draw's own Bmsy."""
        return self.draws.k * bmsy_over_k(self.draws.shape)

    def project(self, catches_t: Sequence[float], *, seed: int, noise: bool = True) -> Trajectories:
        """Take one catch a year from `first_year` on, or all that is there if that is less."""
        if not all(catch >= 0 for catch in catches_t):
            raise MethodError("A catch to forecast with is negative or missing. Give 0 or more.")
        draws, memory, years = self.draws, self.rules.autocorrelation, len(catches_t)
        # Years run down the rows, so a longer forecast begins with the same numbers.
        shocks = np.random.default_rng(seed).standard_normal((years + 1, 2, draws.k.size))
        spread = noise * np.sqrt(1 - memory**2) * draws.sigma_process

        stock, taken = np.empty((draws.k.size, years + 1)), np.empty((draws.k.size, years))
        left = self._grown(draws.depletion * draws.k) - draws.catch_t
        deviation = draws.process_deviation
        for year, (process_shock, catch_shock) in enumerate(shocks):
            deviation = memory * deviation + spread * process_shock
            stock[:, year] = np.maximum(left, DEPLETION_FLOOR * draws.k) * np.exp(deviation)
            if year < years:
                grown = self._grown(stock[:, year])
                ratio = self._true_over_reported(catch_shock, noise)
                there = np.clip(grown, 0, stock[:, year])
                taken[:, year] = np.minimum(catches_t[year], there / np.maximum(ratio, 1))
                left = grown - taken[:, year] * ratio
        return Trajectories(self.first_year, stock, taken)

    def _grown(self, stock_t: Floats) -> Floats:
        draws = self.draws
        return stock_t + draws.k * surplus(stock_t / draws.k, draws.r, draws.shape, self.rules.plim)

    def _true_over_reported(self, shock: Floats, noise: bool) -> Floats:
        """Without noise, the median ratio."""
        if not noise:
            under = self.rules.catch_error == "under"
            shock = np.full_like(shock, under * _MEDIAN_ABSOLUTE_SHOCK)
        return self.rules.true_over_reported(shock)
