"""The sampler on distributions whose quantiles are known."""

import math
import threading
from dataclasses import dataclass, field

import numpy as np
import pytest
from numba import njit
from scipy import stats

from methods.shared.sampling import chains
from methods.shared.sampling.chains import Goal, sample_targets
from methods.shared.sampling.checks import ChainThresholds, chain_row, stationarity_checks
from methods.shared.sampling.convergence import bulk_ess, rhat

NORMAL, FUNNEL, WALL, EDGE, TWO_PEAKS = range(5)


@njit(nogil=True, error_model="numpy")
def density(x, gradient, kind):
    """The last coordinates are standard normal, and the first two are of the `kind`."""
    total = 0.0
    for i in range(len(x)):
        gradient[i] = -x[i]
        total -= x[i] ** 2 / 2 if i > 1 else 0.0
    if kind == NORMAL:  # x0 ~ N(0, 100), x1 ~ N(x0 / 100, 0.05)
        off = (x[1] - x[0] / 100) / 0.05
        gradient[0], gradient[1] = -x[0] / 1e4 + off / 5, -off / 0.05
        return total - (x[0] ** 2 / 1e4 + off**2) / 2
    if kind == FUNNEL:  # x0 ~ N(0, 1), x1 ~ N(0, exp(x0))
        precision = math.exp(-2 * x[0])
        gradient[0], gradient[1] = -x[0] - 1 + x[1] ** 2 * precision, -x[1] * precision
        return total - x[0] - (x[0] ** 2 + x[1] ** 2 * precision) / 2
    total -= (x[0] ** 2 + x[1] ** 2) / 2
    if kind == TWO_PEAKS:
        gradient[0] += math.copysign(30, x[0])
        return total + 30 * abs(x[0])
    if x[0] > 0:
        return total
    gradient[0] -= 1e5 * x[0]
    return total - 1e5 * x[0] ** 2 / 2 if kind == WALL else math.nan


@dataclass
class Known:
    kind: int
    starts: list = field(default_factory=lambda: [0.5, 1.0, 1.5, 2.0])
    leading = 2
    scales = np.ones(5)
    density = property(lambda self: density)

    def data(self):
        return self.kind

    def start(self, rng):
        return np.array([self.starts.pop(), *rng.normal(0, 0.1, 4)])

    def refined(self, positions, *, rough):
        return self, positions

    def record(self, positions):
        return positions

    def watched(self, records):
        return list(np.moveaxis(records, -1, 0))


def drawn(kind, goal=4000, **options):
    return sample_targets([Known(kind)], Goal(goal), seed=1, **options)[0]


def assert_follows(draws, distribution, below=0.0):
    for share in (0.01, 0.1, 0.5, 0.9, 0.99):
        under = (draws < distribution.ppf((share - below) / (1 - below))).astype(float)
        error = math.sqrt(share * (1 - share) / bulk_ess(under))
        assert under.mean() == pytest.approx(share, abs=4 * error)


def test_correlated_normal_of_unknown_scale():
    sample = drawn(NORMAL)
    x = sample.records
    assert sample.converged
    assert sample.divergences == 0
    assert_follows(x[..., 0], stats.norm(0, 100))
    assert_follows(x[..., 1] - x[..., 0] / 100, stats.norm(0, 0.05))
    assert_follows(x[..., 4], stats.norm())


def test_funnel_is_followed_into_its_neck():
    sample = drawn(FUNNEL, goal=10_000)
    x = sample.records
    assert sample.converged
    assert_follows(x[..., 0], stats.norm())
    assert_follows(x[..., 1] / np.exp(x[..., 0]), stats.norm())


def test_a_steep_wall_is_no_divergence():
    sample = drawn(WALL)
    assert sample.divergences == 0
    inside = 1 / (1 + math.sqrt(1 + 1e5))  # the share of the distribution that lies in the wall
    assert_follows(sample.records[..., 0], stats.halfnorm(), inside)


def test_an_edge_counts_as_divergence_and_biases_nothing():
    sample = drawn(EDGE, goal=1000)
    assert sample.divergences > 0.1 * sample.transitions
    assert_follows(sample.records[..., 0], stats.halfnorm())


def test_a_higher_goal_is_met_by_sampling_longer():
    sample = drawn(NORMAL, goal=30_000)
    assert sample.converged
    assert min(bulk_ess(sample.records[..., i]) for i in range(5)) == sample.min_ess >= 30_000


def test_chains_that_cannot_meet_are_not_called_converged(monkeypatch):
    monkeypatch.setattr(chains, "MOST_WORK", 2e6)
    monkeypatch.setattr(chains, "LENGTH", 0.02)
    (sample,) = sample_targets([Known(TWO_PEAKS, [-30.0, -30.0, 30.0, 30.0])], Goal(), seed=1)
    assert not sample.converged
    assert sample.max_rhat > 1.5
    assert sample.gradients * 5 < 2 * chains.MOST_WORK


def test_draws_are_the_same_on_any_number_of_cores():
    one, *others = (drawn(FUNNEL, goal=500, cores=cores).records for cores in (1, 2, 8))
    for other in others:
        np.testing.assert_array_equal(other, one)


def test_progress_rises_to_one_in_the_callers_thread():
    shares, threads = [], set()

    def progress(task, share):
        shares.append(share)
        threads.add(threading.current_thread())

    sample_targets([Known(FUNNEL), Known(WALL)], Goal(), seed=1, progress=progress)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert threads == {threading.current_thread()}


def test_an_interrupt_leaves_no_chain_running():
    def interrupt(task, share):
        raise KeyboardInterrupt

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        drawn(NORMAL, goal=1e5, progress=interrupt)
    assert set(threading.enumerate()) <= before


def test_ess_and_rhat_of_known_chains():
    noise = np.random.default_rng(1).standard_normal((4, 20_000))
    moving_sum = noise[:, 1:] + noise[:, :-1]  # its autocorrelations sum to 1 / 2
    assert bulk_ess(moving_sum) == pytest.approx(moving_sum.size / 2, rel=0.05)
    assert rhat(moving_sum) < 1.001
    assert rhat(noise * [[1], [1], [1], [3]]) > 1.1
    assert math.isnan(bulk_ess(np.ones((4, 100))))


def test_a_chain_that_starts_astray_draws_a_warning():
    def verdict(logs):
        geweke, _ = stationarity_checks([chain_row("k", np.exp(logs))], ChainThresholds())
        return geweke.verdict

    logs = np.random.default_rng(1).standard_normal((4, 2000))
    assert verdict(logs) == "pass"
    logs[0, :200] += 0.5
    assert verdict(logs) == "warn"
