"""`zapas undo` and `zapas export`."""

import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

HEADER = "date,vessel,catch_t"
FORMULAS = ["=1+1", "+7 Star", "-Dash", "@Home"]
REPORTS = "SELECT date, vessel, catch_t FROM daily_reports ORDER BY ALL"


def load(cli, name, *lines, options=(), stock="crab"):
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return cli("import", "daily_reports", name, "--stock", stock, *options)


def content(cli):
    tables = ("daily_reports", "stocks", "rejected_rows", "store.daily_totals")
    return [cli.sql(f"FROM {table} ORDER BY ALL").to_csv() for table in tables]


def test_undo_restores_what_a_replacing_import_changed(cli):
    load(cli, "a.csv", HEADER, "2020-03-01,A,5", "2020-03-02,A,4")
    before = content(cli)
    rows = (f"{HEADER},pots", "2020-03-02,A,9,1", "2020-03-03,A,3,2", "2020-03-04,A,x,3")
    load(cli, "b.csv", *rows, options=("--replace", "--skip-bad"))
    assert content(cli) != before
    assert "2 records removed, and 1 that it replaced restored" in cli("undo", 2).out
    assert content(cli) == before
    assert "already undone" in cli("undo", 2, status=1).err
    load(cli, "b.csv", *rows, options=("--replace", "--skip-bad"))
    assert list(cli.sql(REPORTS)["catch_t"]) == [5, 9, 3]


def test_an_import_that_a_later_file_leant_on_is_undone_after_it(cli):
    load(cli, "a.csv", HEADER, "2020-03-01,A,5")
    load(cli, "b.csv", HEADER, "2020-03-01,A,5", "2020-03-02,A,4")
    load(cli, "c.csv", HEADER, "2020-03-09,A,1")
    assert "First undo import 2 (b.csv)" in cli("undo", 1, status=1).err
    cli("undo", 2)
    cli("undo", 1)
    assert list(cli.sql(REPORTS)["catch_t"]) == [1]
    assert "no import 9" in cli("undo", 9, status=1).err


def test_undo_removes_a_mistyped_stock(cli):
    load(cli, "a.csv", HEADER, "2020-03-01,A,5")
    load(cli, "b.csv", HEADER, "2020-03-02,A,4", stock="carb")
    cli("undo", 2)
    assert list(cli.sql("FROM stocks")["stock"]) == ["crab"]


@pytest.fixture
def awkward(cli):
    load(cli, "a.csv", HEADER, *(f"2020-03-01,{name},1.5" for name in [*FORMULAS, "Ёрш"]))
    return cli


def test_a_snapshot_is_a_whole_warehouse_and_is_never_overwritten(awkward):
    before = content(awkward)
    awkward("export", "--out", "copy.duckdb")
    assert "overwrites nothing" in awkward("export", "--out", "copy.duckdb", status=1).err
    Path("copy.duckdb").replace(awkward.db)
    assert content(awkward) == before
    awkward("undo", 1)


def test_duckdb_1_4_opens_a_snapshot_of_the_demo(cli, demo_db):
    library = Path(sys.prefix) / "duckdb-1.4"
    if not library.is_dir():
        pytest.skip("DuckDB 1.4 is not installed; `python run.py test` installs it")
    cli.db = demo_db
    cli("export", "--out", "copy.duckdb")
    tables = ["daily_reports", "hauls", "estimates", "checks", "runs", "advice", "imports"]
    script = (
        "import duckdb; c = duckdb.connect('copy.duckdb', read_only=True); "
        f"print(duckdb.__version__[:3], *(len(c.sql('FROM ' + t).fetchall()) for t in {tables}))"
    )
    environment = os.environ | {"PYTHONPATH": str(library)}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    counts = [str(cli.sql(f"SELECT count(*) FROM {table}").iloc[0, 0]) for table in tables]
    assert printed.split() == ["1.4", *counts]


def test_formulas_stay_text_in_excel_and_csv(awkward):
    awkward("export", "--out", "all.xlsx")
    sheet = openpyxl.load_workbook("all.xlsx")["daily_reports"]
    cells = next(column for column in sheet.columns if column[0].value == "vessel")[1:]
    assert {(cell.value, cell.data_type) for cell in cells} >= {(name, "s") for name in FORMULAS}
    awkward("export", "--format", "csv", "--out", "folder")
    guarded = {f"'{name}" for name in FORMULAS} | {"Ёрш"}
    assert set(pd.read_csv("folder/daily_reports.csv")["vessel"]) == guarded
    assert "'=1+1" in awkward("sql", REPORTS, "--format", "csv").out


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx"])
def test_an_exported_table_imports_again(awkward, suffix):
    before = awkward.sql(REPORTS)
    awkward("export", "--table", "daily_reports", "--stock", "crab", "--out", f"t.{suffix}")
    awkward.db = Path("other.duckdb")
    awkward("import", "daily_reports", f"t.{suffix}")
    pd.testing.assert_frame_equal(awkward.sql(REPORTS), before)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--format", "doc"], "Choose from"),
        (["--out", "a.xls"], "writes no .xls files"),
        (["--out", "a.csv"], "holds one table"),
        (["--stock", "crab"], "holds the whole warehouse"),
        (["--out", "a.xlsx", "--format", "csv"], "Make them agree"),
    ],
)
def test_a_wrong_export_call_is_explained(cli, options, message):
    assert message in cli("export", *options, status=2).err
