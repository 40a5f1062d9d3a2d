"""The analysts' pages, short of a browser: the form, the recipe, unsaved runs and the coast."""

import shlex
import shutil
import tomllib
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from reports.common.coast import coast
from reports.common.language import Language, catalogue
from warehouse.importing import ImportOptions
from warehouse.records.definition import Definition
from warehouse.records.stocks import load_stock, save_stock
from warehouse.results.runs import latest_runs, run_ids
from warehouse.storage import dictionary
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import METHODS
from zapas.api.keeping import sql
from zapas.assessing.assessment import Assessment
from zapas.dashboard.analysts import recipe, trial, worked
from zapas.dashboard.analysts.form import read_typed
from zapas.dashboard.analysts.subset import joined
from zapas.recipe.references import changed_settings
from zapas_core.errors import ZapasError
from zapas_core.progress import silent

EN, RU = Language("en"), Language("ru")


@pytest.fixture
def warehouse(cli, demo_db):
    """Saving writes to the stock file, so that is copied too."""
    shutil.copyfile(demo_db, cli.db)
    folder = Path("zapas-demo", "tanner-crab")
    shutil.copytree(demo_db.parent / folder, Path(cli.db).parent / folder)
    return Warehouse.at(cli.db)


def form_page(method, start, code):
    import streamlit as st

    from reports.common.language import Language
    from zapas.adapters.registry import adapter
    from zapas.dashboard.analysts.form import Form

    form = Form(adapter(method).settings, "form", Language(code))
    st.session_state["values"] = form.show(start, in_sight=3)


def filled_form(method, start, code="en"):
    page = AppTest.from_function(form_page, args=(method, start, code), default_timeout=120).run()
    assert not page.exception
    return page


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_a_form_that_starts_at_its_defaults(method):
    assert filled_form(method, {}).session_state["values"] == {}


def test_the_form_gives_back_the_settings_of_every_demo_run(demo_db):
    for run in latest_runs(Warehouse.at(demo_db)):
        stored = Assessment.of(run)
        page = filled_form(run.method, changed_settings(stored), "ru")
        values = page.session_state["values"]
        assert Assessment.checked(stored.name, run.method, run.where, values) == stored


def test_a_threshold_typed_with_a_decimal_comma_reaches_its_group():
    page = filled_form("leslie", {}, "ru")
    page.text_input(key="form-thresholds.cv").input("0,25").run()
    values = page.session_state["values"]
    assert Assessment.checked("a", "leslie", None, values) == Assessment.checked(
        "a", "leslie", None, {"thresholds": {"cv": 0.25}}
    )


@pytest.mark.parametrize(
    ("text", "types", "_", "value"),
    [
        ("0,5; 1, 2", {"array"}, RU, [0.5, 1, 2]),
        ("2015,2016", {"array"}, EN, [2015, 2016]),
        ("2015", {"array"}, EN, [2015]),
        ("1,000", {"number"}, EN, "1,000"),
        ("1 600,5", {"number"}, RU, 1600.5),
        ("7,5%", {"number"}, RU, 0.075),
        ("2015 2016", {"array"}, RU, [2015, 2016]),
        ("estimate", {"number", "string"}, EN, "estimate"),
        ("12", {"string"}, EN, "12"),
        ("  ", {"number"}, EN, None),
    ],
)
def test_typed_text_is_read_by_its_field_and_language(text, types, _, value):
    assert read_typed(text, types, _) == value


def test_filters_also_bind_a_written_condition_with_an_or_and_a_comment(demo_db):
    where = joined(["season = 2020"], "depth_m < 0 OR catch_t >= 0 -- all")
    assert list(
        sql(f"SELECT DISTINCT season FROM daily_reports WHERE {where}", db=demo_db)["season"]
    ) == [2020]


def test_a_trial_stores_nothing_and_its_command_and_lines_make_the_same_run(warehouse, cli):
    """The stock file's `leslie` has an `exclude`, which the command must take away."""
    where = "season >= 2023 AND \"vessel\" <> 'O''Neil $HOME'"
    settings = {"step": "ten_days", "ricker": True, "thresholds": {"cv": 0.3}}
    assessment = Assessment.checked("leslie", "leslie", where, settings)
    before = run_ids(warehouse)
    tried = trial.try_out(warehouse, "tanner-crab", assessment, silent)
    assert run_ids(warehouse) == before

    saved = trial.save(warehouse, tried, "second look")
    pd.testing.assert_frame_equal(saved.estimates, tried.run.estimates, check_dtype=False)
    assert (saved.assessment, saved.out_of_date) == ("second look", False)

    words = recipe.command_words(warehouse, "tanner-crab", assessment)
    assert shlex.split(recipe.command_line(words, windows=False)) == ["zapas", *words]
    told = cli(*words, "--json").json()
    assert (told["where"], told["settings"]) == (where, saved.settings)
    values = [row["value"] for row in told["estimates"]]
    assert pd.Series(values, dtype=float).equals(saved.estimates["value"])

    [(name, entry)] = tomllib.loads(recipe.stock_file_lines(assessment))["assessments"].items()
    assert Assessment.checked(name, **entry) == assessment


def test_windows_gets_a_command_in_double_quotes():
    words = ["assess", "crab", "--where", "depth_m<300", "--set", "exclude=gear = 'trap'"]
    assert recipe.command_line(words, windows=True) == (
        'zapas assess crab --where "depth_m<300" --set "exclude=gear = \'trap\'"'
    )


def test_windows_keeps_a_quoted_column_within_one_word():
    line = recipe.command_line(["--where", '"depth <m>" > 3'], windows=True)
    assert line == 'zapas --where """depth <m>"" > 3"'


def test_the_command_undoes_a_setting_that_it_would_inherit(warehouse):
    definition = Definition(assessments={"leslie": {"settings": {"effort": "vessel_days"}}})
    save_stock(warehouse, replace(load_stock(warehouse, "tanner-crab"), definition=definition))
    plain = Assessment.checked("leslie", "leslie", None, {})
    assert recipe.command_words(warehouse, "tanner-crab", plain)[3:5] == ["--set", "effort="]
    assert "--set" not in recipe.command_words(warehouse, "tanner-crab", replace(plain, name="b"))


def test_a_trial_is_not_saved_over_the_assessment_that_feeds_it(warehouse):
    stages = [f"survey.{each}_claw" for each in ("prerecruit_small", "legal_small", "legal_large")]
    settings = {"stages": stages, "replicates": 0, "peels": 0, "starts": 1}
    tried = trial.try_out(
        warehouse, "tanner-crab", Assessment.checked("csa-2", "csa", None, settings), silent
    )
    with pytest.raises(ZapasError, match="needs another name"):
        trial.save(warehouse, tried, "survey")


@pytest.mark.parametrize("name", sorted(worked.TITLES.keys() - {"flagged_reports"}))
def test_worked_queries_answer_on_the_demo(demo_db, name):
    assert len(sql(worked.worked_query(name, "tanner-crab"), db=demo_db))


def test_worked_query_of_doubts_gives_the_flagged_reports(demo_db):
    flags = sql("SELECT flags FROM daily_reports WHERE stock = 'king-crab'", db=demo_db)["flags"]
    found = sql(worked.worked_query("flagged_reports", "king-crab"), db=demo_db)
    assert len(found) == (flags != "").sum()


def test_the_dictionary_and_the_import_form_have_russian():
    own_controls = ("map", "unit", "sheet", "skip_bad", "replace")
    options = [
        f.description for n, f in ImportOptions.model_fields.items() if n not in own_controls
    ]
    shown = [*dictionary.TABLES.values(), *dictionary.COLUMNS.values(), dictionary.KEPT, *options]
    assert [text for text in shown if ("", text) not in catalogue("ru")] == []


def is_land(outlines, x, lat):
    """An odd number of shores lies due east of a point on land."""
    after = outlines.groupby("shape")[["x", "lat"]].transform(
        lambda each: each.shift(-1).fillna(each.iloc[0])
    )
    crossed = (outlines["lat"] > lat) != (after["lat"] > lat)
    share = (lat - outlines["lat"]) / (after["lat"] - outlines["lat"])
    return (crossed & (outlines["x"] + share * (after["x"] - outlines["x"]) > x)).sum() % 2 == 1


def test_the_coast_runs_on_across_the_180th_meridian():
    outlines = coast(170, 195, 58, 72, grain=0.05)
    places = {
        "Chukotka, west of it": (175, 66.5, True),
        "Chukotka, east of it": (184, 66.5, True),
        "Wrangel Island": (180.6, 71.2, True),
        "St Lawrence Island": (189.6, 63.5, True),
        "Gulf of Anadyr": (182, 64, False),
        "Bering Sea": (179, 60, False),
    }
    assert [
        name for name, (x, lat, dry) in places.items() if is_land(outlines, x, lat) != dry
    ] == []
    assert coast(-150, -149, 0, 1, grain=0.01).empty
