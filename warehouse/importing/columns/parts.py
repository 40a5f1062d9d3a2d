"""Values that stand in several columns: a position, a date, or a catch and its unit."""

import re
from dataclasses import replace

from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.vocabulary import label, names_column, position_label, unit_named
from warehouse.importing.options import ImportOptions
from warehouse.importing.values import positions
from warehouse.importing.values.names import clean
from warehouse.storage.kinds import Column

_SIDE = re.compile(r"\bhem|полушари|^((lat|lon)\w* )?(n ?s|e ?w|w ?e|с ю|в з)$")


def join_parts(
    layout: Layout, rows: list[list[str]], unitless: dict[str, int], options: ImportOptions
) -> None:
    """`rows` are the table's first. `unitless` are the columns whose headers name no unit."""
    for axis in positions.SIDES.keys() & layout.found.keys():
        _join_position(layout, axis, rows)
    _join_unit(layout, unitless, options, rows)
    _complete_time(layout)


def _join_position(layout: Layout, axis: str, rows: list[list[str]]) -> None:
    """Minutes, seconds and the hemisphere may each have a column of their own."""
    found = layout.found[axis]
    if found.position is None:
        return
    parts = [
        at
        for part in ("min", "sec")
        for at in layout.spare
        if position_label(layout.headers[at], axis) == part
    ]
    last = max([found.position, *parts])
    spare = layout.spare
    beside = [at for at in (last + 1, found.position - 1) if at in spare]
    for at in (*beside, *(at for at in spare if _SIDE.search(label(layout.headers[at]).words))):
        sides = [positions.side_of(text, axis) for text in _filled(rows, at)]
        if sides and all(sides) and _names_a_side(layout.headers[at], axis):
            parts.append(at)
            break
    layout.found[axis] = replace(found, parts=tuple(parts))


def _join_unit(
    layout: Layout, unitless: dict[str, int], options: ImportOptions, rows: list[list[str]]
) -> None:
    """A column of units gives each row's catch its own."""
    name = "catch_kg" if "catch_kg" in layout.kind.columns else "catch_t"
    found, column = layout.found.get(name), layout.kind.columns.get(name)
    position = found.position if found else unitless.get(name)
    if column is None or position is None or name in options.unit:
        return
    header = layout.headers[position]
    for at in layout.spare:
        if names_column(layout.headers[at], Column("unit")) and any(
            unit_named(text, column) for text in _filled(rows, at)
        ):
            stated = found if label(header).size(column) else None
            layout.found[name] = replace(stated or Found(column, position, header), parts=(at,))
            return


def _complete_time(layout: Layout) -> None:
    """A date may stand in three columns, and a haul's year in its date."""
    kind, found = layout.kind, layout.found
    if ("date",) in kind.needs and "date" not in found:
        named = [
            [at for at in layout.spare if names_column(layout.headers[at], Column(part))]
            for part in ("year", "month", "day")
        ]
        if all(len(each) == 1 for each in named):
            [year], [month], [day] = named
            header = "-".join(layout.headers[at] for at in (year, month, day))
            found["date"] = Found(kind.columns["date"], year, header, parts=(month, day))
    dated = "date" in found and found["date"].position is not None
    if ("year",) in kind.needs and "year" not in found and dated:
        layout.year_from_date = True
        layout.work_out("year")


def _filled(rows: list[list[str]], at: int) -> list[str]:
    return [text for row in rows if at < len(row) and (text := clean(row[at]))]


def _names_a_side(header: str, axis: str) -> bool:
    words = label(header).words
    if not words or "dir" in words or _SIDE.search(words):
        return True
    return position_label(words.split()[0], axis) is not None
