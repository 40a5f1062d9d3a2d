"""A catch-survey analysis's draws as the true stock of a closed loop."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methods.csa.forecast import CsaProjector
from methods.csa.inputs import CsaInputs
from methods.csa.population import CsaStocks
from methods.csa.results import Draws, ForecastStart
from methods.csa.settings import LEGAL_SLOTS, CsaSettings
from methods.shared.diagnostics import lag_one_correlation
from methods.shared.operating import Refitter, Survey, Truth, with_arrays
from methods.shared.stored_fit import StoredFit
from zapas_core.arrays import Floats
from zapas_core.estimates import LEGAL

MOST_AUTOCORRELATION = 0.9


def truth_of(
    inputs: CsaInputs, settings: CsaSettings, projector: CsaProjector, fit: StoredFit
) -> Truth:
    """`settings` has the mean weight that the run used."""
    draws, start = projector.draws, projector.start
    tonnes_each, taken = (start.mean_weight_kg or 0.0) / 1000, start.catch_already_taken
    catchability = fit.catchability(None, settings.stages[-1], draws.stage_3, seed=0)
    scale = fit.value("catchability") / catchability
    if settings.errors == "observation":
        draws = _with_long_run_recruits(draws, fit.yearly("abundance", settings.stages[0]), scale)
    stocks = CsaStocks.of(with_arrays(draws, lambda values: values[:, None]), start, settings)
    youngest, *older = _stages(inputs, settings, fit, catchability)
    seen = youngest.catchability * np.exp(draws.log_youngest_catchability)
    surveys = (replace(youngest, catchability=seen), *older)
    last_survey_t = _last_survey_t(inputs, surveys)
    if settings.cpue is not None:
        surveys += (_cpue(inputs, fit, stocks.legal(settings.structure)[:, 0]),)
    legal, years = fit.yearly("abundance", LEGAL), range(inputs.years[0], inputs.years[-1] + 1)
    return Truth(
        stocks=stocks,
        surveys=surveys,
        last_data_year=years[-1],
        catch_lag=settings.catch_lag,
        last_catch_t=None if taken is None else taken * tonnes_each,
        last_survey_t=last_survey_t,
        history_t=legal * tonnes_each,
        scale=scale,
        revisions=fit.revisions("legal", years, legal),
        unlinked=True,
        refitter=lambda count: _refitter(inputs, settings, start, fit, count),
    )


def _with_long_run_recruits(draws: Draws, youngest: Floats, scale: Floats) -> Draws:
    """A forecast takes the mean of the last few years, which cannot stand for decades. So recruits
    follow an AR(1) with the mean and the autocorrelation of all the years, from the last one."""
    memory = lag_one_correlation(np.log(youngest)) or 0.0
    memory = min(max(memory, -MOST_AUTOCORRELATION), MOST_AUTOCORRELATION)
    median = youngest.mean() * scale * np.exp(-(draws.recruitment_sd**2) / 2)
    shock_sd = draws.recruitment_sd * np.sqrt(1 - memory**2)
    return replace(
        draws,
        mean_recruitment=median * np.exp(shock_sd**2 / 2),
        recruitment_sd=shock_sd,
        recruitment_autocorrelation=np.full(1, memory),
        recruitment_deviation=np.log(draws.stage_1 / median),
    )


def _stages(
    inputs: CsaInputs, settings: CsaSettings, fit: StoredFit, catchability: Floats
) -> Iterator[Survey]:
    """The traditional rule takes a count of animals at its word, and scales an index by the fit."""
    ones = [1.0] * len(settings.stages)
    relative, weights = settings.relative_catchability or ones, settings.weights or ones
    for series, times, weight in zip(inputs.series, relative, weights, strict=False):
        per_unit = 1.0 if inputs.absolute else 1 / (fit.value("catchability") * times)
        legal_kg = LEGAL_SLOTS[settings.structure][series.column] * (settings.mean_weight_kg or 0.0)
        own = inputs.se_log[:, series.column] * (settings.errors == "state_space")
        yield Survey(
            name=series.name,
            se_log=np.where(np.isnan(inputs.observed[:, series.column]), np.nan, own),
            sd=fit.value("sigma_survey") / weight,
            catchability=catchability * times,
            tonnes_each=per_unit * legal_kg / 1000,
            shared=max(fit.value("stage_correlation"), 0.0) ** 0.5,
        )


def _cpue(inputs: CsaInputs, fit: StoredFit, legal: Floats) -> Survey:
    series = inputs.series[-1]
    return Survey(
        name=series.name,
        se_log=np.where(
            np.isnan(inputs.observed[:, series.column]), np.nan, inputs.se_log[:, series.column]
        ),
        sd=fit.value("sigma_cpue"),
        catchability=fit.catchability(series.name, series.name, legal, seed=0),
    )


def _last_survey_t(inputs: CsaInputs, stages: tuple[Survey, ...]) -> float:
    """Each commercial stage counts by its own last survey."""
    columns = (inputs.observed[:, series.column] for series in inputs.series)
    return sum(
        float(values[np.isfinite(values)][-1]) * stage.tonnes_each
        for stage, values in zip(stages, columns, strict=False)
    )


def _refitter(
    inputs: CsaInputs, settings: CsaSettings, start: ForecastStart, fit: StoredFit, count: int
) -> Refitter:
    # Loading numba takes a second, which only refits should pay.
    from methods.csa.refitting import CsaRefitter
    from methods.csa.state_space.refitting import StateSpaceRefitter

    if settings.errors == "state_space":
        return StateSpaceRefitter(
            inputs, settings, start, fit.yearly("abundance", LEGAL)[-1], count
        )
    return CsaRefitter(inputs, settings, start, fit.value("stage_correlation"), count)
