"""Starting DuckDB takes 20 ms and attaching a file 4 ms, so most tests attach to a running engine.

The file is still opened, locked and closed at each connection, under the settings that were asked
for, but with one thread. Subprocesses, and the tests that conftest.py names, connect as a user
does.
"""

import os
import re
import tempfile
import threading
from itertools import count
from pathlib import Path

import duckdb

from warehouse.storage import locks

_KEPT = 6
_OWN_FILES = ("", ".wal", ".wal.checkpoint", ".wal.recovery")
# On small tables, handing work among threads costs more than the work.
_ONE_THREAD = {"threads": 1}
_MORE_THREADS = re.compile(r"(?<=SET threads = )\d+$")
# What these are parsed into depends on what the database holds.
_EXPANDED = re.compile(r"\b(PRAGMA|PIVOT|DATABASE)\b", re.IGNORECASE)

connect_anew = locks.connect
_idle = []
_parsed = {}
_choosing = threading.Lock()
_links = tempfile.TemporaryDirectory(prefix="zapas-engines-")
_numbers = count()


def connect(path, *, read_only, config):
    """In place of `locks.connect`, to which it leaves waiting and the wording of refusals."""
    # A link would not lead to the log that a killed writer has left.
    if not Path(f"{path}.wal").exists():
        engine = _take(config) or _Engine(config)
        try:
            return _Attached(engine, path, read_only)
        except (duckdb.Error, OSError):
            engine.close()
    return connect_anew(path, read_only=read_only, config=config)


def _take(config):
    with _choosing:
        places = [place for place, engine in enumerate(_idle) if engine.config == config]
        return _idle.pop(places[-1]) if places else None


class _Engine:
    """A confined engine may reach one path, which is made a hard link to each file in turn."""

    def __init__(self, config):
        self.config, self.link = dict(config), None
        if config.get("enable_external_access", True):
            self.root = duckdb.connect(config=self.config | _ONE_THREAD)
            return
        self.link = Path(_links.name).resolve() / f"{next(_numbers)}.duckdb"
        own_files = [f"{self.link}{end}" for end in _OWN_FILES]
        self.root = duckdb.connect(config=_ONE_THREAD)
        self.root.execute("SET allowed_paths = ?", [own_files])
        for name in sorted(config, key="lock_configuration".__eq__):
            self.root.execute(f"SET {name} = ?", [config[name]])

    def attach(self, path, read_only):
        if self.link:
            os.link(path, self.link)
        file = str(self.link or path).replace("'", "''")
        mode = "READ_ONLY" if read_only else "READ_WRITE"
        connection = self.root.cursor()
        connection.execute(f"ATTACH '{file}' AS zapas ({mode}); USE zapas")
        return connection

    def detach(self):
        """Whether it can serve again. A writer that gave up access to files cannot have it back."""
        self.root.execute("DETACH zapas")
        if self.link:
            self.link.unlink()
            return True
        access = "SELECT current_setting('enable_external_access')"
        return self.root.execute(access).fetchall()[0][0]

    def close(self):
        self.root.close()
        if self.link:
            self.link.unlink(missing_ok=True)


class _Attached:
    def __init__(self, engine, path, read_only):
        self._engine = engine
        self._connection = engine.attach(path, read_only)

    def __getattr__(self, name):
        return getattr(self._connection, name)

    def extract_statements(self, script):
        """Parsing takes a good part of a small query's time, and the same texts keep coming."""
        if script not in _parsed:
            statements = self._connection.extract_statements(script)
            if _EXPANDED.search(script):
                return statements
            _parsed[script] = statements
        return list(_parsed[script])

    def execute(self, query, *values, **options):
        if isinstance(query, str) and not _EXPANDED.search(query):
            query = _MORE_THREADS.sub("1", query)
            statements = self.extract_statements(query)
            query = statements[0] if len(statements) == 1 else query
        return self._connection.execute(query, *values, **options)

    def close(self):
        self._connection.close()
        if not self._engine.detach():
            self._engine.close()
            return
        with _choosing:
            _idle.append(self._engine)
            if len(_idle) > _KEPT:
                _idle.pop(0).close()
