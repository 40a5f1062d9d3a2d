"""A column's cells as values of its type and unit, and what is wrong with those that are none."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from warehouse.importing.columns.layout import Found
from warehouse.importing.columns.vocabulary import unit_named
from warehouse.importing.formats.tables import TYPED, Cells, Mask, flags, mended, untyped
from warehouse.importing.values import dates, numbers, positions, sexes
from warehouse.storage.kinds import FIRST_YEAR, LAST_YEAR
from zapas_core.messages import N_, Control, Message, joined

# The values that have a fault, and the words that follow the cell, or a function of its text.
Faults = list[tuple[Mask, Callable[[str], Message] | Message]]

# How R and databases write an empty name. A place or a stock may really be coded NA.
_UNNAMED = ("NA", "N/A", "n/a", "#N/A", "NULL", "н/д", "#Н/Д", "-")
_MAY_BE_NA = ("stock", "area", "stratum")


@dataclass(frozen=True)
class Parsed:
    """The `values` of a column's distinct `cells`, and for each fault the values that have it."""

    found: Found
    cells: Cells
    values: pa.Array
    faults: Faults

    def rows(self, chosen: Mask | None = None) -> pa.Array:
        codes = self.cells.codes if chosen is None else self.cells.codes[chosen]
        return by_row(self.values, codes)

    def present(self) -> Mask:
        found: Mask = flags(self.values.is_valid())[self.cells.codes]
        return found

    def bad(self) -> Mask:
        broken = np.logical_or.reduce(
            [np.zeros(len(self.values), bool), *(m for m, _ in self.faults)]
        )
        found: Mask = broken[self.cells.codes]
        return found

    def reason(self, row: int) -> str | None:
        code, text = self.cells.codes[row], untyped(self.cells[row])[:60]
        words = next((words for broken, words in self.faults if broken[code]), None)
        if words is None:
            return None
        cell = self.found.header + (f' "{text}"' if text not in ("", numbers.CODED) else "")
        return joined([cell, words(text) if callable(words) else words])


def parse(
    found: Found,
    cells: Cells,
    marks: numbers.Marks,
    orders: dates.Orders,
    spellings: Mapping[str, str],
) -> Parsed:
    column = found.column
    faults: Faults = []
    if column.name == "sex":
        values, faults = _sexes(cells)
    elif column.type == "text":
        values = as_text(cells.values)
        if not column.required and column.name not in _MAY_BE_NA:
            values = pc.if_else(pc.is_in(values, pa.array(_UNNAMED)), None, values)
        if spellings:
            values = mended(values, flags(pc.is_in(values, pa.array(spellings))), spellings.get)
    elif column.type == "year":
        values = pa.array(map(dates.year_of, cells.texts()), pa.int32())
        faults = [
            (
                unreadable(cells, values),
                N_("is not a year from {first} to {last}", first=FIRST_YEAR, last=LAST_YEAR),
            )
        ]
    elif column.type == "date":
        values = pa.array([dates.date_of(text, orders) for text in cells.texts()], pa.date32())
        faults = [
            (unreadable(cells, values), N_("is not a date, such as 2021-04-13 or 13.04.2021"))
        ]
        values = pc.year(values).cast(pa.int32()) if column.name == "year" else values
    elif column.name in positions.SIDES:
        values, faults = _positions(found, cells)
    else:
        values, faults = _amounts(found, cells, marks)
    if column.required or column.name == "stock":
        empty = flags(values.is_null())
        faults.append((empty & flags(pc.equal(cells.values, "")), N_("is empty")))
        faults.append((empty, N_("is no value")))
    return Parsed(found, cells, values, faults)


def as_text(values: pa.Array) -> pa.Array:
    return pc.if_else(pc.equal(values, ""), None, pc.utf8_ltrim(values, TYPED))


def as_numbers(values: pa.Array, marks: numbers.Marks) -> pa.Array:
    return pc.cast(numbers.plain_all(values, marks), pa.float64())


def kept_text(cells: Cells, marks: numbers.Marks | None) -> pa.Array:
    """The values of a spare column. In one of numbers they are plain, so that SQL can read them."""
    text = as_text(cells.values)
    if marks is None:
        return text
    plain = numbers.plain_all(cells.values, marks)
    return pc.if_else(unreadable(cells, plain), text, plain)


def by_row(values: pa.Array, codes: NDArray[Any]) -> pa.Array:
    """A value for each row. Text stays a list of its distinct values, which is faster."""
    if not pa.types.is_string(values.type):
        return values.take(codes)
    return pa.DictionaryArray.from_arrays(
        (encoded := pc.dictionary_encode(values)).indices.take(codes),
        encoded.dictionary,
        safe=False,
    )


def unreadable(cells: Cells, values: pa.Array) -> Mask:
    """The cells that have no value, though they are not empty and do not say NA or the like."""
    failed = flags(values.is_null()).copy()
    texts = cells.values.filter(failed).to_pylist()
    failed[failed] = [text.lower() not in numbers.NO_VALUE for text in texts]
    return failed


def _sexes(cells: Cells) -> tuple[pa.Array, Faults]:
    texts = cells.texts()
    unknown = np.array([not sexes.is_understood(text) for text in texts], bool)
    return pa.array(map(sexes.sex_of, texts), pa.string()), [(unknown, _no_sex)]


def _no_sex(text: str) -> Message:
    return N_(
        "is not known as a sex (if it is a code for an unknown one, pass {missing}; for other "
        "codes, pass {compute} sex=SQL)",
        missing=Control("missing", f'"sex={text}"', "="),
        compute=Control("compute"),
    )


def _amounts(found: Found, cells: Cells, marks: numbers.Marks) -> tuple[pa.Array, Faults]:
    column = found.column
    faults: Faults = []
    times, per = np.array([[found.scale.numerator], [found.scale.denominator]], float)
    if found.parts:
        cells, times, per, faults = _in_own_units(found, cells)
    read = as_numbers(cells.values, marks)
    amounts = read.to_numpy(zero_copy_only=False) * times / per
    # An animal with no sampling factor would count as one.
    may_lack = (not column.required or found.position is None) and column.name != "sampling_factor"
    zero = N_("must be above zero")
    if may_lack and found.position is not None:
        missing = Control("missing", f'"{column.name}=0"', "=")
        zero = N_("must be above zero (if it was not measured, pass {missing})", missing=missing)
    faults += [
        (unreadable(cells, read) | np.isinf(amounts), N_("is not a number")),
        (amounts < column.lowest, _may_be_code if may_lack else N_("is negative")),
        ((amounts == 0) & (not column.may_be_zero), zero),
    ]
    return pa.array(amounts + 0.0, mask=np.isnan(amounts)), faults


def _may_be_code(text: str) -> Message:
    missing = Control("missing", text, "=")
    return N_("is negative (if it is a code for no value, pass {missing})", missing=missing)


def _in_own_units(found: Found, cells: Cells) -> tuple[Cells, NDArray[Any], NDArray[Any], Faults]:
    """Cells such as `500 kg` as numbers, and the numerator and denominator of each one's unit."""
    split = pc.extract_regex(cells.values, r"^(?P<number>.*?)(?: (?P<unit>\pL.*))?$")
    figures, units = split.field("number"), Cells.of(split.field("unit"))
    stated = found.scale if found.unit else None
    sizes = [unit_named(text, found.column) if text else stated for text in units.texts()]
    ratios = np.array([(size or 1).as_integer_ratio() for size in sizes], float)[units.codes]
    unclear = np.array([not size or stated not in (None, size) for size in sizes])[units.codes]
    unclear &= flags(pc.match_substring_regex(figures, r"\d"))
    problem = N_("does not have its header's unit") if stated else N_("has no unit that fits")
    remedy = N_(
        "(if all rows have one unit, pass {unit} {column}=UNIT)",
        column=found.column.name,
        unit=Control("unit"),
    )
    faults: Faults = [(unclear, joined([problem, remedy]))]
    return Cells(figures, cells.codes), ratios[:, 0], ratios[:, 1], faults


def _positions(found: Found, cells: Cells) -> tuple[pa.Array, Faults]:
    axis, form = found.column.name, found.unit or "deg"
    read = np.full(len(cells.values), math.nan)
    if form == "deg" and not found.parts:
        read = as_numbers(cells.values, numbers.ASKED["both"]).to_numpy(zero_copy_only=False)
        read = -np.abs(read) if found.side < 0 else read.copy()
    spelt = np.isnan(read)
    texts = cells.values.filter(spelt).to_pylist()
    read[spelt] = np.array(
        [positions.degrees(text, axis, form, found.side) for text in texts], float
    )
    limit = 90 if axis == "lat" else 360
    outside = np.abs(read) > limit
    past = (np.abs(read) > 180) & ~outside
    read[past] = np.round(read[past] - 360 * np.sign(read[past]), 10)
    values = pa.array(read + 0.0, mask=np.isnan(read))
    unread = N_("is not a latitude") if axis == "lat" else N_("is not a longitude")
    beyond = N_("is not between -{limit} and {limit}", limit=limit)
    if form == "deg":
        packed = N_(
            "(if it is degrees and minutes run together, pass {unit} {axis}=ddmm)",
            axis=axis,
            unit=Control("unit"),
        )
        beyond = joined([beyond, packed])
    else:
        unread = N_("{unread} as {form}", unread=unread, form=form)
    return values, [(unreadable(cells, values), unread), (outside, beyond)]
