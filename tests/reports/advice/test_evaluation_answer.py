"""The one sentence agrees with the risks and catches behind it."""

from dataclasses import asdict

import pytest

from methods.advice.rule import HarvestRule
from methods.advice.tac import Limits
from methods.evaluation.results import MetricRow
from methods.evaluation.rule import RuleToTest
from methods.evaluation.verdict import verdict
from reports.advice.evaluation.answer import answer
from reports.common.language import Language
from warehouse.results.evaluation import Evaluation

CATCHES_T = {0.05: 400.0, 0.1: 700.0, 0.2: 900.0}


def said(risks, *, poor=None, unfished=0.0, max_risk=0.1, replicates=500, period="long"):
    """The rule's own rate is 10%. `risks` are those of 5%, 10% and 20%."""
    scenarios = {"base": risks} | ({} if poor is None else {"poor_recruitment": [poor] * 3})
    trials = [
        (rule, rate, scenario, risk, catch_t)
        for scenario, own in scenarios.items()
        for rule, rate, risk, catch_t in (
            *(("stock_file", r, p, CATCHES_T[r]) for r, p in zip(CATCHES_T, own, strict=True)),
            ("traditional", 0.1, 0.5, 600.0),
            ("no_fishing", 0.0, unfished, 0.0),
        )
    ]
    rows = [
        MetricRow(rule, rate, scenario, period, metric, value, 0.0)
        for rule, rate, scenario, *values in trials
        for metric, value in zip(("risk", "catch_t"), values, strict=True)
    ]
    found = verdict(rows, RuleToTest(HarvestRule(0.1), Limits(max_risk=max_risk), []), 0.1)
    settings = {"replicates": replicates, "scenarios": list(scenarios)}
    evaluation = Evaluation(
        stock="crab",
        inputs={"advice": 1, "run": 1, "settings": settings, "version": "", "fingerprint": ""},
        limit_t=1,
        target_t=None,
        results={
            "first_year": 2027,
            "metrics": [*map(asdict, rows)],
            "paths": [],
            "refits": [asdict(row) | {"refits": 0, "failed": 0} for row in rows],
            "verdict": asdict(found),
            "notes": [],
        },
    )
    assert not any(c.isascii() and c.isalpha() for c in answer(evaluation, Language("ru")))
    return answer(evaluation, Language()).replace("\N{NO-BREAK SPACE}", " ")


def test_a_safe_rule_is_told_what_breaks_it():
    assert said([0, 0.02, 0.3], poor=0.25) == (
        "The rule keeps the long-run risk of a stock under the limit within bounds (2% against the "
        "accepted 10%); its own 10% is the highest target rate tried that stays within them, with "
        "a "
        "yearly catch of 700 t; the rule as set is broken by poor recruitment (25%)."
    )


@pytest.mark.parametrize(
    ("risks", "options", "parts"),
    [
        ([0.01, 0.2, 0.5], {}, ["does not keep", "is 5%, and", "lower the yearly catch from 700"]),
        ([0, 0, 0.01], {}, ["(<0.2% against", "is 20%, and", "raise the yearly catch from 700"]),
        ([0.2, 0.3, 0.5], {"poor": 0.6}, ["down to 5%", "worst of the other scenarios is poor"]),
        ([0.2, 0.3, 0.5], {"unfished": 0.16}, ["risk is 16%, so the limit is at fault"]),
        ([0.2, 0.3, 0.5], {"unfished": 0.11}, ["the limit may be at fault"]),
        ([0.2, 0.3, 0.5], {"unfished": 0.2, "period": "short"}, ["short-term", "out of reach"]),
        ([0, 0.09, 0.5], {}, ["leaves open", "9% against"]),
        ([0, 0, 0.5], {"replicates": 20}, ["leaves open", "(<5% against"]),
        ([0, 0, 0.01], {"poor": 0.3}, ["20% (though not in every scenario)"]),
        ([0, 0, 0.095], {}, ["20% (too narrowly to be sure)"]),
        ([0, 0, 0.5], {"poor": 0.11}, ["too close to call with poor recruitment (11%)"]),
        ([0, 0, 0.5], {"poor": 0.02}, ["none of the other scenarios"]),
        ([0, 0.08, 0.5], {"max_risk": None}, ["does not keep", "a customary 5%"]),
    ],
)
def test_each_clause_follows_its_figures(risks, options, parts):
    sentence = said(risks, **options)
    assert [part for part in parts if part not in sentence] == []
    assert ". " not in sentence
