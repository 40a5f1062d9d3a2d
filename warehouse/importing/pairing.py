"""A table of hauls and a table of their catches, read as one table with a row for each catch."""

import hashlib
import re
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from warehouse.importing.columns.headers import Header, is_header
from warehouse.importing.columns.vocabulary import names_column
from warehouse.importing.formats.tables import HEAD_ROWS, Block, Body, Cells, Mask, Table, untyped
from warehouse.importing.opening import Headed, checksum, open_tables
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import OptionError, RefusalError
from warehouse.importing.results import Preview
from warehouse.importing.values.dates import year_of
from warehouse.importing.values.names import clean
from warehouse.storage.kinds import KINDS, Column, Kind
from zapas_core.messages import N_, Control, counted, year_ranges

_HAULS = KINDS["hauls"]
_CATCHES = _HAULS.one_of
# A table of hauls is known by its swept area, and one of catches by its catch.
_TOWS = replace(_HAULS, one_of=())
_CAUGHT = replace(
    _HAULS, required=_HAULS.required[1:2], optional=(_HAULS.required[0], *_HAULS.optional)
)


def paired(
    kind: Kind, paths: Sequence[Path], options: ImportOptions
) -> tuple[Sequence[Path], ImportOptions]:
    """Of several files of hauls, one with no catch in it is the others' `haul_table`."""
    if options.haul_table and kind is not _HAULS:
        raise OptionError("{option} is for hauls only.", option=Control("haul_table"))
    if kind is not _HAULS or len(paths) < 2 or options.haul_table:
        return paths, options
    bare = [path for path in paths if not has_catches(path, options)]
    if len(bare) != 1:
        return paths, options
    others = [path for path in paths if path != bare[0]]
    beside = all(path.parent == bare[0].parent for path in others)
    table = bare[0].name if beside else str(bare[0].resolve())
    return others, options.model_copy(update={"haul_table": table})


def has_catches(path: Path, options: ImportOptions) -> bool:
    """Whether a file of hauls, read that way, says what they caught."""
    return bool(options.compute.keys() & _CATCHES) or any(
        _place(header, name, options) is not None
        for _, header in open_tables(path, _HAULS, options, Preview())
        for name in _CATCHES
    )


def names_a_catch(headers: Iterable[str]) -> bool:
    return any(names_column(text, _HAULS.columns[name]) for text in headers for name in _CATCHES)


def fingerprint(path: Path, options: ImportOptions) -> str:
    """The file's checksum, which changes with its table of hauls too."""
    table = _haul_file(path, options) if options.haul_table else None
    if table is None:
        return checksum(path)
    return hashlib.sha256((checksum(path) + checksum(table)).encode()).hexdigest()


def tables_of(path: Path, kind: Kind, options: ImportOptions, preview: Preview) -> list[Headed]:
    if not options.haul_table:
        return open_tables(path, kind, options, preview)
    file = _haul_file(path, options)
    if file is None:
        # The sheets are offered even where the one chosen for the hauls turns out not to hold them.
        with suppress(RefusalError):
            open_tables(path, _CAUGHT, options, preview)
    own = {"sheet": None if file else options.haul_table, "header_line": None}
    [hauls, *_] = open_tables(file or path, _TOWS, options.model_copy(update=own), Preview())
    return [_joined(each, hauls, options) for each in open_tables(path, _CAUGHT, options, preview)]


def _haul_file(path: Path, options: ImportOptions) -> Path | None:
    """Beside the file of catches, or else where the name says. None where it is a sheet."""
    name = options.haul_table or ""
    found = next((each for each in (path.parent / name, Path(name)) if each.is_file()), None)
    if found is None and not re.fullmatch(r"\.(xls[xmb]?|ods)", path.suffix.lower()):
        raise RefusalError(
            'There is no table of hauls "{name}" in {folder}. Check {option}.',
            "haul_table",
            name=name,
            folder=path.parent.resolve(),
            option=Control("haul_table"),
        )
    return found


def _place(header: Header, name: str, options: ImportOptions) -> int | None:
    """The position of a column. A map may name its header in either table."""
    asked = options.map.get(name)
    labels = list(enumerate(header.labels))
    mapped = [at for at, text in labels if asked and is_header(asked, text)]
    known = [at for at, text in labels if asked != "" and names_column(text, _HAULS.columns[name])]
    return next(iter(mapped or known), None)


def _joined(catches: Headed, hauls: Headed, options: ImportOptions) -> Headed:
    (table, header), (haul_table, haul_header) = catches, hauls
    caught, towed = _rows(catches, options), _rows(hauls, options)
    shared = _shared(header, haul_header, options)
    key = _key(towed, shared, haul_table)
    row_of = {name: row for row, name in enumerate(_names(towed, key.values()))}
    haul = np.array([row_of.get(name, -1) for name in _names(caught, key)], int)
    # Whole years with no catch of any kind are more likely not in this file than empty.
    period = {at: other for at, (other, name) in shared.items() if name in ("year", "survey")}
    if not period and (year := _place(haul_header, "year", options)) is not None:
        period = {-1: year}
    periods = pd.Series(_names(towed, period.values()), dtype=object)
    covered = periods.isin(periods[haul[haul >= 0]]).to_numpy()
    _require_no_lost_year(catches, caught, haul_header, towed, covered, options)
    empty = np.setdiff1d(np.flatnonzero(covered), haul)

    totals = {_place(haul_header, name, options) for name in _CATCHES}
    of_haul = [at for at in range(len(haul_header.labels)) if at not in totals]
    of_catch = [at for at in range(len(header.labels)) if at not in shared]
    origin = {other: at for at, (other, _name) in shared.items()}
    columns = []
    for at in of_haul:
        unmatched = caught[origin[at]] if at in origin else ""
        given = np.where(haul >= 0, towed[at].to_numpy()[haul], unmatched)
        columns.append([*given, *towed[at].to_numpy()[empty]])
    columns += [[*caught[at], *[""] * len(empty)] for at in of_catch]
    labels = (*(haul_header.labels[at] for at in of_haul), *(header.labels[at] for at in of_catch))
    # The empty hauls have no line in the file of catches, and are numbered on from its last.
    end = int(caught.index.to_numpy().max(initial=header.last_line)) + 1
    further = range(end, end + len(empty))
    lines = np.array([*caught.index, *further])
    fault = N_("its haul is not in {file}", file=haul_table.name)
    block = Block(lines, list(map(Cells.of, columns)), {})
    strays = dict.fromkeys(np.flatnonzero(haul < 0).tolist(), fault)

    def blocks(_body: Body) -> Generator[Block]:
        yield replace(block, faults=dict(strays))

    notes = [
        N_("{file} was read with the hauls of {hauls}.", file=table.name, hauls=haul_table.name)
    ]
    if left_out := int((~covered).sum()):
        notes.append(
            counted(
                "{n} haul is left out, because its year has no catch in {file}.",
                "{n} hauls are left out, because their years have no catch in {file}.",
                left_out,
                file=table.name,
            )
        )
    head = [(header.last_line, list(labels))]
    head += [(int(lines[row]), block.row(row)) for row in range(min(len(lines), HEAD_ROWS))]
    whole = replace(
        table, head=head, blocks=blocks, notes=(*table.notes, *notes), empty_hauls=further
    )
    return whole, replace(header, labels=labels)


def _require_no_lost_year(
    catches: Headed,
    caught: pd.DataFrame,
    hauls: Header,
    towed: pd.DataFrame,
    covered: Mask,
    options: ImportOptions,
) -> None:
    """In a series of one species, a year with no catch may be a collapse, and must not vanish."""
    table, header = catches
    at, where = _place(hauls, "year", options), options.where or ""
    if at is None:
        return
    named = options.map.get("species")
    for place, text in enumerate(header.labels):
        is_species = is_header(named, text) if named else names_column(text, Column("species"))
        if is_species and caught[place].nunique() > 1:
            return
    years = towed[at].map({text: year_of(text) or 0 for text in towed[at].unique()})
    fished = set(years[covered])
    lost = {year for year in set(years) - fished if year > min(fished, default=0)}
    # A filter answers for the years that it names, and for those beyond a bound that it sets.
    is_bounded = re.search(
        rf'(year|{re.escape(hauls.labels[at])})"? *(<|=|in|between)', where, re.I
    )
    lost = {year for year in lost if not is_bounded and str(year) not in where}
    if lost and len(fished) > 1:
        condition = f"year NOT IN ({', '.join(map(str, sorted(lost)))})"
        raise RefusalError(
            "{file} has no catch for the hauls of {years}. If they caught nothing, add a row with "
            "a catch of 0 for one haul of each such year. If they are no part of this file, pass "
            "{where}.",
            file=table.name,
            years=year_ranges(lost),
            where=Control("where", f'"{condition}"'),
        )


def _rows(headed: Headed, options: ImportOptions) -> pd.DataFrame:
    """The cells as text, by line and position. Each row must be whole, or its haul is in doubt."""
    table, header = headed
    amounts = {at for name in _CATCHES if (at := _place(header, name, options)) is not None}
    parts = []
    with closing(table.blocks(Body(header.last_line, header.labels, amounts))) as blocks:
        for block in blocks:
            for row, fault in block.faults.items():
                place = table.place(int(block.lines[row]))
                raise RefusalError("{place}: {fault}. Mend the row.", place=place, fault=fault)
            cells = {
                at: each.values.take(each.codes).to_pylist() for at, each in enumerate(block.cells)
            }
            parts.append(pd.DataFrame(cells, block.lines, dtype=object))
    if not parts:
        raise RefusalError(
            "{file} has a header but no rows. Add the records below it.", file=table.name
        )
    rows = pd.concat(parts)
    return rows[(rows != "").any(axis=1)]


def _shared(catches: Header, hauls: Header, options: ImportOptions) -> dict[int, tuple[int, str]]:
    """For each column of the catches that the hauls have too: its position there, and our name."""
    texts = [text.lower() for text in hauls.labels]
    found = {
        at: (texts.index(text.lower()), "")
        for at, text in enumerate(catches.labels)
        if text and text.lower() in texts
    }
    for name in _HAULS.columns:
        at, other = _place(catches, name, options), _place(hauls, name, options)
        if at is not None and name in _CATCHES:
            found.pop(at, None)
        elif at is not None and other is not None:
            found[at] = (other, name)
    return found


def _key(towed: pd.DataFrame, shared: dict[int, tuple[int, str]], table: Table) -> dict[int, int]:
    """The haul's year, survey and number, or where those will not do, all the shared columns."""
    usual = {at: other for at, (other, name) in shared.items() if name in _HAULS.key}
    twice = pd.Series([True], towed.index[:1])
    for key in (usual, {at: other for at, (other, _name) in shared.items()}):
        if (
            key
            and not (
                twice := pd.Series(_names(towed, key.values()), towed.index).duplicated()
            ).any()
        ):
            return key
    raise RefusalError(
        "{place}: the columns that the two tables share do not tell this haul from the others. "
        "Give both tables the year and the haul, and the survey or vessel if numbers repeat.",
        place=table.place(int(twice.idxmax())),
    )


def _names(rows: pd.DataFrame, columns: Iterable[int]) -> list[tuple[str, ...]]:
    """What identifies each row. 7, 07 and 7.0 are one haul."""
    parts = [rows[at].map({text: _bare(text) for text in rows[at].unique()}) for at in columns]
    return list(zip(*parts, strict=True)) if parts else [()] * len(rows)


def _bare(text: str) -> str:
    return re.sub(r"^0*(\d+)(?:\.0+)?$", r"\1", clean(untyped(text)).lower())
