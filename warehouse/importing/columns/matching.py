"""Matching a file's headers, and the options, to the columns of a kind of record."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from warehouse.importing.columns.animals import find_count, weigh_by_size
from warehouse.importing.columns.headers import Header, is_header
from warehouse.importing.columns.layout import OWNERS, Found, Layout, units_of
from warehouse.importing.columns.parts import join_parts
from warehouse.importing.columns.quantities import is_catch_title, may_hold, names_foreign_unit
from warehouse.importing.columns.vocabulary import (
    label,
    names_column,
    position_label,
    side_named,
    unit_named,
)
from warehouse.importing.formats.tables import Table
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import OptionError, RefusalError
from warehouse.importing.values import positions
from warehouse.importing.values.names import clean
from warehouse.storage.kinds import COLUMNS, Column, Kind
from zapas_core.messages import N_, Control, joined, listed
from zapas_core.units import COUNT, LENGTH, MASS

# Words that head an index's values or its name, whichever the file does not have otherwise.
_INDEX_WORDS = ("index", "индекс", "cpue", "survey", "съемка")
_STRING = re.compile(r"string|^set|поряд|постанов")
_CODE = re.compile(r"\b(code|id|код|номер)\b")


def check_options(kind: Kind, options: ImportOptions) -> None:
    """Refuse a column or a unit that the kind does not have."""
    given = {"map": options.map, "unit": options.unit, "compute": options.compute}
    for option, names in given.items():
        mappable = (*OWNERS, "count") if kind.name == "specimens" else OWNERS
        known = [*kind.columns, *(mappable if option == "map" else ())]
        for name in names.keys() - known:
            raise OptionError(
                '{option}: {kind} have no column "{name}". Left of "=" goes one of: {choices}.',
                option=Control(option),
                kind=kind.name,
                name=name,
                choices=", ".join(known),
            )
    for name in options.compute.keys() & options.map.keys():
        raise OptionError(
            "{name} is given by both {map} and {compute}. Keep one.",
            name=name,
            map=Control("map"),
            compute=Control("compute"),
        )
    for name, unit in options.unit.items():
        column = kind.columns[name]
        if not (choices := units_of(column)):
            raise OptionError(
                "{unit}: {name} is stored as it is given. Leave its unit out.",
                name=name,
                unit=Control("unit"),
            )
        if unit.lower() not in choices and not unit_named(unit, column):
            raise OptionError(
                '{unit_option}: "{unit}" is not a unit of {name}. Choose from: {choices}.',
                unit=unit,
                name=name,
                choices=", ".join(choices),
                unit_option=Control("unit"),
            )


def match_columns(layout: Layout, table: Table, header: Header, options: ImportOptions) -> None:
    """Lay the kind's columns over the header: first those that the options name."""
    place, kind = table.place(header.line), layout.kind
    mapped = {
        name: _mapped(layout, name, asked, place) for name, asked in options.map.items() if asked
    }
    for name in options.compute:
        layout.found[name] = _in_unit(kind.columns[name], None, name, options, place)
    for name in (name for name in kind.columns if name in mapped):
        text = layout.headers[mapped[name]]
        layout.found[name] = _in_unit(kind.columns[name], mapped[name], text, options, place)
    unitless: dict[str, int] = {}
    # A header with no unit goes to the column whose unit was given.
    for column in sorted(kind.columns.values(), key=lambda each: each.name not in options.unit):
        if column.name in layout.found or column.name in options.map:
            continue
        free = [at for at in layout.spare if at not in mapped.values()]
        if (at := _recognised(layout, column, free, options, place)) is None:
            continue
        if _lacks_unit(column, layout.headers[at], options):
            unitless[column.name] = at
        else:
            layout.found[column.name] = _in_unit(column, at, layout.headers[at], options, place)
    for name in OWNERS:
        at = mapped.get(name)
        if name not in options.map:
            at = _recognised(layout, Column(name), layout.spare, options, place)
        layout.owners |= {} if at is None else {name: at}
    rows = [cells for line, cells in table.head if line > header.last_line]
    join_parts(layout, rows, unitless, options)
    titles = [text for line, cells in table.head if line < header.line for text in cells]
    for name in mapped.keys() & layout.found.keys() - options.unit.keys():
        _require_unit_of_title(layout.found[name], titles, place)
    if kind.name == "indices":
        _name_the_index(layout)
    if kind.name == "specimens":
        find_count(layout, mapped.get("count"), rows, options, place)
        if unitless.get("weight_kg") in layout.spare:
            weigh_by_size(layout, unitless["weight_kg"], rows, place)
    for name, at in unitless.items():
        if at in layout.spare and not (name != "tac_t" and _has_catch(layout, name)):
            _require_unit_of_title(Found(kind.columns[name], at, layout.headers[at]), titles, place)
            raise _no_unit(place, layout.headers[at], kind.columns[name])


def require_columns(layout: Layout, options: ImportOptions, place: str) -> None:
    kind = layout.kind
    missing = [need for need in kind.needs if not layout.found.keys() & need]
    if layout.wide_holds == "se_log":
        missing = [need for need in missing if need != ("value",)]
    if missing:
        raise _no_column(layout, missing, place)
    for name in options.unit.keys() - layout.found.keys():
        raise RefusalError(
            "{place}: {unit} names {name}, which the file does not have. Name its header with "
            "{map} {name}=HEADER.",
            "map",
            filter(None, layout.headers),
            name,
            place=place,
            name=name,
            unit=Control("unit"),
            map=Control("map"),
        )


def in_unit(
    column: Column, position: int, header: str, options: ImportOptions, place: str
) -> Found:
    """A column of a wide table, whose header or the options must give its unit."""
    if _lacks_unit(column, header, options):
        raise _no_unit(place, header, column)
    return _in_unit(column, position, header, options, place)


def _no_column(layout: Layout, missing: list[tuple[str, ...]], place: str) -> RefusalError:
    kind, first = layout.kind, layout.kind.columns[missing[0][0]]
    spare = [layout.headers[at] for at in layout.spare if layout.headers[at]]
    spare = [text for text in spare if may_hold(text, first)]
    words = {word[:4] for word in label(first.name).stem.split()}
    alike = [text for text in spare if words & {word[:4] for word in label(text).stem.split()}]
    header = alike[0] if len(alike) == 1 else "HEADER"
    naming: str = Control("map", f'{first.name}="{header}"')
    if first.units:
        naming = N_(
            "{naming}, and its unit with {unit}",
            naming=naming,
            unit=Control("unit", f"{first.name}=UNIT"),
        )
    needs = listed(listed(need, "or") for need in missing)
    said = [
        N_(
            "{place}: there is no column for {needs}, which {kind} need. The header has: "
            "{headers}. Name the column with {naming}, or work it out with {compute} "
            "{column}=SQL. If that is not the header, pass {header_line}.",
            place=place,
            needs=needs,
            kind=kind.name,
            headers=_shown(layout.headers),
            naming=naming,
            column=first.name,
            compute=Control("compute"),
            header_line=Control("header_line"),
        )
    ]
    if kind.name == "hauls" and first.name in ("catch_kg", "swept_area_km2"):
        said.append(
            N_(
                "If hauls and catches are in two tables, import the catches with {haul_table}.",
                haul_table=Control("haul_table", "FILE"),
            )
        )
    return RefusalError(joined(said), "map", spare, first.name)


def _no_unit(place: str, header: str, column: Column) -> RefusalError:
    first, second = ("g", "kg") if column.name == "weight_kg" else list(column.units)[:2]
    return RefusalError(
        '{place}: "{header}" does not say clearly which unit it is in, so it could be {first} or '
        "{second}. Say which with {unit} {column}={first} or {unit} {column}={second}.",
        "unit",
        column.units,
        column.name,
        place=place,
        header=header,
        first=first,
        second=second,
        column=column.name,
        unit=Control("unit"),
    )


def _require_unit_of_title(found: Found, titles: Sequence[str], place: str) -> None:
    """A mapped header with no unit is in the column's own, unless the table's title has another."""
    column = found.column
    if column.units is not MASS or found.parts or label(found.header).size(column):
        return
    for title in titles:
        named = label(title)
        if (not named.stem or is_catch_title(title)) and named.size(column) not in (None, 1):
            raise RefusalError(
                '{place}: "{header}" names no unit, but above the table stands "{title}". Say '
                "which it is in: {titled} or {own}.",
                "unit",
                [named.unit_words, column.unit or ""],
                column.name,
                place=place,
                header=found.header,
                title=title[:80],
                titled=Control("unit", f'{column.name}="{named.unit_words}"'),
                own=Control("unit", f"{column.name}={column.unit}"),
            )


def _shown(headers: Sequence[str]) -> str:
    return ", ".join(f'"{header[:60]}"' for header in headers[:40] if header)


def _mapped(layout: Layout, name: str, asked: str, place: str) -> int:
    headers = layout.headers
    matches = (
        [at for at, text in enumerate(headers) if text.lower() == clean(asked).lower()]
        or [at for at, text in enumerate(headers) if label(text).words == label(asked).words != ""]
        or [at for at, text in enumerate(headers) if is_header(asked, text)]
        or [at for at, text in enumerate(headers) if not text and asked == f"column_{at + 1}"]
    )
    if len(matches) == 1:
        return matches[0]
    problem = (
        N_("two columns are headed so. Rename one") if matches else N_("there is no such header")
    )
    raise RefusalError(
        '{place}: {map} looks for {name} under "{asked}", but {problem}. Choose from: {headers}.',
        "map",
        filter(None, headers),
        name,
        place=place,
        name=name,
        asked=asked,
        problem=problem,
        headers=_shown(headers),
        map=Control("map"),
    )


def _recognised(
    layout: Layout, column: Column, free: list[int], options: ImportOptions, place: str
) -> int | None:
    headers = layout.headers
    matches = [at for at in free if names_column(headers[at], column)]
    if column.name in positions.SIDES:
        matches = [
            at for at in matches if position_label(headers[at], column.name) == "deg"
        ] or matches
    exact = [at for at in matches if label(headers[at]).words == label(column.name).words]
    with_unit = [at for at in matches if label(headers[at]).size(column)]
    matches = exact or with_unit or matches
    if column.name == "weight_kg":
        # A weight that only some animals have gives way to one that all have.
        matches = [at for at in matches if "measured" not in label(headers[at]).words] or matches
    if column.name == "haul" and layout.kind.name == "hauls":
        matches = [at for at in matches if not _STRING.search(label(headers[at]).words)] or matches
    # A code and a name side by side say the same, but a route goes by one of them.
    codes = [at for at in matches if _CODE.search(label(headers[at]).words)]
    if len(matches) == 2 and len(codes) == 1:
        if column.name == "vessel":
            matches.remove(codes[0])
        elif column.name == "zone" or (column.name == "species" and not options.route):
            matches = codes
    if len(matches) < 2:
        return next(iter(matches), None)
    rivals = [headers[at] for at in matches]
    remedy = N_(
        'Choose one, as in {map} {column}="{first}"',
        column=column.name,
        first=rivals[0],
        map=Control("map"),
    )
    if len({text.lower() for text in rivals}) == 1:
        remedy = N_("Rename one of them")
    raise RefusalError(
        "{place}: two columns could hold {column}: {rivals}. {remedy}.",
        "map",
        rivals,
        column.name,
        place=place,
        column=column.name,
        rivals=_shown(rivals),
        remedy=remedy,
    )


def _lacks_unit(column: Column, header: str, options: ImportOptions) -> bool:
    """Depths and sizes have one customary unit. Catches and areas have none."""
    if not column.units or column.units is LENGTH or column.name in options.unit:
        return False
    a_count = column.units is COUNT and not names_column(header, COLUMNS["catch_t"])
    return not (label(header).size(column) or a_count)


def _has_catch(layout: Layout, name: str) -> bool:
    return name.startswith("catch") and bool(
        layout.found.keys() & {"catch_t", "catch_kg", "catch_n"}
    )


def _in_unit(
    column: Column, position: int | None, header: str, options: ImportOptions, place: str
) -> Found:
    named, asked = label(header), options.unit.get(column.name)
    found = Found(column, position, header or column.name)
    if column.name in positions.SIDES:
        side = side_named(header, column.name)
        packed = next((form for form in positions.FORMS[1:3] if form in named.words.split()), None)
        return replace(found, unit=asked.lower() if asked else packed, side=side)
    if column.name == "effort":
        return replace(
            found, scale=Fraction(named.times), unit=f"x{named.times}" if named.times > 1 else None
        )
    if not column.units:
        return found
    if asked is not None:
        return replace(found, scale=unit_named(asked, column) or Fraction(1), unit=asked.lower())
    if position is not None and names_foreign_unit(header, column):
        raise RefusalError(
            '{place}: "{header}" does not seem to be in any unit of {column}: {choices}. Name '
            "another header with {map}, or work the column out with {compute} {column}=SQL.",
            place=place,
            header=header,
            column=column.name,
            choices=", ".join(column.units),
            map=Control("map"),
            compute=Control("compute"),
        )
    if size := named.size(column):
        return replace(found, scale=size, unit=named.unit_words)
    of_catches = (*MASS, *COUNT) if column.name.startswith(("catch", "tac")) else ()
    if named.times > 1 or named.units & {*column.units, *of_catches}:
        raise _no_unit(place, header, column)
    return replace(found, unit=column.unit)


def _name_the_index(layout: Layout) -> None:
    """A file of one index names it, and its unit, in the header over its values."""
    columns, found = layout.kind.columns, layout.found
    lacking = [name for name in ("series", "value") if name not in found]
    either = [at for at in layout.spare if label(layout.headers[at]).stem in _INDEX_WORDS]
    if len(lacking) == len(either) == 1:
        found[lacking[0]] = Found(columns[lacking[0]], either[0], layout.headers[either[0]])
    elif "se_log" in found and "value" in lacking and len(either) == 1:
        found["value"] = Found(columns["value"], either[0], layout.headers[either[0]])
    if "value" not in found:
        return
    header = found["value"].header
    if "series" not in found and not names_column(header, columns["value"]):
        layout.constants["series"] = header
    unit = re.search(r"(?:, |\()([^()]+)\)?$", header)
    if "unit" not in found and unit and label(header).unit_words:
        layout.constants["unit"] = unit[1]
    layout.work_out(*layout.constants)
