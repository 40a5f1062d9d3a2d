"""Indices as a user makes them: import, assess, draw, and feed to a model."""

import numpy as np
import pandas as pd
import pytest
import vl_convert

from methods.simulation.trawl_fleet import TrawlFleet, simulate_trawl_reports
from reports.common import theme
from reports.common.blocks import Figure, Table
from reports.common.language import Language
from tests.methods.csa import truth as csa_truth
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter

pytestmark = pytest.mark.usefixtures("one_transaction")

BIOMASS = pd.Series([5e4, 4e4, 3e4, 3.5e4], index=range(2010, 2014))
both_methods = pytest.mark.parametrize("method", ["cpue_glm", "cpue_gam"])


def load(cli, kind, table, name=None):
    table.to_csv(f"{name or kind}.csv", index=False)
    cli("import", kind, f"{name or kind}.csv", "--stock", "fish")


def assess(cli, method, *settings, status=0):
    options = [part for setting in settings for part in ("--set", setting)]
    return cli("assess", "fish", method, *options, status=status)


def run_of(cli, assessment, **options):
    return next(r for r in latest_runs(Warehouse(cli.db, **options)) if r.assessment == assessment)


def blocks(run, language="en"):
    presentation, _ = adapter(run.method).presentation, Language(language)
    return presentation.method(run, _) + presentation.diagnostics(run, _)


def trawls(biomass=BIOMASS, tows=200):
    return simulate_trawl_reports(TrawlFleet(), biomass, seed=1, tows=tows)


def test_rs_index_from_the_command_line(cli, shared_data):
    folder = shared_data / "barents_king_crab"
    cli("import", "daily_reports", folder / "operations.csv", "--stock", "fish")
    assess(cli, "cpue_glm", "factors=month,vessel,gear")
    found = cli.sql("SELECT year, value, se FROM estimates WHERE quantity = 'index' ORDER BY year")
    expected = pd.read_csv(folder / "expected_cpue_glm.csv").query("family == 'lognormal'")
    np.testing.assert_allclose(
        found.to_numpy(float), expected[["year", "value", "se_log"]], rtol=1e-5
    )


@both_methods
def test_a_kept_column_is_a_factor_and_readers_see_no_vessel_or_captain(cli, method):
    reports = trawls()
    reports["ship's master"] = np.resize(["O'Captain $1", 'Капитан "Б"', None], len(reports))
    load(cli, "daily_reports", reports)
    family = ["family=auto"] if method == "cpue_glm" else []
    assess(cli, method, "factors=vessel,ship's master", *family)

    analysts = blocks(run_of(cli, method), "ru")
    figures = [block for block in analysts if isinstance(block, Figure)]
    drawn = "".join(
        vl_convert.vegalite_to_svg(theme.themed(f.chart, Language("ru"))) for f in figures
    )
    assert all(text in drawn for text in ("SIM-T01", "Captain $1", "(не указано)", "Влияние"))
    assert all(figure.dashboard_only for figure in figures if "SIM-T" in figure.data.to_csv())

    shared = run_of(cli, method, shared=True)
    tables = [shared.estimates, shared.checks, *map(shared.table, shared.table_names)]
    assert not any(word in table.to_csv() for table in tables for word in ("SIM-T", "Captain"))
    assert len(blocks(shared)) == len(analysts) - 2


@both_methods
def test_one_year_is_a_result_with_a_reason_and_a_wrong_factor_an_error(cli, method):
    load(cli, "daily_reports", trawls(BIOMASS[:1]))
    assert "at least two years" in assess(cli, method).out
    assert "at least two years" in blocks(run_of(cli, method))[-1].text
    assert "Choose from: month, vessel" in assess(cli, method, "factors=gaer", status=1).err
    assert "no daily reports" in cli("assess", "fish", method, "--where", "false", status=1).err


def test_reading_in_parts_stores_the_same_inputs(cli, monkeypatch):
    load(cli, "daily_reports", trawls())
    assess(cli, "cpue_glm", "factors=vessel,gear")
    whole = run_of(cli, "cpue_glm").inputs()["reports"]
    monkeypatch.setattr("zapas.adapters.cpue.ROWS_IN_A_PART", 150)
    assess(cli, "cpue_glm", "factors=vessel,gear")
    pd.testing.assert_frame_equal(run_of(cli, "cpue_glm").inputs()["reports"], whole)


def crab_with_a_fleet(cli):
    """Reports up to the last year but one are loaded; the last year's are returned."""
    truth = csa_truth.simulate("terminal_moult", seed=2, years=14)
    legal = pd.Series(truth.legal / 1000, index=2000 + np.arange(14))
    reports = trawls(legal, tows=150)
    load(cli, "indices", truth.indices)
    load(cli, "catches", truth.catches)
    load(cli, "daily_reports", reports[reports["date"].dt.year < 2013])
    assess(cli, "cpue_glm", "family=tweedie")
    return truth, reports[reports["date"].dt.year == 2013]


def test_an_index_feeds_csa_with_its_errors_and_is_refreshed_first(cli):
    truth, last_year = crab_with_a_fleet(cli)
    load(cli, "daily_reports", last_year, "more")
    stages = ",".join(truth.settings["stages"])
    assess(cli, "csa", f"stages={stages}", "cpue=cpue_glm", "replicates=0", "peels=0")

    index, model = run_of(cli, "cpue_glm"), run_of(cli, "csa")
    assert (index.id, model.id, index.settings["family"]) == (2, 3, "tweedie")
    fed = model.inputs()["indices"].query("series == 'cpue_glm'")
    assert list(fed["year"]) == list(range(2000, 2014))
    np.testing.assert_array_equal(fed[["value", "se_log"]], index.rows("index")[["value", "se"]])
    assert np.abs(np.log(model.rows("abundance", "legal")["value"] / truth.legal)).mean() < 0.15

    assess(cli, "cpue_glm", "family=gamma")
    assert run_of(cli, "csa").out_of_date


def test_an_index_feeds_the_production_model_and_is_refreshed_first(cli):
    years = np.arange(2000, 2012)
    reports = trawls(pd.Series(np.geomspace(6e4, 3e4, 12), index=years), tows=100)
    load(cli, "catches", pd.DataFrame({"year": years, "catch_t": 5000.0}))
    load(cli, "daily_reports", reports[reports["date"].dt.year < 2011])
    assess(cli, "cpue_gam", "smooths=depth")
    load(cli, "daily_reports", reports[reports["date"].dt.year == 2011], "more")
    priors = ["k_prior={median=60000, log_sd=0.5}", "r_prior={median=0.2, log_sd=0.3}"]
    assess(cli, "production", "series=cpue_gam", "past_forecasts=false", *priors)
    fed, index = (
        run_of(cli, "production").inputs()["indices"],
        run_of(cli, "cpue_gam").rows("index"),
    )
    assert list(fed["year"]) == list(years)
    np.testing.assert_array_equal(fed[["value", "se_log"]], index[["value", "se"]])


def test_a_model_says_when_its_feed_failed_a_check(cli):
    truth = csa_truth.simulate("terminal_moult", seed=2, years=8)
    load(cli, "indices", truth.indices)
    load(cli, "catches", truth.catches)
    seasons = {year: [10, 9, 8, 7] for year in range(2000, 2008)} | {2003: [50, 10, 2, 15]}
    rows = [
        (f"{year}-09-0{day}", "A", catch, 1)
        for year, catches in seasons.items()
        for day, catch in enumerate(catches, 1)
    ]
    load(cli, "daily_reports", pd.DataFrame(rows, columns=["date", "vessel", "catch_t", "effort"]))
    assess(cli, "leslie", "step=day")
    stages = ",".join(truth.settings["stages"])
    assess(cli, "csa", f"stages={stages}", "cpue=leslie.biomass", "replicates=0", "peels=0")
    warning = run_of(cli, "csa").checks.query("name == 'feed'")
    assert warning["subject"].item() == "leslie.biomass: 2003"


def changing_gear(days=12, old_until=12, new_from=3):
    """A stock of 1,000 t that falls exactly, while traps three times as good come into use."""
    rows, stock = [], 1000.0
    for day, date in enumerate(pd.date_range("2020-09-01", periods=days)):
        fleet = [("A", "old", 1), ("B", "old", 1)] * (day < old_until)
        fleet += [(f"N{n}", "new", 3) for n in range(min(day - new_from + 1, 3))]
        hauls = [
            (date, vessel, gear, 4e-4 * power * 10 * stock, 10) for vessel, gear, power in fleet
        ]
        stock -= sum(haul[3] for haul in hauls)
        rows += hauls
    return pd.DataFrame(rows, columns=["date", "vessel", "gear", "catch_t", "effort"])


def biomass(cli, method, *settings):
    assess(cli, method, "step=day", *settings)
    return run_of(cli, method).rows("biomass")["value"].item()


@pytest.mark.parametrize(
    "settings", [["standardise=gear"], ["standardise=vessel,gear", "effort=vessel_days"]]
)
def test_standardised_effort_recovers_a_stock_that_better_gear_hides(cli, settings):
    load(cli, "daily_reports", changing_gear())
    assert np.isnan(biomass(cli, "leslie"))
    assert biomass(cli, "leslie", *settings) == pytest.approx(1000, rel=1e-6)
    # DeLury's continuous model is a little off for a stock that is fished in daily steps.
    assert biomass(cli, "delury", *settings) == pytest.approx(1000, rel=0.03)


def test_fishing_powers_are_stored_and_excluded_reports_do_not_set_them(cli):
    reports = changing_gear()
    reports.loc[reports["vessel"] == "B", "effort"] = 70
    load(cli, "daily_reports", reports)
    found = biomass(cli, "leslie", "standardise=gear", "exclude=vessel = 'B'")
    assert found == pytest.approx(1000, rel=1e-6)
    run = run_of(cli, "leslie", shared=True)
    power = run.table("powers").set_index("level")["power"]
    assert power["new"] / power["old"] == pytest.approx(3)
    assert any(isinstance(block, Table) and "gear" in block.caption for block in blocks(run))


def test_gears_that_never_fished_together_are_not_converted(cli):
    load(cli, "daily_reports", changing_gear(old_until=3))
    assert biomass(cli, "leslie", "standardise=gear") == pytest.approx(1000, rel=1e-6)
    run = run_of(cli, "leslie")
    assert run.checks.query("name == 'unlinked_catch'")["verdict"].item() == "warn"
    assert run.table("seasons")["periods_fitted"].item() == 9


@pytest.mark.parametrize("factor", ["month", "week"])
def test_standardising_by_time_is_refused(cli, factor):
    load(cli, "daily_reports", changing_gear())
    assert "erase the decline" in assess(cli, "leslie", f"standardise={factor}", status=2).err
