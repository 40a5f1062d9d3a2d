"""The numbers and the words of direction, read back out of reports of simulated stocks."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import zapas
from reports.rendering import figures
from tests.reports.reading import has_blanks, html_text
from tests.zapas.advice_cases import MODEL, TRUTH, run, write

YEARS = np.arange(2012, 2025)
RECIPE = """
data = [{ kind = "indices", file = "survey.csv" }, { kind = "catches", file = "catches.csv" }]
assessments.survey = { method = "external", settings = { series = "a", quantity = "biomass" } }
reference_points.limit = { tonnes = 4000, source = "x", reason = "Recruits failed under it." }
reference_points.target = { tonnes = 12000, source = "x" }
[advice]
basis = "survey"
hindsight_years = 0
target_rate = { value = 0.1, illustrative = true }
max_decrease = { value = 0.3, source = "x" }
subzones = { key = "areas", shares = { "61.05.1" = 1, "61.05.2" = 1, "61.05.3" = 1 } }
"""
# The stock at the start, its yearly change, its error, and whether each TAC is on record.
COURSES = {
    "rising": (3000, 0.15, 0.05, True),
    "falling": (60000, -0.18, 0.05, True),
    "under the limit": (30000, -0.22, 0.1, False),
    "level": (14000, 0.0, 0.02, True),
    "noisy": (9000, 0.03, 0.4, False),
    "gapped": (20000, -0.08, 0.05, True),
    "closed": (2500, 0.02, 0.1, True),
    "turning": (None, 0.0, 0.01, True),
}


@pytest.fixture(autouse=True)
def undrawn(monkeypatch):
    monkeypatch.setattr(figures, "_svg", lambda specification: '<svg width="9" height="9"></svg>')


def report():
    [path] = zapas.report("crab", formats=["html"], languages=["en"])
    return html_text(Path(path).read_bytes())


def number(text):
    return float(text.replace(",", ""))


def said(pattern, text):
    return re.findall(pattern.replace("#", r"([\d,]*\d(?:\.\d+)?)"), text)


@pytest.mark.parametrize(("seed", "course"), list(enumerate(COURSES)))
def test_every_number_is_the_warehouses_and_every_word_agrees_with_it(cli, seed, course):
    start, growth, error, with_tacs = COURSES[course]
    rng = np.random.default_rng(seed)
    true = (
        start * np.exp(growth * np.arange(13)) if start else [*[160e3] * 10, 102150, 106225, 109472]
    )
    stock = pd.Series(true * rng.lognormal(0, error / 2, 13), YEARS).round()
    stock = stock.drop([2016, 2022, 2023]) if course == "gapped" else stock
    stock.rename_axis("year").reset_index(name="value").assign(
        series="a", se_log=error, unit="t"
    ).to_csv("survey.csv", index=False)
    caught = (0.08 * stock * (course != "closed")).round()
    catches = pd.DataFrame({"catch_t": caught, "tac_t": caught * 1.1 if with_tacs else np.nan})
    catches.loc[2025] = [np.nan, catches["tac_t"].iloc[-1]]
    catches.rename_axis("year").to_csv("catches.csv")
    run(cli, RECIPE)
    text, [tac] = report(), cli.sql("FROM advice")["tac_t"]
    assert not has_blanks(text)

    sizes = said("In # the stock was # t", text) + said("Stock in # # t", text)
    sizes += said(r"largest in # \(# t\)", text) + said(r"smallest in # \(# t\)", text)
    assert len(sizes) >= 4
    for year, size in sizes:
        assert number(size) == float(f"{stock[int(year)]:.3g}")
    assert {number(each) for each in said("no more than # t", text)} == ({round(tac)} - {0})
    assert ("no catch in 2026" in text) == (tac == 0)
    assert ("at or under the limit of 4,000" in text) == (stock[2024] <= 4000)
    assert ("at or over the target of 12,000" in text) == (stock[2024] >= 12000)

    moves = said("(?:From|Between) # (?:to|and) # (?:the stock|it) (rose|fell) by #%", text)
    moves += [
        (a, b, way, by)
        for b, by, way, a in said("estimate of # is #% (above|below) that of #", text)
    ]
    for first, last, way, by in moves:
        change = stock[int(last)] / stock[int(first)] - 1
        assert (change > 0, round(100 * abs(change))) == (way in ("rose", "above"), number(by))
    assert ("Rising" in text, "Falling" in text) == (
        course == "rising",
        course in ("falling", "under the limit", "gapped"),
    )
    for first, last in said("From # to # the stock was steady", text):
        assert (
            stock.loc[int(first) : int(last)].max() <= 1.1 * stock.loc[int(first) : int(last)].min()
        )

    against = catches["tac_t"].iloc[-1] if with_tacs else caught[2024]
    changes = said("#% (above|below) the (?:TAC of 2025|catch of 2024)", text)
    assert bool(changes) == bool(tac and against)
    for by, way in changes:
        assert (way == "above", number(by)) == (tac > against, round(100 * abs(tac / against - 1)))
    steps = zapas.advise("crab").steps["tac_t"].round()
    overruled = said("rule gives # t. The cap on the decrease raises that to # t", text)
    assert {tuple(map(number, each)) for each in overruled} == (
        {tuple(steps)} if steps[0] != steps[1] else set()
    )
    assert sum(map(number, said(r"\(61.05.\d\) 33.3% #", text))) == round(tac)
    assert "illustrative, not official values: the target rate." in text
    assert "Recruits failed under it." in text


def test_a_lagged_model_has_one_calendar_and_states_its_premise(cli):
    TRUTH.indices.to_csv("indices.csv", index=False)
    TRUTH.catches.assign(year=TRUTH.catches["year"] + 1).to_csv("catches.csv", index=False)
    run(cli, MODEL.replace("peels = 0", "peels = 0\ncatch_lag = 1"))
    text, advice = report(), zapas.advise("crab")
    rows = cli.sql("FROM estimates WHERE quantity = 'biomass'").set_index("year")["value"]
    last = f"{float(f'{rows[2011]:.3g}'):,.0f}"
    assert f"In 2012 the stock was {last} t" in text
    assert "rests on the survey of 2011" in text
    assert said(r"2012 Recorded catch [\d,]+ #", text) == [last]
    assert list(advice.hindsight["stock_now_t"]) == [rows[2010], rows[2011]]

    assert advice.premises["tac_t"][0] == advice.tac_t
    assert "Recruitment is as in 2007–2011" in text
    write(
        "other.toml",
        'id = "crab"\n'
        + MODEL.replace("peels = 0", "peels = 0\ncatch_lag = 1\nrecruitment_years = 2"),
    )
    zapas.run("other.toml", formats=())
    refitted = zapas.advise("crab").premises.iloc[0]
    assert advice.premises["what"][1] == refitted["what"]
    assert advice.premises["tac_t"][1] == pytest.approx(refitted["tac_t"], rel=0.03)


def test_points_that_slid_with_the_stock_are_a_caveat(cli):
    values = [20000, 20000, 20000, 8000, 6000]
    rows = [f"{2020 + at},a,{value},t" for at, value in enumerate(values)]
    write("survey.csv", "\n".join(["year,series,value,unit", *rows]))
    write("catches.csv", "year,catch_t\n2024,500")
    recipe = re.sub(r"reference_points.*\n", "", RECIPE).replace("hindsight_years = 0", "")
    run(cli, 'reference_points.target = { rule = "mean_observed", source = "x" }\n' + recipe)
    assert zapas.advise("crab").tac_t == pytest.approx(0.1 * 6000 * 6000 / 14800)
    assert f"last year's points the rule would give {0.1 * 6000 * 6000 / 17000:.0f} t" in report()
