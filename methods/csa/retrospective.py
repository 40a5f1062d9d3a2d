"""Refits with the last years left out."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from methods.csa.inputs import FEWEST_YEARS, CsaInputs
from methods.csa.problem import build_problem, search, spare_observations
from methods.csa.results import Peel
from methods.csa.settings import CsaSettings

FEWEST_SPARE_OBSERVATIONS = 2
OLDEST = 2


def retrospective(inputs: CsaInputs, settings: CsaSettings) -> tuple[Peel, ...]:
    """A peel for each of the last `peels` surveys but the latest, where one can be fitted."""
    surveyed = np.flatnonzero(np.isfinite(inputs.observed[:, OLDEST]))
    pairs = list(pairwise(surveyed))[::-1][: settings.peels]
    peels = (_peel(inputs, settings, int(last), int(following)) for last, following in pairs)
    return tuple(peel for peel in peels if peel is not None)


def _peel(inputs: CsaInputs, settings: CsaSettings, last: int, following: int) -> Peel | None:
    """Fit up to row `last`, and let the model run on unobserved to the survey in `following`."""
    kept = slice(following + 1)
    observed = inputs.observed[kept].copy()
    observed[last + 1 :] = np.nan
    counts = np.isfinite(observed).sum(axis=0)
    if any(counts[series.column] < FEWEST_YEARS for series in inputs.series):
        return None
    if settings.fixed_catchability is None and not inputs.catch_n[:last].any():
        return None
    shorter = replace(
        inputs,
        years=inputs.years[kept],
        observed=observed,
        cpue_se=inputs.cpue_se[kept],
        catch_n=inputs.catch_n[kept],
        year_length=inputs.year_length[kept],
        after_catch=inputs.after_catch[kept],
    )
    problem = build_problem(shorter, settings)
    if spare_observations(problem) < FEWEST_SPARE_OBSERVATIONS:
        return None
    fits = search(problem, settings.starts)
    if not fits.converged[0]:
        return None
    seen = np.log(inputs.observed[:, OLDEST])
    foreseen = fits.log_fitted[0, following, OLDEST] + problem.log_scale[OLDEST]
    return Peel(
        last_year=int(inputs.years[last]),
        legal=problem.abundance(fits)[0, : last + 1] @ problem.model.legal,
        forecast_error=float(foreseen - seen[following]),
        naive_error=float(seen[last] - seen[following]),
    )
