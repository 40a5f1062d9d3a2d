"""The manual's stock through two years, and what must never change afterwards."""

import contextlib
import re
import shlex
import shutil
from pathlib import Path

import duckdb
import pytest

import zapas
from reports.common.language import Language
from tests.conftest import ROOT, CommandLine
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared.glance import glance_at
from zapas.publishing.dossier import load_dossier


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder after the whole page, what each command printed, and the first signed report."""
    folder, printed, first = tmp_path_factory.mktemp("years"), [], None
    page = (ROOT / "docs" / "advice-year.md").read_text(encoding="utf-8")
    with contextlib.chdir(folder):
        cli = CommandLine(folder / "zapas.duckdb")
        for name, block in re.findall(r"(?:`([\w.]+)`:\n\n)?```\w*\n(.*?)```", page, re.DOTALL):
            if name:
                Path(name).write_text(block, encoding="utf-8")
                continue
            printed += [cli(*shlex.split(line)[1:]).out for line in block.splitlines()]
            first = first or Path("zapas-reports/crab.2025.en.html").read_bytes()
    return folder, printed, first


@pytest.fixture(scope="module")
def moved(followed, tmp_path_factory):
    """A copy of that folder, with its stock file run where it now is, and a copy of the result."""
    base = tmp_path_factory.mktemp("moved")
    folder = shutil.copytree(followed[0], base / "used")
    with contextlib.chdir(folder):
        CommandLine(folder / "zapas.duckdb")("run", "crab.toml", "--format", "none")
    return folder, shutil.copytree(folder, base / "kept")


@pytest.fixture
def after(moved, monkeypatch):
    folder, kept = moved
    shutil.rmtree(folder)
    monkeypatch.chdir(shutil.copytree(kept, folder))
    return CommandLine(folder / "zapas.duckdb")


def text_of(path):
    html = Path(path).read_text(encoding="utf-8")
    return re.sub(r"\s+", " ", re.sub(r"<[^>]+>", " ", html)).replace("&#39;", "'")


def edit(old, new):
    path = Path("crab.toml")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_the_page_gives_the_figures_that_it_states(followed):
    folder, printed, first = followed
    signed = zapas.sql("FROM signed_advice ORDER BY year, version", db=folder / "zapas.duckdb")
    assert signed[["year", "version", "tac_t"]].values.tolist() == [
        [2025, 1, 350],
        [2025, 2, 700],
        [2026, 1, pytest.approx(1200)],
    ]
    assert "illustrative" in printed[1]
    bridge = printed[3].partition("Why the TAC has changed")[2]
    steps = re.findall(r"  ([+-]?[\d,]+)\s*$", bridge, re.MULTILINE)[:8]
    assert steps == ["350", "+128", "+672", "0", "0", "0", "+50", "1,200"]
    assert re.search(r"year 2023.* value +8000 +8800", printed[4])
    assert "Every result was reproduced" in printed[-1]
    assert (folder / "submitted" / "crab.2025.en.html").read_bytes() == first
    [stock_file] = (folder / "submitted").glob("*/crab.toml")
    assert "Few recruits" in stock_file.read_text(encoding="utf-8")


def test_each_report_says_what_it_is(followed):
    reports = followed[0] / "zapas-reports"
    first = text_of(reports / "crab.2025.en.html")
    assert "no more than 350 t" in first
    assert "the rule gives 400 t" in first
    assert "Few recruits were seen." in first
    assert "by The author (version 1)" in first
    assert "Outside estimate (Simulated survey)" in first
    assert "The signed advice for 2025 was 350 t" in text_of(reports / "crab.2026.en.html")
    corrected = text_of(reports / "crab.2025-v2.en.html")
    assert "Correction of the TAC for 2025" in corrected
    assert "from the approved 350 t to 700 t. The catch so far is 120 t" in corrected
    annual = text_of(reports / "annual-report.2026.en.html")
    assert "1,200" in annual
    assert "draft" not in annual


def test_what_is_signed_stands_whatever_is_done_later(after, followed):
    edit("correction = true", "")
    edit("value = 0.1,", "value = 0.05,")
    after("run", "crab.toml")
    after("advise", "crab", "--year", 2025)
    standing = after.sql("SELECT year, tac_t, signed, out_of_date FROM advice ORDER BY year")
    assert standing.values.tolist() == [
        [2025, 700, True, False],
        [2026, pytest.approx(1200), True, False],
    ]
    assert "This is a draft. The signed advice for 2026 is 1,200 t" in text_of(
        "zapas-reports/crab.en.html"
    )
    glance = glance_at(load_dossier(Warehouse.at(shared=True), "crab"), Language("en"))
    assert (glance.standing[0], glance.facts[1].value.split()[0]) == ("Signed", "1,200")
    assert "Today's data and settings give 600" in glance.alerts[-1]

    for number in reversed(
        list(after.sql("SELECT DISTINCT import FROM imports ORDER BY 1")["import"])
    ):
        after("undo", number)
    for path in [*Path().glob("*.csv"), Path("crab.toml")]:
        path.unlink()
    [path] = zapas.report("crab", year=2025, version=1, out="again")
    assert path.read_bytes() == followed[2]
    assert set(zapas.verify()["verdict"]) == {"same"}


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE store.signed_files SET content = 'x' WHERE year = 2026",
        "DELETE FROM store.signed_files WHERE year = 2026 AND format IS NULL",
        "UPDATE store.signatures SET signed_by = 'another' WHERE year = 2026",
    ],
)
def test_verify_notices_damage_to_what_was_signed(after, damage):
    with duckdb.connect(after.db) as connection:
        connection.execute(damage)
    found = zapas.verify().query("verdict != 'same'")
    assert found[["kind", "name"]].values.tolist() == [["signed", "2026, version 1"]]


def test_advice_that_is_out_of_date_is_not_signed_and_is_marked(after):
    edit("correction = true", "year = 2027")
    assert "out of date" in after("sign", "crab", status=1).err
    after("run", "crab.toml", "--format", "none")
    assert "(draft)" in text_of(zapas.report(formats=["html"], languages=["en"])[0])
    Path("tac.csv").write_text("year,tac_t\n2026,100", encoding="utf-8")
    after("import", "catches", "tac.csv", "--stock", "crab")
    assert "out of date" in after("sign", "crab", status=1).err
    glance = glance_at(load_dossier(Warehouse.at(), "crab"), Language("en"))
    assert glance.standing[0] == "Out of date"
    assert len(after.sql("FROM signed_advice")) == 3
    assert "Signed years: 2025, 2026" in after("report", "crab", "--year", 2027, status=1).err


def test_a_correction_never_falls_under_the_catch_so_far(after):
    edit("value = 0.1,", "value = 0.005,")
    after("run", "crab.toml", "--format", "none")
    assert zapas.advise("crab").tac_t == 120
    Path("days.csv").write_text("date,vessel,catch_t\n2025-03-01,A,150", encoding="utf-8")
    after("import", "daily_reports", "days.csv", "--stock", "crab")
    assert "out of date" in after("sign", "crab", status=1).err
    assert zapas.advise("crab").tac_t == 150


@pytest.mark.parametrize(
    ("new", "said"),
    [
        ("recommend = { tonnes = 5 }", "reason"),
        ('recommend = { tonnes = 5, reason = " " }', "needs its reason"),
        ('recommend = { option = "half", reason = "x" }', "Choose from: zero"),
        ('correction = true\nrecommend = { tonnes = 5, reason = "x" }', "caught already"),
        ("correction = true\nyear = 2026", "approved TAC of 2026, which is not on record"),
        ('alternatives = ["csa"]', "no such assessment"),
    ],
)
def test_bad_input_is_refused_and_stores_no_advice(after, new, said):
    before = after.sql("FROM advice")["advice"]
    edit("correction = true", new)
    assert said in after("run", "crab.toml", "--format", "none", status=1).err
    assert sorted(after.sql("FROM advice")["advice"]) == sorted(before)
