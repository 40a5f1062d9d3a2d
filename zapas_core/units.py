"""Units of measure: their sizes, and what a unit written in English or Russian stands for."""

import re
from fractions import Fraction

# Each unit's size in the smallest of its family.
_POUND = Fraction("453.59237")
MASS = {"t": Fraction(10**6), "kg": Fraction(1000), "g": Fraction(1), "lb": _POUND}
MASS |= {"centner": Fraction(10**5), "kt": Fraction(10**9)}
AREA = {"km2": Fraction(10**6), "ha": Fraction(10**4), "m2": Fraction(1), "nmi2": Fraction(1852**2)}
LENGTH = {"m": Fraction(1000), "cm": Fraction(10), "mm": Fraction(1), "fathom": Fraction("1828.8")}
LENGTH |= {"ft": Fraction("304.8")}
COUNT = {"n": Fraction(1), "thousand": Fraction(1000), "million": Fraction(10**6)}

_MULTIPLIERS = {
    1e3: r"thousands?|thous|ths|k|тыс|тысяч[аи]?",
    1e6: r"millions?|mln|млн|миллион(?:а|ы|ов)?",
    1e9: r"billions?|bln|bn|млрд|миллиард(?:а|ы|ов)?",
}
_ANIMALS = (
    r"individuals?|inds?|indiv|animals?|crabs?|males?|shrimps?|lobsters?|fish|numbers?|n|pcs"
    r"|specimens?|экз|экземпляр(?:а|ы|ов)?|шт|штук[аи]?|особ(?:ь|и|ей)|сам(?:цы|цов)|краб(?:ы|ов)"
)
_POWER_OF_TEN = r"(?:10\^|1e\+?)(\d{1,2})|1(0{3}|0{6}|0{9})"
_TONNES = r"(?:t|mt|tonnes?|metric tons?|т|тонн[аы]?)"
_TONNES_PER_UNIT = {
    _TONNES: 1.0,
    rf"kt|(?:thousands?|1000|тыс|тысяч[аи]?) ?{_TONNES}": 1e3,
    rf"(?:millions?|млн) ?{_TONNES}": 1e6,
    r"kg|кг": 1e-3,
}
_RATE = r"/|\bper\b|\bна\b"


def individuals_per_unit(unit: str | None) -> float | None:
    """1e6 for `million crab` or `млн экз.`; None for anything that is not a plain count."""
    words = [word for word in _words(unit) if word != "of"]
    if not words:
        return None
    multiplier = _multiplier(words[0])
    animals = words if multiplier is None else words[1:]
    if all(re.fullmatch(_ANIMALS, word) for word in animals):
        return multiplier or 1.0
    return None


def tonnes_per_unit(unit: str | None) -> float | None:
    """1e3 for `thousand t` or `тыс. т`; None for anything that is not a plain weight."""
    words = " ".join(_words(unit))
    return next(
        (size for name, size in _TONNES_PER_UNIT.items() if re.fullmatch(name, words)), None
    )


def is_rate(unit: str | None) -> bool:
    """Whether the unit is plainly relative, such as `crab per pot`."""
    return re.search(_RATE, (unit or "").lower()) is not None


def _words(unit: str | None) -> list[str]:
    return re.findall(r"[^\s._]+", (unit or "").lower())


def _multiplier(word: str) -> float | None:
    if power := re.fullmatch(_POWER_OF_TEN, word):
        return 10.0 ** (int(power[1]) if power[1] else len(power[2]))
    return next((size for size, names in _MULTIPLIERS.items() if re.fullmatch(names, word)), None)
