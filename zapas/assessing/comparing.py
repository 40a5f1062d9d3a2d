"""What differs between two runs: their settings, and the records that each was given."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from reports.common.toml_text import dotted
from warehouse.results.runs import Run, known_cells

# The columns of a method's input that say which record a row is.
_KEYS = ("survey", "series", "source", "year", "date", "vessel", "haul", "stratum", "stage", "name")


@dataclass(frozen=True)
class Change:
    """`name` is a setting or an input table, `record` a row of it, and `column` its figure.

    A value that one run lacks is None, so a new or a withdrawn record has only one side.
    """

    what: Literal["setting", "import", "record"]
    name: str
    record: str | None
    column: str | None
    first: str | None
    second: str | None


def changes(first: Run, second: Run) -> list[Change]:
    """Records are compared as the method saw them: some methods take each day's totals."""
    before, after = _choices(first), _choices(second)
    found = [
        Change("setting", key, None, None, before.get(key), after.get(key))
        for key in before | after
        if before.get(key) != after.get(key)
    ]
    for number in sorted({*first.imports} ^ {*second.imports}):
        used = [str(number) if number in run.imports else None for run in (first, second)]
        found.append(Change("import", str(number), None, None, *used))
    tables = first.loaded().inputs(), second.loaded().inputs()
    for name in sorted({*tables[0], *tables[1]}):
        found += _in_table(name, *(each.get(name, pd.DataFrame()) for each in tables))
    return found


def _choices(run: Run) -> dict[str, str]:
    own = {name: getattr(run, name) for name in ("method", "where", "version")}
    stock = {f"stock.{name}": getattr(run, name) for name in ("season_start", "mean_weight_kg")}
    return dict(dotted(own | stock)) | dict(dotted(run.settings))


def _in_table(name: str, first: pd.DataFrame, second: pd.DataFrame) -> Iterator[Change]:
    shared = [each for each in first if each in second] or [*first, *second]
    key = [each for each in shared if each in _KEYS]
    before, after = (
        _by_key(rows, key) for rows in _unlike(first.filter(shared), second.filter(shared))
    )
    for place in sorted(before.keys() | after.keys()):
        old, new = before.get(place), after.get(place)
        if old is None or new is None:
            yield Change("record", name, place[0], None, _row(old), _row(new))
            continue
        for column in (column for column in old if old[column] != new[column]):
            yield Change("record", name, place[0], column, _cell(old[column]), _cell(new[column]))


def _unlike(first: pd.DataFrame, second: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each table less the rows that both have, which of millions are nearly all."""
    if first.empty or second.empty:
        return first, second
    marks = []
    for table in (first, second):
        hashes = pd.util.hash_pandas_object(table, index=False)
        marks.append(pd.MultiIndex.from_arrays([hashes, hashes.groupby(hashes).cumcount()]))
    return first[~marks[0].isin(marks[1])], second[~marks[1].isin(marks[0])]


def _by_key(table: pd.DataFrame, key: list[str]) -> dict[tuple[str, int], dict[str, Any]]:
    """Rows that share a key are told apart by their order."""
    found: dict[tuple[str, int], dict[str, Any]] = {}
    for row in known_cells(table):
        place = (_row({name: row.pop(name) for name in key}) or "", 0)
        while place in found:
            place = (place[0], place[1] + 1)
        found[place] = row
    return found


def _row(cells: dict[str, Any] | None) -> str | None:
    known = {name: cell for name, cell in (cells or {}).items() if cell is not None}
    return None if cells is None else ", ".join(f"{name} {_cell(known[name])}" for name in known)


def _cell(value: Any) -> str | None:
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    return f"{value:.10g}" if isinstance(value, float) else None if value is None else str(value)
