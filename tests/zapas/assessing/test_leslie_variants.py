"""The polynomial and Kalman methods, and their table, as a user runs them."""

import pandas as pd
import pytest
import vl_convert

from methods.simulation.season import Season, mixed_fleet, simulate_season
from reports.common import theme
from reports.common.blocks import Figure, Table
from reports.common.language import Language
from reports.methods.depletion.variants import variants_blocks
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.publishing.dossier import load_dossier

QUICK = ("--set", "replicates=100")


@pytest.fixture
def reports(cli):
    """Stock `crab`: a season with one misplaced decimal point, and a season of a single day."""
    season = Season(days=50, catchability=6e-6)
    rows = simulate_season(season, mixed_fleet(6, seed=1), seed=1).reports
    rows.loc[100, "catch_t"] *= 10
    rows = pd.concat([rows, rows[:1].assign(date=pd.Timestamp("2023-09-01"))])
    rows.to_csv("crab.csv", index=False)
    cli("import", "daily_reports", "crab.csv", "--stock", "crab")
    return rows


def biomass(call):
    return {row["year"]: row for row in call.json()["estimates"] if row["quantity"] == "biomass"}


def shown(cli, *, shared=False):
    run, _ = latest_runs(Warehouse(cli.db, shared=shared))[-1], Language("ru")
    presentation = adapter(run.method).presentation
    return presentation.method(run, _) + presentation.diagnostics(run, _)


def test_all_six_barents_seasons_give_an_estimate_or_a_reason(cli, shared_data):
    cli("import", "daily_reports", shared_data / "barents_king_crab/operations.csv", "--stock", "k")
    call = cli("assess", "k", "polynomial_leslie", "--json", *QUICK)
    seasons = biomass(call)
    catches = cli.sql("SELECT season, sum(catch_t) FROM daily_reports GROUP BY 1 ORDER BY 1")
    assert list(seasons) == list(range(2019, 2025))
    for year, catch in catches[:5].itertuples(index=False):
        assert catch < seasons[year]["lower"] < seasons[year]["value"]
    assert seasons[2024]["status"] == "no_decline"


def test_the_falkland_squid_comes_near_plain_leslie(cli, shared_data):
    file = shared_data / "falkland_squid_1990/daily_reports.csv"
    cli("import", "daily_reports", file, "--stock", "squid")
    for effort in ("vessel_days", "reported"):
        call = cli("assess", "squid", "polynomial_leslie", "--json", "--set", f"effort={effort}")
        assert biomass(call)[1990]["value"] == pytest.approx(95_665, rel=0.15)
    call = cli("assess", "squid", "kalman_leslie", "--json", "--set", "flow=false")
    assert biomass(call)[1990]["value"] == pytest.approx(95_665, abs=1)


def test_changed_values_are_listed_for_analysts_only_and_the_records_stay(cli, reports):
    cli("assess", "crab", "polynomial_leslie", *QUICK)
    changed = latest_runs(Warehouse(cli.db))[-1].table("changed")
    wrong = reports.loc[100]
    assert (wrong["date"], wrong["vessel"]) in zip(changed["date"], changed["vessel"], strict=True)
    stored = cli.sql("SELECT max(catch_t) FROM daily_reports").iloc[0, 0]
    assert stored == pytest.approx(wrong["catch_t"])
    for shared in (False, True):
        blocks = shown(cli, shared=shared)
        cells = str([block.rows for block in blocks if isinstance(block, Table)])
        fan = next(block for block in blocks if isinstance(block, Figure))
        assert ("SIM-" in cells) != shared
        assert ((fan.data["part"] == "point").sum() == 50) == shared


def test_an_excluded_vessels_catch_stays_in_k_and_density_follows_the_area(cli, reports):
    settings = ("cumulative=actual", "exclude=vessel = 'SIM-02'", "area_km2=2000")
    cli("assess", "crab", "polynomial_leslie", *(f"--set={each}" for each in settings), *QUICK)
    run = latest_runs(Warehouse(cli.db))[-1]
    daily = reports[:-1].groupby("date")["catch_t"].sum()
    assert list(run.table("dates")["cumulative"]) == pytest.approx(list(daily.cumsum() - daily))
    assert "SIM-02" not in set(run.table("vessels")["vessel"])
    assert run.rows("density")["value"].item() == pytest.approx(
        run.rows("biomass")["value"].max() / 2000
    )


@pytest.mark.parametrize(("method", "figures"), [("polynomial_leslie", 6), ("kalman_leslie", 3)])
def test_every_chart_draws_and_a_run_with_no_estimate_is_still_shown(cli, reports, method, figures):
    cli("assess", "crab", method, "--set", "replicates=0" if figures == 3 else "replicates=100")
    charts = [block for block in shown(cli) if isinstance(block, Figure)]
    assert len(charts) == figures
    for each in charts:
        drawn = vl_convert.vegalite_to_svg(theme.themed(each.chart, Language("ru")))
        assert "2024" in drawn + each.caption
    cli("assess", "crab", method, "--where", "season = 2023")
    assert [block.rows[0][2] for block in shown(cli) if isinstance(block, Table)] == ["—"]


def test_the_variants_are_stored_once_and_agree_with_their_methods(cli, reports):
    call = ("variants", "crab", "--season", 2024, "--set", "cumulative=actual")
    rows = cli(*call, "--json").json()
    assert [row["method"] for row in rows] == [
        *["polynomial_leslie"] * 2,
        "leslie",
        "kalman_leslie",
    ]
    assert rows[0]["biomass"] == pytest.approx(Season.biomass_t, rel=0.15)
    assert f"{rows[1]['biomass']:,.0f}" in cli(*call).out
    assert len(cli.sql("FROM runs")) == 4

    dossier = load_dossier(Warehouse(cli.db, shared=True), "crab")
    table = variants_blocks(dossier, Language())[0]
    assert [row[1].rstrip("†") for row in table.rows] == [
        Language().estimate(row["biomass"]) for row in rows
    ]
    assert len(variants_blocks(dossier, Language(), 2023)) == 5
    assert "2023, 2024" in cli(*call[:3], 1999, *call[4:], status=2).err
    assert "zapas assess" in cli("variants", "crab", "--set", "step=week", status=2).err

    alone = cli("assess", "crab", "polynomial_leslie", "--json", *call[4:])
    assert biomass(alone)[2024]["upper"] == rows[0]["upper"]
