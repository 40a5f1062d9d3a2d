"""Storing runs, and noting the state of the warehouse in which each one holds."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse.records.masking import mask_predicate, mask_settings
from warehouse.records.stocks import Stock
from warehouse.results.runs import Run
from warehouse.storage.database import Warehouse, now
from warehouse.storage.parquet import Packed
from zapas_core.errors import WarehouseError


@dataclass(frozen=True)
class InputState:
    """What a run read, and a token that changes whenever any of that may have changed."""

    reads: list[str]
    feeds: list[str]
    imports: list[int]
    token: str


@dataclass(frozen=True)
class NewRun:
    stock: Stock
    assessment: str
    method: str
    where: str | None
    settings: Mapping[str, Any]
    version: str
    state: InputState
    inputs: Mapping[str, Packed]
    estimates: pd.DataFrame
    checks: pd.DataFrame
    tables: Mapping[str, Packed]
    confidential: Collection[str]


def input_state(
    warehouse: Warehouse, stock: str, reads: Collection[str], feeds: Collection[str]
) -> InputState:
    """Take it in the same `read` block as the inputs, so that the two belong together."""
    with warehouse.read() as connection:
        [(imports, token)] = connection.execute(
            """
            SELECT store.imports_in_use($stock, $reads::VARCHAR[]),
                   store.input_state($stock, $reads::VARCHAR[], $feeds::VARCHAR[])
            """,
            {"stock": stock, "reads": list(reads), "feeds": list(feeds)},
        ).fetchall()
    return InputState(sorted(reads), sorted(feeds), imports, token)


def require_unchanged(warehouse: Warehouse, stock: Stock, feeds: Collection[Run]) -> None:
    """Refuse a stock or feeding runs that another process has replaced since they were read."""
    with warehouse.read() as connection:
        [(season_start, weight, latest)] = connection.execute(
            """
            SELECT season_start, mean_weight_kg, (SELECT list(run) FROM store.latest_runs)
            FROM store.stocks WHERE stock = ?
            """,
            [stock.id],
        ).fetchall()
    same = (season_start, weight) == (stock.season_start, stock.mean_weight_kg)
    if not same or any(run.id not in (latest or ()) for run in feeds):
        raise WarehouseError(
            "Another program changed this stock during the work. Wait for it, and run again."
        )


def store_run(warehouse: Warehouse, new: NewRun) -> int:
    """Store the run whole, and give its number."""
    with warehouse.write() as connection:
        [(run,)] = connection.execute("SELECT coalesce(max(run), 0) + 1 FROM store.runs").fetchall()
        _insert_head(connection, run, new)
        confirm_run(warehouse, run, new.state)
        public = {"estimates": new.estimates, "checks": new.checks}
        if "size_compositions" in new.tables:
            public["size_compositions"] = new.tables["size_compositions"].unpack()
        for table, frame in public.items():
            connection.register("results", frame.assign(run=run))
            connection.execute(f"INSERT INTO store.{table} BY NAME FROM results")
            connection.unregister("results")
        for name, packed in new.inputs.items():
            _insert_table(connection, [run, "input", name, True], packed)
        for name, packed in new.tables.items():
            _insert_table(connection, [run, "detail", name, name in new.confidential], packed)
    return int(run)


def confirm_run(warehouse: Warehouse, run: int, state: InputState) -> None:
    """Note that the run's inputs are the same in this state, so that it is not out of date."""
    with warehouse.write() as connection:
        connection.execute("INSERT INTO store.run_states VALUES (?, ?)", [run, state.token])


def retire_assessments(warehouse: Warehouse, stock: str, assessments: Collection[str]) -> None:
    """Take assessments out of `estimates`, the dashboard and the report. Their runs stay."""
    with warehouse.write() as connection:
        connection.execute(
            """
            INSERT INTO store.retired_runs
            SELECT run FROM store.runs JOIN store.latest_runs USING (run)
            WHERE stock = ? AND list_contains(?::VARCHAR[], assessment)
            """,
            [stock, list(assessments)],
        )


def copy_run(warehouse: Warehouse, run: int, assessment: str) -> None:
    """Let the same figures stand for another name. The run stays, since advice may point to it."""
    with warehouse.write() as connection:
        [(copy,)] = connection.execute(
            "INSERT INTO store.runs SELECT * REPLACE ("
            "(SELECT max(run) + 1 FROM store.runs) AS run, ? AS assessment"
            ") FROM store.runs WHERE run = ? RETURNING run",
            [assessment, run],
        ).fetchall()
        for table in ("run_states", "estimates", "checks", "size_compositions", "run_tables"):
            connection.execute(
                f"INSERT INTO store.{table} SELECT * REPLACE (? AS run) FROM store.{table} "
                "WHERE run = ? ORDER BY rowid",
                [copy, run],
            )


def _insert_head(connection: DuckDBPyConnection, run: int, new: NewRun) -> None:
    vessels: set[str] = set()
    if "daily_reports" in new.state.reads:
        named = "SELECT DISTINCT vessel FROM store.daily_reports WHERE stock = ?"
        vessels = {name for (name,) in connection.execute(named, [new.stock.id]).fetchall()}
    head = {
        "run": run,
        "stock": new.stock.id,
        "assessment": new.assessment,
        "method": new.method,
        "subset": new.where,
        "settings": json.dumps(new.settings, ensure_ascii=False),
        "masked_subset": new.where and mask_predicate(new.where, vessels),
        "masked_settings": json.dumps(mask_settings(new.settings, vessels), ensure_ascii=False),
        "seed": new.settings.get("seed"),
        "season_start": new.stock.season_start,
        "mean_weight_kg": new.stock.mean_weight_kg,
        "version": new.version,
        "made_at": now(),
        "reads": new.state.reads,
        "feeds": new.state.feeds,
        "imports": new.state.imports,
    }
    values = ", ".join(f"${name}" for name in head)
    connection.execute(f"INSERT INTO store.runs ({', '.join(head)}) VALUES ({values})", head)


def _insert_table(connection: DuckDBPyConnection, entry: list[Any], packed: Packed) -> None:
    digest = packed.sha256
    connection.execute("INSERT INTO store.run_tables VALUES (?, ?, ?, ?, ?)", [*entry, digest])
    if not connection.execute("SELECT 1 FROM store.parquet WHERE sha256 = ?", [digest]).fetchall():
        connection.execute("INSERT INTO store.parquet VALUES (?, ?)", [digest, packed.content])
