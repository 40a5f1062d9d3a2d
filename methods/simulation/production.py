"""A surplus-production stock with its catches and abundance indices."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from methods.simulation.noise import Seed, lognormal_noise
from zapas_core.arrays import Floats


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
    """Fish the stock for as many years as `f_fmsy` gives exploitation rates, relative to Fmsy.

        B_(t+1) = (B_t + surplus(B_t) - C_t) exp(e_t)

    e is a stationary AR(1) series with mean zero. No year's catch exceeds 95% of the stock.
    """
    rng = np.random.default_rng(seed)
    years = np.arange(first_year, first_year + len(f_fmsy))
    rates = np.minimum(stock.fmsy * np.asarray(f_fmsy, dtype=float), 0.95)
    biomass = _biomass(stock, rates, rng)
    catch = rates * biomass
    reported = catch * (1 - unreported_share) * lognormal_noise(rng, catch_sd, len(years))
    truth = pd.DataFrame(
        {
            "biomass_t": biomass,
            "catch_t": catch,
            "b_bmsy": biomass / stock.bmsy_t,
            "f_fmsy": rates / stock.fmsy,
        },
        index=pd.Index(years, name="year"),
    )
    observed = [_observe(index, years, biomass, rng) for index in indices]
    return SimulatedProduction(
        indices=pd.concat(observed, ignore_index=True),
        catches=pd.DataFrame({"year": years, "catch_t": reported}),
        truth=truth,
    )


def _biomass(stock: ProductionStock, rates: Floats, rng: np.random.Generator) -> Floats:
    memory = stock.process_autocorrelation
    deviation = rng.normal(0, stock.process_sd)
    biomass = [stock.psi * stock.k_t]
    for rate in rates[:-1]:
        deviation = memory * deviation + rng.normal(0, stock.process_sd * np.sqrt(1 - memory**2))
        expected = biomass[-1] * (1 - rate) + stock.surplus_t(biomass[-1])
        biomass.append(max(expected, 1e-4 * stock.k_t) * np.exp(deviation))
    return np.array(biomass)


def _observe(
    index: Index, years: np.ndarray, biomass: Floats, rng: np.random.Generator
) -> pd.DataFrame:
    catchability = index.catchability * (1 + index.creep) ** (years - years[0])
    value = catchability * biomass * rng.lognormal(0, index.log_sd, len(years))
    table = pd.DataFrame(
        {"year": years, "series": index.name, "value": value, "se_log": index.log_sd}
    )
    return table if index.years is None else table[table["year"].isin(index.years)]
