"""When a fishing season starts, as far as the dates of its reports tell."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import accumulate

# The days that every year has, by their MM-DD.
DAYS = {f"{day:%m-%d}": day for day in (date(2001, 1, 1) + timedelta(n) for n in range(365))}
_NEW_YEAR = "01-01"
_SHORTEST_BREAK_DAYS = 30
# A break may hold this share of the reports, since a few are misdated.
_STRAY_SHARE = 0.005


@dataclass(frozen=True)
class Season:
    """A stock's `reports` by date, which may be its `first`, and its stock file's start."""

    reports: Mapping[date, int]
    stated: str
    first: bool

    @property
    def start(self) -> str:
        """A start that someone chose, or that earlier reports were counted by, stays."""
        return (self.first and self.stated == _NEW_YEAR and self.proposed) or self.stated

    @property
    def proposed(self) -> str | None:
        """New Year if it falls in the break, or else the last first of a month, or else its end."""
        days = self._between_seasons
        firsts = [day for day in days if day.endswith("-01")]
        return _NEW_YEAR if _NEW_YEAR in days else next(reversed(firsts or days), None)

    def is_cut_by(self, start: str) -> bool:
        return bool(self._between_seasons) and start not in self._between_seasons

    @cached_property
    def _between_seasons(self) -> list[str]:
        """The year's longest break, with the day after it. Empty if the fleet never stops."""
        counts: Counter[str] = Counter()
        for day, count in self.reports.items():
            counts[f"{day:%m-%d}".replace("02-29", "02-28")] += count
        first, length = _longest_break([counts[day] for day in DAYS])
        return ([*DAYS] * 2)[first : first + length + 1] if length >= _SHORTEST_BREAK_DAYS else []


def _longest_break(counts: list[int]) -> tuple[int, int]:
    """Its first day and its length. It begins and ends with a day that has no report."""
    year = len(counts)
    running, allowed = [0, *accumulate(counts * 2)], _STRAY_SHARE * sum(counts)
    idle = [day for day in range(2 * year) if not counts[day % year]]
    breaks = (
        (first, last - first + 1)
        for first in idle
        if first < year and counts[first - 1]
        for last in idle
        if first <= last < first + year and running[last + 1] - running[first] <= allowed
    )
    return max(breaks, key=lambda each: each[1], default=(0, 0))
