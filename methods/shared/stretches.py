"""Stretches of work that the turn of a year or of a season cuts in two."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from methods.shared.seasons import COMMON_YEAR, Dates, season_years
from zapas_core.arrays import Floats
from zapas_core.estimates import Check
from zapas_core.messages import N_

# Work that stops for no more than this many days is unbroken.
PAUSE = 21
# A stop of this many days ends a season or a survey.
OFF_SEASON = 60
# Work that goes on for longer has no better place to be cut.
LONGEST = 365 - OFF_SEASON
# A year is affected if it holds this much of the stretch's work, and another year this much.
LEAST_OWN, LEAST_ELSEWHERE = 0.02, 0.05


@dataclass(frozen=True)
class Cut:
    """`year` has a part of the work from `first` to `last`; `elsewhere` is the rest, as a share."""

    year: int
    first: np.datetime64
    last: np.datetime64
    elsewhere: float

    @property
    def span(self) -> str:
        return f"{self.first} … {self.last}"


def stretches(dates: Dates) -> list[np.ndarray]:
    """Positions in `dates`, in order of time, parted wherever there is an off-season."""
    order = np.argsort(dates, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(dates[order]).astype(int) >= OFF_SEASON) + 1)


def cuts(dates: Dates, years: np.ndarray, work: Floats) -> Iterator[Cut]:
    """`years` is the year that each date is counted in, and `work` its catch or its hauls."""
    for rows in stretches(dates):
        days, named, amounts = dates[rows], years[rows], work[rows]
        unbroken = (np.diff(named) != 0) & (np.diff(days).astype(int) <= PAUSE)
        if not unbroken.any() or (days[-1] - days[0]).astype(int) > LONGEST or not amounts.any():
            continue
        for year in np.unique(named).tolist():
            own = amounts[named == year].sum()
            elsewhere = float(1 - own / amounts.sum())
            if elsewhere >= LEAST_ELSEWHERE and own >= LEAST_OWN * work[years == year].sum():
                yield Cut(year, days[0], days[-1], elsewhere)


def split_season_checks(dates: Dates, catch: Floats, season_start: str | None) -> Iterator[Check]:
    """A warning for each season of a fishery that holds only a part of an unbroken stretch."""
    found = {cut.year: cut for cut in cuts(dates, season_years(dates, season_start), catch)}
    start = _quiet_day(dates) if found else None
    for year, cut in found.items():
        yield Check(
            "split_season",
            N_("Share of an unbroken fishing season's catch that is counted in another year"),
            cut.elsewhere,
            LEAST_ELSEWHERE,
            "warn",
            N_("Set season_start to a day between the seasons, so that each is fitted whole."),
            year,
            subject=cut.span + (f'; season_start = "{start}"' if start else ""),
        )


def _quiet_day(dates: Dates) -> str | None:
    """A first of the month that cuts no season: New Year, or else the farthest from any work."""
    firsts = np.arange(f"{COMMON_YEAR}-01", f"{COMMON_YEAR + 1}-01", dtype="datetime64[M]")
    worked = np.unique((dates - dates.astype("datetime64[Y]")).astype(int))
    apart = np.abs((firsts.astype("datetime64[D]") - firsts[0]).astype(int)[:, None] - worked)
    distance = np.minimum(apart, 365 - apart).min(axis=1)
    month = 0 if distance[0] > PAUSE else int(distance.argmax())
    return f"{month + 1:02}-01" if distance[month] > PAUSE / 2 else None
