"""A robust mixture of two lines of log chela height on log carapace width.

Scatter is Student's t, so a stray claw does not become a band of its own. The chance of a large
claw is logistic in log width: without that, the fit splits small crab from big ones instead.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit

from zapas_core.arrays import Floats

TAIL = 8  # degrees of freedom
MIN_SCALE = 0.01
# Crab claws grow a little faster than the shell; each slope is tried with each split.
START_SLOPES = (1.1, 1.25, 1.4)
START_SPLITS = (0.15, 0.5, 0.85)
TRIAL_STEPS = 25
MAX_STEPS = 1000
EXTRA_PARAMETERS = 4  # a second line, and the logistic curve


@dataclass(frozen=True)
class Line:
    """ln CH = intercept + slope ln CW."""

    intercept: float
    slope: float

    def at(self, log_width: Floats) -> Floats:
        return self.intercept + self.slope * log_width


@dataclass(frozen=True)
class Bands:
    """`separation` is the gap in standard deviations; `evidence` is the BIC gained on one band."""

    small: Line
    large: Line
    separation: float
    evidence: float
    lesser_band_males: float

    @property
    def divide(self) -> Line:
        """Midway between the bands."""
        return Line(
            (self.small.intercept + self.large.intercept) / 2,
            (self.small.slope + self.large.slope) / 2,
        )


@dataclass(frozen=True)
class _Sample:
    """Distinct pairs of logs, with the number of males that have each."""

    x: Floats
    y: Floats
    count: Floats


@dataclass(frozen=True)
class _Fit:
    lines: tuple[Line, ...]
    scale: float
    member: Floats  # band by male
    log_likelihood: float


def fit_bands(log_width: Floats, log_height: Floats) -> Bands:
    """The best of several starts. The result does not depend on the order of the males."""
    pairs, count = np.unique(np.column_stack([log_width, log_height]), axis=0, return_counts=True)
    sample = _Sample(pairs[:, 0], pairs[:, 1], count.astype(float))
    starts = []
    for slope in START_SLOPES:
        for cut in np.quantile(log_height - slope * log_width, START_SPLITS):
            above = np.where(sample.y - slope * sample.x > cut, 0.99, 0.01)
            starts.append(_fit(sample, np.array([1 - above, above]), TRIAL_STEPS))
    best = max(starts, key=lambda fit: fit.log_likelihood)
    two = _fit(sample, best.member, MAX_STEPS)
    one = _fit(sample, np.ones((1, len(count))), MAX_STEPS)
    # The gap matters at the widths where both kinds of male occur.
    both = _both_kinds(sample, two.member[1])
    gap = float(np.average(two.lines[1].at(sample.x) - two.lines[0].at(sample.x), weights=both))
    small, large = two.lines if gap > 0 else two.lines[::-1]
    gain = 2 * (two.log_likelihood - one.log_likelihood)
    return Bands(
        small=small,
        large=large,
        separation=abs(gap) / (two.scale * (TAIL / (TAIL - 2)) ** 0.5),
        evidence=gain - EXTRA_PARAMETERS * float(np.log(count.sum())),
        lesser_band_males=float((two.member @ sample.count).min()),
    )


def _both_kinds(sample: _Sample, large: Floats) -> Floats:
    curve = np.zeros(2)
    for _step in range(TRIAL_STEPS):
        curve = _logistic_step(sample, large, curve)
    chance = expit(_centred(sample) @ curve)
    return sample.count * chance * (1 - chance) + 1e-12


def _fit(sample: _Sample, member: Floats, steps: int) -> _Fit:
    """Expectation and maximisation, for one band or two."""
    trust = np.ones_like(member)
    curve = np.zeros(2)
    last = -np.inf
    for _step in range(steps):
        weights = member * trust * sample.count
        lines = tuple(_line(sample, each) for each in weights)
        residuals = np.array([sample.y - line.at(sample.x) for line in lines])
        scale = max(float(np.sqrt((weights * residuals**2).sum() / sample.count.sum())), MIN_SCALE)
        squares = (residuals / scale) ** 2
        density = -np.log(scale) - (TAIL + 1) / 2 * np.log1p(squares / TAIL)
        if len(lines) == 2:
            curve = _logistic_step(sample, member[1], curve)
            odds = _centred(sample) @ curve
            density += log_expit(np.array([-odds, odds]))
        total = np.logaddexp.reduce(density)
        member, trust = np.exp(density - total), (TAIL + 1) / (TAIL + squares)
        log_likelihood = float(total @ sample.count)
        if abs(log_likelihood - last) < 1e-8 * sample.count.sum():
            break
        last = log_likelihood
    return _Fit(lines, scale, member, log_likelihood)


def _line(sample: _Sample, weights: Floats) -> Line:
    weights = weights + 1e-12
    x, y = np.average([sample.x, sample.y], weights=weights, axis=1)
    leverage = weights * (sample.x - x)
    slope = float(leverage @ (sample.y - y) / (leverage @ (sample.x - x)))
    return Line(float(y - slope * x), slope)


def _centred(sample: _Sample) -> Floats:
    x = sample.x - np.average(sample.x, weights=sample.count)
    return np.column_stack([np.ones_like(x), x])


def _logistic_step(sample: _Sample, large: Floats, curve: Floats) -> Floats:
    """One Newton step. A slight ridge keeps it finite when the bands share no widths."""
    ridge = 1e-3
    design = _centred(sample)
    chance = expit(design @ curve)
    score = design.T @ (sample.count * (large - chance)) - ridge * curve
    information = (design.T * (sample.count * chance * (1 - chance))) @ design + ridge * np.eye(2)
    step: Floats = np.clip(np.linalg.solve(information, score), -5, 5)
    return curve + step
