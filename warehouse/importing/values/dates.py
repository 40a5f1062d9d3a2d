"""Dates as people write them, and whether the day or the month comes first."""

import re
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from functools import lru_cache

from warehouse.importing.formats.tables import TYPED, untyped
from warehouse.importing.refusals import RefusalError
from warehouse.storage.kinds import FIRST_YEAR, LAST_YEAR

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
_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first", "serial": "a day's number"}
_SERIAL_ZERO = date(1899, 12, 30)

# The order that holds for each style of writing: with points, with slashes, as bare digits.
Orders = Mapping[str, str]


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

    def refusal(text: str, problem: str, choices: list[str]) -> RefusalError:
        options = " or ".join(f"--dates {order} ({_WORDS[order]})" for order in choices)
        return RefusalError(
            f'{place(lines[text])}: {header} "{untyped(text)}" {problem}. Pass {options}.',
            "dates",
            choices,
        )

    orders = {}
    for style, values in styles.items():
        fits = [order for order in _WORDS if all(order in found for found in values.values())]
        if asked in fits or (asked not in (None, "serial") and not (style == "digits" and fits)):
            orders[style] = str(asked)
            continue
        # With points the day comes first by custom, and with slashes the year comes last.
        if style == "." and daily and {"dmy", "ymd"} <= set(fits) and _days_pass_for_years(values):
            problem = "may have the year first, or else the reports lie years apart"
            raise refusal(next(iter(values)), problem, ["dmy", "ymd"])
        if style == "." and ("dmy" in fits or "mdy" not in fits):
            orders[style] = "dmy"
            continue
        if style == "/":
            fits = [order for order in fits if order != "ymd"]
        if style == "." or not fits:
            odd = [text for text, found in values.items() if "dmy" not in found]
            problem = "does not have the day first, though other dates may"
            raise refusal(odd[0], problem, ["dmy", "mdy", "ymd"])
        for text, found in values.items():
            if len({found[order] for order in fits}) > 1:
                ways = " or ".join(f"{found[order].day} {found[order]:%B %Y}" for order in fits)
                raise refusal(text, f"reads two ways, {ways}, and no other date tells which", fits)
        orders[style] = fits[0]
    if asked is None and (swapped := _swapped_by_spreadsheet(lines, orders)):
        problem = (
            "seems to have had its day and month swapped by a spreadsheet, as only dates after "
            "the 12th were left as text. Mend the date cells, or confirm that they are right"
        )
        raise refusal(swapped, problem, [order for order in orders.values() if order != "serial"])
    return orders


def _days_pass_for_years(values: Mapping[str, Mapping[str, date]]) -> bool:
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
