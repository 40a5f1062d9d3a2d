"""Fixtures for every area. In CI a skip is a failure."""

import gc
import io
import json
import os
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from filelock import FileLock

from tests import engines
from warehouse.storage import locks, schema
from warehouse.storage.database import Warehouse

ROOT = Path(__file__).parents[1]
# These are about the file, its locks and the confinement of readers.
CONNECTING_ANEW = (
    "tests/warehouse/storage",
    "tests/warehouse/export",
    "tests/warehouse/records/test_subsets.py",
    "tests/warehouse/records/test_browsing.py",
    "tests/zapas/api/test_keeping.py",
    "tests/zapas/test_durability.py",
)

# Importing and compiling make millions of objects, and little garbage.
gc.set_threshold(50_000)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    anew = item.nodeid.startswith(CONNECTING_ANEW)
    locks.connect = engines.connect_anew if anew else engines.connect


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI. {report.longrepr[-1]}"
    return report


def pytest_collection_modifyitems(items):
    """Each of two workers is dealt half of the list, and when idle takes the end of the other's.

    The first builds the demo, which compiles the methods, while the second starts on tests that
    need neither. So nobody waits for the demo, and little is compiled twice.
    """
    demo, plain, others = [], [], []
    for item in items:
        if "demo_db" in item.fixturenames:
            demo.append(item)
        elif item.nodeid.startswith(("tests/warehouse", "tests/reports")):
            plain.append(item)
        else:
            others.append(item)
    half = max(0, len(items) // 2 - len(demo))
    items[:] = [*demo, *others[:half], *plain, *others[half:]]
    # The libraries and the collected tests live to the end, so the collector need not visit them.
    gc.freeze()


@pytest.fixture(autouse=True)
def no_ambient_settings(monkeypatch):
    monkeypatch.delenv("ZAPAS_DB", raising=False)
    monkeypatch.delenv("ZAPAS_LANG", raising=False)


@pytest.fixture(autouse=True)
def own_main(monkeypatch):
    """Streamlit would leave its script as __main__, for later tests' child processes to run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture(scope="session")
def bare_tables(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("empty") / "zapas.duckdb")
    with warehouse.write(create=True):
        return warehouse.path, schema.migrations()


@pytest.fixture(autouse=True)
def tables_ready_made(request, monkeypatch, bare_tables):
    """Making the tables and views takes most of a small test's time, so they are copied.

    The tests of storage, shared fixtures and subprocesses make their own.
    """
    empty, migrations = bare_tables
    transaction = Warehouse._transaction

    def from_a_copy(warehouse, file, pending):
        if pending == migrations and not file.exists():
            shutil.copyfile(empty, file)
            pending = []
        return transaction(warehouse, file, pending)

    if not request.node.nodeid.startswith("tests/warehouse/storage"):
        monkeypatch.setattr(Warehouse, "_transaction", from_a_copy)


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real records, which is not part of the project."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real records are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def program():
    """Find an outside program, such as Rscript or chromium, or skip."""

    def find(*names):
        found = next(filter(None, map(shutil.which, names)), None)
        return found or pytest.skip(f"{names[0]} is not installed")

    return find


@pytest.fixture(scope="session")
def demo_db(tmp_path_factory):
    """The demo warehouse, built once for all workers. Copy it before changing it."""
    from zapas.api.starting import demo

    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / "demo"
    folder.mkdir(exist_ok=True)
    with FileLock(folder / "building.lock"):
        if not (folder / "built").exists():
            demo(folder=folder / "zapas-demo", formats=(), db=folder / "zapas.duckdb")
            (folder / "built").touch()
    return folder / "zapas.duckdb"


@dataclass
class Call:
    status: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out)


class CommandLine:
    """Call `zapas` in this process, on a warehouse of the test's own."""

    def __init__(self, db):
        self.db = db

    def __call__(self, *arguments, status=0):
        from zapas.cli import main

        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stopped:
            main([*map(str, arguments), "--db", str(self.db)])
        call = Call(stopped.value.code, out.getvalue(), err.getvalue())
        assert call.status == status, call.err
        return call

    def sql(self, query) -> pd.DataFrame:
        from zapas.api.keeping import sql

        return sql(query, db=self.db)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """`cli("assess", "crab", "leslie", status=0)`; the working folder is the test's own."""
    monkeypatch.chdir(tmp_path)
    return CommandLine(tmp_path / "zapas.duckdb")
