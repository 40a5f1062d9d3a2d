"""What the next two surveys will show, by the very step that the forecast for advice takes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from methods.csa import layout as at
from methods.csa.dynamics import SHOCKS, Population, step
from methods.csa.inputs import AHEAD, CsaInputs
from methods.csa.summaries import Summary
from methods.shared.skill import predicted_index
from zapas_core.arrays import Floats
from zapas_core.estimates import LEGAL, Estimate

# Each of the fit's draws is carried forward until there are about this many paths.
_PATHS = 4000
_RECENT_YEARS = 5


@dataclass(frozen=True)
class Prediction:
    """Draws of observations by path, year ahead and column, in the units of `CsaInputs`."""

    observed: Floats
    legal_slots: Floats

    @property
    def legal(self) -> Floats:
        return self.observed[..., : at.CPUE_COLUMN] @ self.legal_slots


def predict(summary: Summary) -> Prediction:
    inputs, fit, settings = summary.inputs, summary.fit, summary.settings
    problem, noise, count = fit.problem, fit.noise, len(fit.draws.parameters)
    paths = np.tile(np.arange(count), -(-_PATHS // count))
    draws, rng = summary.draws().chosen(paths), np.random.default_rng([settings.seed, 2])

    def each(values: Floats | float) -> Floats:
        return np.broadcast_to(values, count)[paths]

    catchability = np.outer(
        np.exp(problem.model.log_relative_catchability),
        each(problem.catchability(fit.draws.parameters)),
    )
    catchability[0] *= np.exp(draws.log_youngest_catchability)
    own = _usual_errors(inputs) * [*[noise.adds_own_errors] * 3, True]
    weights = np.ones(3)
    weights[[series.column for series in inputs.series[: len(settings.stages)]]] = (
        settings.weights or 1
    )
    survey_sd = np.hypot(each(noise.sigma_survey) / weights[:, None], own[:3, None])
    shared = each(noise.correlation)

    now, catches = Population.last_of(draws), inputs.catches_from_last_year()
    lengths, after = inputs.timing_from_last_year()
    observed = np.empty((paths.size, AHEAD, at.COLUMNS))
    for year in range(AHEAD):
        shocks, errors = (
            rng.standard_normal((SHOCKS, paths.size)),
            rng.standard_normal((5, paths.size)),
        )
        timing = {"fishery_time": lengths[year] - after[year], "length": lengths[year]}
        now, _taken = step(draws, settings.structure, now, catches[year], shocks, **timing)
        seen = now.at_survey(draws, catches[year + 1], settings)
        misses = survey_sd * (np.sqrt(1 - shared) * errors[:3] + np.sqrt(shared) * errors[3])
        observed[:, year, : at.CPUE_COLUMN] = (catchability * seen * np.exp(misses)).T
        cpue = each(problem.cpue_catchability(fit.draws.parameters)) * now.legal(settings.structure)
        cpue_sd = np.hypot(each(noise.sigma_cpue), own[at.CPUE_COLUMN])
        observed[:, year, at.CPUE_COLUMN] = cpue * np.exp(cpue_sd * errors[4])
    return Prediction(observed, problem.model.legal)


def predicted_indices(summary: Summary) -> Iterator[Estimate]:
    """Each series in its own unit, and the commercial stages together as `legal`."""
    inputs, settings = summary.inputs, summary.settings
    if len(summary.fit.draws.parameters) < 2:
        return
    found, oldest = predict(summary), inputs.oldest
    for ahead in range(AHEAD):
        year = int(inputs.years[-1]) + ahead + 1
        for series in inputs.series:
            lag = settings.catch_lag * (series.column == at.CPUE_COLUMN)
            draws = found.observed[:, ahead, series.column] / series.per_unit
            yield predicted_index(
                series.name, year + lag, series.unit or "index", draws, settings.level
            )
        draws = found.legal[:, ahead] / oldest.per_unit
        yield predicted_index(LEGAL, year, oldest.unit or "index", draws, settings.level)


def _usual_errors(inputs: CsaInputs) -> Floats:
    """By column: the median of the latest errors that came with the series."""
    given = [column[column > 0][-_RECENT_YEARS:] for column in inputs.se_log.T]
    return np.array([np.median(each) if each.size else 0.0 for each in given])
