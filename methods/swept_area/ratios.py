"""Mean size, mean weight and the legal share: each the ratio of two stratified totals."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from methods.swept_area.bootstrap import variance_of_mean
from zapas_core.arrays import Floats


def ratio(strata: Sequence[Floats], level: float) -> dict[str, float]:
    """R = Y / X, from strata of raised hauls with the columns y and x, as an estimate's figures.

    Its error is that of the total of y - R x, over X: the tow is the sample, not the animal.
    """
    above, below = sum((each.mean(axis=0) for each in strata), np.zeros(2))
    value = float(above / below)
    if sum(np.count_nonzero(each[:, 1]) for each in strata if len(each) > 1) < 2:
        return {"value": value}
    variance = sum(variance_of_mean(each[:, 0] - value * each[:, 1]) for each in strata)
    se = float(variance**0.5 / below)
    half = float(ndtri((1 + level) / 2)) * se
    limits = {"lower": max(value - half, 0.0), "upper": value + half, "level": level}
    return {"value": value, "se": se} | limits
