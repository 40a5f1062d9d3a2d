"""How a stock stands against its reference points, and which way it is going."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reports.common import theme
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series import (
    INDEX,
    NUMBER,
    WEIGHT,
    Series,
    amount,
    lead_series,
    limits,
    scale_of,
    tonnes,
)
from warehouse.results.advice import ReferencePoint
from zapas_core.messages import N_

Level = Literal["danger", "caution", "unknown", "good"]

# Most urgent first. Each is dark enough for text on white.
COLOURS: dict[Level, str] = {
    "danger": "#B3261E",
    "caution": "#A86400",
    "unknown": theme.GREY,
    "good": "#00795A",
}
_STEADY_WITHIN = 0.1
_FEWEST_FOR_TREND, _MOST_FOR_TREND = 3, 5


@dataclass(frozen=True)
class Status:
    """`word` is short enough for a badge. `sentence` gives the figures, or why there are none."""

    level: Level
    word: str
    sentence: str

    @property
    def colour(self) -> str:
        return COLOURS[self.level]

    @property
    def rank(self) -> int:
        """For sorting, with the most urgent first."""
        return list(COLOURS).index(self.level)


@dataclass(frozen=True)
class Trend:
    """The last estimate against the first of the last three, or of up to five that move one way.

    A change within 10%, within the error, or that the last year reverses, is no trend.
    """

    direction: Literal["rising", "steady", "falling", "unknown"]
    word: str
    sentence: str
    change: float | None = None


@dataclass(frozen=True)
class Latest:
    """The last estimate in words. `interval` is blank where there is none."""

    year: int
    amount: str
    interval: str
    source: str
    label: str


def points_for(dossier: Dossier, series: Series) -> tuple[float | None, float | None]:
    """The limit and the target in the series' unit, if the series may be held against them.

    Reference points are about the whole stock, so the stock on one ground or somebody else's
    figure is not judged by them, unless the stock file names it as the basis.
    """
    assessed = series.assessed
    whole = assessed and (assessed is dossier.basis or assessed.presentation.scope == "whole")
    limit, target = dossier.points.limit, dossier.points.target
    if whole and series.unit == WEIGHT:
        return dossier.points.limit_t, dossier.points.target_t
    if whole and series.unit == NUMBER:
        return limit.individuals if limit else None, target.individuals if target else None
    return None, None


def latest_estimate(dossier: Dossier, _: Language) -> Latest | None:
    series = lead_series(dossier, _)
    if series is None:
        return None
    last = series.known.iloc[-1]
    interval = ""
    if pd.notna(last["lower"]):
        divisor = scale_of(NUMBER, last["value"], _)[0] if series.unit == NUMBER else 1
        name = _("Published limits")
        if series.level:
            name = _("{level} interval", level=_.level(series.level))
        interval = f"{name}: {limits(last, series.unit, _, divisor)}"
        if last["cut"]:
            interval += " " + _("(*cut off at the catch taken, or at zero)")
    year = int(last["year"])
    label = (
        _("Index in {year}", year=year) if series.unit == INDEX else _("Stock in {year}", year=year)
    )
    return Latest(year, amount(last["value"], series.unit, _), interval, series.label, label)


def stock_status(dossier: Dossier, _: Language) -> Status:
    series = lead_series(dossier, _)
    if series is None:
        return Status("unknown", _("Not assessed"), _("There is no estimate of this stock."))
    last = series.known.iloc[-1]
    limit, target = points_for(dossier, series)
    said = {"year": int(last["year"]), "stock": amount(last["value"], series.unit, _)}
    if why := _why_unknown(dossier, series):
        estimate = _("The latest estimate, for {year}, is {stock}.", **said)
        if series.unit == INDEX:
            estimate = _("The latest index, for {year}, is {stock}.", **said)
        return Status("unknown", _("Status unknown"), f"{estimate} {_(why)}")
    level, word, wording = _position(last["value"], limit, target)
    sentence = _(
        wording,
        limit=_point(dossier.points.limit, limit, series.unit, _),
        target=_point(dossier.points.target, target, series.unit, _),
        **said,
    )
    if limit is not None and last["lower"] <= limit < last["value"]:
        sentence += " " + _("Its interval reaches under the limit.")
    if series.lag:
        sentence += " " + _(
            "That rests on the survey of {year}.", year=int(last["year"]) - series.lag
        )
    return Status(level, _(word), sentence)


def _point(point: ReferencePoint | None, value: float | None, unit: str, _: Language) -> str:
    """One that is read from an assessment is rounded as its estimates are."""
    is_set = unit == WEIGHT and not (point and point.run)
    return tonnes(value or 0, _) if is_set else amount(value or 0, unit, _)


def stock_trend(dossier: Dossier, _: Language) -> Trend:
    series = lead_series(dossier, _)
    values = _trend_period(series.usable) if series else pd.Series()
    if series is None or len(values) < 2 or not values.iloc[0] > 0:
        return Trend("unknown", _("Trend unknown"), _("There are too few estimates for a trend."))
    last, first = series.rows.set_index("year").loc[values.index[-1]], values.iloc[0]
    if last["open"]:
        why = _("The last estimate has no upper limit, so no trend is given.")
        return Trend("unknown", _("Trend unknown"), why)
    change, latest = (
        float(last["value"] / each - 1) if each else np.inf for each in (first, values.iloc[-2])
    )
    said = {"first": values.index[0], "last": values.index[-1], "change": _.percent(abs(change))}
    if values.max() <= (1 + _STEADY_WITHIN) * values.min():
        sentence = _("From {first} to {last} the stock was steady, within 10%.", **said)
        return Trend("steady", _("Steady"), sentence, change)
    if abs(change) <= _STEADY_WITHIN or (latest * change < 0 and abs(latest) > _STEADY_WITHIN):
        sentence = _(
            "From {first} to {last} the stock went both ways, with no clear trend.", **said
        )
        return Trend("steady", _("No clear trend"), sentence, change)
    if last["lower"] <= first <= last["upper"]:
        wording = N_(
            "The estimate of {last} is {change} below that of {first}, which is within its error."
        )
        if change > 0:
            wording = N_(
                "The estimate of {last} is {change} above that of {first}, which is within its "
                "error."
            )
        return Trend("steady", _("No clear trend"), _(wording, **said), change)
    if change > 0:
        sentence = _("From {first} to {last} the stock rose by {change}.", **said)
        return Trend("rising", _("Rising"), sentence, change)
    sentence = _("From {first} to {last} the stock fell by {change}.", **said)
    return Trend("falling", _("Falling"), sentence, change)


def _trend_period(values: pd.Series) -> pd.Series:
    for length in range(min(_MOST_FOR_TREND, len(values)), _FEWEST_FOR_TREND, -1):
        last = values.tail(length)
        if last.is_monotonic_increasing or last.is_monotonic_decreasing:
            return last
    return values.tail(_FEWEST_FOR_TREND)


def _why_unknown(dossier: Dossier, series: Series) -> str | None:
    accepted = dossier.advice is not None and dossier.advice.override_reason is not None
    if dossier.basis is not None and series.assessed is not dossier.basis:
        return N_("The basis assessment gave no estimate, so the status is unknown.")
    if series.known.iloc[-1]["failed"] and not accepted:
        return N_("It failed a check, so the status is unknown.")
    if dossier.advice is not None and dossier.advice.index_rule:
        return N_("The advice follows an index rule, which gives no status.")
    if dossier.points.limit is None and dossier.points.target is None:
        return N_("No reference points are set, so the status is unknown.")
    if series.assessed is None:
        return N_("It is a published figure, so no status is given.")
    if dossier.points.limit_t is None and dossier.points.target_t is None and series.unit == WEIGHT:
        return N_("The reference points could not be worked out, so the status is unknown.")
    if points_for(dossier, series) == (None, None):
        return N_(
            "It measures something other than the reference points do, so the status is unknown."
        )
    return None


def _position(stock: float, limit: float | None, target: float | None) -> tuple[Level, str, str]:
    """The break points fall as in the harvest rule."""
    if limit is not None and stock <= limit:
        return (
            "danger",
            N_("Under the limit"),
            N_("In {year} the stock was {stock}, at or under the limit of {limit}."),
        )
    if target is None:
        return (
            "good",
            N_("Over the limit"),
            N_("In {year} the stock was {stock}, over the limit of {limit}. There is no target."),
        )
    if stock >= target:
        return (
            "good",
            N_("Over the target"),
            N_("In {year} the stock was {stock}, at or over the target of {target}."),
        )
    if limit is None:
        return (
            "caution",
            N_("Under the target"),
            N_("In {year} the stock was {stock}, under the target of {target}. There is no limit."),
        )
    return (
        "caution",
        N_("Under the target"),
        N_(
            "In {year} the stock was {stock}, between the limit of {limit} and the target of "
            "{target}."
        ),
    )
