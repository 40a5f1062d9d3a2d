"""A fit by least squares, with draws from a parametric bootstrap."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from methods.csa import layout as at
from methods.csa.correlation import SurveyErrors, survey_errors
from methods.csa.engine import fit_many
from methods.csa.layout import Fits, States
from methods.csa.problem import FEWEST_REPLICATES, Fit, Problem, SurveyNoise, deviance, search
from methods.csa.settings import CsaSettings
from methods.shared.estimates import Fixed
from zapas_core.arrays import Floats
from zapas_core.estimates import Check, Estimate, verdict
from zapas_core.messages import N_

REFIT_TOLERANCE = 1e-5
SAME_OPTIMUM = 0.01


def fit_by_bootstrap(problem: Problem, settings: CsaSettings) -> Fit:
    """The point is the best of several starts, and the draws are the refits that converged."""
    starts = search(problem, settings.starts)
    converged = bool(starts.converged[0])
    replicates = settings.replicates if converged and problem.has_scale(starts.parameters[0]) else 0
    errors = None
    if replicates and settings.stage_correlation != 0:
        errors = survey_errors(
            problem.model, problem.log_observed, starts, settings.stage_correlation
        )
    refits = refit(problem, starts, simulate(problem, starts, replicates, settings.seed, errors))
    return Fit(
        problem=problem,
        point=_states(starts, slice(1)),
        draws=_states(refits, refits.converged),
        errors=(*_sigmas(problem, starts, settings), *_correlation(errors, settings)),
        sum_of_squares=float(starts.squares[0, at.SURVEY]),
        converged=converged,
        convergence=_convergence(problem, starts),
        checks=(
            *_sigma_floor(problem, starts, settings),
            *_refit_checks(problem, refits, settings),
        ),
        noise=_noise(starts, errors, settings),
    )


def simulate(
    problem: Problem, fits: Fits, replicates: int, seed: int, errors: SurveyErrors | None = None
) -> Floats:
    """Log observations drawn about the best fit, for the parametric bootstrap.

    Each replicate draws its sigmas from their sampling distributions. That does for the
    intervals what Student's t does for a mean, and matters in a short series. With `errors` it
    draws the stages' correlation too; without, they are independent.
    """
    model = problem.model
    rng = np.random.default_rng(seed)
    freedom = np.maximum(fits.freedom[0], 3.0)
    inflation = np.sqrt(freedom / rng.chisquare(freedom, (replicates, freedom.size)))
    sigma = fits.sigma[0] * np.where(model.fixed_sigma > 0, 1.0, inflation)
    noise = rng.standard_normal((replicates, *model.weight.shape))
    if errors is not None:
        correlation, survey_sigma = errors.draw(replicates, rng)
        if model.fixed_sigma[at.SURVEY] == 0:
            sigma[:, at.SURVEY] = np.maximum(survey_sigma, model.min_sigma)
        shared = correlation[:, None, None] * (model.group == at.SURVEY)
        of_the_year = rng.standard_normal((*noise.shape[:2], 1))
        noise = np.sqrt(1 - shared) * noise + np.sqrt(shared) * of_the_year
    spread = np.sqrt(sigma[:, model.group] ** 2 + model.known_variance)
    scale = spread / np.where(model.weight > 0, model.weight, np.inf)
    return fits.log_fitted[0] + scale * noise


def refit(problem: Problem, fits: Fits, log_observed: Floats) -> Fits:
    """Fit each simulated data set, starting from the best fit."""
    starts = np.tile(fits.parameters[0], (len(log_observed), 1))
    return fit_many(problem.model, log_observed, starts, fits.sigma[0], REFIT_TOLERANCE)


def _noise(starts: Fits, errors: SurveyErrors | None, settings: CsaSettings) -> SurveyNoise:
    sigma, cpue = starts.sigma[0, at.SURVEY], starts.sigma[0, at.CPUE]
    if errors is None:
        return SurveyNoise(sigma, 0.0, cpue)
    correlation, whole = map(np.median, errors.draw(999, np.random.default_rng(0)))
    return SurveyNoise(settings.sigma_survey or max(whole, settings.min_sigma), correlation, cpue)


def _states(fits: Fits, rows: slice | np.ndarray) -> States:
    return States(fits.parameters[rows], fits.stages[rows], fits.log_fitted[rows])


def _sigmas(problem: Problem, starts: Fits, settings: CsaSettings) -> Iterator[Estimate]:
    """A sigma's limits are those of chi-squared on its residual degrees of freedom."""
    tail = (1 - settings.level) / 2
    for group, name in ((at.SURVEY, "sigma_survey"), (at.CPUE, "sigma_cpue")):
        if group == at.CPUE and settings.cpue is None:
            continue
        sigma, freedom = float(starts.sigma[0, group]), starts.freedom[0, group]
        fixed = bool(problem.model.fixed_sigma[group])
        found = (Fixed if fixed else Estimate)(quantity=name, unit="log sd", value=sigma)
        if not (fixed or freedom < 1 or sigma <= settings.min_sigma):
            lower, upper = (sigma * np.sqrt(freedom / chdtri(freedom, [tail, 1 - tail]))).tolist()
            se = sigma / float(2 * freedom) ** 0.5
            found = replace(found, se=se, lower=lower, upper=upper, level=settings.level)
        yield found


def _correlation(errors: SurveyErrors | None, settings: CsaSettings) -> Iterator[Estimate]:
    """What the bootstrap drew from, if it drew a correlation."""
    if errors is None:
        return
    value, lower, upper = errors.likeliest(settings.level)
    fixed = settings.stage_correlation is not None
    found = (Fixed if fixed else Estimate)(quantity="stage_correlation", unit="ratio", value=value)
    yield found if fixed else replace(found, lower=lower, upper=upper, level=settings.level)


def _convergence(problem: Problem, starts: Fits) -> Check:
    scores = deviance(problem, starts)
    agreeing = int((starts.converged & (scores - scores[0] < SAME_OPTIMUM)).sum())
    wanted = min(2, scores.size)
    return Check(
        "convergence",
        N_("Starting points that reached the best fit"),
        agreeing,
        wanted,
        verdict(warn=agreeing < wanted, fail=agreeing == 0),
        N_("Raise starts, fix a parameter, or check the units of the indices and catches."),
    )


def _sigma_floor(problem: Problem, starts: Fits, settings: CsaSettings) -> Iterator[Check]:
    for group, name in ((at.SURVEY, "sigma_survey"), (at.CPUE, "sigma_cpue")):
        estimated = problem.model.fixed_sigma[group] == 0
        fitted = starts.freedom[0, group] > 0
        # A series that brings its own errors may well need no more.
        has_errors = group == at.CPUE and problem.model.known_variance.any()
        if estimated and fitted and not has_errors and starts.sigma[0, group] <= settings.min_sigma:
            yield Check(
                "sigma_on_floor",
                N_("Observation error held at its least allowed value"),
                settings.min_sigma,
                settings.min_sigma,
                "warn",
                N_("The model follows this series almost exactly. Fix its sigma at a known value."),
                subject=name,
            )


def _refit_checks(problem: Problem, refits: Fits, settings: CsaSettings) -> Iterator[Check]:
    limits = settings.thresholds
    if settings.replicates < FEWEST_REPLICATES:
        yield Check(
            "replicates",
            N_("Bootstrap refits"),
            settings.replicates,
            FEWEST_REPLICATES,
            "warn",
            N_("Intervals and risks need more refits than this. Raise replicates."),
        )
    if refits.converged.size == 0:
        return
    failed = float(1 - refits.converged.mean())
    yield Check(
        "failed_refits",
        N_("Share of bootstrap refits that failed"),
        failed,
        limits.failed_refits,
        verdict(fail=failed > limits.failed_refits),
        N_("The intervals leave these refits out. Fix a parameter or fit more years."),
    )
    if refits.converged.sum() < 2:
        return
    held = problem.on_bound(refits.parameters[refits.converged])[:, list(at.KEY_PARAMETERS)]
    on_bound = float(held.any(axis=1).mean())
    yield Check(
        "refits_on_bound",
        N_("Share of refits with a key parameter on its bound"),
        on_bound,
        limits.refits_on_bound,
        verdict(warn=on_bound > limits.refits_on_bound),
        N_("A bound, not the data, sets one end of the intervals. Fix that parameter."),
    )
