"""What a fitted model offers to a closed loop: true stocks, their surveys, and its own refit.

Arrays of a `Population` have a row for each replicate. A true stock has one column, and what an
assessment believes has a column for each of its draws; the two broadcast.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Protocol, Self, TypeVar, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from zapas_core.arrays import Floats

Mask = NDArray[np.bool_]
Rows = NDArray[np.int64]
# The standard normals that any model may use in a year's step, and for the draws of a refit.
SHOCKS, NORMALS = 5, 16

D = TypeVar("D", bound=Any)


class Population(Protocol):
    """Stocks at the start of a model year, with the rates that carry them on. It never changes."""

    @property
    def stock_t(self) -> Floats:
        """The commercial stock that this year's fishery draws on."""

    def step(
        self, catch_t: Floats, shocks: Floats, productivity: Floats | float = 1.0
    ) -> tuple[Self, Floats]:
        """Next year's stocks, and as much of the catch as was there to take.

        `shocks` has `SHOCKS` standard normals along its first axis. `productivity` multiplies
        this step's recruits, or r.
        """

    def surveyed(self, catch_t: Floats) -> Sequence[Floats]:
        """For each of the truth's `surveys`, what it would find with a catchability of one."""

    def scaled(self, factor: Floats) -> Self:
        """With this many times the animals, and the same rates."""

    def chosen(self, rows: Rows) -> Self:
        """These rows alone."""


@runtime_checkable
class WithMsy(Protocol):
    """A population whose model has a maximum sustainable yield."""

    @property
    def bmsy_t(self) -> Floats: ...

    @property
    def fmsy(self) -> Floats: ...


@dataclass(frozen=True)
class NewData:
    """What has been recorded in the T years since the real data ended.

    `indices` (replicates, T, surveys) is NaN where there was no survey, which is alike in all
    replicates, and `se_log` (T, surveys) holds the errors that the surveys state. `catches_t`
    (replicates, T + 1) begins with the catch of the last real model year.
    """

    indices: Floats
    se_log: Floats
    catches_t: Floats


class Refitter(Protocol):
    """The model's fit to each of some replicates. It remembers its answers, to start from them."""

    def refit(self, data: NewData, normals: Floats) -> tuple[Population, Mask]:
        """Draws of the last model year's stock, and which fits succeeded.

        `normals` is (`NORMALS`, draws). A failed fit's row is finite, and is not used. T is 0 in
        the first call and grows with each later one, whose last year always has a survey.
        """


@dataclass(frozen=True)
class Survey:
    """A series that the model was fitted to.

    `se_log` has an entry for each model year: the stated error, or NaN with no observation. The
    fit adds `sd` to it. The errors of any two surveys have the product of their `shared` as their
    correlation. `catchability` is by draw. `tonnes_each` is what a unit of it adds to the survey
    estimate of the commercial stock.
    """

    name: str
    se_log: Floats
    sd: float
    catchability: Floats
    tonnes_each: float = 0.0
    shared: float = 0.0


@dataclass(frozen=True)
class Truth:
    """A fit as an operating model. `stocks` has a row for each draw, in the last model year.

    That year's catch belongs to `last_data_year + catch_lag`, and is `last_catch_t` if the fit
    has already removed it. `history_t` is the fit's stock up to then, and `scale` how many times
    that each draw's is. `revisions` are the peels' log errors in their last years, in year order.
    Recruits that are `unlinked` do not depend on the stock. `refitter` takes a count of replicates.
    """

    stocks: Population
    surveys: tuple[Survey, ...]
    last_data_year: int
    catch_lag: int
    last_catch_t: float | None
    last_survey_t: float
    history_t: Floats
    scale: Floats
    revisions: Floats
    unlinked: bool
    refitter: Callable[[int], Refitter]

    @property
    def first_year(self) -> int:
        """The calendar year of the first catch that the fit has not already removed."""
        return self.last_data_year + self.catch_lag + (self.last_catch_t is not None)


def with_arrays(record: D, change: Callable[[Floats], Floats]) -> D:
    """A dataclass with each of its arrays changed."""
    values = {each.name: getattr(record, each.name) for each in fields(record)}
    return replace(record, **{k: change(v) for k, v in values.items() if isinstance(v, np.ndarray)})


def laplace_draws(mode: Floats, covariance: Floats, normals: Floats) -> Floats:
    """Normal draws (quantities, replicates, draws) from each replicate's mode and covariance.

    The Cholesky factor is worked out here because a fixed quantity has no variance.
    """
    size = mode.shape[1]
    factor, rest = np.zeros_like(covariance), covariance.copy()
    for j in range(size):
        pivot = rest[:, j, j]
        free = pivot > 1e-10 * covariance[:, j, j]
        factor[:, j:, j] = rest[:, j:, j] / np.sqrt(np.where(free, pivot, np.inf))[:, None]
        rest -= factor[:, :, j, None] * factor[:, None, :, j]
    return mode.T[:, :, None] + np.einsum("rij,jd->ird", factor, normals[:size])
