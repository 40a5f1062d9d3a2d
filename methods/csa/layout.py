"""The arrays that the engine works on, and what each position in them means.

Every structure has three stage slots, of which `two_stage` leaves the middle one empty. Stages
are held in units of the survey index, x = q N, so that q multiplies the catch and nothing else.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zapas_core.arrays import Floats

TERMINAL_MOULT, THREE_STAGE, TWO_STAGE = range(3)

# The parameter vector. The first five are on their natural scale and the rest are logs.
# FIRST_STAGE + t is the youngest stage in year t, so year t depends on no later parameter.
MORTALITY, TERMINAL, MOULT, RATIO, CATCHABILITY, CPUE_CATCHABILITY = range(6)
SECOND_STAGE, THIRD_STAGE, FIRST_STAGE = range(6, 9)
KEY_PARAMETERS = {
    MORTALITY: "natural_mortality",
    TERMINAL: "terminal_moult_probability",
    MOULT: "moult_probability",
    RATIO: "recruit_ratio",
    CATCHABILITY: "catchability",
    CPUE_CATCHABILITY: "cpue_catchability",
}

# Observations have a row for each year, and these columns: three stage slots, then the CPUE.
CPUE_COLUMN = 3
COLUMNS = 4

# Whose sigma an observation has. A stand-in holds a stage in a year with no survey.
SURVEY, CPUE, STAND_IN = range(3)


class Model(NamedTuple):
    """Everything about a fit but the observed values, which the bootstrap replaces."""

    structure: int
    catch: Floats  # by year, scaled so that parameter CATCHABILITY turns it into index units
    year_length: Floats  # years from this model year's start to the next one's
    after_catch: Floats  # years from the catch to the next model year's start
    survey_time: float
    fished_before_survey: float  # years from the catch to the survey; 0 if the survey came first
    legal: Floats  # 1 for each stage slot that belongs to the commercial stock
    log_relative_catchability: Floats
    weight: Floats  # by year and column; 0 where nothing was observed
    group: NDArray[np.int64]  # by year and column
    known_variance: Floats  # by year and column: an observation's own, which adds to sigma^2
    fixed_sigma: Floats  # by group; 0 where it is estimated
    min_sigma: float
    free: NDArray[np.bool_]
    lower: Floats
    upper: Floats


class States(NamedTuple):
    """Several sets of parameters along the first axis, each with the stock that it implies."""

    parameters: Floats
    stages: Floats  # by year and stage slot
    log_fitted: Floats  # by year and column


class Fits(NamedTuple):
    """Several fits of one model, along the first axis of each array."""

    parameters: Floats
    converged: NDArray[np.bool_]
    stages: Floats  # by year and stage slot
    log_fitted: Floats  # by year and column
    sigma: Floats  # by group, corrected for the parameters fitted
    squares: Floats  # by group: the sum of squared, weighted log residuals
    freedom: Floats  # by group: residual degrees of freedom
