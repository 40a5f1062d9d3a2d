"""What the maps may show: cells that disclose no vessel, read from a shared warehouse."""

from pathlib import Path

import pytest

from reports.common.dossier import Grounds
from reports.common.language import Language
from reports.stock.maps import map_blocks
from warehouse.records.grids import Cell, fishery_grid, survey_grid
from warehouse.records.history import rival_catches
from warehouse.storage.database import Warehouse

EN = Language("en")


@pytest.fixture
def loaded(cli):
    def load(kind, header, rows):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        Path(f"{kind}.csv").write_text("\n".join(lines), encoding="utf-8")
        cli("import", kind, f"{kind}.csv", "--stock", "crab")
        return Warehouse.at(cli.db, shared=True)

    return load


def reports(loaded, *places):
    """Each place is a latitude, a longitude, and the catch of each vessel there."""
    rows = [
        (f"2020-09-{day:02}", vessel, catch, lat, lon)
        for day, (lat, lon, catches) in enumerate(places, start=1)
        for vessel, catch in catches.items()
    ]
    return loaded("daily_reports", "date,vessel,catch_t,lat,lon", rows)


def test_only_cells_of_three_vessels_with_none_dominant_are_given(loaded):
    warehouse = reports(
        loaded,
        (60.01, 179.95, {"A": 400, "B": 300, "C": 234}),
        (60.01, -179.95, {"A": 100, "B": 100, "C": 100}),
        (61.01, 179.95, {"A": 5, "B": 5}),
        (62.01, 179.95, {"A": 5, "B": 5, "C": 0}),
        (63.01, 179.95, {"A": 5, "B": 5, "b": 5}),
        (64.01, 179.95, {"A": 18, "B": 1, "C": 1}),
    )
    grid = fishery_grid(warehouse, "crab")
    assert (grid.year, grid.height, grid.width) == (2020, 0.05, 0.1)
    assert grid.cells == (Cell(60, 179.9, 930), Cell(60, 180, 300))

    [figure] = map_blocks(Grounds(grid), EN)
    assert figure.data["west"].tolist() == [179.9, -180]
    west, east = figure.chart.to_dict()["hconcat"][0]["layer"][0]["encoding"]["x"]["scale"][
        "domain"
    ]
    assert 175 < west < 179.9 < 180.1 < east < 185


def test_cells_grow_until_they_hold_enough_vessels(loaded):
    places = [(10.01, 20.01, {"A": 1}), (10.21, 20.01, {"B": 1}), (10.41, 20.41, {"C": 1})]
    grid = fishery_grid(reports(loaded, *places), "crab")
    assert (grid.height, grid.width, grid.cells) == (0.5, 0.5, (Cell(10, 20, 3),))


def test_a_fishery_of_two_vessels_is_not_mapped(loaded):
    grid = fishery_grid(reports(loaded, (60, 170, {"A": 5, "B": 5})), "crab")
    [note] = map_blocks(Grounds(grid), EN)
    assert "would disclose single vessels" in note.text


def test_a_haul_without_the_stage_is_a_zero_and_an_unweighed_one_is_left_out(loaded):
    hauls = [(1, "legal", 6, 3), (1, "small", 50, 9), (2, "small", 9, 9), (3, "legal", "", 4)]
    rows = [(2020, *each, 0.1, 10.01, 20.01) for each in hauls]
    warehouse = loaded("hauls", "year,haul,stage,catch_kg,catch_n,swept_area_km2,lat,lon", rows)
    assert survey_grid(warehouse, "crab", None, ["legal"], weighed=True).cells == (
        Cell(10, 20, 30),
    )
    assert survey_grid(warehouse, "crab", None, [], weighed=False).cells == (Cell(10, 20, 83),)


def test_a_source_of_catch_that_is_named_after_a_vessel_is_left_out(loaded):
    reports(loaded, (60, 170, {"Chaika": 5}))
    rows = [(2020, 80, "FAO"), (2020, 90, "Landings"), (2020, 5, "log of Chaika")]
    rivals = rival_catches(loaded("catches", "year,catch_t,source", rows), "crab")
    assert rivals.to_numpy().tolist() == [[2020, "FAO", 80], [2020, "Landings", 90]]
