"""An adapter's way into one stock's records. It notes what was read."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from methods.shared.seasons import MEASUREMENTS
from methods.swept_area.groups import refuse_overlap
from warehouse.records import subsets
from warehouse.records.doubts import doubts as record_doubts
from warehouse.records.file_names import public_file_names
from warehouse.records.stocks import Stock
from warehouse.results.runs import Run
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import identifier
from zapas.adapters import doubts, feeds
from zapas_core.errors import ZapasError
from zapas_core.messages import N_

INDEX_COLUMNS = ("year", "series", "value", "se_log", "unit", "survey_mid_date")
# Any other factor, such as a kept column of captains, may tell which vessel is meant.
PUBLIC_FACTORS = ("month", "gear", "area", "target")
_NOT_FACTORS = (*MEASUREMENTS, "stock", "zone", "season", "flags", "import", "file", "line")


class Source:
    """`where` is the user's predicate on the method's main table."""

    def __init__(
        self,
        warehouse: Warehouse,
        stock: Stock,
        runs: Mapping[str, Run],
        assessment: str,
        where: str | None,
    ):
        self.stock = stock
        self.where = where
        self.reads: set[str] = set()
        self.feeds: set[str] = set()
        self._warehouse = warehouse
        self._runs = runs
        self._assessment = assessment
        self._subsets: dict[str, subsets.Subset] = {}
        self._series: Sequence[str] | None = None
        self._fed_doubts: list[doubts.Row] = []

    def query(
        self,
        kind: str,
        sql: str,
        *,
        where: str | None = None,
        marks: Mapping[str, str | None] | None = None,
        parameters: Mapping[str, Any] | None = None,
        tables: Mapping[str, pd.DataFrame] | None = None,
    ) -> pd.DataFrame:
        """Run SQL over the table `subset`: this stock's records of a kind that satisfy `where`.

        It has the columns of the public view, and a true-or-false one for each of `marks`.
        Keep the SQL in `zapas/adapters/sql`, and read it with `sql_file`.
        """
        self.reads.add(kind)
        marks = marks or {}
        if any(_has_subquery(predicate) for predicate in (where, *marks.values())):
            self.reads.update(KINDS)
        subset = self._subsets[kind] = subsets.Subset(kind, self.stock.id, where, marks)
        return subsets.select(self._warehouse, subset, sql, parameters, tables)

    def records(
        self,
        kind: str,
        columns: Sequence[str],
        *,
        where: str | None = None,
        marks: Mapping[str, str | None] | None = None,
    ) -> pd.DataFrame:
        """Some columns and the marks, sorted by them all, so that file order does not matter."""
        names = ", ".join(map(identifier, [*columns, *(marks or {})]))
        sql = f"SELECT {names} FROM subset ORDER BY ALL"
        return self.query(kind, sql, where=where, marks=marks)

    def columns(self, kind: str) -> dict[str, str]:
        """The columns of a kind, kept ones too, with their SQL types."""
        return subsets.column_types(self._warehouse, kind, self.stock.id)

    def holds(self, kind: str) -> bool:
        """Whether the stock has any such record. That is not noted as read."""
        subset = subsets.Subset(kind, self.stock.id)
        return len(subsets.select(self._warehouse, subset, "SELECT 1 FROM subset LIMIT 1")) > 0

    def condition(self, kind: str, predicate: str, also: Sequence[str] = ()) -> str:
        """A user's predicate, checked, to stand in a query that adds the columns `also`."""
        if _has_subquery(predicate):
            self.reads.update(KINDS)
        subset = subsets.Subset(kind, self.stock.id, predicate)
        return subsets.condition(self._warehouse, subset, also)

    def unstored(self, kind: str, rows: pd.DataFrame, predicate: str) -> pd.DataFrame:
        """The rows that would satisfy a predicate if they were records of this kind."""
        subset = subsets.Subset(kind, self.stock.id, predicate)
        return subsets.filter_rows(self._warehouse, subset, rows)

    def files(self) -> dict[int, str]:
        """Each import's file, by a name that a public check may give."""
        return public_file_names(self._warehouse, self.stock.id)

    def feed(self, method: str, name: str | None, setting: str) -> Run:
        """The run of the assessment by a method that a setting names, or else of the only one.

        An assessment keeps to the one that it had, when another is added later.
        """
        # While it is being renamed, a run stands under both names, the new one last.
        distinct = {run.id: run for run in self._runs.values() if run.method == method}
        runs = {run.assessment: run for run in distinct.values()}
        earlier = self._runs[self._assessment].feeds if self._assessment in self._runs else ()
        names = [name] if name else [each for each in runs if each in earlier] or list(runs)
        if not runs:
            raise ZapasError(
                "The settings need an assessment by {method}, and the stock has none. Run one "
                "first, or add one to the stock file.",
                method=method,
            )
        if len(names) > 1 or names[0] not in runs:
            raise ZapasError(
                "Set {setting} to one of the stock's assessments by {method}: {names}.",
                setting=setting,
                method=method,
                names=", ".join(runs),
            )
        run = runs[names[0]]
        self.reads.update(run.reads)
        self.feeds.update((run.assessment, *run.feeds))
        return run

    def refuse_overlap(self, series: Sequence[str], setting: str) -> None:
        """Refuse series that a model adds up, if they are a survey's groups that share animals."""
        for name in sorted(self.feeds & set(map(feeds.assessment_of, series))):
            run = self._runs[name]
            if "overlaps" in run.table_names:
                own = [each for each in series if feeds.assessment_of(each) == name]
                groups = [feeds.series_of(run, each) for each in own]
                refuse_overlap(run.table("overlaps"), groups, setting)

    def indices(self, series: Sequence[str] | None, *, prefer: Sequence[str]) -> pd.DataFrame:
        """The named series, or all imported ones, within the user's subset.

        A name that no imported series has is another assessment's output: see `feeds`.
        `prefer` lists the quantities to take from it, such as ("abundance", "index").
        """
        imported = self.query("indices", "SELECT DISTINCT series FROM subset ORDER BY 1")
        known = list(imported["series"])
        frame = self.records("indices", INDEX_COLUMNS, where=self.where)
        self._series = series
        if series is None:
            return frame
        parts = [frame[frame["series"].isin(series)]]
        parts += [self._fed(name, prefer, known) for name in series if name not in known]
        joined = pd.concat([part for part in parts if len(part)] or parts[:1])
        return joined.sort_values(["year", "series"]).reset_index(drop=True)

    def doubts(self) -> pd.DataFrame:
        """What is amiss in the last subset read of each kind, and in the feeds.

        Where the subset is a mark, `selected`, the records that are `excluded` do not count.
        """
        rows = list(self._fed_doubts)
        for subset in self._subsets.values():
            used = "selected AND NOT excluded" if "selected" in subset.marks else "true"
            rows += [
                doubts.of_records(each)
                for each in record_doubts(self._warehouse, subset, used)
                if self._series is None or each.series in (None, *self._series)
            ]
        return doubts.as_table(rows)

    def _fed(self, name: str, prefer: Sequence[str], known: list[str]) -> pd.DataFrame:
        runs = {each: run for each, run in self._runs.items() if each != self._assessment}
        assessment = feeds.assessment_of(name)
        if assessment not in runs:
            raise ZapasError(
                '"{name}" is neither an imported series ({series}) nor the output of an '
                "assessment ({assessments}). Mend the name, import the series, or run that "
                "assessment first.",
                name=name,
                series=", ".join(known) or N_("there are none"),
                assessments=", ".join(runs) or N_("there are none"),
            )
        run = runs[assessment]
        if self._assessment in run.feeds:
            raise ZapasError(
                '"{assessment}" takes input from this assessment, so cannot feed it.',
                assessment=assessment,
            )
        self.reads.update(run.reads)
        self.feeds.update((assessment, *run.feeds))
        offered = feeds.named_rows(run, name, prefer)
        subset = subsets.Subset("indices", self.stock.id, self.where)
        rows = subsets.filter_rows(self._warehouse, subset, feeds.as_index(run, name, offered))
        left_out = set(rows.loc[rows["value"].isna(), "year"]) - set(
            rows.dropna(subset="value")["year"]
        )
        rows = rows.dropna(subset="value")
        used = offered[offered["year"].isin(rows["year"]) & offered["value"].notna()]
        self._fed_doubts += doubts.of_feed(run, name, used.sort_values("year"), left_out)
        return rows


def require_columns(
    source: Source, names: Sequence[str], setting: str, also: Sequence[str] = ()
) -> None:
    """`also` lists the factors that need no column, for the message."""
    columns = source.columns("daily_reports")
    for name in names:
        if name not in columns:
            choices = [*also, *(each for each in columns if each not in _NOT_FACTORS)]
            raise ZapasError(
                '{setting} names "{name}", which is not a column of the daily reports. Choose '
                "from: {choices}.",
                setting=setting,
                name=name,
                choices=", ".join(dict.fromkeys(choices)),
            )


def _has_subquery(predicate: str | None) -> bool:
    return any(word in (predicate or "").lower() for word in ("select", "from"))
