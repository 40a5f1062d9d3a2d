from collections import defaultdict
from datetime import date

import pandas as pd
import pytest
from babel.messages.pofile import read_po

from reports.common.language import Language, catalogue
from tests import wording

EN, RU = Language("en"), Language("ru")


def test_all_wording_has_russian():
    assert wording.untranslated(wording.sources()) == []


def test_no_prose_is_left_unmarked():
    assert list(wording.unmarked(wording.sources())) == []


def test_unmarked_prose_is_found(tmp_path):
    source = tmp_path / "new.py"
    source.write_text('raise ZapasError(f"There is no {thing} in the file.")', encoding="utf-8")
    assert len(list(wording.unmarked([source]))) == 1


def test_russian_uses_no_placeholder_that_english_lacks():
    russian = catalogue("ru")
    for context, forms, path in wording.messages(wording.sources()):
        english = set().union(*map(wording.placeholders, forms))
        for text in russian.get((context, forms[0]), ()):
            assert wording.placeholders(text) | {"n"} == english | {"n"}, (path, text)


def test_no_wording_is_translated_in_two_ways():
    ways = defaultdict(set)
    for path in (wording.ROOT / "reports" / "locale" / "ru").glob("*.po"):
        with path.open("rb") as stream:
            for message in read_po(stream, charset="utf-8"):
                if message.id:
                    ways[message.context, message.id].add(message.string)
    assert {key: found for key, found in ways.items() if len(found) > 1} == {}


@pytest.mark.parametrize(
    ("value", "english", "russian"),
    [
        (12345.6, "12,346", "12\N{NO-BREAK SPACE}346"),
        (0.04567, "0.0457", "0,0457"),
        (-2.5, "−2.50", "−2,50"),
        (3, "3", "3"),
        (2.5e-7, "2.50·10⁻⁷", "2,50·10⁻⁷"),
        (None, "—", "—"),
        (float("nan"), "—", "—"),
        (pd.NA, "—", "—"),
    ],
)
def test_numbers_follow_the_language(value, english, russian):
    assert (EN.number(value), RU.number(value)) == (english, russian)


def test_dates_follow_the_language():
    assert EN.date(date(2017, 3, 8)) == "8 March 2017"
    assert RU.date(date(2017, 3, 8)).split() == ["8", "марта", "2017", "г."]


def test_russian_has_three_plural_forms(monkeypatch):
    monkeypatch.setitem(catalogue("ru"), ("", "{n} ship"), ("{n} судно", "{n} судна", "{n} судов"))
    said = [RU.ngettext("{n} ship", "{n} ships", n) for n in (1, 3, 5, 11, 21, 112)]
    assert said == ["1 судно", "3 судна", "5 судов", "11 судов", "21 судно", "112 судов"]
