"""Forecast skill and the state-space fit, as a reader meets them."""

import re
from dataclasses import replace

import numpy as np
import pytest

from reports.advice.summary import note_text
from reports.common import theme
from reports.common.blocks import Figure, Paragraph, Table
from reports.common.language import Language
from reports.methods.checks import checks_blocks
from reports.methods.skill import skill_blocks
from reports.tac.sheet import stock_sheet
from warehouse.storage.database import Warehouse
from zapas.adapters.feeds import named_rows
from zapas.advice.past import as_far_as
from zapas.advice.skill import poor_forecasts
from zapas.publishing.dossier import load_dossier
from zapas_core.errors import ZapasError

EN, RU = Language("en"), Language("ru")


@pytest.fixture(scope="module")
def bases(demo_db):
    stocks = ("tanner-crab", "grenadier-kuril")
    return {stock: load_dossier(Warehouse.at(demo_db), stock).basis for stock in stocks}


def judged(run, name, values):
    checks = run.checks.copy()
    own = checks["name"] == name
    checks.loc[own, "value"] = values
    checks.loc[own, "verdict"] = ["warn" if each > 1 else "pass" for each in values]
    return replace(run, checks=checks)


@pytest.mark.parametrize("stock", ["tanner-crab", "grenadier-kuril"])
def test_the_sentence_gives_the_skill_of_the_forecasts_that_are_drawn(bases, stock):
    said, figure = skill_blocks(bases[stock].run, EN)
    assert theme.themed(figure.chart, EN)["datasets"]
    past = figure.data.dropna(subset="observed")
    found = re.findall(r"did (better|no better) .*? is ([\d.]+), and (\d+) of (\d+)", said.text)
    for (word, mase, inside, count), (_years, own) in zip(
        found, past.groupby(past["year"] - past["last_year"]), strict=True
    ):
        errors = (
            np.log(own[["predicted", "last_observed"]].div(own["observed"], axis=0)).abs().sum()
        )
        assert float(mase) == pytest.approx(errors.iloc[0] / errors.iloc[1], abs=0.005)
        assert (word == "better") == (float(mase) < 1)
        assert int(inside) == own.eval("lower <= observed <= upper").sum()
        assert int(count) == len(own)
    assert len(figure.data) - len(past) == 2 * past["series"].nunique()


@pytest.mark.parametrize(
    ("values", "english", "russian"),
    [
        ([1.21, 1.4], "1.21 one year ahead and 1.40 two years", "1,21 на год вперёд и 1,40 на два"),
        ([0.9, 1.003], "is 1.003 two years ahead", "равно 1,003 на два года вперёд"),
    ],
)
def test_a_caveat_gives_each_mase_over_one(bases, values, english, russian):
    run = judged(bases["tanner-crab"].run, "forecast_mase", values)
    [note] = [each for each in poor_forecasts(run) if each.code == "forecast_mase"]
    assert english in note_text(note, EN) and russian in note_text(note, RU)
    [table] = [each for each in checks_blocks(run, RU) if isinstance(each, Table)]
    assert "на два года вперёд" in str(table.rows) and "ahead" not in str(table.rows)


def test_page_one_says_once_that_the_basis_forecasts_worse_than_no_model(demo_db):
    dossier = load_dossier(Warehouse.at(demo_db), "grenadier-kamchatka")
    run = dossier.basis.run
    worst = run.checks.query("name == 'forecast_mase'")["value"].max()
    [said] = [each for each in stock_sheet(dossier, EN).caveats if "worse than" in each]
    assert worst > 1 and f"{worst:.2f}" in said


def test_a_state_space_fit_is_described_as_one(bases):
    basis = bases["tanner-crab"]
    blocks = [
        *basis.presentation.method(basis.run, EN),
        *basis.presentation.diagnostics(basis.run, EN),
    ]
    text = " ".join(each.text for each in blocks if isinstance(each, Paragraph))
    assert "Kalman" in text and not re.search("bootstrap|likelihood", text)
    table = next(each for each in blocks if isinstance(each, Table))
    priors = {row[0]: row[-1] for row in table.rows}
    assert re.fullmatch(r"[\d.]+ \(−?[\d.]+ – [\d.]+\)", priors["Autocorrelation of recruitment φ"])
    assert priors["Probability of a moult, p"] == "—"
    assert any(isinstance(e, Figure) and "Natural mortality" in e.caption for e in blocks)


def test_a_prediction_is_neither_a_feed_nor_a_year_of_data(bases):
    run = bases["grenadier-kuril"].run
    with pytest.raises(ZapasError, match="has no estimates") as refusal:
        named_rows(run, "production.predicted_index.survey", ["index"])
    assert "predicted_index" not in str(refusal.value).partition("It offers")[2]
    assert run.fitted["year"].max() == run.headline()["year"].max()
    assert as_far_as(run, run) is run
