"""Numbers as people write them, and what the comma in 1,234 means.

All values of one shape, such as 9 999,9, are written alike. So a column's few shapes are read here
one by one, and its many values all at once.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from warehouse.importing.formats.tables import TYPED, Cells, mended, text_bytes

# What a code for no value becomes in a measured column: unknown, and so never a blank that is zero.
CODED = "#code"
NO_VALUE = frozenset(
    {CODED, "", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "–", "—", ".", "…", "..."}
    | {"н/д", "#н/д", "н.д.", "нд", "нет данных", "н.д", "no data", "n.a.", "n.d.", "nd"}
)
ASCII_FORMS = str.maketrans("０１２３４５６７８９．，－−–’", "0123456789.,---'")
_OTHER = {".": ",", ",": "."}
_GRAMMARS = {
    mark: re.compile(
        rf"([-+]?)(?=[{mark}]?\d)(\d*|[1-9]\d?\d?([ '{other}])\d{{3}}(?:\3\d{{3}})*)"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_QUICK = str.maketrans({",": ".", " ": None, TYPED: None})


@dataclass(frozen=True)
class Marks:
    """Which marks are `decimal` and which part `thousands` in a value such as 1,234.

    Where `strict`, that holds for every value, and 1,5 may be no number at all.
    """

    decimal: str = "."
    thousands: str = ""
    strict: bool = False


ASKED = {
    "point": Marks(".", ",", strict=True),
    "comma": Marks(",", ".", strict=True),
    "both": Marks(".,"),
}


@lru_cache(maxsize=1 << 14)
def readings(text: str) -> Mapping[str, str]:
    """The text as a plain number, under each decimal mark with which it is one."""
    if text.startswith(TYPED):
        return dict.fromkeys(".,", text[1:]) if _GRAMMARS["."].fullmatch(text[1:]) else {}
    found = {}
    for mark, grammar in _GRAMMARS.items():
        if match := grammar.fullmatch(text.translate(ASCII_FORMS)):
            sign, whole, _, fraction, exponent = match.groups("")
            digits = re.sub(r"\D", "", whole)
            found[mark] = sign.strip("+") + digits + fraction.replace(",", ".") + exponent
    return found


def plain(text: str, marks: Marks) -> str | None:
    """The number with a decimal point and nothing else, or None."""
    found = readings(text)
    if marks.strict:
        return found.get(marks.decimal)
    if len(set(found.values())) < 2:
        return next(iter(found.values()), None)
    mark = _mark_in(text)
    if mark in marks.decimal:
        return found[mark]
    return found[_OTHER[mark]] if mark in marks.thousands else None


def shapes(values: pa.Array) -> Cells:
    """The values with every digit made a 9, but for a zero that leads a run of digits."""
    starts, data = text_bytes(values)
    digit = (data - 48) < 10
    leading = np.ones(len(data) + 1, bool)
    leading[1:] = ~digit
    leading[starts] = True
    masked = np.where(digit & ~(leading[:-1] & (data == 48)), np.uint8(57), data)
    buffers = [None, pa.py_buffer(starts), pa.py_buffer(masked)]
    return Cells.of(pa.Array.from_buffers(pa.string(), len(values), buffers))


def plain_all(values: pa.Array, marks: Marks) -> pa.Array:
    """`plain` of every value."""
    shaped = shapes(values)
    wanted = {shape: plain(shape, marks) for shape in shaped.texts()}
    quick = values
    for character, stand_in in ((",", "."), (" ", ""), (TYPED, "")):
        if any(character in shape for shape, number in wanted.items() if number):
            quick = pc.replace_substring(quick, character, stand_in)
    slow = shaped.rows_where(lambda shape: wanted[shape] not in (None, shape.translate(_QUICK)))
    if slow.any():
        quick = pc.if_else(slow, mended(values, slow, lambda text: plain(text, marks)), quick)
    unreadable = shaped.rows_where(lambda shape: wanted[shape] is None)
    return pc.if_else(unreadable, None, quick) if unreadable.any() else quick


@dataclass
class Evidence:
    """The marks that values prove to be decimal, or to part thousands, and those left in doubt."""

    decimal: set[str] = field(default_factory=set)
    thousands: set[str] = field(default_factory=set)
    doubtful: dict[str, list[str]] = field(default_factory=dict)
    sure: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        evidence = cls()
        for text in texts:
            found = readings(text)
            if len(set(found.values())) == 2:
                evidence.doubtful.setdefault(_mark_in(text), []).append(text)
            elif found:
                evidence.sure.append(text)
            if len(found) == 1:
                [mark] = found
                evidence.decimal.update({mark} & set(text))
                evidence.thousands.update({_OTHER[mark]} & set(text))
        return evidence


def settle(column: Evidence, file: Evidence, *, russian: bool, separator: str | None) -> Marks:
    """The marks of a column. One that is left out reads two ways."""
    decimal = thousands = ""
    for mark in column.doubtful:
        proof = column if mark in column.decimal | column.thousands else file
        if mark in proof.thousands:
            thousands += "" if mark in proof.decimal else mark
        elif mark in column.decimal:
            decimal += mark
        elif separator == ";" and mark not in file.decimal and _may_be_whole(column, mark, russian):
            continue
        elif mark == ".":
            decimal += "" if "," in column.decimal or file.decimal == {","} else mark
        elif _comma_is_decimal(column, file, separator == ";" or (russian and separator != ",")):
            decimal += mark
    return Marks(decimal, thousands)


def _may_be_whole(column: Evidence, mark: str, russian: bool) -> bool:
    """Beside 987, custom alone does not make 1,234 a fraction. Russians never write 1234 so."""
    hundreds = any(re.fullmatch(r"[1-9]\d\d", text) for text in column.sure)
    return hundreds and not column.decimal and not (russian and mark == ",")


def _comma_is_decimal(column: Evidence, file: Evidence, customary: bool) -> bool:
    if "," in file.decimal and (customary or "." not in column.decimal):
        return True
    if customary and "." not in file.decimal:
        return True
    # Among fractions of its own size, a value is not a hundred times the largest of them.
    fractions = [text for text in column.sure if "." in text and (customary or TYPED in text)]
    return bool(fractions) and _digits(column.sure) <= _digits(column.doubtful[","])


def _digits(texts: Iterable[str]) -> int:
    return max(len(re.split("[.,]", text.strip(TYPED + "-+"))[0]) for text in texts)


def _mark_in(text: str) -> str:
    return "," if "," in text.translate(ASCII_FORMS) else "."
