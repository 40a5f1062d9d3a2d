"""Units, totals and empty hauls, in the words that other files have for them."""

from pathlib import Path

import pytest

import zapas


def load(kind, text, **options):
    Path("f.csv").write_text(text, encoding="utf-8")
    zapas.import_records(kind, "f.csv", stock="crab", **options)
    return zapas.sql(f"FROM {kind} ORDER BY line")


@pytest.mark.parametrize(
    ("unit", "tonnes"), [("Mlb", 907.18474), ("M lbs", 907.18474), ("k tonnes", 2000), ("mt", 2)]
)
def test_a_prefix_of_a_unit_is_read(cli, unit, tonnes):
    assert load("catches", f"year,Catch ({unit})\n2020,2")["catch_t"][0] == pytest.approx(tonnes)


@pytest.mark.parametrize("options", [{}, {"map": {"catch_t": "Вылов"}}])
def test_a_unit_in_the_title_is_not_passed_over(cli, options):
    text = "Вылов краба, тыс. т\nГод;Вылов\n2020;1,5\n2021;1,7"
    with pytest.raises(zapas.ZapasError, match='catch_t="thousand t"'):
        load("catches", text, **options)
    assert list(load("catches", text, unit={"catch_t": "thousand t"})["catch_t"]) == [1500, 1700]


def test_two_sources_of_one_catch_are_not_added_up(cli):
    with pytest.raises(zapas.ZapasError, match="--wide sources"):
        load("catches", "Год;Вылов по ССД, т;Вылов по статистике, т\n2020;100;103\n2021;90;95")


def test_a_word_for_an_empty_haul_is_a_zero(cli):
    rows = [f"2024;{n};0,02;{cell}" for n, cell in enumerate(["5,5", "пусто", "<0,1", "Empty"])]
    found = load("hauls", "\n".join(["year;haul;swept_area_km2;catch_kg", *rows]), skip_bad=True)
    assert list(found["catch_kg"]) == [5.5, 0, 0, 0]


def test_a_catch_per_hour_is_not_offered_as_the_catch(cli):
    with pytest.raises(zapas.ZapasError, match='catch_kg="HEADER"'):
        load("hauls", "year,haul,swept_area_km2,Catch (kg/h)\n2024,1,0.02,5")


def test_all_strata_is_no_stratum(cli):
    assert list(load("strata", "stratum,area_km2\nA,1\nB,2\nAll strata,3")["stratum"]) == ["A", "B"]


def test_a_torn_net_is_flagged(cli):
    text = "year,haul,swept_area_km2,catch_kg,gear_condition\n2024,1,0.02,5,ok\n2024,2,0.02,1,torn"
    assert list(load("hauls", text)["flags"]) == ["", "invalid_tow"]


@pytest.mark.parametrize("other", ["MMB (t)", "Промзапас, т", "ACL (t)", "Возможный вылов, т"])
def test_a_stock_or_a_limit_is_no_fleet(cli, other):
    text = f"year;Trawl (t);Pots (t);{other}\n2020;100;5;300\n2021;90;4;280"
    assert list(load("catches", text, wide="fleets")["catch_t"]) == [105, 94]


def test_a_year_whose_hauls_all_caught_nothing_does_not_vanish(cli):
    tows = [f"{year},{haul},0.02" for year in range(2021, 2025) for haul in (1, 2)]
    Path("t.csv").write_text("\n".join(["year,haul,swept_area_km2", *tows]), encoding="utf-8")
    text = "year,haul,catch_kg\n2022,1,5\n2023,1,2"
    with pytest.raises(zapas.ZapasError, match=r"year NOT IN \(2024\)"):
        load("hauls", text, haul_table="t.csv")
    assert len(load("hauls", text, haul_table="t.csv", where="year NOT IN (2024)")) == 4
    found = load("hauls", text + "\n2024,1,0", haul_table="t.csv")
    assert list(found.query("year == 2024")["catch_kg"]) == [0, 0]


def test_confidence_limits_are_no_indices(cli):
    text = "year,crab,crab_low_conf_int (95%),crab_up_conf_int (95%)\n2020,5,4,7\n2021,6,5,8"
    assert set(load("indices", text, wide="series")["series"]) == {"crab"}


def test_columns_that_move_no_estimate_neither_stop_nor_flag(cli):
    rows = [f"2024,{n},0.02,5,{999 if n == 3 else 100 + n},{n % 2}" for n in range(6)]
    text = "\n".join(["year,haul,area_from_distance,catch_kg,depth_m,sensor_ok", *rows])
    assert set(load("hauls", text, map={"swept_area_km2": "area_from_distance"})["flags"]) == {""}
