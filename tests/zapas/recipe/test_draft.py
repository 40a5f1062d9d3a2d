"""Editing a stock file, and checking it before it is saved."""

import re

import pytest

from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import problems_in, read_stock_file
from zapas_core.errors import ZapasError

TEXT = """\
# Съёмка ТИНРО
id = "crab"   # as in the register

[assessments.leslie]
settings.step = "week"   # agreed in 2021
"""


def test_edits_keep_comments_and_are_saved_whole(tmp_path):
    (tmp_path / "catches.csv").touch()
    draft = Draft(tmp_path / "crab.toml", TEXT)
    edited = (
        draft.changed(("assessments", "leslie", "settings", "step"), "day")
        .changed(("data", 0), {"kind": "catches", "file": "catches.csv"})
        .changed(("advice", "basis"), "leslie")
        .changed(("advice", "target_rate"), {"value": 0.1, "source": 'Order "5"'})
        .changed(("report", "formats"), None)
    )
    assert edited.text.startswith(TEXT.replace("week", "day"))
    assert problems_in(edited) == {}
    edited.save()
    read = read_stock_file(draft.path)
    assert read.assessments[0].settings.step == "day"
    assert read.recipe.advice.target_rate.source == 'Order "5"'
    assert edited.changed(("data", 0), None).values()["data"] == []


def test_problems_are_given_by_key(tmp_path):
    draft = Draft(tmp_path / "crab.toml", TEXT)
    wrong = draft.changed(("mean_weight_kg",), -1).changed(("data", 0), {"kind": "hauls"})
    assert list(problems_in(wrong)) == ["mean_weight_kg", "data[1].file"]
    wrong = draft.changed(("assessments", "leslie", "settings", "step"), "year")
    wrong = wrong.changed(("data", 0), {"kind": "hauls", "file": "absent.csv"})
    assert list(problems_in(wrong)) == ["data[1].file", "assessments.leslie"]
    assert "not valid TOML" in problems_in(Draft(draft.path, "id = crab"))[""]


RULE = """\
id = "crab"

[advice]
basis = "csa"   # since 2021
# The council's figure.
target_rate = { value = 0.1, source = "Order 5" }   # see the minutes
max_risk.value = 0.05   # as ICES
max_risk.illustrative = true

[[advice.options]]
name = "low"   # the fleet's wish
catch_t = 10

[[advice.options]]
name = "high"
catch_t = 90
"""


def test_a_section_is_updated_only_where_it_differs(tmp_path):
    draft = Draft(tmp_path / "crab.toml", RULE)
    advice = draft.values()["advice"]
    assert draft.updated({"advice": advice, "zone": None}).text == RULE
    advice["target_rate"]["value"] = 0.08
    advice["max_risk"] = {"value": 0.1, "source": 'Order "6"'}
    advice["options"] = [{"name": "low", "catch_t": 20}]
    advice["interim_catch_t"] = {"2026": 1500.5}
    wanted = {"advice": advice, "zone": "61.01", "labels": {"a.b": {"ru": "Старые"}}}
    edited = draft.updated(wanted)
    assert edited.values() == {"id": "crab"} | wanted
    assert re.findall("#.*", edited.text) == re.findall("#.*", RULE)


def test_a_file_that_changed_since_it_was_read_is_left_as_it_is(tmp_path):
    path = tmp_path / "crab.toml"
    saved = Draft(path, TEXT).save()
    with pytest.raises(ZapasError, match="changed elsewhere"):
        Draft(path, 'id = "other"').save()
    path.write_text(RULE)
    with pytest.raises(ZapasError, match="changed elsewhere"):
        saved.changed(("zone",), "61.01").save()
    assert path.read_text() == RULE
