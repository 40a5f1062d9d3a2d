"""What a production model's run gives. Lists of rows are stored as the run's detail tables."""

from dataclasses import dataclass

from methods.production.forecast import ForecastRules, LastDraws
from methods.shared.sampling.checks import ChainRow
from methods.shared.skill import Hindcast
from zapas_core.estimates import Check, Estimate, NoEstimate


@dataclass(frozen=True)
class YearRow:
    """Medians, and the deviation's limits. `catch_t` is the true catch, as estimated."""

    year: int
    reported_catch_t: float
    catch_t: float
    surplus_t: float
    process_deviation: float
    deviation_lower: float
    deviation_upper: float


@dataclass(frozen=True)
class CurvePoint:
    biomass_t: float
    surplus_t: float
    lower: float
    upper: float


@dataclass(frozen=True)
class FitRow:
    """`lower` and `upper` bound q B; the predictive limits add the error of an observation."""

    series: str
    unit: str
    year: int
    observed: float
    fitted: float
    lower: float
    upper: float
    predictive_lower: float
    predictive_upper: float
    residual: float
    standardised_residual: float


@dataclass(frozen=True)
class SeriesFit:
    """A series with under four values has no runs test and no control limit."""

    series: str
    observations: int
    runs_p: float | None
    control_limit: float | None


@dataclass(frozen=True)
class PriorRow:
    """The prior's median and limits, and the posterior's variance over the prior's, in logs."""

    quantity: str
    median: float
    lower: float
    upper: float
    variance_ratio: float


@dataclass(frozen=True)
class DensityPoint:
    quantity: str
    value: float
    prior: float
    posterior: float


@dataclass(frozen=True)
class QPriorRow:
    """A median under each prior on q."""

    quantity: str
    flat: float
    log_flat: float


@dataclass(frozen=True)
class PeelRow:
    """A year's medians, from the data up to `last_year`. The full fit is among them."""

    last_year: int
    year: int
    biomass: float
    exploitation_rate: float
    b_bmsy: float
    f_fmsy: float
    process_factor: float
    msy: float


@dataclass(frozen=True)
class RhoRow:
    """Mohn's rho in each peel's last year, and in the year after it, where that is forecast."""

    quantity: str
    rho: float | None
    forecast_rho: float | None


@dataclass(frozen=True)
class HindcastRow:
    """An observation, its forecast from a year before, and the observation before it."""

    series: str
    year: int
    observed: float
    predicted: float
    previous: float


@dataclass(frozen=True)
class SkillRow:
    """MASE of one series, or of all together where `series` is None."""

    series: str | None
    forecasts: int
    mase: float | None
    adjusted_mase: float | None


@dataclass(frozen=True)
class Retrospective:
    """`missing_years` are the last years of peels that had too few data or did not converge."""

    peels: tuple[PeelRow, ...] = ()
    rho: tuple[RhoRow, ...] = ()
    hindcast: tuple[HindcastRow, ...] = ()
    skill: tuple[SkillRow, ...] = ()
    missing_years: tuple[int, ...] = ()


@dataclass(frozen=True)
class ProductionResult:
    """Estimates are posterior medians. One that is fixed or derived has no sd and no limits.

    With `no_estimate` they are all withheld, no other figure may be used, and `draws` is empty.
    """

    estimates: tuple[Estimate, ...]
    checks: tuple[Check, ...]
    no_estimate: NoEstimate | None
    yearly: tuple[YearRow, ...]
    curve: tuple[CurvePoint, ...]
    fits: tuple[FitRow, ...]
    series_fits: tuple[SeriesFit, ...]
    priors: tuple[PriorRow, ...]
    densities: tuple[DensityPoint, ...]
    q_prior: tuple[QPriorRow, ...]
    chains: tuple[ChainRow, ...]
    retrospective: Retrospective
    hindcasts: tuple[Hindcast, ...]
    draws: LastDraws
    rules: ForecastRules
