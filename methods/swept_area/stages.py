"""One survey's stages over all its years: which hold others, and in which years each is listed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from methods.swept_area.records import UNNAMED, Rows, names_in, starts_haul
from methods.swept_area.spelling import has_total_word, is_total, may_hold
from zapas_core.arrays import Floats

# Amounts within this share of each other differ only by rounding.
ROUNDING = 0.01
# A stage still holds another if it is the smaller in this share of hauls, which may be slips.
SLIPS = 0.03
FEWEST_SUMS = 5
FEWEST_AT_THE_EDGE = 20
# The band of ratios from this to one is the edge.
EDGE = 0.9
MOST_PARTS = 12


@dataclass(frozen=True)
class Overlap:
    """The animals of `inner` are counted again in `outer`. `by_name` if only the names say so."""

    inner: str
    outer: str
    by_name: bool


@dataclass(frozen=True)
class Stages:
    """A row for each haul and a column for each of `names`, after one for catch with no stage.

    `listed` marks the cells that have a record. Amounts are zero where there is none, and NaN
    where its cell is empty.
    """

    names: tuple[str, ...]
    year: NDArray[np.int_]
    listed: NDArray[np.bool_]
    weight: Floats
    number: Floats

    @classmethod
    def of(cls, rows: Rows) -> "Stages":
        """The hauls that are selected and sound, under the names that any haul has."""
        names = tuple(sorted(names_in(rows.stage) - {UNNAMED}))
        rows = rows[rows.selected & ~rows.excluded]
        first = starts_haul(rows)
        cells = np.cumsum(first) - 1, np.searchsorted([UNNAMED, *names], rows.stage)
        listed, weight, number = np.zeros((3, int(first.sum()), len(names) + 1))
        listed[cells], weight[cells], number[cells] = 1, rows.catch_kg, rows.catch_n
        return cls(names, rows.year[first], listed > 0, weight, number)

    def column(self, name: str) -> int:
        return self.names.index(name) + 1

    @cached_property
    def amount(self) -> Floats:
        """The weights, or the numbers where more of the catches have one."""
        return max(self.weight, self.number, key=lambda each: np.count_nonzero(each > 0))

    def total_among(self, names: Sequence[str]) -> str | None:
        """The stage that is the whole of the others, by its name or as their sum in every haul."""
        for name in names:
            others = [each for each in names if each != name]
            if others and is_total(name) and all(self._fits_in(each, name) for each in others):
                return name
            if len(others) > 1 and self._is_sum(name, others):
                return name
        return None

    def overlaps(self, names: Sequence[str]) -> list[Overlap]:
        """Being always the smaller is not enough: a stage that is merely scarcer is that too."""
        return [each for each in self._overlaps if each.inner in names and each.outer in names]

    @cached_property
    def _overlaps(self) -> list[Overlap]:
        found = {}
        held: dict[str, list[str]] = {name: [] for name in self.names}
        for inner, outer in permutations(self.names, 2):
            small, large = self._beside(inner, outer)
            if not ((small > 0) & (large > 0)).any():
                continue
            if not self._fits_in(inner, outer):
                # A total that is not the largest is still no part.
                if is_total(outer) and not is_total(inner):
                    found[inner, outer] = True
                continue
            held[outer].append(inner)
            if _cut_off_at_one(small, large):
                found[inner, outer] = False
            elif may_hold(outer, inner):
                found[inner, outer] = not has_total_word(outer)
        for outer, inners in held.items():
            for parts in self._possible_parts(inners):
                if self._is_sum(outer, parts):
                    found |= {(part, outer): False for part in parts}
        return [Overlap(*pair, by_name) for pair, by_name in sorted(found.items())]

    @staticmethod
    def _possible_parts(inners: list[str]) -> Iterator[Sequence[str]]:
        if len(inners) > 2:
            yield inners
        if len(inners) <= MOST_PARTS:
            yield from combinations(inners, 2)

    def _years_with(self, name: str) -> NDArray[np.bool_]:
        return self._in_listed_year[:, self.column(name)]

    @cached_property
    def _in_listed_year(self) -> NDArray[np.bool_]:
        found = np.zeros_like(self.listed)
        for year in np.unique(self.year):
            found[self.year == year] = self.listed[self.year == year].any(axis=0)
        return found

    def _beside(self, inner: str, outer: str) -> tuple[Floats, Floats]:
        """Both amounts, in the hauls that know both and in years that list both."""
        small, large = (self.amount[:, self.column(name)] for name in (inner, outer))
        both = self._years_with(inner) & self._years_with(outer) & ~np.isnan(small + large)
        return small[both], large[both]

    def _fits_in(self, inner: str, outer: str) -> bool:
        small, large = self._beside(inner, outer)
        over = small > (1 + ROUNDING) * large
        return bool(over.sum() <= SLIPS * np.count_nonzero(small))

    def _is_sum(self, outer: str, parts: Sequence[str]) -> bool:
        """Shares that never vary may add up by chance, as 10 and 20 do to 30."""
        whole = self.amount[:, self.column(outer)]
        each = self.amount[:, [self.column(name) for name in parts]]
        summed = each.sum(axis=1)
        judged = self._years_with(outer) & (summed > 0) & ~np.isnan(whole)
        equal = judged & (np.abs(whole - summed) <= ROUNDING * summed)
        mixed = equal & ((each > 0).sum(axis=1) > 1)
        if mixed.sum() < FEWEST_SUMS or equal.sum() < (1 - SLIPS) * judged.sum():
            return False
        shares = each[mixed] / summed[mixed, None]
        return len(np.unique(shares.round(2), axis=0)) >= FEWEST_SUMS


def _cut_off_at_one(small: Floats, large: Floats) -> bool:
    """Whether the ratio crowds up to one and never passes it, as only a part's share does.

    The ratio of separate stages thins out before its largest value.
    """
    if (small > large).any():
        return False
    ratio = small[small > 0] / large[small > 0]
    edge = np.count_nonzero(ratio > EDGE)
    inside = np.count_nonzero(ratio > 2 * EDGE - 1) - edge
    varies = np.mean(ratio <= 2 * EDGE - 1) >= 0.2 and len(np.unique(ratio.round(2))) >= FEWEST_SUMS
    return bool(edge >= FEWEST_AT_THE_EDGE and edge >= 0.7 * inside and varies)
