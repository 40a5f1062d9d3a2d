"""A surplus-production stock with its catches and abundance indices."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from methods.simulation.base import Records, Seed, lognormal_noise
from zapas_core.arrays import Floats

LARGEST_RATE = 0.95  # of the stock, whatever catch is asked


@dataclass(frozen=True)
class ProductionStock:
    """Pella-Tomlinson dynamics: `shape` 2 is Schaefer's model and 1 is Fox's.

    `psi` is the first year's biomass over K. Under `plim` x K production falls off linearly.
    """

    k_t: float = 100_000.0
    r: float = 0.3
    shape: float = 2.0
    psi: float = 0.9
    plim: float = 0.0
    process_sd: float = 0.05
    process_autocorrelation: float = 0.0

    @property
    def bmsy_t(self) -> float:
        """K m^(1 / (1 - m)), which tends to K / e as the shape m tends to 1."""
        return self.k_t * (np.exp(-1) if self.shape == 1 else self.shape ** (1 / (1 - self.shape)))

    @property
    def fmsy(self) -> float:
        """r / m: the share of Bmsy that can be taken every year."""
        return self.r / self.shape

    @property
    def msy_t(self) -> float:
        return self.fmsy * self.bmsy_t

    def surplus_t(self, biomass_t: float) -> float:
        """r B (1 - (B / K)^(m - 1)) / (m - 1), or -r B ln(B / K) where m is 1."""
        depletion, power = biomass_t / self.k_t, self.shape - 1
        room = (1 - depletion**power) / power if power else -np.log(depletion)
        recruitment = min(depletion / self.plim, 1.0) if self.plim else 1.0
        return self.r * biomass_t * room * recruitment


@dataclass(frozen=True)
class Index:
    """An index q B with lognormal error, in the given `years` or in all.

    `creep` is the yearly growth of q, as when a fleet improves unnoticed.
    """

    name: str = "survey"
    catchability: float = 0.001
    log_sd: float = 0.2
    years: Collection[int] | None = None
    creep: float = 0.0


@dataclass(frozen=True)
class SimulatedProduction:
    """`truth` is indexed by year: `biomass_t` at its start, the whole `catch_t`, `b_bmsy` and
    `f_fmsy`. `catches` holds only what was reported."""

    indices: pd.DataFrame
    catches: pd.DataFrame
    truth: pd.DataFrame


class ProductionSimulator:
    """A `Simulator` of B_(t+1) = (B_t + surplus(B_t) - C_t) exp(e_t).

    e is a stationary AR(1) series with mean zero.
    """

    def __init__(
        self,
        stock: ProductionStock,
        *,
        seed: Seed,
        first_year: int = 1991,
        indices: Sequence[Index] = (Index(),),
        catch_sd: float = 0.0,
        unreported_share: float = 0.0,
    ) -> None:
        self._stock, self._first_year, self._indices = stock, first_year, indices
        self._catch_sd, self._unreported_share = catch_sd, unreported_share
        self._rng = np.random.default_rng(seed)
        self._deviation = self._rng.normal(0, stock.process_sd)
        self._biomass, self._rates = [stock.psi * stock.k_t], list[float]()
        self._observed = 0

    def step(self, catch_t: float) -> float:
        return self.step_at_rate(catch_t / self._opening_t())

    def step_at_rate(self, rate: float) -> float:
        """As `step`, for a catch given as a share of the stock."""
        biomass_t = self._opening_t()
        self._rates.append(min(rate, LARGEST_RATE))
        return self._rates[-1] * biomass_t

    def observe(self) -> Records:
        truth = self.truth().iloc[self._observed :]
        self._observed += len(truth)
        years, biomass = truth.index.to_numpy(), truth["biomass_t"].to_numpy()
        noise = lognormal_noise(self._rng, self._catch_sd, len(years))
        reported = truth["catch_t"].to_numpy() * (1 - self._unreported_share) * noise
        observed = [self._series(index, years, biomass) for index in self._indices]
        return Records(
            pd.concat(observed, ignore_index=True),
            pd.DataFrame({"year": years, "catch_t": reported}),
        )

    def truth(self) -> pd.DataFrame:
        """Of the years fished so far, as in `SimulatedProduction`."""
        rates, biomass = np.array(self._rates), np.array(self._biomass)
        return pd.DataFrame(
            {
                "biomass_t": biomass,
                "catch_t": rates * biomass,
                "b_bmsy": biomass / self._stock.bmsy_t,
                "f_fmsy": rates / self._stock.fmsy,
            },
            index=pd.Index(self._first_year + np.arange(len(rates)), name="year"),
        )

    def _opening_t(self) -> float:
        """The stock before the next catch. A year's process error is drawn when it opens."""
        if len(self._biomass) == len(self._rates):
            stock, last_t = self._stock, self._biomass[-1]
            memory = stock.process_autocorrelation
            shock = self._rng.normal(0, stock.process_sd * np.sqrt(1 - memory**2))
            self._deviation = memory * self._deviation + shock
            expected = last_t * (1 - self._rates[-1]) + stock.surplus_t(last_t)
            self._biomass.append(max(expected, 1e-4 * stock.k_t) * np.exp(self._deviation))
        return self._biomass[-1]

    def _series(self, index: Index, years: np.ndarray, biomass: Floats) -> pd.DataFrame:
        catchability = index.catchability * (1 + index.creep) ** (years - self._first_year)
        value = catchability * biomass * self._rng.lognormal(0, index.log_sd, len(years))
        table = pd.DataFrame(
            {"year": years, "series": index.name, "value": value, "se_log": index.log_sd}
        )
        return table if index.years is None else table[table["year"].isin(index.years)]


def simulate_production(
    stock: ProductionStock,
    f_fmsy: Sequence[float] | Floats,
    *,
    seed: Seed,
    first_year: int = 1991,
    indices: Sequence[Index] = (Index(),),
    catch_sd: float = 0.0,
    unreported_share: float = 0.0,
) -> SimulatedProduction:
    """Fish a `ProductionSimulator` at each year's exploitation rate, given relative to Fmsy."""
    simulator = ProductionSimulator(
        stock,
        seed=seed,
        first_year=first_year,
        indices=indices,
        catch_sd=catch_sd,
        unreported_share=unreported_share,
    )
    for rate in stock.fmsy * np.asarray(f_fmsy, dtype=float):
        simulator.step_at_rate(rate)
    seen = simulator.observe()
    return SimulatedProduction(seen.indices, seen.catches, simulator.truth())
