"""The state-space model's priors, and its arrays for the filter."""

import math
from typing import NamedTuple

import numpy as np

from methods.csa import layout as at
from methods.csa.inputs import CsaInputs
from methods.csa.problem import Problem
from methods.csa.settings import CsaSettings
from methods.csa.state_space import filtering as kf
from methods.csa.state_space.filtering import LOG, LOGIT, PLAIN, TANH, Space


class Prior(NamedTuple):
    """Normal, on the scale on which the parameter has no bounds."""

    scale: int
    mean: float
    sd: float


# One set for all stocks. `python -m benchmarks.csa_priors` sets it beside others on simulated ones.
PRIORS = {
    at.MORTALITY: Prior(LOG, math.log(0.3), 0.7),
    at.TERMINAL: Prior(LOGIT, 0.0, 1.5),
    at.MOULT: Prior(LOGIT, 1.5, 1.5),
    at.RATIO: Prior(LOG, math.log(0.8), 1.0),
    # An estimated catchability is scaled to be about the mean exploitation rate.
    at.CATCHABILITY: Prior(LOG, math.log(0.15), 1.0),
    at.CPUE_CATCHABILITY: Prior(PLAIN, 0.0, 3.0),
    kf.RECRUIT_MEMORY: Prior(TANH, 0.5, 0.5),
    kf.SIGMA_RECRUITS: Prior(LOG, math.log(0.4), 0.7),
    kf.SIGMA_PROCESS: Prior(LOG, math.log(0.1), 0.7),
    kf.SIGMA_MORTALITY: Prior(LOG, math.log(0.3), 0.7),
    kf.SIGMA_SURVEY: Prior(LOG, math.log(0.25), 0.7),
    kf.CORRELATION: Prior(LOGIT, 0.0, 1.2),
    kf.SIGMA_CPUE: Prior(LOG, math.log(0.25), 0.7),
    kf.YOUNGEST_CATCHABILITY: Prior(PLAIN, 0.0, 0.25),
}
# The log sd, about what the surveys show, of the first year's older stages and of mean recruitment.
FIRST_SD, MEAN_SD = 2.0, 1.0
# Stands for none, and keeps covariances invertible.
_EXACT = 1e-10


def build_space(problem: Problem, inputs: CsaInputs, settings: CsaSettings) -> Space:
    model, guess = problem.model, problem.guess
    fixed = np.zeros(kf.PARAMETERS)
    fixed[: at.SECOND_STAGE] = guess[: at.SECOND_STAGE]
    free = np.flatnonzero(model.free[: at.SECOND_STAGE]).tolist()
    estimates_youngest = (
        settings.structure == "terminal_moult" and not settings.relative_catchability
    )
    given = {
        kf.MEAN_RECRUITS: None,
        kf.RECRUIT_MEMORY: settings.recruitment_autocorrelation,
        kf.SIGMA_RECRUITS: settings.sigma_recruits,
        kf.SIGMA_PROCESS: settings.sigma_process,
        kf.SIGMA_MORTALITY: settings.sigma_mortality if fixed[at.MORTALITY] else 0.0,
        kf.MORTALITY_MEMORY: settings.mortality_autocorrelation,
        kf.SIGMA_SURVEY: settings.sigma_survey,
        kf.CORRELATION: settings.stage_correlation,
        kf.SIGMA_CPUE: settings.sigma_cpue if settings.cpue else 0.0,
        kf.YOUNGEST_CATCHABILITY: None if estimates_youngest else 0.0,
    }
    for position, value in given.items():
        if value is None:
            free.append(position)
        else:
            fixed[position] = value
    mean = Prior(PLAIN, float(guess[at.FIRST_STAGE :].mean()), MEAN_SD)
    priors = [(PRIORS | {kf.MEAN_RECRUITS: mean})[position] for position in free]
    first = slice(at.SECOND_STAGE, at.FIRST_STAGE)
    return Space(
        structure=model.structure,
        log_observed=np.log(inputs.observed) - problem.log_scale,
        known_variance=inputs.se_log**2,
        weight=np.where(model.group == at.STAND_IN, 0.0, model.weight).max(axis=0),
        log_relative_catchability=model.log_relative_catchability,
        legal=model.legal,
        catch=model.catch,
        year_length=model.year_length,
        after_catch=model.after_catch,
        survey_time=model.survey_time,
        fished_before_survey=model.fished_before_survey,
        first_mean=guess[first].copy(),
        first_variance=np.where(model.free[first], FIRST_SD**2, _EXACT),
        fixed=fixed,
        free=np.array(free, dtype=np.int64),
        scale=np.array([each.scale for each in priors], dtype=np.int64),
        prior_mean=np.array([each.mean for each in priors]),
        prior_sd=np.array([each.sd for each in priors]),
    )
