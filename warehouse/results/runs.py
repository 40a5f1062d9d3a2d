"""Reading stored runs."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from warehouse.records.aliases import Aliases, aliases_of
from warehouse.storage.database import Warehouse
from warehouse.storage.parquet import Packed
from warehouse.storage.sqltext import sql_file
from zapas_core.arrays import Floats
from zapas_core.errors import WarehouseError
from zapas_core.estimates import LEGAL, PREDICTED, REMARKS, Check, Verdict
from zapas_core.messages import N_, Message

ESTIMATE_COLUMNS = (
    *("survey", "quantity", "series", "year", "value", "se", "lower", "upper", "level"),
    *("unit", "status", "reason"),
)
CHECK_COLUMNS = (
    *("year", "survey", "name", "title", "subject", "value", "threshold", "verdict"),
    "next_step",
)


@dataclass(frozen=True)
class StoredTable:
    """Where one of a run's inputs or detail tables is kept."""

    role: str
    name: str
    confidential: bool
    sha256: str


@dataclass(frozen=True, eq=False)
class Run:
    """One stored computation. From a shared warehouse, nothing in it names a vessel.

    In `estimates` and `checks`, `year` is a nullable integer and other blanks are NaN.
    A refit that is not stored has its tables `in_memory`, by checksum.
    """

    id: int
    stock: str
    assessment: str
    method: str
    where: str | None
    settings: Mapping[str, Any]
    seed: int | None
    season_start: str
    mean_weight_kg: float | None
    version: str
    made_at: datetime
    reads: tuple[str, ...]
    feeds: tuple[str, ...]
    imports: tuple[int, ...]
    out_of_date: bool
    estimates: pd.DataFrame = field(repr=False)
    checks: pd.DataFrame = field(repr=False)
    stored: tuple[StoredTable, ...] = field(repr=False)
    warehouse: Warehouse = field(repr=False)
    in_memory: Mapping[str, Packed] = field(default_factory=dict, repr=False)
    aliases: Aliases = field(default_factory=Aliases, repr=False)

    @property
    def lag(self) -> int:
        """The years from one of its estimates to the fishery that draws on that stock."""
        return int(self.settings.get("catch_lag") or 0)

    @property
    def fitted(self) -> pd.DataFrame:
        """The estimates, but for the predictions of observations that are still to be made."""
        return self.estimates[self.estimates["quantity"] != PREDICTED]

    def rows(self, quantity: str, series: str | None = None) -> pd.DataFrame:
        """The estimates of one quantity and series (None is the total), by survey and year."""
        if (quantity, series) not in self._rows:
            ordered, places = self._ordered
            found = ordered.take(places.get((quantity, series), []))
            self._rows[quantity, series] = found.reset_index(drop=True)
        return self._rows[quantity, series].copy(deep=False)

    @cached_property
    def _ordered(self) -> tuple[pd.DataFrame, dict[tuple[str, str | None], list[int]]]:
        """The estimates by survey and year, and the places of each quantity and series."""
        ordered = self.estimates.sort_values(["survey", "year"])
        names = (ordered[name].to_numpy(object, na_value=None) for name in ("quantity", "series"))
        places: dict[tuple[str, str | None], list[int]] = {}
        for place, (quantity, series) in enumerate(zip(*names, strict=True)):
            places.setdefault((quantity, series), []).append(place)
        return ordered, places

    @cached_property
    def _rows(self) -> dict[tuple[str, str | None], pd.DataFrame]:
        """A report asks for the same few many hundreds of times."""
        return {}

    def headline(self, quantity: str = "biomass") -> pd.DataFrame:
        """The commercial stock: series `legal` where the run has it, otherwise the total."""
        legal = self.rows(quantity, LEGAL)
        return legal if len(legal) else self.rows(quantity)

    def checks_that(self, verdict: Verdict) -> list[Check]:
        """The checks with this verdict, in the order in which they were made."""
        return [check for check in self._checks if check.verdict == verdict]

    def remarks(self) -> list[list[Check]]:
        """The passed checks that belong beside the estimate; those that read alike go together."""
        alike: dict[str, list[Check]] = {}
        for check in self.checks_that("pass"):
            if check.name in REMARKS:
                alike.setdefault(check.title, []).append(check)
        return list(alike.values())

    @cached_property
    def _checks(self) -> list[Check]:
        return [
            Check(
                title=Message(row.pop("title")),
                next_step=Message(row.pop("next_step") or ""),
                **row,
            )
            for row in known_cells(self.checks)
        ]

    def failures(self, rows: pd.DataFrame) -> list[list[Check]]:
        """For each of these estimates, the failed checks that bear on it."""
        failed = self.checks_that("fail")
        return [
            [check for check in failed if check.bears_on(row["year"], row["survey"])]
            for row in known_cells(rows[["year", "survey"]])
        ]

    def catch_taken(self, rows: pd.DataFrame) -> Floats:
        """The least that each depletion estimate can be: its catch, or zero if more flowed in."""
        if len(self.rows("net_flow")):
            return np.zeros(len(rows))
        rates = self.rows("exploitation_rate").drop_duplicates("year").set_index("year")["value"]
        return np.nan_to_num((rows["value"] * rows["year"].map(rates)).to_numpy(float))

    @property
    def table_names(self) -> list[str]:
        """The detail tables that this reader may see."""
        return [
            each.name
            for each in self.stored
            if each.role == "detail" and not (each.confidential and self.warehouse.shared)
        ]

    def table(self, name: str) -> pd.DataFrame:
        """A detail table, read when it is asked for."""
        for each in self.stored:
            if (each.role, each.name) == ("detail", name):
                packed = self.in_memory.get(each.sha256) or self._details.get(name)
                return self.aliases.frame((packed or self.packed(each)).unpack())
        raise WarehouseError(
            'Run {run} has no table "{name}". It has: {table_names}.',
            run=self.id,
            name=name,
            table_names=", ".join(self.table_names),
        )

    @cached_property
    def _details(self) -> dict[str, Packed]:
        """A reader of one wants most, so the small ones come in one visit to the warehouse.

        One that is damaged is left out, to be refused when it is asked for.
        """
        found = {}
        with self.warehouse.read():
            for each in self.stored:
                if each.role == "detail" and not each.confidential:
                    with suppress(WarehouseError):
                        found[each.name] = self.packed(each)
        return found

    def inputs(self) -> dict[str, pd.DataFrame]:
        """The tables that the method was given."""
        given = [each for each in self.stored if each.role == "input"]
        return {each.name: self.packed(each).unpack() for each in given}

    def loaded(self) -> "Run":
        """The run with all its tables in memory, read in one visit to the warehouse."""
        if all(each.sha256 in self.in_memory for each in self.stored):
            return self
        with self.warehouse.read():
            return replace(self, in_memory={each.sha256: self.packed(each) for each in self.stored})

    def packed(self, table: StoredTable) -> Packed:
        """One of `stored`, as the bytes that are kept."""
        if table.confidential:
            self.warehouse.require_analyst()
        if table.sha256 in self.in_memory:
            return self.in_memory[table.sha256]
        with self.warehouse.read() as connection:
            found = connection.execute(
                "SELECT content FROM store.parquet WHERE sha256 = ?", [table.sha256]
            ).fetchall()
        if not found or (packed := Packed(found[0][0])).sha256 != table.sha256:
            fault = (
                N_("no longer matches its checksum") if found else N_("is gone from the warehouse")
            )
            raise WarehouseError(
                'Table "{name}" of run {run} {fault}. Restore the file from a backup.',
                name=table.name,
                run=self.id,
                fault=fault,
            )
        return packed


def cut_off(rows: pd.DataFrame, floor: Floats | float) -> pd.DataFrame:
    """The estimates with no lower limit under the floor. `cut` marks those that were raised."""
    value, lower, upper = (rows[name].to_numpy(float) for name in ("value", "lower", "upper"))
    stated = rows["level"].notna().to_numpy() if "level" in rows else ~np.isnan(lower + upper)
    has_limits = stated & ~np.isnan(value)
    cut = has_limits & ~(lower >= floor)
    return rows.assign(
        lower=np.where(has_limits, np.where(cut, np.fmin(floor, value), lower), np.nan),
        upper=np.where(has_limits, np.where(np.isfinite(upper), upper, np.inf), np.nan),
        cut=cut,
    )


def known_cells(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows with None for every blank or infinite cell."""
    return [
        {
            name: None if pd.isna(cell) or cell in (math.inf, -math.inf) else cell
            for name, cell in zip(frame.columns, row, strict=True)
        }
        for row in frame.to_numpy(object).tolist()
    ]


def load_run(warehouse: Warehouse, run: int) -> Run:
    found = load_runs(warehouse, [run])
    if not found:
        raise WarehouseError(
            'There is no run {run}. List them with: zapas sql "FROM runs"', run=run
        )
    return found[0]


def latest_runs(warehouse: Warehouse, stock: str | None = None) -> list[Run]:
    """The run that stands for each assessment of one stock, or of all."""
    with warehouse.read() as connection:
        rows = connection.execute(
            """
            SELECT run FROM store.runs JOIN store.latest_runs USING (run)
            WHERE coalesce(stock = ?, true)
            """,
            [stock],
        ).fetchall()
        return load_runs(warehouse, [run for (run,) in rows])


def run_ids(warehouse: Warehouse, stock: str | None = None) -> list[int]:
    """Every run ever stored for one stock, or for all, oldest first."""
    with warehouse.read() as connection:
        rows = connection.execute(
            "SELECT run FROM store.runs WHERE coalesce(stock = ?, true) ORDER BY run", [stock]
        ).fetchall()
    return [run for (run,) in rows]


def load_runs(warehouse: Warehouse, runs: list[int]) -> list[Run]:
    """Those of the runs that exist, oldest first."""
    if not runs:
        return []
    with warehouse.read() as connection:
        heads = connection.execute(
            sql_file("runs", __name__), {"runs": runs, "masked": warehouse.shared}
        ).fetchall()
        estimates, checks = (
            connection.execute(
                f"FROM store.{table} WHERE list_contains(?::INTEGER[], run) ORDER BY rowid", [runs]
            ).df()
            for table in ("estimates", "checks")
        )
        aliases = aliases_of(warehouse)
    estimates, checks = (aliases.frame(_typed(each)) for each in (estimates, checks))
    loaded = []
    for run, stock, assessment, method, where, settings, *rest in heads:
        seed, season_start, weight, version, made_at, reads, feeds, imports, stale, stored = rest
        loaded.append(
            Run(
                id=run,
                stock=stock,
                assessment=aliases.renamed(assessment),
                method=method,
                where=where and aliases.prose(where),
                settings=aliases.tree(json.loads(settings)),
                seed=seed,
                season_start=season_start,
                mean_weight_kg=weight,
                version=version,
                made_at=made_at,
                reads=tuple(reads),
                feeds=tuple(map(aliases.renamed, feeds)),
                imports=tuple(imports),
                out_of_date=stale,
                estimates=_of_run(estimates, run),
                checks=_of_run(checks, run),
                stored=tuple(StoredTable(**each) for each in stored or ()),
                warehouse=warehouse,
                aliases=aliases,
            )
        )
    return loaded


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    """Give a column the same type whether or not it happens to be all blank."""
    text = {name: "str" for name in frame.columns if frame[name].dtype == object}
    return frame.astype(text | {"year": "Int64"})


def _of_run(frame: pd.DataFrame, run: int) -> pd.DataFrame:
    return frame.drop(columns="run")[frame["run"].to_numpy() == run].reset_index(drop=True)
