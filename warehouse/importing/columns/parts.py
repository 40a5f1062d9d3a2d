"""Values that stand in several columns: a position, a date, or a figure and its unit."""

import re
from collections.abc import Sequence
from dataclasses import replace

from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.quantities import names_foreign_unit
from warehouse.importing.columns.vocabulary import label, names_column, position_label, unit_named
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.values import dates, positions
from warehouse.importing.values.names import clean
from warehouse.storage.kinds import COLUMNS, Column
from zapas_core.messages import Control
from zapas_core.units import AREA

_SIDE = re.compile(r"\bhem|полушари|^((lat|lon)\w* )?(n ?s|e ?w|w ?e|с ю|в з)$")

_UNIT_WORDS = re.compile(r"\b(units?|uom|measure(ment)?|ед|изм|единиц[аы]?|измерения|of)\b")


def join_parts(
    layout: Layout, rows: list[list[str]], unitless: dict[str, int], options: ImportOptions
) -> None:
    """`rows` are the table's first. `unitless` are the columns whose headers name no unit."""
    for axis in positions.SIDES.keys() & layout.found.keys():
        _join_position(layout, axis, rows)
    _join_units(layout, unitless, options, rows)
    _complete_time(layout)
    _year_of_dates(layout, rows)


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


def _join_units(
    layout: Layout, unitless: dict[str, int], options: ImportOptions, rows: list[list[str]]
) -> None:
    """A column of units gives each row's figure its own."""
    spare = layout.spare
    placed = unitless | {name: each.position for name, each in layout.found.items()}
    for name, position in placed.items():
        column = layout.kind.columns[name]
        if position is None or not column.units:
            continue
        if name in unitless and position not in layout.spare:
            continue
        header = layout.headers[position]
        at = unit_column(layout.headers, spare, column, position, rows)
        if at is not None and name in options.unit:
            sizes = {unit_named(text, column) for text in _filled(rows, at)} - {None}
            if len(sizes) > 1 and not label(header).size(column):
                raise RefusalError(
                    '"{units}" gives "{header}" several units, and {unit} only one. Leave it out.',
                    units=layout.headers[at],
                    header=header,
                    unit=Control("unit", f"{name}={options.unit[name]}"),
                )
        elif at is not None:
            stated = layout.found.get(name) if label(header).size(column) else None
            layout.found[name] = replace(stated or Found(column, position, header), parts=(at,))


def unit_column(
    headers: Sequence[str], spare: list[int], column: Column, position: int, rows: list[list[str]]
) -> int | None:
    """The column that gives the units of another: one named after it, or else the nearest."""
    own = label(headers[position])
    words = {word[:5] for word in f"{own.stem} {column.headers.replace(',', '')}".split()}
    is_catch = column.name in ("catch_t", "catch_kg")
    ranked = []
    for at in spare:
        named = label(headers[at]).words
        if not re.search(r"\b(units?|uom|ед|единиц[аы])\b", named):
            continue
        of = {word[:5] for word in _UNIT_WORDS.sub("", named).split() if not word.isdigit()}
        texts = _filled(rows, at)
        fits = any(unit_named(text, column) for text in texts)
        beside = at == position + 1
        if own.size(column):
            # Beside a header with its own unit, a bare "unit" is more likely another column's.
            wanted = fits and (bool(of & words) or (not of and (is_catch or beside)))
        elif fits:
            wanted = not of or bool(of & words) or beside
        else:
            # Its units are then wrong for the column, and the rows are bad.
            named_after = bool(of) and of <= {word[:5] for word in own.stem.split()}
            counts = (
                beside and not of and any(unit_named(text, COLUMNS["catch_n"]) for text in texts)
            )
            foreign = any(names_foreign_unit(text, column) or label(text).units for text in texts)
            wanted = (is_catch and counts) or (
                foreign
                and (
                    named_after
                    or (
                        beside
                        and not of
                        and column.units is AREA
                        and any(names_foreign_unit(text, column) for text in texts)
                    )
                )
            )
        if wanted:
            ranked.append((not of & words, at < position, abs(at - position), at))
    return min(ranked)[-1] if ranked else None


def _year_of_dates(layout: Layout, rows: list[list[str]]) -> None:
    """The year may be mapped to a column of dates."""
    found = layout.found.get("year")
    if found is None or (at := found.position) is None:
        return
    texts = [re.sub(dates.TIME, "", text) for text in _filled(rows, at)]
    if not any(map(dates.year_of, texts)) and any(
        dates.readings(text)[1] for text in texts if not text.isdigit()
    ):
        column = replace(layout.kind.columns["year"], type="date")
        layout.found["year"] = Found(column, at, layout.headers[at])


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
