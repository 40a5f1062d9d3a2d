"""The manual against the product."""

import re
import shlex
from pathlib import Path

import pytest

from docs import generate
from zapas.adapters.registry import METHODS

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*.md")]


def test_the_reference_is_not_stale():
    written = {path.name: path.read_text(encoding="utf-8") for path in generate.FOLDER.iterdir()}
    assert written == generate.pages(), "run: python -m docs.generate"


def test_every_link_leads_somewhere_and_every_page_is_linked():
    linked = {
        (page.parent / target).resolve()
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    }
    assert [path for path in linked if not path.exists()] == []
    assert set(PAGES) - linked <= {ROOT / "README.md"}


def test_every_method_has_a_page():
    titles = [path.read_text(encoding="utf-8") for path in ROOT.glob("docs/methods/*.md")]
    assert [name for name in METHODS if f"`{name}`" not in "".join(titles)] == []
