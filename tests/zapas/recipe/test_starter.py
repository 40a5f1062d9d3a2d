"""`zapas init`, and its stock file followed as a new user would."""

import re
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from methods.simulation.animals import Deck
from methods.simulation.claws import Claws
from methods.simulation.crab import TerminalMoult
from reports.common.language import Language
from warehouse.storage.kinds import KINDS
from zapas.demo_basin import write_basin
from zapas.recipe.starter import starter_files


def test_the_untouched_stock_file_runs(cli):
    cli("init")
    cli("run", "stock.toml", "--format", "none")
    assert list(cli.sql("SELECT stock FROM stocks")["stock"]) == ["my-stock"]


def summed_hauls(crab):
    """The demo's survey by haul and stage, from the males whose claws were measured."""
    males = pd.read_csv(crab / "specimens.csv").dropna(subset="chela_height_mm")
    width = males["carapace_width_mm"]
    large = np.log(males["chela_height_mm"]) > Claws().band(width, 0.5)
    stages = [width.between(100, 119.9) & ~large, (width >= 120) & ~large, (width >= 120) & large]
    counts = {
        stage: males[rows].groupby("haul")["sampling_factor"].sum() / Deck().claw_share
        for stage, rows in zip(TerminalMoult.stages, stages, strict=True)
    }
    tows = pd.read_csv(crab / "tows.csv")
    return pd.concat(
        tows.assign(stage=stage, catch_n=tows["haul"].map(count).fillna(0).round())
        for stage, count in counts.items()
    )


def test_filled_in_and_uncommented_it_leads_to_advice(cli, tmp_path):
    cli("init", "Мой краб")
    folder = tmp_path / "Мой краб"
    crab = write_basin(tmp_path / "basin")[0].parent
    shutil.copy(crab / "truth.csv", crab / "published.csv")
    (crab / "indices.csv").write_text("year,series,value\n2025,cpue,4\n", encoding="utf-8")
    summed_hauls(crab).to_csv(crab / "hauls.csv", index=False)
    for template in (folder / "data").iterdir():
        columns = pd.read_csv(template, encoding="utf-8-sig").columns
        rows = pd.read_csv(crab / template.name).reindex(columns=columns)
        rows.to_csv(template, mode="a", header=False, index=False)
    recipe = folder / "stock.toml"
    text = re.sub(r"(?m)^#(?=\S)", "", recipe.read_text(encoding="utf-8"))
    # Each year of hindsight is another fit of the model.
    text = text.replace("\n[advice]\n", "\n[advice]\nhindsight_years = 1\n")
    recipe.write_text(text, encoding="utf-8")

    cli("run", recipe, "--format", "none")
    assert set(cli.sql("SELECT method FROM runs")["method"]) == {"leslie", "swept_area", "csa"}
    assert cli.sql("SELECT tac_t FROM advice")["tac_t"].item() > 0
    assert set(cli.sql("FROM evaluations")["scenario"]) == {"base", "poor_recruitment"}


def test_nothing_is_overwritten(cli, tmp_path):
    (tmp_path / "stock.toml").write_text("mine", encoding="utf-8")
    call = cli("init")
    assert "stock.toml: already there" in call.out
    assert (tmp_path / "stock.toml").read_text(encoding="utf-8") == "mine"
    assert (tmp_path / "data" / "hauls.csv").is_file()
    assert not cli.db.exists()


def test_a_folder_that_cannot_be_made_gets_a_plain_message(cli, tmp_path):
    (tmp_path / "taken").touch()
    assert "cannot be written" in cli("init", "taken", status=1).err


def switched_on(text):
    """Every line that is a key or a table once its # is gone."""
    return tomllib.loads(re.sub(r"(?m)^#(?=[\w\[])", "", text))


def test_the_russian_stock_file_has_the_same_keys_and_values():
    english, russian = (starter_files(Language(code))["stock.toml"] for code in ("en", "ru"))
    assert switched_on(russian.replace("−20%", "20% cut")) == switched_on(english)
    assert "Файл запаса" in russian


@pytest.mark.parametrize("kind", KINDS)
def test_each_russian_header_is_read_as_its_column(cli, kind):
    cli("--language", "ru", "init")
    file = Path(f"data/{kind}.csv")
    header, columns = file.read_text(encoding="utf-8-sig"), KINDS[kind].starter.split(",")
    assert not re.search("[a-z]", header)
    cells = {"date": "14.09.2025", "year": "2025", "lat": "55,5", "lon": "155,5", "unit": "t"}
    cells |= {"sex": "м", "carapace_width_mm": "170"}
    row = ";".join(cells.get(column, "2") for column in columns)
    file.write_text(f"{header}{row}\n", encoding="utf-8-sig")
    cli("import", kind, file, "--stock", "crab")
    [loaded] = cli.sql(f"SELECT {', '.join(columns)} FROM {kind}").to_dict("records")
    assert {str(loaded[column]) for column in columns if column not in cells} <= {"2", "2.0"}
    assert all(pd.notna(value) for value in loaded.values())
