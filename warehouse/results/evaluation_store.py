"""Storing evaluations, and finding them again. None is ever changed."""

import json
from collections.abc import Mapping
from typing import Any

from warehouse.results.evaluation import Evaluation
from warehouse.storage.database import Warehouse, now


def store_evaluation(
    warehouse: Warehouse, evaluation: Evaluation, section: Mapping[str, Any]
) -> Evaluation:
    """Add it as the stock's latest. `section` is `[evaluation]` as the stock file has it."""
    with warehouse.write() as connection:
        [(number,)] = connection.execute(
            "SELECT coalesce(max(evaluation), 0) + 1 FROM store.evaluations"
        ).fetchall()
        stored = evaluation.model_copy(update={"id": number, "made_at": now()})
        inputs = stored.inputs
        connection.execute(
            "INSERT INTO store.evaluations VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            [
                *(number, stored.stock, inputs.advice, inputs.run, inputs.fingerprint),
                *(json.dumps(section), stored.made_at, stored.model_dump_json()),
            ],
        )
    return stored


def all_evaluations(warehouse: Warehouse, stock: str | None = None) -> list[Evaluation]:
    """Those of one stock or of all, oldest first."""
    return _read(warehouse, "WHERE coalesce(stock = ?, true) ORDER BY evaluation", stock)


def latest_evaluation(
    warehouse: Warehouse, stock: str, fingerprint: str | None = None
) -> Evaluation | None:
    """The stock's last, or its last with this fingerprint. It may be out of date."""
    last = "WHERE stock = ? AND coalesce(fingerprint = ?, true) ORDER BY evaluation DESC LIMIT 1"
    return next(iter(_read(warehouse, last, stock, fingerprint)), None)


def is_current(warehouse: Warehouse, evaluation: Evaluation) -> bool:
    """Whether its advice, its run and `[evaluation]` are all as they were."""
    with warehouse.read() as connection:
        query = "FROM store.current_evaluations WHERE evaluation = ?"
        return bool(connection.execute(query, [evaluation.id]).fetchall())


def current_evaluation(warehouse: Warehouse, stock: str) -> Evaluation | None:
    """The stock's last, unless that is out of date."""
    with warehouse.read():
        latest = latest_evaluation(warehouse, stock)
        return latest if latest and is_current(warehouse, latest) else None


def _read(warehouse: Warehouse, choice: str, *values: str | None) -> list[Evaluation]:
    with warehouse.read() as connection:
        query = f"SELECT document FROM store.evaluations {choice}"
        rows = connection.execute(query, list(values)).fetchall()
    return [Evaluation.model_validate_json(document) for (document,) in rows]
