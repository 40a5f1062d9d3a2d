"""Figures that read as numbers and yet are no measurement, or are not in their column's unit.

Only the rows that are to be loaded count, so a filter that leaves such figures out is enough.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.quantities import is_density
from warehouse.importing.columns.vocabulary import label
from warehouse.importing.formats.tables import UNSAVED, Block, Mask, Table, starts_with
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError, some_of
from warehouse.importing.rows.cells import Parsed, as_numbers
from warehouse.importing.rows.conventions import Meaning
from warehouse.importing.values import numbers
from warehouse.importing.values.names import mentions
from warehouse.importing.values.positions import SIDES
from zapas_core.messages import Control

_CODES = [float("9" * n + tail) for n in range(2, 10) for tail in ("", ".9", ".99", ".999")]
_CODES += [float(each) for n in range(4, 8) for each in ("8" * n, "9" * (n - 1) + "8")]
# Not wording: headers as files have them.
_EFFORT_UNIT = re.compile(r"effort units?|units? of effort|ед\w* (изм\w* )?усилия")
_TIMES = {
    "min": re.compile(r"(?i)(min|мин)\w*\.?"),
    "h": re.compile(r"(?i)(h|hrs?|hours?|ч|час\w*)\.?"),
    "days": re.compile(r"(?i)(d|days?|сут\w*|дн\w+)\.?"),
}
_LARGEST_KEPT = 50
_SAMPLE = 10_000
# The usual figure is not believed above these: where its unit is only assumed, and where stated.
_CEILINGS = {
    ("hauls", "swept_area_km2"): (0.6, 100),
    ("tows", "swept_area_km2"): (0.6, 100),
    ("strata", "area_km2"): (3e5, 2e7),
    ("daily_reports", "catch_t"): (2e3, np.inf),
    ("catches", "catch_t"): (5e6, np.inf),
    ("catches", "tac_t"): (5e6, np.inf),
}


@dataclass
class _Spread:
    """A column's figures that look like `codes`, and the extremes of its other positive ones."""

    codes: Counter[float] = field(default_factory=Counter)
    lines: dict[float, int] = field(default_factory=dict)
    others: int = 0
    least: float = np.inf
    largest: NDArray[Any] = field(default_factory=lambda: np.zeros(0))

    def add(self, values: NDArray[Any], codes: NDArray[Any], lines: NDArray[Any]) -> None:
        """Each line has `values[code]`."""
        figures, coded = values[codes], np.isin(values, _CODES)[codes]
        for code, first, count in zip(
            *np.unique(figures[coded], return_index=True, return_counts=True), strict=True
        ):
            self.codes[float(code)] += int(count)
            self.lines.setdefault(float(code), int(lines[coded][first]))
        others = figures[~coded & (figures > 0)]
        self.others += len(others)
        self.least = others.min(initial=self.least)
        if len(self.largest) == _LARGEST_KEPT:
            others = others[others > self.largest[0]]
        self.largest = np.sort(np.concatenate([self.largest, others]))[-_LARGEST_KEPT:]

    def stands_apart(self, code: float) -> bool:
        """Far from all the others, or a spike in their thin tail. 99 is often just a number."""
        count, near = self.codes[code], int((self.largest >= code / 2).sum())
        if self.others < 2:
            return False
        if code < 99.5:
            return bool(code > (3 if count > 1 else 20) * self.largest.max())
        spike = count >= max(3, 2 * near) and near < min(_LARGEST_KEPT, self.others / 10)
        return not near or spike or 5 * code < self.least


class Screen:
    def __init__(
        self, table: Table, layout: Layout, meaning: Meaning, options: ImportOptions
    ) -> None:
        self._table, self._layout, self._meaning, self._options = table, layout, meaning, options
        formulas = " ".join(options.compute.values())
        # No estimate uses a haul's depth.
        unused = (*SIDES, "depth_m") if "haul" in layout.kind.key else tuple(SIDES)
        self._measured = [
            at
            for at in meaning.marks
            if (at in layout.read and layout.read[at].column.name not in unused)
            or (at not in layout.read and mentions(formulas, layout.headers[at]))
        ]
        # A formula that names a code has dealt with it.
        named = [*options.real, *re.findall(r"\d[\d.]*", formulas)]
        self._real = {float(n) for each in named for n in numbers.readings(each).values()}
        self._spreads: defaultdict[tuple[int, str], _Spread] = defaultdict(_Spread)
        self._samples: defaultdict[str, list[float]] = defaultdict(list)
        self._texts: defaultdict[float, set[int]] = defaultdict(set)
        self._effort_units: defaultdict[str, dict[str, int]] = defaultdict(dict)
        self._unsaved: dict[str, int] = {}

    def see(self, block: Block, parsed: Mapping[str, Parsed], good: Mask, bad: Mask) -> None:
        self._note_unsaved(block, good | bad)
        self._note_effort_units(block, parsed, good)
        groups = {"": good}
        if "series" in parsed and not self._layout.wide:
            named = parsed["series"].cells
            groups = {text: good & (named.codes == n) for n, text in enumerate(named.texts())}
        for at in self._measured if self._layout.kind.name != "published" else ():
            cells = block.cells[at]
            values = as_numbers(cells.values, self._meaning.marks[at])
            figures = values.to_numpy(zero_copy_only=False)
            for name, rows in groups.items():
                self._spreads[at, name].add(figures, cells.codes[rows], block.lines[rows])
        for at, names in self._meaning.names.items():
            for code in (code for code in _CODES if f"{code:.15g}" in names):
                self._texts[code].add(at)
        for kind, name in _CEILINGS:
            if (
                kind == self._layout.kind.name
                and name in parsed
                and len(self._samples[name]) < _SAMPLE
            ):
                room = _SAMPLE - len(self._samples[name])
                self._samples[name] += filter(None, parsed[name].rows(good)[:room].to_pylist())

    def finish(self) -> None:
        if self._unsaved:
            raise RefusalError(
                "{file}: the formulas in {cells} have no saved value. Open the workbook in a "
                "spreadsheet program, have it recalculate them, and save it.",
                file=self._table.name,
                cells=some_of(sorted(self._unsaved, key=self._unsaved.__getitem__)),
            )
        for (at, _), spread in self._spreads.items():
            for code in sorted(spread.codes.keys() - self._real, reverse=True):
                if spread.stands_apart(code):
                    raise self._may_be_code(at, code, spread)
        for units in (units for units in self._effort_units.values() if len(units) > 1):
            raise RefusalError(
                "{place}: one gear's effort is given in several units: {units}. Bring them to one "
                "with {compute} effort=SQL.",
                place=self._table.place(max(units.values())),
                units=", ".join(units),
                compute=Control("compute"),
            )
        for name, sample in self._samples.items():
            if sample:
                self._require_likely_size(self._layout.found[name], float(np.median(sample)))

    def _note_effort_units(self, block: Block, parsed: Mapping[str, Parsed], good: Mask) -> None:
        """Effort has no unit of its own to be converted to."""
        if "effort" not in parsed or parsed["effort"].found.position is None:
            return
        for at in self._layout.spare:
            if not _EFFORT_UNIT.fullmatch(label(self._layout.headers[at]).words):
                continue
            for unit, spelt in _TIMES.items():
                rows = np.flatnonzero(good & block.cells[at].rows_where(spelt.fullmatch))
                gears = parsed["gear"].cells if "gear" in parsed else None
                firsts = np.unique(gears.codes[rows], return_index=True)[1] if gears else [0]
                for row in rows[firsts].tolist() if len(rows) else ():
                    units = self._effort_units[gears[row] if gears else ""]
                    units.setdefault(unit, int(block.lines[row]))

    def _note_unsaved(self, block: Block, rows: Mask) -> None:
        if self._table.sheet is None:
            return
        for header, cells in zip(self._layout.headers, block.cells, strict=False):
            unsaved = starts_with(cells.values, UNSAVED)[cells.codes]
            chosen = unsaved if mentions(self._options.where or "", header) else unsaved & rows
            for row in np.flatnonzero(chosen).tolist():
                self._unsaved[cells[row].removeprefix(UNSAVED)] = int(block.lines[row])

    def _may_be_code(self, at: int, code: float, spread: _Spread) -> RefusalError:
        header, text = self._layout.headers[at], f"{code:.15g}"
        # Where it is also a haul's number, or a true figure in another column, those must stay.
        shared = self._texts[code] or any(
            other != at and code in each.codes and not each.stands_apart(code)
            for (other, _), each in self._spreads.items()
        )
        choice = f"{header}={text}" if shared else text
        return RefusalError(
            "{place}: {header} is {code}, which looks like a code for no value: its other figures "
            "run from {least:g} to {most:g}. Pass {missing} if it is a code, or {real} if it was "
            "measured.",
            "missing",
            [choice],
            place=self._table.place(spread.lines[code]),
            header=header,
            code=text,
            least=float(spread.least),
            most=float(spread.largest.max()),
            missing=Control("missing", f'"{choice}"' if shared else choice, "="),
            real=Control("real", text, "="),
        )

    def _require_likely_size(self, found: Found, usual: float) -> None:
        column, layout = found.column, self._layout
        catches = [layout.found[name] for name in ("catch_kg", "catch_n") if name in layout.found]
        densities = [each for each in catches if is_density(each.header)]
        if column.name == "swept_area_km2" and densities and not found.parts:
            self._require_no_density(densities[0], usual)
            return
        stated = found.parts or found.position is None or label(found.header).size(column)
        if (
            column.name in self._options.unit
            or usual <= _CEILINGS[layout.kind.name, column.name][bool(stated)]
        ):
            return
        raise RefusalError(
            '{file}: "{header}" is usually {usual:,.10g} {own}, which is too much for {column}. '
            "Say which unit it is in with {unit} {column}=UNIT, from: {choices}.",
            "unit",
            column.units,
            column.name,
            file=self._table.name,
            header=found.header,
            usual=float(f"{usual:.5g}"),
            own=column.unit,
            column=column.name,
            choices=", ".join(column.units),
            unit=Control("unit"),
        )

    def _require_no_density(self, catch: Found, swept: float) -> None:
        """A density stands for the catch only where each haul is given its unit of area."""
        area = self._layout.found["swept_area_km2"]
        if area.position is not None and swept != float(area.scale):
            raise RefusalError(
                '{file}: "{header}" is a catch for each unit of area, and would be divided by the '
                "swept area again. Name the haul's own catch with {map} {column}=HEADER, or "
                "multiply the two with {compute} {column}=SQL.",
                file=self._table.name,
                header=catch.header,
                column=catch.column.name,
                map=Control("map"),
                compute=Control("compute"),
            )
