"""What a catch-survey analysis returns."""

from dataclasses import dataclass, field, fields
from typing import Self

import numpy as np

from methods.shared.skill import Hindcast
from zapas_core.arrays import Floats
from zapas_core.estimates import Check, Estimate, NoEstimate


@dataclass(frozen=True)
class SeriesFit:
    """An input series beside the model's values for it, in its own years and unit."""

    name: str
    unit: str | None
    years: np.ndarray
    observed: Floats  # NaN where there is none
    fitted: Floats
    lower: Floats  # NaN with no draws
    upper: Floats

    @property
    def residuals(self) -> Floats:
        """log(observed / fitted)."""
        return np.log(self.observed / self.fitted)


@dataclass(frozen=True)
class Peel:
    """A refit that ends early, and how well it foresaw the next survey of the oldest stage."""

    last_year: int
    legal: Floats  # individuals, from the first year to `last_year`
    # Logs. The state-space model's skill is judged by its hindcasts alone.
    forecast_error: float | None = None
    naive_error: float | None = None


def _none() -> Floats:
    return np.zeros(1)


@dataclass(frozen=True)
class Draws:
    """What the forecast needs of each draw. Stages are the last year's individuals.

    The fields with defaults are zero in a model with no process error. `dynamics` says what each
    of them does.
    """

    stage_1: Floats
    stage_2: Floats  # zero under two_stage, whose post-recruits are stage 3
    stage_3: Floats
    mean_recruitment: Floats
    recruitment_sd: Floats
    natural_mortality: Floats
    terminal_moult_probability: Floats
    moult_probability: Floats
    recruit_ratio: Floats
    recruitment_autocorrelation: Floats = field(default_factory=_none)
    recruitment_deviation: Floats = field(default_factory=_none)
    process_sd: Floats = field(default_factory=_none)
    mortality_sd: Floats = field(default_factory=_none)
    mortality_autocorrelation: Floats = field(default_factory=_none)
    mortality_deviation: Floats = field(default_factory=_none)
    # Of the survey, over its catchability for the other stages.
    log_youngest_catchability: Floats = field(default_factory=_none)

    def __post_init__(self) -> None:
        for name, values in vars(self).items():
            object.__setattr__(self, name, np.broadcast_to(values, self.stage_1.shape))

    def chosen(self, rows: np.ndarray) -> Self:
        return type(self)(**{name: values[rows] for name, values in vars(self).items()})

    def columns(self) -> dict[str, Floats]:
        """What must be stored to make these again."""
        optional = {each.name for each in fields(self) if each.default_factory is _none}
        return {name: v for name, v in vars(self).items() if name not in optional or v.any()}


@dataclass(frozen=True)
class ForecastStart:
    """Where the fit leaves off."""

    structure: str
    catch_year: int  # the calendar year of the last model year's catch
    catch_already_taken: float | None  # individuals, if the last survey came after that catch
    fishery_time: float
    mean_weight_kg: float | None


@dataclass(frozen=True)
class CsaResult:
    """With `no_estimate`, all the estimates but the `Fixed` ones are withheld."""

    years: np.ndarray
    estimates: tuple[Estimate, ...]
    fits: tuple[SeriesFit, ...]
    peels: tuple[Peel, ...]
    hindcasts: tuple[Hindcast, ...]
    checks: tuple[Check, ...]
    draws: Draws
    forecast_start: ForecastStart
    sum_of_squares: float
    no_estimate: NoEstimate | None

    def select(self, name: str, series: str | None = None) -> list[Estimate]:
        """One quantity's estimates, in year order."""
        return [each for each in self.estimates if (each.quantity, each.series) == (name, series)]

    def values(self, name: str, series: str | None = None) -> Floats:
        """One quantity's values, in year order."""
        return np.array([each.value for each in self.select(name, series)])
