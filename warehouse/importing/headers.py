"""Step 2: which of a file's columns holds what, and in which unit."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from warehouse.errors import WarehouseError
from warehouse.importing.kinds import Column, Kind, OptionError
from warehouse.importing.options import ImportOptions
from warehouse.importing.results import listed

# Columns that the views add to a record's own.
_VIEW_COLUMNS = frozenset({"zone", "season", "flags", "import", "file", "line"})


@dataclass(frozen=True)
class Found:
    """A known column in a file. Its values times `scale` are in the column's own unit."""

    column: Column
    position: int
    header: str
    scale: Fraction


@dataclass(frozen=True)
class Layout:
    """A file's known columns, and the positions of its other columns, by their stored names."""

    kind: Kind
    width: int
    found: dict[str, Found]
    kept: dict[str, int]


def check_options(kind: Kind, options: ImportOptions) -> None:
    """Refuse a column or a unit that the kind does not have."""
    for option, names in (("--map", options.map), ("--unit", options.unit)):
        for name in names:
            if name not in kind.columns:
                raise OptionError(
                    f'{option}: {kind.name} have no column "{name}". Left of "=" goes one of: '
                    f"{', '.join(kind.columns)}."
                )
    for name, unit in options.unit.items():
        units = kind.columns[name].units
        if not units:
            raise OptionError(f"--unit: {name} is stored as it is given. Leave its unit out.")
        if unit.lower() not in units:
            raise OptionError(
                f'--unit: "{unit}" is not a unit of {name}. Choose from: {", ".join(units)}.'
            )


def match_header(kind: Kind, header: Sequence[str], options: ImportOptions, place: str) -> Layout:
    """Lay the kind's columns over a header. `place` names the header's line in errors."""
    names = [_plain(text) for text in header]
    for name in filter(None, names):
        if names.count(name) > 1:
            raise WarehouseError(f'{place}: two columns are headed "{name}". Rename one of them.')
    positions = _positions(kind, names, options, place)
    _require_columns(kind, names, positions, place)
    for name in options.unit.keys() - positions.keys():
        raise WarehouseError(
            f"{place}: --unit names {name}, which the file does not have. Name its header with "
            f"--map {name}=HEADER."
        )
    found = {}
    for name, position in positions.items():
        column, text = kind.columns[name], header[position].strip()
        found[name] = Found(column, position, text, _scale(column, text, options, place))
    return Layout(kind, len(header), found, _kept(kind, names, set(positions.values())))


def _plain(header: str) -> str:
    return " ".join(header.replace("\ufeff", "").split()).lower()


def _positions(kind: Kind, names: list[str], options: ImportOptions, place: str) -> dict[str, int]:
    mapped = {name: _plain(header) for name, header in options.map.items()}
    positions = {}
    for name in kind.columns:
        if name in mapped and mapped[name] not in names:
            raise WarehouseError(
                f'{place}: --map looks for {name} under "{options.map[name]}", but there is no '
                f"such header. Choose from: {_shown(names)}."
            )
        if name in mapped or (name in names and name not in mapped.values()):
            positions[name] = names.index(mapped.get(name, name))
    return positions


def _require_columns(kind: Kind, names: list[str], positions: dict[str, int], place: str) -> None:
    needs: list[tuple[str, ...]] = [(each.name,) for each in kind.own_columns if each.required]
    missing = [need for need in (*needs, kind.one_of) if need and not positions.keys() & need]
    if not missing:
        return
    first = kind.columns[missing[0][0]]
    spare = [name for position, name in enumerate(names) if position not in positions.values()]
    guess = next(iter(difflib.get_close_matches(first.name, spare)), "HEADER")
    unit = f", and its unit with --unit {first.name}=UNIT" if first.units else ""
    raise WarehouseError(
        f"{place}: there is no column for {listed(listed(need, 'or') for need in missing)}, which "
        f"{kind.name} need. The header has: {_shown(names)}. Put the header on the first line, "
        f'or name the column with --map {first.name}="{guess}"{unit}.'
    )


def _shown(names: list[str]) -> str:
    return ", ".join(f'"{name[:60]}"' for name in names[:40] if name)


def _scale(column: Column, header: str, options: ImportOptions, place: str) -> Fraction:
    if column.unit is None:
        return Fraction(1)
    if column.name in options.unit:
        return column.units[options.unit[column.name].lower()] / column.units[column.unit]
    for word in re.findall(r"[^\W_]+", header.lower()):
        if word in column.units and word != column.unit:
            raise WarehouseError(
                f'{place}: "{header}" seems to be in {word}, but {column.name} is in '
                f"{column.unit}. Say which it is with --unit {column.name}={word} or "
                f"--unit {column.name}={column.unit}."
            )
    return Fraction(1)


def _kept(kind: Kind, names: list[str], used: set[int]) -> dict[str, int]:
    """Names are in lower case, since SQL cannot tell two apart by case."""
    reserved = _VIEW_COLUMNS | kind.columns.keys()
    kept: dict[str, int] = {}
    for position, header in enumerate(names):
        if position in used:
            continue
        name = header or f"column_{position + 1}"
        while name in reserved or name in kept or (name != header and name in names):
            name += "_in_file"
        kept[name] = position
    return kept
