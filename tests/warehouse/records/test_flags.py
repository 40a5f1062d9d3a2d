"""Each doubtful record is flagged and kept, and ordinary ones are left alone."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from warehouse.records import flags

pytestmark = pytest.mark.usefixtures("empty_warehouse")


def fleet(years=(2020,), lon=155.0):
    rng = np.random.default_rng(1)
    days = [day for year in years for day in pd.date_range(f"{year}-03-01", periods=40)]
    rows = pd.DataFrame([(day, name) for name in "ABC" for day in days], columns=["date", "vessel"])
    east = lon + rng.normal(0, 0.4, len(rows))
    return rows.assign(
        catch_t=rng.lognormal(1, 0.4, len(rows)).round(3),
        lat=rng.normal(53, 0.3, len(rows)).round(4),
        lon=((east + 180) % 360 - 180).round(4),
    )


def flagged(cli, kind, rows):
    """The flags by row of the table."""
    rows.to_csv("rows.csv", index=False)
    cli("import", kind, "rows.csv", "--stock", "crab")
    stored = cli.sql(f"SELECT line - 2 AS row, flags FROM {kind}")
    assert len(stored) == len(rows)
    return {row: text for row, text in stored.to_numpy() if text}


@pytest.fixture(params=[False, True], ids=["small", "screened"])
def _either_path(request, monkeypatch):
    if request.param:
        monkeypatch.setattr(flags, "SCREEN_FROM_REPORTS", 0)


@pytest.mark.parametrize("lon", [155, 180])
def test_an_ordinary_fleet_has_no_flags(cli, lon):
    assert flagged(cli, "daily_reports", fleet(lon=lon)) == {}


def test_a_misplaced_decimal_point(cli):
    rows = fleet()
    rows.loc[7, "catch_t"] *= 100
    assert flagged(cli, "daily_reports", rows) == {7: "far_catch"}


def test_a_year_in_kilograms(cli):
    rows = fleet(years=(2019, 2020, 2021))
    wrong = rows["date"].dt.year == 2020
    rows.loc[wrong, "catch_t"] *= 1000
    found = flagged(cli, "daily_reports", rows)
    assert {row for row, text in found.items() if "year_scale" in text} == set(rows.index[wrong])


def test_a_year_in_kilograms_hides_no_far_catch_in_another(cli):
    rows = fleet(years=(2019, 2020, 2021))
    rows.loc[rows["date"].dt.year == 2020, "catch_t"] *= 1000
    rows.loc[7, "catch_t"] *= 100
    found = flagged(cli, "daily_reports", rows)
    assert [row for row, text in found.items() if "far_catch" in text] == [7]


def test_an_annual_catch_in_kilograms_but_not_a_closure(cli):
    rows = pd.DataFrame({"year": range(2010, 2016), "catch_t": [900, 1200, 8e5, 0, 40, 1000]})
    assert flagged(cli, "catches", rows) == {2: "year_scale"}


@pytest.mark.usefixtures("_either_path")
def test_a_running_total(cli):
    rows = fleet()
    one = rows["vessel"] == "B"
    rows.loc[one, "catch_t"] = rows.loc[one, "catch_t"].cumsum()
    found = flagged(cli, "daily_reports", rows)
    assert {row for row, text in found.items() if "running_total" in text} == set(rows.index[one])


@pytest.mark.usefixtures("_either_path")
def test_a_position_with_the_wrong_sign(cli):
    rows = fleet()
    rows.loc[9, "lon"] *= -1
    assert flagged(cli, "daily_reports", rows) == {9: "off_ground, position_jump"}


def test_the_stock_files_ground_replaces_the_guess(cli):
    rows = fleet(lon=180)
    flagged(cli, "daily_reports", rows)
    text = 'id = "crab"\nground = { south = 50, north = 53.4, west = 170, east = -170 }\n'
    Path("crab.toml").write_text(text, encoding="utf-8")
    cli("run", "crab.toml")
    found = cli.sql("SELECT line - 2 AS row FROM daily_reports WHERE flags = 'off_ground'")
    assert set(found["row"]) == set(rows.index[rows["lat"] > 53.4]) != set()


def test_a_zero_swept_area(cli):
    rows = pd.DataFrame({"year": 2020, "haul": [1, 2], "swept_area_km2": [0.1, 0], "catch_kg": 3})
    assert flagged(cli, "hauls", rows) == {1: "zero_swept_area"}
