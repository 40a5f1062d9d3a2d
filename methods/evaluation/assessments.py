"""What the managers of a simulated stock believe of it."""

from typing import Protocol

import numpy as np

from methods.evaluation.results import AssessmentError
from methods.evaluation.settings import Assessment
from methods.evaluation.world import World
from methods.shared.operating import Mask, Population, Truth

FEWEST_PEELS = 3
USUAL_AUTOCORRELATION = 0.7
MOST_AUTOCORRELATION = 0.9


class Assessor(Protocol):
    def assess(self, world: World) -> tuple[Population, Mask]:
        """This year's stocks as believed, and the replicates in which there is an answer."""


def assessor(kind: Assessment, world: World) -> Assessor:
    if kind == "refit":
        return Refitting(world)
    return Erring(world) if kind == "error" else Knowing(world)


def assessment_error(truth: Truth) -> AssessmentError:
    """The root mean square of the peels' revisions, and their correlation from year to year.

    A revision cannot show an error that the peel shares with the whole fit, so the spread of the
    last stock's draws is used where it is larger, as it is with too few peels.
    """
    revisions, spread = truth.revisions, float(np.log(truth.stocks.stock_t).std())
    squares = float((revisions**2).sum())
    if revisions.size < FEWEST_PEELS or squares <= revisions.size * spread**2:
        return AssessmentError(spread, USUAL_AUTOCORRELATION, "draws")
    size = squares / revisions.size
    memory = float((revisions[1:] * revisions[:-1]).mean()) / size
    return AssessmentError(size**0.5, min(max(memory, 0.0), MOST_AUTOCORRELATION), "peels")


class Knowing:
    """The true stock and rates, though not what the coming years will bring."""

    def __init__(self, world: World) -> None:
        self._all = np.ones(world.chance.rows.size, dtype=np.bool_)

    def assess(self, world: World) -> tuple[Population, Mask]:
        return world.stocks, self._all


class Erring(Knowing):
    """The true stock times a lognormal AR(1) error, which starts from the real estimate's."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        error = assessment_error(world.truth)
        self._log_sd, memory = error.log_sd, error.autocorrelation
        self._errors = error.log_sd * np.sqrt(1 - memory**2) * world.chance.assessment
        self._errors[0] = np.log(world.truth.history_t[-1] / world.stocks.stock_t[:, 0])
        for year in range(1, len(self._errors)):
            self._errors[year] += memory * self._errors[year - 1]

    def assess(self, world: World) -> tuple[Population, Mask]:
        doubt = self._log_sd * world.chance.for_fit(world.now)[0]
        factor = world.creep * np.exp(self._errors[world.now])[:, None] * np.exp(doubt)
        return world.stocks.scaled(factor), self._all


class Refitting:
    """The basis's own model, fitted to the real and the simulated records."""

    def __init__(self, world: World) -> None:
        self._refitter = world.truth.refitter(world.chance.rows.size)

    def assess(self, world: World) -> tuple[Population, Mask]:
        return self._refitter.refit(world.data, world.chance.for_fit(world.now))
