"""The priors as a report states them: a median and limits for each named parameter."""

from collections.abc import Callable
from statistics import NormalDist

import numpy as np
import pandas as pd
from scipy.special import expit

from methods.csa import layout as at
from methods.csa.state_space import filtering as kf
from methods.csa.state_space.fitting import REPORTED
from methods.csa.state_space.priors import PRIORS
from zapas_core.arrays import Floats

# The catchabilities are left out: their priors are on scales that the data set.
_QUANTITIES = {
    at.MORTALITY: "natural_mortality",
    at.TERMINAL: "terminal_moult_probability",
    at.MOULT: "moult_probability",
    at.RATIO: "recruit_ratio",
    kf.YOUNGEST_CATCHABILITY: "youngest_catchability",
    **{position: name for position, (name, _unit) in REPORTED.items()},
}
# A plain parameter is the log of its quantity.
_BOUNDED: dict[int, Callable[[Floats], Floats]] = {
    kf.PLAIN: np.exp,
    kf.LOG: np.exp,
    kf.LOGIT: expit,
    kf.TANH: np.tanh,
}


def priors_table(level: float) -> pd.DataFrame:
    """Every prior, whether or not a fit estimates its parameter."""
    sds = NormalDist().inv_cdf((1 + level) / 2) * np.array([0.0, -1.0, 1.0])
    rows = [
        (_QUANTITIES[position], *_BOUNDED[prior.scale](prior.mean + prior.sd * sds))
        for position, prior in PRIORS.items()
        if position in _QUANTITIES
    ]
    return pd.DataFrame(rows, columns=["quantity", "median", "lower", "upper"])
