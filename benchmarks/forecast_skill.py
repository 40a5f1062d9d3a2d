"""CSA's forecasts of three real surveys, and its time: `python -m benchmarks.forecast_skill`.

It reads the real records in ../shared/data. The exit status is 1 if a target is missed.
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import zapas
from methods.csa.assess import assess
from methods.csa.settings import CsaSettings
from methods.shared.skill import hindcasts_table
from tests.methods.csa.truth import simulate
from warehouse.storage.database import Warehouse
from zapas.assessing.loading import LoadedStock
from zapas.recipe.draft import Draft

ROOT = Path(__file__).parents[1]
EXAMPLES = {"Gulf": "gulf-snow-crab", "Bering": "bering-tanner-crab"}
ALASKA = {"structure": "three_stage", "stages": ["prerecruit", "recruit", "postrecruit"]}
MOST_SECONDS = 3


def surveys() -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame, dict[str, Any]]]:
    with tempfile.TemporaryDirectory() as folder:
        warehouse = Warehouse.at(Path(folder, "zapas.duckdb"))
        for name, stock in EXAMPLES.items():
            path = ROOT / "examples" / f"{stock}.toml"
            zapas.run(path, formats=(), db=warehouse.path)
            run, recipe = LoadedStock.read(warehouse, stock).runs["csa"], Draft.read(path).values()
            settings = recipe["assessments"]["csa"]["settings"] | {
                "mean_weight_kg": run.mean_weight_kg
            }
            yield name, run.inputs()["indices"], run.inputs()["catches"], settings
    areas = ROOT.parent / "shared" / "data" / "seak_tanner_csa"
    catches = pd.read_csv(areas / "catches.csv")
    for area, indices in pd.read_csv(areas / "indices.csv").groupby("area"):
        yield (
            "Alaska",
            indices,
            catches[catches["area"] == area],
            ALASKA | {"natural_mortality": 0.3},
        )


def skill() -> pd.DataFrame:
    rows = pd.concat(
        hindcasts_table(
            assess(indices, catches, CsaSettings(**settings | {"errors": errors})).hindcasts
        ).assign(survey=name, errors=errors)
        for name, indices, catches, settings in surveys()
        for errors in ("observation", "state_space")
    )
    rows = rows.assign(
        ahead=rows["year"] - rows["last_year"],
        error=np.log(rows["predicted"] / rows["observed"]).abs(),
        naive=np.log(rows["last_observed"] / rows["observed"]).abs(),
        inside=rows["observed"].between(rows["lower"], rows["upper"]),
    )
    means = rows.groupby(["errors", "ahead", "survey"])[["error", "naive", "inside"]].mean()
    return means.assign(mase=means["error"] / means["naive"])[["mase", "inside"]]


def seconds(peels: int) -> float:
    truth = simulate("terminal_moult", 1, years=30)
    settings = CsaSettings(**truth.settings, errors="state_space", peels=peels)
    began = time.process_time()
    assess(truth.indices, truth.catches, settings)
    return time.process_time() - began


def main() -> bool:
    table = skill()
    print(table.round(2).to_string())
    alone, whole = seconds(0), seconds(5)
    print(f"30 years: {alone:.2f} CPU s with its draws, {whole:.2f} with peels and past forecasts")
    ours, published = table.loc["state_space"], table.loc["observation"]
    return bool(
        (ours.loc[1, "mase"] < 1).all()
        and (ours.loc[2, "mase"] < published.loc[2, "mase"]).all()
        and ours.xs("Alaska", level="survey")["inside"].between(0.9, 0.98).all()
        and whole < MOST_SECONDS
    )


if __name__ == "__main__":
    sys.exit(not main())
