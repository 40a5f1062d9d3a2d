"""Kills, full disks and writers at once, with real processes."""

import os
import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest

from tests.zapas import victims

STATE = """
    SELECT (SELECT count(*) FROM daily_reports), (SELECT sum(catch_t) FROM daily_reports),
           (SELECT round(sum(catch_t)) FROM store.daily_totals), (SELECT count(*) FROM imports),
           (SELECT count(*) FROM runs), (SELECT count(*) FROM estimates),
           (SELECT count(*) FROM store.run_tables), (SELECT version FROM store.format)
"""
MIGRATION = (
    "CREATE TABLE store.next AS FROM range(1000000); UPDATE store.daily_reports SET catch_t = 1"
)


def write_reports(name, year, vessels=20, extra=0):
    days = pd.date_range(f"{year}-03-01", periods=60)
    rng = np.random.default_rng(year)
    rows = pd.MultiIndex.from_product([days, range(vessels)], names=["date", "vessel"]).to_frame()
    rows["catch_t"] = rng.poisson(np.repeat(np.linspace(90, 40, 60), vessels)) + extra
    rows.to_csv(name, index=False)


def state(db):
    with duckdb.connect(db, read_only=True) as connection:
        return connection.sql(STATE).fetchall()[0]


@pytest.fixture
def loaded(cli):
    write_reports("first.csv", 2020)
    write_reports("mended.csv", 2020, extra=1)
    cli("import", "daily_reports", "first.csv", "--stock", "crab")
    return cli


@pytest.mark.parametrize(
    ("command", "migration"),
    [
        (["import", "daily_reports", "mended.csv", "--stock", "crab", "--replace"], None),
        (["assess", "crab", "leslie"], None),
        (["undo", "1"], None),
        (["sql", "SELECT 1"], MIGRATION),
    ],
    ids=["import", "run", "undo", "migration"],
)
def test_a_kill_leaves_the_state_before_or_after(loaded, tmp_path, command, migration):
    log = tmp_path / "log"

    def attempt(name, **conditions):
        db = shutil.copy(loaded.db, tmp_path / f"{name}.duckdb")
        status = victims.run([*command, "--db", db], log=log, migration=migration, **conditions)
        return status, state(db)

    before, (status, after) = state(loaded.db), attempt("whole")
    assert status == 0
    assert after != before
    steps = log.read_text(encoding="utf-8").rpartition("steps:")[2].split()
    commit = len(steps) - steps[::-1].index("commit")
    close = commit + 1 + steps[commit:].index("close")
    moments = [(commit // 2, 0), (commit, 0), (commit, 0.001), (close, 0), (close, 0.005)]
    outcomes = [attempt(n, die_at=step, delay=delay) for n, (step, delay) in enumerate(moments)]
    assert {found for _status, found in outcomes} == {before, after}
    assert outcomes[1] == (victims.KILLED, before)
    assert outcomes[3] == (victims.KILLED, after)
    if not migration:
        assert victims.run([*command, "--db", tmp_path / "1.duckdb"], log=log) == 0
        assert state(tmp_path / "1.duckdb") == after


def test_a_killed_first_import_leaves_no_warehouse_in_the_way(cli):
    write_reports("first.csv", 2020)
    command = ["import", "daily_reports", "first.csv", "--stock", "crab"]
    assert victims.run([*command, "--db", cli.db], log="log", die_at=15) == victims.KILLED
    assert not cli.db.exists()
    cli(*command)
    assert state(cli.db)[0] == 1200


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on file size to set")
def test_a_full_disk_leaves_the_last_good_state_and_no_part_of_an_export(loaded, tmp_path):
    write_reports("large.csv", 2021, vessels=1500)
    before, files, log = state(loaded.db), set(tmp_path.iterdir()), tmp_path / "log"
    for command in (
        ["import", "daily_reports", "large.csv", "--stock", "crab"],
        ["export", "--out", "copy.duckdb"],
    ):
        assert victims.run([*command, "--db", loaded.db], log=log, room=20_000) == 1
        assert "disk has room" in log.read_text(encoding="utf-8")
        assert state(loaded.db) == before
    assert {path.name for path in set(tmp_path.iterdir()) - files} <= {"log", "zapas.duckdb.wal"}
    loaded("import", "daily_reports", "large.csv", "--stock", "crab")
    assert state(loaded.db)[0] == 1200 + 90_000


def test_imports_at_once_all_land_in_a_new_warehouse(cli):
    years = (2020, 2021, 2022)
    for year in years:
        write_reports(f"{year}.csv", year)
    processes = [
        victims.start(
            ["import", "daily_reports", f"{year}.csv", "--stock", "crab", "--db", cli.db],
            log=f"{year}.log",
        )
        for year in years
    ]
    for process in processes:
        process.join(120)
    assert [process.exitcode for process in processes] == [0, 0, 0]
    counts = cli.sql("SELECT count(*) AS n FROM daily_reports GROUP BY import")
    assert list(counts["n"]) == [1200] * 3
