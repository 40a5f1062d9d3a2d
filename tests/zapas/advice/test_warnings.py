"""Flags and warnings reach the models, the advice, the view `caveats` and the first page."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import zapas
from reports.advice.summary import main_caveats, note_text
from reports.common.language import Language
from reports.tac.sheet import stock_sheet
from warehouse.storage.database import Warehouse
from zapas.publishing.dossier import load_dossier

YEARS = range(2011, 2025)
SURVEY = """
id = "s"
data = [
    { kind = "hauls", file = "hauls.csv", skip_bad = true },
    { kind = "strata", file = "strata.csv" },
    { kind = "catches", file = "catches.csv" },
]
assessments.survey = { method = "swept_area", settings.replicates = 200 }
advice.target_rate = { value = 0.1, illustrative = true }
advice.hindsight_years = 0
"""
MODEL = """
advice.basis = "production"
[assessments.production.settings]
series = ["survey"]
r_prior = { median = 0.35, log_sd = 0.3 }
past_forecasts = false
"""

pytestmark = pytest.mark.usefixtures("cli")


def hauls():
    """Simulated: a stock of about 4,000 t."""
    rng = np.random.default_rng(1)
    rows = pd.DataFrame(
        [(year, haul, "AB"[haul % 2], 0.02) for year in YEARS for haul in range(40)],
        columns=["year", "haul", "stratum", "swept_area_km2"],
    )
    return rows.assign(catch_kg=rng.gamma(10, 2, len(rows)).round(1) * (rows.haul != 7))


def catches():
    return pd.DataFrame({"year": YEARS, "catch_t": 300.0, "tac_t": 320.0})


def advised(hauls, catches, recipe='advice.basis = "survey"'):
    hauls.to_csv("hauls.csv", index=False)
    catches.to_csv("catches.csv", index=False)
    Path("strata.csv").write_text("stratum,area_km2\nA,1000\nB,3000", encoding="utf-8")
    Path("s.toml").write_text(SURVEY + recipe, encoding="utf-8")
    said = zapas.run("s.toml", formats=())["result"].iloc[-1]
    advice, caveats = zapas.advise("s"), zapas.sql("FROM caveats")
    assert list(caveats["text"]) == advice.notes
    dossier = load_dossier(Warehouse.at(), "s")
    warnings = {note.code: str(note) for note in dossier.advice.warnings}
    page_one = stock_sheet(dossier, Language("en")).caveats
    assert all(text in said for text in warnings.values())
    for note in dossier.advice.warnings:
        assert note_text(note, Language("en")) in page_one
    assert not set(warnings.values()) & set(main_caveats(dossier, Language("ru")))
    return advice, warnings


def scaled(rows, year, times, column="catch_kg"):
    return rows.assign(**{column: rows[column] * np.where(rows["year"] == year, times, 1)})


def test_clean_records_draw_no_warning():
    advice, warnings = advised(hauls(), catches())
    assert (advice.tac_t, warnings) == (pytest.approx(400, rel=0.15), {})


@pytest.mark.parametrize("times", [1000, 0.001])
def test_a_year_in_another_unit_blocks_the_advice_that_rests_on_it(times):
    advice, warnings = advised(scaled(hauls(), 2024, times), catches())
    assert (advice.status, advice.tac_t) == ("blocked", None)
    assert "2024" in warnings["year_scale"]
    assert "many times" in warnings["year_scale"]


def test_an_earlier_year_in_another_unit_blocks_a_model_but_not_the_last_survey():
    rows = scaled(hauls(), 2015, 1000)
    advice, warnings = advised(rows, catches())
    assert (advice.status, warnings) == ("data_poor", {})
    advice, warnings = advised(rows, catches(), MODEL)
    assert advice.status == "blocked"
    assert "survey: 2015" in warnings["year_scale"]


def test_a_model_is_told_of_an_unsurveyed_area_and_of_a_year_still_being_fished():
    rows = hauls().query("year != 2020 or stratum == 'A'")
    advice, warnings = advised(rows, scaled(catches(), 2024, 0, "catch_t"), MODEL)
    assert advice.status == "ok"
    assert "(survey: 2020). 75% of the area was not surveyed" in warnings["uncovered_area"]
    assert "(catches: 2024)" in warnings["unfinished_year"]


def test_a_year_with_no_estimate_is_named_as_left_out_of_the_model():
    rows = hauls()
    rows.loc[rows["year"] == 2019, "swept_area_km2"] = 0
    assert "survey: 2019" in advised(rows, catches(), MODEL)[1]["years_left_out"]


def test_a_bias_in_the_years_of_a_reference_point_is_a_warning():
    recipe = 'advice.basis = "survey"\n'
    recipe += 'reference_points.limit = { rule = "lowest_observed", illustrative = true }'
    _, warnings = advised(hauls().query("year != 2015 or stratum == 'A'"), catches(), recipe)
    assert "(2015)" in warnings["uncovered_area"]


def test_rejected_hauls_and_a_wrong_unit_throughout_are_warnings():
    rows = (
        hauls().assign(catch_kg=lambda rows: rows["catch_kg"] * 1000).astype({"catch_kg": object})
    )
    rows.loc[3, "catch_kg"] = "torn"
    assert set(advised(rows, catches())[1]) == {"rejected_rows", "beyond_record"}


def test_a_tac_in_another_unit_does_not_hold_the_advice_up_by_its_cap():
    recipe = 'advice.basis = "survey"\nadvice.year = 2025\n'
    recipe += "advice.max_decrease = { value = 0.2, illustrative = true }"
    advice, _ = advised(hauls(), scaled(catches(), 2024, 1000, "tac_t"), recipe)
    assert "year_scale 2024 tac_t" in advice.summary


def test_a_fishery_that_grew_by_degrees_is_not_taken_for_a_change_of_unit():
    growing = catches().assign(catch_t=[0.2, 1, 8, 40, *[300] * 10])
    assert "year_scale" not in advised(hauls(), growing, MODEL)[1]


def test_a_closed_year_whose_count_bears_out_its_weight_is_not_taken_for_a_change_of_unit():
    closed = scaled(catches(), 2018, 0.001, "catch_t")
    assert "year_scale" in advised(hauls(), closed.assign(catch_n=300_000), MODEL)[1]
    Path("zapas.duckdb").unlink()
    counted = closed.assign(catch_n=closed["catch_t"] * 1000)
    assert "year_scale" not in advised(hauls(), counted, MODEL)[1]


def test_advice_is_out_of_date_in_sql_while_a_tac_under_it_is_changed():
    advised(hauls(), catches())
    Path("tac.csv").write_text("year,tac_t\n2024,500", encoding="utf-8")
    [number] = zapas.import_records("catches", "tac.csv", stock="s", replace=True)["import"]
    assert list(zapas.sql("FROM advice")["out_of_date"]) == [True]
    assert zapas.sql("FROM caveats")["code"][0] == "advice_out_of_date"
    zapas.undo(int(number))
    assert list(zapas.sql("FROM advice")["out_of_date"]) == [False]
