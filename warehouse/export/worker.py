"""A user's query in a process of its own, so that no query can hang or crash the dashboard.

The process has the confined connection that every reader has. It is killed if DuckDB does not
heed the time limit, as happens within one long function call.
"""

import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyRelation

from warehouse.export.queries import checked_relation
from warehouse.storage.database import Warehouse
from warehouse.storage.guard import MAX_SECONDS
from warehouse.storage.sqltext import identifier
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Message, joined

MAX_ROWS = 50_000
MAX_BYTES = 50_000_000
_SECONDS_TO_START = 15.0
_REFUSED = 3
_AS_THEY_ARE = ("BOOLEAN", "FLOAT", "DOUBLE", "DECIMAL", "TINYINT", "SMALLINT", "INTEGER", "BIGINT")


@dataclass(frozen=True)
class Answer:
    """The first rows of a result, which are all of them where it is `complete`."""

    table: pa.Table
    complete: bool
    seconds: float


def ask(
    warehouse: Warehouse, query: str, *, max_rows: int = MAX_ROWS, max_seconds: float = MAX_SECONDS
) -> Answer:
    """Run one read-only query. Values other than numbers, truths and dates come back as text."""
    warehouse.require_analyst()
    request = [str(warehouse.path), query, max_rows + 1, max_seconds]
    started = time.monotonic()
    # Holding the file makes this process's writers wait their turn rather than fail.
    with warehouse.read():
        try:
            done = subprocess.run(
                [sys.executable, "-m", __name__],
                input=json.dumps(request).encode(),
                capture_output=True,
                cwd=Path(__file__).parents[2],
                timeout=max_seconds + _SECONDS_TO_START,
            )
        except subprocess.TimeoutExpired:
            raise WarehouseError(
                "{what} was stopped at the limit of {max_seconds:g} s. "
                "Make it narrower or simpler.",
                what=N_("The query"),
                max_seconds=max_seconds,
            ) from None
    if done.returncode == _REFUSED:
        raise WarehouseError(json.loads(done.stdout, object_hook=_from_json))
    if done.returncode:
        last_words = "".join(done.stderr.decode(errors="replace").splitlines()[-1:])
        said = N_(
            "The query ended the process that ran it, perhaps for want of memory. "
            "Nothing was changed. Make it narrower or simpler."
        )
        raise WarehouseError(joined([said, last_words.rstrip()]))
    table = pa.ipc.open_stream(done.stdout).read_all()
    return Answer(table.slice(0, max_rows), len(table) <= max_rows, time.monotonic() - started)


def _first_rows(path: str, query: str, rows: int, max_seconds: float) -> pa.Table:
    with checked_relation(Warehouse.at(path), query, max_seconds) as relation:
        table = _in_plain_types(relation.limit(rows)).to_arrow_table()
    if table.nbytes > MAX_BYTES:
        raise WarehouseError(
            "The result is larger than {limit} MB. Take fewer columns, add LIMIT, or use `zapas "
            "export` for whole tables.",
            limit=MAX_BYTES // 10**6,
        )
    return table


def _in_plain_types(relation: DuckDBPyRelation) -> DuckDBPyRelation:
    """Columns that Python and spreadsheets can hold."""
    columns = []
    for number, (name, kind) in enumerate(zip(relation.columns, relation.types, strict=True), 1):
        value, sql_type = f"#{number}", str(kind.id).upper()
        if sql_type in ("DATE", "TIMESTAMP"):
            value = f"if(year({value}) BETWEEN 1 AND 9999, {value}, NULL)"
        elif sql_type not in _AS_THEY_ARE and not sql_type.endswith(("INT", "INTEGER")):
            value += "::VARCHAR"
        columns.append(f"{value} AS {identifier(name)}")
    return relation.project(", ".join(columns))


def _as_json(value: object) -> object:
    """A message as its values and, under the empty key, its text."""
    if not isinstance(value, Message):
        return value
    return {"": value.text} | {name: _as_json(each) for name, each in value.values.items()}


def _from_json(parts: dict[str, Any]) -> Message:
    return Message(parts.pop(""), parts)


def _answer_request() -> None:
    try:
        table = _first_rows(*json.loads(sys.stdin.buffer.read()))
    except WarehouseError as error:
        print(json.dumps(_as_json(error.message), default=str))
        sys.exit(_REFUSED)
    with pa.ipc.new_stream(sys.stdout.buffer, table.schema) as stream:
        stream.write_table(table)


if __name__ == "__main__":
    _answer_request()
