"""A vessel's name in a user's own names and sentences does not leave a shared warehouse."""

import shutil
from dataclasses import replace

import pytest

import zapas
from reports.advice.summary import advice_sentence
from reports.common.language import Language
from warehouse.records.aliases import Aliases
from warehouse.records.stocks import load_stock, save_stock
from warehouse.storage.database import Warehouse
from zapas.publishing.dossier import load_dossier

EN = Language("en")


def names(warehouse, stock):
    return [each.run.assessment for each in load_dossier(warehouse, stock).assessed]


def test_names_that_read_alike_stay_apart_even_once_the_reports_are_undone(cli, tmp_path):
    rows = [
        f"2020-03-{day:02},{name},{30 - day}" for day in range(1, 21) for name in ("Вега", "Lyra")
    ]
    (tmp_path / "days.csv").write_text("\n".join(["date,vessel,catch_t", *rows]), encoding="utf-8")
    cli("import", "daily_reports", "days.csv", "--stock", "crab")
    for name, vessel in (("вега-only", "Вега"), ("Lyra-only", "Lyra"), ("lyrata", "Lyra")):
        cli("assess", "crab", "leslie", "--name", name, "--where", f"vessel = '{vessel}'")
    own = Warehouse.at(cli.db)
    assert names(own, "crab") == ["вега-only", "Lyra-only", "lyrata"]
    assert names(own.as_shared(), "crab") == ["…-only", "…-only (2)", "lyrata"]
    zapas.undo(1, db=cli.db)
    assert names(own.as_shared(), "crab") == ["…-only", "…-only (2)", "lyrata"]


def test_advice_still_finds_its_basis_under_the_alias(demo_db, tmp_path):
    own = Warehouse.at(shutil.copyfile(demo_db, tmp_path / "zapas.duckdb"))
    basis = load_dossier(own, "anchovy").basis.run
    zapas.assess("anchovy", basis.method, name="By sim 02", settings=basis.settings, db=own.path)
    stock = load_stock(own, "anchovy")
    rate = {"value": 0.2, "source": "The master of SIM-03"}
    changes = {
        "advice": stock.definition.advice | {"basis": "By sim 02", "target_rate": rate},
        "labels": {"By sim 02": {"en": "Seen from SIM-02"}},
    }
    definition = stock.definition.model_copy(update=changes)
    save_stock(own, replace(stock, citation="Logs of SIM-04", definition=definition))
    zapas.advise("anchovy", db=own.path)

    private, shared = (load_dossier(each, "anchovy") for each in (own, own.as_shared()))
    assert shared.basis.run.assessment == shared.advice.basis.assessment == "By …"
    assert shared.worded(EN).label("By …") == "Seen from …"
    assert advice_sentence(shared, EN) == advice_sentence(private, EN)
    assert not shared.out_of_date
    for vessel in ("sim 02", "SIM-02", "SIM-03", "SIM-04"):
        assert vessel in repr(private)
        assert vessel not in repr(shared)


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ({"stages": ["Vega-only.legal"]}, {"stages": ["…-only.legal"]}),
        ({"source": "101 t, says Vega"}, {"source": "101 t, says …"}),
        ({"title": "Forecast", "basis": "101"}, {"title": "Forecast", "basis": "…"}),
    ],
)
def test_our_own_wording_and_figures_are_left_alone(stored, shown):
    aliases = Aliases(("101", "Forecast", "Vega"), {"Vega-only": "…-only", "101": "…"})
    assert aliases.tree(stored) == shown
