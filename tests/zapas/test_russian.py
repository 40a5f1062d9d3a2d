"""The command line in Russian."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from reports.common.language import Language
from tests.wording import english_in
from zapas.adapters.registry import METHODS
from zapas.cli import COMMANDS
from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import problems_in
from zapas.settings.validation import bare_reason
from zapas_core.messages import English

RU = Language("ru")
FILES = {
    "bad.csv": "дата;судно;вылов, т;широта\n01.09.2020;А;1,5;55\n02.09.2020;А;много;55\n"
    "32.09.2020;Б;2;55\n03.09.2020;;2;55\n04.09.2020;Б;-2;55\n05.09.2020;Б;2;155\n"
    "06.09.2020;Б;2;55;7;8\nИтого;;9;\n",
    "twice.csv": "год;вылов, т\n2020;1\n2020;2\n2021;3\n",
    "comma.toml": 'id = "a"\nmean_weight_kg = 0,8\n',
    "keys.toml": 'zone = 61.01\nmean_weight_kg = -1\ndata = [{ kind = "ссд" }]\nadvice = 3\nx = 1',
    "good.toml": 'id = "к"\ndata = [{ kind = "daily_reports", file = "bad.csv", skip_bad = true }]'
    "\n[assessments.leslie]",
}
# Each call with its exit status, in the order in which they are made.
SESSION = """
1 import daily_reports bad.csv --stock к
0 run good.toml --format none
0 run good.toml --format none
0 import catches twice.csv --stock к --skip-bad
0 sql 'SELECT reason FROM rejected_rows'
0 assess к leslie --set step=day
0 diff 1 2
0 verify
1 assess к leslie --where 'глубина > 1'
2 assess к leslie --set level=2 --set step=месяц --set ricker=да
2 assess к csa
2 assess к production --set first_year=2020 --set last_year=2010
1 run comma.toml
1 run keys.toml
1 run none.toml
1 sql 'FROM нет'
1 export --out bad.csv/copy.duckdb
0 undo 2
2 undo
2 undo один
2 undo 1 2
2 run --fres
2 run good.toml --fresh=да
2 sql 1 --format xml
2 runn
"""


@pytest.fixture
def russian(cli, monkeypatch):
    """Make a call in Russian, and give all that it prints, which must hold no English."""
    monkeypatch.setenv("ZAPAS_LANG", "ru")

    def said(*arguments, status=0):
        call = cli(*arguments, status=status)
        text = call.out + call.err
        assert re.search("[а-я]{3}", text), text
        assert english_in(text) == [], arguments
        return text

    return said


def test_english_is_noticed():
    assert english_in("строка 3: is negative\nЗадайте --skip-bad в `zapas import hauls`") == [
        "строка 3: is negative"
    ]


def test_all_help_is_russian(russian):
    for command in ([], *([name] for name in COMMANDS)):
        assert russian(*command, "--help").startswith("Вызов: zapas")
    for method in METHODS:
        russian("methods", method)


def test_results_and_mistakes_are_russian(russian):
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    for status, *arguments in map(shlex.split, SESSION.strip().splitlines()):
        russian(*arguments, status=int(status))


def test_the_demos_advice_is_russian_and_its_json_is_not(russian, cli, demo_db):
    shutil.copy(demo_db, cli.db)
    assert re.search(r"Граничный \(Blim\) +8\s000 т", russian("advise", "tanner-crab"))
    russian("scenarios")
    in_russian = cli("advise", "tanner-crab", "--json").out
    assert in_russian == cli("--language", "en", "advise", "tanner-crab", "--json").out
    quantities = set(cli.sql("SELECT DISTINCT quantity FROM estimates")["quantity"])
    assert {name for name in quantities if RU.pgettext("term", name) == name} == {"r"}
    for [sentence] in cli.sql("SELECT title FROM checks UNION SELECT next_step FROM checks").values:
        assert english_in(RU(English(sentence))) == []


def test_the_flag_lasts_for_one_command_and_a_wrong_language_is_refused(cli, monkeypatch):
    monkeypatch.setenv("LANG", "ru_RU.UTF-8")
    assert "основная таблица" in cli("--language=ru", "methods").out
    assert "main table" in cli("methods").out
    assert "Set ZAPAS_LANG or --language to" in cli("--language", "de", "methods", status=2).err


@pytest.mark.parametrize("encoding", ["ascii", "cp866"])
def test_a_terminal_of_any_encoding_gets_utf8(encoding):
    settings = os.environ | {"ZAPAS_LANG": "ru", "PYTHONIOENCODING": encoding}
    call = [sys.executable, "-m", "zapas", "assess", "--help"]
    assert "расчёт" in subprocess.check_output(call, env=settings).decode("utf-8")


def test_a_stored_reason_is_translated_and_the_users_text_is_not():
    said = RU(English('Catch "is negative" is not a number'))
    assert said == "Catch «is negative» — не число"
    assert RU(English("Smith and Sons")) == "Smith and Sons"


def test_a_form_gets_the_reason_without_the_key():
    problems = problems_in(Draft(Path("stock.toml"), "mean_weight_kg = -1"))
    assert {key: RU(bare_reason(problem)) for key, problem in problems.items()} == {
        "id": "это обязательное значение.",
        "mean_weight_kg": "нужно больше 0.",
    }
