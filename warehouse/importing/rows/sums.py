"""Which of the staged figures count towards a year's catch, where it is given in parts.

A total is not added to its parts, a repeated TAC counts once, and a part that is not known leaves
the sum unknown. Figures that do not count are blanked, so that what is left can be added up.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import pyarrow as pa
from pyarrow import parquet

from warehouse.importing.columns import quantities
from warehouse.importing.columns.layout import Layout
from warehouse.importing.columns.vocabulary import label, names_column
from warehouse.importing.columns.wide import figure_of
from warehouse.importing.formats.tables import Table
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError, some_of
from warehouse.importing.rows.asides import NO_FIGURE, TOTALS
from warehouse.importing.rows.gaps import Blank, Gap, blank_of, find_gaps
from warehouse.importing.values import numbers
from warehouse.records.kept import is_discards
from warehouse.storage.kinds import COLUMNS
from zapas_core.messages import N_, Control

Row = dict[str, Any]
K = TypeVar("K", bound=Hashable)

_FIGURES = ("catch_t", "catch_n", "tac_t")
# A year with more rows has one for each trip or landing, and none for a fleet.
_MOST_PARTS = 200
_GRAND = re.compile(
    r"((grand|общий) )?(totals?|sum|all|итого?|всего|сумма|все)"
    r"( (catch|landings|fleets|gears|areas|вылов|за \w+( \w+)?|\d{4}))?"
)


def is_summed(layout: Layout, options: ImportOptions) -> bool:
    return layout.kind.name == "catches" and (options.add_up or layout.wide_holds == "fleets")


class Sums:
    """`settle` rewrites the staged rows, and leaves `notes` and the counts of those `skipped`."""

    def __init__(
        self,
        table: Table,
        layout: Layout,
        options: ImportOptions,
        marks: Mapping[int, numbers.Marks],
    ) -> None:
        self._table, self._layout, self._options, self._marks = table, layout, options, marks
        self._figures = [name for name in _FIGURES if name in layout.found]
        spare = layout.spare
        self._spare = {f"kept_{at}": name for name, at in layout.kept.items() if at in spare}
        self._worded = [f"kept_{at}" for at in spare if at not in marks]
        self._mark = f"kept_{len(layout.headers)}"
        self.notes: list[str] = []
        self.skipped: Counter[str] = Counter()

    def settle(self, path: Path, excused: Collection[int]) -> None:
        with path.open("rb") as stream:
            staged = parquet.ParquetFile(stream).read()
        rows = [row | {self._mark: None} for row in staged.to_pylist()]
        good = [row for row in rows if not row["reason"]]
        naming = self._naming(good) if self._options.add_up else []
        for row in rows:
            row["part"] = ", ".join(filter(None, (row[key] for key in naming)))
        if self._layout.wide_holds == "fleets":
            for series in _grouped(good, lambda row: (*_whose(row), row["part"])).values():
                self._settle_fleets(series)
        if self._options.add_up:
            self._require_whole_years([row for row in rows if row["line"] not in excused])
            self._require_catches(good)
            for series in _grouped(good, _whose).values():
                self._settle_rows(series)
        self.skipped.update(row["skipped"] for row in rows if "skipped" in row)
        fields = [
            pa.field(each.name, pa.string()) if pa.types.is_dictionary(each.type) else each
            for each in (*staged.schema, pa.field(self._mark, pa.string()))
        ]
        left = [row for row in rows if "skipped" not in row]
        with path.open("wb") as stream:
            parquet.write_table(pa.Table.from_pylist(left, pa.schema(fields)), stream)
        self._layout.summed = True

    def _naming(self, rows: list[Row]) -> list[str]:
        """The fewest columns that tell a year's rows apart, if any do."""
        years = _grouped(rows, lambda row: (*_whose(row), row["year"])).values()
        most = max(map(len, years), default=0)
        distinct = {key: len({row[key] for row in rows}) for key in self._spare}
        chosen: list[str] = []
        told = len(years)
        for key in sorted(distinct, key=lambda key: (key not in self._worded, distinct[key])):
            if most <= _MOST_PARTS and distinct[key] <= 3 * most and told < len(rows):
                keys = [*chosen, key]
                now = sum(len({tuple(row[k] for k in keys) for row in year}) for year in years)
                chosen, told = (keys, now) if now > told else (chosen, told)
        return chosen if told == len(rows) else []

    def _settle_fleets(self, rows: list[Row]) -> None:
        years: dict[int, dict[str, float | Blank]] = {}
        totalled = set()
        for row in rows:
            parts = years.setdefault(row["year"], {})
            for found in self._layout.wide:
                at = found.position or 0
                figure = figure_of(row[f"cell_{at}"], found, self._marks[at])
                if found.header not in self._layout.totals:
                    parts[found.header] = blank_of(figure) if isinstance(figure, str) else figure
                elif not isinstance(figure, str):
                    totalled.add(row["year"])
        gaps = [gap for gap in find_gaps(years) if gap.year not in totalled]
        self._fill(gaps, _grouped(rows, lambda row: row["year"]), ["catch_t"])

    def _settle_rows(self, rows: list[Row]) -> None:
        years = _grouped(rows, lambda row: row["year"])
        self._skip_unnamed_total(years)
        totalled = {year for year, parts in years.items() if self._settle_totals(parts)}
        years = _grouped((row for row in rows if "skipped" not in row), lambda row: row["year"])
        for year, parts in list(years.items()):
            if all(row[name] is None for row in parts for name in self._figures):
                for row in years.pop(year):
                    row["skipped"] = NO_FIGURE
        for name in self._figures:
            self._count_repeats_once(list(years.values()), name)
        parted = {year: parts for year, parts in years.items() if year not in totalled}
        catches = [name for name in self._figures if name != "tac_t"]
        if catches:
            self._fill(self._gaps(parted, catches[0]), parted, catches)
        for parts in years.values():
            for name, other in zip(catches, reversed(catches), strict=True):
                if any(row[name] is None and row[other] for row in parts):
                    _blank(parts, [name])
            for key in (key for key, name in self._spare.items() if is_discards(name)):
                amounts = [row[key] for row in parts if numbers.readings(row[key] or "")]
                parts[0][key] = f"{math.fsum(map(_number, amounts)):.15g}" if amounts else None

    def _gaps(self, years: Mapping[int, list[Row]], name: str) -> list[Gap]:
        at = self._layout.found[name].position
        table: dict[int, dict[str, float | Blank]] = {}
        for year, rows in years.items():
            table[year] = {}
            for n, row in enumerate(rows, 1):
                blank = blank_of(row.get(f"cell_{at}", ""))
                # A row that is there with nothing in it says as much as NA.
                blank = "na" if blank == "empty" and not row.get(f"cell_{at}") else blank
                if row["part"] or row[name] is not None:
                    part = row["part"] or ""
                    earlier = table[year].get(part, 0)
                    summed = earlier if isinstance(earlier, float) else 0.0
                    table[year][part] = blank if row[name] is None else summed + row[name]
                else:
                    table[year][f"#{n}"] = "unknown"
        # Vessels come and go.
        vessels = any(names_column(each, COLUMNS["vessel"]) for each in self._spare.values())
        gaps = (gap for gap in find_gaps(table) if gap.blank != "absent" or not vessels)
        return [gap for gap in gaps if gap.blank != "absent" or gap.share]

    def _fill(self, gaps: list[Gap], years: Mapping[int, list[Row]], names: list[str]) -> None:
        readings = _grouped(gaps, lambda gap: gap.reading(self._options.blank))
        if asked := readings.get("ask"):
            first = asked[0]
            raise RefusalError(
                '{place}: "{part}" has no figure for {years}, so the year\'s catch is not known. '
                "Pass {blank} zero if nothing was caught, or {blank} unknown to leave such years "
                "without a catch.",
                "blank",
                ["zero", "unknown"],
                place=self._table.place(years[first.year][0]["line"]),
                part=first.part,
                years=some_of([str(gap.year) for gap in asked if gap.part == first.part]),
                blank=Control("blank"),
            )
        for year, doubtful in _grouped(readings.get("doubtful", []), lambda gap: gap.year).items():
            years[year][0][self._mark] = ", ".join(gap.part for gap in doubtful)
        if unknown := sorted({gap.year for gap in readings.get("unknown", [])}):
            _blank([row for year in unknown for row in years[year]], names)
            self.notes.append(
                N_(
                    "{file}: a part is not known in {years}, so no catch was loaded for then.",
                    file=self._table.name,
                    years=some_of(list(map(str, unknown))),
                )
            )

    def _names(self, row: Row) -> list[str]:
        return [row[key] for key in self._worded if row[key]]

    def _skip_unnamed_total(self, years: Mapping[int, list[Row]]) -> None:
        """A row such as Basin is a total if it proves to be the sum of the others."""
        name = self._figures[0]
        proofs: defaultdict[str, list[bool]] = defaultdict(list)
        for rows in years.values():
            caught = [row for row in rows if row[name]]
            whole = math.fsum(row[name] for row in caught)
            for row in caught if len(caught) > 2 else ():
                proofs[row["part"]].append(math.isclose(2 * row[name], whole, rel_tol=0.002))
        for part, sums in proofs.items():
            if part and sum(sums) >= (
                1 if quantities.may_be_total(part) else max(3, 0.8 * len(sums))
            ):
                for row in (row for rows in years.values() for row in rows if row["part"] == part):
                    row["total"] = True

    def _settle_totals(self, rows: list[Row]) -> bool:
        """Skip a year's totals, or else its parts. Says whether the catch is a total's."""
        totals, within, parts = [], [], []
        for row in rows:
            names = self._names(row)
            if any(map(quantities.is_of_which, names)):
                within.append(row)
            elif row.get("total") or any(map(quantities.is_named_total, names)):
                totals.append(row)
            else:
                parts.append(row)
        name = self._figures[0]
        grand = [
            row
            for row in totals
            if row.get("total")
            or any(_GRAND.fullmatch(label(text).words) for text in self._names(row))
        ]
        added = math.fsum(row[name] or 0 for row in parts)
        whole = grand[0] if len(grand) == 1 else None
        if not parts and totals:
            # Totals of fleets or areas, with nothing under them, are the parts.
            parts, totals = (
                ([whole] if whole else totals),
                [row for row in totals if whole and row is not whole],
            )
            whole = None
        stands = bool(whole and whole[name] is not None and whole[name] >= 0.99 * added)
        if (within and totals and not stands) or (within and not parts and not totals):
            raise RefusalError(
                '{place}: it is not clear which rows "{name}" is a part of. Choose the rows to add '
                "up with {where}.",
                "where",
                place=self._table.place(within[0]["line"]),
                name=", ".join(self._names(within[0])),
                where=Control("where"),
            )
        for row in (*totals, *within):
            row["skipped"] = TOTALS
        if whole:
            for figure in (each for each in self._figures if whole[each] is not None):
                summed = math.fsum(row[figure] or 0 for row in parts)
                agrees = math.isclose(whole[figure], summed, rel_tol=0.01)
                if figure == "tac_t" or (stands and not agrees):
                    _blank(parts, [figure])
                    parts[0][figure] = whole[figure]
        return stands or (
            len(parts) == 1 and any(map(quantities.is_named_total, self._names(parts[0])))
        )

    def _count_repeats_once(self, years: list[list[Row]], name: str) -> None:
        """The stock's figure may stand on every row, or an area's on each of its fleets' rows."""
        filled = [given for rows in years if len(given := [r for r in rows if r[name]]) > 1]
        for key in (None, *(self._worded if name == "tac_t" else ())):
            groups = [
                list(_grouped(rows, lambda row, key=key: row.get(key)).values()) for rows in filled
            ]  # type: ignore[misc]
            same = [
                year
                for year in groups
                if any(len(group) > 1 for group in year)
                and all(len({row[name] for row in group}) == 1 for group in year)
            ]
            if same and 2 * len(same) >= len(filled):
                break
        else:
            return
        repeats = [row for year in same for group in year for row in group[1:]]
        how = self._options.repeated
        if name != "tac_t" and (len(repeats) < 3 or len(same) < len(filled)):
            return
        if how is None and name == "tac_t":
            how = self._by_uptake(same, years)
        if how is None or (
            how == "once" and len(same) < len(filled) and not self._options.repeated
        ):
            raise RefusalError(
                "{place}: {header} is the same as on another row of its year. Pass {repeated} "
                "once if one figure is repeated, or {repeated} each if every row has its own.",
                "repeated",
                ["once", "each"],
                place=self._table.place(repeats[0]["line"]),
                header=self._layout.found[name].header,
                repeated=Control("repeated"),
            )
        if how == "each":
            return
        if len(same) < len(filled):
            odd = next(year for year in groups if year not in same)[0][0]
            raise RefusalError(
                "{place}: {header} is repeated in other years, but differs among this year's "
                "rows. Mend the file.",
                place=self._table.place(odd["line"]),
                header=self._layout.found[name].header,
            )
        _blank(repeats, [name])
        if not self._options.repeated:
            self.notes.append(
                N_(
                    "{file}: {header} is the same on a year's rows, and was counted once. If each "
                    "row has its own, pass {repeated} each.",
                    file=self._table.name,
                    header=self._layout.found[name].header,
                    repeated=Control("repeated"),
                )
            )

    def _by_uptake(self, same: list[list[list[Row]]], years: list[list[Row]]) -> str | None:
        """The catch tells one TAC from several equal ones, if it fits only one reading well."""
        caught = {rows[0]["year"]: math.fsum(r.get("catch_t") or 0 for r in rows) for rows in years}
        fished = [year for year in same if caught[year[0][0]["year"]]]
        catch = math.fsum(caught[year[0][0]["year"]] for year in fished)
        once = math.fsum(group[0]["tac_t"] for year in fished for group in year)
        each = math.fsum(row["tac_t"] for year in fished for group in year for row in group)
        if 0.5 * once < catch <= 1.1 * once:
            return "once"
        return "each" if catch > max(1.5 * once, 0.7 * each) else None

    def _require_catches(self, rows: list[Row]) -> None:
        """Rows of TAC, effort or discards' share may stand among those of catch."""
        for key in self._worded:
            texts = {row[key]: row for row in reversed(rows) if row[key]}
            others = [
                text
                for text in texts
                if quantities.is_other_quantity(text)
                or (
                    names_column(self._spare[key], COLUMNS["unit"])
                    and label(text).units == {"n"}
                    and "catch_t" in self._figures
                )
            ]
            if others and len(texts) > 1:
                raise RefusalError(
                    '{place}: "{name}" is not a part of the catch. Choose the rows to add up with '
                    "{where}.",
                    "where",
                    place=self._table.place(texts[others[0]]["line"]),
                    name=others[0],
                    where=Control("where"),
                )

    def _require_whole_years(self, rows: list[Row]) -> None:
        """A bad row takes its year with it, which it cannot do if that is what is bad."""
        parts = {row["part"] for row in rows if not row["reason"]} - {""}
        for row in rows if self._options.skip_bad else ():
            if row["reason"] and row["year"] is None and row["part"] in parts:
                raise RefusalError(
                    "{place}: this part has no year that can be read, so some year's sum would "
                    "lack it. Mend the row.",
                    place=self._table.place(row["line"]),
                )


def _whose(row: Row) -> tuple[str, str | None]:
    return row["stock"], row.get("source")


def _number(text: str) -> float:
    return float(next(iter(numbers.readings(text).values())))


def _blank(rows: Iterable[Row], names: list[str]) -> None:
    for row in rows:
        row.update(dict.fromkeys(names))


def _grouped(items: Iterable[Any], key: Callable[[Any], K]) -> dict[K, list[Any]]:
    groups: dict[K, list[Any]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
