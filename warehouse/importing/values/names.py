"""Text in cells: one name has one spelling, however it was padded or typed."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from warehouse.importing.formats.encodings import LATIN_TWINS
from warehouse.importing.formats.tables import TYPED, Cells, flags, mended, text_bytes, untyped

_TO_CYRILLIC = str.maketrans(LATIN_TWINS)
_TO_LATIN = str.maketrans({cyrillic: latin for latin, cyrillic in LATIN_TWINS.items()})
_CYRILLIC = re.compile("[Ѐ-ӿ]")
_LATIN = re.compile("[A-Za-zÀ-ž]")
_WORD = re.compile(r"[^\W\d_]+")
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]")
# How a spreadsheet is told that text is text: '=1+1, or ="007".
_GUARD = re.compile(r"""^'(?=\s*[=+\-@])|^="([^"]*)"$""")
_MAY_NEED_CLEANING = r"""^[ '=]| $|  |[^\x01 -~А-яЁё°№]|[A-Za-z].*[А-яЁё]|[А-яЁё].*[A-Za-z]"""
_DIGITS = b"0123456789.,-" + TYPED.encode()


@lru_cache(maxsize=1 << 16)
def clean(text: str) -> str:
    """Text without padding, unseen characters, or letters from the wrong alphabet."""
    text = unicodedata.normalize("NFC", _UNSEEN.sub("", text)).strip()
    text = " ".join(_GUARD.sub(lambda guard: guard[1] or "", text).split())
    return _one_alphabet(text) if _CYRILLIC.search(text) and _LATIN.search(text) else text


def codes_for(missing: Sequence[str], header: str, name: str) -> list[str]:
    """The codes for no value that hold in a column: all but those given as OTHER=CODE."""
    given = (each.rpartition("=") for each in missing)
    return [code for of, _, code in given if clean(of).lower() in ("", header.lower(), name)]


def cleaned(cells: Cells, missing: Sequence[str], stand_in: str = "") -> Cells:
    """Clean cells, in which `stand_in` takes the place of the codes for no value."""
    values = cells.values
    if text_bytes(values)[1].tobytes().translate(None, _DIGITS):
        values = pc.replace_substring(values, "\u00a0", " ")
        values = mended(values, flags(pc.match_substring_regex(values, _MAY_NEED_CLEANING)), clean)
    if missing:
        codes = "|".join(
            "[.,]".join(
                map(re.escape, re.split("[.,]", re.sub(r"(?<=\d)[.,]0+$", "", clean(code))))
            )
            for code in missing
        )
        # The code 9999 may be written 9 999.
        bare = pc.replace_substring_regex(values, r"(\d) (\d{3})", r"\1\2")
        blank = pc.or_(
            *(
                pc.match_substring_regex(each, rf"^\x01?({codes})([.,]0+)?$")
                for each in (values, bare)
            )
        )
        values = pc.if_else(blank, pa.scalar(stand_in), values)
    return cells if values.equals(cells.values) else cells.with_values(values)


def _one_alphabet(text: str) -> str:
    words = _WORD.findall(text)
    if not any(_CYRILLIC.search(word) and _LATIN.search(word) for word in words):
        return text
    russian = not _LATIN.search(text.translate(_TO_CYRILLIC))

    def mend(found: re.Match[str]) -> str:
        word = found[0]
        cyrillic, latin = word.translate(_TO_CYRILLIC), word.translate(_TO_LATIN)
        may_be_cyrillic, may_be_latin = not _LATIN.search(cyrillic), not _CYRILLIC.search(latin)
        if may_be_cyrillic and may_be_latin:
            if russian and word.strip("X"):
                return cyrillic
            return latin if _LATIN.search(word) else word
        return cyrillic if may_be_cyrillic else latin if may_be_latin else word

    return _WORD.sub(mend, text)


def likeness(name: str, *, any_case: bool = True) -> str:
    """What is left of a name when spellings that look alike are taken as one."""
    name = untyped(name)
    if any_case:
        name = name.upper().translate(_TO_CYRILLIC).replace("Ё", "Е")
        name = re.sub(" ?[-‐‑–—] ?", "-", re.sub('["«»“”„]', "", name).strip())
        return re.sub(r"(?<=[^\W\d])[- ]?(№ ?)?(?=\d)", "-", name)
    return name.translate(_TO_CYRILLIC)


def respellings(
    counts: Mapping[str, int], stored: Iterable[str], *, any_case: bool, any_zeros: bool = False
) -> dict[str, str]:
    """Names that give way to a twin: the one loaded before, or else the Cyrillic and commonest."""
    stored = set(stored)
    ranked = sorted(counts, key=lambda name: (len(_LATIN.findall(name)), -counts[name], name))
    chosen: dict[str, str] = {}
    for name in (*sorted(stored), *map(untyped, ranked)):
        chosen.setdefault(likeness(name, any_case=any_case), name)
    twins = {name: chosen[likeness(name, any_case=any_case)] for name in map(untyped, counts)}
    # A spreadsheet drops the zeros from 007.
    padded = {name.lstrip("0"): name for name in stored - twins.keys() if name.isdigit()}
    twins |= {name: padded[name] for name in twins.keys() & padded.keys()}
    if any_zeros:
        twins |= {n: padded[n.lstrip("0")] for n in twins if n.lstrip("0") in padded}
    return {name: twin for name, twin in twins.items() if name != twin and name not in stored}


def recased(names: Collection[str], stored: Iterable[str]) -> dict[str, str]:
    """Names that were loaded before in another case, which the file does not also use."""
    stored = set(stored)
    earlier = {likeness(name): name for name in sorted(stored) if name not in names}
    return {n: earlier[likeness(n)] for n in names if n not in stored and likeness(n) in earlier}


def mentions(formula: str, name: str) -> list[str]:
    """Each spelling of a name in a formula. SQL itself ignores the case of Latin letters only."""
    code = re.sub(r"""("[^"]*")|'[^']*'""", r"\1", formula).replace('""', '"')
    return re.findall(rf"(?<!\w){re.escape(name)}(?!\w)", code, re.IGNORECASE) if name else []
