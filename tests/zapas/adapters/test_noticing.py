"""Cut seasons, changes of gear and remarks, as a user meets them."""

import pandas as pd
import pytest

pytestmark = pytest.mark.usefixtures("one_transaction")


def season(start, net_from=None, net_effort=500.0):
    """Four vessels on 1,000 t. Two of them take to nets, whose effort is in another unit."""
    rows, stock = [], 1000.0
    for day, date in enumerate(pd.date_range(start, periods=56)):
        for vessel in "ABCD":
            net = net_from is not None and day >= net_from and vessel in "CD"
            gear = ("net", net_effort) if net else ("trap", 100.0)
            rows.append((date, vessel, 0.002 * stock, *gear))
        stock *= 0.992
    return pd.DataFrame(rows, columns=["date", "vessel", "catch_t", "gear", "effort"])


def load(cli, *tables, kind="daily_reports"):
    pd.concat(tables).to_csv("file.csv", index=False)
    cli("import", kind, "file.csv", "--stock", "crab")


def warned(cli, name, method, *settings):
    cli("assess", "crab", method, *(word for each in settings for word in ("--set", each)))
    rows = cli.sql(f"FROM checks WHERE name = '{name}' AND verdict = 'warn' ORDER BY year")
    return list(rows["subject"])


@pytest.mark.parametrize("method", ["leslie", "cpue_glm"])
def test_a_season_cut_in_two_names_a_start_that_mends_it(cli, method):
    load(cli, season("2022-12-01"), season("2023-12-01"))
    subjects = warned(cli, "split_season", method)
    assert len(subjects) == 3
    assert subjects[0] == '2022-12-01 … 2023-01-25; season_start = "07-01"'
    assert warned(cli, "split_season", method, "season_start=07-01") == []
    assert warned(cli, "split_season", method, "season_start=12-20")


def test_a_fishery_that_never_stops_is_not_cut(cli):
    load(cli, *(season(start) for start in pd.date_range("2022-06-01", periods=8, freq="56D")))
    assert warned(cli, "split_season", "leslie") == []


def test_a_change_of_gear_warns_until_it_is_allowed_for(cli):
    load(cli, season("2024-09-02", net_from=28))
    assert warned(cli, "gear_mix", "leslie") == ["net, trap"]
    for remedy in ('standardise=["gear"]', "exclude=gear = 'net'"):
        assert warned(cli, "gear_mix", "leslie", remedy, "ricker=true") == []
        [stock] = cli.sql("SELECT value FROM estimates WHERE quantity = 'biomass'")["value"]
        assert stock == pytest.approx(1000, rel=0.01)


def test_gears_of_equal_power_and_a_steady_mix_draw_no_warning(cli):
    load(cli, season("2023-09-04", 28, net_effort=100.0), season("2024-09-02", 0))
    assert warned(cli, "gear_mix", "leslie") == []


def test_an_index_notices_a_gear_that_spreads_between_years(cli):
    load(cli, season("2022-09-05"), season("2023-09-04", 0), season("2024-09-02", 0))
    assert warned(cli, "gear_mix", "cpue_glm") == ["net, trap"]
    assert warned(cli, "gear_mix", "cpue_glm", 'factors=["vessel", "gear"]') == []


def test_no_empty_haul_is_remarked_on_and_quarters_stand_in_for_dates(cli):
    hauls = {"year": 2024, "haul": range(40), "swept_area_km2": 1, "catch_kg": range(10, 50)}
    load(cli, pd.DataFrame(hauls | {"Квартал": ["I", "III"] * 20}), kind="hauls")
    said = cli("assess", "crab", "swept_area", "--set", "area_km2=100").out
    assert "No haul is empty (2024). If hauls" in said
    assert list(cli.sql("FROM checks WHERE verdict <> 'pass'")["name"]) == ["pooled_surveys"]
