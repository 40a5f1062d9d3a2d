"""`zapas verify` on sound warehouses, and on ones that were altered behind its back."""

import shutil
from contextlib import chdir

import duckdb
import pytest

from tests.conftest import CommandLine
from tests.zapas.advice_cases import DEPLETION, MODEL, RATE, load, run, write_model, write_seasons
from zapas.api.keeping import verify


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """A folder with one stock's files, and the warehouse that they were run into."""
    folder = tmp_path_factory.mktemp("sound")
    with chdir(folder):
        write_seasons()
        run(CommandLine(folder / "zapas.duckdb"), DEPLETION + RATE.format("leslie"))
    return folder


@pytest.fixture
def crab(cli, sound, tmp_path):
    shutil.copytree(sound, tmp_path, dirs_exist_ok=True)
    return cli


def alter(cli, statement):
    with duckdb.connect(cli.db) as connection:
        connection.execute(statement)


def verdicts(cli, *arguments, status=0):
    found = cli("verify", *arguments, "--json", status=status).json()
    return [(each["kind"], each["id"], each["verdict"], each["out_of_date"]) for each in found]


def test_results_are_reproduced_after_later_imports_and_an_undo(crab):
    assert verdicts(crab) == [("run", 1, "same", False), ("advice", 1, "same", False)]
    load(crab, "daily_reports", "date,vessel,catch_t,effort\n2020-09-09,A,20,10")
    assert verdicts(crab) == [("run", 1, "same", True), ("advice", 1, "same", True)]
    run(crab, DEPLETION + RATE.format("leslie").replace("0.1", "0.2"))
    crab("undo", 2)
    crab("undo", 1)
    before = crab.db.read_bytes()
    found = verify(db=crab.db)
    assert list(found["verdict"]) == ["same"] * 4
    assert found["out_of_date"].all()
    assert crab.db.read_bytes() == before
    assert verdicts(crab, 2) == [("run", 2, "same", True), ("advice", 2, "same", True)]


def test_a_field_that_another_release_did_not_store_is_no_difference_but_a_figure_is(crab):
    def patch(changes):
        alter(crab, f"UPDATE store.advice SET document = json_merge_patch(document, '{changes}')")

    patch('{"inputs": {"version": "0.1.0"}, "latest": {"level": null}}')
    assert verdicts(crab)[1][2] == "same"
    patch('{"latest": {"level": 0.5}}')
    assert verdicts(crab, status=1)[1][2] == "differs"


def test_a_bootstrap_and_its_forecast_are_reproduced(cli):
    write_model()
    run(cli, MODEL)
    load(cli, "catches", "year,tac_t\n2012,3000")
    assert "Every result was reproduced" in cli("verify", "--stock", "crab").out
    alter(cli, "UPDATE store.parquet SET content = 'x'")
    assert [each[2] for each in verdicts(cli, status=1)] == ["failed", "failed"]


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        (
            "UPDATE store.estimates SET value = 1001 WHERE quantity = 'biomass' AND year = 2020",
            "biomass 2020, value: stored 1001, recomputed 1000",
        ),
        ("DELETE FROM store.checks", "given by the recomputation, but not stored"),
        ("UPDATE store.advice SET tac_t = 150", "tac_t: the SQL view has 150"),
        (
            """UPDATE store.advice SET document = json_merge_patch(document, '{"tac_t": 150}')""",
            "tac_t: stored 150, recomputed 100",
        ),
        ("UPDATE store.daily_reports SET effort = 11", "read again from the records"),
        ("UPDATE store.parquet SET content = 'x'", "no longer matches its checksum"),
        ("""UPDATE store.runs SET settings = '{"step": "moon"}'""", "step"),
    ],
)
def test_an_alteration_is_reported(crab, statement, said):
    alter(crab, statement)
    call = crab("verify", status=1)
    assert said in call.out
    assert "could not be reproduced" in call.err


def test_an_unknown_run_or_stock_is_explained(crab):
    assert "There is no run 7" in crab("verify", 7, status=1).err
    assert "lobster" in crab("verify", "--stock", "lobster", status=1).err
