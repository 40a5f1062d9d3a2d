"""An evaluation from the stock file to the view, the report, the pages and the signature."""

from pathlib import Path

import pytest

import zapas
from reports.common.blocks import Figure, Paragraph
from reports.common.language import Language
from reports.tac import sections
from tests.zapas.advice_cases import (
    MODEL,
    RATE,
    SURVEY,
    current,
    load,
    run,
    write,
    write_hauls,
    write_model,
)
from tests.zapas.dashboard.visiting import open_page, text
from warehouse.storage.database import Warehouse
from zapas import saved_assessments
from zapas.publishing.sources import load_material
from zapas_core.progress import silent

RULE = MODEL.replace("hindsight_years = 2", "hindsight_years = 0")
INDEX_RULE = RULE.replace("target_rate = { value = 0.3,", 'index_rule = { kind = "ratio",')
SMALL = """
[evaluation]
assessment = "error"
replicates = 20
years = 16
rates = [0.1]
scenarios = ["base", "unreported_catch"]
"""


def section(cli):
    return sections.rule(load_material(Warehouse(cli.db), "crab"), Language())


def prose(cli):
    return " ".join(each.text for each in section(cli) if isinstance(each, Paragraph))


def standing(cli):
    return cli.sql("SELECT DISTINCT evaluation, out_of_date FROM evaluations").values.tolist()


def verdicts(cli):
    return zapas.verify(db=cli.db).query("kind != 'run' and kind != 'advice'")["verdict"].tolist()


def test_an_evaluation_lasts_as_long_as_what_it_rests_on(cli):
    write_model()
    run(cli, RULE)
    advice = current(cli)
    assert "has not been tested in closed loop." in prose(cli)

    # The command follows the file's section, which leaves the advice as it is.
    write("crab.toml", f'id = "crab"\n{RULE}{SMALL}')
    given = cli("evaluate", "crab", "--json").json()
    assert current(cli) == advice and not cli.sql("FROM advice")["out_of_date"].any()
    view = cli.sql("FROM evaluations")
    assert list(view)[:8] == [
        "stock",
        "rule",
        "rate",
        "scenario",
        "period",
        "metric",
        "value",
        "se",
    ]
    assert len(view) == 4 * 2 * 3 * 6
    assert view["value"].tolist() == [row["value"] for row in given["metrics"]]
    assert given["first_year"] == advice.year and given["summary"] in prose(cli)
    assert sum(isinstance(each, Figure) for each in section(cli)) == 3
    assert "evaluate 1: up to date" in run(cli, RULE + SMALL).out

    # The first simulated TAC is today's, up to the error of a smaller forecast.
    paths = zapas.evaluate("crab", db=cli.db).paths.query("rule == 'stock_file' and rate == 0.3")
    first_t = paths.set_index(["scenario", "year"]).loc[("base", advice.year), "catch_t"]
    assert first_t == pytest.approx(advice.tac_t, rel=0.15)

    # A new source changes no figure, so the loop is not run again.
    sourced = RULE.replace("a decree", "an order")
    assert "evaluate 2: up to date" in run(cli, sourced + SMALL).out
    write("crab.toml", f'id = "crab"\n{sourced.replace("0.3", "0.2")}{SMALL}')
    assert "Give it to `zapas run` first" in cli("evaluate", "crab", status=1).err
    run(cli, sourced.replace("0.3", "0.2"))
    assert standing(cli) == [[2, True]]
    assert "earlier test is out of date" in prose(cli) and "within bounds" not in prose(cli)

    run(cli, sourced + SMALL)
    saved_assessments.rename(Warehouse(cli.db), "crab", "csa", "main", silent)
    assert standing(cli) == [[3, False]] and verdicts(cli) == ["same"] * 3
    load(cli, "catches", "year,catch_t\n2012,5000")
    assert standing(cli) == [[3, True]]
    assert "Renew them with `zapas run`" in cli("evaluate", "crab", status=1).err


def test_a_signature_keeps_its_evaluation_and_an_altered_one_is_found(cli, monkeypatch):
    # Rendering is tested elsewhere, and takes long.
    monkeypatch.setattr("zapas.signing.files_to_sign", lambda *_given: [])
    write_model()
    run(cli, RULE + SMALL)
    cli("sign", "crab")
    run(cli, RULE + SMALL + "seed = 2")
    assert standing(cli) == [[2, False]]
    assert cli.sql("SELECT evaluation FROM signed_advice").values.tolist() == [[1]]
    page = open_page(monkeypatch, cli.db, "rule", shared=True, stock="crab", lang="en")
    assert "is not in the signed report" in text(page) and "within bounds" in text(page)
    with Warehouse(cli.db).write() as connection:
        connection.execute(
            "UPDATE store.evaluations SET document = json_merge_patch(document, ?) "
            "WHERE evaluation = 1",
            ['{"results": {"verdict": {"risk": 0.77}}}'],
        )
    assert verdicts(cli) == ["differs", "same", "differs"]


def test_an_index_rule_is_tested_on_a_model_that_the_form_names(cli, monkeypatch):
    write_model()
    load(cli, "catches", "year,tac_t\n2012,9000")
    rule = INDEX_RULE.replace('basis = "csa"', 'basis = "seen"')
    rule += '[assessments.seen]\nmethod = "external"\n'
    rule += 'settings = { series = "large", quantity = "index" }\n'
    rule += RULE[RULE.index("[assessments") : RULE.index("[ref")].replace(
        "[assessments.csa.settings]",
        '[assessments.twin]\nmethod = "csa"\n[assessments.twin.settings]',
    )
    assert "Choose from: csa, twin" in run(cli, rule + SMALL, status=1).err
    assert "asks for a test of the rule" in cli("sign", "crab", status=1).err
    page = open_page(monkeypatch, cli.db, "steps", stock="crab", view="evaluation", lang="en")
    next(each for each in page.selectbox if "evaluation.model" in each.key).select("twin").run()
    next(each for each in page.button if each.label == "Save").click().run()
    assert 'model = "twin"' in Path("crab.toml").read_text(encoding="utf-8")
    assert "within bounds" in text(page)
    tested = cli.sql("FROM evaluations JOIN runs USING (run) WHERE rule = 'stock_file'")
    assert set(tested["assessment"]) == {"twin"} and tested["rate"].isna().all()


def test_what_cannot_be_tested_says_why(cli):
    write_hauls(2020)
    assert "has no dynamics" in run(cli, SURVEY + RATE.format("survey") + SMALL, status=1).err
    write_hauls(2021)
    cli.db.unlink()
    assert "gives no TAC is not tested" in run(cli, SURVEY + RATE.format("survey") + SMALL).out
    cli.db.unlink()
    write_model()
    run(cli, RULE.replace("limit = {", "# limit = {"))
    assert "Set limit under [reference_points]" in cli("evaluate", "crab", status=1).err
