"""Loading files, and counting every record once. All records here are made up."""

from pathlib import Path

import pandas as pd
import pytest

from warehouse.database import Warehouse
from warehouse.importing import ImportOptions, is_imported
from zapas.api.records import import_records

REPORTS = "date,vessel,catch_t\n"


@pytest.fixture
def load(cli):
    def run(kind, text, *options, name="a.csv", status=0):
        Path(name).write_bytes(text.encode())
        return cli("import", kind, name, "--stock", "crab", *options, status=status)

    return run


def rows(cli, query):
    return cli.sql(query).to_numpy().tolist()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_records_know_their_lines_past_empty_lines_and_broken_cells(cli, load, end):
    text = '\ufeff\nyear,catch_t,note\n2001,1,a\n\n2002,2,"b\nc"\n,,\n2003,3,d\n\n'
    load("catches", text.replace("\n", end), "--zone", "61.05.4")
    assert rows(cli, "SELECT year, line, file, zone FROM catches ORDER BY year") == [
        [year, line, "a.csv", "61.05.4"] for year, line in [(2001, 3), (2002, 5), (2003, 8)]
    ]


def test_mixed_line_ends_and_brackets_in_the_name_are_read(cli, load):
    Path("a1.csv").write_text("year,catch_t\n1999,9\n", encoding="utf-8")
    load("catches", "year,catch_t\r\n2001,1\n2002,2\r\n", name="b.csv")
    load("catches", "year,catch_t\n2003,3", name="a[1].csv")
    assert rows(cli, "SELECT catch_t, line FROM catches ORDER BY year") == [[1, 2], [2, 3], [3, 2]]


def test_unknown_columns_are_kept_and_codes_stay_text(cli, load):
    load("catches", "Year,catch_t,Permit,price,line,it's {x},\n2001,1,007,2.5,north,a,\n")
    found = rows(cli, 'SELECT permit, price, line_in_file, line, "it\'s {x}" FROM catches')
    assert found == [["007", 2.5, "north", 2, "a"]]
    assert "column_7" not in cli.sql("FROM catches")


def test_equal_operations_are_both_kept_and_an_overlap_adds_only_new_days(cli, load):
    twice = "2021-04-13,A,0.8123\n" * 2
    load("daily_reports", REPORTS + twice)
    assert "2 skipped" in load("daily_reports", REPORTS + twice, name="copy.csv").out
    in_kg = "date,vessel,kg\n2021-04-14,A,1000\n" + "2021-04-13,A,812.3\n" * 2
    load("daily_reports", in_kg, "--map", "catch_t=kg", "--unit", "catch_t=kg")
    assert sorted(cli.sql("FROM daily_reports").catch_t) == [0.8123, 0.8123, 1]
    assert rows(cli, "SELECT sum(reports) FROM store.daily_totals") == [[3]]


def test_a_changed_vessel_day_needs_replace_and_is_replaced_whole(cli, load):
    load("daily_reports", REPORTS + "2021-04-13,A,1\n2021-04-13,A,1\n2021-04-13,B,5\n")
    mended = REPORTS + "2021-04-13,A,1\n"
    error = load("daily_reports", mended, status=1).err
    assert "2 rows then, 1 now" in error
    assert "--replace" in error
    assert "2 earlier records replaced" in load("daily_reports", mended, "--replace").out
    found = rows(cli, "SELECT vessel, catch_t FROM daily_reports ORDER BY vessel")
    assert found == [["A", 1], ["B", 5]]


def test_a_day_with_a_bad_row_does_not_replace_a_whole_day(cli, load):
    load("daily_reports", REPORTS + "2021-04-13,A,1\n2021-04-13,A,2\n")
    text = REPORTS + "2021-04-13,A,1\n2021-04-13,A,x\n2021-04-14,A,4\n"
    load("daily_reports", text, "--replace", "--skip-bad")
    assert sorted(cli.sql("FROM daily_reports").catch_t) == [1, 2, 4]


def test_a_changed_figure_is_shown_beside_the_loaded_one(load):
    load("catches", "year,catch_t\n2001,10\n")
    error = load("catches", "year,catch_t\n2000,1\n2001,12\n", name="b.csv", status=1).err
    assert "b.csv, line 3: year 2001 is already loaded from a.csv" in error
    assert "catch_t was 10, now 12" in error


def test_changed_kept_columns_are_reported_and_taken_with_replace(cli, load):
    load("catches", "year,catch_t,note\n2001,10,old\n")
    assert "--replace" in load("catches", "year,catch_t,note\n2001,10,new\n").err
    load("catches", "year,catch_t,note\n2001,10,new\n", "--replace")
    assert rows(cli, "SELECT note FROM catches") == [["new"]]


def test_every_row_is_loaded_skipped_or_rejected(cli, load):
    load("catches", "year,catch_t\n2000,1\n")
    load("catches", "year,catch_t\n2000,1\n2001,2\n2002,x\n2003\n", "--skip-bad")
    counts = "SELECT rows_read, rows_loaded, rows_skipped, rows_rejected FROM imports"
    assert rows(cli, counts + " WHERE import = 2") == [[4, 1, 1, 2]]
    assert rows(cli, "SELECT line FROM rejected_rows ORDER BY line") == [[4], [5]]


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("catches", 'year,catch_t\n2001,1\n2002,"1,2,5"\n', 'line 3: catch_t "1,2,5" is not a n'),
        ("catches", "year,catch_t\n2001,1\n2001,1\n", "year 2001 is given again on line 3"),
        ("catches", "stock,year,catch_t\ncod,2001,1\n", 'no row of stock "crab"'),
    ],
)
def test_a_bad_file_is_refused_and_changes_no_byte(cli, load, kind, text, words):
    load("strata", "stratum,area_km2\nZ,1\n")
    before = cli.db.read_bytes()
    error = load(kind, text, status=1).err
    assert words in error
    assert "Nothing was imported." in error
    assert cli.db.read_bytes() == before


@pytest.mark.parametrize(
    "option", [("--map", "catch"), ("--map", "tons=x"), ("--unit", "catch_t=m"), ("--zone", "")]
)
def test_a_wrong_option_is_a_wrong_call(cli, load, option):
    load("catches", "year,catch_t\n2001,1\n", *option, status=2)
    assert not cli.db.exists()


def test_several_files_land_all_or_none_and_a_dry_run_none(cli, load):
    load("catches", "year,catch_t\n2001,1\n", "--dry-run", name="b.csv")
    assert not cli.db.exists()
    load("catches", "year,catch_t\n2000,1\n")
    before = cli.db.read_bytes()
    load("catches", "year,catch_t\n2001,2\n", "b.csv", name="c.csv", status=1)
    assert "1 skipped" in cli("import", "catches", "b.csv", "b.csv", "--stock=x", "--dry-run").out
    assert cli.db.read_bytes() == before


def test_a_stock_column_routes_rows_and_a_named_stock_picks_its_own(cli, load):
    text = "stock,year,catch_t\ncrab,2001,1\nIcy Strait,2001,2\n"
    assert "1 skipped as of other stocks" in load("catches", text).out
    done = import_records("catches", "a.csv", db=cli.db)
    assert done[["stock", "rows_loaded"]].to_numpy().tolist() == [["Icy Strait", 1], ["crab", 0]]


def test_going_back_to_an_earlier_edition_of_a_file_is_noticed(cli, load):
    def imported(**options):
        given = ImportOptions(**options)
        return is_imported(Warehouse(cli.db), "catches", Path("a.csv"), stock="crab", options=given)

    first = "year,catch_t\n2001,1\n"
    load("catches", first)
    assert imported(replace=True)
    assert not imported(unit={"catch_t": "kg"})
    load("catches", "year,catch_t\n2001,2\n", "--replace")
    Path("a.csv").write_bytes(first.encode())
    assert not imported()


def test_every_tidy_real_file_loads_to_what_pandas_reads(cli, shared_data):
    kinds = {"weekly_reports": "daily_reports", "operations": "daily_reports"}
    kinds |= {k: k for k in ("daily_reports", "hauls", "strata", "catches", "indices")}
    kinds |= {"specimens": "specimens", "published": "published"}
    files = [path for path in sorted(shared_data.rglob("*.csv")) if path.stem in kinds]
    assert len(files) > 30
    for number, path in enumerate(files, start=1):
        kind, expected = kinds[path.stem], pd.read_csv(path)
        routed = path.parent.name == "seak_tanner_csa"
        where = {"map": {"stock": "area"}} if routed else {"stock": f"s{number}"}
        import_records(kind, path, db=cli.db, **where)
        with Warehouse(cli.db).read() as connection:
            found = connection.sql(f"FROM {kind} WHERE import = {number} ORDER BY line").df()
        assert list(found.line) == list(expected.index + 2), path
        for name in expected.select_dtypes("number"):
            pd.testing.assert_series_equal(found[name].astype(float), expected[name].astype(float))


def test_a_no_break_space_in_a_name_does_not_count_a_day_twice(load):
    load("daily_reports", REPORTS + "2021-04-13,Борей 1,2\n")
    assert "1 skipped" in load("daily_reports", REPORTS + "2021-04-13,Борей\u00a01,2\n").out
