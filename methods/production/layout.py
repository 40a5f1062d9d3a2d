"""The production model as the arrays that the compiled posterior reads and writes in.

Catches and K are in mean catches, and each index is divided by its geometric mean. A position is

    log K, log r, psi, [log m], [process sd], [extra sds], [levels] | N states, [N catch errors]

where a series' level is log(q K). Fields named `d_x` hold the derivative of the log posterior
by x.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from methods.production import model as spec
from methods.production.model import Beta, InverseGamma, LogNormal, ProductionInput
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError

LOG_K, LOG_R, PSI = 0, 1, 2
ABSENT = -1  # in place of the coordinate of something fixed or integrated out
B_K, B_BMSY, F_FMSY = 0, 1, 2
FEWEST_TO_GUIDE = 4  # observations of a series


def _record(floats: str, integers: str = "") -> np.dtype[np.void]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    return np.dtype(fields, align=True)


CONSTANTS = _record(
    """k_mean k_precision r_mean r_precision psi_mean psi_precision psi_a psi_b psi_width
    shape_mean shape_precision plim catch_sd status_mean status_precision
    floor lowest highest lowest_k highest_k penalty
    log_k r log_psi shape d_log_k d_log_r d_log_psi d_shape log_psi_slope""",
    "shape_at states_at catches_at under status_kind status_year",
)
YEAR = _record(
    """catch known_precision known_information guide_slope guide_catch pseudo_precision pseudo_state
    multiplier precision information shrink spread
    state median slope by_log_r by_shape by_log_catch
    d_state d_log_catch d_precision d_information d_shrink"""
)
OBSERVATION = _record("value variance weight", "year series group")
SERIES = _record(
    "centre q_exponent q_mean q_precision level weight weighted d_level", "at column anchored"
)
VARIANCE = _record("shape scale log_sd_mode limit value slope d_value", "at")


class Data(NamedTuple):
    """`variances` holds the process variance and then each group's. `drift` (parameters + 1, N) is
    the guide's regression on the parameters' coordinates, intercept last; `drifts` (2, N) holds its
    values and their derivatives."""

    constants: Any
    years: Any
    observations: Any
    series: Any
    variances: Any
    drift: Floats
    drifts: Floats


def lay_out(model: ProductionInput) -> Data:
    """The arrays, with a guide that takes the log states for a random walk."""
    _check(model)
    unit, count = float(model.catches.mean()), len(model.catches)
    constants = _constants(model, unit)
    free = PSI + 1
    if isinstance(model.shape, LogNormal):
        constants["shape_at"], free = free, free + 1

    observations, series = _indices(model, unit)
    groups = range(max(model.variance_groups) + 1)
    extra = model.extra_obs_variance or 0.0
    variances = np.concatenate(
        [_variance(model.process_variance, spec.PROCESS_SD_LIMIT)]
        + [
            _variance(extra if g + 1 in observations["group"] else np.nan, spec.EXTRA_OBS_SD_LIMIT)
            for g in groups
        ]
    )
    for table in (variances, series):
        sampled = np.flatnonzero(table["at"] != ABSENT)
        table["at"][sampled] = free + np.arange(len(sampled))
        free += len(sampled)
    constants["states_at"] = free
    constants["catches_at"] = free + count if constants["catch_sd"][0] else ABSENT

    years = np.zeros(count, YEAR)
    years["catch"], years["guide_slope"] = _rounded(model.catches / unit), 1.0
    if model.status and model.status.quantity != "f_fmsy":
        shape = math.exp(constants["shape_mean"][0])
        share = spec.bmsy_over_k(shape) if model.status.quantity == "b_bmsy" else 1.0
        precision = constants["status_precision"][0]
        years["known_precision"][model.status.year] = precision
        years["known_information"][model.status.year] = precision * math.log(
            model.status.prior.median * share
        )
    drift, drifts = np.zeros((free + 1, count)), np.zeros((2, count))
    return Data(constants, years, observations, series, variances, drift, drifts)


def _check(model: ProductionInput) -> None:
    if not (np.isfinite(model.catches).all() and (model.catches >= 0).all()):
        raise MethodError("Every year needs a catch of zero or more. Mend the catches.")
    if not model.catches.any():
        raise MethodError("Every catch is zero, so nothing gives the stock's size. Import catches.")
    seen = ~np.isnan(model.indices)
    if not seen.any():
        raise MethodError("No index falls in the years of the catches. Import an index.")
    if not (np.isfinite(model.indices[seen]).all() and (model.indices[seen] > 0).all()):
        raise MethodError("Every index value must be above zero. Mend it or leave it out.")
    if not np.isfinite(model.se_log[seen]).all():
        raise MethodError("Every index value needs a finite error. Give 0 where none is known.")
    if not (model.extra_obs_variance or model.fixed_obs_sd or model.se_log[seen].all()):
        raise MethodError("An index value has no error at all. Set fixed_obs_sd above zero.")


def _rounded(values: ArrayLike) -> Floats:
    """Drop the digits that a change of unit disturbs, so that it leaves every draw as it was."""
    return np.asarray(values, dtype=np.float32).astype(np.float64)


def _constants(model: ProductionInput, unit: float) -> Any:
    c = np.zeros(1, CONSTANTS)
    priors = {"r": model.r, "psi": model.psi, "shape": model.shape}
    for name, prior in (priors | {"status": model.status and model.status.prior}).items():
        if isinstance(prior, LogNormal):
            c[f"{name}_mean"], c[f"{name}_precision"] = math.log(prior.median), prior.log_sd**-2
    c["k_mean"] = math.log(_rounded(model.k.median / unit))
    c["k_precision"] = _rounded(model.k.log_sd) ** -2
    if isinstance(model.psi, Beta):
        c["psi_a"], c["psi_b"] = model.psi.a, model.psi.b
    else:
        c["psi_width"] = min(0.6 * model.psi.log_sd, 0.2)
    if not isinstance(model.shape, LogNormal):
        c["shape_mean"] = math.log(model.shape)
    c["shape_at"] = c["status_year"] = ABSENT
    if model.status:
        c["status_kind"] = {"b_k": B_K, "b_bmsy": B_BMSY, "f_fmsy": F_FMSY}[model.status.quantity]
        c["status_year"] = range(len(model.catches))[model.status.year]
        if model.status.quantity == "f_fmsy" and not model.catches[model.status.year]:
            raise MethodError("A prior on F/Fmsy needs a year with a catch. Choose another year.")
    c["plim"], c["under"] = model.plim, model.catch_error == "under"
    c["catch_sd"] = 0.0 if model.catch_error == "none" else model.catch_sd
    c["floor"], c["penalty"] = spec.DEPLETION_FLOOR, spec.PENALTY_PRECISION
    c["lowest"], c["highest"] = np.log(spec.DEPLETION_LIMITS)
    c["lowest_k"], c["highest_k"] = np.log(spec.K_LIMITS_IN_MEAN_CATCHES)
    return c


def _indices(model: ProductionInput, unit: float) -> tuple[Any, Any]:
    """A series long enough to guide the states has its level sampled, not integrated out."""
    column, year = np.nonzero(~np.isnan(model.indices.T))
    columns, number, counts = np.unique(column, return_inverse=True, return_counts=True)
    logs = np.log(model.indices[year, column])
    series = np.zeros(len(columns), SERIES)
    series["column"], series["centre"] = columns, np.bincount(number, logs) / counts
    series["at"] = np.where(counts >= FEWEST_TO_GUIDE, 0, ABSENT)
    series["q_exponent"] = model.q_prior == "flat"  # flat in q is a density of q in log q
    if model.first_q and columns[0] == 0:
        first = series[0]
        first["q_mean"] = round(math.log(model.first_q.median * unit) - first["centre"], 7)
        first["q_precision"], first["q_exponent"], first["anchored"] = (
            model.first_q.log_sd**-2,
            0,
            1,
        )

    observations = np.zeros(len(year), OBSERVATION)
    observations["year"], observations["series"] = year, number
    observations["group"] = 1 + np.array(model.variance_groups)[column]
    observations["value"] = np.round(logs - series["centre"][number], 7) + 0.0
    observations["variance"] = model.se_log[year, column] ** 2 + model.fixed_obs_sd**2
    return observations, series


def _variance(prior: InverseGamma | float, largest_sd: float) -> Any:
    row = np.zeros(1, VARIANCE)
    if isinstance(prior, InverseGamma):
        row["shape"], row["scale"], row["limit"] = prior.shape, prior.scale, math.log(largest_sd)
        row["log_sd_mode"] = math.log(prior.scale / (prior.shape + 0.5)) / 2
    else:
        row["at"], row["value"] = ABSENT, prior
    return row
