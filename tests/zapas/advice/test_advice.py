"""Advice from stock files, on simulated records."""

import shutil
from dataclasses import replace

import pytest

from reports.advice.summary import options_blocks, override_blocks
from reports.common.language import Language
from tests.methods.csa.truth import WEIGHT_KG
from tests.zapas.advice_cases import (
    DEPLETION,
    MODEL,
    RATE,
    SURVEY,
    TRUTH,
    codes,
    current,
    load,
    run,
    write_hauls,
    write_model,
    write_seasons,
)
from warehouse.records.history import catch_history
from warehouse.records.stocks import load_stock
from warehouse.results.advice_store import all_advice
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from zapas.advice import service
from zapas.advice.assembly import decide
from zapas.advice.points import reference_points
from zapas.api.advising import advise
from zapas.assessing.loading import LoadedStock
from zapas.publishing.dossier import load_dossier


@pytest.fixture(scope="module")
def fitted():
    return {}


@pytest.fixture
def model(cli, fitted, tmp_path_factory):
    """Surveys and catches of 2000-2011, fitted once for all the tests."""
    write_model()
    if not fitted:
        run(cli, MODEL)
        fitted["db"] = shutil.copy(cli.db, tmp_path_factory.mktemp("advice"))
    shutil.copy(fitted["db"], cli.db)
    return cli


def test_the_rule_is_applied_to_the_forecast_after_the_approved_tac(model):
    assumed = current(model)
    assert [each.origin for each in assumed.interim] == ["catch", "assumed"]
    assert "interim_assumed" in codes(assumed)

    load(model, "catches", "year,tac_t,catch_t\n2012,3000,40")
    assert load_dossier(Warehouse(model.db), "crab").advice_out_of_date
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
    assert service.refresh_advice(LoadedStock.read(warehouse, "crab")) == (advice, False)
    assert not load_dossier(warehouse, "crab").advice_out_of_date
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


def test_the_rule_may_take_a_low_percentile_and_is_then_capped(model):
    load(model, "catches", "year,tac_t\n2012,100")
    extra = "percentile = 2.5\ninterim_catch_t = { 2012 = 0 }\n"
    run(model, MODEL + extra + "max_increase = { value = 0.2, illustrative = true }")
    advice = current(model)
    assert advice.stock_t == pytest.approx(advice.forecast[2].lower_t)
    assert (advice.interim[-1].catch_t, advice.tac_t) == (0, pytest.approx(120))


def test_catch_options_hold_a_closure_with_research_catch_and_the_users_own(model):
    load(model, "catches", "year,tac_t\n2012,3000")
    own = """limit_rate = { value = 0.01, source = "a decree" }
options = [
    { name = "Target rate", change = -0.2 },
    { name = "<b>A&B</b>", rate = 0.05 },
    { name = "All of it", catch_t = 1e6 },
]"""
    run(model, MODEL + own)
    advice = current(model)
    stock = advice.stock_t
    rule = (0.01 + 0.29 * (stock - 8000) / 72000) * stock
    assert [(each.name, each.catch_t) for each in advice.options] == [
        ("zero", 0),
        ("research", pytest.approx(0.01 * stock)),
        ("last_tac", 3000),
        ("rule", pytest.approx(rule)),
        ("target_rate", pytest.approx(0.3 * stock)),
        ("own", 2400),
        ("own", pytest.approx(0.05 * stock)),
        ("own", 1e6),
        ("advice", pytest.approx(rule)),
    ]
    research, own_cut = advice.options[1], advice.options[5]
    assert own_cut.change == pytest.approx(-0.2)
    assert [each.year for each in research.forecast] == list(range(2011, 2019))
    for each in research.forecast[2:-1]:
        assert each.catch_t == pytest.approx(0.01 * each.median_t)
    assert [each.title for each in advice.options if each.exceeds_stock] == ["All of it"]

    [table] = options_blocks(load_dossier(Warehouse(model.db), "crab"), Language("ru"))
    titles = [row[0] for row in table.rows[3:7]]
    assert titles == ["Целевая доля изъятия", "Target rate", "<b>A&B</b>", "All of it †"]
    assert "†" in table.note


def test_another_year_leaves_the_current_advice_in_place(model):
    assert len(model("advise", "crab", "--year", 2015, "--json").json()["interim"]) == 4
    assert current(model).year == 2013
    assert {each.year for each in all_advice(Warehouse(model.db), "crab")} == {2013, 2015}
    for year in (2005, 1066, 9999):
        assert f"not on {year}" in model("advise", "crab", "--year", year, status=2).err


def test_a_failed_check_of_the_year_used_blocks_advice_until_a_reason_is_recorded(cli):
    write_hauls(lopsided_year=2021)
    run(cli, SURVEY + RATE.format("survey"))
    assert cli.sql("SELECT status, tac_t IS NULL FROM advice").values.tolist() == [
        ["blocked", True]
    ]
    assert 'override_checks = ["replicate_skewness 2021"]' in cli("advise", "crab").out
    reason = SURVEY + RATE.format("survey") + 'override_reason = "Seen {too} by sonar"\n'
    run(cli, reason + 'override_checks = ["replicate_skewness 2020"]')
    assert (current(cli).tac_t, current(cli).reason.code) == (None, "not_covered")
    run(cli, SURVEY + RATE.format("survey") + 'override_checks = ["replicate_skewness 2021"]')
    assert current(cli).status == "blocked"
    run(cli, reason + 'override_checks = ["replicate_skewness 2021"]')
    assert current(cli).tac_t == pytest.approx(10)
    assert "Seen {too} by sonar" in cli("advise", "crab").out
    dossier = load_dossier(Warehouse(cli.db, shared=True), "crab")
    table, said = override_blocks(dossier, Language("ru"))
    assert "2021" in table.rows[0][0]
    assert said.text.endswith("Seen {too} by sonar")


def test_poor_forecasts_are_told_first_and_not_again_by_the_older_check(model):
    case = service.gather(LoadedStock.read(Warehouse(model.db), "crab"))

    def told(*names):
        checks = case.run.checks.head(len(names)).assign(
            name=names, verdict="warn", value=1.5, year=None, subject="one year ahead"
        )
        runs = {"csa": replace(case.run, checks=checks)}
        return codes(decide(replace(case, runs=runs), options=False))

    both = told("mase", "cv", "forecast_mase")
    assert both[0] == "forecast_mase" and "cv" in both and "mase" not in both
    assert "mase" in told("mase")


def test_a_failure_behind_the_points_blocks_and_one_behind_the_index_is_a_caveat(model):
    case = service.gather(LoadedStock.read(Warehouse(model.db), "crab"))
    failing = case.run.checks.head(1).assign(name="fit", verdict="fail", year=None, subject=None)
    other = replace(case.run, assessment="other", checks=failing)
    runs = {"csa": replace(case.run, feeds=("other",)), "other": other}
    fed = decide(replace(case, runs=runs), options=False)
    assert (fed.tac_t, codes(fed)[0]) == (current(model).tac_t, "feed_failed")

    points = {"basis": "other", "limit": {"rule": "lowest_observed", "source": "x"}}
    inputs = case.inputs.model_copy(update={"reference_points": points})
    blocked = decide(replace(case, inputs=inputs, runs=runs), options=False)
    assert blocked.status == "blocked"
    assert blocked.reason.values == {"assessment": "other", "checks": '["other fit"]'}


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
