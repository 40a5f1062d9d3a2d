"""The second pass: each row is parsed, and found good, bad, or not to be read."""

import json
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from warehouse.importing.columns.headers import Header, is_figure, score
from warehouse.importing.columns.layout import Layout
from warehouse.importing.columns.vocabulary import is_total, unit_named
from warehouse.importing.formats.tables import Block, Cells, Mask, Table, flags, untyped
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.rows import animals, asides, cells
from warehouse.importing.rows.asides import NO_FIGURE, Doubt, Tally
from warehouse.importing.rows.cells import Parsed
from warehouse.importing.rows.conventions import Meaning, bare
from warehouse.importing.rows.formulas import Formulas
from warehouse.importing.rows.hauls import Hauls
from warehouse.importing.rows.reshaping import reshape
from warehouse.importing.rows.routing import Router
from warehouse.importing.rows.screening import Screen
from warehouse.importing.rows.sums import is_summed
from warehouse.importing.values import names, numbers
from warehouse.importing.values.names import mentions
from zapas_core.messages import N_, Control, listed, year_ranges

FILTERED = N_("skipped by the filter")

# An import that is going to be refused need not explain every bad row.
_EXPLAINED_ROWS = 1_000
# Where a row that is otherwise good may be named as a total.
_NAMING = ("vessel", "area", "gear", "haul", "stratum")


class Sorter:
    """Gives the good and the bad rows of each block, and counts the others in `skipped`.

    A staged row holds its reason as English. `reasons` leads from the first ones to their messages.
    """

    def __init__(
        self,
        table: Table,
        header: Header,
        layout: Layout,
        meaning: Meaning,
        options: ImportOptions,
        router: Router,
        hauls: Hauls | None,
    ) -> None:
        self._table, self._layout, self._meaning = table, layout, meaning
        self._options, self._router, self._hauls = options, router, hauls
        self._formulas = Formulas(table.name, layout, meaning)
        self._header_rows = [
            list(map(names.clean, row)) for line, row in table.head if line <= header.last_line
        ]
        self._tally = Tally(table, layout)
        self._screen = Screen(table, layout, meaning, options)
        self._unmeasured = animals.Unmeasured(table.name)
        self._rejected = self._searched = 0
        self._lost_years: set[int] = set()
        self.skipped: Counter[str] = Counter()
        self.reasons: dict[str, str] = {}
        self.blank_years: set[tuple[str, int]] = set()

    def sort(self, block: Block) -> pa.Table | None:
        layout = self._layout
        given: dict[str, Cells] = {}
        if layout.wide:
            block, given, empty = reshape(block, layout, self._meaning.marks)
            self.skipped[NO_FIGURE] += empty
        if not len(block.lines):
            return None
        faults = dict(block.faults)
        unsplit = _mask(block, faults)
        left = np.logical_or.reduce([column.filled() for column in block.cells])
        parsed = self._parse_all(block, given)
        totals = left & self._named_as_totals(block)
        # The parts of a year's catch, blank ones and totals too, are judged together afterwards.
        in_parts = layout.kind.name == "catches" and self._options.add_up
        of_years = totals & (parsed["year"].present() if in_parts and "year" in parsed else False)
        totals &= ~of_years
        self._skip_totals(block, parsed, np.flatnonzero(totals).tolist())
        left &= ~totals
        unreadable = [each.bad() for each in parsed.values()]
        self._require_no_second_header(block, left & np.logical_or.reduce([unsplit, *unreadable]))
        filtered = self._apply_formulas(block, parsed, left & ~unsplit, faults)
        named = parsed["stock"].cells if "stock" in parsed else None
        stocks, foreign = self._router.route(block, named)
        parsed.pop("stock", None)
        unowned = ~stocks.filled()
        count = self._count_animals(block, parsed)
        self._unmeasured.clear(parsed, block.lines, left & ~filtered)
        problems = [] if in_parts else self._problems(parsed)
        read = [*parsed.values(), *filter(None, [count])]
        empty_years = asides.lacking_figures(layout, block, parsed, self._options.compute) & ~_mask(
            block, faults
        )
        bad = left & np.logical_or.reduce(
            [_mask(block, faults), unowned, *(each.bad() for each in read)]
            + [broken for broken, _ in problems]
        )
        unowned &= ~np.logical_or.reduce(list(foreign.values()))
        if self._hauls and self._hauls.choice.keeps_zeros:
            towed = left & ~unsplit & ~filtered & self._identified(block, parsed)
            filtered |= self._choose_catches(
                self._hauls, block, parsed, stocks, towed, unowned, foreign
            )
        passed = {FILTERED: filtered, **foreign, NO_FIGURE: empty_years & (not in_parts)}
        if count:
            passed[animals.NO_ANIMALS] = animals.figures(count) == 0
        for reason, rows in passed.items():
            rows = rows & left & ~unsplit
            self.skipped[reason] += int(rows.sum())
            if reason == NO_FIGURE and rows.any():
                owners = (stocks[row] for row in np.flatnonzero(rows).tolist())
                self.blank_years.update(
                    zip(owners, parsed["year"].rows(rows).to_pylist(), strict=True)
                )
            self._tally.add(parsed, rows & self._identified(block, parsed))
            left &= ~rows
        bad &= left
        good = left & ~bad
        problems.append((unowned, N_("{header} is empty", header=self._owner_header())))
        reasons = self._explain(
            block, parsed | ({"count": count} if count else {}), bad, good, faults, problems
        )
        lost = good & asides.lost_catches(layout, block, parsed, self._options.compute)
        self._lost_years.update(parsed["year"].rows(lost).to_pylist() if lost.any() else ())
        self._screen.see(block, parsed, good, _mask(block, reasons))
        self._router.note_loaded(block, good)
        self._tally.add(parsed, good & ~of_years)
        self._tally.last_record = int(block.lines[good].max(initial=self._tally.last_record))
        return self._table_of(block, stocks, parsed, good, reasons)

    def finish(self) -> tuple[dict[int, str], list[str]]:
        """The bad rows at the end that are to be skipped after all, by line; and notes."""
        self._router.require_unmixed()
        self._screen.finish()
        excused = self._tally.excused()
        summable = self._rejected == len(excused) and self._layout.wide_holds != "sources"
        notes = self._tally.discrepancy() if summable else []
        if self._lost_years:
            notes.append(
                N_(
                    "{file}: the computed catch is empty in {years}, because a part of it is. "
                    "Fill that in, or if it is zero, write coalesce(COLUMN, 0) in {compute}.",
                    file=self._table.name,
                    years=year_ranges(self._lost_years),
                    compute=Control("compute"),
                )
            )
        return excused, notes + self._unmeasured.notes()

    def _parse_all(self, block: Block, given: dict[str, Cells]) -> dict[str, Parsed]:
        for name, text in self._layout.constants.items():
            given[name] = Cells(pa.array([text]), np.zeros(len(block.lines), np.int32))
        for name, found in self._layout.found.items():
            if found.position is not None:
                given[name] = _joined([block.cells[at] for at in (found.position, *found.parts)])
        parsed = {
            name: self._parse(name, given[name])
            for name in self._layout.kind.columns
            if name in given
        }
        if self._layout.year_from_date:
            days = parsed["date"]
            years = pc.year(days.values).cast(pa.string()).fill_null("")
            parsed["year"] = self._parse("year", Cells(years, days.cells.codes))
        return parsed

    def _parse(self, name: str, given: Cells) -> Parsed:
        found, meaning = self._layout.found[name], self._meaning
        at = -1 if found.position is None else found.position
        asked = dict.fromkeys(("/", "-", "digits"), self._options.dates or "") | {".": "dmy"}
        return cells.parse(
            found,
            given,
            meaning.marks.get(at, numbers.Marks()),
            meaning.orders.get(at, {style: order or "?" for style, order in asked.items()}),
            meaning.spellings.get(name, {}),
        )

    def _count_animals(self, block: Block, parsed: dict[str, Parsed]) -> Parsed | None:
        """Read the rows' counts of specimens, and multiply them into the sampling factors."""
        found, name = self._layout.count, "sampling_factor"
        if found is None or (at := found.position) is None:
            return None
        if at in self._meaning.doubts:
            raise self._meaning.doubts[at]
        marks = self._meaning.marks.get(at, numbers.Marks())
        count = cells.parse(found, block.cells[at], marks, {}, {})
        parsed[name] = animals.times_count(self._layout.found[name], parsed.get(name), count)
        return count

    def _apply_formulas(
        self, block: Block, parsed: dict[str, Parsed], wanted: Mask, faults: dict[int, str]
    ) -> Mask:
        """Add the computed columns to `parsed`, and give the rows that the filter leaves out."""
        where = self._hauls.choice.hauls if self._hauls else self._options.where
        compute = self._options.compute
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
                computed = names.cleaned(Cells.of_typed(values), ())
                parsed[name] = self._parse(name, bare(computed, self._layout.found[name]))
                continue
            # A condition that is unknown because of a bad cell does not hide the row.
            used = [
                cells.unreadable(each.cells, each.values)[each.cells.codes]
                for name, each in parsed.items()
                if mentions(formula, name) or mentions(formula, each.found.header)
            ]
            hidden = np.logical_or.reduce([_mask(block, lacking), *used]) & flags(values.is_null())
            filtered = wanted & ~flags(values) & ~hidden
        return filtered

    def _choose_catches(
        self,
        hauls: Hauls,
        block: Block,
        parsed: dict[str, Parsed],
        stocks: Cells,
        towed: Mask,
        unowned: Mask,
        foreign: dict[str, Mask],
    ) -> Mask:
        """Show `hauls` every row that tells of one, and give those whose catch is not chosen."""

        def meeting(condition: str | None, rows: Mask) -> Mask:
            if condition is None:
                return rows
            return rows & flags(self._formulas.evaluate("where", condition, block, parsed, rows)[0])

        catches = [parsed[name] for name in self._layout.kind.one_of if name in parsed]
        caught = np.logical_or.reduce([flags(pc.greater(each.rows(), 0)) for each in catches])
        caught &= ~np.isin(block.lines, self._table.empty_hauls)
        # An empty haul has no species to be routed by.
        chosen = meeting(hauls.choice.animals, towed & (caught | ~unowned))
        spoilt = np.logical_or.reduce([each.bad() for each in catches])
        dropped = chosen & ~meeting(hauls.choice.amounts, chosen) & ~spoilt
        zeros = np.logical_or.reduce([flags(pc.equal(each.rows(), 0)) for each in catches])
        dropped &= caught | ~zeros
        left_out = towed & (~chosen | dropped)
        fates = np.full(len(towed), None, object)
        for reason, rows in (*foreign.items(), (FILTERED, left_out)):
            fates[rows] = reason
        faults = [each.bad() for each in parsed.values() if not any(each is c for c in catches)]
        hauls.see(
            self._table_of(block, stocks, parsed, towed, {}),
            owner=np.array(self._router.owners.texts(), object)[self._router.owners.codes[towed]],
            fate=pd.array(fates[towed], object),
            sound=~np.logical_or.reduce(faults)[towed],
            dropped=dropped[towed],
        )
        return left_out

    def _named_as_totals(self, block: Block) -> Mask:
        """A column that names nothing but totals, such as a fleet's, holds records."""
        layout = self._layout
        columns = [layout.found[name].position for name in _NAMING if name in layout.found]
        columns += [*layout.owners.values(), *(layout.spare if self._options.add_up else ())]
        rows = np.zeros(len(block.lines), bool)
        for at in (at for at in columns if at is not None):
            named = block.cells[at].rows_where(is_total)
            if named.any() and not all(map(is_total, self._meaning.names.get(at, [""]))):
                rows |= named
        return rows

    def _problems(self, parsed: dict[str, Parsed]) -> list[tuple[Mask, str]]:
        problems: list[tuple[Mask, str]] = []
        given = [parsed[name] for name in self._layout.kind.one_of if name in parsed]
        # What a haul with no catch is, `Hauls` settles.
        if given and not self._hauls:
            empty = ~np.logical_or.reduce([each.present() for each in given])
            problems.append(
                (
                    empty,
                    N_(
                        "there is no value for {headers}",
                        headers=listed(e.found.header for e in given),
                    ),
                )
            )
        if {"lower", "upper"} <= parsed.keys():
            crossed = flags(pc.greater(parsed["lower"].rows(), parsed["upper"].rows()))
            problems.append((crossed, N_("the lower limit is above the upper")))
        return problems + animals.impossible_weights(parsed)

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
                reasons[row] = (N_("the row is bad"), "")
                continue
            texts, line = list(map(untyped, block.row(row))), int(block.lines[row])
            unusual = [
                t for t, c, u in zip(texts, block.cells, usual, strict=True) if not u[c.codes[row]]
            ]
            if asides.repeats_header(texts, self._header_rows):
                self.skipped[asides.HEADERS] += 1
            elif not identified[row] and any(map(asides.is_summary, unusual)):
                self._skip_totals(block, parsed, [row])
            elif not identified[row] and asides.is_comment(texts):
                self.skipped[asides.NOTES] += 1
            else:
                found = [faults.get(row), *(each.reason(row) for each in parsed.values())]
                found += [problem for broken, problem in problems if broken[row]]
                reason = next(filter(None, found))
                reasons[row] = (reason, json.dumps(texts, ensure_ascii=False))
                if len(self.reasons) < _EXPLAINED_ROWS:
                    self.reasons[str(reason)] = reason
                self._rejected += 1
                note = asides.may_be_note(texts, identified=bool(identified[row]))
                nameless = not identified[row] and all(map(numbers.readings, filter(None, texts)))
                amount = self._tally.amount(parsed, row) if nameless else None
                self._tally.doubts.append(Doubt(line, note, amount))
        return reasons

    def _require_no_second_header(self, block: Block, rows: Mask) -> None:
        """Rows under it would be misread, even if the row itself were filtered out or skipped."""
        kind = self._layout.kind
        for row in np.flatnonzero(rows)[: _EXPLAINED_ROWS - self._searched].tolist():
            texts = block.row(row)
            if asides.repeats_header(texts, self._header_rows):
                continue
            other_unit = any(
                unit_named(texts[at], found.column) not in (None, found.scale)
                for at, found in self._layout.read.items()
                if found.column.units and not found.parts and not is_figure(texts[at])
            )
            if sum(map(bool, texts)) < 2 and not other_unit:
                continue
            self._searched += 1
            if other_unit or score(texts, kind, self._options)[0] == len(kind.needs):
                raise RefusalError(
                    "{place} is another header, with other columns or units than the first. Put "
                    "each table in a file or a sheet of its own.",
                    place=self._table.place(int(block.lines[row])),
                )

    def _owner_header(self) -> str:
        layout = self._layout
        if "stock" in layout.found:
            return layout.found["stock"].header
        return listed([layout.headers[at] for at in layout.owners.values()] or ["stock"], "or")

    def _skip_totals(self, block: Block, parsed: dict[str, Parsed], rows: Iterable[int]) -> None:
        for row in rows:
            self.skipped[asides.TOTALS] += 1
            if any(map(is_total, block.row(row))):
                self._tally.totals[int(block.lines[row])] = self._tally.amount(parsed, row)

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
        for at in self._layout.read if is_summed(self._layout, self._options) else ():
            columns[f"cell_{at}"] = cells.by_row(
                block.cells[at].values, block.cells[at].codes[chosen]
            )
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
    # With no first part, such as degrees, there is no value, whatever the others say.
    joined = pc.utf8_trim(pc.binary_join_element_wise(*texts, " "), " ")
    return Cells.of(pc.if_else(parts[0].filled(), joined, ""))
