"""The pages that write the stock file, with no browser to draw them."""

import io
import threading
import time
import zipfile
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

import zapas
from reports.common.language import Language
from reports.tac.authors import as_text, by_section
from tests.zapas.dashboard.visiting import open_page, site, text
from warehouse.importing.options import ImportOptions
from warehouse.records.stocks import Stock, list_stocks, save_stock
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from zapas.adapters.registry import METHODS, adapter
from zapas.assessing.offers import offers
from zapas.dashboard import network
from zapas.dashboard.analysts.choices import WORDS
from zapas.dashboard.shared import jobs
from zapas.recipe.bundle import bundled
from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import Recipe
from zapas_core.errors import ConfidentialError

SURVEY = {"series": "trawl", "quantity": "biomass"}
RULE = """\
id = "cod"
data = [{ kind = "indices", file = "survey.csv" }]

[assessments.survey]
method = "external"
settings = { series = "trawl", quantity = "biomass" }

[advice]
basis = "survey"  # the only one
target_rate = { value = 0.1, source = "Order 5" }  # agreed
"""


@pytest.fixture
def stock_file(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(network, "is_shared", lambda *_request: False)
    # The page then waits for its work, and shows the end of it.
    monkeypatch.setattr(jobs, "_AT_ONCE_SECONDS", 120)
    rows = "".join(f"{2020 + at},trawl,{1000 + 100 * at},t\n" for at in range(5))
    (tmp_path / "survey.csv").write_text(f"year,series,value,unit\n{rows}")
    (tmp_path / "cod.toml").write_text(RULE)
    zapas.run("cod.toml", formats=(), db=cli.db)
    return tmp_path / "cod.toml"


def opened(db, view, lang="ru"):
    page = AppTest.from_function(site, args=(str(db),), default_timeout=120)
    page._page_hash = calc_hash("steps")
    page.query_params.update(stock="cod", view=view, lang=lang)
    return page.run()


def field(page, path):
    return next(each for each in (*page.text_input, *page.text_area) if f"-{path}-" in each.key)


def press(page, label):
    return next(each for each in page.button if each.label == label).click().run()


def test_a_rule_is_tried_explained_kept_over_a_reload_and_saved(cli, stock_file):
    page = opened(cli.db, "rule")
    assert "140 т" in text(page).replace("\xa0", " ")
    field(page, "advice.target_rate.value").input("много").run()
    assert "«много»" in text(page)
    assert "Ничего не сохранено" in text(press(page, "Сохранить"))
    field(page, "advice.target_rate.value").input("7,5%").run()
    field(page, "advice.interim_catch_t[1].name").input("2025").run()
    field(page, "advice.interim_catch_t[1].value").input("1 000,5").run()
    assert stock_file.read_text() == RULE

    page = opened(cli.db, "rule")
    assert "105 т" in text(page).replace("\xa0", " ")
    press(page, "Сохранить")
    added = "interim_catch_t = {2025 = 1000.5}\n"
    assert stock_file.read_text() == RULE.replace("0.1", "0.075") + added
    assert cli.sql("SELECT tac_t FROM advice ORDER BY advice DESC")["tac_t"][0] == pytest.approx(
        105
    )
    assert not zapas.run(stock_file, formats=(), db=cli.db)["done"].any()

    zipfile.ZipFile(io.BytesIO(bundled(Draft.read(stock_file)))).extractall("review")
    zapas.run("review/cod.toml", formats=(), db="review.duckdb")
    assert zapas.sql("FROM advice", db="review.duckdb")["tac_t"][0] == pytest.approx(105)


def test_a_rule_changed_elsewhere_is_shown_before_anything_is_saved_over_it(cli, stock_file):
    page = opened(cli.db, "rule", "en")
    field(page, "advice.target_rate.value").input("0.2").run()
    theirs = RULE.replace("Order 5", "Order 6") + "# theirs\n"
    stock_file.write_text(theirs)
    assert "changed elsewhere" in text(press(page, "Save"))
    assert stock_file.read_text() == theirs
    press(page, "Save")
    assert stock_file.read_text() == theirs.replace("0.1", "0.2")


def test_the_authors_text_is_checked_and_saved_beside_the_stock_file(cli, stock_file):
    own = stock_file.with_suffix(".en.md")
    own.write_text("# History\r\nFished since 1950.\r\n")
    page = opened(cli.db, "text", "en")
    field(page, "environment").input("Little.\n\n# Seabed").run()
    assert "For a subheading, write ##" in text(page)
    field(page, "environment").input("Little.\n\n## Seabed").run()
    press(page, "Save")
    assert by_section(own.read_text()) == {
        "history": "Fished since 1950.",
        "environment": "Little.\n\n## Seabed",
    }
    assert own.read_text() == as_text(by_section(own.read_text()))


@pytest.mark.parametrize("stock", ["tanner-crab", "flounder", "grenadier-kuril", "anchovy"])
def test_an_untouched_form_would_leave_a_demo_stock_file_as_it_is(demo_db, monkeypatch, stock):
    monkeypatch.setattr(network, "is_shared", lambda *_request: False)
    for view in ("stock", "rule"):
        page = AppTest.from_function(site, args=(str(demo_db),), default_timeout=120)
        page._page_hash = calc_hash("steps")
        page.query_params.update(stock=stock, view=view, lang="en")
        assert "All is saved" in text(page.run())


def test_the_methods_that_the_records_allow_come_first(cli, stock_file):
    found = offers(Warehouse.at(cli.db), "cod")
    assert (
        [each.method for each in found if each.lacks is None] == [found[0].method] == ["external"]
    )
    assert "Annual catches" in next(each.lacks for each in found if each.method == "production")


def test_cancelled_work_leaves_nothing_and_a_shared_visit_starts_none(cli):
    warehouse, begun = Warehouse.at(cli.db), threading.Event()
    save_stock(warehouse, Stock("kept"))

    def work(progress):
        with warehouse.write():
            save_stock(warehouse, Stock("half"))
            begun.set()
            while True:
                progress("working", None)
                time.sleep(0.01)

    with pytest.raises(ConfidentialError):
        jobs.start(SimpleNamespace(warehouse=warehouse.as_shared()), "job", "Work", work)
    visit = SimpleNamespace(warehouse=warehouse, language=Language("en"))
    jobs.start(visit, "job", "Work", work)
    assert begun.wait(60)
    job = jobs._find(visit, "job")
    job.stopping.set()
    assert job.ended.wait(60)
    assert jobs.show(visit, "job").cancelled
    assert [stock.id for stock in list_stocks(warehouse)] == ["kept"]


def test_every_choice_of_a_setting_has_words():
    def choices(schema):
        if isinstance(schema, dict):
            yield from schema.get("enum", [schema["const"]] if "const" in schema else [])
            schema = list(schema.values())
        for each in schema if isinstance(schema, list) else ():
            yield from choices(each)

    models = [Recipe, ImportOptions, *(adapter(method).settings for method in METHODS)]
    assert set(choices([model.model_json_schema() for model in models])) - {*WORDS, *KINDS} == set()


def test_start_from_brings_its_own_subset_and_a_free_name_is_saved(cli, stock_file, monkeypatch):
    page = open_page(monkeypatch, cli.db, "assess", stock="cod", lang="en")
    zapas.assess("cod", "external", name="late", where="year > 2021", db=cli.db, settings=SURVEY)
    page.run().text_area[0].input("year < 2023").run()
    assert "3 of 5" in text(page)
    next(each for each in page.selectbox if each.label == "Start from").select("late").run()
    assert page.text_area[0].value == "year > 2021"

    press(page, "Run the method")
    name = next(each for each in page.text_input if each.label == "Name of the assessment")
    name.input("survey").run()
    assert "is taken" in text(press(page, "Save"))
    next(each for each in page.text_input if each.key == name.key).input("recent")
    assert "Saved" in text(press(page, "Save"))
    assert Draft.read(stock_file).values()["assessments"]["recent"]["where"] == "year > 2021"
