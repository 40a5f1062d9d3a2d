"""An animal's sex, as field records write it."""

import re

from warehouse.importing.formats.tables import untyped
from warehouse.importing.values.numbers import NO_VALUE
from warehouse.records.sexes import STORED

# Not wording: cells as files have them.
_NOT_KNOWN = (
    "unknown, unk, u, unsexed, undetermined, indeterminate, indet, not sexed, nd, ?, juv, "
    "juvenile, juveniles, j, юв, ювенильный, ювенильная, ювенильные, молодь, неизвестно, "
    "неизвестен, неизв, не определен, не определено, неопр, н/о"
)
_SEXES: dict[str, str | None] = {**STORED, **dict.fromkeys([*_NOT_KNOWN.split(", "), *NO_VALUE])}


def _plain(text: str) -> str:
    return re.sub(r"([.,]0+|\.|\ufe0f)$", "", untyped(text).lower().replace("ё", "е"))


def sex_of(text: str) -> str | None:
    return _SEXES.get(_plain(text))


def is_understood(text: str) -> bool:
    """Whether it names a sex, or says that the sex is not known."""
    return _plain(text) in _SEXES


def is_numbered(text: str) -> bool:
    return _plain(text) in ("1", "2")
