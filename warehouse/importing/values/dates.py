"""Dates as people write them, and whether the day or the month comes first."""

import re
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from warehouse.importing.formats.tables import TYPED, untyped
from warehouse.importing.refusals import RefusalError, either
from warehouse.storage.kinds import FIRST_YEAR, LAST_YEAR
from zapas_core.messages import N_, Control, Message

# A date is the day as written, in whatever time zone.
TIME = (
    r"(?i)(T|,? (в )?)\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]\.?m\.?)?"
    r"( ?(Z|UTC|GMT|MSK|МСК))?( ?[-+]\d\d?(:?\d\d)?)?$"
)
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for length in range(3, len(name) + 1)
} | {name: n for n, name in enumerate("i ii iii iv v vi vii viii ix x xi xii".split(), 1)}  # noqa: SIM905
_NOISE = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(st|nd|rd|th)\b| ?(г|года?)\.?$|[«»\"]|\.$"
    r"|^(понедельник|вторник|среда|четверг|пятница|суббота|воскресенье|пн|вт|ср|чт|пт|сб|вс)\.?,? "
    r"|(?<=\.\d{4}) \d\d?[-.]\d\d$"
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-./, ]) ?(\d\d?) ?\2 ?(\d{1,4})", re.ASCII)
_YEAR = re.compile(r"(\d)[ ,.]?(\d{3})(?:[.,]0+|[-/–](\d\d|\d{4}))? ?(?:г\.?|год)?\**", re.ASCII)
_WORDS = {
    "dmy": N_("day first"),
    "mdy": N_("month first"),
    "ymd": N_("year first"),
    "serial": N_("a day's number"),
}
_MONTH_WORDS = (
    *(N_("January"), N_("February"), N_("March"), N_("April"), N_("May"), N_("June")),
    *(N_("July"), N_("August"), N_("September"), N_("October"), N_("November"), N_("December")),
)
_SERIAL_ZERO = date(1899, 12, 30)

# The order that holds for each style of writing: with points, with slashes, as bare digits.
Orders = Mapping[str, str]
# Texts of one style, each with its date under every order in which it is one.
_Readings = Mapping[str, Mapping[str, date]]


class _Doubt(NamedTuple):
    """A text that leaves the order open, why it does, and the orders to choose from."""

    text: str
    problem: Message
    choices: list[str]


def year_of(text: str) -> int | None:
    """A year. A season such as 2005/06 is named after the year that it starts in."""
    match = _YEAR.fullmatch(untyped(text))
    if not match:
        return None
    year = int(match[1] + match[2])
    ends_well = match[3] is None or str(year + 1).endswith(match[3])
    return year if ends_well and FIRST_YEAR <= year <= LAST_YEAR else None


def date_of(text: str, orders: Orders) -> date | None:
    style, found = readings(text)
    return found.get(orders.get(style, ""))


@lru_cache(maxsize=1 << 16)
def readings(text: str) -> tuple[str, Mapping[str, date]]:
    """A text's style and its date under each order. Both are "" where it speaks for itself."""
    text = _NOISE.sub("", untyped(text).lower())
    if match := _NUMERIC.fullmatch(text):
        first, style, second, third = match.groups()
        if len(first) == 4:
            return "", _dates({"": (first, second, third)})
        return style.replace(",", "."), _in_each_order(first, second, third)
    if match := re.fullmatch(r"(\d{5,8})([.,]\d+)?", text, re.ASCII):
        return "digits", _packed(match[1], whole=not (match[2] or "").strip(".,0"))
    match re.findall(r"[0-9]+|[^\W\d_]+", text):
        case [year, month, day] if month in _MONTHS and len(year) == 4:
            pass
        case [day, month, year] if month in _MONTHS:
            pass
        case [month, day, year] if month in _MONTHS:
            pass
        case _:
            return "", {}
    return "", _dates({"": (year, str(_MONTHS[month]), day)})


def settle(
    lines: Mapping[str, int],
    asked: str | None,
    header: str,
    place: Callable[[int], str],
    *,
    daily: bool,
) -> Orders:
    """The order of each style among a column's values, which are given with their first lines."""
    styles: dict[str, dict[str, Mapping[str, date]]] = {}
    for text in lines:
        style, found = readings(text)
        if style and found:
            styles.setdefault(style, {})[text] = found

    def refusal(text: str, problem: Message, choices: list[str]) -> RefusalError:
        options = either(
            [
                N_("{option} ({meaning})", option=Control("dates", each), meaning=_WORDS[each])
                for each in choices
            ]
        )
        return RefusalError(
            '{place}: {header} "{text}" {problem}. Pass {options}.',
            "dates",
            choices,
            place=place(lines[text]),
            header=header,
            text=untyped(text),
            problem=problem,
            options=options,
        )

    orders = {}
    for style, values in styles.items():
        order = _order_of(style, values, asked, daily=daily)
        if isinstance(order, _Doubt):
            raise refusal(*order)
        orders[style] = order
    if asked is None and (swapped := _swapped_by_spreadsheet(lines, orders)):
        problem = N_(
            "seems to have had its day and month swapped by a spreadsheet, as only dates after "
            "the 12th were left as text. Mend the date cells, or confirm that they are right"
        )
        raise refusal(swapped, problem, [order for order in orders.values() if order != "serial"])
    return orders


def _order_of(style: str, values: _Readings, asked: str | None, *, daily: bool) -> str | _Doubt:
    fits = [order for order in _WORDS if all(order in found for found in values.values())]
    if asked in fits or (asked not in (None, "serial") and not (style == "digits" and fits)):
        return str(asked)
    if style == ".":
        return _order_with_points(values, fits, daily=daily)
    # With slashes the year comes last.
    fits = [order for order in fits if (style, order) != ("/", "ymd")]
    return _only_order(values, fits) if fits else _day_not_first(values)


def _order_with_points(values: _Readings, fits: list[str], *, daily: bool) -> str | _Doubt:
    """The day comes first by custom, unless the dates themselves speak against it."""
    if daily and {"dmy", "ymd"} <= set(fits) and _days_pass_for_years(values):
        problem = N_("may have the year first, or else the reports lie years apart")
        return _Doubt(next(iter(values)), problem, ["dmy", "ymd"])
    return "dmy" if "dmy" in fits or "mdy" not in fits else _day_not_first(values)


def _only_order(values: _Readings, fits: list[str]) -> str | _Doubt:
    for text, found in values.items():
        if len({found[order] for order in fits}) > 1:
            ways = either([_in_words(found[order]) for order in fits])
            return _Doubt(
                text, N_("reads two ways, {ways}, and no other date tells which", ways=ways), fits
            )
    return fits[0]


def _day_not_first(values: _Readings) -> _Doubt:
    odd = next(text for text, found in values.items() if "dmy" not in found)
    problem = N_("does not have the day first, though other dates may")
    return _Doubt(odd, problem, ["dmy", "mdy", "ymd"])


def _in_words(day: date) -> Message:
    return N_("{day} {month} {year}", day=day.day, month=_MONTH_WORDS[day.month - 1], year=day.year)


def _days_pass_for_years(values: _Readings) -> bool:
    by_custom, reversed_ = (
        len({found[order].year for found in values.values()}) for order in ("dmy", "ymd")
    )
    return by_custom > 2 * reversed_


def _swapped_by_spreadsheet(lines: Mapping[str, int], orders: Orders) -> str | None:
    """A date cell, if all such cells would lie nearer the text dates with day and month swapped."""
    days = {text: day for text in lines if (day := date_of(text, orders))}
    cells = {text: day for text, day in days.items() if text.startswith(TYPED)}
    texts = [day for text, day in days.items() if readings(text)[0] in tuple("./-")]
    if not cells or not texts or max(d.day for d in cells.values()) > 12:
        return None
    as_they_are = [*texts, *cells.values()]
    swapped = [*texts, *(day.replace(month=day.day, day=day.month) for day in cells.values())]
    months = [len({(day.year, day.month) for day in each}) for each in (swapped, as_they_are)]
    if min(day.day for day in texts) <= 12 or months[0] >= months[1]:
        return None
    return next(text for text, day in cells.items() if day.day != day.month)


def _in_each_order(first: str, second: str, third: str) -> dict[str, date]:
    return _dates(
        {
            "dmy": (third, second, first),
            "mdy": (third, first, second),
            "ymd": (first, second, third),
        }
    )


def _packed(digits: str, *, whole: bool) -> dict[str, date]:
    found = {}
    if whole:
        # A spreadsheet drops the zero from 050421.
        full = digits.zfill(len(digits) + len(digits) % 2)
        found = _in_each_order(full[:2], full[2:4], full[4:])
        if len(digits) == 8:
            found |= _dates({"ymd": (full[:4], full[4:6], full[6:])})
    if len(digits) == 5 and 18_000 < int(digits) < 60_000:
        found["serial"] = _SERIAL_ZERO + timedelta(int(digits))
    return found


def _dates(parts: Mapping[str, tuple[str, str, str]]) -> dict[str, date]:
    found = {}
    for order, (year, month, day) in parts.items():
        if len(year) not in (2, 4) or len(day) > 2 or not (year + day).isdecimal():
            continue
        number = int(year)
        if len(year) == 2:
            number += 2000 if 2000 + number <= date.today().year + 10 else 1900
        try:
            if FIRST_YEAR <= number <= LAST_YEAR:
                found[order] = date(number, int(month), int(day))
        except ValueError:
            continue
    return found
