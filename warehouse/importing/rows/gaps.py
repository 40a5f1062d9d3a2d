"""The blank parts of a year's catch: a fleet that did not fish, or one whose catch is not known."""

from bisect import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from warehouse.importing.values import numbers

# A part has no row, an empty cell or a dash, NA, words that say "not known", or a code for those.
Blank = Literal["absent", "empty", "na", "unknown", "coded"]
Years = Mapping[int, Mapping[str, float | Blank]]

# The shares of a year's catch from which a part matters, and is too large to begin or end at once.
MATERIAL = 0.05
ABRUPT = 1 / 3

_EMPTY = ("", "-", "--", "–", "—")
_NA = ("na", "nan", "null", "none", ".")


def blank_of(text: str) -> Blank:
    text = text.lower()
    if text == numbers.CODED:
        return "coded"
    return "empty" if text in _EMPTY else "na" if text in _NA else "unknown"


@dataclass(frozen=True)
class Gap:
    """`share` is the part's in the nearest years that have it. The year's sum `dips` without it."""

    year: int
    part: str
    blank: Blank
    when: Literal["before", "between", "after"]
    share: float
    dips: bool

    def reading(self, asked: str | None) -> Literal["zero", "doubtful", "unknown", "ask"]:
        """A doubtful part is taken as zero, and flagged."""
        between, material = self.when == "between", self.share >= MATERIAL
        if self.blank == "coded" and between:
            return "unknown"
        if asked:
            return "unknown" if asked == "unknown" and (material or between) else "zero"
        if not material:
            return "zero"
        if self.blank in ("unknown", "coded"):
            return "ask"
        # R writes NA for a fleet that had not begun, or had ended.
        if self.blank == "na" and (between or (self.when == "after" and self.share >= ABRUPT)):
            return "ask"
        sudden = self.when != "before" or self.share >= ABRUPT
        return "doubtful" if sudden and (self.dips or self.blank == "na") else "zero"


def find_gaps(years: Years) -> Iterator[Gap]:
    """The gaps of those years in which some part has a figure."""
    figures = {
        year: known
        for year, parts in sorted(years.items())
        if (known := {part: n for part, n in parts.items() if not isinstance(n, str)})
    }
    sums, order = {year: sum(known.values()) for year, known in figures.items()}, list(figures)
    # Much of a fishery's first few tonnes is still little.
    least = sum(sums.values()) / (len(sums) or 1) / 4
    for part in dict.fromkeys(part for parts in years.values() for part in parts):
        fished = [year for year in order if part in figures[year]]
        for year in (year for year in order if part not in figures[year]):
            blank = years[year].get(part, "absent")
            assert isinstance(blank, str)
            if not fished:
                yield Gap(year, part, blank, "before", float(blank == "unknown"), dips=False)
                continue
            at = bisect(fished, year)
            near = fished[max(at - 1, 0) : at + 1]
            whole = sum(max(sums[y], least) for y in near)
            share = sum(figures[y][part] for y in near) / (whole or 1)
            # A fleet that goes on under another name leaves no step in the sums.
            edges = [(y, order[order.index(y) + (1 if y < year else -1)]) for y in near]
            dips = any(sums[gap] < sums[y] - figures[y][part] / 4 for y, gap in edges)
            when: Literal["before", "between", "after"] = (
                "before" if at == 0 else "after" if at == len(fished) else "between"
            )
            yield Gap(year, part, blank, when, share, dips)
