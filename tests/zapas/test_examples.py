"""The examples, run on the real records and held to their agencies' figures."""

from pathlib import Path

import pytest
from pytest import approx

from reports.rendering import figures
from tests.reports.reading import html_text
from zapas import report
from zapas.api.keeping import sql
from zapas.api.starting import run

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))


@pytest.fixture(scope="module")
def db(shared_data, tmp_path_factory):
    path = tmp_path_factory.mktemp("examples") / "zapas.duckdb"
    run(EXAMPLES, formats=(), db=path)
    return path


def beside_published(db, stock, assessment, quantity):
    query = f"""
        SELECT year, e.value AS ours, p.value AS theirs
        FROM estimates AS e JOIN published AS p USING (stock, year)
        WHERE stock = '{stock}' AND assessment = '{assessment}' AND p.quantity = '{quantity}'
          AND e.quantity = 'biomass'
          AND series IS NOT DISTINCT FROM CASE method WHEN 'swept_area' THEN 'legal' END
    """
    return sql(query, db=db)


@pytest.mark.parametrize("method", ["leslie", "delury"])
def test_barents_gives_bakanevs_tables(db, method):
    rows = beside_published(db, "barents-king-crab", method, f"{method}_b0")
    assert len(rows) == 7
    assert list(rows["ours"]) == approx(list(rows["theirs"]), abs=3)


def test_bering_gives_noaas_legal_biomass(db):
    rows = beside_published(db, "bering-tanner-crab", "survey", "biomass_male_ge125")
    assert len(rows) == 32
    assert list(rows["ours"]) == approx(list(rows["theirs"]), rel=0.001)


def test_the_gulf_survey_and_csa_follow_dfos_kriged_biomass(db):
    survey = beside_published(db, "gulf-snow-crab", "survey", "commercial_biomass")
    csa = beside_published(db, "gulf-snow-crab", "csa", "commercial_biomass")
    # A plain mean is not a kriged one: it is known to lie 4% higher in the median year.
    assert (survey["ours"] / survey["theirs"]).median() == approx(1.04, abs=0.01)
    # The CSA smooths a survey whose own error is 20%.
    assert (csa["ours"] / csa["theirs"]).median() == approx(1, abs=0.2)


def test_each_crab_example_ends_in_advice_within_its_top_rate_of_a_recent_survey(db):
    query = """
        SELECT stock, tac_t / max(value) AS rate
        FROM advice AS a JOIN estimates AS e USING (stock)
        WHERE e.assessment = 'survey' AND quantity = 'biomass' AND e.year >= 2022
          AND (series = 'legal' OR stock = 'barents-king-crab')
        GROUP BY stock, tac_t
    """
    rates = sql(query, db=db).set_index("stock")["rate"]
    top = {"barents-king-crab": 0.1, "bering-tanner-crab": 0.1, "gulf-snow-crab": 0.346}
    assert sorted(top) == sorted(rates.index)
    assert all(0 <= rates[stock] <= rate for stock, rate in top.items())


def report_text(db, stock, folder, monkeypatch):
    monkeypatch.setattr(figures, "_svg", lambda specification: '<svg width="9" height="9"></svg>')
    [path] = report(stock, out=folder, formats=["html"], languages=["en"], db=db)
    return html_text(Path(path).read_bytes())


def test_berings_closed_years_draw_no_caveat_and_its_last_catch_has_one_value(
    db, tmp_path, monkeypatch
):
    text = report_text(db, "bering-tanner-crab", tmp_path, monkeypatch)
    assert "change of unit" not in text
    assert "2024 Recorded catch 2,852" in text
    assert "2025 Assumed as in an earlier year 2,852" in text
    assert "where the survey found the stock" in text
    assert "interim_catch_t" not in text


def test_the_barents_fleets_weekly_totals_are_not_called_daily_reports(db, tmp_path, monkeypatch):
    text = report_text(db, "barents-king-crab", tmp_path, monkeypatch)
    assert "Reported by the fleet, t" in text
    assert "In daily reports" not in text
    assert "Checks that warn or fail" in text
    assert "interval = " not in text, "a report gives no orders"
    assert "Approved TAC, t" not in text
    assert "The reference points moved with it" in text
