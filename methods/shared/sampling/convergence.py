"""Rank-normalised effective sample size and R-hat of draws by (chain, draw), from arviz-stats."""

import math
from typing import Any

import numpy as np

from zapas_core.arrays import Floats


def bulk_ess(draws: Floats) -> float:
    """NaN for a constant."""
    return float(library().ess(draws, method="bulk")) if np.ptp(draws) > 0 else math.nan


def rhat(draws: Floats) -> float:
    """The larger of the split R-hats of the ranks and of the folded ranks; NaN for a constant."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(library().rhat(draws, method="rank")) if np.ptp(draws) > 0 else math.nan


def library() -> Any:
    """Loading it takes longer than a fit, so that is left until chains are running."""
    from arviz_stats.base import array_stats

    return array_stats
