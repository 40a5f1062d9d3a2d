"""A survey's hauls are all that were towed, whatever was in them.

A file may give a row for each species, or for each animal, and none for what was not caught. Here
its rows become one for each haul and stage, with a zero where only something else came up.
"""

import json
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from warehouse.importing.columns.layout import Layout
from warehouse.importing.formats.tables import Block, Cells, Mask, Table
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.rows.choosing import Choice
from warehouse.importing.rows.routing import Router
from warehouse.importing.values import names
from zapas_core.messages import N_, Control, Message, counted, listed

ADDED = N_("skipped as added up")

_CATCHES = ("catch_kg", "catch_n")
_HAUL = ("year", "survey", "haul")
# Rows of one haul agree in these. Where they do not, a number is being used for several hauls.
_PLACE = ("date", "stratum", "swept_area_km2")
# Blank catches up to this share of the rows may be skipped as bad; more if the file writes zeros.
_FEW_BLANKS, _FEW_BLANKS_BESIDE_ZEROS = 0.05, 0.25
# A figure is the haul's own, and no part of it, if it repeats in this share of the hauls.
_REPEATED = 0.9
# Not wording: cells as files have them.
_NOTHING = (
    r"^\s*(empty|nil|no catch|traces?|tr\.?|пусто[йе]?|нет улова|без улова|следы|сл\.?"
    r"|< ?(0[.,]\d+|1))\s*$"
)


class Hauls:
    """Sees every row that tells of a haul, and then completes the staged ones."""

    def __init__(
        self, table: Table, layout: Layout, options: ImportOptions, router: Router
    ) -> None:
        self._table, self._layout, self._options, self._router = table, layout, options, router
        self.choice = Choice.of(
            options.where, layout, [row for _, row in table.head], by_route=router.parts_species
        )
        self._catches = [name for name in _CATCHES if name in layout.found]
        self._key = [name for name in _HAUL if name in layout.found]
        self._towed: list[pd.DataFrame] = []
        self._coded: set[int] = set()
        self.skipped: Counter[str] = Counter()
        self.notes: list[Message] = []

    def see_codes(self, block: Block) -> None:
        """A code for no value is never a zero, so its lines are noted before it is cleared."""
        for at, found in self._layout.read.items():
            if self._options.missing and found.column.name in _CATCHES:
                cells = block.cells[at]
                codes = names.codes_for(self._options.missing, found.header, found.column.name)
                cleared = ~names.cleaned(cells, codes).filled()
                self._coded.update(
                    block.lines[names.cleaned(cells, ()).filled() & cleared].tolist()
                )

    def with_zeros_in_figures(self, block: Block) -> Block:
        """A catch that is given as a word for nothing, or as a trace, is no bad row."""
        columns = list(block.cells)
        for at, found in self._layout.read.items():
            codes = names.codes_for(self._options.missing, found.header, found.column.name)
            if found.column.name not in _CATCHES:
                continue
            values = columns[at].values
            nothing = pc.and_not(
                pc.match_substring_regex(values, _NOTHING, ignore_case=True),
                pc.is_in(values, pa.array(list(codes), values.type)),
            )
            if pc.any(nothing).as_py():
                columns[at] = Cells.of(pc.if_else(nothing, "0", values).take(columns[at].codes))
                said = N_(
                    '{file}: in "{header}", words for an empty haul or a trace are read as 0.',
                    file=self._table.name,
                    header=found.header,
                )
                self.notes += [] if said in self.notes else [said]
        return replace(block, cells=columns)

    def see(self, rows: pa.Table, **marks: object) -> None:
        """Rows of any species, each with its `owner`, the `fate` that it has, and whether it is
        `sound` as a haul and `dropped` by a condition on its catch."""
        self._towed.append(_frame(rows).assign(**marks))

    def complete(self, path: Path, excused: Collection[int]) -> None:
        """Rewrite the staged rows, less the lines that are `excused`."""
        with path.open("rb") as stream:
            staged = parquet.read_table(stream)
        rows = _frame(staged)
        rows = self._with_blanks_settled(rows[~rows["line"].isin(list(excused))])
        if self._options.add_up:
            rows = self._added_up(rows)
        else:
            self._require_no_parts(rows[rows["reason"].isna()])
        if self._towed:
            rows = pd.concat([rows, *self._empty_hauls(rows)], ignore_index=True)
        rows = rows.sort_values("line", kind="stable")
        with path.open("wb") as stream:
            table = pa.Table.from_pandas(rows, _plain(staged.schema), preserve_index=False)
            parquet.write_table(table, stream, compression="none")

    def _with_blanks_settled(self, rows: pd.DataFrame) -> pd.DataFrame:
        rows.loc[rows["line"].isin(self._table.empty_hauls), self._catches] = 0.0
        good = rows["reason"].isna()
        blank = good & rows[self._catches].isna().all(axis=1) & ~rows["line"].isin(self._coded)
        if not blank.any() or self._options.blank == "unknown":
            return rows
        if self._options.blank == "zero":
            rows.loc[blank, self._catches] = 0.0
            return rows
        headers = listed(self._layout.found[name].header for name in self._catches)
        few = _FEW_BLANKS_BESIDE_ZEROS if self._zeros(rows[good]).any() else _FEW_BLANKS
        if self._options.skip_bad and blank.sum() <= few * good.sum():
            return self._rejected(
                rows, blank, N_("there is no value for {headers}", headers=headers)
            )
        raise RefusalError(
            counted(
                "{place}: there is no value for {headers}, in {n} row. If such a haul was empty, "
                "pass {zero}. If its catch was not recorded, pass {unknown}.",
                "{place}: there is no value for {headers}, in {n} rows. If such a haul was empty, "
                "pass {zero}. If its catch was not recorded, pass {unknown}.",
                blank.sum(),
                place=self._table.place(int(rows.loc[blank, "line"].iloc[0])),
                headers=headers,
                zero=Control("blank", "zero"),
                unknown=Control("blank", "unknown"),
            ),
            "blank",
            ["zero", "unknown"],
        )

    def _require_no_parts(self, rows: pd.DataFrame) -> None:
        """Skipping such rows as repeats would leave only the hauls with little or nothing."""
        key = [name for name in ("stock", *self._key, "stage") if name in rows]
        told_apart = [*key, *(name for name in rows if name.startswith("kept_"))]
        several = rows.drop_duplicates(told_apart).duplicated(key, keep=False)
        if several.sum() > _FEW_BLANKS * len(rows):
            raise RefusalError(
                "{place}: haul {haul} has several rows. If each is an animal or a size, pass "
                "{add_up}. If they are stages, name that column with {stage}; if they are "
                "different hauls, name what tells them apart with {survey}.",
                "add_up",
                place=self._table.place(int(rows.loc[several.idxmax(), "line"])),
                haul=rows.loc[several.idxmax(), "haul"],
                add_up=Control("add_up"),
                stage=Control("map", "stage=HEADER"),
                survey=Control("map", "survey=HEADER"),
            )

    def _added_up(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A haul's first row of each stage carries the sums. An unknown part leaves no sum."""
        haul = _groups(rows, ["stock", *self._key])
        bad_line = rows["line"].where(rows["reason"].notna()).groupby(haul).transform("min")
        for line in bad_line.dropna().unique():
            said = N_("its haul has a bad row on line {line}", line=int(line))
            rows = self._rejected(rows, (bad_line == line) & rows["reason"].isna(), said)
        good = rows[rows["reason"].isna()]
        self._require_one_place(good, haul[good.index])
        group = _groups(good, ["stock", *self._key, "stage"])
        sums = good[~group.duplicated()].set_index(group[~group.duplicated()])
        self._require_no_totals(good, group)
        repeated = self._repeated(good, group)
        for name in (name for name in self._catches if name not in repeated):
            others = [each for each in self._catches if each != name]
            part = good[name].mask(good[name].isna() & (good[others] == 0).any(axis=1), 0.0)
            sums[name] = (
                part.groupby(group).sum(skipna=False).where(good[name].notna().groupby(group).any())
            )
        for name in (name for name in good if name.startswith("kept_")):
            sums[name] = sums[name].where(good[name].groupby(group).nunique(dropna=False) == 1)
        self.skipped[ADDED] += len(good) - len(sums)
        return pd.concat([sums, rows[rows["reason"].notna()]], ignore_index=True)

    def _require_one_place(self, rows: pd.DataFrame, haul: pd.Series) -> None:
        for name in (name for name in _PLACE if name in rows):
            first = rows[name].groupby(haul).transform("first")
            differs = (rows[name] != first) & rows[name].notna()
            if name == "swept_area_km2":
                differs &= ~np.isclose(rows[name], first, rtol=0.01)
            if differs.any():
                raise RefusalError(
                    "{place}: haul {haul} has another {header} than in its earlier rows, so they "
                    "are not parts of one catch. Tell the hauls apart, as in {compute} "
                    "\"haul=vessel || '-' || haul\", or with {map} survey=HEADER.",
                    "compute",
                    place=self._table.place(int(rows.loc[differs, "line"].iloc[0])),
                    haul=rows.loc[differs, "haul"].iloc[0],
                    header=self._layout.found[name].header,
                    compute=Control("compute"),
                    map=Control("map"),
                )

    def _require_no_totals(self, rows: pd.DataFrame, group: pd.Series) -> None:
        """Whatever it is called, a row that is the sum of its haul's others is no part."""
        caught = rows[self._catches[0]].where(rows[self._catches[0]] > 0)
        figures = caught.groupby(group).agg(["count", "max", "sum"])
        several = figures[figures["count"] > 2]
        summed = several[np.isclose(2 * several["max"], several["sum"], rtol=0.01)]
        if len(summed) >= max(5, _REPEATED * len(several)):
            line = rows.loc[caught[group == summed.index[0]].idxmax(), "line"]
            raise RefusalError(
                "{place}: this row is the sum of its haul's other rows, as one is in nearly every "
                "haul. Leave such totals out with {where}.",
                place=self._table.place(int(line)),
                where=Control("where"),
            )

    def _require_one_spelling(self, towed: pd.DataFrame) -> None:
        """A filter that misses another spelling of its species would make those hauls empty."""
        for at in self.choice.columns if self.choice.animals else ():
            if (cells := towed.get(f"kept_{at}")) is None:
                continue
            chosen = set(cells[towed["fate"].isna() | towed["dropped"]].dropna())
            folded = {each.casefold(): each for each in sorted(chosen)}
            for other in sorted(set(cells.dropna()) - chosen):
                if other.casefold() in folded:
                    raise RefusalError(
                        '{file}: {where} chooses "{chosen}" under "{header}", but not "{other}". '
                        "Name both, as in IN ('{chosen}', '{other}').",
                        file=self._table.name,
                        where=Control("where"),
                        chosen=folded[other.casefold()],
                        header=self._layout.headers[at],
                        other=other,
                    )

    def _repeated(self, rows: pd.DataFrame, group: pd.Series) -> list[str]:
        """The columns that give the haul's whole catch again on each of its rows."""
        found = []
        for name in (name for name in self._catches if name not in self._options.compute):
            figures = rows[name].where(rows[name] > 0).groupby(group).agg(["count", "min", "max"])
            several = figures[figures["count"] > 1]
            ones = name == "catch_n" and (several["min"] == 1).mean() >= 0.5
            if len(several) and not ones and (several["min"] == several["max"]).mean() >= _REPEATED:
                found.append((name, len(several), (several["count"] == several["min"]).all()))
        for name, hauls, counts_rows in found:
            header = self._layout.found[name].header
            if not (counts_rows if name == "catch_n" else hauls >= 3) and len(found) < 2:
                raise RefusalError(
                    '{file}: "{header}" is the same on all the rows of a haul. If each row has '
                    "that much, pass {compute} {column}='\"{header}\"'. If it is the whole haul's "
                    "catch, keep one row for each haul.",
                    "compute",
                    file=self._table.name,
                    header=header,
                    column=name,
                    compute=Control("compute"),
                )
            said = N_(
                '{file}: "{header}" is repeated on the rows of a haul, and is counted once.',
                file=self._table.name,
                header=header,
            )
            self.notes.append(said)
        return [name for name, *_ in found]

    def _empty_hauls(self, rows: pd.DataFrame) -> list[pd.DataFrame]:
        towed = pd.concat(self._towed, ignore_index=True)
        self._require_one_spelling(towed)
        hosts = self._router.hosts(towed["owner"].unique())
        # A column of the file tells of the catch if it varies within a haul, and then has no value.
        kept = [name for name in rows if name.startswith("kept_")]
        varied = towed[kept].groupby(_groups(towed, self._key)).nunique().max() > 1
        of_catch = {*varied[varied].index, *(f"kept_{at}" for at in self.choice.columns), "stage"}
        found = []
        for stock, own in rows.groupby("stock"):
            seen = towed[towed["owner"].map(lambda owner, s=stock: s in hosts[owner]).astype(bool)]
            if "survey" in own:
                seen = seen[seen["survey"].isin(own["survey"])]
            told = pd.concat([own, seen[seen["dropped"] & (seen["stock"] == stock)]])
            haul = _groups(pd.concat([told, seen]), self._key).to_numpy()
            absent = seen[~np.isin(haul[len(told) :], haul[: len(told)])]
            absent = absent.sort_values("sound", ascending=False, kind="stable")
            absent = absent.drop_duplicates(self._key)
            if len(absent) and self._were_empty(str(stock), own, seen, absent):
                self.skipped.subtract(absent["fate"].dropna())
                zeros = absent.reindex(columns=[name for name in rows if name not in of_catch])
                zeros = zeros.assign(stock=stock, **dict.fromkeys(self._catches, 0.0))
                said = N_("the haul has none of this species, and a bad cell")
                found.append(self._rejected(zeros, ~absent["sound"], said))
        return found

    def _were_empty(
        self, stock: str, own: pd.DataFrame, seen: pd.DataFrame, absent: pd.DataFrame
    ) -> bool:
        """Whether hauls with rows of other species only count as zeros. The file may not tell."""
        if self._options.blank == "unknown":
            return False
        said = {"file": self._table.name, "stock": stock}
        if self.choice.mixed:
            raise RefusalError(
                '{file}: the condition "{condition}" chooses both catches and hauls, so empty '
                "hauls "
                "would be lost. Write a condition for each, and join them with AND.",
                "where",
                condition=self.choice.mixed,
                file=self._table.name,
            )
        places = seen[[name for name in _PLACE[:2] if name in seen]].groupby(
            _groups(seen, self._key)
        )
        unlike = (places.nunique() > 1).any(axis=1).mean() > 0.1
        if self._options.blank is None and (unlike or self._zeros(own).any()):
            why = (
                N_("rows with one haul number differ in date or stratum")
                if unlike
                else N_("it writes the zeros of other hauls out")
            )
            raise RefusalError(
                counted(
                    '{file} has no row of stock "{stock}" for {n} haul, though {why}. If that haul '
                    "was empty, pass {zero}. If it was no part of this survey, pass {unknown}.",
                    '{file} has no row of stock "{stock}" for {n} hauls, though {why}. If they '
                    "were empty, pass {zero}. If they were no part of this survey, pass {unknown}.",
                    len(absent),
                    why=why,
                    zero=Control("blank", "zero"),
                    unknown=Control("blank", "unknown"),
                    **said,
                ),
                "blank",
                ["zero", "unknown"],
            )
        self.notes.append(
            counted(
                '{file}: {n} haul has no row of stock "{stock}", and is loaded as empty.',
                '{file}: {n} hauls have no row of stock "{stock}", and are loaded as empty.',
                len(absent),
                **said,
            )
        )
        return True

    def _zeros(self, rows: pd.DataFrame) -> pd.Series:
        catches = rows[self._catches]
        return (catches == 0).any(axis=1) & ~(catches > 0).any(axis=1)

    def _rejected(self, rows: pd.DataFrame, bad: pd.Series | Mask, reason: Message) -> pd.DataFrame:
        shown = rows.loc[bad, [name for name in self._layout.found if name in rows]]
        rows.loc[bad, "reason"] = str(reason)
        rows.loc[bad, "content"] = [_as_json(row) for row in shown.to_dict("records")]
        return rows


def _as_json(row: Mapping[str, object]) -> str:
    cells = {name: None if pd.isna(cell) else cell for name, cell in row.items()}
    return json.dumps(cells, ensure_ascii=False, default=str)


def _plain(schema: pa.Schema) -> pa.Schema:
    return pa.schema(
        (each.name, each.type.value_type if pa.types.is_dictionary(each.type) else each.type)
        for each in schema
    )


def _frame(table: pa.Table) -> pd.DataFrame:
    return table.cast(_plain(table.schema)).to_pandas()


def _groups(rows: pd.DataFrame, key: list[str]) -> pd.Series:
    """A number for each row, which those share that agree in the key. Blanks agree."""
    return rows.groupby([name for name in key if name in rows], dropna=False, sort=False).ngroup()
