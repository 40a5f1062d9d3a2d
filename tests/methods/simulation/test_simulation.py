"""The simulators, held to closed forms and to plain arithmetic that uses no estimator."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from methods.simulation.claws import Claws, simulate_claws
from methods.simulation.crab import (
    CrabSimulator,
    Fishery,
    LifelongMoult,
    Monitoring,
    TerminalMoult,
    random_recruitment,
    simulate_crab,
)
from methods.simulation.ground import Ground
from methods.simulation.production import (
    Index,
    ProductionSimulator,
    ProductionStock,
    simulate_production,
)
from methods.simulation.season import Gear, Season, Vessel, mixed_fleet, simulate_season
from methods.simulation.survey import Stage, SurveyDesign, simulate_survey
from methods.simulation.trawl_fleet import TrawlFleet, simulate_trawl_reports

FLEET = mixed_fleet(10, seed=1)
EXACT = Season(catch_cv=0, effort_cv=0, fishing_share=1)
BIOMASS = pd.Series([1e5, 8e4, 6e4, 5e4], index=range(2020, 2024))
STAGES = {"legal": Stage(2e6, 0.8)}


@pytest.mark.parametrize(
    "simulate",
    [
        lambda seed: simulate_season(Season(), FLEET, seed=seed).reports,
        lambda seed: simulate_survey(SurveyDesign(), STAGES, year=2020, seed=seed).hauls,
        lambda seed: simulate_crab(random_recruitment(8, seed=seed), seed=seed).indices,
        lambda seed: simulate_production(ProductionStock(), [1] * 8, seed=seed).indices,
        lambda seed: simulate_trawl_reports(TrawlFleet(), BIOMASS, seed=seed, tows=20),
        lambda seed: simulate_claws(Claws(), 20, year=2020, seed=seed),
    ],
)
def test_the_seed_alone_decides_the_records(simulate):
    assert simulate(1).equals(simulate(1))
    assert not simulate(1).equals(simulate(2))


def test_a_season_with_no_noise_lies_on_leslies_line():
    days = simulate_season(EXACT, [Vessel("A"), Vessel("B")], seed=1).reports
    slope, intercept = np.polyfit(
        days.groupby("date").catch_t.sum().cumsum().shift(fill_value=0),
        days.groupby("date").catch_t.sum() / days.groupby("date").effort.sum(),
        1,
    )
    assert (-slope, -intercept / slope) == approx((EXACT.catchability, EXACT.biomass_t))


def test_power_and_gear_multiply_the_catch():
    fleet = [Vessel("A"), Vessel("B", power=1.5, gear=Gear("large trap", 2.0))]
    catch = simulate_season(EXACT, fleet, seed=1).reports.groupby("vessel").catch_t.sum()
    assert catch["B"] / catch["A"] == approx(3)


def test_every_tonne_of_a_season_is_accounted_for():
    season = Season(migration_t_per_day=12, migration_from_day=30, unreported_share=0.2)
    result = simulate_season(season, FLEET, seed=1)
    truth = result.truth
    flow = truth.biomass_t.diff().shift(-1) + truth.catch_t
    assert flow[:-1].to_numpy() == approx([0] * 30 + [12] * 53, abs=1e-9)
    assert result.reports.catch_t.sum() == approx(0.8 * truth.catch_t.sum())


def test_a_season_closes_on_its_reported_limit():
    result = simulate_season(Season(catch_limit_t=500, unreported_share=0.1), FLEET, seed=1)
    assert result.reports.catch_t.sum() == approx(500)
    assert len(result.truth) < Season.days


def test_no_fleet_takes_more_than_is_there():
    result = simulate_season(Season(catchability=0.01), FLEET, seed=1)
    assert result.reports.catch_t.sum() == approx(Season.biomass_t)
    assert result.truth.biomass_t.min() == 0


def test_slow_start_and_drift_change_catchability_and_vessels_arrive_in_turn():
    season = replace(EXACT, slow_start_days=10, arrival_days=9, catchability_change=-0.3)
    result = simulate_season(season, FLEET, seed=1)
    relative = result.truth.catchability / season.catchability
    assert (relative.iloc[0], relative.iloc[-1], relative.idxmax()) == approx((0.4, 0.7, 10))
    assert list(result.reports.groupby("date").size()[:10]) == list(range(1, 11))


def test_a_ground_may_cross_the_180th_meridian():
    ground = Ground(((62, 179), (62, 181)), ((61, 179), (61, 181)), (50, 150))
    places = ground.locate(np.array([0.25, 0.75]), np.array([0.0, 0.5]))
    assert places.to_numpy().tolist() == [[62, 179.5, 50], [61.5, -179.5, 100]]


@pytest.mark.parametrize(
    "design",
    [SurveyDesign(), SurveyDesign(patchiness=1.0, empty_share=0.4, catchability=0.25)],
)
def test_surveys_raise_to_the_true_stock_on_average(design):
    rng = np.random.default_rng(1)
    areas = design.strata_table().set_index("stratum").area_km2
    totals = []
    for _ in range(150):
        survey = simulate_survey(design, STAGES, year=2020, seed=rng)
        hauls = survey.hauls
        density = hauls[["catch_n", "catch_kg"]].div(hauls.swept_area_km2, axis=0)
        totals.append(areas @ density.groupby(hauls.stratum).mean() / design.catchability)
    assert survey.raised_abundance == approx([totals[-1].catch_n])
    totals = pd.DataFrame(totals)
    assert (abs(totals.mean() - [2e6, 1.6e6]) < 3 * totals.sem()).all()


def test_patchiness_puts_the_catch_in_few_hauls():
    def top_five(patchiness):
        design = SurveyDesign(patchiness=patchiness)
        catch = simulate_survey(design, STAGES, year=2020, seed=1).hauls.catch_n
        return catch.nlargest(5).sum() / catch.sum()

    assert top_five(0) < 0.3 < 0.5 < top_five(2)


def test_terminal_moult_follows_the_published_equations():
    biology = TerminalMoult(moult_probability=0.9)
    crab = simulate_crab(
        random_recruitment(12, seed=1), seed=1, biology=biology, fishery=Fishery(time=0.7)
    )
    n1, n2, n3 = crab.truth[list(biology.stages)].to_numpy().T
    s, p, r, catch = np.exp(-0.339), 0.9, 0.571, crab.catches.catch_n.to_numpy()
    assert n2[1:] == approx(((p * (1 - r) * n1 + (1 - p * r) * n2) * s)[:-1])
    assert n3[1:] == approx(((n3 * s**0.7 - catch) * s**0.3 + p * r * (n1 + n2) * s)[:-1])


def test_unfished_king_crab_stay_at_their_equilibrium():
    crab = simulate_crab([1e6] * 5, seed=1, biology=LifelongMoult(), fishery=Fishery(rate=0))
    survival = np.exp(-0.2)
    assert crab.truth.biomass_t.to_numpy() == approx(2000 * survival / (1 - survival), rel=1e-4)


def test_the_tac_is_the_rate_times_the_last_survey_two_years_before():
    crab = simulate_crab(
        random_recruitment(8, seed=1), seed=1, monitoring=Monitoring(missing_years=[2004])
    )
    surveyed = crab.indices.query("series == 'legal_large_claw'").set_index("year").value
    tac = crab.catches.set_index("year").tac_t
    assert 2004 not in surveyed
    assert list(tac[[2005, 2006, 2007]]) == approx(list(0.15 * 800 * surveyed[[2003, 2003, 2005]]))


def test_the_errors_of_a_years_stages_have_the_stated_size_and_correlation():
    crab = simulate_crab([1e7] * 2000, seed=1, monitoring=Monitoring(stage_correlation=0.7))
    stages = list(TerminalMoult.stages)
    seen = crab.indices.pivot(index="year", columns="series", values="value")
    errors = np.log(1e6 * seen[stages] / crab.truth[stages])
    assert list(errors.std()) == approx([0.2] * 3, abs=0.01)
    assert errors.corr().iloc[0, 2] == approx(0.7, abs=0.04)


def test_a_survey_after_the_fishery_misses_the_catch():
    crab = simulate_crab(
        [1e7],
        seed=1,
        fishery=Fishery(time=0.2, unreported_share=0.5),
        monitoring=Monitoring(survey_time=0.6, survey_sd=0),
    )
    survival = np.exp(-0.339)
    left = crab.truth.legal_large_claw[2001] * survival**0.2 - 2 * crab.catches.catch_n[0]
    assert crab.indices.value.iloc[-1] * 1e6 == approx(left * survival**0.4)


@pytest.mark.parametrize("shape", [0.6, 1.0, 2.0])
def test_fishing_at_fmsy_leads_to_bmsy_and_the_largest_surplus(shape):
    stock = ProductionStock(shape=shape, process_sd=0)
    last = simulate_production(stock, [1] * 150, seed=1).truth.iloc[-1]
    assert (last.b_bmsy, last.catch_t) == approx((1, stock.msy_t))
    largest = max(stock.surplus_t(b) for b in np.linspace(1, stock.k_t, 2000))
    assert largest == approx(stock.msy_t, rel=1e-5)


def test_indices_have_their_gaps_and_creep_and_catch_goes_unreported():
    index = Index(log_sd=0, years=[1991, 1993], creep=0.1)
    result = simulate_production(
        ProductionStock(), [1] * 3, seed=1, indices=[index], unreported_share=0.25
    )
    expected = result.truth.biomass_t[[1991, 1993]] * [0.001, 0.00121]
    assert list(result.indices.value) == approx(list(expected))
    assert list(result.catches.catch_t) == approx(list(0.75 * result.truth.catch_t))


def test_trawl_reports_add_up_to_the_catch():
    reports = simulate_trawl_reports(TrawlFleet(), BIOMASS, seed=1, catch_t=BIOMASS / 20)
    assert list(reports.groupby(reports.date.dt.year).catch_t.sum()) == approx(list(BIOMASS / 20))
    assert (reports.effort > 0).all() and (reports.catch_t == 0).any()


def test_fleet_renewal_hides_a_decline_that_each_vessel_sees():
    reports = simulate_trawl_reports(TrawlFleet(), BIOMASS, seed=1, tows=20_000)
    rate, year = reports.catch_t / reports.effort, reports.date.dt.year
    raw = rate.groupby(year).mean()
    by_vessel = rate.groupby([year, reports.vessel]).mean()
    # The thinnest vessel-years have 150 tows with a CV near 1: an error of 2% in the median.
    assert (by_vessel[2023] / by_vessel[2020]).median() == approx(0.5, rel=0.06)
    assert raw[2023] / raw[2020] > 0.7


def test_claws_fall_in_two_bands_in_the_stated_shares():
    claws = Claws()
    males = simulate_claws(claws, 20_000, year=2020, seed=1)
    height = np.log(males.chela_height_mm) - claws.slope * np.log(males.carapace_width_mm)
    bands = height.groupby(males.large_claw).mean() - claws.intercept
    assert list(bands) == approx([0, claws.gap], abs=0.002)
    near_half = males[males.carapace_width_mm.between(114, 120)]
    assert near_half.large_claw.mean() == approx(0.5, abs=0.03)


def test_field_records_are_rounded_and_hold_impossible_claws():
    males = simulate_claws(Claws(rounding_mm=1, mistake_share=0.1), 2000, year=2020, seed=1)
    assert (males.chela_height_mm % 1 == 0).all()
    assert (males.chela_height_mm / males.carapace_width_mm > 0.35).mean() == approx(
        0.05, abs=0.015
    )


def test_a_closure_stops_the_fleet_while_a_fading_flow_goes_on():
    season = Season(closed_days=range(10, 20), migration_t_per_day=50, migration_persistence=0.9)
    simulated = simulate_season(season, mixed_fleet(6, seed=1), seed=1)
    truth = simulated.truth
    assert not simulated.reports["date"].isin(truth["date"][10:20]).any()
    flow = np.diff(truth["biomass_t"]) + truth["catch_t"][:-1].to_numpy()
    assert np.allclose(flow, 50 * 0.9 ** np.arange(season.days - 1))


def test_a_production_stock_is_fished_and_observed_year_by_year():
    exact = [Index(catchability=1, log_sd=0)]
    stock = ProductionStock(k_t=1000, r=0.4, psi=0.5, process_sd=0)
    simulator = ProductionSimulator(stock, seed=1, indices=exact, unreported_share=0.5)
    assert simulator.step(200) == approx(200)
    assert list(simulator.observe().indices["value"]) == approx([500])
    # 500 + 0.4 x 500 x (1 - 0.5) - 200 is left, of which no more than 95% can be taken.
    assert simulator.step(1e6) == approx(380)
    seen = simulator.observe()
    assert seen.indices[["year", "value"]].to_numpy().ravel() == approx([1992, 400])
    assert list(seen.catches["catch_t"]) == approx([190])


def test_a_crab_stock_gives_what_it_can_and_each_years_records_once():
    simulator = CrabSimulator([1e7] * 3, seed=1, monitoring=Monitoring(survey_sd=0))
    taken = [simulator.step(500), simulator.step(1e9)]
    seen, truth = simulator.observe(), simulator.truth()
    assert taken == approx([500, 0.8 * truth.at[2002, "fishable_t"]])
    assert list(seen.catches["catch_t"]) == approx(taken)
    assert simulator.surveyed_t[2002] == approx(truth.at[2002, "biomass_t"])
    simulator.step(0)
    assert set(simulator.observe().indices["year"]) == {2003}
