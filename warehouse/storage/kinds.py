"""The kinds of record: their columns, the values that those may take, and what identifies one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from zapas_core.units import AREA, COUNT, LENGTH, MASS

FIRST_YEAR, LAST_YEAR = 1800, 2200


@dataclass(frozen=True)
class Column:
    """A column that Zapas knows. A number lies from `lowest` to `highest`, in its `unit`."""

    name: str
    type: Literal["text", "number", "year", "date"] = "text"
    required: bool = False
    unit: str | None = None
    lowest: float = 0
    highest: float = math.inf
    may_be_zero: bool = True

    @cached_property
    def units(self) -> Mapping[str, Fraction]:
        """The units that a file may give it in."""
        return next((each for each in (MASS, AREA, LENGTH, COUNT) if self.unit in each), {})


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of record.

    Within a stock, `key` identifies one record or, where `grouped`, a group of records that is
    compared as a whole. A record needs a value in at least one column of `one_of`.
    """

    name: str
    own_columns: tuple[Column, ...]
    key: tuple[str, ...]
    grouped: bool = False
    one_of: tuple[str, ...] = ()

    @cached_property
    def needs(self) -> list[tuple[str, ...]]:
        """A file must have one column of each of these groups."""
        required: list[tuple[str, ...]] = [
            (each.name,) for each in self.own_columns if each.required
        ]
        return [*required, self.one_of] if self.one_of else required

    @cached_property
    def columns(self) -> dict[str, Column]:
        return {column.name: column for column in (Column("stock"), *self.own_columns)}


def _required(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, required=True) for column in columns)


def _texts(*names: str) -> tuple[Column, ...]:
    return tuple(map(Column, names))


def _signed(name: str) -> Column:
    return Column(name, "number", lowest=-math.inf)


_YEAR = Column("year", "year")
_DATE = Column("date", "date")
_CATCH_T = Column("catch_t", "number", unit="t")
_CATCH_N = Column("catch_n", "number", unit="n")
_PLACE = (
    Column("lat", "number", lowest=-90, highest=90),
    Column("lon", "number", lowest=-180, highest=180),
    Column("depth_m", "number", unit="m"),
)

_KINDS = (
    Kind(
        "daily_reports",
        (
            *_required(_DATE, Column("vessel"), _CATCH_T),
            Column("effort", "number"),
            *_texts("area", "gear", "target"),
            *_PLACE,
            Column("source"),
        ),
        key=("date", "vessel"),
        grouped=True,
    ),
    Kind(
        "hauls",
        (
            *_required(_YEAR, Column("haul"), Column("swept_area_km2", "number", unit="km2")),
            Column("catch_kg", "number", unit="kg"),
            _CATCH_N,
            *_texts("survey", "stratum", "stage"),
            _DATE,
            *_PLACE,
        ),
        key=("year", "survey", "haul", "stage"),
        one_of=("catch_kg", "catch_n"),
    ),
    Kind(
        "strata",
        (
            *_required(
                Column("stratum"), Column("area_km2", "number", unit="km2", may_be_zero=False)
            ),
            _YEAR,
            Column("survey"),
        ),
        key=("year", "survey", "stratum"),
    ),
    Kind(
        "catches",
        (
            *_required(_YEAR),
            _CATCH_T,
            _CATCH_N,
            Column("tac_t", "number", unit="t"),
            Column("source"),
            Column("catch_mid_date", "date"),
        ),
        key=("year", "source"),
        one_of=("catch_t", "catch_n", "tac_t"),
    ),
    Kind(
        "indices",
        (
            *_required(_YEAR, Column("series"), Column("value", "number")),
            Column("se_log", "number"),
            Column("unit"),
            Column("survey_mid_date", "date"),
        ),
        key=("year", "series"),
    ),
    Kind(
        "specimens",
        (
            *_required(
                _YEAR,
                Column("carapace_width_mm", "number", unit="mm", may_be_zero=False),
                Column("chela_height_mm", "number", unit="mm", may_be_zero=False),
            ),
            Column("haul"),
        ),
        key=("year", "haul"),
        grouped=True,
    ),
    Kind(
        "published",
        (
            *_required(Column("quantity"), _signed("value"), *_texts("unit", "source")),
            _YEAR,
            _signed("lower"),
            _signed("upper"),
        ),
        key=("year", "quantity", "source"),
    ),
)
KINDS = {kind.name: kind for kind in _KINDS}
