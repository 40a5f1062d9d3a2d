"""Files as institutes and agencies keep them, held to tidy copies that were made apart."""

from pathlib import Path

import pandas as pd
import pytest

from tests.warehouse.importing.staged_rows import read
from warehouse.importing import RefusalError

EXAMPLE = Path(__file__).parents[3] / "examples" / "barents-workbook.toml"


def assert_same(found, tidy):
    """Tidy positions are rounded to four decimals, and tidy swept areas to six."""
    expected = pd.read_csv(tidy)
    assert len(found) == len(expected)
    for name, column in expected.items():
        if column.dtype.kind in "if":
            tolerance = {"lat": 1e-4, "lon": 1e-4, "swept_area_km2": 5e-7}.get(name, 1e-12)
            assert list(found[name]) == pytest.approx(list(column), abs=tolerance), name
        else:
            assert list(found[name].astype(str)) == list(column), name


def test_every_way_of_saving_gives_the_clean_rows_and_adds_none_to_them(cli, shared_data):
    folder = shared_data / "as_saved"
    saved = sorted((folder / "same").iterdir())
    assert len(saved) >= 3
    for path in saved:
        assert_same(pd.DataFrame(read("daily_reports", path).good), folder / "clean.csv")
    out = cli("import", "daily_reports", folder / "clean.csv", *saved, "--stock", "crab").out
    assert out.count(" 0 loaded, 48 skipped as already loaded") == len(saved)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("day_or_month_first.csv", ["reads two ways", "--dates dmy"]),
        ("no_unit.csv", ["Вылов", "--unit catch_t=kg"]),
        ("missing_value_code.csv", ["line 3", "negative", "--skip-bad"]),
        ("two_species.csv", ["several species", "--where", "--route", "--map stock="]),
    ],
)
def test_an_unclear_file_loads_nothing_and_names_its_option(cli, shared_data, name, words):
    path = shared_data / "as_saved" / "refuse" / name
    error = cli("import", "daily_reports", path, "--stock", "crab", status=1).err
    assert [word for word in words if word not in error] == []
    assert not cli.db.exists()


def test_the_barents_workbook_loads_to_the_tidy_operations_and_hauls(cli, shared_data):
    from zapas.api.starting import run

    run([EXAMPLE], formats=(), db=cli.db)
    folder = shared_data / "barents_king_crab"
    assert_same(cli.sql("FROM daily_reports ORDER BY line"), folder / "operations.csv")
    assert_same(cli.sql("FROM hauls ORDER BY line"), folder / "hauls.csv")
    survey = cli.sql("FROM imports WHERE sheet = 'SURVEY'").iloc[0]
    assert (survey.rows_read, survey.rows_loaded, survey.rows_skipped) == (1126, 733, 393)


def test_grenadier_biomass_with_quoted_thousands_is_the_published_one(shared_data):
    folder = shared_data / "alaska_giant_grenadier"
    found = read(
        "indices", folder / "raw" / "biomass_2020.csv", map={"value": "biomass", "series": "area"}
    )
    published = pd.read_csv(folder / "published.csv")
    assert {(1998, 428152), (2016, 483440)} <= set(found["year", "value"])
    assert set(zip(published.year, published.value, strict=True)) <= {
        (year, round(value)) for year, value in found["year", "value"]
    }


def test_longline_indices_by_area_are_the_tidy_ones(shared_data):
    folder = shared_data / "alaska_giant_grenadier"
    found = read("indices", folder / "raw" / "rpw_2020.csv", map={"value": "rpw", "series": "area"})
    tidy = sorted(pd.read_csv(folder / "indices.csv").value)
    assert sorted(found["value"]) == pytest.approx(tidy, abs=0.5)


def test_weekly_catches_get_their_dates_from_year_and_week(shared_data):
    folder = shared_data / "barents_king_crab"
    compute = {
        "date": "date_trunc('week', make_date(year, 1, 4)) + to_weeks(week - 1)",
        "vessel": "'FLEET'",
        "effort": "round(effort * 1000, 3)",
    }
    path = folder / "raw" / "weekly_depletion.csv"
    found = read("daily_reports", path, unit={"catch_t": "t"}, compute=compute, where="catch > 0")
    tidy = pd.read_csv(folder / "weekly_reports.csv")
    assert list(map(str, found["date"])) == list(tidy.date)
    assert found["catch_t"] == list(tidy.catch_t)


def test_retained_tanner_crab_of_the_whole_sea_is_the_tidy_catch(cli, shared_data):
    folder = shared_data / "ebs_tanner_crab"
    options = ["--map", "catch_t=biomass", "--map", "catch_n=abundance", "--add-up"]
    path = folder / "raw" / "RetainedCatch.ABs.DirectedAndIncidental.csv"
    cli("import", "catches", path, "--stock=crab", *options, "--where", "area = 'all EBS'")
    found = cli.sql("FROM catches ORDER BY year")
    tidy = pd.read_csv(folder / "catches.csv").query("year >= 2005")
    assert list(found.catch_n) == list(tidy.catch_n)
    assert list(found.catch_t) == pytest.approx(list(tidy.catch_t))


def test_snow_crab_landings_by_zone_add_up_to_the_tidy_catch(cli, shared_data):
    folder = shared_data / "sgsl_snow_crab"
    path = folder / "raw" / "fishery.statistics.csv"
    with pytest.raises(RefusalError, match="several zones"):
        read("catches", path, unit={"catch_t": "t"})
    cli("import", "catches", path, "--stock=crab", "--unit=catch_t=t", "--add-up")
    tidy = pd.read_csv(folder / "catches.csv")
    found = cli.sql("FROM catches ORDER BY year")
    assert list(found.catch_t) == pytest.approx(list(tidy.catch_t), abs=0.05)


def test_estimates_with_their_limits_are_not_taken_for_a_series_each(shared_data):
    path = shared_data / "sgsl_snow_crab" / "raw" / "scs.OpenData.estimates.2022.csv"
    with pytest.raises(RefusalError, match="--map value="):
        read("indices", path)
    found = read("indices", path, map={"value": "biomass commercial"})
    assert found["year", "series", "value"][0] == (1997, "biomass commercial", 64518)
