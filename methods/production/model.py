"""The production model: what it is given, what it gives back, and its production function.

With P = B / K at the start of year t, true catch C and process sd sigma:

    P_1 ~ LN(log psi, sigma)
    P_t ~ LN(log max(P + surplus(P) - C / K, 0.001), sigma)      P and C of the year before
    I_t ~ LN(log(q K P_t), sqrt(se_t^2 + fixed_obs_sd^2 + tau^2))

Nothing is corrected for bias: every centre is a median. This module does not load numba.
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from zapas_core.arrays import Floats

SCHAEFER_SHAPE = 2.0
FOX_SHAPE = 1.001
DEPLETION_FLOOR = 0.001

# Beyond these limits the log posterior loses PENALTY_PRECISION / 2 x log(value / limit)^2.
DEPLETION_LIMITS = (0.02, 1.3)
K_LIMITS_IN_MEAN_CATCHES = (0.01, 1e10)
PROCESS_SD_LIMIT = 0.2
EXTRA_OBS_SD_LIMIT = 1.0
PENALTY_PRECISION = 1000.0


@dataclass(frozen=True)
class LogNormal:
    median: float
    log_sd: float


@dataclass(frozen=True)
class Beta:
    a: float
    b: float


@dataclass(frozen=True)
class InverseGamma:
    """A prior on a variance: its reciprocal is Gamma(shape, rate = `scale`)."""

    shape: float
    scale: float


@dataclass(frozen=True)
class StatusPrior:
    """A belief about one year's status. `year` counts from 0."""

    quantity: Literal["b_k", "b_bmsy", "f_fmsy"]
    year: int
    prior: LogNormal


@dataclass(frozen=True)
class ProductionInput:
    """The data of N consecutive years and S series, with every prior resolved.

    `catches` (N) are as reported, in any unit, which is then the unit of K; zeros stay zero.
    `indices` (N, S) are positive, or NaN where there is no observation; `se_log` (N, S) is 0
    where no error was given. A series with no observation, as in a peel, is allowed: its q is NaN.
    `variance_groups` gives each series the number, from 0, of its extra variance tau^2.
    A number in place of `shape` or `process_variance` fixes it; `extra_obs_variance=None` makes
    tau zero. `first_q`, in the units of the data, replaces `q_prior` for the first series.
    """

    catches: Floats
    indices: Floats
    se_log: Floats
    variance_groups: tuple[int, ...]
    k: LogNormal
    r: LogNormal
    psi: LogNormal | Beta
    shape: LogNormal | float = SCHAEFER_SHAPE
    plim: float = 0.0
    fixed_obs_sd: float = 0.001
    catch_error: Literal["none", "random", "under"] = "random"
    catch_sd: float = 0.1
    q_prior: Literal["flat", "log_flat"] = "flat"
    first_q: LogNormal | None = None
    process_variance: InverseGamma | float = InverseGamma(4.0, 0.01)
    extra_obs_variance: InverseGamma | None = InverseGamma(0.001, 0.001)
    status: StatusPrior | None = None

    def up_to(self, last: int) -> Self:
        """The data of the rows up to this one. All priors stay, but one on a later year."""
        kept = slice(last + 1)
        return replace(
            self,
            catches=self.catches[kept],
            indices=self.indices[kept],
            se_log=self.se_log[kept],
            status=self.status if self.status and self.status.year <= last else None,
        )


@dataclass(frozen=True)
class ProductionDraws:
    """Posterior draws. Every array begins with the axes (chain, draw).

    `q` ends with the series, `extra_obs_variance` (tau^2) with the variance groups (NaN for a
    group with no observation), and `depletion` (B / K at the start of the year), `catches` (true)
    and `process_deviations` (log P less the log of its median) with the N years.

    `divergences` counts those among all `transitions` after warm-up, of which the draws may be a
    thinned part. `min_ess` (bulk) and `max_rhat` cover K, r, psi, the shape, the process sd and
    the last B / Bmsy; `converged` says whether they met their targets before the limit.
    """

    k: Floats
    r: Floats
    psi: Floats
    shape: Floats
    sigma_process: Floats
    q: Floats
    extra_obs_variance: Floats
    depletion: Floats
    catches: Floats
    process_deviations: Floats
    divergences: int
    transitions: int
    min_ess: float
    max_rhat: float
    converged: bool

    @property
    def biomass(self) -> Floats:
        return self.k[..., None] * self.depletion

    @property
    def bmsy(self) -> Floats:
        return self.k * bmsy_over_k(self.shape)

    @property
    def fmsy(self) -> Floats:
        """r / m, a harvest fraction."""
        return self.r / self.shape

    @property
    def msy(self) -> Floats:
        return self.fmsy * self.bmsy

    @property
    def b_bmsy(self) -> Floats:
        return self.depletion / bmsy_over_k(self.shape)[..., None]

    @property
    def f_fmsy(self) -> Floats:
        return self.catches / self.biomass / self.fmsy[..., None]


def bmsy_over_k(shape: ArrayLike) -> Floats:
    """m^(-1 / (m - 1)), which is 1 / e where the shape m is 1."""
    power = _away_from_zero(np.asarray(shape, dtype=float) - 1)
    return np.exp(-np.log1p(power) / power)


def surplus(depletion: ArrayLike, r: ArrayLike, shape: ArrayLike, plim: float = 0.0) -> Floats:
    """A year's production over K: r P (1 - P^(m - 1)) / (m - 1), times P / Plim under Plim.

    The arguments broadcast. A stock of nothing produces nothing.
    """
    p = np.asarray(depletion, dtype=float)
    power = _away_from_zero(np.asarray(shape, dtype=float) - 1)
    room = -np.expm1(power * np.log(np.where(p > 0, p, 1.0))) / power
    recruitment = np.minimum(p / plim, 1.0) if plim else 1.0
    return np.asarray(r) * p * room * recruitment


def _away_from_zero(power: Floats) -> Floats:
    return np.where(power == 0, 1e-12, power)
