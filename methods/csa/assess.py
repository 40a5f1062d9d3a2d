"""Catch-survey analysis from tables to a result (Collie and Sissenwine 1983; Collie and Kruse
1998; Ilyin and Ivanov 2018). The equations are with the code that runs them, in `engine`.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from methods.csa.checks import run_checks
from methods.csa.fitting import fitted
from methods.csa.inputs import CsaInputs, prepare
from methods.csa.prediction import predicted_indices
from methods.csa.problem import Fit, build_problem, spare_observations
from methods.csa.results import CsaResult, ForecastStart
from methods.csa.retrospective import retrospective
from methods.csa.settings import CsaSettings
from methods.csa.summaries import Summary
from methods.shared.estimates import Fixed, withheld
from methods.shared.skill import skill_checks
from zapas_core.errors import MethodError
from zapas_core.estimates import Estimate, NoEstimate
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent

NOT_CONVERGED = NoEstimate("not_converged", N_("The model could not be fitted to these data."))
NO_SCALE = NoEstimate(
    "no_scale",
    N_("The catches leave no trace in the survey, so the size of the stock cannot be estimated."),
)
NO_MEAN_WEIGHT = NoEstimate(
    "no_mean_weight", N_("Numbers cannot be turned into tonnes without mean_weight_kg.")
)


def assess(
    indices: pd.DataFrame, catches: pd.DataFrame, settings: CsaSettings, progress: Progress = silent
) -> CsaResult:
    """Fit, summarise and check the model.

    `indices` has year, series, value, unit and perhaps se_log and survey_mid_date; `catches` has
    year, and catch_n or catch_t, and perhaps source and catch_mid_date.
    """
    inputs = prepare(indices, catches, settings)
    problem = build_problem(inputs, settings)
    if spare_observations(problem) < 1:
        raise MethodError(
            "The years {first}-{last} have no more observations than the model has parameters. "
            "Fit more years, or fix a parameter such as natural_mortality.",
            first=inputs.years[0],
            last=inputs.years[-1],
        )
    summary = fitted(problem, inputs, settings)
    fit = summary.fit
    no_estimate = _why_no_estimate(fit)
    fits = tuple(summary.series_fit(series) for series in inputs.series)
    peels, hindcasts = ((), ()) if no_estimate else retrospective(inputs, settings, progress)
    return CsaResult(
        years=inputs.years,
        estimates=tuple(_estimates(summary, no_estimate)),
        fits=fits,
        peels=peels,
        hindcasts=hindcasts,
        checks=(
            *run_checks(inputs, fit, fits, peels, settings),
            *skill_checks(hindcasts, settings.level),
        ),
        draws=summary.draws(),
        forecast_start=_forecast_start(inputs, settings),
        sum_of_squares=fit.sum_of_squares,
        no_estimate=no_estimate,
    )


def _why_no_estimate(fit: Fit) -> NoEstimate | None:
    if not fit.converged:
        return NOT_CONVERGED
    return None if fit.problem.has_scale(fit.point.parameters[0]) else NO_SCALE


def _estimates(summary: Summary, why: NoEstimate | None) -> Iterator[Estimate]:
    for each in (
        *summary.by_year(),
        *summary.parameters(),
        *summary.fit.errors,
        *predicted_indices(summary),
    ):
        yield withheld(each, why) if why and not isinstance(each, Fixed) else each
    if summary.settings.mean_weight_kg is None:
        for year in summary.inputs.years.tolist():
            yield Estimate(
                quantity="biomass", unit="t", year=year, value=None, **vars(NO_MEAN_WEIGHT)
            )


def _forecast_start(inputs: CsaInputs, settings: CsaSettings) -> ForecastStart:
    fished_first = settings.fishery_time < settings.survey_time
    before_catch = (1 - inputs.after_catch / inputs.year_length)[-settings.recruitment_years :]
    return ForecastStart(
        structure=settings.structure,
        catch_year=int(inputs.years[-1]) + settings.catch_lag,
        catch_already_taken=float(inputs.catch_n[-1]) if fished_first else None,
        fishery_time=float(np.median(before_catch)),
        mean_weight_kg=settings.mean_weight_kg,
    )
