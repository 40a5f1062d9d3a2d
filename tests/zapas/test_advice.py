"""Advice from stock files, on simulated records."""

import shutil
from pathlib import Path

import pytest

from reports.language import Language
from tests.methods.csa_truth import WEIGHT_KG, simulate
from warehouse.advice import advice_by_year, is_out_of_date, load_advice
from warehouse.database import Warehouse
from warehouse.history import catch_history
from warehouse.runs import latest_runs
from warehouse.stocks import load_stock
from zapas.advice import service
from zapas.advice.points import reference_points
from zapas.api.advising import advise

TRUTH = simulate("terminal_moult", 1, years=12, sigma=0.1)
MODEL = f"""
mean_weight_kg = {WEIGHT_KG}
data = [{{ kind = "indices", file = "indices.csv" }}, {{ kind = "catches", file = "catches.csv" }}]
[assessments.csa.settings]
structure = "terminal_moult"
stages = ["small", "legal_small", "large"]
replicates = 100
peels = 0
[reference_points]
limit = {{ individuals = 10e6, source = "a decree" }}
target = {{ tonnes = 80000, illustrative = true }}
[advice]
basis = "csa"
target_rate = {{ value = 0.3, source = "a decree" }}
"""
DEPLETION = """
data = [{ kind = "daily_reports", file = "reports.csv" }]
[assessments.leslie.settings]
step = "day"
"""
SURVEY = """
data = [{ kind = "hauls", file = "hauls.csv" }]
[assessments.survey]
method = "swept_area"
settings.area_km2 = 1000
settings.thresholds.skewness_fail = 0.7
"""
RATE = '[advice]\nbasis = "{}"\ntarget_rate = {{ value = 0.1, source = "custom" }}\n'


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def run(cli, text, status=0):
    write("crab.toml", 'id = "crab"\n' + text)
    return cli("run", "crab.toml", "--format", "none", status=status)


def current(cli):
    return load_advice(Warehouse(cli.db), "crab")


def codes(advice):
    return [note.code for note in advice.notes]


def load(cli, kind, text):
    write("more.csv", text)
    cli("import", kind, "more.csv", "--stock", "crab")


@pytest.fixture(scope="module")
def fitted():
    return {}


@pytest.fixture
def model(cli, fitted, tmp_path_factory):
    """Surveys and catches of 2000-2011, fitted once for all the tests."""
    TRUTH.indices.to_csv("indices.csv", index=False)
    TRUTH.catches.to_csv("catches.csv", index=False)
    if not fitted:
        run(cli, MODEL)
        fitted["db"] = shutil.copy(cli.db, tmp_path_factory.mktemp("advice"))
    shutil.copy(fitted["db"], cli.db)
    return cli


def write_seasons():
    """An exact Leslie decline from 1,000 t in 2020, and a catch rate that rises in 2021."""
    rows = [f"2020-09-{day + 1:02},A,{50 * 0.95**day},10" for day in range(8)]
    rows += [f"2021-09-{day + 1:02},A,{20 + day},10" for day in range(8)]
    write("reports.csv", "\n".join(["date,vessel,catch_t,effort", *rows]))


def write_hauls(lopsided_year):
    """Two surveys of 100 t. In one, a single haul holds nearly all of it."""
    rows = [
        f"{year},{haul},0.01,{(39.61 if haul == 0 else 0.01) if year == lopsided_year else even}"
        for year in (2020, 2021)
        for haul, even in enumerate([0.9, 1.1] * 20)
    ]
    write("hauls.csv", "\n".join(["year,haul,swept_area_km2,catch_kg", *rows]))


def test_the_rule_is_applied_to_the_forecast_after_the_approved_tac(model):
    assumed = current(model)
    assert [each.origin for each in assumed.interim] == ["catch", "assumed"]
    assert "interim_assumed" in codes(assumed)

    load(model, "catches", "year,tac_t,catch_t\n2012,3000,40")
    assert is_out_of_date(Warehouse(model.db), assumed)
    answer = model("advise", "crab", "--json").json()
    last_catch = TRUTH.catches["catch_n"].iloc[-1] * WEIGHT_KG / 1000
    assert [each["catch_t"] for each in answer["interim"]] == pytest.approx([last_catch, 3000])
    stock = next(each["median_t"] for each in answer["forecast"] if each["year"] == 2013)
    assert 8000 < stock < 80000
    assert answer["tac_t"] == pytest.approx(0.3 * (stock - 8000) / 72000 * stock)
    assert model.sql("SELECT year, tac_t FROM advice").values.tolist() == [[2013, answer["tac_t"]]]
    assert any("out of date" in note for note in answer["notes"])


def test_every_way_of_asking_gives_one_tac_and_stores_it_once(model):
    advice, warehouse = current(model), Warehouse(model.db)
    assert service.refresh_advice(warehouse, "crab") == (advice, False)
    assert not is_out_of_date(warehouse, advice)
    result = advise("crab", year=2013, db=model.db)
    assert result.tac_t == result.steps["tac_t"].iloc[-1] == advice.tac_t
    assert list(result.options["name"]) == ["zero", "rule", "target_rate", "advice"]
    text = model("advise", "crab").out
    assert f"TAC for 2013: {advice.tac_t:,.0f} t" in text
    assert not {"None", "nan"} & set(text.split())
    assert current(model).id == advice.id
    for note in advice.notes:
        assert Language("ru")(note.text, **note.values) != str(note)


def test_risk_never_falls_as_catch_rises_and_too_large_a_catch_is_marked(model):
    advice, shared = current(model), Warehouse(model.db, shared=True)
    outlook = service.outlook(shared, advice)
    options = [outlook.option(advice.stock_t * share / 20) for share in range(41)]
    risks = [option.risk for option in options]
    assert risks == sorted(risks)
    assert risks[0] < risks[-1]
    assert [options[2].exceeds_stock, options[-1].exceeds_stock] == [False, True]
    assert min(year.lower_t for year in options[-1].forecast) >= 0
    assert service.what_if(shared, advice, advice.tac_t).forecast == advice.forecast


def test_percentile_and_cap_and_recomputation_after_later_changes(model):
    first = current(model)
    load(model, "catches", "year,tac_t\n2012,100")
    extra = "percentile = 2.5\ninterim_catch_t = { 2012 = 0 }\n"
    run(model, MODEL + extra + "max_increase = { value = 0.2, illustrative = true }")
    advice = current(model)
    assert advice.stock_t == pytest.approx(advice.forecast[2].lower_t)
    assert (advice.interim[-1].catch_t, advice.tac_t) == (0, pytest.approx(120))
    assert service.recompute(Warehouse(model.db), first) == first


def test_another_year_leaves_the_current_advice_in_place(model):
    assert len(model("advise", "crab", "--year", 2015, "--json").json()["interim"]) == 4
    assert current(model).year == 2013
    assert list(advice_by_year(Warehouse(model.db), "crab")) == [2013, 2015]
    for year in (2005, 1066, 9999):
        assert f"not on {year}" in model("advise", "crab", "--year", year, status=2).err


def test_a_failed_check_of_the_year_used_blocks_advice_until_a_reason_is_recorded(cli):
    write_hauls(lopsided_year=2021)
    run(cli, SURVEY + RATE.format("survey"))
    assert cli.sql("SELECT status, tac_t IS NULL FROM advice").values.tolist() == [
        ["blocked", True]
    ]
    assert "override_reason" in cli("advise", "crab").out
    run(cli, SURVEY + RATE.format("survey") + 'override_reason = "Seen {too} by sonar"')
    assert current(cli).tac_t == pytest.approx(10)
    assert "Seen {too} by sonar" in cli("advise", "crab").out


def test_a_failed_check_of_another_year_does_not_block(cli):
    write_hauls(lopsided_year=2020)
    run(cli, SURVEY + RATE.format("survey"))
    advice = current(cli)
    assert "fail" in set(cli.sql("FROM checks")["verdict"])
    assert (advice.status, advice.year, advice.tac_t) == ("data_poor", 2023, pytest.approx(10))
    assert (advice.points.limit, advice.risk, advice.forecast) == (None, None, ())


def test_data_poor_advice_says_when_it_falls_back_on_an_earlier_season(cli):
    write_seasons()
    run(cli, DEPLETION + RATE.format("leslie"))
    advice = current(cli)
    assert advice.tac_t == advice.traditional.tac_t == pytest.approx(100)
    assert codes(advice)[:3] == ["data_poor", "later_years_unusable", "old_data"]


def test_points_stand_without_advice_and_one_that_cannot_be_had_stops_it(cli):
    write_seasons()
    points = """[reference_points]
limit = { rule = "lowest_observed", times = 0.5, source = "x" }
target = { rule = "bmsy", source = "x" }
"""
    run(cli, DEPLETION + points)
    warehouse = Warehouse(cli.db)
    found = reference_points(load_stock(warehouse, "crab"), latest_runs(warehouse))
    assert (found.limit_t, found.target_t) == (pytest.approx(500), None)
    assert "target_rate = {" in cli("advise", "crab", status=1).err
    run(cli, DEPLETION + points + RATE.format("leslie"))
    assert (current(cli).tac_t, current(cli).reason.code) == (None, "point_needs_bmsy")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RATE.format("lesley"), "Choose from: leslie"),
        (RATE.format("leslie") + 'available_stock = "x"', 'available_stock names "x"'),
        (RATE.format("leslie") + "max_risk = 0.05", '{ value = 0.05, source = "..." }'),
        (RATE.format("leslie") + "max_risk = { value = 0.05 }", "illustrative = true"),
        (RATE.format("leslie").replace("0.1", "10"), "0.1 is 10%"),
        ('[reference_points]\nlimit = { source = "x" }', "exactly one of"),
    ],
)
def test_wrong_settings_are_explained(cli, text, message):
    write_seasons()
    assert message in run(cli, DEPLETION + text, status=1).err


def test_history_adds_up_neither_sources_nor_daily_and_annual_catches(cli):
    load(cli, "catches", "year,source,catch_t,tac_t\n2019,a,70,\n2019,b,80,90\n2021,a,,95")
    load(
        cli, "daily_reports", "date,vessel,catch_t\n2019-05-01,A,5\n2019-05-02,B,6\n2020-05-01,A,7"
    )
    history = catch_history(Warehouse(cli.db, shared=True), "crab")
    columns = ["year", "catch_t", "tac_t", "reported_t", "vessels", "catch_sources"]
    assert history[columns].fillna(-1).values.tolist() == [
        [2019, 80, 90, 11, 2, 2],
        [2020, -1, -1, 7, 1, 0],
        [2021, -1, 95, -1, -1, 0],
    ]
