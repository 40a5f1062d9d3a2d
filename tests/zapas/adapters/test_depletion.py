"""Leslie and DeLury as a user runs them: import, assess, query, draw."""

import json

import numpy as np
import pandas as pd
import pytest
import vl_convert

from reports.common import theme
from reports.common.blocks import Figure, Paragraph, Table
from reports.common.language import Language
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter

pytestmark = pytest.mark.usefixtures("one_transaction")

both_methods = pytest.mark.parametrize("method", ["leslie", "delury"])
STOCK = 1000.0
CATCHABILITY = 0.001


def simulated_fleet(start="2020-09-01", days=8):
    """Two honest vessels, one of which hauls twice a day, on a stock that falls exactly."""
    rows, stock = [], STOCK
    for date in pd.date_range(start, periods=days):
        hauls = [("A", 10.0), ("A", 15.0), ("B", 25.0)]
        rows += [(date, vessel, CATCHABILITY * traps * stock, traps) for vessel, traps in hauls]
        stock *= 1 - CATCHABILITY * 50
    return pd.DataFrame(rows, columns=["date", "vessel", "catch_t", "effort"])


def one_vessel(year, catches, effort=10.0):
    dates = pd.date_range(f"{year}-09-01", periods=len(catches))
    return pd.DataFrame({"date": dates, "vessel": "A", "catch_t": catches, "effort": effort})


def load(cli, reports, stock="crab"):
    reports.to_csv(f"{stock}.csv", index=False)
    cli("import", "daily_reports", f"{stock}.csv", "--stock", stock)


def assess(cli, method, *settings, where=None, stock="crab"):
    """The stored estimates, by quantity and year."""
    options = [part for setting in ("step=day", *settings) for part in ("--set", setting)]
    cli("assess", stock, method, *options, *(["--where", where] if where else []))
    rows = cli.sql(f"FROM estimates WHERE stock = '{stock}' AND method = '{method}'")
    return rows.set_index(["quantity", "year"]).sort_index()


def only(estimates, quantity="biomass"):
    return estimates.loc[quantity, "value"].item()


def stored_run(cli):
    return latest_runs(Warehouse(cli.db))[-1]


@both_methods
def test_bakanevs_tables_for_all_seven_seasons(cli, shared_data, method):
    folder = shared_data / "barents_king_crab"
    cli("import", "daily_reports", folder / "weekly_reports.csv", "--stock", "king")
    cli("assess", "king", method, "--where", "NOT (season = 2011 AND date >= '2011-10-17')")
    ours = cli.sql("FROM estimates WHERE quantity = 'biomass'").set_index("year")
    printed = pd.read_csv(folder / "published.csv").query(f"quantity == '{method}_b0'")
    assert list(printed.year) == list(range(2007, 2014))
    for row in printed.itertuples():
        # The limits printed for 2011 are not symmetric about its estimate: a misprint.
        for part in ("value",) if row.year == 2011 else ("value", "lower", "upper"):
            assert ours.loc[row.year, part] == pytest.approx(getattr(row, part), abs=3)


def test_the_falkland_squid_by_day(cli, shared_data):
    reports = shared_data / "falkland_squid_1990" / "daily_reports.csv"
    cli("import", "daily_reports", reports, "--stock", "squid")
    days = pd.read_csv(reports)
    slope, intercept = np.polyfit(
        days.catch_t.cumsum() - days.catch_t, days.catch_t / days.effort, 1
    )
    assert only(assess(cli, "leslie", stock="squid")) == pytest.approx(-intercept / slope)


@pytest.mark.parametrize(
    ("setting", "catchability", "unit"),
    [("reported", 0.001, "per unit of effort"), ("vessel_days", 0.025, "per vessel-day")],
)
def test_several_operations_make_one_vessel_day(cli, setting, catchability, unit):
    load(cli, simulated_fleet())
    estimates = assess(cli, "leslie", f"effort={setting}")
    assert only(estimates) == pytest.approx(STOCK)
    assert only(estimates, "catchability") == pytest.approx(catchability)
    assert estimates.loc["catchability", "unit"].item() == unit


def test_reports_with_no_effort_at_all_use_vessel_days(cli):
    load(cli, simulated_fleet().drop(columns="effort"))
    assert only(assess(cli, "leslie"), "catchability") == pytest.approx(0.025)
    assert set(assess(cli, "leslie", "effort=reported").status) == {"no_effort"}


def test_exclude_keeps_a_vessels_catch_and_where_drops_it(cli):
    reports = simulated_fleet()
    reports.loc[reports.vessel == "B", "effort"] = np.arange(1.0, 9)
    load(cli, reports)
    assert only(assess(cli, "leslie")) != pytest.approx(STOCK, rel=0.1)
    assert only(assess(cli, "leslie", "exclude=vessel = 'B'")) == pytest.approx(STOCK)
    assert only(assess(cli, "leslie", where="vessel = 'A'")) == pytest.approx(STOCK / 2)


def test_excluded_first_days_still_belong_to_the_initial_stock(cli):
    load(cli, simulated_fleet())
    assert only(assess(cli, "leslie", "exclude=date < '2020-09-03'")) == pytest.approx(STOCK)
    later = assess(cli, "leslie", where="date >= '2020-09-03'")
    assert only(later) == pytest.approx(STOCK * 0.95**2)


@both_methods
@pytest.mark.parametrize("lost", [None, 0.0])
def test_catch_with_no_effort_still_depletes(cli, method, lost):
    reports = simulated_fleet()
    load(cli, reports, "whole")
    reports.loc[[2, 4, 11], "effort"] = lost
    load(cli, reports)
    assert only(assess(cli, method)) == pytest.approx(only(assess(cli, method, stock="whole")))


def test_a_condition_that_is_unknown_for_a_report_does_not_exclude_it(cli):
    load(cli, simulated_fleet())
    assert only(assess(cli, "leslie", "exclude=depth_m > 100")) == pytest.approx(STOCK)


def test_a_season_may_cross_new_year(cli):
    load(cli, simulated_fleet("2020-12-28"))
    assert list(assess(cli, "leslie").loc["biomass"].index) == [2020, 2021]
    whole = assess(cli, "leslie", "season_start=09-01")
    assert whole.loc["biomass", "value"].to_dict() == {2020: pytest.approx(STOCK)}


def test_the_order_of_reports_changes_no_digit(cli):
    reports = pd.concat([simulated_fleet()] * 20)
    reports["catch_t"] *= np.random.default_rng(1).lognormal(0, 0.3, len(reports))
    load(cli, reports)
    load(cli, reports.sample(frac=1, random_state=2), "shuffled")
    figures = ["value", "se", "lower", "upper"]
    assert assess(cli, "delury")[figures].equals(assess(cli, "delury", stock="shuffled")[figures])


@pytest.fixture
def awkward_seasons(cli, one_transaction):
    seasons = {
        2015: [100.0, 80, 105, 75, 90, 70],
        2016: [50.0, 60, 72, 80],
        2017: [50.0, 40],
        2018: [0.0, 0, 0],
        2019: [100.0, 90, 81, 72.9],
    }
    under_the_catch = one_vessel(2020, [100.0, 51, 25, 400], [1, 1, 1, None])
    load(cli, pd.concat([*(one_vessel(*season) for season in seasons.items()), under_the_catch]))


@both_methods
@pytest.mark.usefixtures("awkward_seasons")
def test_a_season_with_no_estimate_is_a_result(cli, method):
    estimates = assess(cli, method, "interval=fieller")
    assert list(estimates.loc["biomass", "status"]) == [
        *("ok", "no_decline", "too_few_periods", "no_catch", "ok", "ok")
    ]
    assert (estimates.value > 0).equals(estimates.status == "ok")
    assert cli.sql("FROM estimates WHERE isnan(value + se) OR isnan(upper) OR isinf(upper)").empty
    failed = cli.sql("SELECT DISTINCT year FROM checks WHERE verdict = 'fail' ORDER BY 1")
    assert list(failed.year)[:3] == [2016, 2017, 2018]
    assert "NaN" not in json.dumps(cli("assess", "crab", method, "--json").json())


@pytest.mark.parametrize(
    ("option", "status", "named"),
    [
        (("--set", "exclude=ship = 'B'"), 1, "ship"),
        (("--set", "step=month"), 2, "ten_days"),
        (("--set", "season_start=02-30"), 2, "MM-DD"),
        (("--where", "vessel = 'Z'"), 1, "no daily reports"),
    ],
)
def test_a_bad_call_is_explained_and_stores_nothing(cli, option, status, named):
    load(cli, simulated_fleet())
    assert named in " ".join(cli("assess", "crab", "leslie", *option, status=status).err.split())
    assert cli.sql("FROM runs").empty


@pytest.mark.usefixtures("awkward_seasons")
def test_the_season_table_cuts_off_and_marks_a_limit_under_the_catch(cli):
    assert assess(cli, "leslie").loc[("biomass", 2015), "lower"] < 0
    blocks = adapter("leslie").presentation.diagnostics(stored_run(cli), Language())
    [table] = [block for block in blocks if isinstance(block, Table)]
    biomass, limits = ({row[0]: row[column] for row in table.rows} for column in (3, 4))
    assert limits["2015"].startswith("520*–")
    assert (limits["2016"], limits["2019"]) == ("—", "1,000–1,000")
    assert (biomass["2020"][-1], limits["2020"]) == ("†", "under the catch")
    assert "* The computed lower limit is under the catch" in table.note
    warnings = [block.text for block in blocks if isinstance(block, Paragraph)]
    assert warnings[0].startswith("No estimate for 2016. The catch rate did not fall")


@pytest.mark.parametrize(
    ("method", "code", "heading"),
    [("leslie", "en", "2019: 1,000 t"), ("delury", "ru", "2016: нет оценки")],
)
@pytest.mark.usefixtures("awkward_seasons")
def test_charts_draw_awkward_seasons(cli, method, code, heading):
    assess(cli, method, "exclude=vessel = '{B}'", "ricker=false")
    run, _, presentation = stored_run(cli), Language(code), adapter(method).presentation
    regressions, residuals = (
        vl_convert.vegalite_to_svg(theme.themed(block.chart, _))
        for block in presentation.diagnostics(run, _)
        if isinstance(block, Figure)
    )
    assert heading in regressions
    assert ">2015<" in residuals
    assert "NaN" not in regressions + residuals
    assert "vessel = '{B}'" in presentation.method(run, _)[-1].text


def test_a_run_with_no_catch_rate_has_a_table_and_a_reason_but_no_chart(cli):
    load(cli, simulated_fleet())
    assess(cli, "leslie", "exclude=catch_t >= 0")
    blocks = adapter("leslie").presentation.diagnostics(stored_run(cli), Language())
    assert [type(block) for block in blocks] == [Table, Paragraph]
