"""Newton's method for a log link with variance proportional to a power of the mean.

Power 0 is the Gaussian, 1 the Poisson, 2 the gamma, and those between 1 and 2 are Tweedie.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from methods.shared.regression.design import Design, Mask, solve
from zapas_core.arrays import Floats

MAX_ITERATIONS = 500
MAX_HALVINGS = 40
# The weighted root mean square of the last step, on the log scale.
TOLERANCE = 1e-9
LOG_MEAN_LIMIT = 150.0


@dataclass(frozen=True)
class Regression:
    """Each row's `response` is the mean of `count` observations. Only `kept` columns are fitted."""

    design: Design
    kept: Mask
    response: Floats
    count: Floats | float = 1.0
    offset: Floats | float = 0.0

    def log_mean(self, coefficients: Floats) -> Floats:
        log_mean = self.design.predict(coefficients) + self.offset
        return np.clip(log_mean, -LOG_MEAN_LIMIT, LOG_MEAN_LIMIT, out=log_mean)

    def gram(self, weights: Floats) -> Floats:
        return self.design.gram(weights)[np.ix_(self.kept, self.kept)]

    def spread(self, values: Floats) -> Floats:
        """Values of the kept columns, among zeros for the others."""
        full = np.zeros(self.design.size)
        full[self.kept] = values
        return full

    def least_squares(self, values: Floats, weights: Floats) -> Floats:
        right = self.design.project(weights * values)[self.kept]
        return self.spread(solve(self.gram(weights), right))

    def start(self) -> Floats:
        """The first factor's means alone, which are safe for any power."""
        first, coefficients = self.design.factors[0], np.zeros(self.design.size)
        exposure = np.broadcast_to(self.count * np.exp(self.offset), self.response.shape)
        caught, exposed = first.total(self.count * self.response), first.total(exposure)
        coefficients[: first.size][caught > 0] = np.log(caught[caught > 0] / exposed[caught > 0])
        return coefficients

    def loss(self, log_mean: Floats, power: float) -> float:
        """Half the deviance, less the part that does not depend on the mean."""

        def integral(exponent: float) -> Floats:
            return np.exp(exponent * log_mean) / exponent if exponent else log_mean

        return float(
            np.sum(self.count * (integral(2 - power) - self.response * integral(1 - power)))
        )

    def expected_weights(self, log_mean: Floats, power: float) -> Floats:
        return self.count * np.exp((2 - power) * log_mean)

    def slope_and_weights(self, log_mean: Floats, power: float) -> tuple[Floats, Floats]:
        """The score of the kept columns, and each row's curvature.

        Under power 1 the observed curvature can be negative, so the expected one stands in.
        """
        expected = self.expected_weights(log_mean, power)
        observed = self.count * self.response * np.exp((1 - power) * log_mean)
        weights = (2 - power) * expected + (power - 1) * observed if power > 1 else expected
        return self.design.project(observed - expected)[self.kept], weights

    def descend(
        self,
        coefficients: Floats,
        log_mean: Floats,
        step: Floats,
        power: float,
        penalty: Floats | float = 0.0,
    ) -> tuple[Floats, Floats]:
        """Halve the step until the penalised loss falls; give the coefficients and log means."""

        def objective(at: Floats, log_mean: Floats) -> float:
            return self.loss(log_mean, power) + float(np.sum(penalty * at**2)) / 2

        before = objective(coefficients, log_mean)
        for halvings in range(MAX_HALVINGS):
            moved = coefficients + step / 2**halvings
            moved_log_mean = self.log_mean(moved)
            if objective(moved, moved_log_mean) <= before + 1e-12 * abs(before):
                return moved, moved_log_mean
        return coefficients, log_mean

    def fit(self, power: float, start: Floats | None = None) -> tuple[Floats, bool]:
        """The coefficients, and whether they converged."""
        coefficients = self.start() if start is None else start
        log_mean = self.log_mean(coefficients)
        for _ in range(MAX_ITERATIONS):
            slope, weights = self.slope_and_weights(log_mean, power)
            step = solve(self.gram(weights), slope)
            if step @ slope < TOLERANCE**2 * weights.sum():
                return coefficients, True
            if power < 1:
                # On skewed data the expected curvature crawls, so try the observed one.
                residuals = self.count * (self.response - np.exp(log_mean))
                curvature = weights - (1 - power) * residuals * np.exp((1 - power) * log_mean)
                with suppress(linalg.LinAlgError):
                    step = linalg.cho_solve(linalg.cho_factor(self.gram(curvature)), slope)
            coefficients, log_mean = self.descend(coefficients, log_mean, self.spread(step), power)
        return coefficients, False


def downhill(gradient: Floats, hessian: Floats, limits: Floats | float) -> Floats:
    """Newton's step for a minimum, turned downhill where the curvature is wrong, within limits."""
    values, vectors = np.linalg.eigh(hessian)
    step: Floats = -vectors @ (vectors.T @ gradient / np.maximum(np.abs(values), 1e-10))
    return step / max(1.0, float(np.max(np.abs(step) / limits)))
