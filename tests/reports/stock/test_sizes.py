"""Size composition and trap surveys, as readers get them."""

import pytest

import zapas
from reports.common.blocks import Figure, Paragraph, Table
from reports.common.language import Language
from reports.stock.sizes import sample_blocks, size_blocks
from reports.tac.report import tac_report
from warehouse.storage.database import Warehouse
from zapas.publishing.sources import load_material

EN = Language("en")
GROUPS = {"legal": "sex = 'Самец' AND carapace_width_mm >= 120", "females": "sex = 2"}


@pytest.fixture(params=["swept_area_km2", "effort"])
def material(request, cli, tmp_path):
    """A year class of 100 mm grows to 130 mm. Each of the four tows has the same animals."""
    tows = [
        f"{y},{h},{0.5 if request.param != 'effort' else 50},59.{h},166.{h}"
        for y in (2023, 2024)
        for h in range(1, 5)
    ]
    animals = [
        f"{year},{haul},{sex},{width},{factor}"
        for haul in range(1, 5)
        for year, width, sex, factor in [
            (2023, 100, "male", 3),
            (2023, 130, "male", 1),
            (2023, 80, "female", 2),
            (2024, 100, "male", 1),
            (2024, 130, "male", 3),
            (2024, 90, "female", 2),
        ]
    ]
    files = {
        "tows": [f"year,haul,{request.param},lat,lon", *tows],
        "specimens": ["year,haul,sex,carapace_width_mm,sampling_factor", *animals],
        "samples": ["year,survey,sex,carapace_width_mm", "2024,landings,male,141"],
    }
    for name, lines in files.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
        zapas.import_records(
            "tows" if name == "tows" else "specimens", f"{name}.csv", stock="crab", db=cli.db
        )
    settings = {"groups": GROUPS, "area_km2": 100, "replicates": 100}
    zapas.assess("crab", "swept_area", settings=settings, db=cli.db)
    return request.param, load_material(Warehouse.at(cli.db), "crab")


def test_the_report_has_the_sizes_of_the_survey_and_of_the_catch(material):
    sampled_by, material = material
    said, ridges, means = size_blocks(material.dossier, EN)
    sampled = sample_blocks(material.dossier, EN)[0]
    assert "122 mm (males) and 90 mm (females)" in said.text
    assert "75% by number" in said.text
    assert means.rows == [["2023", "107.5", "80.0", "25.0%"], ["2024", "122.5", "90.0", "75.0%"]]
    assert "samples of the catch of 2024" in sampled.text

    males = ridges.chart.hconcat[0].data
    peaks = males.loc[males.groupby("year")["top"].idxmin(), "size"]
    assert list(peaks) == [102.5, 132.5]
    each = 100 / 0.5 if sampled_by == "swept_area_km2" else 1 / 50
    assert ridges.data["abundance"].sum() == pytest.approx(12 * each)

    parts = list(tac_report(material, EN).parts())
    text = " ".join(
        [part.text for part in parts if isinstance(part, Paragraph)]
        + [part.caption for part in parts if isinstance(part, Figure | Table)]
    )
    assert ridges.caption in text
    assert ("trap survey" in text) == ("catch per km²" not in text) == (sampled_by == "effort")
