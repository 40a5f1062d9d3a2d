"""Storing advice, and finding it again."""

import json
from collections.abc import Sequence
from typing import Any

from warehouse.records.aliases import aliases_of
from warehouse.records.history import catch_history
from warehouse.results.advice import Advice, FisheryYear
from warehouse.storage.database import Warehouse, now


def store_advice(warehouse: Warehouse, advice: Advice) -> Advice:
    """Add the advice. It supersedes earlier drafts for its stock and year, which is kept."""
    with warehouse.write() as connection:
        [(number,)] = connection.execute(
            "SELECT coalesce(max(advice), 0) + 1 FROM store.advice"
        ).fetchall()
        stored = advice.model_copy(update={"id": number, "made_at": now()})
        connection.execute(
            "INSERT INTO store.advice VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [
                *(number, stored.stock, stored.year, stored.basis.run, stored.status),
                *(stored.tac_t, stored.risk, stored.made_at, stored.inputs.version),
                stored.model_dump_json(),
            ],
        )
    return stored


def all_advice(warehouse: Warehouse, stock: str | None = None) -> list[Advice]:
    """Every piece ever stored for one stock, or for all, oldest first."""
    with warehouse.read() as connection:
        rows = connection.execute(
            "SELECT document FROM store.advice WHERE coalesce(stock = ?, true) ORDER BY advice",
            [stock],
        ).fetchall()
        aliases = aliases_of(warehouse)
    documents = [document for (document,) in rows]
    if aliases.vessels:
        documents = [json.dumps(aliases.tree(json.loads(each))) for each in documents]
    return [*map(Advice.model_validate_json, documents)]


def advice_columns(warehouse: Warehouse, advice: Advice) -> dict[str, Any]:
    """The figures that are kept beside the record, for the SQL view."""
    names = ("year", "run", "status", "tac_t", "risk")
    with warehouse.read() as connection:
        [row] = connection.execute(
            f"SELECT {', '.join(names)} FROM store.advice WHERE advice = ?", [advice.id]
        ).fetchall()
    return dict(zip(names, row, strict=True))


def load_advice(warehouse: Warehouse, stock: str, year: int | None = None) -> Advice | None:
    return working_advice(all_advice(warehouse, stock), year)


def working_advice(stored: Sequence[Advice], year: int | None = None) -> Advice | None:
    """The last that was worked out, signed or not: for a year, or else the stock's current advice.

    A look at another year with `--year` displaces nothing.
    """
    stored = [each for each in stored if year in (None, each.year)]
    usual = [each for each in stored if each.inputs.asked_year is None]
    return (usual or stored)[-1] if stored else None


def fishery_years(warehouse: Warehouse, stock: str) -> tuple[FisheryYear, ...]:
    """The years that have an annual catch or a TAC."""
    history = catch_history(warehouse, stock).dropna(
        subset=["catch_t", "catch_n", "tac_t"], how="all"
    )
    rows = history.astype(object).where(history.notna(), None).to_dict("records")
    return tuple(FisheryYear.model_validate(row) for row in rows)


def reported_catch_t(warehouse: Warehouse, stock: str, season: int) -> float:
    with warehouse.read() as connection:
        [(tonnes,)] = connection.execute(
            "SELECT store.reported_t(?, ?)", [stock, season]
        ).fetchall()
    return float(tonnes)


def is_out_of_date(warehouse: Warehouse, advice: Advice) -> bool:
    """Whether its settings, catches, TACs or runs have changed, or the records behind the runs."""
    with warehouse.read() as connection:
        query = "FROM store.current_advice WHERE advice = ?"
        return not connection.execute(query, [advice.id]).fetchall()
