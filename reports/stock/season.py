"""How far a season has got: the catch so far, and when the TAC would run out."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from reports.common.blocks import Block, Paragraph
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.fishery import fishery
from reports.stock.series import WEIGHT, limits, run_label, run_series, stock_tonnes, tonnes

PACE_DAYS = 14


@dataclass(frozen=True, eq=False)
class Season:
    """`days` are the daily totals of all seasons, and `advised` marks a TAC that was not set.

    `pace_t` is the mean daily catch of the last `pace_days` days, idle ones included.
    `silent_days` have passed since the last report.
    """

    year: int
    days: pd.DataFrame
    last_report: date
    closes: date
    over: bool
    catch_t: float
    tac_t: float | None
    advised: bool
    pace_t: float
    pace_days: int
    reached_on: date | None
    silent_days: int

    @property
    def stopped(self) -> bool:
        """Whether the reports are too old for their pace to say anything of the days ahead."""
        end = self._end_at_pace
        overdue = end is not None and (end - self.last_report).days < self.silent_days
        return not self.over and (self.silent_days > PACE_DAYS or overdue)

    @property
    def runs_out_on(self) -> date | None:
        """At the recent pace; None if that is beyond the season, or the reports have stopped."""
        return None if self.stopped else self._end_at_pace

    @property
    def _end_at_pace(self) -> date | None:
        if not self.tac_t or self.reached_on or self.over or self.pace_t <= 0:
            return None
        days = math.ceil((self.tac_t - self.catch_t) / self.pace_t)
        within = days <= (self.closes - self.last_report).days
        return self.last_report + timedelta(days) if within else None


def opening(dossier: Dossier, year: int) -> date:
    """The first day that belongs to the season of a year."""
    month, day = map(int, dossier.stock.season_start.split("-"))
    return date(year, month, 1) + timedelta(day - 1)


def season_so_far(dossier: Dossier, days: pd.DataFrame, year: int, today: date) -> Season:
    own = days[days["season"] == year]
    first, last = own["date"].iloc[0], own["date"].iloc[-1]
    pace_days = min(PACE_DAYS, (last - first).days + 1)
    recent = own[own["date"] > last - pd.Timedelta(days=pace_days)]
    tac, advised = _tac(dossier, year)
    reached = own.loc[own["catch_t"].cumsum() >= (tac or math.inf) * (1 - 1e-9), "date"]
    closes = opening(dossier, year + 1) - timedelta(1)
    return Season(
        year=year,
        days=days,
        last_report=last.date(),
        closes=closes,
        over=today > closes or year < days["season"].max(),
        catch_t=float(own["catch_t"].sum()),
        tac_t=tac,
        advised=advised,
        pace_t=float(recent["catch_t"].sum()) / pace_days,
        pace_days=pace_days,
        reached_on=reached.iloc[0].date() if len(reached) else None,
        silent_days=(today - last.date()).days,
    )


def _tac(dossier: Dossier, year: int) -> tuple[float | None, bool]:
    for row in fishery(dossier).query("year == @year").to_dict("records"):
        for column in ("tac_t", "advised_t"):
            if pd.notna(row[column]):
                return float(row[column]), column == "advised_t"
    return None, False


def outlook_sentence(season: Season, _: Language) -> str:
    if not season.stopped or season.reached_on:
        return _against_the_tac(season, _)
    silence = _.ngettext(
        "There has been no report for {n} day, since {date}.",
        "There has been no report for {n} days, since {date}.",
        season.silent_days,
        date=_.date(season.last_report),
    )
    if not season.tac_t:
        return f"{silence} {_against_the_tac(season, _)}"
    return " ".join([silence, _("No forecast is made.")])


def _against_the_tac(season: Season, _: Language) -> str:
    if season.tac_t is None:
        return _("No TAC is on record for the season of {year}.", year=season.year)
    if season.tac_t == 0:
        return _("The TAC for this season is zero, and {catch} is reported.", **_said(season, _))
    if season.reached_on:
        return _("The TAC was reached on {date}.", date=_.date(season.reached_on))
    if season.over:
        return _("The season is over, with {left} of the TAC not reported.", **_said(season, _))
    if season.runs_out_on:
        when = _.date(season.runs_out_on)
        return _("At the recent pace, the TAC would run out on {date}.", date=when)
    return _("At the recent pace, the TAC would not run out this season.")


def _said(season: Season, _: Language) -> dict[str, str]:
    left = (season.tac_t or 0) - season.catch_t
    return {"catch": tonnes(season.catch_t, _), "left": tonnes(left, _)}


def depletion_blocks(dossier: Dossier, year: int, _: Language) -> list[Block]:
    """What each stored depletion run says of this season, or why it says nothing."""
    said = []
    for each in dossier.assessed:
        if each.presentation.scope != "available":
            continue
        label = run_label(dossier, each, _)
        for reason in each.run.rows("biomass").query("year == @year")["reason"].dropna():
            said.append(_("{method}: no estimate. {reason}", method=label, reason=_(reason)))
        for series in run_series(dossier, each, _, WEIGHT):
            for _index, row in series.known.query("year == @year").iterrows():
                said.append(_depletion_sentence(label, row, series.level, _))
    if not said:
        return [Paragraph(_("No depletion method has been run on this season's reports."), "note")]
    scope = _(
        "This is the stock that was on the fishing ground when the season opened, as the fall in "
        "catch rate shows it. It is not the whole stock, and early in a season it is uncertain."
    )
    return [*map(Paragraph, said), Paragraph(scope, "note")]


def _depletion_sentence(label: str, row: pd.Series, level: float | None, _: Language) -> str:
    said = [f"{label}: {stock_tonnes(row['value'], _)}"]
    if level and pd.notna(row["lower"]):
        name = _("{level} interval", level=_.level(level))
        said.append(f"{name}: {limits(row, WEIGHT, _)}")
    if row["cut"]:
        said.append(_("* The lower limit is cut off at the catch taken, or at zero.").rstrip("."))
    if row["failed"]:
        said.append(_("It failed a check, and should not be used"))
    return ". ".join(said) + "."
