"""Where a stored result and its recomputation differ, in words."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from zapas_core.messages import N_, Figure, joined

# Another processor or library release may add in another order, and so move the last digits.
RELATIVE = 1e-6
ABSOLUTE = 1e-12


def in_rows(
    stored: pd.DataFrame, again: pd.DataFrame, key: Sequence[str], columns: Sequence[str]
) -> Iterator[str]:
    """Each cell that differs, and each row that only one side has. Rows are matched by `key`."""
    before, after = _by_key(stored, key, columns), _by_key(again, key, columns)
    for name in before | after:
        place = " ".join(str(part) for part in name[:-1] if part is not None)
        if name not in after:
            yield N_("{place}: stored, but not given by the recomputation", place=place)
        elif name not in before:
            yield N_("{place}: given by the recomputation, but not stored", place=place)
        else:
            for column, old, new in zip(columns, before[name], after[name], strict=True):
                yield from in_documents(old, new, f"{place}, {column}")


def in_table(stored: pd.DataFrame, again: pd.DataFrame) -> str | None:
    """A count of the cells that differ. It quotes none, since a table may hold single records."""
    if set(stored.columns) != set(again.columns):
        return N_("the columns differ")
    if len(stored) != len(again):
        return N_(
            "{stored:,} rows are stored, and there are now {again:,}",
            stored=len(stored),
            again=len(again),
        )
    counts = {name: _unequal(stored[name], again[name]) for name in stored.columns}
    said = [
        N_("{name} in {count:,}", name=name, count=count) for name, count in counts.items() if count
    ]
    return (
        N_("values differ: {said} of {stored:,} rows", said=joined(said, ", "), stored=len(stored))
        if said
        else None
    )


def in_documents(stored: Any, again: Any, place: str = "") -> Iterator[str]:
    """Each value that differs between two JSON documents, with its path."""
    if isinstance(stored, dict) and isinstance(again, dict):
        for key in stored | again:
            yield from in_documents(stored.get(key), again.get(key), f"{place}.{key}".lstrip("."))
    elif isinstance(stored, list) and isinstance(again, list):
        for number, (old, new) in enumerate(zip_longest(stored, again), 1):
            yield from in_documents(old, new, f"{place}[{number}]")
    elif not _same(stored, again):
        yield N_(
            "{place}: stored {old}, recomputed {new}",
            place=place,
            old=_shown(stored),
            new=_shown(again),
        )


def _by_key(
    frame: pd.DataFrame, key: Sequence[str], columns: Sequence[str]
) -> dict[tuple[Any, ...], list[Any]]:
    """Rows that share a key are told apart by their order."""
    frame = frame[[*key, *columns]]
    found: dict[tuple[Any, ...], list[Any]] = {}
    for row in frame.astype(object).where(frame.notna(), None).to_numpy().tolist():
        name = (*row[: len(key)], 0)
        while name in found:
            name = (*name[:-1], name[-1] + 1)
        found[name] = row[len(key) :]
    return found


def _unequal(stored: pd.Series, again: pd.Series) -> int:
    if is_numeric_dtype(stored) and is_numeric_dtype(again):
        old, new = (each.to_numpy(float, na_value=np.nan) for each in (stored, again))
        return int((~np.isclose(old, new, RELATIVE, ABSOLUTE, equal_nan=True)).sum())
    old, new = (each.astype(str).fillna("").to_numpy() for each in (stored, again))
    return int((old != new).sum())


def _same(stored: Any, again: Any) -> bool:
    if isinstance(stored, int | float) and isinstance(again, int | float):
        return math.isclose(stored, again, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return bool(stored == again)


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return N_("an entry")
    if value is None:
        return N_("blank")
    return Figure(f"{value:.8g}") if isinstance(value, float) else str(value)
