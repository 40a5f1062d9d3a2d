"""Warm chains up together, then run them until they agree.

Chains share their tuning and meet only between stretches, and each has its own random stream, so
the draws do not depend on the number of cores. For the same reason sums of products go through
`einsum`: a threaded BLAS may round differently on another number of cores.
"""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, Executor, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np
from scipy.linalg import block_diag

from methods.shared.cores import usable_cores
from methods.shared.sampling import convergence
from methods.shared.sampling.hamiltonian import Density, Dynamics, Stretch, Tuning
from zapas_core.arrays import Floats
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent

CHAINS = 4
WARM_UP = (30, 30, 50, 100)  # transitions of a chain between tunings
ROUGH_WARM_UP = (100, 200, 300)  # and again, once a density has proved rough
ROUGH = 80  # gradients for a transition
STEP_TUNING = 40
LENGTH = 2.0  # of a trajectory, in standard deviations
MOST_DRAWS = 4000  # kept from a chain, unless the goal needs more; longer runs are thinned
MOST_ROUNDS = 6
MOST_WORK = 1.5e9  # gradients times coordinates, for one target
STRETCH = 250  # transitions between reports of progress


class Target(Protocol):
    """A density in coordinates of its own choosing.

    The first `leading` coordinates may be correlated; the rest should be nearly independent.
    `scales` is a first guess at each coordinate's standard deviation, better too small. A refined
    target may have more leading coordinates.
    """

    @property
    def density(self) -> Density: ...

    @property
    def leading(self) -> int: ...

    @property
    def scales(self) -> Floats: ...

    def data(self) -> Any:
        """The density's last argument. Each call gives one that a thread may write in."""

    def start(self, rng: np.random.Generator) -> Floats:
        """A random position of finite density."""

    def refined(self, positions: Floats, *, rough: bool) -> tuple[Self, Floats]:
        """The same distribution in coordinates that suit these draws, and the draws in them.

        `rough` says that the chains have struggled: smoothness now matters more than independence.
        """

    def record(self, positions: Floats) -> Floats:
        """What to keep of each position, a row for each."""

    def watched(self, records: Floats) -> Sequence[Floats]:
        """The quantities that must converge, from records by (chain, draw). None is constant."""


@dataclass(frozen=True)
class Goal:
    """`effort` is the share of the most work that may go to reaching it."""

    min_ess: float = 1000
    max_rhat: float = 1.01
    effort: float = 1.0


@dataclass(frozen=True)
class Sample:
    """`records` are by (chain, draw). `gradients` counts warm-up too; `transitions` and
    `divergences` are those behind the records."""

    records: Floats
    transitions: int
    divergences: int
    gradients: int
    min_ess: float
    max_rhat: float
    converged: bool


def sample_targets(
    targets: Sequence[Target],
    goal: Goal,
    *,
    seed: int,
    cores: int | None = None,
    progress: Progress = silent,
) -> list[Sample]:
    """Sample each target as if it were alone. `progress` is called in the caller's thread."""
    cores = cores or usable_cores()
    stop = threading.Event()
    with ThreadPoolExecutor(cores) as workers, ThreadPoolExecutor(cores) as leaders:
        runs = [_Run(target, seed, workers, stop) for target in targets]
        futures = [leaders.submit(run.until, goal) for run in runs]
        try:
            convergence.library()
            waiting = set(futures)
            while waiting:
                finished, waiting = wait(waiting, timeout=0.1, return_when=FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                progress(N_("Sampling the posterior"), sum(run.done for run in runs) / len(runs))
        finally:
            stop.set()
    return [future.result() for future in futures]


def _laboured(stretches: Sequence[Stretch], thin: int = 1) -> bool:
    transitions = thin * sum(len(stretch.positions) for stretch in stretches)
    return sum(stretch.gradients for stretch in stretches) > ROUGH * transitions


class _Run:
    """The chains of one target."""

    def __init__(self, target: Target, seed: int, workers: Executor, stop: threading.Event):
        self.target, self.workers, self.stop = target, workers, stop
        self.rngs = np.random.default_rng(seed).spawn(CHAINS)
        self.positions = np.array([target.start(rng) for rng in self.rngs])
        scales, leading = target.scales, target.leading
        self.tuning = Tuning(np.diag(scales[:leading]), scales[leading:].copy(), 0.2, LENGTH)
        self.dynamics = Dynamics(target.density, target.data())
        self.gradients, self.most_gradients = 0, MOST_WORK / len(scales)
        self.rough = False
        self.done = 0.0

    def until(self, goal: Goal) -> Sample:
        """A round that falls short, or is given up as too rough, serves as warm-up for the next."""
        self.most_gradients *= goal.effort
        for transitions in WARM_UP:
            self._warm_up(transitions)
        for transitions in ROUGH_WARM_UP if self.rough else ():
            self._warm_up(transitions)
        wanted = max(2 * goal.min_ess, 500)
        draws = int(min(wanted, max(MOST_DRAWS, wanted / CHAINS)))
        thin = math.ceil(int(wanted) / draws)
        for _ in range(MOST_ROUNDS):
            self._advance(STEP_TUNING * min(thin, 5), adapt=True)
            before = self.gradients
            sample, positions = self._round(draws, thin, goal)
            affordable = (self.most_gradients - self.gradients) / (self.gradients - before)
            if sample.converged or affordable < 1:
                break
            self.rough = True
            self._retune(positions[:, :: max(positions.shape[1] // 500, 1)])
            if positions.shape[1] < draws:
                for transitions in ROUGH_WARM_UP:
                    self._warm_up(transitions)
            else:
                needed = 2 * goal.min_ess / max(sample.min_ess, 1)
                thin = int(thin * min(max(needed, 2), 5, affordable))
        self.done = 1.0
        return sample

    def _warm_up(self, transitions: int) -> None:
        stretches = self._advance(transitions, adapt=True)
        settled = transitions // 3
        positions = np.array([stretch.positions[settled:] for stretch in stretches])
        heights = np.array([stretch.log_densities[settled:].mean() for stretch in stretches])
        # The log density has an sd of about sqrt(size / 2). A chain far below that is lost in a
        # place of no probability, and would spoil the tuning of the others.
        lost = ~(heights > heights.max() - 20 - 4 * math.sqrt(positions.shape[-1] / 2))
        positions[lost] = positions[heights.argmax()]
        if transitions > WARM_UP[0]:
            self.rough |= _laboured(stretches)
        self._retune(positions)

    def _retune(self, positions: Floats) -> None:
        pooled = positions.reshape(-1, positions.shape[-1])
        self.target, pooled = self.target.refined(pooled, rough=self.rough)
        self.positions = pooled.reshape(positions.shape)[:, -1]
        leading, count = self.target.leading, len(pooled)
        centred = pooled - pooled.mean(axis=0)
        # The last tuning counts as a few draws, so that a chain that has not moved does no harm.
        factor = block_diag(self.tuning.factor, np.diag(self.tuning.scales))
        last = np.einsum("ik,jk->ij", factor, factor)
        products = np.einsum("ni,nj->ij", centred[:, :leading], centred[:, :leading])
        weight = max(leading / 3, 3)
        covariance = (products + weight * last[:leading, :leading]) / (count + weight)
        squares = np.square(centred[:, leading:]).sum(axis=0)
        variances = (squares + 10 * last.diagonal()[leading:]) / (count + 10)
        self.tuning = self.tuning._replace(
            factor=np.linalg.cholesky(covariance),
            scales=np.sqrt(variances),
        )

    def _round(self, draws: int, thin: int, goal: Goal) -> tuple[Sample, Floats]:
        each, began = max(STRETCH // thin, 1), self.done
        pieces, records, divergences = [], [], 0
        for first in range(0, draws, each):
            stretches = self._advance(min(each, draws - first), thin=thin)
            pieces.append([stretch.positions for stretch in stretches])
            records.append(list(self.workers.map(self.target.record, pieces[-1])))
            divergences += sum(stretch.divergences for stretch in stretches)
            self.done = began + 0.7 * (1 - began) * min((first + each) / draws, 1)
            proved_rough = not self.rough and _laboured(stretches, thin)
            if proved_rough or self.gradients > self.most_gradients:
                break
        kept = np.concatenate(records, axis=1)
        watched = self.target.watched(kept)
        min_ess = float(np.nan_to_num([convergence.bulk_ess(x) for x in watched]).min())
        max_rhat = float(np.max([convergence.rhat(x) for x in watched]))
        converged = min_ess >= goal.min_ess and max_rhat < goal.max_rhat
        transitions = CHAINS * kept.shape[1] * thin
        sample = Sample(
            kept, transitions, divergences, self.gradients, min_ess, max_rhat, converged
        )
        return sample, np.concatenate(pieces, axis=1)

    def _advance(self, draws: int, *, thin: int = 1, adapt: bool = False) -> list[Stretch]:
        def chain(start: Floats, rng: np.random.Generator) -> Stretch:
            if self.stop.is_set():
                raise CancelledError
            return self.dynamics.advance(
                self.target.data(), start, self.tuning, rng, draws, thin=thin, adapt=adapt
            )

        stretches = list(self.workers.map(chain, self.positions, self.rngs))
        self.positions = np.array([stretch.positions[-1] for stretch in stretches])
        self.gradients += sum(stretch.gradients for stretch in stretches)
        step = float(np.median([stretch.step for stretch in stretches]))
        self.tuning = self.tuning._replace(step=step)
        return stretches
