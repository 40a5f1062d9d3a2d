"""Vessels' names inside users' own names and sentences, as a shared warehouse gives them out."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import pandas as pd

from warehouse.records.masking import hidden_constants, mask_name
from warehouse.storage.database import Warehouse
from warehouse.storage.sqltext import sql_file
from zapas_core.estimates import LEGAL

# In a stock's definition and its advice, users' sentences stand under these keys.
_PROSE = ("source", "reason", "values", "labels")
# A vessel called "A" or "2017" cannot be told from other words and figures.
_TOO_COMMON = re.compile(r".{0,2}|(19|20)\d\d", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Aliases:
    """`names` gives each assessment, series or survey that names a vessel an alias of its own,
    so that whatever refers to it still finds it. An analyst's warehouse has none."""

    vessels: tuple[str, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)

    def renamed(self, text: str) -> str:
        """A name, or our own wording about it, with the aliases."""
        if text in self.names:
            return self.names[text]
        within = [name for name in self.names if name in text and not name.isdigit()]
        if not within:
            return text
        either = "|".join(map(re.escape, sorted(within, key=len, reverse=True)))
        return re.sub(rf"(?<![^\W_])(?:{either})(?![^\W_])", lambda m: self.names[m[0]], text)

    def prose(self, text: str) -> str:
        """A user's sentence. A code of digits stays, since any figure could be one."""
        return mask_name(self.renamed(text), [each for each in self.vessels if not each.isdigit()])

    def tree(self, value: Any, *, prose: bool = False) -> Any:
        """Stored JSON, at any depth."""
        if isinstance(value, dict):
            return {
                self.renamed(key): self.tree(item, prose=prose or key in _PROSE)
                for key, item in value.items()
            }
        if isinstance(value, list):
            return [self.tree(item, prose=prose) for item in value]
        if isinstance(value, str):
            return self.prose(value) if prose else self.renamed(value)
        return value

    def frame(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A run's estimates, checks or details."""
        if not self.names:
            return rows
        columns = rows.select_dtypes(include=["object", "str"])
        changes = {
            column: {each: self.renamed(each) for each in cells.unique() if isinstance(each, str)}
            for column, cells in columns.items()
        }
        return rows.replace(changes).rename(columns=self.names)


def aliases_of(warehouse: Warehouse) -> Aliases:
    """Those of the whole warehouse, since one vessel fishes several stocks."""
    if not warehouse.shared:
        return Aliases()
    with warehouse.read() as connection:
        [state] = connection.execute(sql_file("alias_state", __name__)).fetchall()
        return _aliases(warehouse, state)


@lru_cache(maxsize=16)
def _aliases(warehouse: Warehouse, _state: Hashable) -> Aliases:
    with warehouse.read() as connection:
        found = connection.execute("SELECT DISTINCT vessel FROM store.daily_reports").fetchall()
        subsets = connection.execute(sql_file("undone_subsets", __name__)).fetchall()
        names = connection.execute(sql_file("users_names", __name__)).fetchall()
    known = {vessel for (vessel,) in found if vessel}
    known |= {vessel for pair in subsets for vessel in hidden_constants(*pair)}
    vessels = tuple(sorted(each for each in known if not _TOO_COMMON.fullmatch(each)))
    return Aliases(vessels, _numbered([name for (name,) in names if name != LEGAL], vessels))


def _numbered(names: Iterable[str], vessels: tuple[str, ...]) -> dict[str, str]:
    """Names that would read alike are numbered in the order of use, which tells of no vessel."""
    aliases: dict[str, str] = {}
    taken = set(names := list(names))
    for name in names:
        alias = masked = mask_name(name, vessels)
        number = 1
        while masked != name and alias in taken:
            number += 1
            alias = f"{masked} ({number})"
        if alias != name:
            aliases[name] = alias
            taken.add(alias)
    return aliases
