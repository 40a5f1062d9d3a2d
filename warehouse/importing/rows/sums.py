"""Which of the staged figures count towards a year's catch, where it is given in parts.

A total is not added to its parts, a repeated TAC counts once, and a part that is not known leaves
the sum unknown. Figures that do not count are blanked, so that what is left can be added up.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import accumulate
from pathlib import Path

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
from warehouse.importing.rows.repeats import Repeats, Row, grouped
from warehouse.importing.values import numbers
from warehouse.records.kept import is_discards
from warehouse.storage.kinds import COLUMNS
from zapas_core.messages import N_, Control

_FIGURES = ("catch_t", "catch_n", "tac_t")
# A year with more rows has one for each trip or landing, and none for a fleet.
_MOST_PARTS = 200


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
        self.blank_years: set[tuple[str, int]] = set()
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
            for series in grouped(good, lambda row: (*_whose(row), row["part"])).values():
                self._settle_fleets(series)
        if self._options.add_up:
            self._require_whole_years([row for row in rows if row["line"] not in excused])
            self._require_catches(good)
            for series in grouped(good, _whose).values():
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
        years = grouped(rows, lambda row: (*_whose(row), row["year"])).values()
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
        self._fill(gaps, grouped(rows, lambda row: row["year"]), ["catch_t"])

    def _settle_rows(self, rows: list[Row]) -> None:
        years = grouped(rows, lambda row: row["year"])
        self._skip_unnamed_total(years)
        wholes = {year: self._skip_totals(parts) for year, parts in years.items()}
        years = grouped((row for row in rows if "skipped" not in row), lambda row: row["year"])
        for year, parts in list(years.items()):
            given = [*parts, *filter(None, [wholes[year]])]
            if all(row[name] is None for row in given for name in self._figures):
                for row in years.pop(year):
                    row["skipped"] = NO_FIGURE
                    self.blank_years.add((row["stock"], year))
        catches = [name for name in self._figures if name != "tac_t"]
        gaps = self._gaps(years, catches[0]) if catches else []
        totalled = {year for year, parts in years.items() if self._take_total(wholes[year], parts)}
        for name in self._figures:
            repeats = Repeats(self._table, self._layout.found[name], list(years.values()))
            _blank(repeats.rows(self._worded, self._options.repeated), [name])
            self.notes += repeats.notes
        self._fill([gap for gap in gaps if gap.year not in totalled], years, catches)
        for parts in years.values():
            for name, other in zip(catches, reversed(catches), strict=True):
                total = wholes[parts[0]["year"]]
                if not (total and total[name]) and any(
                    row[name] is None and row[other] for row in parts
                ):
                    _blank(parts, [name])
            for key in (key for key, name in self._spare.items() if is_discards(name)):
                amounts = [row[key] for row in parts if numbers.readings(row[key] or "")]
                parts[0][key] = f"{math.fsum(map(_number, amounts)):.15g}" if amounts else None

    def _gaps(self, years: Mapping[int, list[Row]], name: str) -> list[Gap]:
        at = self._layout.found[name].position
        table: dict[int, dict[str, float | Blank]] = {}
        for year, rows in years.items():
            table[year] = {}
            for n, row in enumerate(
                (row for row in rows if not self._is_total(row, grand=True)), 1
            ):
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
        readings = grouped(gaps, lambda gap: gap.reading(self._options.blank))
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
        for year, doubtful in grouped(readings.get("doubtful", []), lambda gap: gap.year).items():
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
            if len(proofs) > 1 and sum(sums) >= (
                1 if not part or quantities.may_be_total(part) else max(3, 0.8 * len(sums))
            ):
                for row in (row for rows in years.values() for row in rows if row["part"] == part):
                    row["total"] = True

    def _skip_totals(self, rows: list[Row]) -> Row | None:
        """Skip a year's totals and its "of which" rows, and give the total of the whole year."""
        name = self._figures[0]
        within = [row for row in rows if any(map(quantities.is_of_which, self._names(row)))]
        rows = [row for row in rows if row not in within]
        totals = [row for row in rows if self._is_total(row) or self._is_subtotal(row, rows)]
        parts = [row for row in rows if row not in totals]
        grand = [row for row in totals if self._is_total(row, grand=True)]
        whole = grand[0] if len(grand) == 1 else None
        # With no other rows, the totals of fleets or areas are the parts.
        counted = parts or ([whole] if whole else totals)
        unclear = [] if counted else within
        if parts and not (whole and whole[name]):
            unclear = [row for row in totals if row[name] and not self._sums_up(row, rows)]
        for row in unclear:
            raise RefusalError(
                '{place}: it is not clear what "{name}" is the sum of, or a part of. Choose the '
                "rows to add up with {where}.",
                "where",
                place=self._table.place(row["line"]),
                name=", ".join(self._names(row)),
                where=Control("where"),
            )
        for row in (row for row in (*totals, *within) if row not in counted):
            row["skipped"] = TOTALS
        return whole and whole | {"partly_listed": bool(within)}

    def _is_total(self, row: Row, *, grand: bool = False) -> bool:
        test = quantities.is_grand_total if grand else quantities.is_named_total
        return "total" in row or any(map(test, self._names(row)))

    def _is_subtotal(self, row: Row, rows: list[Row]) -> bool:
        return any(map(quantities.may_be_subtotal, self._names(row))) and self._sums_up(row, rows)

    def _sums_up(self, total: Row, rows: list[Row]) -> bool:
        """Whether it is the sum of the rows next to it, or of those that share a name with it."""
        name, at = self._figures[0], rows.index(total)
        before, after = (
            [row for row in side if not self._is_total(row)] for side in (rows[:at], rows[at + 1 :])
        )
        sums = [n for side in (before[::-1], after) for n in accumulate(r[name] or 0 for r in side)]
        for key in (None, *self._spare):
            alike = [row for row in (*before, *after) if key is None or row[key] == total[key]]
            sums.append(math.fsum(row[name] or 0 for row in alike))
        return any(math.isclose(total[name] or 0, each, rel_tol=0.005) for each in sums)

    def _take_total(self, total: Row | None, parts: list[Row]) -> bool:
        """A total stands for parts that are not all given. Says whether it gave the catch."""
        if total is None:
            return False
        for name in (name for name in self._figures if total[name] is not None):
            figures = [row[name] for row in parts]
            added = math.fsum(filter(None, figures))
            if (
                math.isclose(total[name], added, rel_tol=0.01, abs_tol=len(parts) / 2)
                and None not in figures
            ):
                continue
            incomplete = total["partly_listed"] or None in figures
            if name != "tac_t" and not (incomplete and total[name] >= 0.99 * added):
                raise RefusalError(
                    "{place}: the total is {total:g}, but its year's other rows add up to "
                    "{added:g}. Mend the file, or choose the rows to add up with {where}.",
                    "where",
                    place=self._table.place(total["line"]),
                    total=total[name],
                    added=added,
                    where=Control("where"),
                )
            _blank(parts, [name])
            parts[0][name] = total[name]
        return total[self._figures[0]] is not None

    def _require_catches(self, rows: list[Row]) -> None:
        """Rows of TAC, effort or numbers may stand among those of catch."""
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
