"""Finding a table's header among the titles above it. It may be two rows deep."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from warehouse.importing.columns.vocabulary import label, names_column, position_label
from warehouse.importing.formats.tables import COLUMNS, Row, Table
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.values import dates, numbers
from warehouse.importing.values.names import clean
from warehouse.storage.kinds import Kind
from zapas_core.messages import Control

_SEARCHED_ROWS = 100


@dataclass(frozen=True)
class Header:
    """A header from `line` to `last_line`, and how well it suits a kind of record.

    `score` counts the kind's needs that it meets, its known columns, and those with a unit.
    """

    line: int
    last_line: int
    labels: tuple[str, ...]
    score: tuple[int, int, int]


def find_header(table: Table, kind: Kind, options: ImportOptions) -> Header | None:
    """The first row, or pair of rows, that meets the most needs."""
    head = table.head
    best: Header | None = None
    for index, (line, _) in enumerate(head):
        if options.header_line not in (None, line) or (index >= _SEARCHED_ROWS and best):
            continue
        complete = best is not None and best.score[0] == len(kind.needs)
        if best and complete and line > best.last_line + 1:
            break
        near = [(n, list(map(clean, cells[: COLUMNS + 1]))) for n, cells in head[index : index + 3]]
        for header in _candidates(near, kind, options):
            if best is None or _rank(header) > _rank(best):
                best = header
    if best is None:
        return None
    rows = [cells for line, cells in head if line > best.last_line]
    # R writes no header over its row names.
    if (
        rows
        and all(len(row) == len(best.labels) + 1 and row[-1] for row in rows)
        and all(row[0] == str(number) for number, row in enumerate(rows, 1))
    ):
        return Header(best.line, best.last_line, ("", *best.labels), best.score)
    return best


def score(labels: Sequence[str], kind: Kind, options: ImportOptions) -> tuple[int, int, int]:
    met, known, with_unit = set(options.compute), 0, 0
    for text in set(labels) - {""}:
        names = [name for name in _columns_named(text, kind) if name not in options.map]
        names += [name for name, asked in options.map.items() if is_header(asked, text)]
        columns = [kind.columns[name] for name in names if name in kind.columns]
        met.update(names)
        known += bool(columns)
        with_unit += any(label(text).size(column) for column in columns)
    return sum(bool(met & set(need)) for need in kind.needs), known, with_unit


@lru_cache(maxsize=1 << 12)
def _columns_named(text: str, kind: Kind) -> tuple[str, ...]:
    if sum(map(str.isalpha, text)) < 2:
        return ()
    return tuple(name for name, column in kind.columns.items() if names_column(text, column))


def is_header(asked: str, header: str) -> bool:
    """Whether `--map` may mean this header, which it may give without its unit."""
    wanted, found = label(asked), label(header)
    if not wanted.words:
        return bool(asked) and clean(asked) == header
    return wanted.words in (found.words, found.stem)


def is_figure(text: str) -> bool:
    return any(map(str.isdigit, text)) and bool(numbers.readings(text) or dates.readings(text)[1])


def require_only_titles_above(table: Table, header: Header) -> None:
    """Rows above the header are not read, so they must not be records."""
    width = sum(map(bool, header.labels))
    for line, cells in table.head:
        if line >= header.line:
            return
        filled = [text for text in map(clean, cells) if text]
        if len(filled) >= max(0.7 * width, 2) and sum(map(is_figure, filled)) > max(
            width / 2 - 1, 1
        ):
            raise RefusalError(
                "{place} looks like a record, but the header seems to be below it, on line "
                "{line}. Keep one table in the file, or pass {header_line} {line} to leave out "
                "all that is above.",
                "header_line",
                [str(header.line)],
                place=table.place(line),
                line=header.line,
                header_line=Control("header_line"),
            )


def _rank(header: Header) -> tuple[int, ...]:
    # Of rows that know as much, a title has fewer cells than a header, and a record has figures.
    words = sum(bool(text) and not is_figure(text) for text in header.labels)
    return (*header.score, words)


def _candidates(rows: list[Row], kind: Kind, options: ImportOptions) -> Iterator[Header]:
    (line, upper), *below = rows

    def header(labels: list[str], depth: int) -> Header:
        # Russian forms number their columns in a row of its own.
        under = [text for _, cells in rows[depth : depth + 1] for text in cells if text]
        numbered = len(under) > 1 and under == [str(n + 1) for n in range(len(under))]
        last = rows[depth if numbered else depth - 1][0]
        return Header(line, last, tuple(labels), score(labels, kind, options))

    single = header(upper, 1)
    if not below or any(map(is_figure, below[0][1])):
        yield single
        return
    lower = below[0][1]
    if single.score[1] and _is_row_of_units(lower):
        yield header(_with_units(upper, lower), 2)
        return
    yield single
    pair = header(_stacked(upper, lower, kind), 2)
    hanging = any(under and not over for over, under in zip(upper, lower, strict=False))
    if pair.score > score(lower, kind, options) and (pair.score > single.score or hanging):
        yield pair


def _is_unit(text: str) -> bool:
    named = label(text)
    return not named.stem and (bool(named.units) or named.times > 1)


def _is_part_of_position(text: str) -> bool:
    return bool(label(text).words) and any(
        position_label(f"{axis} {text}", axis) for axis in ("lat", "lon")
    )


def _is_row_of_units(cells: list[str]) -> bool:
    filled = [text for text in cells if text.lower() not in numbers.NO_VALUE]
    marked = [
        text
        for text in filled
        if _is_unit(text) or _is_part_of_position(text) or re.fullmatch(r"[(\[].*[)\]]", text)
    ]
    return len(marked) >= 0.4 * len(filled) > 0


def _pairs(upper: list[str], lower: list[str]) -> Iterator[tuple[str, str, str]]:
    """For each column: the cell above, the merged cell that reaches over it, and the cell below."""
    width = max(len(upper), len(lower))
    group = ""
    for over, under in zip((upper + [""] * width)[:width], lower + [""] * width, strict=False):
        group = over or (group if under else "")
        yield over, group, under


def _with_units(upper: list[str], lower: list[str]) -> list[str]:
    labels = []
    for over, group, under in _pairs(upper, lower):
        adds = _is_unit(under) and label(under).unit_words != label(group).unit_words
        if group and (adds or _is_part_of_position(under)):
            labels.append(f"{group}, {under.strip('()[]')}")
        else:
            labels.append(over or under.strip("-–—"))
    return labels


def _stacked(upper: list[str], lower: list[str], kind: Kind) -> list[str]:
    labels = []
    for over, group, under in _pairs(upper, lower):
        both = f"{group}, {under}"
        if not (group and under):
            labels.append(over or under)
        else:
            alone = _columns_named(under, kind) and not _columns_named(both, kind)
            labels.append(under if alone else both)
    return labels
