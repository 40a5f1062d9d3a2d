"""The demo: its files, the truth that the methods recover from them, and what it refuses."""

import json
import re
import shutil
import tomllib
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from methods.simulation.animals import simulate_specimens, tows_of
from methods.simulation.crab import Monitoring, TerminalMoult, simulate_crab
from methods.simulation.survey import SurveyDesign
from warehouse.storage.database import Warehouse
from zapas import assess, import_records
from zapas.api.keeping import sql
from zapas.demo_basin import write_basin
from zapas.demo_basin.building import _undo_former_survey
from zapas.demo_basin.contents import demo_files
from zapas.demo_basin.writing import checksum
from zapas_core.errors import ZapasError

SIMULATED = [
    "anchovy",
    "flounder",
    "grenadier-kamchatka",
    "grenadier-kuril",
    "king-crab",
    "tanner-crab",
]


@pytest.fixture
def built(cli, demo_db):
    """The command line, on a copy of the demo's warehouse."""
    shutil.copy(demo_db, cli.db)
    return cli


def beside_truth(db, stock, assessment, truth):
    query = f"""
        SELECT year, e.value, e.lower, coalesce(e.upper, 'inf') AS upper, p.value AS truth
        FROM estimates AS e JOIN published AS p USING (stock, year)
        WHERE stock = '{stock}' AND assessment = '{assessment}' AND p.quantity = '{truth}'
          AND e.quantity = 'biomass' AND coalesce(series, 'total') = CASE
              WHEN stock LIKE '%crab' AND method = 'swept_area' THEN 'legal'
              ELSE 'total' END
    """
    return sql(query, db=db)


@pytest.mark.parametrize(
    ("stock", "assessment", "truth", "years"),
    [
        ("tanner-crab", "survey", "biomass", 18),
        ("tanner-crab", "leslie", "biomass_on_ground", 10),
        ("tanner-crab", "delury", "biomass_on_ground", 10),
        ("king-crab", "survey", "biomass", 16),
        ("king-crab", "leslie", "biomass_on_ground", 7),
        ("grenadier-kuril", "survey", "biomass", 10),
        ("grenadier-kamchatka", "survey", "biomass", 10),
        ("anchovy", "survey", "biomass", 8),
    ],
)
def test_methods_recover_the_simulated_truth(demo_db, stock, assessment, truth, years):
    rows = beside_truth(demo_db, stock, assessment, truth)
    assert rows["value"].count() == years
    # One year's CV is 10-20%, so the mean of seven or more years has an error of 7% at most.
    assert np.log(rows["value"] / rows["truth"]).mean() == approx(0, abs=0.15)
    # True 95% intervals miss three times or more in 18 years with a chance of 6%.
    assert (~rows["truth"].between(rows["lower"], rows["upper"])).sum() <= 2


@pytest.mark.parametrize("stock", ["tanner-crab", "king-crab"])
def test_csa_comes_closer_to_the_truth_than_the_survey_that_feeds_it(demo_db, stock):
    # Its intervals are not counted: its years miss together, so one stock says little of them.
    csa, survey = (beside_truth(demo_db, stock, name, "biomass") for name in ("csa", "survey"))
    errors = [np.log(rows["value"] / rows["truth"]) for rows in (csa, survey)]
    assert errors[0].count() == errors[1].count() > 0
    assert (errors[0] ** 2).mean() < (errors[1] ** 2).mean()


def test_groups_of_measured_crab_recover_the_stages_that_were_towed(cli):
    design = SurveyDesign(swept_area_km2=0.02)
    biology, years = TerminalMoult(), range(2001, 2005)
    crab = simulate_crab([9e6, 4e7, 3e6, 1e7], seed=1, monitoring=Monitoring(design=design))
    classes = dict.fromkeys(range(2001, 2009), 1e7)
    animals = simulate_specimens(crab.hauls, crab.truth, classes, seed=2, biology=biology)
    tables = {"tows": tows_of(crab.hauls), "strata": design.strata_table()}
    for kind, table in (tables | {"specimens": animals.drop(columns="large_claw")}).items():
        table.to_csv(f"{kind}.csv", index=False)
        import_records(kind, [f"{kind}.csv"], stock="crab")
    demo = tomllib.loads(demo_files()["tanner-crab/tanner-crab.toml"].decode())
    assess("crab", "claw_maturity")
    assess("crab", "swept_area", settings=demo["assessments"]["survey"]["settings"])
    found = sql("FROM estimates WHERE quantity = 'abundance'").set_index(["year", "series"])
    towed = crab.indices.set_index(["year", "series"])["value"] * 1e6
    stages = list(product(years, biology.stages))
    errors = np.log(found.loc[stages, "value"] / towed[stages])
    # A stage has 100 to 800 crab measured in a year, and rounding in 75 tows moves that by 4.
    assert errors.abs().max() < 0.12
    assert errors.groupby("series").mean().abs().max() < 0.04


def test_csa_recovers_the_tanner_crabs_rates(demo_db):
    query = "SELECT quantity, lower, upper FROM estimates WHERE stock = 'tanner-crab'"
    limits = sql(query, db=demo_db).set_index("quantity")
    for quantity, truth in {
        "natural_mortality": 0.339,
        "terminal_moult_probability": 0.571,
    }.items():
        assert limits.at[quantity, "lower"] < truth < limits.at[quantity, "upper"]


@pytest.mark.parametrize(("zone", "k_t"), [("kuril", 180_000), ("kamchatka", 200_000)])
def test_the_production_model_recovers_the_grenadier(demo_db, zone, k_t):
    # Its years miss together, so one stock's intervals hold nearly all of them or few.
    rows = beside_truth(demo_db, f"grenadier-{zone}", "production", "biomass")
    assert len(rows) == 30 and rows["truth"].between(rows["lower"], rows["upper"]).all()
    query = f"FROM estimates WHERE stock = 'grenadier-{zone}' AND assessment = 'production'"
    last = sql(f"{query} AND coalesce(year, 2025) = 2025", db=demo_db).set_index("quantity")
    status = rows.set_index("year").at[2025, "truth"] / (k_t / 2)
    for quantity, truth in {"msy": 0.1 * k_t / 4, "b_bmsy": status}.items():
        assert last.at[quantity, "lower"] < truth < last.at[quantity, "upper"]
    assert (last.at["b_bmsy", "value"] > 1) == (status > 1)


def test_daily_reports_add_up_to_each_years_catch(demo_db):
    query = """
        SELECT c.catch_t, sum(d.catch_t) AS reported
        FROM catches AS c JOIN daily_reports AS d ON d.stock = c.stock AND d.season = c.year
        WHERE c.catch_t IS NOT NULL GROUP BY c.stock, c.year, c.catch_t
    """
    rows = sql(query, db=demo_db)
    assert len(rows) == 10 + 7 + 14 + 14
    assert list(rows["reported"]) == approx(list(rows["catch_t"]), abs=0.1)


def test_the_king_crab_crosses_new_year_and_the_meridian_and_is_being_fished(demo_db):
    reports = sql("SELECT * FROM daily_reports WHERE stock = 'king-crab'", db=demo_db)
    dates = pd.to_datetime(reports["date"])
    assert set(dates[reports["season"] == 2025].dt.year) == {2025, 2026}
    assert dates.max() == pd.Timestamp("2026-12-13")
    assert reports["lon"].min() < -179 and reports["lon"].max() > 179


def test_advice_cuts_the_overfished_stock_and_holds_the_healthy_one(demo_db):
    query = """
        SELECT stock, a.year, a.tac_t / c.tac_t AS change
        FROM advice AS a LEFT JOIN (FROM catches WHERE year = 2025) AS c USING (stock)
        WHERE NOT signed
    """
    advice = sql(query, db=demo_db).set_index("stock")
    assert sorted(advice.index) == SIMULATED
    assert set(advice["year"]) == {2027}
    assert 0 < advice.at["tanner-crab", "change"] < 0.5
    assert 0 < advice.at["grenadier-kuril", "change"] < 0.8
    assert 0.8 < advice.at["king-crab", "change"] < 1.3


def test_no_check_fails_and_few_warn(demo_db):
    verdicts = sql("SELECT verdict FROM checks", db=demo_db)["verdict"]
    assert "fail" not in set(verdicts)
    assert (verdicts == "pass").mean() > 0.85


def test_simulated_stocks_say_so_and_real_ones_cite_their_paper(tmp_path):
    recipes = [tomllib.loads(path.read_text(encoding="utf-8")) for path in write_basin(tmp_path)]
    simulated = [recipe for recipe in recipes if recipe.get("simulated")]
    real = [recipe for recipe in recipes if not recipe.get("simulated")]
    assert sorted(recipe["id"] for recipe in simulated) == SIMULATED
    assert len(real) == 2 and all(recipe["citation"] for recipe in real)
    # Zones are added up, so the two kinds share none.
    assert not {each["zone"][:5] for each in simulated} & {each["zone"][:5] for each in real}


def test_the_printed_figures_agree_with_another_transcription(demo_db, shared_data):
    theirs = pd.read_csv(shared_data / "barents_king_crab" / "published.csv")
    theirs = theirs[theirs["quantity"] != "delury_b0"].sort_values(["quantity", "year"])
    query = "SELECT year, value, lower, upper FROM published WHERE stock = 'bakanev-2015'"
    ours = sql(f"{query} ORDER BY quantity, year", db=demo_db)
    assert ours.to_numpy().tolist() == theirs[ours.columns].to_numpy().tolist()


def test_the_kamchatka_catches_give_the_uptake_that_the_paper_prints(demo_db):
    query = "SELECT 100 * catch_t / tac_t AS uptake FROM catches WHERE stock = 'ilyin-ivanov-2018'"
    uptake = sql(f"{query} AND year < 2018 ORDER BY year", db=demo_db)["uptake"]
    # The paper gives 94 for 2017, where its own figures make 94.65.
    assert list(uptake) == approx([87, 98, 96, 97, 98, 94], abs=0.7)


def test_a_second_demo_does_nothing(built, tmp_path):
    built("demo", "--no-serve", "--format", "none")
    written = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*") if path.is_file()}
    runs = len(built.sql("FROM runs"))
    again = built("demo", "--no-serve", "--format", "none")
    steps = [line for line in again.out.splitlines() if re.match(r"  \w", line)]
    assert steps and all("up to date" in line for line in steps)
    assert len(built.sql("FROM runs")) == runs
    assert all(p.stat().st_mtime_ns == t for p, t in written.items() if "zapas-demo" in p.parts)


@pytest.mark.parametrize("stock", ["pollock", "king-crab"])
def test_a_warehouse_with_a_users_stock_is_refused(cli, tmp_path, stock):
    (tmp_path / "mine.csv").write_text("year,catch_t\n1990,5\n", encoding="utf-8")
    cli("import", "catches", "mine.csv", "--stock", stock)
    before = cli.db.read_bytes()
    refusal = cli("demo", "--no-serve", status=1)
    assert f'stock "{stock}"' in refusal.err and "--db" in refusal.err
    assert cli.db.read_bytes() == before
    assert not (tmp_path / "zapas-demo").exists()


def test_a_users_records_in_a_demo_stock_are_refused(built, tmp_path):
    (tmp_path / "mine.csv").write_text("year,catch_t\n1990,5\n", encoding="utf-8")
    built("import", "catches", "mine.csv", "--stock", "anchovy")
    assert "mine.csv" in built("demo", "--no-serve", status=1).err


def test_a_users_file_in_the_way_stops_all_writing(tmp_path):
    mine = tmp_path / "anchovy" / "hauls.csv"
    mine.parent.mkdir()
    mine.write_text("mine", encoding="utf-8")
    with pytest.raises(ZapasError, match="not written by the demo"):
        write_basin(tmp_path)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [mine]
    assert mine.read_text(encoding="utf-8") == "mine"


def test_edits_are_kept_and_missing_or_outdated_files_are_renewed(tmp_path):
    edited, missing, outdated = write_basin(tmp_path)[:3]
    originals = missing.read_bytes(), outdated.read_bytes()
    edited.write_bytes(b"edited")
    missing.unlink()
    outdated.write_bytes(b"an earlier release")
    ledger = tmp_path / ".zapas-demo.json"
    earlier = {outdated.relative_to(tmp_path).as_posix(): checksum(b"an earlier release")}
    ledger.write_text(json.dumps(json.loads(ledger.read_bytes()) | earlier), encoding="utf-8")
    for _ in range(2):
        write_basin(tmp_path)
        assert edited.read_bytes() == b"edited"
        assert (missing.read_bytes(), outdated.read_bytes()) == originals


def test_an_earlier_demos_summed_survey_gives_way(cli, tmp_path):
    (hauls := tmp_path / "hauls.csv").write_text("year,haul,swept_area_km2,catch_n\n2020,1,0.02,5")
    cli("import", "hauls", str(hauls), "--stock=tanner-crab")
    _undo_former_survey(Warehouse.at(cli.db), set())
    assert len(cli.sql("FROM hauls")) == 1
    _undo_former_survey(Warehouse.at(cli.db), {checksum(hauls.read_bytes())})
    assert cli.sql("FROM hauls").empty
