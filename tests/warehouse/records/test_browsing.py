"""What the analysts' pages read: counts, cells of the map, and queries in a worker process."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from warehouse.export import worker
from warehouse.records import browsing, inventory, positions
from warehouse.records.positions import Box
from warehouse.storage.database import Warehouse
from zapas.api.records import import_records
from zapas_core.errors import ConfidentialError, WarehouseError


@pytest.fixture(scope="module")
def reports():
    """Across the 180th meridian, with two on it, one stray, and one with no position."""
    random, count = np.random.default_rng(1), 2000
    frame = pd.DataFrame(
        {
            "date": np.repeat(["2020-09-01", "2021-09-01"], count // 2),
            "vessel": [f"v{number % 500}" for number in range(count)],
            "catch_t": random.uniform(1, 2, count).round(3),
            "gear": random.choice(["trap", "o'net"], count),
            "lat": random.uniform(60, 62, count).round(2),
            "lon": ((random.uniform(178, 183, count) + 180) % 360 - 180).round(2),
        }
    )
    frame.loc[:3, ["lat", "lon"]] = [[61, 180], [61, -180], [6.1, 17.9], [np.nan, np.nan]]
    return frame


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory, reports):
    folder = tmp_path_factory.mktemp("browsing")
    reports.to_csv(folder / "reports.csv", index=False)
    (folder / "hauls.csv").write_text(
        "year,haul,stage,swept_area_km2,catch_kg,lat,lon\n"
        "2020,1,small,0.5,10,61,179.99\n2020,1,large,0.5,20,61,179.99\n"
        "2021,1,large,0.25,5,61,179.99\n2021,2,large,1,0,60,-179\n",
        encoding="utf-8",
    )
    for kind, file in (("daily_reports", "reports.csv"), ("hauls", "hauls.csv")):
        import_records(kind, folder / file, stock="crab", db=folder / "zapas.duckdb")
    return Warehouse.at(folder / "zapas.duckdb")


@pytest.mark.parametrize(
    ("west", "east"),
    [(179, -178.5), (179, 181.5), (-181, -178.5), (178.5, 180), (-180, -179), (181, 182), (0, 360)],
)
def test_a_box_holds_the_reports_east_of_its_western_edge(warehouse, reports, west, east):
    width = (east - west) % 360 or 360
    inside = reports["lat"].between(60.5, 61.5) & ((reports["lon"] - west) % 360 <= width)
    where = Box.between(60.5, 61.5, west, east).predicate
    assert browsing.count_records(warehouse, "daily_reports", "crab", where) == inside.sum() > 0


def test_the_view_spans_the_meridian_and_is_not_stretched_by_a_stray(warehouse):
    view = positions.extent(warehouse, "daily_reports", "crab")
    assert (view.south, view.north, view.west, view.east) == pytest.approx(
        (60, 62, 178, 183), abs=0.02
    )


def test_cells_add_up_to_the_reports_in_view_and_their_number_is_bounded(warehouse, reports):
    view = positions.extent(warehouse, "daily_reports", "crab")
    cells = positions.gridded(warehouse, "daily_reports", "crab", "season = 2020", view)
    seen = reports[(reports["lat"] > 50) & reports["date"].str.startswith("2020")]
    assert cells["records"].sum() == len(seen)
    assert cells["catch_t"].sum() == pytest.approx(seen["catch_t"].sum())
    assert cells.loc[cells["west"] >= 180, "records"].sum() == (seen["lon"] % 360 >= 180).sum()
    assert max(cells["west"].nunique(), cells["south"].nunique()) <= 52


def test_a_hauls_stages_are_summed_and_neighbouring_hauls_averaged(warehouse):
    cells = positions.gridded(warehouse, "hauls", "crab", None, Box.between(59, 62, 179, -178))
    assert cells[["x", "records", "kg_per_km2"]].to_numpy().tolist() == [
        [179.99, 2, (30 / 0.5 + 5 / 0.25) / 2],
        [181, 1, 0],
    ]


def test_facets_and_coverage_describe_the_records(warehouse):
    facets = browsing.facets(warehouse, "daily_reports", "crab")
    assert (facets.records, facets.years, facets.depths) == (2000, (2020, 2021), None)
    assert facets.choices["gear"] == ["o'net", "trap"]
    held = inventory.coverage(warehouse, "crab")
    assert held[["kind", "year", "records"]].to_numpy().tolist() == [
        ["daily_reports", 2020, 1000],
        ["daily_reports", 2021, 1000],
        ["hauls", 2020, 1],
        ["hauls", 2021, 2],
    ]


@pytest.mark.parametrize(
    "read",
    [
        lambda shared: browsing.facets(shared, "daily_reports", "crab"),
        lambda shared: browsing.count_records(shared, "daily_reports", "crab", "vessel = 'v1'"),
        lambda shared: browsing.rejected_rows(shared, 1),
        lambda shared: browsing.import_history(shared),
        lambda shared: positions.extent(shared, "daily_reports", "crab"),
        lambda shared: positions.gridded(shared, "hauls", "crab", None, Box(59, 62, 179, 182)),
        lambda shared: worker.ask(shared, "SELECT 1"),
    ],
)
def test_a_shared_warehouse_answers_none_of_it(warehouse, read):
    with pytest.raises(ConfidentialError):
        read(warehouse.as_shared())


def test_worker_gives_the_first_rows_of_a_long_result_in_plain_types(warehouse):
    query = "SELECT date, 1 AS a, [2] AS A, INTERVAL 1 DAY AS gap FROM daily_reports ORDER BY 1;"
    answer = worker.ask(warehouse, query, max_rows=5)
    assert not answer.complete
    assert answer.table.to_pylist() == 5 * [
        {"date": date(2020, 9, 1), "a": 1, "A_1": "[2]", "gap": "1 day"}
    ]


def test_worker_reads_no_file_and_changes_nothing(warehouse):
    file = warehouse.path.with_name("hauls.csv")
    with pytest.raises(WarehouseError, match="reach a file"):
        worker.ask(warehouse, f"FROM read_csv('{file}')")
    with pytest.raises(WarehouseError, match="can only read"):
        worker.ask(warehouse, "DELETE FROM store.hauls")


def test_worker_is_killed_if_it_outlasts_the_limit(warehouse, monkeypatch):
    monkeypatch.setattr(worker, "_SECONDS_TO_START", -29.9)
    with pytest.raises(WarehouseError, match="stopped at the limit of 30 s"):
        worker.ask(warehouse, "SELECT sum(hash(range)) FROM range(100_000_000_000)", max_seconds=30)
