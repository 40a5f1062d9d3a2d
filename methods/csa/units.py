"""The units in which surveys give numbers of animals, in English and Russian."""

import re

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
_RATE = r"/|\bper\b|\bна\b"


def individuals_per_unit(unit: str | None) -> float | None:
    """1e6 for `million crab` or `млн экз.`; None for anything that is not a plain count."""
    words = [word for word in re.split(r"[\s._]+", (unit or "").lower()) if word not in ("", "of")]
    if not words:
        return None
    multiplier = _multiplier(words[0])
    animals = words if multiplier is None else words[1:]
    if all(re.fullmatch(_ANIMALS, word) for word in animals):
        return multiplier or 1.0
    return None


def is_rate(unit: str | None) -> bool:
    """Whether the unit is plainly relative, such as `crab per pot`."""
    return re.search(_RATE, (unit or "").lower()) is not None


def _multiplier(word: str) -> float | None:
    if power := re.fullmatch(_POWER_OF_TEN, word):
        return 10.0 ** (int(power[1]) if power[1] else len(power[2]))
    return next((size for size, names in _MULTIPLIERS.items() if re.fullmatch(names, word)), None)
