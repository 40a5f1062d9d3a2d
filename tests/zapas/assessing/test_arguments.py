"""What the command line and Python make of their arguments."""

from pathlib import Path

import pytest
import typer

from warehouse.records.definition import Definition
from warehouse.records.stocks import Stock, load_stock, save_stock
from warehouse.storage.database import Warehouse
from zapas.api.starting import run
from zapas.assessing.assessment import parse_settings, requested
from zapas.cli import main
from zapas.publishing.writing import report_name
from zapas.recipe.paths import as_paths
from zapas_core.errors import CallError

IN_FILE = {"step": "ten_days", "thresholds": {"cv": 0.11, "exploitation_rate": 0.77}}


@pytest.fixture
def settings_after(tmp_path):
    warehouse = Warehouse.at(tmp_path / "zapas.duckdb")
    definition = {"assessments": {"leslie": {"settings": IN_FILE}}}
    save_stock(warehouse, Stock("crab", definition=Definition(**definition)))

    def after(*pairs, name="leslie"):
        changes = parse_settings(pairs, "leslie")
        return requested(load_stock(warehouse, "crab"), "leslie", name, None, changes)[0].settings

    return after


def test_a_dotted_key_leaves_the_rest_of_its_group_as_the_stock_file_has_it(settings_after):
    limits = settings_after("thresholds.cv=0.2").thresholds
    assert (limits.cv, limits.exploitation_rate) == (0.2, 0.77)


def test_a_whole_table_replaces_the_stock_files(settings_after):
    whole = "thresholds={cv=0.2}"
    assert settings_after(whole).thresholds == settings_after(whole, name="bare").thresholds


def test_a_key_with_no_value_restores_its_default(settings_after):
    usual, restored = settings_after(name="bare"), settings_after("step=", "thresholds.cv=")
    assert (restored.step, restored.thresholds.cv) == (usual.step, usual.thresholds.cv)
    assert restored.thresholds.exploitation_rate == 0.77
    with pytest.raises(CallError, match='no setting "stepp"'):
        settings_after("stepp=")


def test_a_wildcard_passes_over_the_files_that_excel_and_macos_keep(tmp_path):
    folder = tmp_path / "reports [2025]"
    folder.mkdir()
    for name in ("a.xlsx", "~$a.xlsx", "._a.xlsx"):
        (folder / name).touch()
    assert as_paths(folder / "*.xlsx") == [folder / "a.xlsx"]
    assert as_paths("~/absent.csv") == [Path.home() / "absent.csv"]


def test_windows_does_not_turn_a_star_into_file_names(monkeypatch):
    """As it would in `--sheet *`."""
    calls = []
    monkeypatch.setattr(typer.Typer, "__call__", lambda _app, **options: calls.append(options))
    with pytest.raises(SystemExit):
        main()
    assert calls[0]["windows_expand_args"] is False


@pytest.mark.parametrize("stock", ["aux", "Con", "nul.2", "COM1"])
def test_no_report_is_named_as_a_windows_device(stock):
    name = report_name(stock, "pdf", "en")
    assert name.partition(".")[0].strip().lower() not in ("aux", "con", "nul", "com1")
    assert report_name("conger", "pdf", "en") == "conger.en.pdf"


@pytest.mark.parametrize("wrong", [("--format", "doc"), ("--lang", "both")])
def test_a_wrong_choice_of_report_is_a_wrong_call_and_nothing_is_run(cli, wrong):
    Path("crab.toml").write_text('id = "crab"', encoding="utf-8")
    assert "Choose from" in cli("run", "crab.toml", *wrong, status=2).err
    assert not cli.db.exists()


def test_python_takes_one_format_or_language_as_text(tmp_path):
    (tmp_path / "crab.toml").write_text('id = "crab"', encoding="utf-8")
    steps = run(
        tmp_path / "crab.toml", out=tmp_path, formats="html", languages="ru", db=tmp_path / "z.db"
    )
    assert list(steps["name"]) == ["crab.ru.html"]
