"""An animal's sex, as field records write it."""

import re

from warehouse.importing.formats.tables import untyped
from warehouse.importing.values.numbers import NO_VALUE
from warehouse.records.sexes import WORDS

# Not wording: cells as files have them.
_WORDS: dict[str | None, str] = {
    "male": WORDS["male"],
    "female": WORDS["female"],
    None: "unknown, unk, u, unsexed, undetermined, indeterminate, indet, not sexed, nd, ?, juv, "
    "juvenile, juveniles, j, юв, ювенильный, ювенильная, ювенильные, молодь, неизвестно, "
    "неизвестен, неизв, не определен, не определено, неопр, н/о",
}
_SEXES = {word: sex for sex, words in _WORDS.items() for word in words.split(", ")}
_SEXES |= dict.fromkeys(NO_VALUE)


def _plain(text: str) -> str:
    return re.sub(r"([.,]0+|\.|\ufe0f)$", "", untyped(text).lower().replace("ё", "е"))


def sex_of(text: str) -> str | None:
    return _SEXES.get(_plain(text))


def is_understood(text: str) -> bool:
    """Whether it names a sex, or says that the sex is not known."""
    return _plain(text) in _SEXES


def is_numbered(text: str) -> bool:
    return _plain(text) in ("1", "2")
