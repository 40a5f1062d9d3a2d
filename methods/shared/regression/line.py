"""An unweighted least-squares line, with the tests that depletion methods put it to."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from zapas_core.arrays import Floats

# Variation this small beside the values themselves is floating-point rounding, not data.
ROUNDING = 1e-11
MIN_POINTS_FOR_AUTOCORRELATION = 5


@dataclass(frozen=True)
class Line:
    """y = mean_y + slope (x - mean_x). In this form the two estimates are uncorrelated."""

    points: int
    mean_x: float
    mean_y: float
    slope: float
    sum_squares_x: float
    residual_sd: float
    r_squared: float

    @property
    def intercept(self) -> float:
        return self.mean_y - self.slope * self.mean_x

    @property
    def slope_se(self) -> float:
        return self.residual_sd / self.sum_squares_x**0.5

    @property
    def mean_se(self) -> float:
        return self.residual_sd / self.points**0.5

    @property
    def slope_p(self) -> float:
        """The two-sided p-value of Student's test that the slope is zero."""
        if self.residual_sd == 0:
            return 0.0 if self.slope else 1.0
        return float(2 * stdtr(self.points - 2, -abs(self.slope) / self.slope_se))

    def at(self, x: Floats) -> Floats:
        return self.mean_y + self.slope * (x - self.mean_x)

    def se_at(self, x: float) -> float:
        """The standard error of the line's height: s sqrt(1/n + (x - mean x)^2 / Sxx)."""
        return float(np.hypot(self.mean_se, self.slope_se * (x - self.mean_x)))

    def critical_t(self, level: float) -> float:
        return float(stdtrit(self.points - 2, (1 + level) / 2))


def fit_line(x: Floats, y: Floats) -> Line | None:
    """Fit three or more points; None if there are fewer, or if x does not vary.

    A slope or a scatter that is only rounding is returned as exactly zero, so that a constant
    catch rate can never pass for a very slow decline of a very large stock.
    """
    if len(x) < 3 or np.ptp(x) <= ROUNDING * np.abs(x).max():
        return None
    centred_x, centred_y = x - x.mean(), y - y.mean()
    sum_squares_x = float(centred_x @ centred_x)
    slope = float(centred_x @ centred_y) / sum_squares_x
    noise = ROUNDING * np.abs(y).max()
    if abs(slope) * np.ptp(x) <= noise:
        slope = 0.0
    residuals = centred_y - slope * centred_x
    unexplained = float(residuals @ residuals) if np.abs(residuals).max() > noise else 0.0
    explained = slope**2 * sum_squares_x
    return Line(
        points=len(x),
        mean_x=float(x.mean()),
        mean_y=float(y.mean()),
        slope=slope,
        sum_squares_x=sum_squares_x,
        residual_sd=(unexplained / (len(x) - 2)) ** 0.5,
        r_squared=explained / (explained + unexplained) if explained else 0.0,
    )


def autocorrelation_p(line: Line, x: Floats, y: Floats) -> float | None:
    """The exact p-value of Durbin and Watson's test for positive autocorrelation.

    d = sum((e_t - e_(t-1))^2) / sum(e_t^2). For independent normal errors, P(D <= d) is
    P(sum((v_i - d) z_i^2) <= 0), where v are the eigenvalues of the differencing form on the
    space of residuals. None where the points are too few, or lie exactly on the line.
    """
    if line.points < MIN_POINTS_FOR_AUTOCORRELATION or line.residual_sd == 0:
        return None
    residuals = y - line.at(x)
    statistic = np.sum(np.diff(residuals) ** 2) / np.sum(residuals**2)
    design = np.column_stack([np.ones(line.points), (x - line.mean_x) / np.ptp(x)])
    residual_space = np.linalg.qr(design, mode="complete").Q[:, 2:]
    differences = np.diff(residual_space, axis=0)
    return _chance_below_zero(np.linalg.eigvalsh(differences.T @ differences) - statistic)


def _chance_below_zero(weights: Floats) -> float:
    """P(sum(w z^2) <= 0) for standard normal z, by Imhof's (1961) integral over log u."""
    log_u, spacing = np.linspace(-25, 20, 901, retstep=True)
    scaled = np.exp(log_u)[:, None] * weights
    angle = np.arctan(scaled).sum(axis=1) / 2
    damping = np.exp(-np.log1p(scaled**2).sum(axis=1) / 4)
    return float(np.clip(0.5 - np.sum(np.sin(angle) * damping) * spacing / np.pi, 0, 1))
