"""Loading files, and counting every record once. All records here are made up."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from warehouse.importing import ImportOptions, preview_file, standing_imports
from warehouse.storage.database import Warehouse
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
        return standing_imports(
            Warehouse(cli.db), "catches", Path("a.csv"), stock="crab", options=given
        )

    first = "year,catch_t\n2001,1\n"
    load("catches", first)
    assert imported(replace=True)
    assert not imported(unit={"catch_t": "kg"})
    load("catches", "year,catch_t\n2001,2\n", "--replace")
    Path("a.csv").write_bytes(first.encode())
    assert not imported()


@pytest.mark.usefixtures("kept_open")
def test_every_tidy_real_file_loads_to_what_pandas_reads(cli, shared_data):
    kinds = {"weekly_reports": "daily_reports", "operations": "daily_reports"}
    kinds |= {k: k for k in ("daily_reports", "hauls", "strata", "catches", "indices")}
    kinds |= {"specimens": "specimens", "published": "published"}
    files = [path for path in sorted(shared_data.rglob("*.csv")) if path.stem in kinds]
    # The files under misread are untidy on purpose.
    files = [path for path in files if shared_data / "misread" not in path.parents]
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


def test_another_spelling_of_a_vessel_does_not_count_a_day_twice(load):
    text = REPORTS + "2021-04-13,{},2\n2021-04-13,{},2\n2021-04-13,{},2\n"
    load("daily_reports", text.format("Борей 1", "ВОСТОК", "007"))
    assert "3 skipped" in load("daily_reports", text.format("БОРЕЙ\u00a01", "BOCTOK", "7")).out


def test_figures_kept_in_separate_files_complete_one_record_and_can_be_undone(cli, load):
    load("catches", "year,tac_t,order\n2001,12,a\n2002,14,b\n")
    load("catches", "year,catch_t,note\n2001,10,c\n", name="b.csv")
    query = 'SELECT year, catch_t, tac_t, "order", note FROM catches WHERE year = 2001'
    assert rows(cli, query) == [[2001, 10, 12, "a", "c"]]
    assert "0 loaded" in load("catches", "year,tac_t\n2001,12\n", name="c.csv").out
    assert (
        "tac_t was 12, now empty" in load("catches", "year,catch_t,tac_t\n2001,10,", status=1).err
    )
    cli("undo", 3)
    cli("undo", 2)
    assert rows(cli, "SELECT count(catch_t), sum(tac_t) FROM catches") == [[0, 26]]


def test_a_wide_table_of_errors_completes_the_indices(cli, load):
    load("indices", "Yr,LL,PS\n2001,1.5,NA\n2002,2,3\n")
    errors = "YR,ll,PS\n2001,0.1,0.4\n2002,0.2,0.3\n"
    call = load("indices", errors, "--wide=se_log", "--skip-bad", name="se.csv")
    assert "series PS has an error but no value" in call.err
    found = rows(cli, "SELECT value, se_log FROM indices ORDER BY value")
    assert found == [[1.5, 0.1], [2, 0.2], [3, 0.3]]


def test_a_year_with_a_bad_part_is_not_added_up(cli, load):
    text = "year,fleet,catch_t\n2001,LL,1\n2001,PS,2\n2001,Total,3\n2002,LL,4\n2002,PS,x\n"
    out = load("catches", text, "--add-up", "--skip-bad").out
    assert "5 rows read, 1 loaded, 1 skipped as added" in out
    assert rows(cli, "SELECT year, catch_t FROM catches") == [[2001, 3]]


def test_each_sheet_is_an_import_and_a_bad_one_stops_them_all(cli):
    book = openpyxl.Workbook()
    for year, catch in ((2017, 1), (2018, "1,2,5")):
        sheet = book.create_sheet(str(year))
        sheet.append(["year", "catch_t"])
        sheet.append([year, catch])
    book.save("a.xlsx")
    call = ["import", "catches", "a.xlsx", "--stock=crab", "--sheet=20*"]
    assert 'a.xlsx, sheet 2018, row 2: catch_t "1,2,5"' in cli(*call, status=1).err
    assert not cli.db.exists()
    sheet["B2"] = 2
    book.save("a.xlsx")
    cli(*call)
    assert rows(cli, "SELECT sheet, rows_loaded FROM imports ORDER BY 1") == [
        ["2017", 1],
        ["2018", 1],
    ]


def test_routed_stocks_are_made_in_the_zones_that_the_file_names(cli):
    text = "year,species,zone,catch_t\n2001,CVB,Kamchatka-Kuril,1\n2001,CRQ,61.05.1,2\n2001,KCD,,4"
    Path("a.csv").write_text(text, encoding="utf-8")
    call = cli("import", "catches", "a.csv", "--route=CVB=tanner", "--route=CRQ=snow", "--skip-bad")
    assert "3 rows read, 2 loaded" in call.out
    found = rows(cli, "SELECT stock, zone, catch_t FROM catches ORDER BY catch_t")
    assert found == [["tanner", "61.05.4", 1], ["snow", "61.05.1", 2]]


def test_a_map_in_the_stock_file_serves_later_files_with_those_headers(cli, load):
    from zapas.api.starting import run

    Path("first.csv").write_text("year,Taken\n2001,1000\n", encoding="utf-8")
    entry = 'kind = "catches"\nfile = "first.csv"\nmap.catch_t = "Taken"\nunit.catch_t = "kg"'
    Path("crab.toml").write_text(f'id = "crab"\n[[data]]\n{entry}', encoding="utf-8")
    run(["crab.toml"], formats=(), db=cli.db)
    assert "options in the stock file" in load("catches", "year,Taken\n2002,2000\n").err
    load("catches", "year,catch_t\n2003,3\n")
    assert rows(cli, "SELECT catch_t FROM catches ORDER BY year") == [[1], [2], [3]]


def test_a_preview_shows_as_much_as_could_be_read_and_changes_nothing(cli):
    def preview(**options):
        given = {"stock": "crab", "options": ImportOptions(**options), "progress": lambda *_: None}
        return preview_file(Warehouse(cli.db), "catches", Path("a.csv"), **given)

    Path("a.csv").write_text("Год;Вылов;Кто\n2001;1500;я\n2002;x;\n", encoding="utf-8")
    unclear = preview()
    assert (unclear.refusal.option, unclear.refusal.column) == ("unit", "catch_t")
    assert [use.column for use in unclear.headers] == ["year", None, None]
    assert unclear.rows[0] == ("2001", "1500", "я")
    bad = preview(unit={"catch_t": "kg"})
    assert bad.refusal.option == "skip_bad"
    assert bad.records == ({"year": 2001, "catch_t": 1.5},)
    assert [row.line for row in bad.rejected] == [3]
    assert preview(unit={"catch_t": "kg"}, skip_bad=True).result.total.loaded == 1
    assert not cli.db.exists()
