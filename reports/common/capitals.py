"""A title as it is written inside a sentence."""

import re
from collections.abc import Collection

# The people whose names open our titles.
_NAMES = ("Leslie", "Kalman", "Fieller", "Mohn", "Kobe", "Shapiro", "Lilliefors", "Durbin", "Pella")
_PLAIN_WORD = re.compile(r"[^\W\d_]+(?![\w/])")
_SYMBOL = re.compile(r"[BEFK](lim|tr|msy)?")


def lowered(title: str) -> str:
    """With a small first letter, unless it opens with a name, a symbol or an abbreviation."""
    word = found[0] if (found := _PLAIN_WORD.match(title)) else ""
    if not word.istitle() or word in _NAMES or _SYMBOL.fullmatch(word):
        return title
    return title[0].lower() + title[1:]


def with_lowered(text: str, titles: Collection[str]) -> str:
    """These titles lose their capital wherever they neither open a sentence nor stand in quotes."""

    def in_place(found: re.Match[str]) -> str:
        before = text[: found.start()].rstrip()
        return found[0] if not before or before[-1] in '.!?«“"†*' else lowered(found[0])

    present = sorted((title for title in titles if title and title in text), key=len, reverse=True)
    return re.sub("|".join(map(re.escape, present)), in_place, text) if present else text
