"""One warehouse file, and brief connections to it."""

import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

import duckdb

from warehouse.storage import locks, schema
from warehouse.storage.drafts import put_in_place
from zapas_core.errors import ConfidentialError, WarehouseError
from zapas_core.messages import N_, Control, English

DEFAULT_PATH = "zapas.duckdb"

_OFFLINE: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}
# Analysts' R and DBeaver lag behind DuckDB, so the file keeps to the storage format of 1.4.
WRITING = _OFFLINE | {"storage_compatibility_version": "v1.4.0"}
# Every reader is confined, since users' predicates run there. A process can hold one
# configuration only, so there is no laxer kind of reader.
_READING = _OFFLINE | {
    "enable_external_access": False,
    "memory_limit": "2GB",
    "max_temp_directory_size": "8GB",
    "allowed_configs": ["enable_progress_bar"],
    "lock_configuration": True,
}
# A full disk is any of these, by the moment at which it strikes.
DISK_FAULTS = (OSError, duckdb.IOException, duckdb.TransactionException, duckdb.FatalException)


class _Open(threading.local):
    """The connections that this thread holds, and whether each may write."""

    def __init__(self) -> None:
        self.connections: dict[Path, tuple[duckdb.DuckDBPyConnection, bool]] = {}


_open = _Open()
# Each file as it was when this process last found its format to be the current one.
_found_current: dict[Path, object] = {}


def now() -> datetime:
    """The time as the warehouse stores it: UTC, to the second."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def require_usable_name(path: Path) -> None:
    """DuckDB names a database after its file, and could not tell this one from our schema."""
    if path.name.partition(".")[0].lower() == "store":
        raise WarehouseError(
            'A warehouse cannot be named "store", as {path} is. Rename it.', path=path
        )


@dataclass(frozen=True)
class Warehouse:
    """The file. A `shared` one gives managers' figures only, and refuses all else.

    `read` and `write` nest: an inner block joins the outer one's connection and transaction.
    An open block locks other processes out, so compute outside it.
    """

    path: Path
    shared: bool = False

    @classmethod
    def at(cls, path: str | os.PathLike[str] | None = None, *, shared: bool = False) -> Self:
        """The warehouse at a path, or at ZAPAS_DB, or in the working folder."""
        chosen = Path(path or os.environ.get("ZAPAS_DB") or DEFAULT_PATH)
        return cls(chosen.expanduser().resolve(), shared)

    @property
    def exists(self) -> bool:
        return self.path in _open.connections or self._on_disk()

    def as_shared(self) -> "Warehouse":
        """The same file, with nothing confidential in reach."""
        return Warehouse(self.path, shared=True)

    def require_analyst(self) -> None:
        """Refuse to go on in a shared warehouse. Call it before reading single records."""
        if self.shared:
            raise ConfidentialError(
                "This dashboard is shared, so it shows no single records or vessel names, runs "
                "no SQL and changes nothing. Open Zapas on the machine that holds the warehouse."
            )

    @contextmanager
    def read(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """A connection that can neither write nor reach any other file."""
        if self.path in _open.connections:
            yield _open.connections[self.path][0]
            return
        self._require_file()
        with locks.gate(self.path).reading(), self._connect(self.path, write=False) as connection:
            if not schema.pending_migrations(connection, self.path):
                _found_current[self.path] = self._edition()
                yield connection
                return
        with Warehouse(self.path).write():
            pass
        with self.read() as connection:
            yield connection

    @contextmanager
    def write(self, *, create: bool = False) -> Iterator[duckdb.DuckDBPyConnection]:
        """One transaction: all of the block's changes land, or none."""
        self.require_analyst()
        if self.path in _open.connections:
            connection, may_write = _open.connections[self.path]
            if not may_write:
                raise RuntimeError("write() inside read() would wait for itself")
            yield connection
            return
        if not create:
            self._require_file()
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with (
                locks.writers_turn(self.path),
                locks.gate(self.path).writing(),
                self._update() if self._on_disk() else self._create() as connection,
            ):
                yield connection
        except DISK_FAULTS as error:
            raise WarehouseError(
                "{path} could not be written, and keeps its last good state. Check that the disk "
                "has room and that you may write to the folder. {error}",
                path=self.path,
                error=English(error),
            ) from None

    @contextmanager
    def _update(self) -> Iterator[duckdb.DuckDBPyConnection]:
        # Merely opening a file for writing can change it, so its version is read first.
        pending = []
        if _found_current.pop(self.path, None) != self._edition():
            with self._connect(self.path, write=False) as connection:
                pending = schema.pending_migrations(connection, self.path)
        with self._transaction(self.path, pending) as connection:
            # A coarse clock can hide another program's change.
            schema.migrate(connection, schema.pending_migrations(connection, self.path))
            yield connection

    @contextmanager
    def _create(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """Build under another name, so that a failed first import leaves no warehouse."""
        draft = self.path.with_name(self.path.name + ".new")
        leftovers = (draft, draft.with_name(draft.name + ".wal"))
        for leftover in (*leftovers, self.path.with_name(self.path.name + ".wal")):
            leftover.unlink(missing_ok=True)
        try:
            with self._transaction(draft, schema.migrations()) as connection:
                yield connection
            if leftovers[1].exists():
                raise OSError(N_("The new file could not be completed."))
            put_in_place(draft, self.path)
        finally:
            for leftover in leftovers:
                leftover.unlink(missing_ok=True)

    @contextmanager
    def _transaction(self, file: Path, pending: list[str]) -> Iterator[duckdb.DuckDBPyConnection]:
        # Closing the connection rolls back whatever was not committed.
        with self._connect(file, write=True) as connection:
            connection.begin()
            schema.migrate(connection, pending)
            yield connection
            connection.commit()

    @contextmanager
    def _connect(self, file: Path, *, write: bool) -> Iterator[duckdb.DuckDBPyConnection]:
        require_usable_name(self.path)
        config = WRITING if write else _READING
        with closing(locks.connect(file, read_only=not write, config=config)) as connection:
            # DuckDB would draw its own bar on standard output, which is for results.
            connection.execute("SET enable_progress_bar = false")
            _open.connections[self.path] = (connection, write)
            try:
                yield connection
            finally:
                del _open.connections[self.path]

    def _edition(self) -> object:
        found, log = self.path.stat(), self.path.with_name(self.path.name + ".wal")
        return found.st_ino, found.st_size, found.st_mtime_ns, log.exists()

    def _on_disk(self) -> bool:
        return self.path.exists() and self.path.stat().st_size > 0

    def _require_file(self) -> None:
        if not self._on_disk():
            raise WarehouseError(
                "There is no warehouse at {path}. Make one with `zapas import`, `zapas run` or "
                "`zapas demo`, or name another with {db}.",
                path=self.path,
                db=Control("db"),
            )
