"""A first pass over all rows, which settles what the cells mean before any is interpreted.

So a value's meaning never depends on where in the file it stands.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pyarrow.compute as pc

from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.vocabulary import unit_spellings
from warehouse.importing.formats.tables import (
    UNSAVED,
    Block,
    Cells,
    Table,
    flags,
    mended,
    starts_with,
    text_bytes,
    untyped,
)
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.rows.asides import is_summary
from warehouse.importing.rows.cells import as_numbers
from warehouse.importing.values import dates, names, numbers, sexes
from warehouse.importing.values.positions import SIDES, look_like_minutes
from zapas_core.messages import N_, Control, joined

# No column of numbers has so many shapes.
_MOST_SHAPES = 2_000
_CODES = ("vessel", "haul", "stratum")
_CODE_AS_NUMBER = r"^-?(\d+\.0|[1-9]\d?\d?(( \d{3})+|(,\d{3}){2,}))$"


@dataclass
class Profile:
    """A column's values, or shapes of values: how many of each, and the first with its line."""

    counts: Counter[str] = field(default_factory=Counter)
    first: dict[str, tuple[str, int]] = field(default_factory=dict)
    wordy: bool = False


@dataclass
class Meaning:
    """The conventions of a file's columns, by position; and the `spellings` of names, by column.

    A spare column has `marks` if most of its cells are numbers, and is `numeric` if all are.
    `doubts` are the refusals due if a spare column's values are needed.
    """

    marks: dict[int, numbers.Marks] = field(default_factory=dict)
    numeric: set[int] = field(default_factory=set)
    whole: set[int] = field(default_factory=set)
    doubts: dict[int, RefusalError] = field(default_factory=dict)
    orders: dict[int, dates.Orders] = field(default_factory=dict)
    spellings: dict[str, dict[str, str]] = field(default_factory=dict)
    names: dict[int, set[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


class FirstPass:
    def __init__(self, table: Table, layout: Layout, options: ImportOptions) -> None:
        self._table, self._layout, self._options = table, layout, options
        self._read = layout.read
        self._profiles = [Profile() for _ in layout.headers]
        self._by_value = {at for at, each in self._read.items() if each.column.type != "number"}
        self._by_value |= set(layout.owners.values())
        self._hundredths: dict[int, set[int]] = {
            at: set()
            for at, each in self._read.items()
            if each.column.name in SIDES and each.unit is None and not each.parts
        }

    def see(self, block: Block) -> Block:
        """Take note of a block, and give it back with clean cells."""
        cleaned = []
        for at, cells in enumerate(block.cells):
            cells = bare(self._cleaned(at, cells), self._read.get(at))
            cleaned.append(cells)
            if not self._profiles[at].wordy:
                self._note(at, cells, block)
            seen = self._hundredths.get(at)
            if seen is not None and not any(hundredths % 100 >= 60 for hundredths in seen):
                degrees = np.abs(as_numbers(cells.values, numbers.ASKED["both"]).drop_null())
                seen.update(np.unique((degrees[degrees <= 360] * 100 + 1e-6).astype(int)).tolist())
        return Block(block.lines, cleaned, block.faults, block.done)

    def settle(self, stored: Mapping[str, Iterable[str]]) -> Meaning:
        """`stored` gives the names that the warehouse already has, by column."""
        meaning = Meaning()
        self._settle_numbers(meaning)
        self._require_packed_as_said()
        self._require_true_decimals()
        for at in self._by_value:
            profile, found = self._profiles[at], self._read.get(at)
            meaning.names[at] = set(profile.counts) - {""}
            if found and found.column.type == "date":
                lines = {text: line for text, (_, line) in profile.first.items()}
                daily = self._layout.kind.name == "daily_reports"
                settle = partial(dates.settle, lines, daily=daily)
                try:
                    orders = settle(self._options.dates, found.header, self._table.place)
                except RefusalError as doubt:
                    # The year is the same whether the day or the month comes first.
                    if found.column.name != "year" or set(doubt.choices) != {"dmy", "mdy"}:
                        raise
                    orders = settle("dmy", found.header, self._table.place)
                meaning.orders[at] = orders
            elif found and found.column.name == "sex":
                meaning.notes += self._numbered_sexes(found, profile)
            elif found and found.column.type == "text" and found.column.name != "stock":
                name = found.column.name
                twins = names.respellings(
                    profile.counts,
                    stored.get(name, ()),
                    any_case=name == "vessel",
                    any_zeros=name == "haul" and self._layout.kind.name != "hauls",
                )
                if name == "series":
                    twins |= names.recased(profile.counts, stored.get(name, ()))
                meaning.spellings[name] = twins
                meaning.notes += self._respelt(found, twins)
        if self._layout.wide_holds in ("series", "se_log"):
            headers = [found.header for found in self._layout.wide]
            meaning.spellings["series"] = names.recased(headers, stored.get("series", ()))
            meaning.notes += self._respelt(
                self._layout.found["series"], meaning.spellings["series"]
            )
        return meaning

    def _cleaned(self, at: int, cells: Cells) -> Cells:
        """A spreadsheet's formula needs no value in a column that is only kept."""
        layout, options = self._layout, self._options
        header, found = layout.headers[at], self._read.get(at)
        codes = names.codes_for(options.missing, header, found.column.name if found else "")
        measured = found and found.column.type == "number" and found.column.name not in SIDES
        cells = names.cleaned(cells, codes, numbers.CODED if measured else "")
        formulas = " ".join([options.where or "", *options.compute.values()])
        unused = at in layout.spare and at not in layout.owners.values()
        if unused and self._table.sheet is not None and not names.mentions(formulas, header):
            return cells.with_values(
                pc.if_else(starts_with(cells.values, UNSAVED), "", cells.values)
            )
        return cells

    def _note(self, at: int, cells: Cells, block: Block) -> None:
        profile, keys = self._profiles[at], cells
        if at not in self._by_value:
            shaped = numbers.shapes(cells.values)
            keys = Cells(shaped.values, shaped.codes[cells.codes])
            if len(shaped.values) > _MOST_SHAPES and at not in self._read:
                profile.wordy = True
                return
        texts = keys.texts()
        counts = np.bincount(keys.codes, minlength=len(texts))
        # The cells of a row that could not be split prove nothing.
        counts -= np.bincount(keys.codes[list(block.faults)], minlength=len(texts))
        seen = {text: count for text, count in zip(texts, counts.tolist(), strict=True) if count}
        profile.counts.update(seen)
        if seen.keys() - profile.first.keys():
            for text, row in zip(texts, keys.first_rows().tolist(), strict=True):
                if text in seen and text not in profile.first:
                    profile.first[text] = (cells[row], int(block.lines[row]))

    def _settle_numbers(self, meaning: Meaning) -> None:
        columns = {}
        for at, profile in enumerate(self._profiles):
            if at not in self._by_value and (at in self._read or self._is_numeric(at, meaning)):
                columns[at] = numbers.Evidence.of(profile.counts)
        proving = [at for at in columns if at in self._read or at in meaning.numeric]
        file = numbers.Evidence.of(shape for at in proving for shape in self._profiles[at].counts)
        positions = [at for at, found in self._read.items() if found.column.name in SIDES]
        # No position has thousands, and its minutes have a decimal mark too.
        for shape in (shape for at in positions for shape in self._profiles[at].counts):
            file.decimal.update(re.findall(r"^[^\x01]*?\d([.,])\d", shape))
        russian = bool(re.search("[а-я]", " ".join(self._layout.headers).lower()))
        for at, column in columns.items():
            if at in positions:
                marks = numbers.ASKED["both"]
            elif self._options.decimal:
                marks = numbers.ASKED[self._options.decimal]
            else:
                separator = self._table.separator
                marks = numbers.settle(column, file, russian=russian, separator=separator)
            meaning.marks[at] = marks
            for mark in column.doubtful.keys() - set(marks.decimal + marks.thousands):
                meaning.doubts[at] = self._two_ways(at, column.doubtful[mark][0])
                if at in self._read:
                    raise meaning.doubts[at]

    def _require_packed_as_said(self) -> None:
        for at, found in self._read.items():
            shapes = [shape for shape in self._profiles[at].counts if "9" in shape]
            packed = found.unit in ("ddmm", "ddmmss")
            if packed and shapes and not any(re.match(r"\D*\d{3}|.*°", each) for each in shapes):
                text, line = self._profiles[at].first[shapes[0]]
                raise RefusalError(
                    '{place}: {header} "{text}" and all below it seem to be decimal degrees, not '
                    "{unit}. Pass {unit_option} {column}=deg.",
                    "unit",
                    ["deg"],
                    found.column.name,
                    place=self._table.place(line),
                    header=found.header,
                    text=untyped(text),
                    unit=found.unit,
                    column=found.column.name,
                    unit_option=Control("unit"),
                )

    def _require_true_decimals(self) -> None:
        for at, hundredths in self._hundredths.items():
            if look_like_minutes(hundredths):
                header, axis = self._read[at].header, self._read[at].column.name
                raise RefusalError(
                    "{file}: no value of {header} has decimals of .60 or more, so they may be "
                    "minutes, as in 69.48 for 69°48'. Pass {unit} {axis}=dd.mm if they are, or "
                    "{unit} {axis}=deg if they are not.",
                    "unit",
                    ["dd.mm", "deg"],
                    axis,
                    file=self._table.name,
                    header=header,
                    axis=axis,
                    unit=Control("unit"),
                )

    def _is_numeric(self, at: int, meaning: Meaning) -> bool:
        """Whether a spare column holds mostly numbers. Codes such as 007 are not numbers."""
        profile, header = self._profiles[at], self._layout.headers[at]
        figures = {shape: n for shape, n in profile.counts.items() if numbers.readings(shape)}
        if profile.wordy or any(re.match(r"0\d|\d{16}", shape) for shape in figures):
            return False
        words = sum(
            count
            for shape, count in profile.counts.items()
            if shape not in figures
            and shape.lower() not in numbers.NO_VALUE
            and not (count < 0.3 * profile.counts.total() and is_summary(shape))
            and profile.first[shape][0] != header
        )
        if not figures or words > sum(figures.values()):
            return False
        meaning.numeric |= set() if words else {at}
        meaning.whole |= {at} if all(re.fullmatch(r"-?\d+", shape) for shape in figures) else set()
        return True

    def _two_ways(self, at: int, shape: str) -> RefusalError:
        text, line = self._profiles[at].first[shape]
        ways = numbers.readings(text)
        return RefusalError(
            '{place}: {header} "{text}" reads two ways, and the file\'s other numbers do not tell '
            "which. Pass {decimal} point if it is {by_point}, or {decimal} comma if it is "
            "{by_comma}; or {decimal} both if no mark in the file parts thousands.",
            "decimal",
            numbers.ASKED,
            place=self._table.place(line),
            header=self._layout.headers[at],
            text=text,
            by_point=ways["."],
            by_comma=ways[","],
            decimal=Control("decimal"),
        )

    def _numbered_sexes(self, found: Found, profile: Profile) -> list[str]:
        if not any(map(sexes.is_numbered, profile.counts)):
            return []
        return [
            N_(
                "{file}: in {header}, 1 was read as male and 2 as female. If the codes mean "
                "otherwise, pass {compute} sex=SQL.",
                file=self._table.name,
                header=found.header,
                compute=Control("compute"),
            )
        ]

    def _respelt(self, found: Found, twins: Mapping[str, str]) -> list[str]:
        if not twins:
            return []
        first = [
            N_('"{name}" as "{twin}"', name=untyped(name), twin=twin)
            for name, twin in list(twins.items())[:3]
        ]
        shown = joined([*first, "..." if len(twins) > 3 else None], ", ")
        return [
            N_(
                "{file}: names in {header} that differ only in how they were typed were read as "
                "one: {shown}.",
                file=self._table.name,
                header=found.header,
                shown=shown,
            )
        ]


def bare(cells: Cells, found: Found | None) -> Cells:
    """Dates without times, numbers without their unit beside them, and codes as bare digits."""
    data = text_bytes(cells.values)[1]
    if found and found.column.type == "date" and (data == ord(":")).any():
        return cells.with_values(pc.replace_substring_regex(cells.values, dates.TIME, ""))
    if found and found.column.units and found.unit and (data > ord("9")).any():
        unit = "|".join(map(re.escape, unit_spellings(found.unit)))
        pattern = rf"(?i)(\d) ?({unit})\.?$"
        return cells.with_values(pc.replace_substring_regex(cells.values, pattern, r"\1"))
    if found and found.column.name in _CODES:
        dressed = flags(pc.match_substring_regex(cells.values, _CODE_AS_NUMBER))
        values = mended(cells.values, dressed, lambda text: re.sub(r"\.0$|[^-\d]", "", text))
        return cells.with_values(values) if dressed.any() else cells
    return cells
