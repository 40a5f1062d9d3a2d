"""Fitting a Tweedie additive model, with smoothness by REML.

Each round takes one penalised Newton step in the coefficients, after maximising the restricted
likelihood of that step's working linear model (Wood, Goude and Shaw 2015), and one step in the
dispersion and power. Only X'WX touches the reports; the smoothness search is on a small matrix.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg

from methods.shared.cpue.index import Coefficients
from methods.shared.regression.design import Design, Identification, identify, solve
from methods.shared.regression.scoring import Regression, downhill
from methods.shared.regression.tweedie import Likelihood, Shape
from zapas_core.arrays import Floats

MAX_ROUNDS = 150
# After this many rounds the smoothness moves by ever smaller shares, which ends any cycle.
FREE_ROUNDS = 25
# Log smoothing parameters, relative to the information in the columns that they penalise.
ROUGHEST, SMOOTHEST = -15.0, 25.0


@dataclass(frozen=True)
class Catches:
    """What every candidate model is fitted to. `power` is None where it is to be estimated."""

    catch: Floats
    log_effort: Floats
    likelihood: Likelihood
    power: float | None


@dataclass(frozen=True)
class AdditiveFit:
    """`freedom` is each term's effective degrees of freedom."""

    coefficients: Coefficients
    identified: Identification
    log_mean: Floats
    shape: Shape
    freedom: dict[str, float]
    deviance: float
    bic: float
    converged: bool


def fit_additive(design: Design, data: Catches, near: AdditiveFit | None = None) -> AdditiveFit:
    """`near` is a fit of a similar model, to start from."""
    identified = identify(design, data.catch > 0)
    kept, likelihood = identified.kept, data.likelihood
    regression = Regression(design, kept, data.catch, offset=data.log_effort)
    coefficients = regression.start()
    log_mean = regression.log_mean(coefficients)
    power = data.power or 1.5
    shape = near.shape if near else likelihood.first_shape(regression.loss(log_mean, power), power)
    penalties = _scaled_penalties(regression, log_mean, shape.power)
    smoothness, converged = np.zeros(len(penalties)), False
    for done in range(MAX_ROUNDS):
        slope, weights = regression.slope_and_weights(log_mean, shape.power)
        gram = regression.gram(weights)
        target = slope + gram @ coefficients[kept]
        best, shrunk = _choose_smoothness(gram, target, penalties, shape.dispersion, smoothness)
        smoothness = smoothness + (best - smoothness) * 0.8 ** max(done - FREE_ROUNDS, 0)
        penalty = np.exp(smoothness) @ penalties
        slope -= penalty * coefficients[kept]
        step = solve(gram + np.diag(penalty), slope)
        coefficients, log_mean = regression.descend(
            coefficients, log_mean, regression.spread(step), shape.power, regression.spread(penalty)
        )
        # The step's length, in standard errors. Far from the means, the shape would be misled.
        length = np.sqrt(abs(step @ slope) / shape.dispersion)
        if length**2 > 0.05 * len(log_mean) and done < FREE_ROUNDS:
            continue
        loss, earlier = partial(regression.loss, log_mean), shape
        freedom = float(kept.sum() - shrunk)
        shape = likelihood.improve(shape, loss, fixed=data.power is not None, freedom=freedom)
        if length < 0.01 and shape.is_near(earlier, 1e-4):
            converged = True
            break

    gram = regression.gram(regression.expected_weights(log_mean, shape.power))
    inverse = solve(gram + np.diag(penalty), np.eye(len(gram)))
    by_column = regression.spread(1 - np.diag(inverse) * penalty)
    deviance = likelihood.deviance(regression.loss(log_mean, shape.power), shape.power)
    parameters, reports = by_column.sum() + 1 + (data.power is None), len(log_mean)
    return AdditiveFit(
        coefficients=Coefficients(
            design, coefficients, kept, shape.dispersion * inverse, reports - by_column.sum()
        ),
        identified=identified,
        log_mean=log_mean,
        shape=shape,
        freedom={name: float(by_column[span].sum()) for name, span in design.spans.items()},
        deviance=deviance,
        bic=float(parameters * np.log(reports) - 2 * likelihood.log_likelihood(deviance, shape)),
        converged=converged,
    )


def _scaled_penalties(regression: Regression, log_mean: Floats, power: float) -> Floats:
    """Scaled to the data, so that a smoothing parameter of one is a moderate one in any unit."""
    penalties = regression.design.penalties[:, regression.kept]
    information = np.diag(regression.gram(regression.expected_weights(log_mean, power)))
    return penalties * ((penalties > 0) @ information / (penalties > 0).sum(axis=1))[:, None]


def _choose_smoothness(
    gram: Floats, target: Floats, penalties: Floats, dispersion: float, start: Floats
) -> tuple[Floats, float]:
    """The log smoothing parameters, and the degrees of freedom that they take away.

    With G = X'WX, t = X'Wz and the diagonal penalty S, they minimise

        log|G + S| - log|S| - t'(G + S)^-1 t / dispersion

    over the penalised columns, after the others have been eliminated.
    """
    if not len(penalties):
        return start, 0.0
    bent = penalties.any(axis=0)
    shared = gram[np.ix_(~bent, bent)]
    eliminated = solve(gram[np.ix_(~bent, ~bent)], shared).T
    target = target[bent] - eliminated @ target[~bent]
    gram, penalties = gram[np.ix_(bent, bent)] - eliminated @ shared, penalties[:, bent]

    def criterion(smoothness: Floats) -> tuple[float, Floats, Floats, float]:
        parts = np.exp(smoothness)[:, None] * penalties
        total = parts.sum(axis=0)
        try:
            factor = linalg.cho_factor(gram + np.diag(total), check_finite=False)
        except linalg.LinAlgError:
            return np.inf, np.zeros(len(parts)), np.eye(len(parts)), 0.0
        inverse = linalg.cho_solve(factor, np.eye(len(total)), check_finite=False)
        fitted = inverse @ target
        value = 2 * np.log(np.diag(factor[0])).sum() - np.log(total).sum()
        gradient = parts @ (fitted**2 / dispersion + np.diag(inverse) - 1 / total)
        bend = 2 * np.outer(fitted, fitted) * inverse / dispersion + inverse**2 - np.diag(total**-2)
        hessian = np.diag(gradient) - parts @ bend @ parts.T
        return value - fitted @ target / dispersion, gradient, hessian, np.diag(inverse) @ total

    here = start
    value, gradient, hessian, shrunk = criterion(here)
    for _ in range(30):
        free = (np.abs(gradient) > 1e-3) & np.where(gradient > 0, here > ROUGHEST, here < SMOOTHEST)
        if not free.any():
            break
        step = np.zeros(len(here))
        step[free] = downhill(gradient[free], hessian[np.ix_(free, free)], 3.0)
        for halvings in range(8):
            there = np.clip(here + step / 2**halvings, ROUGHEST, SMOOTHEST)
            if (tried := criterion(there))[0] < value:
                here, (value, gradient, hessian, shrunk) = there, tried
                break
        else:
            break
    return here, float(shrunk)
