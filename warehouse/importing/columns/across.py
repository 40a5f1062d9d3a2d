"""A table with the years across its columns, turned so that each year has a row."""

import re
from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from warehouse.importing.columns import quantities
from warehouse.importing.columns.headers import Header, is_figure, score
from warehouse.importing.columns.layout import OWNERS
from warehouse.importing.columns.quantities import is_catch_title
from warehouse.importing.columns.vocabulary import label, names_column
from warehouse.importing.formats.tables import UNSAVED, Block, Body, Row, Table, untyped
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.values.dates import year_of
from warehouse.importing.values.names import clean
from warehouse.importing.values.numbers import NO_VALUE
from warehouse.storage.kinds import COLUMNS, Column, Kind
from zapas_core.units import MASS

_FIGURE = {"catches": "catch", "indices": "value"}
# Anything that starts as a year does. One that is none, such as 2024*, makes a bad row.
_YEAR = re.compile(r"[XY]?((?:1[89]|2[01])\d\d(?![\d]|[.,]\d*[1-9]).*)")


def turned(
    table: Table, header: Header, kind: Kind, options: ImportOptions
) -> tuple[Table, Header] | None:
    """None for a table that is the usual way round, whose `header` stands."""
    found = _row_of_years(table, header, kind, options) if kind.name in _FIGURE else None
    if found is None:
        return None
    line, cells = found
    years = _years(cells)
    naming = _naming(table, line, cells[: min(years)])
    rows = _body(table, line, cells, years)
    titles = [text for n, row in table.head if n < line for text in row if is_catch_title(text)]
    unit = _unit([*naming, *titles]) if kind.name == "catches" else ""
    if any(year_of(row[0]) for _, row in rows):
        return None
    owners = [Column(name) for name in (*OWNERS, "stock", "source")]
    mapped = {text.lower() for name, text in options.map.items() if name in (*OWNERS, "stock")}
    if options.add_up or any(
        text.lower() in mapped or any(names_column(text, each) for each in owners)
        for text in naming
    ):
        labels = [*naming, "year", ", ".join(filter(None, [_FIGURE[kind.name], unit]))]
        records = [
            (n, [*row[: len(naming)], year, row[at]])
            for n, row in rows
            if _has_figures(row, years)
            for at, year in years.items()
        ]
    else:
        named = _labelled(rows, len(naming), years, unit)
        labels = ["year", *(text for text, _ in named)]
        records = [(at + 1, [year, *(row[at] for _, row in named)]) for at, year in years.items()]
        table, line = replace(table, turned=True), 0
    if not records or len(labels) < 2:
        return None
    table = replace(table, head=[(line, labels), *records], blocks=partial(_blocks, records))
    return table, Header(line, line, tuple(labels), score(labels, kind, options))


def _row_of_years(table: Table, header: Header, kind: Kind, options: ImportOptions) -> Row | None:
    has_year = (
        "year" in options.compute
        or "year" in options.map
        or any(names_column(text, kind.columns["year"]) for text in header.labels)
    )
    for line, row in table.head:
        # Under a header with a year there are records, unless it only spans the years themselves.
        if has_year and line > header.line + (
            sum(map(bool, header.labels)) < len(header.labels) - 1
        ):
            return None
        cells = list(map(clean, row))
        years = _years(cells)
        if options.header_line not in (None, line) or len(years) < 2 or 0 in years:
            continue
        steps = [int(b[:4]) - int(a[:4]) for a, b in pairwise(years.values())]
        ordered = all(0 < step <= 10 for step in steps) or all(-10 <= step < 0 for step in steps)
        if ordered and not any(is_figure(text) for at, text in enumerate(cells) if at not in years):
            return line, cells
    return None


def _years(cells: Sequence[str]) -> dict[int, str]:
    return {at: m[1] for at, text in enumerate(cells) if (m := _YEAR.fullmatch(untyped(text)))}


def _naming(table: Table, line: int, cells: list[str]) -> list[str]:
    """The headers left of the years, which may be merged down from the row above."""
    above = next((list(map(clean, row)) for n, row in table.head if n == line - 1), [])
    spanning = sum(map(bool, above)) > 1
    return [
        text or (above[at] if spanning and at < len(above) else "") for at, text in enumerate(cells)
    ]


def _body(table: Table, line: int, header: list[str], years: dict[int, str]) -> list[Row]:
    rows = []
    for block in table.blocks(Body(line, header, years)):
        for n in range(len(block.lines)):
            place, cells = table.place(int(block.lines[n])), list(map(clean, block.row(n)))
            cells += [""] * (len(header) - len(cells))
            again = [_years(cells).get(at) for at in years if cells[at]]
            starts = [int(year[:4]) for year in again if year]
            if len(again) > 2 and starts == list(
                range(starts[0], starts[0] + len(again)) if starts else [0]
            ):
                raise RefusalError(
                    "{place} is another header, with other columns or units than the first. Put "
                    "each table in a file or a sheet of its own.",
                    place=place,
                )
            if n in block.faults and any(map(is_figure, cells[min(years) :])):
                raise RefusalError("{place}: {reason}.", place=place, reason=block.faults[n])
            rows.append((int(block.lines[n]), cells))
    return rows


def _has_figures(row: list[str], years: dict[int, str]) -> bool:
    return any(is_figure(row[at]) or row[at].startswith((UNSAVED, "#")) for at in years)


def _unit(texts: Sequence[str]) -> str:
    """The unit of mass that a header or a title gives to all the rows under it."""
    return next((label(t).unit_words for t in texts if label(t).units & MASS.keys()), "")


def _labelled(
    rows: list[Row], width: int, years: dict[int, str], unit: str
) -> list[tuple[str, list[str]]]:
    """Each row of figures under its name, with that of its section, such as `Catch, t:`."""
    named, section = [], ""
    columns = [COLUMNS[name] for name in ("catch_t", "tac_t")]
    for _, row in rows:
        texts = [text for text in row[:width] if text.lower() not in NO_VALUE]
        texts = [untyped(text) for text in texts if not is_figure(text)] or list(
            map(untyped, texts)
        )
        text = ", ".join(texts)
        known = any(names_column(text, column) for column in columns)
        if not _has_figures(row, years) and not any(row[at] for at in years):
            heads = known or text.endswith(":") or quantities.is_no_catch(text, [])
            section = text.rstrip(":") if heads else section
            continue
        if known:
            section = ""
        elif section:
            text = f"{section}, {text}"
        weighed = known or not quantities.is_no_catch(text, [])
        if weighed and not label(text).units and unit:
            text = f"{text}, {unit}"
        named.append((text, row))
    return named


def _blocks(rows: list[Row], _body: Body) -> Generator[Block]:
    yield Block.of(rows, {}, 1)
