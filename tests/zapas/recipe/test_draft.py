"""Editing a stock file, and checking it before it is saved."""

from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import problems_in, read_stock_file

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
