"""The translation layer. By custom a `Language` is named `_`: `_("Catch in {year}", year=2017)`.

English wording is the message id. Each area keeps its Russian in `locale/ru/<area>.po`; the files
are merged on first use, so there is nothing to compile.
"""

import math
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any, Protocol

from babel.dates import format_date
from babel.messages.pofile import read_po

from reports.errors import ReportError

LANGUAGES = ("en", "ru")
BLANK = "—"
NO_BREAK = "\N{NO-BREAK SPACE}"


def N_(text: str) -> str:
    """Mark wording that is translated later, where it is shown."""
    return text


class Named(Protocol):
    @property
    def name_en(self) -> str | None: ...
    @property
    def name_ru(self) -> str | None: ...


@dataclass(frozen=True)
class Language:
    """Wording, numbers and dates in one language. All results are plain text, never markup."""

    code: str = "en"

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise ReportError(f'There is no language "{self.code}". Choose en or ru.')

    def __call__(self, message: str, /, **values: object) -> str:
        """Translate, then fill in the `{placeholders}`. Unknown wording is shown as it is."""
        return self.pgettext("", message, **values)

    def pgettext(self, context: str, message: str, /, **values: object) -> str:
        """Translate wording whose Russian depends on where it stands."""
        text = catalogue(self.code).get((context, message), (message,))[0]
        return text.format(**values) if values else text

    def ngettext(self, singular: str, plural: str, count: int, /, **values: object) -> str:
        """Choose the plural form for a whole number, which is at hand as `{n}`."""
        forms = catalogue(self.code).get(("", singular))
        if forms is None or len(forms) < 3:
            text = singular if count == 1 else plural
        else:
            text = forms[_russian_plural(abs(int(count)))]
        return text.format(n=self.number(count, 0), **values)

    def number(self, value: Any, decimals: int | None = None) -> str:
        """With grouped digits; by default to three significant figures, or whole from 100 up."""
        if is_blank(value):
            return BLANK
        value = float(value)
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        if decimals is not None:
            text = f"{value:z,.{decimals}f}"
        elif 0 < abs(value) < 1e-5:
            mantissa, exponent = f"{value:.2e}".split("e")
            text = f"{mantissa}·10{str(int(exponent)).translate(_SUPERSCRIPT)}"
        elif value == int(value):
            text = f"{value:z,.0f}"
        else:
            text = f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"
        text = text.replace("-", "−")
        return text.replace(",", NO_BREAK).replace(".", ",") if self.code == "ru" else text

    def percent(self, share: Any, decimals: int = 0) -> str:
        """A share of one, as a percentage."""
        return BLANK if is_blank(share) else self.number(100 * float(share), decimals) + "%"

    def tonnes(self, value: Any) -> str:
        """A weight without its unit: to the whole tonne, and finer only under ten tonnes."""
        return self.number(value, None if is_blank(value) or abs(value) < 10 else 0)

    def unit(self, unit: str) -> str:
        """A stored unit such as `t`; a user's own unit is shown as it is."""
        return self.pgettext("unit", unit)

    def date(self, day: date | None) -> str:
        if day is None or is_blank(day):
            return BLANK
        return format_date(day, "d MMMM y" if self.code == "en" else "long", locale=self.code)

    def join(self, items: list[str]) -> str:
        """`a, b and c`."""
        if len(items) < 2:
            return "".join(items)
        return self("{first} and {last}", first=", ".join(items[:-1]), last=items[-1])

    def name(self, named: Named, fallback: str) -> str:
        """A stock's or zone's name in this language, else in the other, else its code."""
        first, second = named.name_en, named.name_ru
        return (second or first if self.code == "ru" else first or second) or fallback


_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def is_blank(value: Any) -> bool:
    """True for None and for every kind of missing value that a data frame may hold."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True


@cache
def catalogue(code: str) -> dict[tuple[str, str], tuple[str, ...]]:
    """Translations, keyed by context and English wording."""
    messages: dict[tuple[str, str], tuple[str, ...]] = {}
    if code == "en":
        return messages
    for entry in sorted((files("reports") / "locale" / code).iterdir(), key=lambda e: e.name):
        if not entry.name.endswith(".po"):
            continue
        with entry.open("rb") as stream:
            for message in read_po(stream, locale=code, charset="utf-8"):
                english = message.id if isinstance(message.id, str) else message.id[0]
                text = message.string or ""
                forms = (text,) if isinstance(text, str) else tuple(text)
                if english and all(forms):
                    messages[message.context or "", english] = forms
    return messages


def _russian_plural(count: int) -> int:
    if 11 <= count % 100 <= 14:
        return 2
    return {1: 0, 2: 1, 3: 1, 4: 1}.get(count % 10, 2)
