"""From tables and settings to the model's input: joined on year, with every prior resolved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from methods.production.model import (
    FOX_SHAPE,
    SCHAEFER_SHAPE,
    InverseGamma,
    LogNormal,
    ProductionInput,
    StatusPrior,
    bmsy_over_k,
)
from methods.production.priors import VariancePrior
from methods.production.settings import ProductionSettings
from methods.shared.annual_catches import (
    annual_catches,
    largest_records,
    list_years,
    recorded_years,
)
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.messages import N_, Message

FEWEST_YEARS = 5
FEWEST_OBSERVATIONS = 3
WIDEST_LOG_SD = 5

# JABBA's defaults. It states those of K and psi by CVs of 1 and 0.25.
K_IN_LARGEST_CATCHES = 8
K_LOG_SD = math.sqrt(math.log(2))
R_PRIOR = LogNormal(0.2, 0.5)
PSI_PRIOR = LogNormal(0.9, math.sqrt(math.log1p(0.25**2)))
PELLA_BMSY_K = 0.4


@dataclass(frozen=True)
class Series:
    """A column of the model's indices. Its `zero_years` were left out, having no logarithm."""

    name: str
    unit: str
    zero_years: tuple[int, ...]


@dataclass(frozen=True)
class Prepared:
    """The model's input, with the years of its rows and the series of its columns."""

    years: range
    series: tuple[Series, ...]
    model: ProductionInput

    @property
    def indexed_rows(self) -> np.ndarray:
        """The rows of the years that have any observation."""
        return np.flatnonzero(np.isfinite(self.model.indices).any(axis=1))


def prepare(
    indices: pd.DataFrame,
    catches: pd.DataFrame,
    settings: ProductionSettings,
    mean_weight_kg: float | None = None,
) -> Prepared:
    """`indices` has year, series, value, and perhaps se_log and unit, in any order of rows."""
    indices = indices.reindex(columns=["year", "series", "value", "se_log", "unit"])
    indices, catches = (_within_years(table, settings) for table in (indices, catches))
    if settings.series is not None:
        indices = indices[indices["series"].isin(settings.series)]
    names = _series_names(indices, settings)
    series = tuple(_series(indices[indices["series"] == name], name) for name in names)
    indices = indices[indices["value"] > 0]
    years = _years(indices, catches, settings)
    values, errors = (
        indices.pivot(index="year", columns="series", values=column)
        .reindex(index=years, columns=names)
        .to_numpy(dtype=float, na_value=np.nan)
        for column in ("value", "se_log")
    )
    errors = np.nan_to_num(errors)
    for name, sd in settings.series_sd.items():
        errors[:, names.index(name)] = sd
    _refuse_percentages(names, values, errors)
    catches_t = _catches_t(catches, years, settings, mean_weight_kg)
    default_k = LogNormal(K_IN_LARGEST_CATCHES * float(catches_t.max()), K_LOG_SD)
    known_q, process = settings.catchability_prior, settings.process_prior or VariancePrior()
    model = ProductionInput(
        catches=catches_t,
        indices=values,
        se_log=errors,
        variance_groups=_variance_groups(names, settings),
        k=settings.k_prior.lognormal() if settings.k_prior else default_k,
        r=settings.r_prior.lognormal() if settings.r_prior else R_PRIOR,
        psi=settings.psi_prior.distribution() if settings.psi_prior else PSI_PRIOR,
        shape=_shape(settings),
        plim=settings.plim,
        fixed_obs_sd=_fixed_obs_sd(errors[np.isfinite(values)], settings),
        catch_error=settings.catch_error if settings.catch_sd else "none",
        catch_sd=settings.catch_sd,
        q_prior=settings.q_prior,
        first_q=known_q.lognormal() if known_q else None,
        process_variance=(
            settings.sigma_process**2
            if settings.sigma_process
            else InverseGamma(process.shape, process.scale)
        ),
        extra_obs_variance=ProductionInput.extra_obs_variance if settings.estimate_obs_sd else None,
        status=_status(years, catches_t, settings),
    )
    _refuse_too_little(model, years)
    return Prepared(years, series, model)


def shape_for(bmsy_k: float) -> float:
    """The m at which Bmsy / K = m^(-1 / (m - 1)) takes this value. It rises with m."""
    shapes = np.geomspace(0.01, 200, 20_001)
    return round(float(np.interp(bmsy_k, bmsy_over_k(shapes), shapes)), 6)


def _within_years(table: pd.DataFrame, settings: ProductionSettings) -> pd.DataFrame:
    first, last = settings.first_year or -math.inf, settings.last_year or math.inf
    return table[table["year"].between(first, last)]


def _series_names(indices: pd.DataFrame, settings: ProductionSettings) -> list[str]:
    """In order of name, but for the one with a prior on its catchability, which comes first."""
    if indices.empty and settings.series is None:
        raise MethodError(
            "There is no abundance index to fit. Import indices, name an assessment that gives "
            'one (as in series = ["survey"]), or widen the subset and the years.'
        )
    names = sorted(settings.series or set(indices["series"]))
    first = [settings.catchability_prior.series] if settings.catchability_prior else []
    grouped = [name for group in settings.variance_groups for name in group]
    for setting, named in (
        ("catchability_prior", first),
        ("variance_groups", grouped),
        ("series_sd", list(settings.series_sd)),
    ):
        if unknown := [name for name in named if name not in names]:
            raise MethodError(
                '{setting} names "{unknown}", which is not being fitted. Choose from: {names}.',
                setting=setting,
                unknown=unknown[0],
                names=", ".join(names),
            )
    return [*first, *(name for name in names if name not in first)]


def _series(rows: pd.DataFrame, name: str) -> Series:
    rows = rows.dropna(subset="value").sort_values("year")
    numbers = rows[["value", "se_log"]].astype(float).fillna(0)
    unusable = ~(np.isfinite(numbers) & (numbers >= 0)).all(axis=1)
    impossible = N_(
        'Series "{name}" has a negative or infinite value or se_log in {years}. Mend those records.'
    )
    repeated = N_('Series "{name}" has several values in {years}. Mend those records.')
    for wrong, refusal in ((unusable, impossible), (rows["year"].duplicated(), repeated)):
        if wrong.any():
            raise MethodError(
                refusal, name=name, years=list_years(rows.loc[wrong, "year"].unique())
            )
    if not (rows["value"] > 0).any():
        raise MethodError(
            'Series "{name}" has no value above zero in these years. Leave it out of series, '
            "or widen the subset and the years.",
            name=name,
        )
    units = sorted(rows["unit"].dropna().unique())
    if len({unit.strip().casefold() for unit in units}) > 1:
        raise MethodError(
            'Series "{name}" is in several units ({units}), which the model would take for a '
            "change in the stock. Convert it to one, or import it as separate series.",
            name=name,
            units=", ".join(units),
        )
    zero_years = tuple(int(year) for year in rows.loc[rows["value"] == 0, "year"])
    return Series(name, units[0] if units else "", zero_years)


def _refuse_percentages(names: Sequence[str], values: Floats, errors: Floats) -> None:
    for name, observed, se_log in zip(names, values.T, errors.T, strict=True):
        if (usual := float(np.median(se_log[np.isfinite(observed)]))) > WIDEST_LOG_SD:
            raise MethodError(
                'Series "{name}" has an se_log of about {usual:.3g}, so it would count for '
                "nothing. Import it on the log scale (0.2 for a CV of 20%), or set series_sd.",
                name=name,
                usual=usual,
            )


def _years(indices: pd.DataFrame, catches: pd.DataFrame, settings: ProductionSettings) -> range:
    caught = recorded_years(catches)
    if not caught:
        raise MethodError(
            "There are no catches to fit. Import them, or widen catch_where and the years."
        )
    known = [*caught, *map(int, indices["year"])]
    return range(settings.first_year or min(known), (settings.last_year or max(known)) + 1)


def _catches_t(
    catches: pd.DataFrame, years: range, settings: ProductionSettings, weight_kg: float | None
) -> Floats:
    if settings.catch_sources == "largest":
        catches = largest_records(catches, weight_kg)
    found = annual_catches(
        catches,
        years,
        closed_years=settings.closed_years,
        other_remedy=N_('To take each year\'s largest, set catch_sources = "largest".'),
    )
    return np.array([each.tonnes(weight_kg) for each in found])


def _variance_groups(names: Sequence[str], settings: ProductionSettings) -> tuple[int, ...]:
    leader = {name: min(group) for group in settings.variance_groups for name in group}
    leaders = [leader.get(name, name) for name in names]
    return tuple(list(dict.fromkeys(leaders)).index(each) for each in leaders)


def _shape(settings: ProductionSettings) -> LogNormal | float:
    if settings.shape != "pella":
        return FOX_SHAPE if settings.shape == "fox" else SCHAEFER_SHAPE
    shape = shape_for(settings.bmsy_k or PELLA_BMSY_K)
    return LogNormal(shape, settings.shape_sd) if settings.shape_sd else shape


def _fixed_obs_sd(errors: Floats, settings: ProductionSettings) -> float:
    fixed = settings.fixed_obs_sd
    if fixed is None:
        fixed = 0.001 if errors.any() else 0.1
    if not settings.estimate_obs_sd and not errors.all() and fixed <= 0.001:
        raise MethodError(
            "With estimate_obs_sd = false, the index values that have no se_log would be taken "
            "for exact. Set fixed_obs_sd, such as fixed_obs_sd = 0.2, or import their se_log."
        )
    return fixed


def _status(years: range, catches_t: Floats, settings: ProductionSettings) -> StatusPrior | None:
    prior = settings.status_prior
    if prior is None:
        return None
    if prior.year not in years[1:]:
        raise MethodError(
            "status_prior is about {year}. Choose a year from {first} to {last}; "
            "for the first year, use psi_prior.",
            year=prior.year,
            first=years.start + 1,
            last=years[-1],
        )
    row = years.index(prior.year)
    if prior.quantity == "f_fmsy" and not catches_t[row]:
        raise MethodError(
            "status_prior is about F in {year}, when nothing was caught. Choose another year "
            "or quantity.",
            year=prior.year,
        )
    return StatusPrior(prior.quantity, row, prior.lognormal())


def shortage(model: ProductionInput) -> Message | None:
    """What the model needs and these data lack, if anything."""
    if len(model.catches) < FEWEST_YEARS:
        return N_("at least {fewest} years", fewest=FEWEST_YEARS)
    if not model.catches[:-1].any():
        return N_("a catch above zero before the last year, to give the stock a scale")
    if np.isfinite(model.indices).sum(axis=0).max() < FEWEST_OBSERVATIONS:
        return N_("a series with at least {fewest} values above zero", fewest=FEWEST_OBSERVATIONS)
    return None


def _refuse_too_little(model: ProductionInput, years: range) -> None:
    if need := shortage(model):
        raise MethodError(
            "The production model needs {need}, and {first} to {last} falls short of that. "
            "Import more data, or widen the subset and the years.",
            need=need,
            first=years[0],
            last=years[-1],
        )
    if model.k.median < model.catches.max() / 2:
        raise MethodError(
            "k_prior centres on {median:,.6g} t, far under the largest catch of {catch:,.6g} t. "
            "Give the prior in tonnes, and check the catch's unit.",
            median=model.k.median,
            catch=model.catches.max(),
        )
