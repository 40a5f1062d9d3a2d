"""Which of a file's columns holds what, and in which unit."""

from dataclasses import dataclass, field
from fractions import Fraction

from warehouse.importing.values import positions
from warehouse.records.kept import BLANK_PARTS
from warehouse.storage.kinds import Column, Kind

# Columns that say whose a row is. They are kept, like any that Zapas does not know.
OWNERS = ("species", "zone")
# Columns that the views add to a record's own.
_VIEW_COLUMNS = frozenset({"zone", "season", "flags", "import", "file", "line"})


@dataclass(frozen=True)
class Found:
    """A known column. It has no `position` where it is worked out and not read.

    Its values times `scale` are in the column's own unit. A value may go on in the columns `parts`:
    minutes and hemisphere, month and day, or a catch's unit. A header may name a position's `side`.
    """

    column: Column
    position: int | None
    header: str
    scale: Fraction = Fraction(1)
    unit: str | None = None
    side: int = 1
    parts: tuple[int, ...] = ()


@dataclass
class Layout:
    """A file's known columns, and the positions of its other columns by their stored names.

    `wide` are the columns of a wide table that each hold one series, fleet or source. Those
    headed `totals` hold the sum of the fleets. Catches that are `summed` keep one more column.
    `count` is a spare column that says how many specimens a row holds.
    """

    kind: Kind
    headers: tuple[str, ...]
    found: dict[str, Found] = field(default_factory=dict)
    owners: dict[str, int] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    wide: list[Found] = field(default_factory=list)
    wide_holds: str | None = None
    totals: list[str] = field(default_factory=list)
    year_from_date: bool = False
    summed: bool = False
    count: Found | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def read(self) -> dict[int, Found]:
        """The columns that are read as known ones, by position."""
        every = (*self.wide, *self.found.values())
        return {each.position: each for each in every if each.position is not None}

    @property
    def spare(self) -> list[int]:
        used = {*self.read, *(part for each in self.found.values() for part in each.parts)}
        return [position for position in range(len(self.headers)) if position not in used]

    @property
    def kept(self) -> dict[str, int]:
        """Names are in lower case, since SQL cannot tell two apart by case."""
        reserved = _VIEW_COLUMNS | self.kind.columns.keys()
        headers = [header.lower() for header in self.headers]
        fleets = [each.position for each in self.wide if self.wide_holds == "fleets"]
        twice = [each.position for each in self.found.values() if _is_also_kept(each)]
        kept: dict[str, int] = {}
        for position in sorted(
            [*self.spare, *(each for each in fleets + twice if each is not None)]
        ):
            name = headers[position] or f"column_{position + 1}"
            while (
                name in reserved or name in kept or (name != headers[position] and name in headers)
            ):
                name += "_in_file"
            kept[name] = position
        return kept | ({BLANK_PARTS: len(headers)} if self.summed else {})

    def work_out(self, *names: str) -> None:
        self.found |= {name: Found(self.kind.columns[name], None, name) for name in names}


def _is_also_kept(found: Found) -> bool:
    """Dates that give only their year, and an institute's own codes under its own header."""
    name = found.column.name
    if name in ("sex", "shell"):
        return found.header.lower() != name
    return (name, found.column.type) == ("year", "date")


def units_of(column: Column) -> list[str]:
    return list(positions.FORMS if column.name in positions.SIDES else column.units)
