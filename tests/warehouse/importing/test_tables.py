"""Finding the table in a file, and what its columns hold. All records here are made up."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest

from tests.warehouse.importing.staged_rows import read
from warehouse.importing import RefusalError
from warehouse.importing.formats import tables

REPORTS = "date,vessel,catch_t\n"
DAY = date(2021, 4, 13)


def workbook(merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp866", "koi8-r"],
)
@pytest.mark.parametrize(
    "header", ["Дата;Судно;Вылов, т", "ДАТА;СУДНО;ВЫЛОВ, Т", "date;vessel;catch_t"]
)
def test_one_short_row_is_enough_to_tell_the_encoding(encoding, header):
    text = f"{header}\r\n13.04.2021;Капитан Яковлев;1,5\r\n"
    assert read("daily_reports", text.encode(encoding))["vessel"] == ["Капитан Яковлев"]


def test_western_text_is_not_taken_for_russian_and_other_text_is_refused():
    text = REPORTS + "2021-04-13,{},1\n"
    assert read("daily_reports", text.format("Sjøvær").encode("cp1252"))["vessel"] == ["Sjøvær"]
    chinese = text.format("鲁荣远渔八号").encode("gbk")
    with pytest.raises(RefusalError, match="--encoding"):
        read("daily_reports", chinese)
    assert read("daily_reports", chinese, encoding="gbk")["vessel"] == ["鲁荣远渔八号"]
    with pytest.raises(RefusalError, match="line 3: the text is not UTF-8"):
        read(
            "daily_reports", text.format("Нептун").encode() + "2021-04-14,Борей,1".encode("cp1251")
        )


@pytest.mark.parametrize(
    "text",
    [
        "sep=|\ndate|vessel|catch_t\n2021-04-13|A|1.5",
        "date  vessel   catch_t\n  2021-04-13 A  1.5\n",
        '"date" "vessel" "catch_t"\n"1" 2021-04-13 "A" 1.5\n',
        'date, vessel, catch_t\n2021-04-13, "A", 1.5\n',
        "date,vessel,catch_t\n2021-04-13,A,1.5,\n",
        "Catch by date and vessel\nDate:,2021-05-01\n\nVessel,Catch (kg),Date\nA,1500,2021-04-13",
        "Дата;Судно;Вылов\n;;кг\n1;2;3\n13.04.2021;A;1500",
        "Дата;Судно;Вылов;\n;;т;шт.\n13.04.2021;A;1,5;900",
        "date,vessel,catch_t\n-,,t\n2021-04-13,A,1.5",
        "Рейс;;Промысел\nДата;Судно;Вылов, ц\n13.04.2021;A;15",
        "Дата;Рейс;Вылов, тыс. т\n;Судно;\n13.04.2021;A;0,0015",
        "ReportDate,VESSEL_NAME,Landings in tonnes\n2021-04-13,A,1.5",
        "Дaтa;Cудно;Вылов, т\n13.04.2021;A;1,5",
        "```\ndate,vessel,catch_t\n2021-04-13,A,1.5\n```\n\x1a",
    ],
)
def test_the_header_is_found_and_understood(text):
    assert read("daily_reports", text)["date", "vessel", "catch_t"] == [(DAY, "A", 1.5)]


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        (
            "hauls",
            "Год;№ трала;Площадь облова, га;Улов, кг;Улов, тыс. экз.;Глубина\n2021;7;5;12;0,3;80",
            {"haul": "7", "swept_area_km2": 0.05, "catch_kg": 12, "catch_n": 300, "depth_m": 80},
        ),
        ("strata", "Страта;Площадь, км²\nA;12,5", {"area_km2": 12.5}),
        ("strata", "Stratum,Area (sq nmi)\nA,1", {"area_km2": 3.429904}),
        ("catches", "Год;ОДУ, тыс. т;Вылов, т\n2021;1,5;900", {"tac_t": 1500, "catch_t": 900}),
        ("specimens", "Год;ШК, см;Высота клешни\n2021;11,5;20", {"carapace_width_mm": 115}),
        ("indices", "Год;Ряд;Индекс\n2021;трал;2,5", {"series": "трал", "value": 2.5}),
        ("indices", "Год;Ряд;Значение, тыс. т\n2021;трал;2,5", {"unit": "тыс. т", "value": 2.5}),
    ],
)
def test_every_kind_has_its_headers_and_units(kind, text, expected):
    assert read(kind, text)[tuple(expected)] == [tuple(expected.values())]


def test_a_mapped_header_gives_its_unit_and_an_option_overrides_it():
    text = "year,Taken (kg) 2021 г\n2001,1500"
    asked = {"catch_t": "taken (kg) 2021 г"}
    assert read("catches", text, map=asked)["catch_t"] == [1.5]
    assert read("catches", text, map=asked, unit={"catch_t": "т"})["catch_t"] == [1500]


@pytest.mark.parametrize(
    ("kind", "text", "words", "option"),
    [
        ("catches", "Год;Вылов;ОДУ, т\n2001;1;2", "--unit catch_t=kg", "unit"),
        ("catches", "year,catch_t,TAC\n2001,1,2", "--unit tac_t=t", "unit"),
        ("catches", "year,catch_t\n,kg\n2001,1", "--unit catch_t=", "unit"),
        ("catches", "year,catch_t,Catch_T\n2001,1,2", "two columns", "map"),
        ("daily_reports", "Дата;Судно;Вылов, шт\n13.04.2021;A;1", "no column for catch_t", "map"),
        ("daily_reports", "date,vessel,catch_t,pots,hours fished\n", "could hold effort", "map"),
        ("catches", "1999,5\n2000,6\nyear,catch_t\n2001,1", "looks like a record", "header_line"),
        ("catches", "year,catch_t\n2001,1\nyear,catch_kg\n2002,900", "another header", None),
        ("catches", 'year,catch_t\n2001,"1\n2002,2\n', "line 2: a quotation mark", None),
        ("daily_reports", REPORTS + '2021-04-13,",1\n2021-04-14,",2\n', "a quotation mark", None),
        ("catches", "year,catch_t\n", "no rows", None),
        ("catches", "", "is empty", None),
        ("catches", "<html><table><tr><td>year", "a web page", None),
        ("catches", b"PK\x03\x04 and no more", "damaged", None),
        ("catches", b"PAR1 and no more", "Parquet", None),
        ("catches", "year,catch_t\n2001,1".encode("utf-16")[:-1], "not utf-16", "encoding"),
    ],
)
def test_a_table_that_is_unclear_is_refused(kind, text, words, option):
    with pytest.raises(RefusalError, match=words) as refusal:
        read(kind, text, skip_bad=True)
    assert refusal.value.option == option


def test_totals_repeated_headers_and_signatures_are_skipped_and_counted():
    text = """Дата;Судно;Вылов, т
        13.04.2021;A;1
        13.04.2021;B;2
        13.04.2021;Итого за сутки;3
        Дата;Судно;Вылов, т
        14.04.2021;A;4
        ;A Итог;5
        ВСЕГО:;;7

        Начальник отдела;;Иванов
        * по данным ССД"""
    found = read("daily_reports", text)
    assert found["catch_t"] == [1, 2, 4]
    assert found.skipped == {
        "skipped as totals": 3,
        "skipped as repeats of the header": 1,
        "skipped as notes": 2,
    }
    assert not found.notes


def test_a_total_with_no_label_is_known_by_its_sum_and_a_wrong_total_is_reported():
    text = REPORTS + "2021-04-13,A,1\n2021-04-14,A,2\n"
    assert read("daily_reports", text + ",,3")["catch_t"] == [1, 2]
    assert read("daily_reports", text + ",,4").bad == {4: "date is empty"}
    assert (
        "gives 4 for catch_t, but the rows add up to 3"
        in read("daily_reports", text + "Total,,4").notes
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Blue king crab,,,", "is not a date"),
        (",A,1,SUM", "date is empty"),
        ("2021-04-14,A,x,total loss", "is not a number"),
        ("2021-04-14,A,1,5,", "5 cells"),
        ("2021-04-14,A", "2 cells"),
    ],
)
def test_a_bad_row_does_not_pass_for_a_total_or_a_note(row, words):
    good = "2021-04-13,A,1,SUM\n"
    assert (
        words
        in read("daily_reports", f"date,vessel,catch_t,trip\n{good}{row}\n{good}{good}").bad[3]
    )


def test_a_last_row_is_a_note_only_if_it_cannot_be_a_record():
    strata = "stratum,area_km2\nWest,1\n"
    assert read("strata", strata + "Source: a chart,")["stratum"] == ["West"]
    assert read("strata", strata + "East bank,").bad == {3: "area_km2 is empty"}
    assert list(read("daily_reports", REPORTS + "2021-04-13,A,1\ntoday,A,lots").bad) == [3]


def test_a_filter_does_not_hide_a_second_header():
    text = "year,sp,catch_t\n2001,CVB,1\nyear,sp,catch_kg\n2002,CVB,900"
    with pytest.raises(RefusalError, match="line 3 is another header"):
        read("catches", text, where="sp = 'CVB'")


def test_a_fleet_reported_as_one_total_is_a_vessel():
    assert read("daily_reports", REPORTS + "2021-04-13,Total,1")["vessel"] == ["Total"]


def test_a_workbook_gives_rows_their_numbers_and_repeats_merged_cells_but_no_catch():
    rows = [[], [None, "date", "vessel", "catch_t"], [None, DAY, 7, 1.234], [None, None, "B", 2]]
    rows += [[None, DAY, "C", 3], [None, DAY, "D", None]]
    found = read("daily_reports", workbook(["B3:B4", "D5:D6"], ssd=rows), name="a.xls")
    assert [(row["line"], row["date"], row["vessel"], row["catch_t"]) for row in found.good] == [
        (3, DAY, "7", 1.234),
        (4, DAY, "B", 2),
        (5, DAY, "C", 3),
    ]
    assert found.bad == {6: "catch_t is empty"}


def test_an_error_in_a_cell_is_not_an_empty_cell():
    rows = [
        [],
        [None, "year", "catch_t", "tac_t"],
        [None, 2001, "#DIV/0!", 5],
        [None, 2002, "#N/A", 5],
    ]
    found = read("catches", workbook(about=[["Notes"]], a=rows))
    assert found.bad == {3: 'catch_t "#DIV/0!" is not a number'}


def test_text_among_number_cells_takes_their_size():
    rows = [["year", "catch_t"], [2001, 3.915], [2002, "6,256"]]
    assert read("catches", workbook(a=rows))["catch_t"] == [3.915, 6.256]
    with pytest.raises(RefusalError, match="--decimal"):
        read("catches", workbook(a=[*rows, [2003, 812]]))


def test_dates_that_a_spreadsheet_swapped_are_refused():
    days = [date(2021, 11, 4), date(2021, 12, 4), "13/04/2021"]
    content = workbook(a=[["date", "vessel", "catch_t"], *([day, "A", 1] for day in days)])
    with pytest.raises(RefusalError, match=r"row 2: .* swapped"):
        read("daily_reports", content)
    assert read("daily_reports", content, dates="dmy")["date"][0] == days[0]


def test_the_one_sheet_that_fits_is_read_and_two_need_a_choice():
    table = [["year", "catch_t"], [2001, 1]]
    assert "Not read: about" in read("catches", workbook(about=[["Notes"]], a=table)).notes
    with pytest.raises(RefusalError, match="--sheet") as refusal:
        read("catches", workbook(a=table, b=table))
    assert refusal.value.choices == ("a", "b", "*")


def test_input_beyond_the_limits_is_refused(monkeypatch):
    with pytest.raises(RefusalError, match="1,002 columns"):
        read("catches", "year,catch_t" + ",x" * 1000 + "\n2001,1")
    with pytest.raises(RefusalError, match="a line of over 1 MB"):
        read("catches", "x" * (2 << 20))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "year", 1
    book.save(far := io.BytesIO())
    with pytest.raises(RefusalError, match="column 16,384"):
        read("catches", far.getvalue())
    with zipfile.ZipFile(repeated := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="1000000">'
            '<table:table-cell table:number-columns-repeated="999" office:value-type="float"/>',
        )
    with pytest.raises(RefusalError, match="row 1,000,000 and column 999"):
        read("catches", repeated.getvalue())
    monkeypatch.setattr(tables, "UNPACKED_BYTES", 1 << 20)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * (3 << 20))
    with pytest.raises(RefusalError, match="unpacks to 3 MB"):
        read("catches", packed.getvalue())


def test_a_wide_table_of_indices_gives_a_record_for_each_figure():
    text = '"","Yr","JP_LL","JP_LL se_log","Трал"\n1,2001,1.5,0.2,NA\n2,2002,NA,NA,NA\n3,2003,2,,7'
    found = read("indices", text)
    assert found["year", "series", "value", "se_log"] == [
        (2001, "JP_LL", 1.5, 0.2),
        (2003, "JP_LL", 2, None),
        (2003, "Трал", 7, None),
    ]
    assert found.skipped == {"skipped as having no figure": 1}


def test_fleets_are_added_and_their_total_is_only_checked():
    text = "Год;Трал, т;Ярус, кг;Всего, т;ОДУ, т\n2000;;;;9\n2001;10;500;10,5;20\n2002;7;;;20\n"
    assert read("catches", text)["catch_t", "tac_t"] == [(None, 9), (10.5, 20), (7, 20)]
    assert "add up to 2 t" in read("catches", text + "2003;1;1000;5;20").bad[5]
    jabba = "Yr,LL,PS\n2001,1,2"
    assert read("catches", jabba, unit={"catch_t": "t"})["catch_t", "ll"] == [(3, "1")]
    rivals = read("catches", jabba, unit={"catch_t": "t"}, wide="sources")
    assert rivals["source", "catch_t"] == [("LL", 1), ("PS", 2)]


@pytest.mark.parametrize(
    ("kind", "text", "name", "option"),
    [
        ("indices", "year,biomass,cv\n2001,5,0.2", "a.csv", "wide"),
        ("indices", "year,A,B\n2001,0.1,0.2", "seBET.csv", "wide"),
        ("catches", "year,official (t),expert (t)\n2001,5,7", "a.csv", "wide"),
        ("catches", "year,LL,PS\n2001,5,7", "a.csv", "unit"),
    ],
)
def test_a_wide_table_that_may_hold_something_else_is_refused(kind, text, name, option):
    with pytest.raises(RefusalError, match=f"--{option}"):
        read(kind, text, name=name)


EXPORT = """Дата;Судно;Вид;Подзона;Вылов, т
13.04.2021;A;CVB;61.05.4;1
13.04.2021;A;CRQ;Камчатско-Курильская подзона;2
13.04.2021;B;CVB;61.05.2;4
"""


def test_species_and_zones_are_routed_to_their_stocks():
    route = {"cvb/61.05.4": "south", "CVB/Западно-Камчатская": "north", "CRQ": "snow"}
    found = read("daily_reports", EXPORT, stock=None, route=route)
    assert found["stock", "catch_t"] == [("south", 1), ("snow", 2), ("north", 4)]
    one = read("daily_reports", EXPORT, zone="61.05.4", route={"CVB": "crab"})
    assert one["catch_t"] == [1]
    assert one.skipped == {"skipped as of other stocks": 1, "skipped as of other zones": 1}
    assert read("daily_reports", EXPORT, zone="61.05", where="вид = 'CVB'")["catch_t"] == [1, 4]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"zone": "61.05.4"}, "several species .CRQ, CVB.*--where.*--route"),
        ({"route": {"CVB": "crab"}}, "several zones"),
        ({"zone": "61.01", "where": "вид = 'CVB'"}, "no row in the stock's zone"),
    ],
)
def test_species_and_zones_are_never_added_up_unasked(options, words):
    with pytest.raises(RefusalError, match=words):
        read("daily_reports", EXPORT, **options)


def test_a_filter_and_computed_columns_use_the_files_headers():
    text = "Y;M;D;vessel;Вылов, кг;Soak time\n2021;4;13;A;1500;1,5\n2021;4;14;B;x;y\n"
    compute = {"date": "make_date(y, m, d)", "effort": '"Soak time" * 60 + catch_t'}
    found = read("daily_reports", text, where="vessel <> 'B'", compute=compute)
    assert found["date", "effort"] == [(DAY, 91.5)]
    assert found.skipped == {"skipped by the filter": 1}


def test_a_bad_cell_in_a_formula_makes_a_bad_row_and_not_a_skipped_one():
    text = "year,catch_t,speed\n2001,1,2\n2002,1x,2\n2003,1,2x\n2004,1,\n2005,1,3"
    found = read("catches", text, where="catch_t * speed > 0")
    assert found.bad == {3: 'catch_t "1x" is not a number', 4: 'speed "2x" is not a number'}
    assert found.skipped == {"skipped by the filter": 1}


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("tons > 1", 'The file has: "year", "catch_t"'),
        ("year + 1", "not true or false"),
        ("true; SELECT 1", "not one SQL expression"),
        ("catch_t = max(catch_t) OVER ()", "window"),
        ("year IN (FROM read_csv('a.csv'))", "tries to reach a file"),
    ],
)
def test_a_formula_that_cannot_be_used_is_refused(where, words):
    with pytest.raises(RefusalError, match=words):
        read("catches", "year,catch_t\n2001,1", where=where)
