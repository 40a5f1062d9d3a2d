"""B0 against the length of the window, over every window of three dates or more."""

import numpy as np
import pandas as pd

from methods.polynomial.engine import BIOMASS, FEWEST_DATES, KEPT, ROUNDING, mean_after_grubbs
from zapas_core.arrays import Floats

COLUMNS = (
    *("dates", "windows", "declining"),
    *("lower_quartile", "median", "upper_quartile", "mean", "se"),
)


def biomass_by_length(cumulative: Floats, rate: Floats, critical: Floats) -> pd.DataFrame:
    """Leslie's line through the dates' mean catches, from running sums: a row for each length.

    Windows whose line does not fall are only counted. The mean and its standard error are of the
    estimates that Grubbs' test leaves, with the `critical` values.
    """
    x, y = cumulative - cumulative.mean(), rate - rate.mean()
    running = np.cumsum(np.pad([x, y, x * x, x * y], ((0, 0), (1, 0))), axis=1)
    rows = []
    for length in range(FEWEST_DATES, len(x) + 1):
        mean_x, mean_y, mean_xx, mean_xy = (running[:, length:] - running[:, :-length]) / length
        variance, covariance = mean_xx - mean_x**2, mean_xy - mean_x * mean_y
        falls = (variance > 0) & (covariance < -ROUNDING * rate.mean() * np.ptp(x))
        q = -covariance[falls] / variance[falls]
        biomass = cumulative.mean() + mean_x[falls] + (rate.mean() + mean_y[falls]) / q
        rows.append((length, len(falls), len(biomass), *_summary(biomass, critical)))
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _summary(biomass: Floats, critical: Floats) -> list[float]:
    if not len(biomass):
        return [np.nan] * 5
    windows = np.ones((len(biomass), KEPT + 1))
    windows[:, BIOMASS] = biomass
    mean, _q = mean_after_grubbs(windows, critical)
    return [*np.quantile(biomass, (0.25, 0.5, 0.75)), mean, standard_error(windows)]


def standard_error(windows: Floats) -> float:
    """sd / sqrt(n) of the estimates that are kept; NaN for a single one."""
    kept = windows[windows[:, KEPT] == 1, BIOMASS]
    return float(kept.std(ddof=1) / len(kept) ** 0.5) if len(kept) > 1 else np.nan
