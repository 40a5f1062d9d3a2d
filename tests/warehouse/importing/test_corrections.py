"""Corrected files, and files that only look like corrections. All records here are made up."""

import contextlib
import shutil
from pathlib import Path

import openpyxl
import pytest

from warehouse.importing.refusals import QuestionError
from warehouse.records.undo import undo_import
from warehouse.storage.database import Warehouse
from zapas.api.records import load_files
from zapas_core.errors import WarehouseError
from zapas_core.progress import silent

REPORTS = "date,vessel,catch_t"


def month(number, vessels=("Борей", "Восток"), days=5):
    return [
        f"2024-{number:02}-{day:02},{vessel},{number + day / 10 + at / 100:.2f}"
        for day in range(1, days + 1)
        for at, vessel in enumerate(vessels)
    ]


MAY, JUNE = month(5), month(6)


class Desk:
    def __init__(self, warehouse):
        self.warehouse = warehouse

    def load(self, name, lines, kind="daily_reports", header=REPORTS, stock="crab", **options):
        if lines is not None:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text("\n".join([header, *lines]) + "\n", encoding="utf-8")
        where = {"stock": stock, "zone": None, "db": self.warehouse.path}
        results = load_files(kind, name, options, **where, dry_run=False, progress=silent)
        return " ".join(note for result in results for note in result.notes)

    def catches(self, name, header, *lines, **options):
        return self.load(name, lines, "catches", header, **options)

    def asked(self, name, lines, **options):
        with pytest.raises(QuestionError) as refusal:
            self.load(name, lines, **options)
        return dict(refusal.value.answers)

    def rows(self, query):
        with self.warehouse.read() as connection:
            return connection.sql(query + " ORDER BY ALL").fetchall()

    def holds(self, lines):
        found = self.rows("SELECT date::TEXT, vessel, catch_t FROM daily_reports")
        cells = (line.split(",") for line in lines)
        assert found == sorted((date, vessel, float(catch)) for date, vessel, catch in cells)

    def undo(self, number):
        undo_import(self.warehouse, number)


@pytest.fixture
def desk(empty_warehouse):
    return Desk(empty_warehouse)


@pytest.fixture(scope="module")
def may_loaded(bare_tables, tmp_path_factory):
    base = tmp_path_factory.mktemp("may")
    folder = base / "used"
    folder.mkdir()
    with contextlib.chdir(folder):
        Desk(Warehouse.at(shutil.copyfile(bare_tables[0], "zapas.duckdb"))).load("a.csv", MAY)
    return folder, shutil.copytree(folder, base / "kept")


@pytest.fixture
def may(may_loaded, monkeypatch):
    """A desk with MAY loaded from a.csv. Imports know their paths, so the folder is put back."""
    folder, kept = may_loaded
    shutil.rmtree(folder)
    monkeypatch.chdir(shutil.copytree(kept, folder))
    return Desk(Warehouse.at())


def without(lines, at):
    return lines[:at] + lines[at + 1 :]


def test_a_deleted_row_is_flagged_then_withdrawn_and_undo_brings_it_back(may):
    assert "still in use: 1 record (2024; 5.3 t)" in may.load("a.csv", without(MAY, 4))
    flagged = "SELECT catch_t FROM daily_reports WHERE flags = 'gone_from_file'"
    assert may.rows(flagged) == [(5.3,)]
    assert "no longer holds them: 1 record (2024; 5.3 t)" in may.load("a.csv", None, replace=True)
    may.holds(without(MAY, 4))
    may.undo(3)
    may.holds(MAY)
    may.load("a.csv", None, adds=True)
    assert may.rows(flagged) == []


@pytest.mark.parametrize("name", ["a.csv", "mended.csv"])
@pytest.mark.parametrize("slip", ["2024-05-03,Барей,5.30", "2042-05-03,Борей,5.30"])
def test_a_mended_vessel_or_date_is_asked_about_and_counted_once(desk, name, slip):
    desk.load("a.csv", [*MAY[:4], slip, *MAY[5:]])
    assert desk.asked(name, MAY) == {"replaces": 1, "replace": True, "adds": True}
    for number, answer in enumerate([{"replace": True}, {"replaces": 1}], 2):
        desk.load(name, MAY, **answer)
        desk.holds(MAY)
        desk.undo(number)
    desk.load(name, MAY, adds=True)
    desk.holds([*MAY, slip])


@pytest.mark.parametrize("slip", ["2024-05-03,Барей,5.30", "2024-05-30,Борей,5.30"])
def test_a_file_of_only_the_mended_row_is_not_offered_the_whole_imports_place(desk, slip):
    desk.load("a.csv", [*without(MAY, 4), slip])
    assert desk.asked("fix.csv", [MAY[4]]) == {"replace": True, "adds": True}
    desk.load("fix.csv", None, replace=True)
    desk.holds(MAY)


def test_an_overlapping_export_or_a_whole_file_that_mends_a_vessel_is_asked_about(desk):
    desk.load("a.csv", [*MAY[:-1], MAY[-1].replace("Восток", "Васток")])
    assert "replace" in desk.asked("b.csv", MAY[4:] + JUNE)
    desk.load("c.csv", month(7, ["Алоид"]))
    assert "replaces" in desk.asked("d.csv", month(7, ["Алаид"]))


def test_a_copy_under_another_name_that_lacks_a_row_is_asked_about(may):
    assert may.asked("b.csv", without(MAY, 4), replace=True) == {"replaces": 1, "adds": True}
    may.load("b.csv", None, replaces=1)
    may.holds(without(MAY, 4))
    with pytest.raises(WarehouseError, match="Import 1 is not a standing import"):
        may.load("c.csv", JUNE, replaces=1)


@pytest.mark.parametrize("name", ["a.csv", "fix.csv"])
def test_one_mended_operation_does_not_delete_the_other(desk, name):
    day = ["2024-05-09,Борей,5", "2024-05-09,Борей,70"]
    desk.load("a.csv", MAY + day)
    assert desk.asked(name, ["2024-05-09,Борей,7"], replace=True) == {"adds": True}
    desk.load(name, [day[0], "2024-05-09,Борей,7"], replace=True)
    desk.holds([*MAY, day[0], "2024-05-09,Борей,7"])


def test_an_added_operation_counts_once_and_outlives_the_other_files_corrections(may):
    late = ["2024-05-03,Борей,2"]
    assert may.asked("late.csv", late) == {"replace": True, "adds": True}
    may.load("late.csv", late, adds=True)
    may.load("late.csv", late, adds=True)
    may.load("a.csv", MAY + JUNE)
    may.holds(MAY + JUNE + late)
    may.load("a.csv", without(MAY, 4) + JUNE, replace=True)
    may.holds(without(MAY, 4) + JUNE + late)


def accumulate(desk, files, replace, loaded=()):
    for name, lines in files:
        desk.load(name, lines, replace=replace)
    desk.holds({*loaded, *(line for _, lines in files for line in lines)})
    assert desk.rows("SELECT flags FROM daily_reports WHERE flags <> ''") == []


@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize(
    "file",
    [
        ("a.csv", JUNE),
        ("a.csv", MAY + JUNE),
        ("a.csv", [MAY[2], *JUNE]),
        ("a.csv", MAY[-1:] + JUNE),
        ("a.csv", [line.replace("-05-", "-06-") for line in MAY]),
        ("b.csv", MAY[4:] + JUNE),
        ("b.csv", MAY[::2]),
    ],
)
def test_files_that_continue_or_overlap_accumulate_unasked_and_unflagged(may, file, replace):
    accumulate(may, [file], replace, loaded=MAY)


@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize(
    "files",
    [
        [("a.csv", MAY + JUNE), ("a.csv", JUNE + month(7))],
        [("x/a.csv", month(5, ["SIM-A"])), ("y/a.csv", month(5, ["SIM-B"]))],
        [("a.csv", MAY[::2]), ("a.csv", MAY[1::2])],
    ],
)
def test_a_moving_window_and_other_vessels_accumulate_unasked_and_unflagged(desk, files, replace):
    accumulate(desk, files, replace)


def test_a_row_that_two_files_hold_goes_with_the_second(may):
    may.load("b.csv", MAY + JUNE)
    assert "also in b.csv" in may.load("a.csv", without(MAY, 4), replace=True)
    may.holds(MAY + JUNE)
    may.load("b.csv", without(MAY, 4) + JUNE, replace=True)
    may.holds(without(MAY, 4) + JUNE)


@pytest.mark.parametrize("replace", [False, True])
def test_a_deleted_row_that_another_file_holds_is_flagged_until_it_is_let_stay(may, replace):
    flagged = "SELECT flags FROM daily_reports WHERE flags <> ''"
    may.load("b.csv", MAY + JUNE)
    may.load("a.csv", without(MAY, 4), replace=replace)
    assert may.rows(flagged) == [("gone_from_file",)]
    may.load("a.csv", None, adds=True)
    may.holds(MAY + JUNE)
    assert may.rows(flagged) == []


def test_a_deleted_catch_is_flagged_though_another_file_has_its_years_tac(desk):
    years = [f"{year},{year - 2000}" for year in range(2001, 2007)]
    flagged = "SELECT year FROM catches WHERE flags <> ''"
    desk.catches("c.csv", "year,catch_t", *years)
    desk.catches("tac.csv", "year,tac_t", "2002,20", "2003,30")
    desk.catches("c.csv", "year,catch_t", *without(years, 2))
    assert desk.rows(flagged) == [(2003,)]
    desk.catches("c.csv", "year,catch_t", *without(years, 2), replace=True)
    assert desk.rows(flagged) == []


def test_a_mended_row_goes_from_every_cumulative_file_that_held_it(desk):
    slipped = [MAY[0].replace("Борей", "Барей"), *MAY[1:]]
    desk.load("may.csv", slipped)
    desk.load("june.csv", slipped + JUNE)
    assert desk.asked("july.csv", MAY + JUNE + month(7))["replaces"] == 2
    desk.load("july.csv", None, replaces=2)
    desk.holds(MAY + JUNE + month(7))


def test_a_catch_that_is_deleted_or_blanked_goes_and_the_tac_of_another_file_stays(desk):
    years = [f"{year},{year - 2000}" for year in range(2001, 2007)]
    desk.catches("c.csv", "year,catch_t", *years)
    desk.catches("tac.csv", "year,tac_t", "2002,20", "2003,30")
    desk.catches(
        "c.csv", "year,catch_t", *years[:2], *years[3:5], "2006,", replace=True, skip_bad=True
    )
    figures = "SELECT year, catch_t, tac_t FROM catches WHERE year IN (2002, 2003, 2006)"
    assert desk.rows(figures) == [(2002, 2, 20), (2003, None, 30)]
    desk.catches("t2.csv", "year,tac_t", "2003,33", replaces=2)
    assert desk.rows(figures) == [(2002, 2, None), (2003, None, 33)]


def test_a_last_year_blanked_in_a_wide_table_goes(desk):
    years = ["year,A (t),B (t)", *(f"{year},{year - 2000},9" for year in range(2001, 2006))]
    desk.catches("c.csv", *years, "2006,6,9")
    desk.catches("c.csv", *years, "2006,NA,NA", replace=True)
    assert desk.rows("SELECT max(year) FROM catches") == [(2005,)]


def test_replacing_a_patch_gives_back_the_figure_that_it_had_changed(desk):
    desk.catches("c.csv", "year,catch_t", "2001,1", "2002,2")
    desk.catches("patch.csv", "year,catch_t,catch_n", "2001,9,5", replace=True)
    desk.catches("right.csv", "year,catch_t", "2002,9", replaces=2, replace=True)
    assert desk.rows("SELECT year, catch_t, catch_n FROM catches") == [
        (2001, 1, None),
        (2002, 9, None),
    ]


def test_a_narrower_filter_withdraws_and_a_filter_that_picks_rows_to_mend_does_not(may):
    may.load("a.csv", None, where="vessel = 'Борей'", unit={"catch_t": "kg"}, replace=True)
    assert may.rows("SELECT count(*) FROM daily_reports") == [(10,)]
    may.undo(2)
    may.load("a.csv", None, where="date >= '2024-05-04'", replace=True)
    may.holds(MAY[6:])


def test_each_sheet_and_each_routed_stock_follows_its_own_rows(desk):
    def save(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in ["species," + REPORTS, *rows]:
                sheet.append(row.split(","))
        book.save("a.xlsx")

    one, two = ([f"{kind},{line}" for line in MAY[at::2] for kind in "XY"] for at in (0, 1))
    options = {"stock": None, "sheet": "s*", "route": {"X": "x", "Y": "y"}, "replace": True}
    save(s1=one, s2=two)
    desk.load("a.xlsx", None, **options)
    save(s1=one, s2=without(two, 5))
    desk.load("a.xlsx", None, **options)
    assert desk.rows("SELECT stock, count(*) FROM daily_reports GROUP BY 1") == [
        ("x", 10),
        ("y", 9),
    ]


def test_an_import_that_loaded_nothing_blocks_no_undo_and_its_file_loads_again(may):
    may.load("b.csv", MAY[:4])
    may.undo(1)
    may.holds([])
    may.load("b.csv", None)
    may.holds(MAY[:4])


def test_an_undo_never_brings_back_a_row_that_has_been_loaded_anew(may):
    may.load("a.csv", without(MAY, 4), replace=True)
    may.load("b.csv", [MAY[4]])
    with pytest.raises(WarehouseError, match="First undo import 3"):
        may.undo(2)
