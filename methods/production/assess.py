"""A whole run of the production model: the fit, its peels, and all that is said of them."""

import pandas as pd

from methods.production import learning
from methods.production.checks import Evidence, chain_rows
from methods.production.fitting import sample_many
from methods.production.forecast import ForecastRules
from methods.production.inputs import prepare
from methods.production.model import ProductionDraws, ProductionInput
from methods.production.prediction import hindcasts, predicted_indices
from methods.production.results import ProductionResult, Retrospective
from methods.production.retrospective import peeled_models, retrospective
from methods.production.settings import ProductionSettings
from methods.production.summaries import Summary, last_draws
from methods.shared.estimates import withheld
from methods.shared.skill import skill_checks
from zapas_core.estimates import NoEstimate
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent

NOT_CONVERGED = NoEstimate(
    "not_converged", N_("The chains did not converge, so their draws are not the posterior.")
)


def assess(
    indices: pd.DataFrame,
    catches: pd.DataFrame,
    settings: ProductionSettings,
    *,
    mean_weight_kg: float | None = None,
    progress: Progress = silent,
) -> ProductionResult:
    """Fit the model to the tables. Weights in the result are in the unit of `catch_t`."""
    prepared, limits = prepare(indices, catches, settings, mean_weight_kg), settings.thresholds
    model = prepared.model

    def sample(task: str, *models: ProductionInput) -> list[ProductionDraws]:
        progress(task, None)
        return sample_many(
            models,
            seed=settings.seed,
            min_ess=limits.min_ess,
            max_rhat=limits.rhat,
            progress=lambda _, done: progress(task, done),
        )

    peels = peeled_models(prepared, settings)
    task = N_("Sampling the fit and its peels") if peels else N_("Sampling the posterior")
    draws, *peeled = sample(task, model, *peels.values())
    progress(N_("Summarising the draws"), None)
    summary = Summary(prepared, draws, settings.level, settings.seed)
    chains = tuple(chain_rows(draws))
    q_prior, past = [], Retrospective()
    if draws.converged:
        task = N_("Sampling under the other prior on q")
        q_prior = learning.q_prior_effect(model, draws, lambda other: sample(task, other)[0])
        past = retrospective(prepared, draws, dict(zip(peels, peeled, strict=True)), settings.peels)
    memory = settings.forecast_autocorrelation
    rules = ForecastRules(
        last_year=prepared.years[-1],
        plim=model.plim,
        catch_error=model.catch_error,
        catch_sd=model.catch_sd,
        autocorrelation=(summary.autocorrelation or 0.0) if memory == "estimate" else memory,
    )
    tried = (
        tuple(hindcasts(summary, rules, progress))
        if draws.converged and settings.past_forecasts
        else ()
    )
    return ProductionResult(
        estimates=tuple(
            each if draws.converged else withheld(each, NOT_CONVERGED)
            for each in (*summary.estimates(), *predicted_indices(summary, rules))
        ),
        checks=(
            *Evidence(summary, chains, q_prior, past, limits).checks(),
            *skill_checks(tried, settings.level),
        ),
        no_estimate=None if draws.converged else NOT_CONVERGED,
        yearly=summary.yearly,
        curve=summary.curve(),
        fits=summary.fits,
        series_fits=summary.series_fits,
        priors=tuple(learning.prior_rows(model, draws, settings.level)),
        densities=tuple(learning.densities(model, draws)),
        q_prior=tuple(q_prior),
        chains=chains,
        retrospective=past,
        hindcasts=tried,
        draws=last_draws(draws),
        rules=rules,
    )
