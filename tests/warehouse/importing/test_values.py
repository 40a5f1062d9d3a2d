"""What a cell means: numbers, dates, positions and names. All records here are made up."""

from datetime import date

import pytest

from tests.warehouse.importing.staged_rows import read
from warehouse.importing import RefusalError
from warehouse.importing.formats import delimited


def catches(*cells, separator="\t", header="catch_t", **options):
    rows = [f'{2000 + n}{separator}"{cell}"' for n, cell in enumerate(cells)]
    return read("catches", "\n".join([f"year{separator}{header}", *rows]), **options)


def reports(column, *cells, **options):
    rest = {"date": "2021-04-13", "vessel": "A", "catch_t": "1"}
    rest.pop(column, None)
    rows = ["\t".join([cell, *rest.values()]) for cell in cells]
    return read("daily_reports", "\n".join(["\t".join([column, *rest]), *rows]), **options)


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1,5", "6 256,0", "1\u00a0000", "2\u202f000,25"], {}, [1.5, 6256, 1000, 2000.25]),
        (["1,234", "0,812"], {}, [1.234, 0.812]),
        (["1,234", "1,234.5", "1,234,567"], {}, [1234, 1234.5, 1234567]),
        (["1.234", "1.234,5"], {}, [1234, 1234.5]),
        (["1.234", "812"], {}, [1.234, 812]),
        (["1,234", "6,256"], {"separator": ";"}, [1.234, 6.256]),
        (["1,234", "2.5"], {"decimal": "point"}, [1234, 2.5]),
        (["1,234", "2.5"], {"decimal": "both"}, [1.234, 2.5]),
        (["1.234", "2,5"], {"decimal": "comma"}, [1234, 2.5]),
        (["1,5", "2.5"], {}, [1.5, 2.5]),
        (["1e3", "1,5E+02", "+2", ".5", "3.", "1'000", "１２"], {}, [1e3, 150, 2, 0.5, 3, 1e3, 12]),
        (["5 t", "6т"], {}, [5, 6]),
    ],
)
def test_numbers_are_read_as_people_write_them(cells, options, expected):
    assert catches(*cells, **options)["catch_t"] == expected


@pytest.mark.parametrize(
    ("cells", "separator"),
    [
        (["1,234", "812"], ","),
        (["1,234", "812"], "\t"),
        (["1,234", "2.1"], ","),
        (["1.234", "2,5"], ";"),
        (["1,234", "2,5", "1,234.5"], "\t"),
    ],
)
def test_a_number_that_reads_two_ways_is_refused(cells, separator):
    with pytest.raises(RefusalError, match=r"line 2: .* reads two ways.*--decimal") as refusal:
        catches(*cells, separator=separator)
    assert refusal.value.option == "decimal"


@pytest.mark.parametrize(
    "cell",
    ["1,2,5", "1_5", "1 5", "12 34", "5 kg", "inf", "1e999", "<5", "5-6", "(5)", "#REF!", "5²"],
)
def test_what_is_no_number_is_a_bad_row(cell):
    assert catches("1", cell).bad == {3: f'catch_t "{cell}" is not a number'}


def test_the_last_line_of_a_long_file_settles_the_meaning_of_the_first(monkeypatch):
    monkeypatch.setattr(delimited, "CHUNK_BYTES", 20_000)
    text = "date\tvessel\tcatch_t\n" + "03/04/2021\tA\t1,234\n" * 6_000
    for last, day, catch in [
        ("13/04/2021\tA\t1,5", date(2021, 4, 3), 1.234),
        ("04/13/2021\tA\t1,234.5", date(2021, 3, 4), 1234),
    ]:
        found = read("daily_reports", text + last)
        assert set(found["date", "catch_t"][:-1]) == {(day, catch)}
        assert found["line"] == list(range(2, 6_003))


@pytest.mark.parametrize(
    "cell",
    [
        *("2021-04-13", "2021/4/13", "2021.04.13", "20210413", "13042021", "44299", "44299.5"),
        *("13.04.2021", "13.4.21", "13,04,2021", "13/04/2021", "4/13/21", "13-04-2021"),
        *("13 Apr 2021", "13-APR-21", "April 13th, 2021", "Tue, 13 Apr 2021", "13.IV.2021"),
        *("13 апреля 2021 г.", "13.апр.21", "«13» апреля 2021 года", "13.04.2021г."),
        *("2021-04-13T23:30:00+12:00", "13.04.2021 0:00", "4/13/2021 11:30 PM"),
    ],
)
def test_the_usual_spellings_of_a_date_are_read(cell):
    assert reports("date", cell)["date"] == [date(2021, 4, 13)]


@pytest.mark.parametrize(
    "cells",
    [
        ["03/04/2021"],
        ["13/04/2021", "04/14/2021"],
        ["04.13.2021", "04.05.2021"],
        ["21-04-13"],
        ["40121"],
    ],
)
def test_dates_that_read_two_ways_are_refused(cells):
    with pytest.raises(RefusalError, match="--dates dmy"):
        reports("date", *cells)


def test_an_option_settles_the_order_of_a_date():
    for order, day in [("dmy", (2005, 4, 3)), ("mdy", (2005, 3, 4)), ("ymd", (2003, 4, 5))]:
        assert reports("date", "03/04/05", dates=order)["date"] == [date(*day)]
    assert reports("date", "03.04.98", "04/04/2021")["date"] == [date(1998, 4, 3), date(2021, 4, 4)]


@pytest.mark.parametrize("cell", ["2021-02-30", "13.04", "2021", "April 2021", "13.04.202", "1-5"])
def test_what_is_no_date_is_a_bad_row(cell):
    assert "is not a date" in reports("date", cell, "2021-04-13").bad[2]


def test_years_and_seasons_are_read():
    found = read("catches", "год;вылов, т\n2001;1\n2002,0;1\n2003 г.;1\n2004/05;1\n2004/07;1\n21;1")
    assert [row["year"] for row in found.good] == [2001, 2002, 2003, 2004]
    assert list(found.bad) == [6, 7]


@pytest.mark.parametrize(
    ("axis", "cell", "form", "expected"),
    [
        ("lat", "61°33' с.ш.", None, 61.55),
        ("lat", "61°33'36\" N", None, 61.56),
        ("lat", "S 61 33,6", None, -61.56),
        ("lat", "61-33.6N", None, 61.56),
        ("lat", "61°33'.6 C", None, 61.56),
        ("lat", "-0°30'", None, -0.5),
        ("lat", "61,550", None, 61.55),
        ("lon", "179°15' з.д.", None, -179.25),
        ("lon", "179.25W", None, -179.25),
        ("lon", "−179.25", None, -179.25),
        ("lon", "180.75", None, -179.25),
        ("lon", "180°45' в.д.", None, -179.25),
        ("lat", "6948", "ddmm", 69.8),
        ("lon", "-17915.6", "ddmm", -179.26),
        ("lon", "17915W", "ddmm", -179.25),
        ("lat", "694836", "ddmmss", 69.81),
        ("lat", "69.3", "dd.mm", 69.5),
    ],
)
def test_positions_are_read(axis, cell, form, expected):
    found = reports(axis, cell, unit={axis: form} if form else {})
    assert found[axis] == [pytest.approx(expected, abs=1e-9)]


@pytest.mark.parametrize(
    ("cell", "form", "words"),
    [
        ("6948", None, "--unit lat=ddmm"),
        ("61°73'", None, "not a latitude"),
        ("61°33' E", None, "not a latitude"),
        ("-61°33' N", None, "not a latitude"),
        ("61.5-", None, "not a latitude"),
        ("about 61", None, "not a latitude"),
        ("6978", "ddmm", "not a latitude"),
    ],
)
def test_what_is_no_position_is_a_bad_row(cell, form, words):
    assert words in reports("lat", cell, unit={"lat": form} if form else {}).bad[2]


def test_positions_in_several_columns_or_with_the_side_in_the_header_are_read():
    text = "date,vessel,catch_t,Lat deg,Lat min,lon,EW\n2021-04-13,A,1,61,33,179.25,W\n"
    assert read("daily_reports", text)["lat", "lon"] == [(61.55, -179.25)]
    assert reports("Долгота, з.д.", "179,25")["lon"] == [-179.25]


def test_decimal_degrees_are_not_unpacked_on_a_mistaken_request():
    with pytest.raises(RefusalError, match="--unit lat=deg"):
        reports("lat", "55.15", "56.2", unit={"lat": "ddmm"})


def test_decimals_that_never_pass_59_may_be_minutes():
    cells = [f"{degrees}.{minutes:02}" for degrees in (68, 69) for minutes in range(0, 60, 2)]
    with pytest.raises(RefusalError, match=r"--unit lat=dd\.mm"):
        reports("lat", *cells)
    assert reports("lat", *cells, unit={"lat": "deg"})["lat"][15] == 68.3


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("  Борей\u00a0 1 ", "Борей 1"),
        ("Бoрeй", "Борей"),
        ("Бореи\u0306\u200b\0", "Борей"),
        ("CEB.CKЛOH MУPMAHCKOГO P-HA", "СЕВ.СКЛОН МУРМАНСКОГО Р-НА"),
        ("Nеptunе", "Neptune"),
        ("Траулер Ocean", "Траулер Ocean"),
        ("Пётр X", "Пётр X"),
        ("'=1+1", "=1+1"),
        ("'t Hoen", "'t Hoen"),
        ('="007"', "007"),
        ("Total Fisher", "Total Fisher"),
        ("NA", "NA"),
        ("12.0", "12"),
        ("1 129 964", "1129964"),
    ],
)
def test_names_are_cleaned_and_no_more(cell, expected):
    assert reports("vessel", cell, "B")["vessel"] == [expected, "B"]


def test_twin_spellings_of_a_vessel_are_one_vessel_in_any_order():
    for cells in (
        ["BOCTOK", "Восток", "ВОСТОК", "Восток"],
        ["Восток", "ВОСТОК", "Восток", "BOCTOK"],
    ):
        found = reports("vessel", *cells)
        assert set(found["vessel"]) == {"Восток"}
        assert '"BOCTOK" as "Восток"' in found.notes


def test_codes_for_no_value_are_empty_only_on_request():
    assert reports("depth_m", "NA", "н/д", "-", "5")["depth_m"] == [None, None, None, 5]
    assert "--missing=-999" in reports("depth_m", "-999", "5").bad[2]
    assert reports("depth_m", "-999", "-999,0", "5", missing=-999)["depth_m"] == [None, None, 5]
    assert reports("catch_t", "-", "5").bad == {2: 'catch_t "-" is no value'}


def test_kept_numbers_become_plain_and_codes_do_not():
    found = read("catches", "year;catch_t;price;permit\n2001;1,5;1 200,5;007\n2002;1;NA;1,5")
    assert found["price", "permit"] == [("1200.5", "007"), (None, "1,5")]
