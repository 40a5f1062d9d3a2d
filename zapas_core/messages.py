"""Wording that crosses a layer. It reads as English, and keeps its parts for the edge to translate.

Write whole sentences with named values, and put sentences together with `joined`: an f-string or
a `+` gives a plain `str`, which can no longer be translated.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self


class Message(str):
    """The English of `text`, with `values` filled into its `{placeholders}`.

    A value is a user's text, a number, a `Control` or another message. With a `count`, English
    chooses between `text` and `plural`, and `{n}` is the count.
    """

    text: str
    values: Mapping[str, object]
    n: int | None
    plural: str | None

    def __new__(
        cls,
        text: str,
        values: Mapping[str, object] | None = None,
        count: int | None = None,
        plural: str | None = None,
    ) -> Self:
        values = values or {}
        if count is None:
            english = text.format(**values) if values else text
        else:
            english = (text if count == 1 else plural or text).format(n=f"{count:,}", **values)
        self = super().__new__(cls, english)
        self.text, self.values, self.n, self.plural = text, values, count, plural
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.text, self.values, self.n, self.plural)


class Control(str):
    """Something that the user can set. It reads as its flag; a page names its own control."""

    name: str
    value: str | None
    between: str

    def __new__(cls, name: str, value: str | None = None, between: str = " ") -> Self:
        flag = "--" + name.replace("_", "-")
        self = super().__new__(cls, flag if value is None else f"{flag}{between}{value}")
        self.name, self.value, self.between = name, value, between
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Control, (self.name, self.value, self.between)


class Figure(str):
    """A number that is already written out in English. Another language only changes its marks."""


class English(str):
    """Wording that has lost its parts: it was stored as text, or another program wrote it.

    An edge translates as much of it as it recognises.
    """


def N_(text: str, /, **values: object) -> Message:
    """Mark wording for the catalogues. With no values it is left as it is, braces and all."""
    return Message(text, values)


def counted(singular: str, plural: str, count: int, /, **values: object) -> Message:
    """Mark wording that depends on a whole number, which is at hand as `{n}`."""
    return Message(singular, values, int(count), plural)


def joined(parts: Iterable[str | None], between: str = " ") -> Message:
    """Sentences or items one after another, each translated by itself. Blanks are left out."""
    values = {f"part{at}": part for at, part in enumerate(filter(None, parts))}
    return Message(between.join(f"{{{name}}}" for name in values), values)


def listed(items: Iterable[str], last: Literal["and", "or"] = "and") -> Message:
    """`a, b and c`."""
    *others, final = items
    if not others:
        return joined([final])
    wording = N_("{first} and {last}") if last == "and" else N_("{first} or {last}")
    return Message(wording, {"first": joined(others, ", "), "last": final})


def choose_from(names: Iterable[object]) -> Message:
    return N_("Choose from: {names}.", names=", ".join(map(str, names)))


def year_runs(years: Iterable[int]) -> list[range]:
    """The unbroken runs of some years, in order."""
    known = set(map(int, years))
    firsts = sorted(year for year in known if year - 1 not in known)
    lasts = sorted(year for year in known if year + 1 not in known)
    return [range(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]


def year_spans(years: Iterable[int]) -> str:
    """`2007–2010, 2013`."""
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in year_runs(years))


def year_ranges(years: Iterable[int]) -> str:
    """Each year written out, so that a search finds it; only a run of over five is a range."""
    return ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 5 else ", ".join(map(str, run))
        for run in year_runs(years)
    )
