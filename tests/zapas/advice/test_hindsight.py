"""Hindsight, and the change from last year's advice."""

import pytest

from reports.advice.bridge import change_blocks
from reports.advice.hindsight import hindsight_blocks
from reports.common.language import Language
from tests.zapas.advice_cases import MODEL, RATE, SURVEY, current, load, run, write, write_model
from warehouse.results.advice_store import load_advice
from warehouse.storage.database import Warehouse
from zapas.api.advising import advise
from zapas.publishing.dossier import load_dossier


def write_surveys(**tonnes):
    rows = [
        f"{year[1:]},{haul},0.01,{even * total / 100}"
        for year, total in tonnes.items()
        for haul, even in enumerate([0.9, 1.1] * 20)
    ]
    write("hauls.csv", "\n".join(["year,haul,swept_area_km2,catch_kg", *rows]))


def test_hindsight_is_the_advice_that_was_given_when_the_later_data_did_not_exist(cli):
    # The limit moves with the data, so a look at later years would show.
    text = MODEL.replace("individuals = 10e6", 'rule = "mean_observed", times = 0.3')
    write_model(last_year=2010)
    run(cli, text)
    load(cli, "catches", "year,source,tac_t\n2011,order,2500\n2012,order,9000")
    cli("advise", "crab")
    then = current(cli)
    write_model()
    run(cli, text)
    now = current(cli)
    past = now.hindsight[-1]
    assert (then.year, past.year, past.data_year, now.year) == (2012, 2012, 2010, 2013)
    assert then.points.limit_t != now.points.limit_t
    assert (past.advised_t, past.stock_t) == pytest.approx((then.tac_t, then.stock_t), rel=1e-9)
    assert (past.tac_t, now.difference.earlier.advice) == (9000, then.id)


def test_the_change_is_split_into_stock_rule_and_caps_by_hand(cli):
    rule = SURVEY + '[reference_points]\ntarget = { tonnes = 2000, source = "x" }\n'
    rule += RATE.format("survey") + 'max_increase = { value = 0.5, source = "x" }'
    write_surveys(y2020=1000)
    run(cli, rule)
    assert current(cli).tac_t == pytest.approx(50)
    assert current(cli).difference is None
    write_surveys(y2020=1000, y2021=1600)
    load(cli, "catches", "year,tac_t\n2022,60")
    run(cli, rule.replace("value = 0.1", "value = 0.2"))
    # The old rule gives 8% of 1,600 t for 5% of 1,000 t; the new gives 256 t, capped to 90.
    result = advise("crab", db=cli.db)
    assert result.tac_t == pytest.approx(90)
    assert dict(result.difference.values) == pytest.approx({"stock": 78, "rule": 128, "caps": -166})
    assert current(cli).difference.settings_t == pytest.approx(128)
    said, table, _overlay = change_blocks(load_dossier(Warehouse(cli.db), "crab"), Language("en"))
    assert [row[-1] for row in table.rows] == ["50", "0", "+78", "0", "+128", "−166", "90"]
    assert "which was not signed" in said.text
    assert "mainly from the settings of the rule" in said.text
    # Hindsight applies today's rule, and so differs from the advice that was stored.
    assert result.hindsight[["year", "advised_t", "tac_t"]].values.tolist() == [
        [2022, pytest.approx(100), 60]
    ]


def test_hindsight_exposes_the_overshoot_on_the_demos_tanner_crab(demo_db):
    warehouse = Warehouse(demo_db, shared=True)
    past = {each.year: each for each in load_advice(warehouse, "tanner-crab").hindsight}
    assert all(past[year].overshot for year in (2023, 2024, 2025, 2026))
    assert past[2025].tac_t > 10 * past[2025].advised_t
    # The simulated TACs were the traditional figure, which hindsight must find again.
    for each in past.values():
        assert each.traditional_t == pytest.approx(each.tac_t, rel=0.02)
    verdict = hindsight_blocks(load_dossier(warehouse, "tanner-crab"), Language("en"))[0]
    assert "The excess was greatest in 2025" in verdict.text
