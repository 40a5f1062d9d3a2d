"""`zapas run` and `zapas assess` on a made-up season whose Leslie line is exact."""

import re
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import pytest

STOCK_FILE = """
id = "crab"
zone = "61.05.4"

[[data]]
kind = "daily_reports"
file = "reports*.csv"

[assessments.leslie]
where = "season = 2020"
"""


def write_season(year, stock_t):
    """Each week takes a twentieth of what is left, so Leslie's B0 is `stock_t`."""
    rows = ["date,vessel,effort,catch_t"]
    for week in range(6):
        rows.append(f"{date(year, 3, 2) + timedelta(weeks=week)},Борей,100,{stock_t / 20}")
        stock_t -= stock_t / 20
    Path(f"reports{year}.csv").write_text("\n".join(rows), encoding="utf-8")


def write_stock_file(text=STOCK_FILE):
    Path("crab.toml").write_text(text, encoding="utf-8")


@pytest.fixture
def run(cli):
    write_season(2020, 1000)
    write_stock_file()
    return lambda *more, status=0: cli("run", "crab.toml", "--format", "none", *more, status=status)


def biomass(cli):
    rows = cli.sql("SELECT year, value FROM estimates WHERE quantity = 'biomass' ORDER BY year")
    return dict(zip(rows["year"], rows["value"].round(6), strict=True))


def test_a_second_run_writes_nothing(cli, run):
    run()
    before = cli.db.read_bytes()
    assert run().out.count("up to date") == 2
    assert cli.db.read_bytes() == before
    assert biomass(cli) == {2020: 1000}


def test_new_records_outside_the_subset_need_no_new_run(cli, run):
    run()
    write_season(2021, 800)
    run()
    assert cli.sql("SELECT run, out_of_date FROM runs").to_numpy().tolist() == [[1, False]]


def test_changed_records_need_replace_and_give_a_new_run(cli, run):
    run()
    write_season(2020, 1200)
    assert "--replace" in run(status=1).err
    assert biomass(cli) == {2020: 1000}
    run("--replace")
    assert biomass(cli) == {2020: 1200}
    runs = cli.sql("SELECT latest, out_of_date FROM runs ORDER BY run")
    assert runs.to_numpy().tolist() == [[False, True], [True, False]]


def test_a_changed_setting_gives_a_new_run(cli, run):
    run()
    write_stock_file(STOCK_FILE + 'settings = { interval = "fieller" }')
    run()
    intervals = cli.sql("SELECT settings->>'interval' AS kind FROM runs ORDER BY run")
    assert list(intervals["kind"]) == ["krebs", "fieller"]


def test_only_records_that_a_run_reads_put_it_out_of_date(cli, run):
    run()
    Path("catches.csv").write_text("year,catch_t\n2020,5", encoding="utf-8")
    cli("import", "catches", "catches.csv", "--stock", "crab")
    write_season(2021, 800)
    cli("import", "daily_reports", "reports2021.csv", "--stock", "other")
    assert not cli.sql("FROM runs")["out_of_date"].item()
    cli("import", "daily_reports", "reports2021.csv", "--stock", "crab")
    assert cli.sql("FROM runs")["out_of_date"].item()


def test_an_assessment_taken_out_of_the_file_leaves_estimates_and_keeps_its_run(cli, run):
    run()
    write_stock_file(STOCK_FILE.replace("assessments.leslie", "assessments.delury"))
    run()
    assert set(cli.sql("FROM estimates")["assessment"]) == {"delury"}
    assert len(cli.sql("FROM runs")) == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('zone = "61.05.4"', "zone = 61.05.4", "not valid TOML.*line 3"),
        ('zone = "61.05.4"', 'zome = "61.05.4"', 'no key "zome". Did you mean "zone"'),
        ('zone = "61.05.4"', 'season_start = "02-30"', "season_start.*09-01"),
        ("reports*.csv", "absent.csv", 'no data file "absent.csv"'),
        ("assessments.leslie", "assessments.lesley", 'no method "lesley"'),
        ('"season = 2020"', '"seeson = 2020"', r"\[assessments.leslie\].*seeson"),
        ('where = "season = 2020"', 'settings = { exclude = "x >" }', "not one SQL condition"),
        ('where = "season = 2020"', 'settings = { step = "month" }', "step.*'ten_days'"),
    ],
)
def test_a_bad_stock_file_is_explained_and_changes_nothing(cli, run, old, new, message):
    run()
    before = cli.db.read_bytes()
    write_season(2021, 800)
    write_stock_file(STOCK_FILE.replace(old, new))
    assert re.search(f"crab.toml.*{message}", run(status=1).err)
    assert cli.db.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["crab", "lesley"], 2, "Choose from: leslie"),
        (["crab", "leslie", "--set", "stepp=day"], 2, 'Did you mean "step"'),
        (["crab", "leslie", "--set", "step"], 2, "KEY=VALUE"),
        (["crab", "leslie", "--name", "a.b"], 2, "no dot"),
        (["crab", "leslie", "--where", "1; DROP VIEW runs"], 1, "not one SQL condition"),
        (["crap", "leslie"], 1, "Choose from: crab"),
        (["crab", "swept_area"], 1, "hauls"),
    ],
)
def test_a_bad_call_is_explained_and_changes_nothing(cli, run, arguments, status, message):
    run()
    before = cli.db.read_bytes()
    call = cli("assess", *arguments, status=status)
    assert message in call.err
    assert call.out == ""
    assert cli.db.read_bytes() == before


def test_assess_starts_from_the_stock_files_assessment_of_that_name(cli, run):
    run()
    same = cli("assess", "crab", "leslie", "--set", "step=day", "--json").json()
    assert (same["where"], same["settings"]["step"]) == ("season = 2020", "day")
    assert cli("assess", "crab", "leslie", "--name", "all", "--json").json()["where"] is None


def test_sql_prints_each_format(cli, run):
    run()
    query = "SELECT '[b]Борей' AS v, 1.5 AS n, NULL AS n, DATE '2020-01-02' AS d"
    assert cli("sql", query, "--format", "json").json() == [
        {"v": "[b]Борей", "n": 1.5, "n_1": None, "d": "2020-01-02"}
    ]
    assert cli("sql", query, "--format", "csv").out == "v,n,n,d\n[b]Борей,1.5,,2020-01-02\n"
    assert "[b]Борей" in cli("sql", query).out


@pytest.mark.parametrize("arguments", [["--help"], ["sql", "FROM estimates"]])
def test_help_and_sql_load_no_heavy_library(run, arguments):
    run()
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "zapas", *arguments],
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"scipy", "statsmodels", "numba", "pandas", "altair", "streamlit"}
