"""Cells that are no measurement, and columns that change what others mean. All are made up."""

import struct
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.warehouse.importing.staged_rows import read
from warehouse.importing import RefusalError
from warehouse.importing.formats import markings


def hauls(header, *rows):
    return "\n".join([f"year,haul,{header}", *(f"2020,{n},{row}" for n, row in enumerate(rows))])


def flagged(cli, kind, content, *options):
    Path("a.csv").write_text(content, encoding="utf-8")
    cli("import", kind, "a.csv", "--stock=s", *options)
    return list(cli.sql(f"FROM {kind} ORDER BY line")["flags"])


@pytest.mark.parametrize("code", ["999", "9999", "999.9", "99999"])
def test_a_code_far_from_the_other_figures_is_asked_about(code):
    content = f"year,catch_t,tac_t\n2001,20,30\n2002,{code},30\n2003,25,30"
    with pytest.raises(RefusalError, match=f"line 3.*--missing={code}.*--real={code}"):
        read("catches", content)
    assert read("catches", content, missing=code)["catch_t"] == [20, None, 25]
    assert read("catches", content, real=code)["catch_t"] == [20, float(code), 25]
    assert read("catches", content, where=f"catch_t <> {code}")["catch_t"] == [20, 25]


def test_nines_among_their_like_are_a_figure():
    assert read("catches", "year,catch_t\n2001,800\n2002,999\n2003,1200")["catch_t"][1] == 999


def test_each_series_is_judged_alone():
    rows = ["2001,a,1", "2002,a,9999", "2003,a,2", "2001,b,8000", "2002,b,12000"]
    with pytest.raises(RefusalError, match="--missing=9999"):
        read("indices", "\n".join(["year,series,value", *rows]))


def test_a_code_that_is_true_in_another_column_is_offered_for_its_own():
    content = "year,catch_t,tac_t\n2001,20,900\n2002,999,999\n2003,25,950"
    with pytest.raises(RefusalError) as refusal:
        read("catches", content)
    assert read("catches", content, missing=refusal.value.choices)["catch_t", "tac_t"][1] == (
        None,
        999,
    )


def test_a_formula_with_no_saved_value_is_refused_by_its_address(tmp_path):
    rows = [["year", "catch_t", "note"], [2001, 5, "=B2"], [2002, "=B2+1"], ["Total", "=B2+B3"]]
    book, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("a")
    with xlsxwriter.Workbook(tmp_path / "zeros.xlsx") as zeros:
        zeroed = zeros.add_worksheet()
        for n, row in enumerate(rows):
            book.active.append(row)
            zeroed.write_row(n, 0, row)
            for at, cell in enumerate(row):
                sheet.write(n, at, xlwt.Formula(cell[1:]) if str(cell)[0] == "=" else cell)
    book.save(tmp_path / "a.xlsx")
    old.save(tmp_path / "a.xls")
    for name in ("a.xlsx", "zeros.xlsx", "a.xls"):
        with pytest.raises(RefusalError, match="formulas in B3 have no saved value"):
            read("catches", tmp_path / name, skip_bad=True)
        assert read("catches", tmp_path / name, where="year = 2001")["catch_t"] == [5]


def test_errors_and_merged_cells_of_an_ods_are_read(tmp_path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="a")
    rows = ["date vessel area catch_t", "2020-01-01 A North 1", "2020-01-02 A ^ 2"]
    for cells in (*rows, "2020-01-03 A South #DIV/0!"):
        sheet.addElement(row := table.TableRow())
        for word in cells.split():
            more = {
                "North": {"numberrowsspanned": 2},
                "#DIV/0!": {"formula": "of:=1/0", "stringvalue": ""},
            }
            cell = table.TableCell(valuetype="string", **more.get(word, {}))
            cell.addElement(text.P(text=word))
            row.addElement(table.CoveredTableCell() if word == "^" else cell)
    book.spreadsheet.addElement(sheet)
    book.save(tmp_path / "a.ods")
    found = read("daily_reports", tmp_path / "a.ods")
    assert [row["area"] for row in found.good] == ["North", "North"]
    assert found.bad == {4: 'catch_t "#DIV/0!" is not a number'}


def test_an_error_in_an_xls_is_no_blank(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Лист")
    for n, row in enumerate([["year", "tac_t", "catch_t"], [2001, 9, 5], [2002, 9]]):
        for at, cell in enumerate(row):
            sheet.write(n, at, cell)
    sheet.row(2).set_cell_error(2, 7)
    book.save(tmp_path / "a.xls")
    assert read("catches", tmp_path / "a.xls").bad == {3: 'catch_t "#DIV/0!" is not a number'}


def test_the_records_of_an_xlsb_sheet_give_errors_and_merged_cells():
    row, error = b"\x00\x04" + struct.pack("<I", 2), b"\x03\x09" + struct.pack("<IIB", 1, 0, 7)
    found = markings.of_xlsb(row + error + b"\xb0\x01\x10" + struct.pack("<4I", 1, 3, 0, 0))
    assert (found.texts, found.merged) == ({3: {2: "#DIV/0!"}}, [(2, 1, 4)])


@pytest.mark.parametrize("header", ["swept_unit", "unit", "Ед. изм."])
def test_a_column_of_units_is_obeyed_for_any_measure(header):
    content = hauls(f"swept,{header},catch_kg", "2,ha,5", "30000,m2,5")
    found = read("hauls", content, map={"swept_area_km2": "swept"})
    assert found["swept_area_km2", "catch_kg"] == [(0.02, 5), (0.03, 5)]


def test_each_measure_takes_its_own_column_of_units():
    content = hauls("swept area,unit,catch,unit,depth,depth_unit", "2,ha,500,g,10,ft")
    assert read("hauls", content)["swept_area_km2", "catch_kg", "depth_m"] == [(0.02, 0.5, 3.048)]
    assert read("strata", "stratum,area,unit\nA,100000,ha")["area_km2"] == [1000]
    assert read("catches", "year,catch,tac,unit\n2001,5,6,тыс. т")["catch_t", "tac_t"] == [
        (5000, 6000)
    ]


@pytest.mark.parametrize(("size", "unit"), [(2, "ha"), (20000, "m2")])
def test_a_mapped_area_too_large_for_its_unit_is_asked_about(size, unit):
    content, mapped = hauls("swept,catch_kg", f"{size},5"), {"swept_area_km2": "swept"}
    with pytest.raises(RefusalError, match="too much for swept_area_km2"):
        read("hauls", content, map=mapped)
    assert read("hauls", content, map=mapped, unit={"swept_area_km2": unit})["swept_area_km2"] == [
        0.02
    ]


def test_a_density_is_not_divided_by_the_area_again():
    mapped = {"map": {"catch_kg": "kg/km2"}}
    with pytest.raises(RefusalError, match="divided by the swept area again"):
        read("hauls", hauls("swept_area_km2,kg/km2", "0.02,500"), **mapped)
    assert read("hauls", hauls("swept_area_km2,kg/km2", "1,500"), **mapped)["catch_kg"] == [500]


def test_no_header_is_offered_or_taken_that_cannot_be_the_column():
    content = hauls("Tow_dist_NM,Depth_Ave_fm,catch_kg", "1.0,14,3")
    with pytest.raises(RefusalError, match='swept_area_km2="HEADER"') as refusal:
        read("hauls", content)
    assert refusal.value.choices == ()
    for header in ("Tow_dist_NM", "Depth_Ave_fm"):
        with pytest.raises(RefusalError, match="any unit of swept_area_km2"):
            read("hauls", content, map={"swept_area_km2": header})


@pytest.mark.parametrize(
    "options", [{}, {"map": {"year": "date"}}, {"compute": {"year": "year(date)"}}]
)
def test_a_specimen_takes_its_year_from_its_date(options):
    content = "date,CW,CH\n25.08.2020,95,20\n14.09.2021,102,24"
    assert read("specimens", content, **options)["year"] == [2020, 2021]


def test_a_zero_beside_the_other_measure_is_flagged_unless_the_catch_is_tiny(cli):
    rows = ["0.02,4,20", "0.02,6,30", "0.02,0,25", "0.02,0,1", "0.02,0,0", "0.02,5,0"]
    found = flagged(cli, "hauls", hauls("swept_area_km2,catch_kg,catch_n", *rows))
    assert found == ["", "", "not_weighed", "", "", "not_counted"]


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("performance", "Satisfactory", "Unsatisfactory"),
        ("PERFORMANCE", "0", "-1.1"),
        ("HaulVal", "V", "I"),
        ("valid", "1", "0"),
        ("Аварийное", "нет", "да"),
        ("Примечание", "не аварийное", "аварийное"),
    ],
)
def test_an_invalid_tow_is_flagged(cli, header, good, bad):
    content = hauls(f"swept_area_km2,catch_kg,{header}", f"0.02,5,{good}", f"0.02,1,{bad}")
    assert flagged(cli, "hauls", content) == ["", "invalid_tow"]


def test_discards_are_flagged_until_they_are_in_the_catch(cli):
    content = "Year,Landings (t),Discards (t)\n2001,200,85\n2002,300,0"
    assert flagged(cli, "catches", content) == ["discards", ""]
    whole = '--compute=catch_t="Landings (t)" + "Discards (t)"'
    assert flagged(cli, "catches", content, whole, "--replace") == ["", ""]


def test_discards_beside_rows_that_are_added_up_are_flagged(cli):
    content = "year,fleet,catch_t,discards_t\n2001,A,200,0\n2001,B,100,50"
    assert flagged(cli, "catches", content, "--add-up") == ["discards"]


def test_one_gears_effort_has_one_unit():
    content = "date,vessel,catch_t,effort,effort_unit,gear\n2020-01-01,A,1,60,min,trawl\n"
    assert read("daily_reports", content + "2020-01-02,A,1,2,days,net")["effort"] == [60, 2]
    with pytest.raises(RefusalError, match="several units: min, h"):
        read("daily_reports", content + "2020-01-02,A,1,2,hours,trawl")


def test_one_unit_is_not_forced_on_rows_that_give_several():
    with pytest.raises(RefusalError, match="several units"):
        read("catches", "year,catch,unit\n2001,5,t\n2002,6000,kg", unit={"catch_t": "t"})
