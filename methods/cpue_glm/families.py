"""The GLM's four families, fitted to cells of reports that share every level."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import digamma, gammainc, gammaln, log_ndtr, ndtr, xlogy

from methods.cpue_glm.settings import Family
from methods.shared.regression.design import Codes, Design, Mask, solve
from methods.shared.regression.scoring import Regression
from methods.shared.regression.tweedie import Likelihood, Shape, probability_below
from zapas_core.arrays import Floats

DROPS_ZEROS = ("lognormal", "gamma")
MAX_ROUNDS = 60
LEAST_VARIANCE = 1e-24


@dataclass(frozen=True)
class Moments:
    """Of each cell's values: how many, their mean, and their sum of squares about it."""

    count: Floats
    mean: Floats
    within: Floats

    @classmethod
    def of(cls, cell: Codes, values: Floats, cells: int) -> "Moments":
        count = np.bincount(cell, minlength=cells).astype(float)
        mean = np.bincount(cell, values, cells) / np.maximum(count, 1)
        squares = mean[cell]
        squares -= values
        squares **= 2
        return cls(count, mean, np.bincount(cell, squares, cells).astype(float, copy=False))

    def squares_about(self, fitted: Floats) -> Floats:
        return self.within + self.count * (self.mean - fitted) ** 2


@dataclass(frozen=True)
class Cells:
    """Each report's catch rate and cell. The summaries are made when a family asks for them."""

    rate: Floats
    cell: Codes
    size: int

    @cached_property
    def every(self) -> Moments:
        return Moments.of(self.cell, self.rate, self.size)

    @cached_property
    def positive(self) -> Moments:
        return Moments.of(*self._positive(), self.size)

    @cached_property
    def logs(self) -> Moments:
        cell, rate = self._positive()
        return Moments.of(cell, np.log(rate), self.size)

    @cached_property
    def tweedie(self) -> Likelihood:
        return Likelihood(self.rate)

    @property
    def zeros(self) -> int:
        return len(self.rate) - int(self.logs.count.sum())

    def _positive(self) -> tuple[Codes, Floats]:
        rows = self.rate > 0
        return (self.cell, self.rate) if rows.all() else (self.cell[rows], self.rate[rows])


@dataclass(frozen=True)
class FamilyFit:
    """`count` is the reports of each cell that the family used, and `weights` their information.

    `dispersion` is Pearson's, which the errors use; `shape` is the likelihood's own.
    `log_likelihood` is that of the catch rates themselves, zeros included, in every family.
    """

    family: Family
    regression: Regression
    coefficients: Floats
    count: Floats
    weights: Floats
    dispersion: float
    shape: Shape
    deviance: float
    log_likelihood: float
    parameters: int
    converged: bool

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood

    @property
    def freedom(self) -> float:
        return float(self.count.sum() - self.regression.kept.sum())

    def covariance(self) -> Floats:
        """Of the kept coefficients."""
        gram = self.regression.gram(self.weights)
        return self.dispersion * solve(gram, np.eye(len(gram)))

    def probability_below(self, rate: Floats, cell: Codes) -> Floats:
        log_mean = self.regression.log_mean(self.coefficients)[cell]
        mean, variance = np.exp(log_mean), self.shape.dispersion
        if self.family == "lognormal":
            return ndtr((np.log(rate) - log_mean) / np.sqrt(variance))
        if self.family == "gamma":
            return gammainc(1 / variance, rate / (mean * variance))
        if self.family == "gaussian":
            return ndtr((rate - mean) / np.sqrt(variance))
        return probability_below(rate, mean, self.shape)


def fit_family(
    family: Family, design: Design, kept: Mask, cells: Cells, power: float | None = None
) -> FamilyFit:
    """`design` has a row for each cell. `power` fixes the Tweedie's."""
    if family == "tweedie":
        return _tweedie(design, kept, cells, power)
    if family == "gaussian":
        return _gaussian(design, kept, cells)
    fit = (_lognormal if family == "lognormal" else _gamma)(design, kept, cells)
    if not cells.zeros:
        return fit
    # Dropping zeros takes them to be equally likely everywhere, which is a likelihood too.
    counts = np.array([cells.zeros, len(cells.rate) - cells.zeros])
    chance = float(xlogy(counts, counts / counts.sum()).sum())
    return replace(fit, log_likelihood=fit.log_likelihood + chance, parameters=fit.parameters + 1)


def _lognormal(design: Design, kept: Mask, cells: Cells) -> FamilyFit:
    logs = cells.logs
    regression = Regression(design, kept, logs.mean, logs.count)
    coefficients = regression.least_squares(logs.mean, logs.count)
    squares = float(logs.squares_about(design.predict(coefficients)).sum())
    reports = logs.count.sum()
    variance = max(squares / reports, LEAST_VARIANCE)
    jacobian = logs.count @ logs.mean
    return FamilyFit(
        family="lognormal",
        regression=regression,
        coefficients=coefficients,
        count=logs.count,
        weights=logs.count,
        dispersion=squares / max(reports - kept.sum(), 1),
        shape=Shape(variance, 2.0),
        deviance=squares,
        log_likelihood=float(-reports * (np.log(2 * np.pi * variance) + 1) / 2 - jacobian),
        parameters=int(kept.sum()) + 1,
        converged=True,
    )


def _gamma(design: Design, kept: Mask, cells: Cells) -> FamilyFit:
    regression = Regression(design, kept, cells.positive.mean, cells.positive.count)
    coefficients, converged = regression.fit(2.0)
    reports, sum_of_logs = cells.logs.count.sum(), cells.logs.count @ cells.logs.mean
    half = regression.loss(regression.log_mean(coefficients), 2.0) - sum_of_logs - reports
    excess = max(half / reports, 1e-9)
    # The shape a solves log a - digamma(a) = excess, and that function lies within 1/2a to 1/a.
    a = brentq(lambda a: np.log(a) - digamma(a) - excess, 0.4 / excess, 1.1 / excess)
    log_likelihood = reports * (a * np.log(a) - gammaln(a) - a * (1 + excess)) - sum_of_logs
    found = (coefficients, converged, Shape(1 / a, 2.0), 2 * max(half, 0), log_likelihood)
    return _with_pearson("gamma", regression, cells.positive, *found)


def _gaussian(design: Design, kept: Mask, cells: Cells) -> FamilyFit:
    """In the likelihood a zero stands for all that is not above zero, as it does in the others."""
    regression = Regression(design, kept, cells.every.mean, cells.every.count)
    coefficients, converged = regression.fit(0.0, start=regression.fit(1.0)[0])
    mean = np.exp(regression.log_mean(coefficients))
    squares = float(cells.every.squares_about(mean).sum())
    variance = max(squares / len(cells.rate), LEAST_VARIANCE * mean.max() ** 2)
    positive, zeros = cells.positive, cells.every.count - cells.positive.count
    log_likelihood = (
        zeros @ log_ndtr(-mean / np.sqrt(variance))
        - positive.count.sum() * np.log(2 * np.pi * variance) / 2
        - positive.squares_about(mean).sum() / (2 * variance)
    )
    found = (coefficients, converged, Shape(variance, 0.0), squares, log_likelihood)
    return _with_pearson("gaussian", regression, cells.every, *found)


def _tweedie(design: Design, kept: Mask, cells: Cells, power: float | None) -> FamilyFit:
    """The means and the shape are orthogonal, so fitting them in turn settles in a few rounds."""
    regression = Regression(design, kept, cells.every.mean, cells.every.count)
    likelihood = cells.tweedie
    coefficients, converged = regression.fit(power or 1.5)
    loss = partial(regression.loss, regression.log_mean(coefficients))
    shape = likelihood.first_shape(loss(power or 1.5), power or 1.5)
    for _ in range(MAX_ROUNDS):
        earlier, shape = shape, likelihood.improve(shape, loss, fixed=power is not None)
        coefficients, converged = regression.fit(shape.power, coefficients)
        loss = partial(regression.loss, regression.log_mean(coefficients))
        if shape.is_near(earlier, 1e-5):
            break
    else:
        converged = False
    deviance = likelihood.deviance(loss(shape.power), shape.power)
    found = (coefficients, converged, shape, deviance, likelihood.log_likelihood(deviance, shape))
    fit = _with_pearson("tweedie", regression, cells.every, *found)
    return replace(fit, parameters=fit.parameters + (power is None))


def _with_pearson(
    family: Family,
    regression: Regression,
    moments: Moments,
    coefficients: Floats,
    converged: bool,
    shape: Shape,
    deviance: float,
    log_likelihood: float,
) -> FamilyFit:
    log_mean = regression.log_mean(coefficients)
    pearson = moments.squares_about(np.exp(log_mean)) @ np.exp(-shape.power * log_mean)
    columns = int(regression.kept.sum())
    return FamilyFit(
        family=family,
        regression=regression,
        coefficients=coefficients,
        count=moments.count,
        weights=regression.expected_weights(log_mean, shape.power),
        dispersion=float(pearson / max(moments.count.sum() - columns, 1)),
        shape=shape,
        deviance=float(deviance),
        log_likelihood=float(log_likelihood),
        parameters=columns + 1,
        converged=converged,
    )
