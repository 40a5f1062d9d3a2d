"""How far one year's survey errors are shared by the stages, as when they come from the same hauls.

    var(e_ti) = sigma^2        cov(e_ti, e_tj) = rho sigma^2        years are independent

The fit takes the errors as independent, which leaves it unbiased. The bootstrap must not: a survey
that is high in every stage at once moves the stock far more than three separate errors do.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from methods.csa import layout as at
from methods.csa.engine import predict
from methods.csa.layout import Fits, Model
from zapas_core.arrays import Floats

CANDIDATES = np.linspace(0, 0.98, 99)
FEWEST_CONTRASTS = 3


@dataclass(frozen=True)
class SurveyErrors:
    """For each candidate rho, its probability and the sum of squares that estimates sigma."""

    correlation: Floats
    probability: Floats
    squares: Floats
    freedom: int

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Pairs of rho and sigma, as uncertain as the residuals leave them."""
        chosen = rng.choice(self.correlation.size, count, p=self.probability)
        variance = self.squares[chosen] / rng.chisquare(self.freedom, count)
        return self.correlation[chosen], np.sqrt(variance)

    def likeliest(self, level: float) -> tuple[float, float, float]:
        """The likeliest rho, and the ends of the shortest interval, which may start at zero."""
        order = np.argsort(-self.probability)
        count = np.searchsorted(np.cumsum(self.probability[order]), level) + 1
        held = self.correlation[order[:count]]
        return float(held[0]), float(held.min()), float(held.max())


def survey_errors(
    model: Model, log_observed: Floats, fits: Fits, correlation: float | None
) -> SurveyErrors | None:
    """Weigh each rho, or the one given, by restricted likelihood under a flat prior.

    Residuals themselves will not do, since the fit absorbs most of a shared error. Only the
    contrasts that no parameter can move are used. None if there are too few of them.
    """
    surveyed = (model.group == at.SURVEY) & (model.weight > 0)
    weight = model.weight[surveyed]
    slopes = _slopes(model, fits)[surveyed][:, model.free] * weight[:, None]
    contrasts = null_space(slopes.T)
    freedom = contrasts.shape[1]
    residuals = contrasts.T @ (weight * (log_observed - fits.log_fitted[0])[surveyed])
    if freedom < FEWEST_CONTRASTS or not residuals.any():
        return None
    year = np.nonzero(surveyed)[0]
    shared, axes = np.linalg.eigh(contrasts.T @ np.equal.outer(year, year) @ contrasts)
    rho = CANDIDATES if correlation is None else np.array([correlation])
    variances = 1 + np.outer(rho, shared - 1)
    squares = ((residuals @ axes) ** 2 / variances).sum(axis=1)
    deviance = np.log(variances).sum(axis=1) + freedom * np.log(squares)
    likelihood = np.exp((deviance.min() - deviance) / 2)
    return SurveyErrors(rho, likelihood / likelihood.sum(), squares, freedom)


def _slopes(model: Model, fits: Fits) -> Floats:
    """Derivatives of the best fit's log fitted values, by year, column and parameter."""
    slopes = np.zeros((*model.weight.shape, model.free.size))
    predict(model, (fits.parameters[0], fits.stages[0].copy(), fits.log_fitted[0].copy(), slopes))
    return slopes
