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
