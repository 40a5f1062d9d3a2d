"""The second pass: each row is parsed, and found good, bad, or not to be read."""

import json
import math
from collections import Counter, deque
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from warehouse.importing import asides, cells, names, numbers, positions, wide
from warehouse.importing.cells import Parsed
from warehouse.importing.formulas import Formulas, mentions
from warehouse.importing.headers import Header, score
from warehouse.importing.layout import Layout
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import listed
from warehouse.importing.routing import Router
from warehouse.importing.survey import Meaning
from warehouse.importing.tables import Block, Cells, Mask, Table, flags, untyped

FILTERED = "skipped by the filter"
NO_FIGURE = "skipped as having no figure"

# An import that is going to be refused need not explain every bad row.
_EXPLAINED_ROWS = 1_000
# Where a row that is otherwise good may be named as a total.
_NAMING = ("vessel", "area", "gear", "haul", "stratum")
_SUMMED = ("catch_t", "catch_kg", "catch_n", "area_km2")


@dataclass(frozen=True)
class _Doubt:
    """A bad row that is a note or a total after all, if it ends the table."""

    line: int
    note: bool
    amount: float | None


class Sorter:
    """Gives the good and the bad rows of each block, and counts the others in `skipped`."""

    def __init__(
        self,
        table: Table,
        header: Header,
        layout: Layout,
        meaning: Meaning,
        options: ImportOptions,
        router: Router,
    ) -> None:
        self._table, self._layout, self._meaning = table, layout, meaning
        self._options, self._router = options, router
        self._formulas = Formulas(table.name, layout, meaning)
        self._header_rows = [
            list(map(names.clean, row)) for line, row in table.head if line <= header.last_line
        ]
        self._summed = next((name for name in _SUMMED if name in layout.found), None)
        self._sum = 0.0
        self._records = self._rejected = self._last_record = 0
        self._totals: list[tuple[int, float]] = []
        self._doubts: deque[_Doubt] = deque(maxlen=100)
        self._hundredths: dict[str, set[int]] = {axis: set() for axis in positions.SIDES}
        self.skipped: Counter[str] = Counter()

    def sort(self, block: Block) -> pa.Table | None:
        layout = self._layout
        given: dict[str, Cells] = {}
        if layout.wide:
            block, given, empty = wide.reshape(block, layout, self._meaning.marks)
            self.skipped[NO_FIGURE] += empty
        if not len(block.lines):
            return None
        faults = dict(block.faults)
        unsplit = _mask(block, faults)
        left = np.logical_or.reduce([column.filled() for column in block.cells])
        parsed = self._parse_all(block, given)
        totals = left & self._named_as_totals(block)
        self._note_totals(block, parsed, totals)
        left &= ~totals
        filtered = self._apply_formulas(block, parsed, left & ~unsplit, faults)
        named = parsed["stock"].cells if "stock" in parsed else None
        stocks, foreign = self._router.route(block, named)
        parsed.pop("stock", None)
        unowned = ~stocks.filled()
        problems = self._problems(parsed)
        bad = left & np.logical_or.reduce(
            [_mask(block, faults), unowned, *(each.bad() for each in parsed.values())]
            + [broken for broken, _ in problems]
        )
        unowned &= ~np.logical_or.reduce(list(foreign.values()))
        for reason, rows in {FILTERED: filtered, **foreign}.items():
            rows = rows & left & ~unsplit
            self.skipped[reason] += int(rows.sum())
            self._add(parsed, rows & self._identified(block, parsed))
            left &= ~rows
        bad &= left
        good = left & ~bad
        problems.append((unowned, f"{self._owner_header()} is empty"))
        reasons = self._explain(block, parsed, bad, good, faults, problems)
        self._note_good(block, parsed, good)
        return self._table_of(block, stocks, parsed, good, reasons)

    def finish(self) -> tuple[dict[int, str], list[str]]:
        """The bad rows at the end that are to be skipped after all, by line; and notes."""
        self._router.require_unmixed()
        for axis, hundredths in self._hundredths.items():
            if positions.look_like_minutes(hundredths):
                raise RefusalError(
                    f"{self._table.name}: no value of {self._layout.found[axis].header} has "
                    "decimals of .60 or more, so they may be minutes, as in 69.48 for 69°48'. Pass "
                    f"--unit {axis}=dd.mm if they are, or --unit {axis}=deg if they are not.",
                    "unit",
                    ["dd.mm", "deg"],
                    axis,
                )
        excused = {}
        for doubt in self._doubts:
            if doubt.line > self._last_record > 0:
                if doubt.note:
                    excused[doubt.line] = asides.NOTES
                elif self._records > 1 and self._is_the_sum(doubt.amount):
                    excused[doubt.line] = asides.TOTALS
        return excused, [] if self._rejected > len(excused) else self._check_totals()

    def _parse_all(self, block: Block, given: dict[str, Cells]) -> dict[str, Parsed]:
        for name, text in self._layout.constants.items():
            given[name] = Cells(pa.array([text]), np.zeros(len(block.lines), np.int32))
        for name, found in self._layout.found.items():
            if found.position is not None:
                given[name] = _joined([block.cells[at] for at in (found.position, *found.parts)])
        return {
            name: self._parse(name, given[name])
            for name in self._layout.kind.columns
            if name in given
        }

    def _parse(self, name: str, given: Cells) -> Parsed:
        found, meaning = self._layout.found[name], self._meaning
        at = -1 if found.position is None else found.position
        asked = dict.fromkeys(("/", "-", "digits"), self._options.dates or "") | {".": "dmy"}
        return cells.parse(
            found,
            given,
            meaning.marks.get(at, numbers.Marks()),
            meaning.orders.get(at, {style: order or "?" for style, order in asked.items()}),
            meaning.spellings.get(at, {}),
        )

    def _apply_formulas(
        self, block: Block, parsed: dict[str, Parsed], wanted: Mask, faults: dict[int, str]
    ) -> Mask:
        """Add the computed columns to `parsed`, and give the rows that the filter leaves out."""
        where, compute = self._options.where, self._options.compute
        steps = [("compute", name, formula) for name, formula in compute.items()]
        if where:
            late = any(mentions(where, name) for name in compute)
            steps.insert(len(steps) if late else 0, ("where", "", where))
        filtered = np.zeros(len(wanted), bool)
        for option, name, formula in steps:
            values, lacking = self._formulas.evaluate(
                option, formula, block, parsed, wanted & ~filtered
            )
            faults |= lacking
            if option == "compute":
                parsed[name] = self._parse(name, names.cleaned(Cells.of_typed(values), ()))
                continue
            # A condition that is unknown because of a bad cell does not hide the row.
            used = [
                each.bad() & each.cells.filled()
                for name, each in parsed.items()
                if mentions(formula, name) or mentions(formula, each.found.header)
            ]
            hidden = np.logical_or.reduce([_mask(block, lacking), *used]) & flags(values.is_null())
            filtered = wanted & ~flags(values) & ~hidden
        return filtered

    def _named_as_totals(self, block: Block) -> Mask:
        """A column that names nothing but totals, such as a fleet's, holds records."""
        layout = self._layout
        columns = [layout.found[name].position for name in _NAMING if name in layout.found]
        columns += [*layout.owners.values(), *(layout.spare if self._options.add_up else ())]
        rows = np.zeros(len(block.lines), bool)
        for at in (at for at in columns if at is not None):
            named = block.cells[at].rows_where(asides.is_total)
            if named.any() and not all(map(asides.is_total, self._meaning.names.get(at, [""]))):
                rows |= named
        return rows

    def _problems(self, parsed: dict[str, Parsed]) -> list[tuple[Mask, str]]:
        problems = []
        if given := [parsed[name] for name in self._layout.kind.one_of if name in parsed]:
            empty = ~np.logical_or.reduce([each.present() for each in given])
            problems.append(
                (empty, f"there is no value for {listed(e.found.header for e in given)}")
            )
        if {"lower", "upper"} <= parsed.keys():
            crossed = flags(pc.greater(parsed["lower"].rows(), parsed["upper"].rows()))
            problems.append((crossed, "the lower limit is above the upper"))
        return problems

    def _identified(self, block: Block, parsed: dict[str, Parsed]) -> Mask:
        """The rows that have the date, year or name which a record needs and a total lacks."""
        needed = [
            each.present()
            for each in parsed.values()
            if each.found.column.required and each.found.column.type != "number"
        ]
        found: Mask = np.logical_and.reduce([np.ones(len(block.lines), bool), *needed])
        return found

    def _explain(
        self,
        block: Block,
        parsed: dict[str, Parsed],
        bad: Mask,
        good: Mask,
        faults: dict[int, str],
        problems: list[tuple[Mask, str]],
    ) -> dict[int, tuple[str, str]]:
        """The reason and content of each bad row, but for those that are asides."""
        reasons: dict[int, tuple[str, str]] = {}
        if not bad.any():
            return reasons
        identified = self._identified(block, parsed)
        # A word that good rows have in the same column marks no total.
        usual = [np.bincount(c.codes[good], minlength=len(c.values)) > 0 for c in block.cells]
        for row in np.flatnonzero(bad).tolist():
            if self._rejected > _EXPLAINED_ROWS and identified[row] and not self._options.skip_bad:
                reasons[row] = ("the row is bad", "")
                continue
            texts, line = list(map(untyped, block.row(row))), int(block.lines[row])
            unusual = [
                t for t, c, u in zip(texts, block.cells, usual, strict=True) if not u[c.codes[row]]
            ]
            if asides.repeats_header(texts, self._header_rows):
                self.skipped[asides.HEADERS] += 1
            elif not identified[row] and any(map(asides.is_summary, unusual)):
                self._note_totals(block, parsed, np.array([row]))
            elif not identified[row] and asides.is_comment(texts):
                self.skipped[asides.NOTES] += 1
            else:
                found = [faults.get(row), *(each.reason(row) for each in parsed.values())]
                found += [reason for broken, reason in problems if broken[row]]
                reasons[row] = (next(filter(None, found)), json.dumps(texts, ensure_ascii=False))
                self._rejected += 1
                if not identified[row] and self._rejected < _EXPLAINED_ROWS:
                    self._require_no_second_header(line, texts)
                    nameless = all(numbers.readings(text) for text in texts if text)
                    amount = self._amount(parsed, row) if nameless else None
                    self._doubts.append(_Doubt(line, asides.may_be_note(texts), amount))
        return reasons

    def _require_no_second_header(self, line: int, texts: list[str]) -> None:
        kind = self._layout.kind
        if score(texts, kind, self._options)[0] == len(kind.needs) and sum(map(bool, texts)) > 1:
            raise RefusalError(
                f"{self._table.place(line)} is another header, with other columns or units than "
                "the first. Put each table in a file or a sheet of its own."
            )

    def _owner_header(self) -> str:
        layout = self._layout
        if "stock" in layout.found:
            return layout.found["stock"].header
        return listed([layout.headers[at] for at in layout.owners.values()] or ["stock"], "or")

    def _note_good(self, block: Block, parsed: dict[str, Parsed], good: Mask) -> None:
        self._router.note_loaded(good)
        self._add(parsed, good)
        self._records += int(good.sum())
        self._last_record = int(block.lines[good].max(initial=self._last_record))
        for axis in self._hundredths.keys() & parsed.keys():
            each, seen = parsed[axis], self._hundredths[axis]
            decimal = each.found.unit is None and not each.found.parts
            if decimal and not any(hundredths % 100 >= 60 for hundredths in seen):
                plain = cells.as_numbers(each.cells.values, numbers.ASKED["both"]).drop_null()
                degrees = np.abs(plain.to_numpy())
                seen.update(np.unique((degrees[degrees <= 360] * 100 + 1e-6).astype(int)).tolist())

    def _add(self, parsed: dict[str, Parsed], rows: Mask) -> None:
        if self._summed in parsed and rows.any():
            self._sum += pc.sum(parsed[self._summed].rows(rows), min_count=0).as_py()

    def _amount(self, parsed: dict[str, Parsed], row: int) -> float | None:
        if self._summed not in parsed:
            return None
        each = parsed[self._summed]
        amount: float | None = each.values[int(each.cells.codes[row])].as_py()
        return amount

    def _note_totals(self, block: Block, parsed: dict[str, Parsed], rows: np.ndarray) -> None:
        for row in (np.flatnonzero(rows) if rows.dtype == bool else rows).tolist():
            self.skipped[asides.TOTALS] += 1
            amount = self._amount(parsed, row)
            if amount is not None and any(map(asides.is_total, block.row(row))):
                self._totals.append((int(block.lines[row]), amount))

    def _is_the_sum(self, amount: float | None) -> bool:
        return amount is not None and math.isclose(amount, self._sum, rel_tol=1e-3)

    def _check_totals(self) -> list[str]:
        """The file's own total is an independent check of how its figures were read."""
        amounts = [amount for _, amount in sorted(self._totals)]
        if not amounts or self._layout.wide_holds == "sources":
            return []
        line = max(self._totals)[0]
        if line < self._last_record or any(map(self._is_the_sum, (amounts[-1], sum(amounts)))):
            return []
        return [
            f"{self._table.place(line)}: the total gives {amounts[-1]:,.10g} for {self._summed}, "
            f"but the rows add up to {self._sum:,.10g}. Check the file."
        ]

    def _table_of(
        self,
        block: Block,
        stocks: Cells,
        parsed: dict[str, Parsed],
        good: Mask,
        reasons: dict[int, tuple[str, str]],
    ) -> pa.Table:
        rows = good | _mask(block, reasons)
        chosen = slice(None) if rows.all() else rows
        columns = {
            "line": pa.array(block.lines[chosen], pa.int64()),
            "stock": cells.by_row(cells.as_text(stocks.values), stocks.codes[chosen]),
        }
        for name in sorted(parsed):
            columns[name] = cells.by_row(parsed[name].values, parsed[name].cells.codes[chosen])
        for at in self._layout.kept.values():
            kept = cells.kept_text(block.cells[at], self._meaning.marks.get(at))
            columns[f"kept_{at}"] = cells.by_row(kept, block.cells[at].codes[chosen])
        codes = np.zeros(len(rows), np.int32)
        codes[list(reasons)] = np.arange(len(reasons)) + 1
        for part, name in enumerate(("reason", "content")):
            texts = pa.array([None, *(each[part] for each in reasons.values())], pa.string())
            columns[name] = cells.by_row(texts, codes[chosen])
        return pa.table(columns)


def _mask(block: Block, rows: dict[int, str] | dict[int, tuple[str, str]]) -> Mask:
    mask = np.zeros(len(block.lines), bool)
    mask[list(rows)] = True
    return mask


def _joined(parts: list[Cells]) -> Cells:
    if len(parts) == 1:
        return parts[0]
    texts = [part.values.take(part.codes) for part in parts]
    # With no degrees there is no position, whatever the other parts say.
    joined = pc.utf8_trim(pc.binary_join_element_wise(*texts, " "), " ")
    return Cells.of(pc.if_else(parts[0].filled(), joined, ""))
