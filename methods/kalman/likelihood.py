"""The model's likelihood, maximised exactly over all but two of its parameters.

    N_t = N_(t-1) - C_(t-1) + m_(t-1)      m_t = a m_(t-1) + Normal(0, sigma_m)
    y_t = q N_t + Normal(0, sigma_y)

Unrolled, y_t = q (N_0 - K_t + m_0 G_t) + noise, with K the catch before t and G_t = 1 + a + ... +
a^(t-1). The noise's correlations depend only on a and on the ratio q sigma_m / sigma_y. Given those
two, the Kalman filter whitens each column, and what is left is least squares within bounds.
"""

import math

import numpy as np
from numba import njit

from zapas_core.arrays import Floats

# Places in a vector of parameters, and the rows of a table of their bounds.
BIOMASS, CATCHABILITY, FLOW, PERSISTENCE, SIGMA_FLOW, SIGMA_RATE = range(6)
# The column of catch rates stands after the three that N_0, q and m_0 multiply.
RATE = 3
# Rates have a mean of one, so a scatter under this is only rounding.
LEAST_SIGMA = 1e-6

compiled = njit(cache=True, nogil=True, error_model="numpy")


@compiled
def whiten(
    rate: Floats, cumulative: Floats, persistence: float, ratio: float
) -> tuple[Floats, float]:
    """Filter the columns 1, -K, G and y, skipping the update where y is NaN.

    Gives their standardised prediction errors, and the sum of the errors' log variances, in
    units of sigma_y.
    """
    errors = np.zeros((len(rate), 4))
    level, flow = np.zeros(4), np.zeros(4)
    level_variance = covariance = flow_variance = summed = log_variances = 0.0
    for t in range(len(rate)):
        if not math.isnan(rate[t]):
            variance = level_variance + 1
            log_variances += math.log(variance)
            columns = (1.0, -cumulative[t], summed, rate[t])
            for j in range(4):
                error = columns[j] - level[j]
                errors[t, j] = error / math.sqrt(variance)
                level[j] += level_variance / variance * error
                flow[j] += covariance / variance * error
            flow_variance -= covariance**2 / variance
            level_variance, covariance = level_variance / variance, covariance / variance
        for j in range(4):
            level[j] += flow[j]
            flow[j] *= persistence
        level_variance += 2 * covariance + flow_variance
        covariance = persistence * (covariance + flow_variance)
        flow_variance = persistence**2 * flow_variance + ratio**2
        summed = 1 + persistence * summed
    return errors, log_variances


@compiled
def best_given(
    rate: Floats, cumulative: Floats, persistence: float, ratio: float, bounds: Floats
) -> tuple[float, Floats]:
    """The least -2 log likelihood for this a and ratio, and the parameters that give it.

    The problem is convex, so its answer is the best of those that lie within the bounds when
    each of N_0 and m_0 is in turn free, at its least, and at its greatest.
    """
    errors, log_variances = whiten(rate, cumulative, persistence, ratio)
    # Numba would compile `_on_face` again for a bare constant.
    products, count = np.zeros((4, 4)), np.int64(0)
    for t in range(len(rate)):
        count += not math.isnan(rate[t])
        for j in range(4):
            for k in range(4):
                products[j, k] += errors[t, j] * errors[t, k]
    least, best = math.inf, np.zeros(6)
    best[PERSISTENCE] = persistence
    for biomass_side in range(-1, 2):
        for flow_side in range(-1, 2):
            sides = (biomass_side, 0, flow_side)
            deviance, biomass, q, flow, sigma = _on_face(products, count, ratio, bounds, sides)
            if deviance < least:
                least, best[BIOMASS], best[CATCHABILITY], best[FLOW] = deviance, biomass, q, flow
                best[SIGMA_FLOW], best[SIGMA_RATE] = ratio * sigma / q, sigma
    return least + log_variances + count * math.log(2 * math.pi), best


@compiled
def _on_face(
    products: Floats, count: np.int64, ratio: float, bounds: Floats, sides: tuple[int, int, int]
) -> tuple[float, float, float, float, float]:
    """The deviance, N_0, q, m_0 and sigma_y, with N_0 and m_0 on a side of their bounds or free.

    Free is -1. Eliminating the free columns leaves a sum of squares yy - 2 q zy + q^2 zz.
    """
    best = (math.inf, 0.0, 0.0, 0.0, 0.0)
    left, held = products.copy(), np.zeros(3)
    held[CATCHABILITY] = 1.0
    for j in (BIOMASS, FLOW):
        if sides[j] >= 0:
            held[j] = bounds[j, sides[j]]
        elif left[j, j] > 1e-12 * products[j, j]:
            for row in range(4):
                if row != j:
                    multiple = left[row, j] / left[j, j]
                    for k in range(4):
                        left[row, k] -= multiple * left[j, k]
        else:
            return best
    fixed = np.zeros(4)  # each row's product with z, the column that q multiplies
    for row in range(4):
        for k in range(3):
            fixed[row] += left[row, k] * held[k]
    yy, zy = left[RATE, RATE], fixed[RATE]
    zz = held[0] * fixed[0] + held[1] * fixed[1] + held[2] * fixed[2]

    # The bound on sigma_m is one on sigma_y / q. The best q is that of least squares, or the best
    # along that bound, or the one where it meets the bound on sigma_y.
    slope = bounds[SIGMA_FLOW, 1] / ratio if ratio > 0 else math.inf
    along = 2 * yy / (zy + math.sqrt(zy**2 + 4 * yy * count * slope**2))
    for tried in (zy / zz, along, bounds[SIGMA_RATE, 1] / slope):
        q = min(tried, bounds[CATCHABILITY, 1]) if tried > 0 else 0.0
        q = max(q, bounds[CATCHABILITY, 0])
        squares = max(yy - 2 * q * zy + q * q * zz, 0.0)
        sigma = max(math.sqrt(squares / count), LEAST_SIGMA)
        sigma = min(sigma, bounds[SIGMA_RATE, 1], slope * q)
        deviance = 2 * count * math.log(sigma) + squares / sigma**2
        biomass, flow = held[BIOMASS], held[FLOW]
        if sides[BIOMASS] < 0:
            biomass = (left[BIOMASS, RATE] / q - fixed[BIOMASS]) / left[BIOMASS, BIOMASS]
        if sides[FLOW] < 0:
            flow = (left[FLOW, RATE] / q - fixed[FLOW]) / left[FLOW, FLOW]
        if (
            deviance < best[0]
            and bounds[BIOMASS, 0] <= biomass <= bounds[BIOMASS, 1]
            and bounds[FLOW, 0] <= flow <= bounds[FLOW, 1]
        ):
            best = (deviance, biomass, q, flow, sigma)
    return best
