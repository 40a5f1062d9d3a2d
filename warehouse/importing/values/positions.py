"""Latitudes and longitudes: decimal, in degrees and minutes, or packed."""

import re
from collections.abc import Collection

from warehouse.importing.formats.tables import TYPED
from warehouse.importing.values.numbers import ASCII_FORMS

FORMS = ("deg", "ddmm", "ddmmss", "dd.mm")
# Letters that look alike in the two alphabets are given in both.
SIDES = {
    "lat": dict.fromkeys(("n", "north", "с", "c", "сш", "cш", "северная"), 1)
    | dict.fromkeys(("s", "south", "ю", "юш", "южная"), -1),
    "lon": dict.fromkeys(("e", "е", "east", "в", "b", "вд", "bд", "восточная"), 1)
    | dict.fromkeys(("w", "west", "з", "зд", "западная"), -1),
}
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_NAMED_PARTS = re.compile(r"град|гр|мин|сек|deg|min|sec|[°º˚'′’`´\"″”:]")


def side_of(text: str, axis: str) -> int | None:
    """1 for north or east, -1 for south or west."""
    return SIDES[axis].get(re.sub(r"[\s.,]", "", text.lower()))


def degrees(text: str, axis: str, form: str, side: int = 1) -> float | None:
    """Decimal degrees. `side` is the hemisphere that the header names."""
    text = text.replace(TYPED, "").translate(ASCII_FORMS).lower().strip()
    # Navigators write 33'.5 for 33.5 minutes.
    text = _NAMED_PARTS.sub(" ", re.sub(r"['′]([.,]\d)", r"\1", text))
    parts = [part.replace(",", ".") for part in _NUMBER.findall(text)]
    negative = bool(re.match(r"\D*-", text))
    if re.search(r"\d[\s.,]*[-+][\s.,]*$", text):
        return None
    if letters := re.sub(r"[-+\s.,]", "", _NUMBER.sub("", text)):
        named = side_of(letters, axis)
        if named is None or (negative and named > 0) or not re.fullmatch(r"\D*[\d\W]+\D*", text):
            return None
        side = named
    if len(parts) == 1:
        parts = _unpacked(parts[0], form)
    if not 1 <= len(parts) <= 3 or "." in "".join(parts[:-1]):
        return None
    numbers = [float(part) for part in parts]
    if any(number >= 60 for number in numbers[1:]):
        return None
    return (-1 if negative else side) * sum(n / 60**place for place, n in enumerate(numbers))


def look_like_minutes(hundredths: Collection[int]) -> bool:
    """Whether decimal positions fill several degrees, yet never pass .59 in any."""
    fractions = {each % 100 for each in hundredths}
    return (
        len(hundredths) >= 30
        and len(fractions) >= 20
        and 50 <= max(fractions) < 60
        and len({each // 100 for each in hundredths}) > 1
    )


def _unpacked(number: str, form: str) -> list[str]:
    whole, point, fraction = number.partition(".")
    match form:
        case "dd.mm":
            return [whole, f"{fraction[:2]:0<2}.{fraction[2:]}0"]
        case "ddmm":
            return [whole[:-2] or "0", whole[-2:] + point + fraction]
        case "ddmmss":
            return [whole[:-4] or "0", whole[-4:-2] or "0", whole[-2:] + point + fraction]
    return [number]
