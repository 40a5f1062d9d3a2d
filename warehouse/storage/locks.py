"""Taking turns at a warehouse file, among threads and among processes."""

import os
import random
import re
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Control, English

WAIT_SECONDS = 20.0
QUEUE_SECONDS = 600.0

_WINDOWS = os.name == "nt"
_HOLDER = re.compile(r"(?:held|already open) in\s+(.+?\(PID \d+\))", re.DOTALL)


class _Gate:
    """Many readers or one writer. DuckDB refuses both kinds of connection in one process."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._readers = 0
        self._writer = threading.Lock()

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._writer, self._changed:
            self._readers += 1
        try:
            yield
        finally:
            with self._changed:
                self._readers -= 1
                self._changed.notify_all()

    @contextmanager
    def writing(self) -> Iterator[None]:
        with self._writer:
            with self._changed:
                self._changed.wait_for(lambda: self._readers == 0)
            yield


_gates: dict[Path, _Gate] = {}


def gate(path: Path) -> _Gate:
    """This process's gate to a file."""
    return _gates.setdefault(path, _Gate())


@contextmanager
def writers_turn(path: Path) -> Iterator[None]:
    """Queue behind other Zapas writers, which may take minutes over a large import."""
    from filelock import FileLock, Timeout

    try:
        with FileLock(path.with_name(path.name + ".lock"), timeout=QUEUE_SECONDS):
            yield
    except Timeout:
        raise WarehouseError(
            "Another Zapas command has been writing to {path} for {limit:g} minutes. Let it "
            "finish or stop it, then try again.",
            path=path,
            limit=QUEUE_SECONDS / 60,
        ) from None


def connect(path: Path, *, read_only: bool, config: Mapping[str, Any]) -> duckdb.DuckDBPyConnection:
    """Open the file, retrying for a bounded time while another process holds it."""
    wait = _wait_seconds()
    deadline = time.monotonic() + wait
    while True:
        try:
            return duckdb.connect(str(path), read_only=read_only, config=dict(config))
        except duckdb.ConnectionException:
            raise WarehouseError(
                "{path} is open through another DuckDB connection in this program. Close that "
                "connection and try again.",
                path=path,
            ) from None
        except (duckdb.Error, UnicodeDecodeError) as error:
            if not _is_held(path, error):
                raise WarehouseError(
                    "{path} cannot be opened as a warehouse, and was left as it is. Check the "
                    "path given by {db} or ZAPAS_DB. {error}",
                    path=path,
                    error=English(error),
                    db=Control("db"),
                ) from None
            if time.monotonic() > deadline:
                named = _HOLDER.search(str(error))
                holder = named[1] if named else N_("another program")
                raise WarehouseError(
                    "{path} is held by {holder}, still after {wait:g} s. Close it there and try "
                    "again. Nothing was changed.",
                    path=path,
                    holder=holder,
                    wait=wait,
                ) from None
        time.sleep(random.uniform(0.01, 0.08))


# Not wording: DuckDB's own messages are searched.
def _is_held(path: Path, error: Exception) -> bool:
    """Windows gives its reason in the user's language, and not always in UTF-8."""
    if not _WINDOWS:
        return "Could not set lock" in str(error)
    refused = re.search("Cannot open file|already open in|used by another process", str(error))
    return path.is_file() and (refused is not None or isinstance(error, UnicodeDecodeError))


def _wait_seconds() -> float:
    text = os.environ.get("ZAPAS_WAIT")
    try:
        return float(text) if text else WAIT_SECONDS
    except ValueError:
        raise WarehouseError(
            'ZAPAS_WAIT is "{text}". Set it to a number of seconds.', text=text
        ) from None
