"""Tows and measured animals, as such files are saved. All but NOAA's are made up."""

import gzip
from pathlib import Path

import pandas as pd
import pytest

import zapas
from tests.warehouse.importing.staged_rows import read
from warehouse.importing import RefusalError
from warehouse.importing.guessing import guess_sheets
from warehouse.records.grids import tows_grid
from warehouse.records.positions import Box, gridded
from warehouse.storage.database import Warehouse

WIDTHS = range(70, 160, 3)


def crabs(year, times=1):
    return "".join(f"{year},1,{width * times:g}\n" for width in WIDTHS)


def load(cli, kind, content, *options, name="a.csv"):
    Path(name).write_text(content, encoding="utf-8")
    return cli("import", kind, name, "--stock=s", *options)


def refusal(kind, content, **options):
    Path("bad.csv").write_text(content, encoding="utf-8")
    with pytest.raises(RefusalError) as refused:
        zapas.import_records(kind, ["bad.csv"], stock="s", **options)
    return str(refused.value)


def test_noaas_packed_file_loads_whole_with_no_options(cli, shared_data):
    path = shared_data / "ebs_tanner_specimens" / "specimens_raw.csv.gz"
    call = cli("import", "specimens", str(path), "--stock=s")
    raw, loaded = pd.read_csv(path), cli.sql("FROM specimens ORDER BY line")
    weighed = list(raw["weight_g"].replace(0, float("nan")))
    assert "line 4673: weight_g is 0" in call.out + call.err
    assert list(loaded["weight_kg"] * 1000) == pytest.approx(weighed, nan_ok=True)
    assert list(loaded["sex"].fillna("unknown")) == list(raw["sex"])
    assert loaded["shell_condition"].sum() == raw["shell_condition"].sum()
    assert set(loaded["flags"]) == {""}


def test_a_cut_archive_is_refused():
    packed = gzip.compress(f"year,haul,cw\n{crabs(2020)}".encode())
    with pytest.raises(RefusalError, match="damaged"):
        read("specimens", packed[:-12])


def test_russian_headers_give_their_units():
    found = read(
        "specimens",
        "Дата;№ порядка;Пол;Длина по Смитту, см;Масса, г;Стадия линочного цикла;Коэф. пересчёта\n"
        "13.06.2021;7;самка;45,5;720;3п;2,5\n",
    )
    names = ("year", "haul", "sex", "length_mm", "weight_kg", "shell", "sampling_factor")
    assert found[names] == [(2021, "7", "female", 455, 0.72, "3п", 2.5)]


def test_a_negative_haul_number_loses_a_spreadsheets_dressing():
    found = read("specimens", "year;haul;cw\n2020;-11 632;90\n2020;-11632.0;95")
    assert found["haul"] == ["-11632", "-11632"]


def test_sex_is_read_as_written_and_never_guessed():
    written = ["м", "M", "Самец", "♂", "1", "Ж", "f", "самка", "♀", "2.0", "juv", "", "3", "с"]
    found = read("specimens", "year,cw,sex\n" + "".join(f"2020,90,{e}\n" for e in written))
    assert [row["sex"] for row in found.good] == ["male"] * 5 + ["female"] * 5 + [None] * 2
    assert list(found.bad) == [14, 15]
    assert "1 was read as male" in found.notes


@pytest.mark.parametrize("where", ["sex = 'male'", "sex = 1", "shell_condition < 3"])
def test_a_filter_may_use_the_files_own_codes(where):
    content = "year,cw,sex,shell_condition\n2020,90,1,2\n2020,80,2,4"
    assert read("specimens", content, where=where)["carapace_width_mm"] == [90]


def test_a_count_is_multiplied_into_the_factor():
    content = 'year,cw,"Кол-во, экз.",sampling_factor\n2020,90,3,2\n2020,95,4,\n2020,100,0,2'
    found = read("specimens", content)
    assert found["sampling_factor"] == [6, 4]
    assert found.skipped == {"skipped as counting no animal": 1}
    assert list(read("specimens", "year,cw,count\n2020,90,\n2020,95,2").bad) == [2]
    twice = {"sampling_factor": "count * 2"}
    assert read("specimens", "year,cw,count\n2020,90,3", compute=twice)["sampling_factor"] == [6]


def test_a_bare_n_counts_animals_only_when_asked():
    content = "year,cw,n\n2020,90,3\n2020,95,7\n2020,100,2"
    with pytest.raises(RefusalError, match="may be the number of animals"):
        read("specimens", content)
    assert read("specimens", content, map={"count": "n"})["sampling_factor"] == [3, 7, 2]
    assert read("specimens", "year,cw,n\n2020,90,1\n2020,95,2")["n"] == ["1", "2"]


@pytest.mark.parametrize(
    ("headers", "said"),
    [("Самцы,Самки", "each sex"), ("sample_fraction,x", "share that was measured")],
)
def test_columns_that_would_lose_animals_are_asked_about(headers, said):
    with pytest.raises(RefusalError, match=said):
        read("specimens", f"year,cw,{headers}\n2020,90,3,4")


def test_factors_and_weights_that_cannot_be_are_bad_rows():
    rows = ["120,0.5,1", "120,0.5,0", "120,0.5,-2", "120,500,1", "12,0.5,1", "120,0.0005,1"]
    content = "year,cw,weight_kg,sampling_factor\n" + "\n".join(f"2020,{row}" for row in rows)
    bad = read("specimens", content).bad
    said = ["above zero", "negative", "too heavy", "too heavy", "too light"]
    assert list(bad) == [3, 4, 5, 6, 7]
    assert all(words in reason for words, reason in zip(said, bad.values(), strict=True))


@pytest.mark.parametrize("weight", ["500", "0.5"])
def test_a_crabs_size_tells_the_unit_of_its_weight(weight):
    assert read("specimens", f"year,cw,weight\n2020,120,{weight}")["weight_kg"] == [0.5]


def test_sizes_in_another_unit_are_named_by_their_lines(cli):
    header = "year,haul,cw\n"
    assert "lines 2, 3, 4, 5, 6 and 25 more" in refusal("specimens", header + crabs(2020, 0.1))
    assert "length_mm=cm" in refusal("specimens", "year,Длина\n2020,45\n2020,52")
    assert "lines 32, 33" in refusal("specimens", header + crabs(2020) + crabs(2021, 0.1))
    call = load(cli, "specimens", header + crabs(2020) + "2020,1,11.5\n2020,1,1150\n")
    assert "a.csv, lines 32, 33: a size" in call.out + call.err
    assert "other years" in refusal("specimens", header + crabs(2021, 0.1))


def test_a_weight_of_all_of_a_rows_animals_is_refused(cli):
    rows = "".join(f"2020,120,{n},{n * 0.5}\n" for n in (1, 3, 5, 9))
    assert "all the row's animals" in refusal("specimens", f"year,cw,count,weight_kg\n{rows}")


def test_an_animal_with_no_tow_is_named_whichever_file_comes_first(cli):
    animals = "year,haul,cw\n2020,007,90\n2020,007,90\n2020,8,95\n2020,,99\n"
    for _ in range(2):
        load(cli, "specimens", animals)
    load(cli, "specimens", "year,cw\n2021,130\n", name="catch.csv")
    call = load(cli, "tows", "Год;№ станции;Число ловушек\n2020;7;30\n", name="tows.csv")
    assert "a.csv, lines 4, 5: an animal with no tow" in call.out + call.err
    flags = "SELECT flags FROM specimens ORDER BY import, line"
    assert list(cli.sql(flags)["flags"]) == ["", "", "no_tow", "no_tow", ""]
    cli("undo", str(cli.sql("FROM tows")["import"][0]))
    assert set(cli.sql(flags)["flags"]) == {""}


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("year,haul,stratum,swept_area_km2,lat,lon", "tows"),
        ("Год,№ порядка,Число ловушек,Глубина", "tows"),
        ("year,haul,swept_area_km2,effort,catch_kg", "hauls"),
        ("year,haul,stratum,lat,lon,length_cm,weight_g", "specimens"),
        ("date,vessel,catch_t,effort,length", "daily_reports"),
    ],
)
def test_a_surveys_tables_are_told_apart(tmp_path, header, kind):
    (path := tmp_path / "a.csv").write_text(header + "\n" + "1," * header.count(",") + "1", "utf-8")
    assert [each.kind for each in guess_sheets(path)] == [kind]


def test_the_maps_give_tows_the_density_of_their_animals(cli):
    tows = "year,haul,swept_area_km2,lat,lon\n2020,1,0.5,60.01,170.01\n2020,2,0.5,60.01,170.01\n"
    load(cli, "tows", tows, name="tows.csv")
    load(
        cli, "specimens", "year,haul,cw,weight_g,sampling_factor\n2020,1,120,500,4\n2020,1,90,200,"
    )
    warehouse = Warehouse.at(cli.db)
    [cell] = gridded(warehouse, "tows", "s", None, Box(59, 61, 169, 171)).itertuples()
    assert (cell.records, cell.n_per_km2, cell.kg_per_km2) == (2, 5, 2.2)
    assert [each.value for each in tows_grid(warehouse, "s", "", by_effort=False).cells] == [5]
