"""Commands that run in a process of their own, to be killed or starved of disk."""

import multiprocessing
import os
import sys
import threading
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.storage import schema
from zapas.cli import main

KILLED = 99
STEPS = ("execute", "commit", "close")

CONTEXT = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")
if os.name != "nt":
    CONTEXT.set_forkserver_preload([__name__, "zapas.assessing.runner", "zapas.adapters.depletion"])


def start(arguments, **conditions):
    process = CONTEXT.Process(target=_run, args=([*map(str, arguments)],), kwargs=conditions)
    process.start()
    return process


def run(arguments, **conditions):
    """The exit status."""
    process = start(arguments, **conditions)
    process.join(120)
    return process.exitcode


def _run(arguments, *, log, die_at=None, delay=0, room=None, migration=None):
    """`die_at` counts calls into DuckDB; `log` gets their number, and the errors."""
    sys.stderr = sys.stdout = Path(log).open("w", encoding="utf-8", buffering=1)  # noqa: SIM115
    steps = []

    def watched(name, method):
        def step(*arguments, **keywords):
            steps.append(name)
            if len(steps) == die_at and delay:
                threading.Timer(delay, os._exit, [KILLED]).start()
            elif len(steps) == die_at:
                os._exit(KILLED)
            return method(*arguments, **keywords)

        return step

    for name in STEPS:
        setattr(DuckDBPyConnection, name, watched(name, getattr(DuckDBPyConnection, name)))
    if migration:
        known = schema.migrations()
        schema.migrations = lambda: [*known, migration]
    if room is not None:
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    try:
        main(arguments)
    finally:
        print("steps:", *steps)
