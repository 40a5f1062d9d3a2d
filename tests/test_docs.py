"""The manual against the product."""

import pkgutil
import re
import shlex
import shutil
from pathlib import Path

import pytest

import zapas
from docs import generate
from tests import wording
from zapas.adapters.registry import METHODS

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*.md")]


def test_the_reference_is_not_stale():
    written = {path.name: path.read_text(encoding="utf-8") for path in generate.FOLDER.iterdir()}
    assert written == generate.pages(), "run: python -m docs.generate"


def test_no_module_takes_the_place_of_a_public_name_once_it_is_imported():
    assert not {module.name for module in pkgutil.iter_modules(zapas.__path__)} & {*zapas.__all__}


def outside_code(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def test_every_link_leads_somewhere_and_every_page_is_linked():
    linked = {
        (page.parent / target).resolve()
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", outside_code(page))
    }
    assert [path for path in linked if not path.exists()] == []
    assert set(PAGES) - linked <= {ROOT / "README.md"}


def test_every_method_has_a_page():
    titles = [path.read_text(encoding="utf-8") for path in ROOT.glob("docs/methods/*.md")]
    assert [name for name in METHODS if f"`{name}`" not in "".join(titles)] == []


def code_blocks(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL)


def test_both_tutorials_give_the_same_commands():
    english, russian = (
        [re.sub(r"#.*", "", block) for _language, block in code_blocks(page)]
        for page in ("tutorial.md", "tutorial.ru.md")
    )
    assert english == russian


def test_the_tutorial_leads_from_its_workbook_to_a_report_in_russian(cli, capsys):
    shutil.copy(ROOT / "docs" / "tutorial" / "crab.xlsx", ".")
    for language, block in code_blocks("tutorial.ru.md"):
        if language == "toml":
            Path("crab.toml").write_text(block, encoding="utf-8")
        elif language == "python":
            exec(block)
        else:
            for line in block.splitlines():
                call = cli("--language", "ru", *shlex.split(line)[1:])
                assert wording.english_in((call.out + call.err).replace("Baskets hauled", "")) == []
    [tac] = cli.sql("FROM advice")["tac_t"]
    assert float(capsys.readouterr().out.split()[-1]) == tac
    # The simulated stock is near 17,000 t, and the rule takes 12%.
    assert tac == pytest.approx(0.12 * 17_000, rel=0.25)
    assert f"{tac:,.0f}" in Path("zapas-reports/crab.en.html").read_text(encoding="utf-8")
    assert len(list(Path("zapas-reports").glob("crab.*"))) == 4
