"""A figure that stands on several of a year's rows: the stock's TAC on each fleet's, for one."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from operator import methodcaller
from typing import Any, TypeVar

from warehouse.importing.columns.layout import Found
from warehouse.importing.formats.tables import Table
from warehouse.importing.refusals import RefusalError
from zapas_core.messages import N_, Control

Row = dict[str, Any]
# A year's rows, in the groups that share a figure.
Year = list[list[Row]]
K = TypeVar("K", bound=Hashable)

# Equal catches may be chance, until there are this many.
_ENOUGH_CATCHES = 3


class Repeats:
    def __init__(self, table: Table, found: Found, years: list[list[Row]]) -> None:
        self._table, self._header, self._name = table, found.header, found.column.name
        self._caught = {
            rows[0]["year"]: math.fsum(row.get("catch_t") or 0 for row in rows) for rows in years
        }
        given = ([row for row in rows if row[self._name]] for rows in years)
        self._years = [rows for rows in given if len(rows) > 1]
        # One catch may stand on two rows in two units, each rounded.
        self._converted = bool(found.parts)
        self.notes: list[str] = []

    def rows(self, naming: Sequence[str], asked: str | None) -> list[Row]:
        """Those whose figure is not to be added. An area's TAC may be on each of its fleets' rows,
        so the columns `naming` are tried for such groups."""
        is_tac = self._name == "tac_t"
        same, others = self._split(naming if is_tac else ())
        repeats = [row for year in same for group in year for row in group[1:]]
        if not repeats or (
            not is_tac and (others or len(repeats) < (1 if self._converted else _ENOUGH_CATCHES))
        ):
            return []
        how = asked or (self._by_uptake(same) if is_tac and not others else None)
        if how is None:
            raise RefusalError(
                "{place}: {header} is the same as on another row of its year. Pass {repeated} "
                "once if one figure is repeated, or {repeated} each if every row has its own.",
                "repeated",
                ["once", "each"],
                place=self._table.place(repeats[0]["line"]),
                header=self._header,
                repeated=Control("repeated"),
            )
        if how == "each":
            return []
        for rows in (rows for rows in others if len({row[self._name] for row in rows}) < len(rows)):
            raise RefusalError(
                "{place}: {header} is repeated in other years, but differs among this year's "
                "rows. Mend the file.",
                place=self._table.place(rows[0]["line"]),
                header=self._header,
            )
        if not asked:
            self.notes.append(
                N_(
                    "{file}: {header} is the same on a year's rows, and was counted once. If each "
                    "row has its own, pass {repeated} each.",
                    file=self._table.name,
                    header=self._header,
                    repeated=Control("repeated"),
                )
            )
        return repeats

    def _split(self, naming: Sequence[str]) -> tuple[list[Year], list[list[Row]]]:
        """The years that repeat a figure, and the others."""
        for key in ("year", *naming):
            same, others = [], []
            for rows in self._years:
                year = list(grouped(rows, methodcaller("get", key)).values())
                alike = all(map(self._is_one_figure, year))
                if alike and len(year) < len(rows):
                    same.append(year)
                else:
                    others.append(rows)
            if same and (len(same) >= len(others) or self._by_uptake(same) == "once"):
                return same, others
        return [], self._years

    def _is_one_figure(self, rows: list[Row]) -> bool:
        figures = [row[self._name] for row in rows]
        return math.isclose(min(figures), max(figures), rel_tol=0.002 * self._converted)

    def _by_uptake(self, same: list[Year]) -> str | None:
        """The catch tells one TAC from several equal ones, if it fits only one reading well."""
        fished = [year for year in same if self._caught[year[0][0]["year"]]]
        catch = math.fsum(self._caught[year[0][0]["year"]] for year in fished)
        once = math.fsum(group[0][self._name] for year in fished for group in year)
        each = math.fsum(row[self._name] for year in fished for group in year for row in group)
        if 0.5 * once < catch <= 1.1 * once:
            return "once"
        return "each" if catch > max(1.5 * once, 0.7 * each) else None


def grouped(items: Iterable[Any], key: Callable[[Any], K]) -> dict[K, list[Any]]:
    groups: dict[K, list[Any]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
