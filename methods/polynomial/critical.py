"""The 5% critical values of the two outlier tests."""

import numpy as np
from scipy.special import stdtrit

from methods.polynomial.engine import CUBIC, LINE
from zapas_core.arrays import Floats

ALPHA = 0.05

# Dixon's tables are for the outermost gap and small samples, so these are simulated: for each
# number of reports, the value for the residuals of a line and for those of a cubic.
# `python -m benchmarks.polynomial --critical` prints them.
SIMULATED_GAPS = (
    (6, 0.708, np.inf),
    (7, 0.643, np.inf),
    (8, 0.582, 0.593),
    (9, 0.536, 0.554),
    (10, 0.499, 0.517),
    (11, 0.470, 0.487),
    (12, 0.448, 0.460),
    (13, 0.429, 0.439),
    (14, 0.410, 0.420),
    (16, 0.382, 0.389),
    (20, 0.343, 0.349),
    (25, 0.313, 0.314),
    (30, 0.290, 0.292),
    (40, 0.262, 0.263),
    (60, 0.231, 0.231),
    (100, 0.200, 0.200),
    (200, 0.170, 0.171),
    (500, 0.142, 0.143),
    (2000, 0.115, 0.113),
    (10000, 0.094, 0.091),
)


def critical_gaps(reports: int, *, test: bool) -> Floats:
    """By degree and number of reports. Infinite, so no test, where few residuals are free."""
    values = np.full((CUBIC + 1, reports + 1), np.inf)
    table = np.array(SIMULATED_GAPS)
    for degree, column in ((LINE, 1), (CUBIC, 2)) if test else ():
        sizes, gaps = table[np.isfinite(table[:, column])][:, [0, column]].T
        tested = np.arange(int(sizes[0]), reports + 1)
        values[degree, tested] = 1 / np.interp(np.log(tested), np.log(sizes), 1 / gaps)
    return values


def critical_grubbs(estimates: int, *, test: bool) -> Floats:
    """By number of estimates: G = (n - 1) / sqrt(n) sqrt(t^2 / (n - 2 + t^2)), t at alpha / n."""
    values = np.full(estimates + 1, np.inf)
    if test:
        n = np.arange(3, estimates + 1)
        t = stdtrit(n - 2, 1 - ALPHA / n)
        values[3:] = (n - 1) / np.sqrt(n) * t / np.sqrt(n - 2 + t**2)
    return values


def largest_gaps(residuals: Floats) -> Floats:
    """For each row, the positive side's statistic by its definition: gap / (x_n - x_2)."""
    ordered = np.sort(residuals, axis=1)
    size = ordered.shape[1]
    counts = (ordered[:, 1:] > 0) & (2 * np.arange(size - 1, 0, -1) < size)
    return (np.diff(ordered) * counts).max(axis=1) / (ordered[:, -1] - ordered[:, 1])


def simulate_gaps(reports: int, degree: int, samples: int, rng: np.random.Generator) -> Floats:
    """The statistic of both sides, for normal errors about a polynomial in evenly spaced K."""
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, reports), degree + 1)).Q
    errors = rng.standard_normal((samples, reports))
    residuals = errors - errors @ basis @ basis.T
    return np.concatenate([largest_gaps(residuals), largest_gaps(-residuals)])
