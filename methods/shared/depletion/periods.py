"""Daily totals grouped into fishing seasons, and each season into periods."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from methods.shared.depletion.settings import PeriodLength
from methods.shared.seasons import Dates, EffortKind, season_openings, season_years
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_, Control

DAY_COLUMNS = ("catch_t", "included_catch_t", "vessel_days", "catch_with_effort_t", "effort")
A_MONDAY = np.datetime64("2001-01-01")


@dataclass(frozen=True)
class Season:
    """The periods of one season that have a report, in order of time.

    `catch` is all that left the sea, in tonnes. `rated_catch` is the part of it that was taken
    with `effort`; the rest was excluded or came with no effort.
    """

    year: int
    effort_kind: EffortKind
    starts: Dates
    catch: Floats
    rated_catch: Floats
    effort: Floats

    @property
    def total_catch(self) -> float:
        return float(self.catch.sum())

    @property
    def catch_rate(self) -> Floats:
        """Tonnes for a unit of effort; NaN in a period with no effort."""
        missing = np.full(len(self.effort), np.nan)
        return np.divide(self.rated_catch, self.effort, out=missing, where=self.effort > 0)

    def full_effort(self) -> Floats:
        """Effort, with unrated catch turned into effort at the period's catch rate.

        A period with no positive rate borrows that of the nearest in time, the earlier of two.
        """
        rate = self.catch_rate
        lenders = np.flatnonzero(rate > 0)
        if not len(lenders):
            return self.effort
        distance = np.abs(self.starts[:, None] - self.starts[lenders])
        nearest_rate = rate[lenders[distance.argmin(axis=1)]]
        return self.effort + np.maximum(self.catch - self.rated_catch, 0) / nearest_rate


def total_before(amounts: Floats, *, ricker: bool = False) -> Floats:
    """The sum over earlier periods, plus half of the period itself after Ricker (1975)."""
    before = np.concatenate([[0.0], np.cumsum(amounts)[:-1]])
    return before + amounts / 2 if ricker else before


def period_starts(dates: Dates, step: PeriodLength) -> Dates:
    """The date itself, its Monday, or the 1st, 11th or 21st of its month."""
    if step == "day":
        return dates
    if step == "week":
        return dates - (dates - A_MONDAY) % np.timedelta64(7, "D")
    first = dates.astype("datetime64[M]").astype("datetime64[D]")
    third = np.minimum((dates - first).astype(int) // 10, 2)
    return first + third * np.timedelta64(10, "D")


def group_seasons(
    days: pd.DataFrame, *, season_start: str, step: PeriodLength, effort: EffortKind | None
) -> tuple[Season, ...]:
    """Group daily totals, in any order. A period that straddles a season's start is split.

    Beside `date`, `days` has these totals:

        catch_t               of every report
        included_catch_t      of the reports that are not excluded
        vessel_days           of the same reports
        catch_with_effort_t   of those among them that have a positive effort
        effort                of the same reports

    With `effort` None, a season uses reported effort if it has any, and otherwise vessel-days.
    """
    days = days.sort_values("date")
    dates = days["date"].to_numpy().astype("datetime64[D]")
    totals = days[list(DAY_COLUMNS)].astype(float)
    _refuse_impossible(dates, totals)
    openings = season_openings(dates, season_start)
    starts = np.maximum(period_starts(dates, step), openings)
    years = season_years(dates, season_start)
    periods = totals.groupby([years, starts]).sum()
    return tuple(_season(int(year), periods.loc[year], effort) for year in np.unique(years))


def unrated_check(season: Season, limit: float) -> Check:
    """For a season in which something was caught."""
    unrated = max(1 - float(season.rated_catch.sum()) / season.total_catch, 0.0)
    return Check(
        "unrated_catch",
        N_("Share of the catch that is excluded or has no effort"),
        unrated,
        limit,
        verdict(warn=unrated > limit),
        N_("Make sure that the remaining reports stand for the fleet, or use vessel-days."),
        season.year,
    )


def _season(year: int, periods: pd.DataFrame, effort: EffortKind | None) -> Season:
    kind: EffortKind = effort or ("reported" if periods["effort"].any() else "vessel_days")
    reported = kind == "reported"
    return Season(
        year=year,
        effort_kind=kind,
        starts=periods.index.to_numpy().astype("datetime64[D]"),
        catch=periods["catch_t"].to_numpy(),
        rated_catch=periods["catch_with_effort_t" if reported else "included_catch_t"].to_numpy(),
        effort=periods["effort" if reported else "vessel_days"].to_numpy(),
    )


def _refuse_impossible(dates: Dates, totals: pd.DataFrame) -> None:
    if np.isnat(dates).any():
        raise MethodError("A daily report has no date. Mend it and import the file again.")
    amounts = totals.to_numpy()
    impossible = (~np.isfinite(amounts) | (amounts < 0)).any(axis=1)
    if impossible.any():
        raise MethodError(
            "The catch or effort of {day} is negative or not a number. "
            "Mend that day's reports, or leave them out with {where}.",
            day=str(dates[impossible][0]),
            where=Control("where"),
        )
