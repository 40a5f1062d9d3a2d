"""Diagnostics that any model fitted to yearly series can use."""

import math

import numpy as np
from numpy.typing import ArrayLike

FEWEST_RESIDUALS = 4


def runs_test(residuals: ArrayLike) -> float | None:
    """One-sided p-value that residuals, in year order, change sign too seldom (Wald-Wolfowitz).

    With n1 positive and n2 negative residuals in R runs, and n = n1 + n2:

        E = 1 + 2 n1 n2 / n     Var = 2 n1 n2 (2 n1 n2 - n) / (n^2 (n - 1))
        p = Phi((R - E) / sqrt(Var))

    Missing and zero residuals are skipped, and fewer than four give None. Residuals all of one
    sign give 0.001, as in JABBA.
    """
    values = np.asarray(residuals, dtype=float)
    positive = values[np.isfinite(values) & (values != 0)] > 0
    count = positive.size
    if count < FEWEST_RESIDUALS:
        return None
    pairs = 2 * int(positive.sum()) * int((~positive).sum())
    if pairs == 0:
        return 0.001
    runs = 1 + np.count_nonzero(positive[1:] != positive[:-1])
    expected = 1 + pairs / count
    variance = pairs * (pairs - count) / (count**2 * (count - 1))
    return 0.5 * math.erfc((expected - runs) / math.sqrt(2 * variance))


def control_limit(residuals: ArrayLike) -> float | None:
    """Three sigmas of residuals in year order, judged by their steps: 3 mean(|step|) / 1.128.

    Steps of 3.267 times the mean or more are left out as outliers. None for fewer than four.
    """
    values = np.asarray(residuals, dtype=float)
    steps = np.abs(np.diff(values[np.isfinite(values)]))
    if steps.size < FEWEST_RESIDUALS - 1 or not steps.any():
        return None
    return float(3 * steps[steps < 3.267 * steps.mean()].mean() / 1.128)


def lag_one_correlation(values: ArrayLike) -> float | None:
    """Pearson's correlation of each value with the next; None for under four, or a constant."""
    series = np.asarray(values, dtype=float)
    if series.size < FEWEST_RESIDUALS or not np.ptp(series[1:]) or not np.ptp(series[:-1]):
        return None
    return float(np.corrcoef(series[:-1], series[1:])[0, 1])


def mohn_rho(peeled: ArrayLike, full: ArrayLike) -> float | None:
    """Mohn's rho, mean(peeled / full - 1); None with no peels.

    `peeled` holds each peel's estimate for its own last year, and `full` the full fit's for the
    same years. Above zero, last years' estimates have been revised down as data came in.
    """
    ratios = np.asarray(peeled, dtype=float) / np.asarray(full, dtype=float)
    return float(ratios.mean() - 1) if ratios.size else None


def mase(errors: ArrayLike, naive_errors: ArrayLike) -> float | None:
    """Mean absolute error of forecasts, over that of forecasting no change.

    Under 1, the model forecasts better than the last observation does. None if either list is
    empty or the series never changed.
    """
    model, naive = (np.abs(np.asarray(each, dtype=float)) for each in (errors, naive_errors))
    if model.size == 0 or not naive.any():
        return None
    return float(model.mean() / naive.mean())


def runs_limit(given: float | None, series: int) -> float:
    """The user's limit, or else 5% shared among the series that are tested (Bonferroni)."""
    return 0.05 / max(series, 1) if given is None else given


def mase_limit(given: float | None, forecasts: int, series: int = 1) -> float:
    """The user's limit, or else one plus what chance adds to the worst of so few forecasts.

    The allowance was chosen on simulated stocks, of which about one in twenty passes it.
    """
    return 1 + 0.75 * (1 + math.log(series)) / math.sqrt(forecasts) if given is None else given
