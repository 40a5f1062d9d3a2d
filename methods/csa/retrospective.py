"""Refits with the last years left out."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from methods.csa.fitting import fitted
from methods.csa.inputs import FEWEST_YEARS, OLDEST, CsaInputs
from methods.csa.prediction import predict
from methods.csa.problem import Problem, build_problem, search, spare_observations
from methods.csa.results import Peel
from methods.csa.settings import LEGAL_SLOTS, CsaSettings
from methods.csa.summaries import Summary
from methods.shared.skill import Hindcast, centre_and_limits, origins
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent

FEWEST_SPARE_OBSERVATIONS = 2
_PAST_DRAWS = 200


def retrospective(
    inputs: CsaInputs, settings: CsaSettings, progress: Progress = silent
) -> tuple[tuple[Peel, ...], tuple[Hindcast, ...]]:
    """A peel for each of the last `peels` surveys but the latest, where one can be fitted, and the
    forecasts from each of the last ten. With no `peels` there are neither."""
    surveyed = np.flatnonzero(np.isfinite(inputs.observed[:, OLDEST])).tolist()
    pairs = list(pairwise(surveyed))[::-1][: settings.peels]
    legal = _commercial(inputs, settings)
    tried = origins(np.isfinite(legal)) if settings.peels and settings.replicates > 1 else []
    if settings.errors == "state_space":
        past = _refits(inputs, settings, {*dict(pairs), *dict(tried)}, progress)
        peels = [Peel(int(inputs.years[at]), past[at].fit.legal) for at, _ in pairs if at in past]
    else:
        past = _refits(inputs, settings, set(dict(tried)), progress)
        peels = [*filter(None, (_peel(inputs, settings, *pair) for pair in pairs))]
    foreseen = {at: predict(each) for at, each in past.items() if len(each.fit.draws.stages) > 1}
    hindcasts = tuple(
        Hindcast(
            LEGAL,
            int(inputs.years[at]),
            int(inputs.years[at + ahead]),
            *legal[[at, at + ahead]].tolist(),
            *centre_and_limits(
                foreseen[at].legal[:, ahead - 1] / inputs.oldest.per_unit, settings.level
            ),
        )
        for at, ahead in tried
        if at in foreseen
    )
    return tuple(peels), hindcasts


def _commercial(inputs: CsaInputs, settings: CsaSettings) -> Floats:
    """The surveys of the commercial stages together, in the unit of the oldest."""
    slots = np.flatnonzero(LEGAL_SLOTS[settings.structure])
    return inputs.observed[:, slots].sum(axis=1) / inputs.oldest.per_unit


def _refits(
    inputs: CsaInputs, settings: CsaSettings, rows: Collection[int], progress: Progress
) -> dict[int, Summary]:
    """On the data up to each of the rows, where that converges."""
    lighter = settings.model_copy(update={"replicates": min(settings.replicates, _PAST_DRAWS)})
    found = {}
    for done, last in enumerate(sorted(rows)):
        progress(N_("Refitting on the data of earlier years"), done / len(rows))
        if problem := _problem(shorter := inputs.up_to(last), last, settings):
            with suppress(MethodError):
                found[last] = fitted(problem, shorter, lighter)
    return {last: each for last, each in found.items() if each.fit.converged}


def _problem(inputs: CsaInputs, last: int, settings: CsaSettings) -> Problem | None:
    """None where the surveys up to row `last` are too few to fit."""
    counts = np.isfinite(inputs.observed).sum(axis=0)
    if any(counts[series.column] < FEWEST_YEARS for series in inputs.series):
        return None
    if settings.fixed_catchability is None and not inputs.catch_n[:last].any():
        return None
    problem = build_problem(inputs, settings)
    return problem if spare_observations(problem) >= FEWEST_SPARE_OBSERVATIONS else None


def _peel(inputs: CsaInputs, settings: CsaSettings, last: int, following: int) -> Peel | None:
    """Fit up to row `last`, and let the model run on unobserved to the survey in `following`."""
    shorter = inputs.up_to(following)
    unseen = np.arange(following + 1)[:, None] > last
    problem = _problem(
        replace(shorter, observed=np.where(unseen, np.nan, shorter.observed)), last, settings
    )
    if problem is None:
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
