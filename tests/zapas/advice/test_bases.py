"""Advice from an outside estimate or an index, under alternatives, and across a change of model."""

import math
from statistics import NormalDist

import pandas as pd
import pytest

import zapas
from reports.common.language import Language
from reports.tac.prose import information_level
from tests.zapas.advice_cases import MODEL, codes, current, run, write, write_model
from warehouse.storage.database import Warehouse
from zapas.publishing.dossier import load_dossier

SERIES = """
data = [{{ kind = "indices", file = "indices.csv" }}, {{ kind = "catches", file = "catches.csv" }}]
assessments.survey = {{ method = "external", settings = {{ series = "survey", quantity = "{}" }} }}
[advice]
basis = "survey"
"""
INDEX = SERIES.format("index") + 'index_rule = {{ source = "x", {} }}\n'.replace("{{", "{").replace(
    "}}", "}"
)
CAP = 'max_decrease = { value = 0.3, source = "x" }\n'


def by(rule, more=""):
    return INDEX.replace("{} }", rule + " }") + more


@pytest.fixture
def plaice(cli, shared_data):
    for name in ("indices", "catches"):
        write(f"{name}.csv", (shared_data / "channel_plaice" / f"{name}.csv").read_text("utf-8"))
    return cli


@pytest.mark.parametrize(
    ("kind", "rule_t", "tac_t"),
    [("ratio", 643, 1219), ("slope", 1661.6, 1661.6), ("target", 1096.1, 1219)],
)
def test_index_rules_give_the_plaices_published_figures(plaice, kind, rule_t, tac_t):
    run(plaice, by(f'kind = "{kind}"', CAP))
    advice = zapas.advise("crab")
    assert (advice.year, advice.status, advice.risk) == (2023, "data_poor", None)
    assert list(advice.steps["tac_t"]) == pytest.approx([rule_t, tac_t], abs=0.5)
    assert "III" in information_level(load_dossier(Warehouse.at(), "crab"), Language("en"))
    assert len(advice.hindsight) > 3


def write_index(values, unit="kg/h"):
    rows = [f"{year},survey,{value},0.2,{unit}" for year, value in values.items()]
    write("indices.csv", "\n".join(["year,series,value,se_log,unit", *rows]))
    caught = [f"{year},{100 + year - 2016},200" for year in range(2016, 2021)]
    write("catches.csv", "\n".join(["year,catch_t,tac_t", *caught, "2021,3,200"]))


def test_a_missing_year_is_named_and_not_closed_up_and_caps_lapse_under_the_trigger(cli):
    write_index({2014: 50, 2016: 10, 2018: 14, 2020: 6})
    run(cli, by('kind = "ratio"', CAP))
    advice = current(cli)
    assert advice.tac_t == pytest.approx(200 * (6 / 12) * (6 / 8.4) * 0.5)
    assert "2017, 2019" in str(advice.warnings[0])
    assert "under_trigger" in codes(advice)
    for path in zapas.report("crab", formats=["html"], languages=["en", "ru"]):
        assert "2016" in path.read_text(encoding="utf-8")


def test_the_rule_on_catches_needs_no_assessment(cli):
    write_index({2020: 1})
    recipe = 'data = [{ kind = "catches", file = "catches.csv" }]\n[advice]\nyear = 2022\n'
    run(
        cli,
        recipe
        + 'index_rule = { kind = "catch", multiplier = 0.8, last_year = 2020, source = "x" }',
    )
    assert cli.sql("FROM advice")["tac_t"][0] == pytest.approx(0.8 * 102)
    assert "past catches" in cli("advise", "crab").out
    cli("sign", "crab", "--format", "html", "--lang", "ru")
    cli("verify")
    run(cli, recipe + 'index_rule = { kind = "catch", multiplier = 0.8, source = "x" }')
    assert "mean_unfinished" in codes(current(cli))


@pytest.mark.parametrize(
    ("unit", "recipe", "said"),
    [
        ("kg/h", by('kind = "slope"'), "needs an index from 2016 to 2020"),
        ("kg/h", by('kind = "slope", trigger = 2'), "has no trigger"),
        (
            "kg/h",
            SERIES.format("index") + 'target_rate = { value = 0.1, source = "x" }',
            "index_rule",
        ),
        (
            "",
            SERIES.format("biomass") + 'target_rate = { value = 0.1, source = "x" }',
            "has no unit",
        ),
        (
            "kg/h",
            SERIES.format("biomass") + 'target_rate = { value = 0.1, source = "x" }',
            "a weight",
        ),
    ],
)
def test_bad_input_is_refused_and_stores_no_advice(cli, unit, recipe, said):
    write_index({2018: 1, 2019: 2, 2020: 3}, unit)
    assert said in run(cli, recipe, status=1).err
    assert not cli.db.exists() or cli.sql("FROM advice").empty


def test_an_outside_abundance_is_weighed_and_has_lognormal_percentiles(cli):
    write_index({2019: 4, 2020: 5}, "млн экз.")
    rule = 'target_rate = { value = 0.1, source = "x" }\npercentile = 20'
    run(cli, "mean_weight_kg = 2\n" + SERIES.format("abundance") + rule)
    z = NormalDist().inv_cdf
    assert current(cli).tac_t == pytest.approx(1000 * math.exp(0.2 * z(0.2)))
    row = cli.sql("FROM estimates WHERE quantity = 'biomass' AND year = 2020").iloc[0]
    assert (row["value"], row["upper"]) == pytest.approx(
        (10_000, 10_000 * math.exp(0.2 * z(0.975)))
    )


def another(name, setting):
    settings = MODEL.partition("[assessments.csa.settings]")[2].partition("[reference_points]")[0]
    return (
        f'[assessments.{name}]\nmethod = "csa"\n[assessments.{name}.settings]{settings}{setting}\n'
    )


RULE = MODEL.replace("hindsight_years = 2", "hindsight_years = 0")


def test_an_alternative_gives_its_own_tac_and_the_risk_of_the_recommended_one(cli):
    write_model()
    low = another("low_p", "moult_probability = 0.7")
    recommend = 'recommend = { tonnes = 30000, reason = "x" }\n'
    run(cli, RULE + recommend + 'alternatives = ["low_p"]\n' + low)
    [row] = cli.sql("FROM advice_alternatives").to_dict("records")
    advice = current(cli)
    assert advice.options[-1].catch_t == advice.forecast[2].catch_t == advice.tac_t == 30000
    assert cli.sql("FROM advice")["rule_tac_t"][0] == advice.options[-2].catch_t != 30000
    cli("verify")

    run(cli, RULE.replace('basis = "csa"', 'basis = "low_p"') + recommend + low)
    as_basis = current(cli)
    assert (row["tac_t"], row["risk"]) == (as_basis.rule_tac_t, as_basis.risk)
    assert row["tac_t"] != pytest.approx(advice.rule_tac_t)


def test_the_bridge_of_a_model_changes_one_thing_at_a_time(cli):
    def catch_t(recipe, db):
        """The rule's catch from today's files, in a warehouse that knows nothing else."""
        write("other.toml", 'id = "crab"\n' + recipe)
        zapas.run("other.toml", formats=(), db=db)
        return zapas.advise("crab", db=db).tac_t

    def revise():
        rows = pd.read_csv("indices.csv")
        rows.loc[rows["year"] == 2010, "value"] *= 1.2
        rows.to_csv("indices.csv", index=False)

    write_model(2010)
    run(cli, RULE)
    reached = [current(cli).tac_t]
    revise()
    reached.append(catch_t(RULE, "revised.duckdb"))
    write_model(2011)
    revise()
    reached.append(catch_t(RULE, "new.duckdb"))
    reassessed = RULE.replace("peels = 0", "peels = 0\nmoult_probability = 0.8")
    reached.append(catch_t(reassessed, "new.duckdb"))
    write("crab.toml", 'id = "crab"\n' + reassessed.replace("value = 0.3", "value = 0.2"))
    zapas.run("crab.toml", formats=(), replace=True)
    advice = zapas.advise("crab")
    steps = pd.Series([*reached, advice.tac_t]).diff().dropna()
    assert list(advice.bridge["change_t"]) == pytest.approx([*steps, 0])
    assert steps.abs().min() > 10
    assert set(zapas.verify()["verdict"]) == {"same"}
