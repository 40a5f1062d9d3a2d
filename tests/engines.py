"""Starting DuckDB takes 20 ms and attaching a file 4 ms, so most tests attach to a running engine.

The file is still opened, locked and closed at each connection, under the settings that were asked
for. Subprocesses, and the tests that conftest.py names, connect as a user does.
"""

import threading

import duckdb

from warehouse.storage import locks

_KEPT = 6
_OWN_FILES = ("", ".wal", ".wal.checkpoint", ".wal.recovery")

connect_anew = locks.connect
_idle = []
_choosing = threading.Lock()


def connect(path, *, read_only, config):
    """In place of `locks.connect`, to which it leaves waiting and the wording of refusals."""
    # A confined engine may reach one file, so it serves no other.
    key = (dict(config), None if config.get("enable_external_access", True) else path)
    engine = _take(key) or _start(*key)
    try:
        return _Attached(engine, key, path, read_only)
    except duckdb.Error:
        engine.close()
        return connect_anew(path, read_only=read_only, config=config)


def _take(key):
    with _choosing:
        places = [place for place, (kept_for, _) in enumerate(_idle) if kept_for == key]
        return _idle.pop(places[-1])[1] if places else None


def _start(config, only_file):
    if only_file is None:
        return duckdb.connect(config=config)
    engine = duckdb.connect()
    engine.execute("SET allowed_paths = ?", [[f"{only_file}{end}" for end in _OWN_FILES]])
    for name in sorted(config, key="lock_configuration".__eq__):
        engine.execute(f"SET {name} = ?", [config[name]])
    return engine


class _Attached:
    def __init__(self, engine, key, path, read_only):
        self._engine, self._key = engine, key
        self._connection = engine.cursor()
        file, mode = str(path).replace("'", "''"), "READ_ONLY" if read_only else "READ_WRITE"
        self._connection.execute(f"ATTACH '{file}' AS zapas ({mode}); USE zapas")

    def __getattr__(self, name):
        return getattr(self._connection, name)

    def close(self):
        self._connection.close()
        engine, (_, only_file) = self._engine, self._key
        engine.execute("DETACH zapas")
        # A writer that has given up its access to files cannot have it back.
        access = "SELECT current_setting('enable_external_access')"
        if only_file is None and not engine.execute(access).fetchall()[0][0]:
            engine.close()
            return
        with _choosing:
            _idle.append((self._key, engine))
            if len(_idle) > _KEPT:
                _idle.pop(0)[1].close()
