"""What a fitted model offers to the forecast."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from zapas_core.arrays import Floats


@dataclass(frozen=True)
class Trajectories:
    """Draws of the commercial stock under one series of catches.

    Column j belongs to the calendar year `first_year + j`: `stock_t` is the stock that this
    year's fishery draws on, and has one column more than there were catches. `taken_t` is the
    catch actually taken, which is less than was asked wherever the stock ran out.
    """

    first_year: int
    stock_t: Floats
    taken_t: Floats


class Projector(Protocol):
    """A model's draws, ready to be carried forward with process noise."""

    @property
    def first_year(self) -> int:
        """The calendar year of the first catch that the fit has not already removed."""

    def project(self, catches_t: Sequence[float], *, seed: int, noise: bool = True) -> Trajectories:
        """Take one catch a year from `first_year` on.

        A seed gives each draw and year the same random numbers whatever the catches and however
        many years are asked for, so that scenarios differ by their catches alone.
        """


@runtime_checkable
class WithBmsy(Protocol):
    """A projector whose model estimates Bmsy."""

    @property
    def bmsy_t(self) -> Floats:
        """Each draw's own Bmsy."""
