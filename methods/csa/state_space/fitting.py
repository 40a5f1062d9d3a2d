"""A fit of the state-space model: the posterior's centre, its draws, and its own checks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methods.csa import layout as at
from methods.csa.inputs import CsaInputs
from methods.csa.layout import States
from methods.csa.problem import FEWEST_REPLICATES, Fit, Problem, SurveyNoise
from methods.csa.settings import CsaSettings
from methods.csa.state_space import filtering as kf
from methods.csa.state_space.filtering import Space, filter_many
from methods.csa.state_space.posterior import Posterior, climb, parameters_at, sample, smoothed
from methods.csa.state_space.priors import build_space
from methods.csa.summaries import summarised
from zapas_core.arrays import Floats
from zapas_core.estimates import Check, Estimate, verdict
from zapas_core.messages import N_

# The centre is the mean over this many points of the posterior.
_CENTRE_POINTS = 200
_LEAST_ESS, _MOST_ESS, _USABLE_ESS = 200, 2000, 50
# Twice the gain in log likelihood from letting the catches count: chi-squared on one degree.
_NO_TRACE, _FAINT_TRACE = 1.0, 3.84
_NO_CATCHABILITY = 1e-4
REPORTED = {
    kf.SIGMA_SURVEY: ("sigma_survey", "log sd"),
    kf.SIGMA_CPUE: ("sigma_cpue", "log sd"),
    kf.CORRELATION: ("stage_correlation", "ratio"),
    kf.SIGMA_PROCESS: ("sigma_process", "log sd"),
    kf.SIGMA_RECRUITS: ("sigma_recruits", "log sd"),
    kf.RECRUIT_MEMORY: ("recruitment_autocorrelation", "ratio"),
    kf.SIGMA_MORTALITY: ("sigma_mortality", "log sd"),
}


def fit_state_space(problem: Problem, inputs: CsaInputs, settings: CsaSettings) -> Fit:
    """The point is the posterior mean of the logs, which is close to the medians."""
    space, rng = build_space(problem, inputs, settings), np.random.default_rng(settings.seed)
    wanted = min(max(settings.replicates, _LEAST_ESS), _MOST_ESS)
    posterior = sample(space, wanted)
    converged = posterior.mode.converged and posterior.ess >= _USABLE_ESS

    central = posterior.resampled(_CENTRE_POINTS, np.random.default_rng(0))
    centre = parameters_at(space, central.mean(axis=0)[None])
    middle = smoothed(filter_many(space, central, keep=True), None).mean(axis=0)[None]
    drawn = filter_many(space, posterior.resampled(settings.replicates * converged, rng), keep=True)
    parameters, logs = drawn.parameters, smoothed(drawn, rng)

    point, draws = _states(space, centre, middle), _states(space, parameters, logs)
    residuals = (space.log_observed - point.log_fitted[0])[:, : at.CPUE_COLUMN]
    every = np.concatenate([centre, parameters])
    mortality = every[:, [at.MORTALITY]] * np.exp(np.concatenate([middle, logs])[..., 3])
    individuals = np.exp(problem.log_scale[0]) / problem.catchability(parameters)
    return Fit(
        problem=problem,
        point=point,
        draws=draws,
        errors=tuple(_estimates(space, every, mortality, inputs, settings)),
        sum_of_squares=float(np.nansum(residuals**2)),
        converged=converged,
        convergence=_convergence(posterior, wanted, converged),
        checks=(*_scale_check(space, posterior), *_draws_check(settings)),
        noise=SurveyNoise(
            sigma_survey=parameters[:, kf.SIGMA_SURVEY],
            correlation=parameters[:, kf.CORRELATION],
            sigma_cpue=parameters[:, kf.SIGMA_CPUE],
            adds_own_errors=True,
        ),
        process=process_draws(parameters, logs[:, -1], individuals),
    )


def process_draws(parameters: Floats, last: Floats, individuals: Floats) -> dict[str, Floats]:
    """The fields of `Draws` that say how the stock strays, from the last year's states.

    `individuals` is the number that one unit of the scaled index stands for.
    """
    mean, spread = parameters[..., kf.MEAN_RECRUITS], parameters[..., kf.SIGMA_RECRUITS]
    return {
        "mean_recruitment": individuals * np.exp(mean + spread**2 / 2),
        "recruitment_sd": spread,
        "recruitment_autocorrelation": parameters[..., kf.RECRUIT_MEMORY],
        "recruitment_deviation": last[..., 0] - mean,
        "process_sd": parameters[..., kf.SIGMA_PROCESS],
        "mortality_sd": parameters[..., kf.SIGMA_MORTALITY],
        "mortality_autocorrelation": parameters[..., kf.MORTALITY_MEMORY],
        "mortality_deviation": last[..., 3],
        "log_youngest_catchability": parameters[..., kf.YOUNGEST_CATCHABILITY],
    }


def _states(space: Space, parameters: Floats, logs: Floats) -> States:
    """In the published model's layout, so that both are summarised alike."""
    stages = np.exp(logs[..., :3])
    stages[..., 1] *= space.structure != at.TWO_STAGE
    mortality = parameters[:, [at.MORTALITY]] * np.exp(logs[..., 3])
    surveyed = logs[..., :3] + space.log_relative_catchability
    surveyed -= (mortality * space.survey_time)[..., None]
    surveyed[..., 0] += parameters[:, [kf.YOUNGEST_CATCHABILITY]]
    if space.fished_before_survey > 0:
        before = mortality * (space.survey_time - space.fished_before_survey)
        share = parameters[:, [at.CATCHABILITY]] * space.catch * np.exp(before) / stages[..., 2]
        surveyed[..., 2] += np.vectorize(lambda each: kf.left_by(each)[0], otypes=[float])(share)
    cpue = parameters[:, [at.CPUE_CATCHABILITY]] + np.log(stages @ space.legal)
    return States(
        np.hstack([parameters[:, : at.SECOND_STAGE], logs[:, 0, 1:3], logs[..., 0]]),
        stages,
        np.concatenate([surveyed, cpue[..., None]], axis=-1),
    )


def _estimates(
    space: Space, parameters: Floats, mortality: Floats, inputs: CsaInputs, settings: CsaSettings
) -> Iterator[Estimate]:
    """Of arrays that hold the point, and then the draws."""
    for position, (name, unit) in REPORTED.items():
        if position != kf.SIGMA_CPUE or settings.cpue:
            fixed = position not in space.free
            yield summarised(name, parameters[:, position], unit, settings.level, fixed=fixed)
    if kf.YOUNGEST_CATCHABILITY in space.free:
        youngest = np.exp(parameters[:, kf.YOUNGEST_CATCHABILITY])
        yield summarised("youngest_catchability", youngest, "ratio", settings.level)
    if parameters[0, kf.SIGMA_MORTALITY] > 0:
        # The last year's mortality acts after the last survey.
        for year, values in zip(inputs.years[:-1].tolist(), mortality.T, strict=False):
            yield replace(
                summarised("yearly_mortality", values, "per year", settings.level), year=year
            )


def _convergence(posterior: Posterior, wanted: float, converged: bool) -> Check:
    return Check(
        "convergence",
        N_("Effective number of draws from the posterior"),
        posterior.ess,
        wanted / 2,
        verdict(warn=posterior.ess < wanted / 2, fail=not converged),
        N_("Fix a parameter, or check the units of the indices and catches."),
    )


def _scale_check(space: Space, posterior: Posterior) -> Iterator[Check]:
    """A prior would give the stock a size even where the catches leave no trace in the survey."""
    if at.CATCHABILITY not in space.free or not posterior.mode.converged:
        return
    others, fixed = space.free != at.CATCHABILITY, space.fixed.copy()
    fixed[at.CATCHABILITY] = _NO_CATCHABILITY
    by_free = ("free", "scale", "prior_mean", "prior_sd")
    unfished = space._replace(fixed=fixed, **{n: getattr(space, n)[others] for n in by_free})
    distance = ((posterior.mode.point - space.prior_mean) / space.prior_sd)[~others].item()
    without = climb(unfished, posterior.mode.point[others])
    gain = 2 * (posterior.mode.log_posterior - without.log_posterior) + distance**2
    yield Check(
        "trace_of_catch",
        N_("Evidence that the catches show in the survey"),
        gain,
        _FAINT_TRACE,
        verdict(warn=gain < _FAINT_TRACE, fail=gain < _NO_TRACE),
        N_(
            "The size of the stock rests on the prior more than on the data. Set catchability "
            "from another source, or advise by an index rule."
        ),
    )


def _draws_check(settings: CsaSettings) -> Iterator[Check]:
    if settings.replicates < FEWEST_REPLICATES:
        yield Check(
            "replicates",
            N_("Draws from the posterior"),
            settings.replicates,
            FEWEST_REPLICATES,
            "warn",
            N_("Intervals and risks need more draws than this. Raise replicates."),
        )
