"""Whether a year's hauls are one whole survey: by their dates, and by the empty ones."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from methods.shared.stretches import LEAST_ELSEWHERE, Cut, cuts, stretches
from methods.swept_area.design import Design
from methods.swept_area.records import Rows, names_in, over_haul, starts_haul
from methods.swept_area.settings import SweptAreaThresholds
from zapas_core.estimates import Check, remark
from zapas_core.messages import N_

# Fewer hauls than this, or than this share, are a repeat tow or a mistyped date.
FEWEST_HAULS, LEAST_SHARE = 3, 0.1
# Parts that share no stratum may be legs of one survey, unless they are this many days apart.
LEGS_APART = 150
# With no dates: neighbouring quarters, three months apart, may be one survey.
MONTHS_APART = 4
# Where this many empty hauls are expected, the chance of none is one in a thousand.
EXPECTED_EMPTY = 7
FEWEST_GAPS = 3
# A longer step in the hauls' numbers starts a new block.
LONGEST_GAP = 30


class HaulChecks:
    """Over the rows of every survey and year, since a year is judged by its neighbours."""

    def __init__(self, rows: Rows, limits: SweptAreaThresholds):
        caught = ~((rows.catch_kg == 0) | (rows.catch_n == 0)) | (rows.catch_kg > 0)
        first = starts_haul(rows)
        self._all = rows[first].view(np.recarray)
        used = (rows.selected & ~rows.excluded)[first]
        self._hauls = self._all[used]
        self._empty = ~over_haul(np.logical_or, rows, caught | (rows.catch_n > 0))[first][used]
        self._animals = over_haul(np.add, rows, rows.catch_n)[first][used]
        self._limits = limits

    def of(self, design: Design) -> Iterator[Check]:
        survey = self._hauls.survey == design.survey
        own = survey & (self._hauls.year == design.year)
        if own.any():
            yield from self._dates(design, self._hauls[own])
            if not self._empty[own].any():
                yield self._no_empty_hauls(design.year, survey, own)

    @cached_property
    def _cuts(self) -> dict[tuple[str, int], Cut]:
        dated = self._hauls[~np.isnat(self._hauls.date)]
        return {
            (survey, cut.year): cut
            for survey in names_in(dated.survey)
            for own in [dated[dated.survey == survey]]
            for cut in cuts(own.date, own.year, np.ones(len(own)))
            # Within one calendar year, it is a date that is mistyped.
            if cut.first.astype("datetime64[Y]") != cut.last.astype("datetime64[Y]")
        }

    def _dates(self, design: Design, hauls: Rows) -> Iterator[Check]:
        if cut := self._cuts.get((design.survey, design.year)):
            yield Check(
                "split_survey",
                N_("Share of an unbroken survey's hauls that are counted in another year"),
                cut.elsewhere,
                LEAST_ELSEWHERE,
                "warn",
                N_(
                    "Add a column year to the file, with the year in which each survey began. "
                    "Undo the earlier import, and import the file again."
                ),
                subject=cut.span,
            )
            return
        if apart := _apart_by_month(hauls) if np.isnat(hauls.date).all() else _apart_by_date(hauls):
            yield Check(
                "pooled_surveys",
                N_("Days between groups of hauls that are pooled as one survey"),
                apart[0],
                None,
                "warn",
                N_(
                    "Name each survey in a column survey, undo the earlier import and import the "
                    'file again. Or drop one with a setting such as exclude = "month(date) > 6".'
                ),
                subject=apart[1],
            )

    def _no_empty_hauls(self, year: int, survey: np.ndarray, own: np.ndarray) -> Check:
        """A dense stock has none either, so only further evidence makes a warning of it."""
        hauls, years = int(own.sum()), self._hauls.year
        shares = {
            other: float(self._empty[survey & (years == other)].mean())
            for other in np.unique(years[survey & ~own]).tolist()
        }
        usual = min(shares.values()) if len(shares) > 1 else 0.0
        # Chao's (1984) lower bound for the unseen class, from the hauls with one and two animals.
        ones, twos = (np.count_nonzero(self._animals[own] == n) for n in (1, 2))
        unseen = ones * (ones - 1) / (2 * (twos + 1))
        # Gaps that years with empty hauls have too are the survey's way of numbering.
        habit = max((self._skipped(other) for other, share in shares.items() if share), default=0)
        skipped = self._skipped(year)
        evidence = {
            N_("No haul is empty, and this share of the hauls' numbers is skipped"): (
                skipped if habit < skipped / 2 else 0.0
            ),
            N_("No haul is empty, though catches of one animal imply this share of them"): (
                unseen / (hauls + unseen) if unseen >= EXPECTED_EMPTY else 0.0
            ),
            N_("No haul is empty, though every other year has at least this share of them"): (
                usual if usual * hauls >= EXPECTED_EMPTY else 0.0
            ),
        }
        title, share = max(evidence.items(), key=lambda each: each[1])
        next_step = N_(
            "If hauls that caught nothing were left out of the file, the stock is overestimated. "
            "Import them with a catch of 0."
        )
        if share > (limit := self._limits.missing_hauls):
            return Check("missing_empty_hauls", title, share, limit, "warn", next_step)
        return remark("no_empty_hauls", N_("No haul is empty"), next_step)

    def _skipped(self, year: int) -> float:
        """Surveys may share one run of numbers, and a haul that is left out still has its own."""
        return skipped_share(names_in(self._all.haul[self._all.year == year]))


def _apart_by_date(hauls: Rows) -> tuple[int, str] | None:
    """The days between the first group of hauls and the last, and the dates of each."""
    dated = hauls[~np.isnat(hauls.date)]
    fewest = max(FEWEST_HAULS, LEAST_SHARE * len(dated))
    parts = [dated[rows] for rows in stretches(dated.date) if len(rows) >= fewest]
    if len(parts) < 2:
        return None
    strata = [names_in(part.stratum) for part in parts]
    repeated = sum(map(len, strata)) > len(set().union(*strata))
    days = int((parts[-1].date[0] - parts[0].date[-1]).astype(int))
    spans = "; ".join(f"{part.date[0]} … {part.date[-1]}" for part in parts)
    return (days, spans) if repeated or days >= LEGS_APART else None


def _apart_by_month(hauls: Rows) -> tuple[int, None] | None:
    """December is next to January, since a survey that crosses New Year may have one year."""
    months, counts = np.unique(hauls.month[~np.isnan(hauls.month)], return_counts=True)
    months = months[counts >= max(FEWEST_HAULS, LEAST_SHARE * len(hauls))]
    gaps = np.sort(np.diff(months, append=months[:1] + 12))
    return (int(30 * gaps[-2]), None) if len(gaps) > 1 and gaps[-2] >= MONTHS_APART else None


def skipped_share(names: Iterable[str]) -> float:
    """The share of a running count that the hauls' names leave out; 0 where they are no count."""
    counts = defaultdict(set)
    for name in names:
        if parts := re.fullmatch(r"(.*?)(\d{1,9})(\D*)", name):
            counts[parts[1]].add(int(parts[2]))
    gaps = []
    for count in counts.values():
        numbers = np.array(sorted(count))
        steps = np.diff(numbers)
        # Stations may be numbered in fives or tens, or in blocks such as 11, 12, 21, 22.
        if (steps % 5).any():
            block = (steps > LONGEST_GAP) | (numbers[1:] % 10 == 1) & (steps > 1)
            gaps += (steps[~block] - 1).tolist()
    if np.count_nonzero(gaps) < FEWEST_GAPS:
        return 0.0
    return sum(gaps) / (sum(gaps) + sum(map(len, counts.values())))
