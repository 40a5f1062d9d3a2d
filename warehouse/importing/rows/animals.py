"""Rows of specimens: the animals that each stands for, and weights that no such animal has."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from warehouse.importing.columns.layout import Found
from warehouse.importing.formats.tables import Cells, Mask
from warehouse.importing.refusals import SHOWN
from warehouse.importing.rows.cells import Parsed
from warehouse.records.specimens import lines_named
from zapas_core.messages import N_, Control

NO_ANIMALS = N_("skipped as counting no animal")

# Grams for each cubic centimetre of size. Crabs have 0.2 to 0.7 by width, and fish 0.001 to 0.03.
# A wrong unit of size or of weight moves it a thousandfold.
_POSSIBLE_BUILD = {"carapace_width_mm": (0.003, 25), "length_mm": (0.00005, 2.5)}
# Scales at sea may show this much for an animal that weighs next to nothing.
_LEAST_SURE_GRAMS = 5


def figures(parsed: Parsed) -> NDArray[Any]:
    """A number for each row, NaN where it has none."""
    values: NDArray[Any] = parsed.values.to_numpy(zero_copy_only=False)[parsed.cells.codes]
    return values


def times_count(found: Found, factor: Parsed | None, count: Parsed) -> Parsed:
    """The sampling factors of rows that each hold `count` animals. A bad factor stays bad."""
    if factor is None:
        return replace(count, found=found, faults=[])
    codes = factor.cells.codes
    return Parsed(
        found,
        Cells(factor.cells.values.take(codes), np.arange(len(codes), dtype=np.int32)),
        pa.array(np.nan_to_num(figures(factor), nan=1) * figures(count), from_pandas=True),
        [(broken[codes], words) for broken, words in factor.faults],
    )


class Unmeasured:
    """No animal has a weight or a claw of zero, so such a cell stands for no measurement."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._lines: dict[str, list[int]] = {}

    def clear(self, parsed: dict[str, Parsed], lines: NDArray[Any], rows: Mask) -> None:
        """Take the zeros out of `parsed`, and note those among `rows`."""
        for name in sorted(parsed.keys() & {"weight_kg", "chela_height_mm"}):
            each = parsed[name]
            self._lines.setdefault(each.found.header, []).extend(lines[rows & (figures(each) == 0)])
            values = pc.if_else(pc.equal(each.values, 0), None, each.values)
            parsed[name] = replace(each, values=values)

    def notes(self) -> list[str]:
        return [
            N_(
                "{file}, {lines}: {header} is 0, and was taken as not measured.",
                file=self._file,
                lines=lines_named(list(map(int, lines[:SHOWN])), len(lines)),
                header=header,
            )
            for header, lines in self._lines.items()
            if lines
        ]


def impossible_weights(parsed: Mapping[str, Parsed]) -> list[tuple[Mask, str]]:
    """Each weight is held to the animal's width, or else to its length."""
    if "weight_kg" not in parsed:
        return []
    weight, problems = parsed["weight_kg"], list[tuple[Mask, str]]()
    grams = 1000 * figures(weight)
    for name in (name for name in _POSSIBLE_BUILD if name in parsed):
        volume, (least, most) = (figures(parsed[name]) / 10) ** 3, _POSSIBLE_BUILD[name]
        values = {"weight": weight.found.header, "size": parsed[name].found.header}
        heavy = N_(
            "{weight} is far too heavy for {size}, as if in another unit (for a whole column, "
            "pass {grams} or {centimetres})",
            grams=Control("unit", "weight_kg=g"),
            centimetres=Control("unit", f"{name}=cm"),
            **values,
        )
        light = N_(
            "{weight} is far too light for {size}, as if in another unit (for a whole column, "
            "pass {kilograms} or {millimetres})",
            kilograms=Control("unit", "weight_kg=kg"),
            millimetres=Control("unit", f"{name}=mm"),
            **values,
        )
        problems.append((grams > np.maximum(most * volume, _LEAST_SURE_GRAMS), heavy))
        problems.append((grams < least * volume, light))
        grams = np.where(np.isnan(volume), grams, np.nan)
    return problems
