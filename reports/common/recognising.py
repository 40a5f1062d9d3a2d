"""Find the wording behind finished English: a stored reason, or another program's complaint."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from string import Formatter

from zapas_core.messages import Message, joined, listed

# With fewer letters of its own, wording such as "{first} and {last}" would fit almost any text.
_LEAST_LETTERS = 5
_LONGEST_TEXT = 1000
_NUMBER = r"-?[\d,]+(?:\.\d+)?(?:e[-+]?\d+)?"
# Where messages are joined: after a sentence, a place or a quoted cell, and before a remark.
_BREAK = re.compile(r'(?<=[.?]) (?=[A-Z])|[:;] |(?<=") (?=[a-z])| (?=\([a-z])')
# Not wording: a pattern for a list of names.
_NAMES = re.compile(r"(\w+(?:, \w+)*) (and|or) (\w+)")


@dataclass(frozen=True)
class _Form:
    """One English form of some wording, as its fixed parts and the value after each."""

    wording: tuple[str, ...]
    parts: tuple[tuple[str, str | None, str | None], ...]

    @property
    def letters(self) -> int:
        return sum(letter.isalpha() for fixed, _name, _spec in self.parts for letter in fixed)

    def values_in(self, text: str) -> list[str] | None:
        if not all(fixed in text for fixed, _name, _spec in self.parts):
            return None
        pattern = "".join(
            re.escape(fixed) + (f"({_NUMBER if spec or name == 'n' else '.*?'})" if name else "")
            for fixed, name, spec in self.parts
        )
        found = re.fullmatch(pattern, text, re.DOTALL)
        return list(found.groups()) if found else None


class Recogniser:
    """Turns English back into a message. What fits no wording stays as it is."""

    def __init__(self, wordings: Iterable[tuple[str, ...]]) -> None:
        """Each wording is its English, or its singular and plural."""
        forms = [
            _Form(wording, tuple(part[:3] for part in Formatter().parse(text)))
            for wording in wordings
            for text in wording
        ]
        telling = (form for form in forms if form.letters >= _LEAST_LETTERS)
        # A closing remark in brackets is taken off first, or it would be read as part of a value.
        self._forms = sorted(
            telling, key=lambda form: (form.parts[-1][0][-1:] != ")", -form.letters)
        )

    def __call__(self, text: str) -> str:
        if len(text) > _LONGEST_TEXT:
            return text
        for form in self._forms:
            if (values := form.values_in(text)) is not None:
                return self._message(form, values)
        if found := _BREAK.search(text):
            return joined([self(text[: found.start()]), self(text[found.end() :])], found[0])
        return text

    def _value(self, text: str) -> str:
        if names := _NAMES.fullmatch(text):
            return listed([names[1], names[3]], "or" if names[2] == "or" else "and")
        return self(text)

    def _message(self, form: _Form, texts: list[str]) -> Message:
        values: dict[str, object] = {}
        count = None
        slots = ((fixed, name, spec) for fixed, name, spec in form.parts if name)
        for (fixed, name, spec), text in zip(slots, texts, strict=True):
            if spec or name == "n":
                number = float(text.replace(",", ""))
                values[name] = int(number) if number.is_integer() else number
                count = int(number) if name == "n" and form.wording[1:] else count
            else:
                # A single word is a name, and what stands in quotes is the user's own.
                own = " " not in text or fixed.endswith(('"', "'"))
                values[name] = text if own else self._value(text)
        if count is not None:
            del values["n"]
        return Message(form.wording[0], values, count, form.wording[-1])
