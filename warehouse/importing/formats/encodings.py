"""Which encoding a text file is in.

Unicode is known by its mark or its validity. Code pages are told apart by how much the file's words
look like words under each, which takes far less text than general detectors need.
"""

import codecs
import math
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import pyarrow as pa

from warehouse.importing.formats.packing import unpacked
from warehouse.importing.refusals import OptionError, RefusalError
from zapas_core.messages import N_, Control, joined

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Each with the log of its odds against Windows-1251, before the file is seen.
_CODE_PAGES = {
    "windows-1251": 0,
    "windows-1252": -1,
    "cp866": -4,
    "koi8-r": -5,
    "mac-cyrillic": -6,
    "iso-8859-5": -7,
}
_CLEAR_LEAD = 2
_NONSENSE = -9.0
_ENOUGH_WORDS = 2_000
# Russian letters from the commonest down. Their frequencies fall off about geometrically.
_LETTERS = {
    letter: -2.3 - 0.125 * rank for rank, letter in enumerate("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ")
} | dict.fromkeys("іїєґў", -7.0)
LATIN_TWINS = dict(zip("ABCEHKMOPTXYacekopxyëË", "АВСЕНКМОРТХУасекорхуёЁ", strict=True))
_SIGNS = "°№«»–—’“”„…²±·º\u00a0"
_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_PARTS = re.compile(f"[{_SIGNS}]")


def encoding_of(path: Path, asked: str | None) -> str:
    """A name that Python knows the file's encoding by."""
    with path.open("rb") as file, unpacked(file) as stream:
        start = stream.read(4096)
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    if asked is not None:
        return _checked(asked)
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) + high_bytes.count(4) > 0.8 * len(high_bytes) > 0:
            return name
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > 0.2 * len(start):
        raise RefusalError(
            "{file} is not text, a workbook or Parquet. Save it as CSV or as xlsx.", file=path.name
        )
    return "utf-8" if all(map(_is_utf8, _chunks(path))) else _code_page(path)


def _checked(name: str) -> str:
    try:
        "".encode(name)
    except LookupError:
        raise OptionError(
            '{encoding}: "{name}" is not known. Choose from: utf-8, {choices}.',
            "encoding",
            _CODE_PAGES,
            name=name,
            choices=", ".join(_CODE_PAGES),
            encoding=Control("encoding"),
        ) from None
    return name


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file, unpacked(file) as stream:
        while chunk := stream.read(1 << 20):
            # A chunk ends after an ASCII byte, so no character is cut.
            while chunk[-1] > 127 and len(chunk) < 1 << 21 and (more := stream.read(1)):
                chunk += more
            yield chunk


def _is_utf8(text: bytes) -> bool:
    try:
        pa.array([text], pa.binary()).cast(pa.string())
    except pa.ArrowInvalid:
        return False
    return True


def _code_page(path: Path) -> str:
    words: set[bytes] = set()
    searched = 0
    for chunk in _chunks(path):
        if not chunk.isascii():
            words.update(_WORD.findall(chunk))
            searched += 1
        if len(words) > _ENOUGH_WORDS or searched > 2:
            break
    unicode = [word for word in words if _is_utf8(word)]
    if len(unicode) > 0.2 * len(words) or any(len(word) > 7 for word in unicode):
        raise RefusalError(
            "{file}, line {line}: the text is not UTF-8, though other lines are. Save the whole "
            'file as "CSV UTF-8", or name its encoding with {encoding}.',
            "encoding",
            _CODE_PAGES,
            file=path.name,
            line=_first_line_not_utf8(path),
            encoding=Control("encoding"),
        )
    sample = sorted(words)[:: len(words) // _ENOUGH_WORDS + 1]
    readings: dict[tuple[str, ...], tuple[float, str]] = {}
    for name, odds in _CODE_PAGES.items():
        texts = tuple(word.decode(name, "replace") for word in sample)
        readings.setdefault(texts, (odds + sum(map(_likelihood, texts)), name))
    (best, name), *others = sorted(readings.values(), reverse=True)
    letters = sum(byte > 127 for word in sample for byte in word)
    close = [other for score, other in others if best - score < _CLEAR_LEAD]
    if close or best - _CODE_PAGES[name] < -5.6 * letters:
        choices = [name, *close] if close else [*_other_guess(path), name]
        example = max(sample, key=len)
        words_read = {each: example.decode(each, "replace") for each in choices}
        shown = joined(
            (
                N_('"{word}" in {encoding}', word=word, encoding=encoding)
                for encoding, word in words_read.items()
            ),
            ", ",
        )
        raise RefusalError(
            "{file} is not UTF-8, and its encoding is not clear: one word is {shown}. Name it, as "
            'in {encoding} {first}, or save the file as "CSV UTF-8".',
            "encoding",
            dict.fromkeys([*choices, *_CODE_PAGES]),
            file=path.name,
            shown=shown,
            first=choices[0],
            encoding=Control("encoding"),
        )
    return name


def _likelihood(text: str) -> float:
    """The log probability of the characters beyond ASCII, were this Russian or Western text."""
    parts = _PARTS.split(text)
    # A sign stands beside a word, not within it.
    inner = sum(bool(before and after) for before, after in pairwise(parts))
    return -3.0 * (len(parts) - 1 + inner) + sum(map(_word_likelihood, parts))


def _word_likelihood(word: str) -> float:
    foreign = [letter for letter in word if not letter.isascii()]
    if not foreign:
        return 0
    latin = {letter for letter in word if letter.isascii()}
    if all("À" <= letter <= "ž" and letter.isalpha() for letter in foreign):
        western = latin and len(foreign) <= math.ceil(len(word) / 2)
        score = len(foreign) * (-3.5 if western else _NONSENSE)
    elif latin <= LATIN_TWINS.keys():
        score = sum(_LETTERS.get(letter.lower(), _NONSENSE) for letter in foreign)
    else:
        score = _NONSENSE * len(foreign)
    cased = word.islower() or word.isupper() or word.istitle()
    return score if cased else score - 2.5 * len(foreign)


def _other_guess(path: Path) -> list[str]:
    from charset_normalizer import from_bytes

    best = from_bytes(next(chunk for chunk in _chunks(path) if not chunk.isascii())).best()
    return [best.encoding] if best else []


def _first_line_not_utf8(path: Path) -> int:
    with path.open(encoding="latin-1") as stream:
        return next(n for n, line in enumerate(stream, 1) if not _is_utf8(line.encode("latin-1")))
