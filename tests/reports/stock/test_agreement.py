"""Where the methods agree, and what is said of why they differ."""

from dataclasses import replace

import pytest

from reports.common.blocks import Figure, Paragraph
from reports.methods.checks import checks_blocks
from reports.methods.production.status import kobe_shares
from reports.stock.agreement import in_words, likeness, principal
from reports.stock.areas import areas_blocks
from reports.stock.comparison import compared, comparison_blocks
from tests.reports.stock.test_stock_figures import EN, assessed, check, dossier, only, rows


def series_of(*runs):
    return compared(dossier(*runs), EN)


@pytest.mark.parametrize(
    ("value", "lower", "upper", "verdict"),
    [
        # The facing arms are 30 and 40, so the two may differ by 50.
        (51, 0, 91, "agrees"),
        (49, 0, 89, "lower"),
        (149, 109, 900, "agrees"),
        (151, 111, 900, "higher"),
        (1, 0, None, "agrees"),
    ],
)
def test_two_estimates_agree_within_their_joint_error(value, lower, upper, verdict):
    model, other = series_of(
        assessed("a", rows([100], lower=70, upper=130, level=0.95)),
        assessed("b", rows([value], lower=lower, upper=upper, level=0.95)),
    )
    assert likeness(other, model).verdicts.tolist() == [verdict]


def test_the_lines_are_one_series_of_each_kind_and_the_marks_cover_all():
    runs = [
        assessed("model", rows([100, 200])),
        assessed("survey", rows([110, 300])),
        assessed("leslie", rows([50, 190]), "available", [check(2021, "fail")]),
        assessed("delury", rows([60, 60]), "available"),
    ]
    series = series_of(*runs)
    assert [each.assessed for each in principal(series, series[0])] == runs[:3]
    [figure] = only(Figure, comparison_blocks(dossier(*runs), EN))
    verdicts = figure.data["verdict"].dropna().tolist()
    assert verdicts == ["agrees", "higher", "lower", "failed", "lower", "lower"]


@pytest.mark.parametrize(
    ("on_ground", "why"),
    [(50, "expected to be the lower"), (100, None), (150, "cannot exceed the whole stock")],
)
def test_a_reason_is_given_only_for_a_difference_that_it_would_explain(on_ground, why):
    runs = assessed("a", rows([100])), assessed("b", rows([on_ground]), "available")
    _found, *reasons = in_words(series_of(*runs), EN)
    assert [why in said for said in reasons] == [True] * bool(why)


def test_the_ground_is_set_against_the_survey_in_the_years_of_both():
    survey = assessed("a", rows([400, 500]))
    survey = replace(survey, run=replace(survey.run, method="swept_area"))
    estimates = rows([None, 100, 90]) + rows([9, 40, 9], "fished_area")
    ground = assessed("b", estimates + rows([0.1, 0.3, 0.1], "exploitation_rate"), "available")
    [table] = areas_blocks(series_of(survey, ground), EN)
    assert table.rows == [["2021", "100", "40", "2.50", "500", "30%"]]


def test_a_test_that_decides_nothing_is_never_said_to_have_passed():
    normal = {"name": "shapiro_wilk", "title": "Shapiro-Wilk"}
    checks = [
        check(2020, "pass"),
        *(check(y, "pass", p) | normal for y, p in [(1, 0.01), (2, 0.3)]),
    ]
    said = [
        each.text
        for each in only(Paragraph, checks_blocks(assessed("a", [], checks=checks).run, EN))
    ]
    assert said[:2] == ["Checks: 1 passed, 0 warned, 0 failed.", "Passed throughout: CV."]
    assert "rejected at the 5% level in 1 of 2 surveys" in said[2]


def test_the_kobe_quadrants_add_up_as_they_are_printed():
    exact = {"red": 0.8945, "yellow": 0.0840, "green": 0.0180, "orange": 0.0035}
    estimates = [rows([p], "kobe_probability", series=name)[0] for name, p in exact.items()]
    shares = kobe_shares(assessed("a", estimates).run)
    assert shares == {"red": 0.90, "yellow": 0.08, "green": 0.02, "orange": 0}
