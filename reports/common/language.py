"""The translation layer. By custom a `Language` is named `_`: `_("Catch in {year}", year=2017)`.

English wording is the message id. Each area keeps its Russian in `locale/ru/<area>.po`; the files
are merged on first use, so there is nothing to compile.
"""

import math
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache, lru_cache
from gettext import c2py
from importlib.resources import files
from typing import Any, Protocol

from babel.dates import format_date
from babel.lists import format_list
from babel.messages.plurals import get_plural
from babel.messages.pofile import read_po

from reports.common.labels import USUAL
from reports.common.recognising import Recogniser
from zapas_core.errors import CallError, ReportError
from zapas_core.messages import Control, English, Figure, Message, joined

LANGUAGES = ("en", "ru")
VARIABLE = "ZAPAS_LANG"
BLANK = "—"
NO_BREAK = "\N{NO-BREAK SPACE}"


class Named(Protocol):
    @property
    def name_en(self) -> str | None: ...
    @property
    def name_ru(self) -> str | None: ...


@dataclass(frozen=True)
class Language:
    """Wording, numbers and dates in one language. All results are plain text, never markup.

    `control` names what a message asks the user to set, in the terms of the edge that shows it.
    `labels` are a stock's own words for its stages, series and assessments.
    """

    code: str = "en"
    control: Callable[[Control], str] = field(default=str, compare=False)
    labels: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise ReportError('There is no language "{code}". Choose en or ru.', code=self.code)

    def __call__(self, message: str, /, **values: object) -> str:
        """Translate, then fill in the `{placeholders}`. Unknown wording is shown as it is."""
        if isinstance(message, English):
            return self(joined([message]))
        if not isinstance(message, Message):
            return self.pgettext("", message, **values)
        values = self._parts(message.values) | values
        if message.n is None:
            return self.pgettext("", message.text, **values)
        return self.ngettext(message.text, message.plural or message.text, message.n, **values)

    def _parts(self, values: Mapping[str, object]) -> dict[str, object]:
        """Only marked wording is translated: a user's text stays as it is."""

        def part(value: object) -> object:
            if isinstance(value, Control):
                return self.control(value)
            if isinstance(value, English):
                return value if self.code == "en" else part(_recogniser(self.code)(str(value)))
            if isinstance(value, Figure):
                return _with_marks(value, self.code)
            if isinstance(value, int | float) and not isinstance(value, bool):
                return _Figure(value, self.code)
            return self(value) if isinstance(value, Message) else value

        return {name: part(value) for name, value in values.items()}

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
            text = forms[_plural_form(self.code)(abs(int(count)))]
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
        return _with_marks(text.replace("-", "−"), self.code)

    def percent(self, share: Any, decimals: int = 0) -> str:
        """A share of one, as a percentage."""
        return BLANK if is_blank(share) else self.number(100 * float(share), decimals) + "%"

    def level(self, level: float) -> str:
        """That of an interval: `95%`, or `97.5%`."""
        return self.percent(level, 0 if round(100 * level, 6).is_integer() else 1)

    def tonnes(self, value: Any) -> str:
        """A weight without its unit: to the whole tonne, and finer only under ten tonnes."""
        return self.number(value, None if is_blank(value) or abs(value) < 10 else 0)

    def estimate(self, value: Any) -> str:
        """A stock's size without its unit. Three figures are more than any is known to."""
        if is_blank(value) or math.isinf(value) or abs(value) < 1000:
            return self.tonnes(value)
        return self.number(float(f"{float(value):.3g}"), 0)

    def label(self, name: str) -> str:
        """A stage, series or assessment in words. `survey.legal` is a stage of an assessment."""
        own = dict(self.labels)
        if name in own or name in USUAL:
            return own.get(name) or self(USUAL[name])
        feed, _, rest = name.partition(".")
        if rest and (feed in own or feed in USUAL):
            return f"{self.label(rest)} ({self.label(feed)})"
        return name

    def unit(self, unit: str) -> str:
        """A stored unit such as `t`; a user's own unit is shown as it is."""
        return self.pgettext("unit", unit)

    def date(self, day: date | None) -> str:
        if day is None or is_blank(day):
            return BLANK
        return format_date(day, "d MMMM y" if self.code == "en" else "long", locale=self.code)

    def join(self, items: list[str]) -> str:
        """`a, b and c`."""
        # British English puts no comma before the "and".
        return format_list(items, locale="en_GB" if self.code == "en" else self.code)

    def name(self, named: Named, fallback: str) -> str:
        """A stock's or zone's name in this language, else in the other, else its code."""
        first, second = named.name_en, named.name_ru
        return (second or first if self.code == "ru" else first or second) or fallback


@dataclass(frozen=True)
class _Figure:
    """A number in a message, written as its placeholder asks but with the language's marks."""

    value: float
    code: str

    def __format__(self, spec: str) -> str:
        return _with_marks(format(self.value, spec), self.code)


def _with_marks(figure: str, code: str) -> str:
    return figure.replace(",", NO_BREAK).replace(".", ",") if code == "ru" else figure


_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def is_blank(value: Any) -> bool:
    """True for None and for every kind of missing value that a data frame may hold."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True


def year_span(years: Collection[int]) -> str:
    first, last = min(years), max(years)
    return str(first) if first == last else f"{first}–{last}"


def spoken() -> Language:
    """The language of the terminal, which `ZAPAS_LANG` sets. It is English whatever the locale."""
    code = os.environ.get(VARIABLE, "").strip().lower() or "en"
    if code not in LANGUAGES:
        raise CallError(
            'There is no language "{code}". Set {variable} or {flag} to en or ru.',
            code=code,
            variable=VARIABLE,
            flag=Control("language"),
        )
    return Language(code)


@cache
def catalogue(code: str) -> dict[tuple[str, str], tuple[str, ...]]:
    """Translations, keyed by context and English wording."""
    return {(context, english[0]): forms for context, english, forms in _entries(code)}


@cache
def _recogniser(code: str) -> Callable[[str], str]:
    wordings = (english for context, english, _forms in _entries(code) if not context)
    return lru_cache(maxsize=1000)(Recogniser(wordings))


@cache
def _entries(code: str) -> list[tuple[str, tuple[str, ...], tuple[str, ...]]]:
    """Each translation's context, its English forms and its own."""
    if code == "en":
        return []
    found = []
    for entry in sorted((files("reports") / "locale" / code).iterdir(), key=lambda e: e.name):
        if not entry.name.endswith(".po"):
            continue
        with entry.open("rb") as stream:
            for message in read_po(stream, locale=code, charset="utf-8"):
                english, forms = _forms(message.id), _forms(message.string or "")
                if all(english) and all(forms):
                    found.append((message.context or "", english, forms))
    return found


def _forms(text: str | Iterable[str]) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text)


@cache
def _plural_form(code: str) -> Callable[[int], int]:
    return c2py(get_plural(code).plural_expr)
