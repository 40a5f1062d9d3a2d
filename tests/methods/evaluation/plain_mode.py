"""The production model's mode by SciPy's optimiser and dense matrices, with none of our search."""

import numpy as np
from scipy.optimize import least_squares


def residuals(point, data, catches, values, variances):
    """Process deviations, indices, catch errors and priors, each over its sd. For a Schaefer or
    Fox stock with lognormal priors and one that is flat in log q."""
    c, seen, years = data.constants[0], data.observations, len(catches)
    log_k, log_r, log_psi = point[:3]
    levels, states, errors = point[3 : -2 * years], point[-2 * years : -years], point[-years:]
    power, before = np.exp(c["shape_mean"]) - 1, np.exp(states[:-1])
    grown = before + np.exp(log_r) * before * (1 - before**power) / power
    left = grown - catches[:-1] * np.exp(c["catch_sd"] * errors[1:] - log_k)
    medians = np.r_[log_psi, np.log(np.maximum(left, 0.001))]
    misses = levels[seen["series"]] + states[seen["year"]] - values
    priors = [
        (value - c[f"{name}_mean"]) * np.sqrt(c[f"{name}_precision"])
        for name, value in (("k", log_k), ("r", log_r), ("psi", log_psi))
    ]
    return np.r_[
        (states - medians) / np.sqrt(variances[0]),
        misses / np.sqrt(seen["variance"] + variances[seen["group"]]),
        errors,
        np.sqrt(c["penalty"]) * (states - states.clip(c["lowest"], c["highest"])),
        priors,
    ]


def find_modes(many, data, work=None):
    """Stands in for `methods.production.mode.find_modes`."""
    years, seen, prior = len(data.years), data.observations, data.variances
    groups = np.r_[np.zeros(years, dtype=int), seen["group"]]
    known, size = np.r_[np.zeros(years), seen["variance"]], many.covariance.shape[1]
    for n, variances in enumerate(many.variances):
        point = np.delete(many.points[n], 3)
        for _ in range(100):
            given = data, many.catches[n], many.values[n], variances
            fit = least_squares(residuals, point, args=given, method="lm", ftol=1e-5)
            point, covariance = fit.x, np.linalg.inv(fit.jac.T @ fit.jac)
            rows, whole = fit.jac[: groups.size], known + variances[groups]
            free = 1 - ((rows @ covariance) * rows).sum(axis=1)
            squares = np.bincount(groups, fit.fun[: groups.size] ** 2 / whole)
            freedom = variances * np.bincount(groups, free / whole) + 2 * prior["shape"]
            new = (variances**2 * squares + 2 * prior["scale"]) / freedom
            if (np.abs(new - variances)[groups] / whole).max() < 5e-3:
                many.converged[n] = True
                break
            variances[:] = new
        many.points[n] = np.insert(point, 3, many.points[n, 3])
        kept, places = [*range(size - 2), point.size - years - 1], np.delete(range(size), 3)
        many.covariance[n][np.ix_(places, places)] = covariance[np.ix_(kept, kept)]
        many.deviation[n] = fit.fun[years - 1] * np.sqrt(variances[0])
