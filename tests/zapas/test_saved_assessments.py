"""Assessments that are saved, renamed and retired stay in step with the stock file."""

import tomllib

import numpy as np
import pytest

import zapas
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from zapas import saved_assessments
from zapas.assessing.assessment import Assessment
from zapas.dashboard.analysts import trial
from zapas.recipe import references
from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import checked
from zapas_core.errors import ZapasError
from zapas_core.progress import silent

RECIPE = """\
id = "crab"
simulated = true
mean_weight_kg = 2
data = [
  { kind = "hauls", file = "hauls.csv" },
  { kind = "strata", file = "strata.csv" },
  { kind = "catches", file = "catches.csv" },
]
labels.swept_area = { en = "Summer survey" }

[assessments.swept_area]  # Agreed in May.
settings.replicates = 200  # Enough.

[advice]
basis = "swept_area"
target_rate = { value = 0.1, illustrative = true }
hindsight_years = 0
"""


@pytest.fixture
def stock(tmp_path):
    """A simulated survey of ten years."""
    rng, years = np.random.default_rng(1), range(2015, 2025)
    hauls = [
        f"{year},{haul},A,0.1,{stage},{round(level * rng.lognormal(0, 0.1))},{2 * level}"
        for year in years
        for haul in range(4)
        for stage, level in (("recruit", 20), ("post", 60))
    ]
    for name, lines in {
        "hauls.csv": ["year,haul,stratum,swept_area_km2,stage,catch_n,catch_kg", *hauls],
        "strata.csv": ["stratum,area_km2", "A,5000"],
        "catches.csv": ["year,catch_t", *(f"{year},{year - 1700}" for year in years)],
        "crab.toml": [RECIPE],
    }.items():
        (tmp_path / name).write_text("\n".join(lines))
    zapas.run(tmp_path / "crab.toml", formats=[], db=tmp_path / "zapas.duckdb")
    return Warehouse.at(tmp_path / "zapas.duckdb"), tmp_path / "crab.toml"


def names(warehouse):
    return {run.assessment for run in latest_runs(warehouse) if not run.out_of_date}


def is_settled(warehouse, file):
    return not zapas.run(file, formats=[], db=warehouse.path)["done"].any()


def test_an_assessment_is_saved_then_renamed_under_signed_advice_then_retired(stock):
    warehouse, file = stock
    signed = zapas.advise("crab", db=warehouse.path).tac_t
    zapas.sign("crab", out=file.parent, formats=["html"], languages=["en"], db=warehouse.path)
    stages, where = ["{}.recruit", "{}.post"], "year > 2015 OR series = '{}.post'"
    settings = {"stages": [each.format("swept_area") for each in stages], "catchability": 1.0}
    settings |= {
        "structure": "two_stage",
        "natural_mortality": 0.3,
        "replicates": 0,
        "peels": 0,
        "starts": 1,
    }
    model = Assessment.checked("a", "csa", where.format("swept_area"), settings)
    trial.save(warehouse, trial.try_out(warehouse, "crab", model, silent), "model")
    assert is_settled(warehouse, file)
    with pytest.raises(ZapasError, match=r'The advice rests on it.* It feeds "model"'):
        saved_assessments.retire(warehouse, "crab", "swept_area")
    with pytest.raises(ZapasError, match="already an assessment"):
        saved_assessments.rename(warehouse, "crab", "swept_area", "model", silent)

    saved_assessments.rename(warehouse, "crab", "swept_area", "съёмка 1", silent)
    assert names(warehouse) == {"съёмка 1", "model"}
    assert is_settled(warehouse, file)
    text = file.read_text(encoding="utf-8")
    values = tomllib.loads(text)
    assert (values["advice"]["basis"], *values["labels"]) == ("съёмка 1", "съёмка 1")
    fed = values["assessments"]["model"]
    assert fed["settings"]["stages"] == [each.format("съёмка 1") for each in stages]
    assert fed["where"] == where.format("съёмка 1")
    assert all(comment in text for comment in ("# Agreed in May.", "# Enough."))
    assert zapas.advise("crab", db=warehouse.path).tac_t == signed
    assert set(zapas.verify(db=warehouse.path)["verdict"]) == {"same"}

    saved_assessments.retire(warehouse, "crab", "model")
    assert names(warehouse) == {"съёмка 1"}
    assert is_settled(warehouse, file)


@pytest.mark.parametrize(
    "entry",
    [
        "[assessments.leslie]",
        "assessments.leslie = {}",
        "[assessments.leslie.settings]\nricker = true",
        "[assessments]\nleslie = { where = 'true' }",
        "assessments = { leslie = {} }",
    ],
)
def test_an_entry_is_renamed_however_it_is_written(tmp_path, entry):
    points = "reference_points.basis = { assessment = 'leslie' }"
    draft = Draft(tmp_path / "crab.toml", f"id = 'crab'\n{points}\n{entry}\n")
    [before], after = (
        checked(draft).assessments,
        checked(references.renamed(draft, "leslie", "b", ())),
    )
    assert after.assessments == [Assessment("b", "leslie", before.where, before.settings)]
    assert after.recipe.reference_points.basis.assessment == "b"
