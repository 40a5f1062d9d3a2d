"""Files that invite a wrong reading. All records here are made up."""

from datetime import date
from pathlib import Path

import pytest

from tests.warehouse.importing.staged_rows import read
from warehouse.importing import RefusalError
from warehouse.importing.rows import conventions

RUSSIAN = "Дата;Судно;Вылов, т\n"
DAY = date(2021, 4, 13)
TONNES = {"unit": {"catch_t": "t"}}


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_header_cell_may_run_over_several_lines(end):
    text = f'"Отчёт\nза год";{end}Год;"Вылов,\nкг"{end}2001;1500{end}'
    assert read("catches", text)["line", "catch_t"] == [(5, 1.5)]


def test_a_column_of_units_gives_each_catch_its_own():
    text = "Дата;Судно;Вылов;Ед. изм.\n13.04.2021;A;1,5;т\n13.04.2021;B;1 250,0;кг\n"
    assert read("daily_reports", text + "13.04.2021;C;2;тыс. т")["catch_t"] == [1.5, 1.25, 2000]
    bad = read("daily_reports", text + "13.04.2021;C;2;шт\n13.04.2021;C;2;\n13.04.2021;C;;т").bad
    assert ["has no unit that fits" in reason for reason in bad.values()] == [True, True, False]
    stated = text.replace("Вылов", "Вылов, т")
    assert list(read("daily_reports", stated).bad) == [3]
    assert read("daily_reports", stated, **TONNES)["catch_t"] == [1.5, 1250]


def test_a_new_unit_halfway_down_is_not_a_row_to_skip():
    with pytest.raises(RefusalError, match="line 3 is another header"):
        read("daily_reports", RUSSIAN + "13.04.2021;A;1\n;;кг\n14.04.2021;A;900", skip_bad=True)


@pytest.mark.parametrize("name", ["Все суда", "по всем судам", "All vessels"])
def test_a_row_of_all_vessels_is_a_total(name):
    text = RUSSIAN + f"13.04.2021;Всеволод;1\n13.04.2021;Allan;2\n13.04.2021;{name};3"
    assert read("daily_reports", text)["catch_t"] == [1, 2]


def test_quotation_marks_and_hyphens_make_no_new_vessel():
    names = ["Борей-1", "Борей-1", "«Борей-1»", "Борей 1", "Борей №1", "Борей-11"]
    found = read("daily_reports", RUSSIAN + "".join(f"13.04.2021;{n};1\n" for n in names))
    assert found["vessel"] == [*["Борей-1"] * 5, "Борей-11"]


def test_na_is_no_name_of_a_stage_but_may_be_one_of_a_stratum():
    text = "year,haul,swept_area_km2,catch_kg,stage,stratum\n2020,1,0.1,5,NA,NA"
    assert read("hauls", text)["stage", "stratum"] == [(None, "NA")]


@pytest.mark.parametrize(
    ("headers", "cells", "options"),
    [
        ("lat;lon;NS;EW", "61;170;S;W", {}),
        ("Широта южная;Долгота западная", "61;170", {}),
        ("Y (S);Начало, з.д.", "61;170", {"map": {"lat": "Y (S)", "lon": "Начало, з.д."}}),
    ],
)
def test_a_hemisphere_counts_wherever_it_is_named(headers, cells, options):
    text = f"date;vessel;catch_t;{headers}\n2021-04-13;A;1;{cells}"
    assert read("daily_reports", text, **options)["lat", "lon"] == [(-61, -170)]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Год;Месяц;День", "2021;4;13"),
        ("day;month;year", "13;Apr;2021"),
        ("Дата", "вторник, 13 апреля 2021 г."),
        ("Дата", "13.04.2021 08.30"),
    ],
)
def test_a_date_in_parts_or_with_more_beside_it_is_read(headers, cells):
    assert read("daily_reports", f"{headers};vessel;catch_t\n{cells};A;1")["date"] == [DAY]


def test_a_haul_takes_its_year_from_its_date():
    text = "date,haul,swept_area_km2,catch_kg\n2021-04-13,1,0.1,5\nsoon,2,0.1,5\n2020-01-13,1,0.1,5"
    found = read("hauls", text)
    assert [row["year"] for row in found.good] == [2021, 2020]
    assert "is not a date" in found.bad[3]


def test_days_in_a_row_are_not_taken_for_years():
    text = RUSSIAN + "".join(f"21.04.{day};A;1\n" for day in (13, 14, 15))
    with pytest.raises(RefusalError, match="--dates ymd"):
        read("daily_reports", text)
    assert read("daily_reports", text, dates="ymd")["date"][0] == DAY


@pytest.mark.parametrize("text", ["year;catch_t\n2001;1,234", "Год;Вылов, т\n2001;1.234"])
def test_among_hundreds_a_semicolon_does_not_make_a_fraction(text):
    with pytest.raises(RefusalError, match="reads two ways"):
        read("catches", text + "\n2002;987")


@pytest.mark.parametrize(
    "text",
    [
        "year,LL,All\n2001,17,17",
        "year,LL,All other,All gears\n2001,10,7,17",
        "Год;Россия;Норвегия;Общий\n2001;10;7;17",
        "year,Basin,LL,PS\n2001,17,10,7\n2002,5,3,2\n2003,9.5,4,5.5",
    ],
)
def test_a_total_of_fleets_is_not_added_whatever_its_name(text):
    assert read("catches", text, **TONNES)["catch_t"][0] == 17


def test_a_fleet_that_once_equals_the_others_is_still_added():
    assert read("catches", "year,A,B,C\n2001,1,2,3\n2002,1,2,4", **TONNES)["catch_t"] == [6, 7]


@pytest.mark.parametrize(
    ("kind", "headers"),
    [
        ("catches", "Минтай, т;Треска, т"),
        ("catches", "61.05.2, т;Камчатско-Курильская (т)"),
        ("catches", "Трал, т;в т.ч. донный, т"),
        ("catches", "Trawl (t);SSB (t)"),
        ("indices", "Catch (t);CPUE"),
    ],
)
def test_columns_that_are_no_fleets_or_series_are_not_taken_for_them(kind, headers):
    with pytest.raises(RefusalError, match="--wide"):
        read(kind, f"year;{headers}\n2001;10;7")


def test_errors_that_are_only_kept_are_pointed_out():
    assert "has no errors" in read("indices", "year,series,value,CV\n2001,a,5,0.2").notes


def test_a_zone_is_known_by_its_code_and_name_together_and_without_zeros():
    zones = ["61.05.4 Камчатско-Курильская", "61.5.4", "Западно-Камчатская (61.05.2)"]
    text = "Дата;Судно;Вылов, т;Подзона\n" + "".join(f"13.04.2021;A;1;{z}\n" for z in zones)
    assert read("daily_reports", text, zone="61.05.4")["line"] == [2, 3]


def test_another_zone_under_the_header_of_an_area_is_not_added_unasked():
    text = "Дата;Судно;Вылов, т;Район\n13.04.2021;A;1;61.05.4\n13.04.2021;A;2;Западно-Камчатская"
    with pytest.raises(RefusalError, match='--map zone="Район"'):
        read("daily_reports", text, zone="61.05.4")
    assert read("daily_reports", text, zone="61.05.4", map={"zone": "Район"})["catch_t"] == [1]
    assert read("daily_reports", text, zone="61.05.4", map={"zone": ""})["catch_t"] == [1, 2]
    assert read("daily_reports", text, zone="61.05")["catch_t"] == [1, 2]


def test_a_code_beside_a_name_needs_no_choice():
    text = (
        "Дата;Код судна;Название судна;Код вида;Название вида;Вылов, т\n13.04.2021;7;A;CVB;краб;1"
    )
    assert read("daily_reports", text)["vessel", "код судна"] == [("A", "7")]


@pytest.mark.parametrize(
    "header",
    [
        *("Наименование ВБР", "Вид рыбы", "Вид водного биоресурса", "Промысловый объект", "sp"),
        *("Scientific name", "FAO species code", "Наименование подзоны", "Зона промысла"),
    ],
)
def test_two_stocks_are_noticed_under_the_usual_headers(header):
    text = f"Дата;Судно;Вылов, т;Вид деятельности;{header}\n"
    text += "13.04.2021;A;1;промысел;X\n13.04.2021;A;0;переход;"
    assert read("daily_reports", text + "X")["catch_t"] == [1, 0]
    with pytest.raises(RefusalError, match="holds several"):
        read("daily_reports", text + "Y")


def test_a_count_of_1000_in_a_bad_row_is_no_unit():
    assert list(read("catches", "year,catch_n\n2001,5\n20x2,1000").bad) == [3]


def test_a_later_file_of_another_species_is_refused(cli):
    def load(day, species, *options, status=0):
        Path("a.csv").write_text(
            f"date,vessel,species,catch_t\n2021-04-{day},A,{species},1", "utf-8"
        )
        return cli("import", "daily_reports", "a.csv", "--stock", "crab", *options, status=status)

    assert load(13, "CVB").status == load(14, "cvb").status == 0
    assert "holds records of CVB" in load(15, "CRQ", status=1).err
    assert load(15, "CRQ", "--route", "CRQ=crab").status == 0


def test_a_refusal_halfway_leaves_the_file_closed(monkeypatch):
    streams, real = [], Path.open

    def opened(*args, **options):
        streams.append(real(*args, **options))
        return streams[-1]

    def refuse(*_):
        raise RefusalError("halfway")

    monkeypatch.setattr(Path, "open", opened)
    monkeypatch.setattr("warehouse.importing.formats.delimited.CHUNK_BYTES", 20_000)
    monkeypatch.setattr(conventions.FirstPass, "see", refuse)
    with pytest.raises(RefusalError) as refusal:
        read("daily_reports", RUSSIAN + "13.04.2021;A;1\n" * 20_000)
    assert refusal.traceback
    assert all(stream.closed for stream in streams)
