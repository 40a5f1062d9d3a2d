"""The demo's simulated basin: six stocks, their records and their truth.

The zones and the species are real. Every number, vessel and position is invented.
"""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from methods.simulation.animals import simulate_landed, simulate_specimens, tows_of
from methods.simulation.crab import (
    Fishery,
    LifelongMoult,
    Monitoring,
    SimulatedCrab,
    TerminalMoult,
    simulate_crab,
)
from methods.simulation.ground import Ground
from methods.simulation.production import ProductionStock, simulate_production
from methods.simulation.season import Gear, Season, Vessel, mixed_fleet, simulate_season
from methods.simulation.survey import Stage, Stratum, SurveyDesign, simulate_survey
from methods.simulation.trawl_fleet import TrawlFleet, simulate_trawl_reports

LAST_YEAR = 2025
# The next year has its TAC, and the king crab's season has been reported up to this day.
LAST_REPORT = pd.Timestamp(LAST_YEAR + 1, 12, 13)

OLYUTORSKY_BAY = Ground(((60.2, 167.3), (60.25, 169.3)), ((59.85, 167.3), (59.9, 169.3)), (40, 160))
NAVARIN_SHELF = Ground(((61.9, 178.9), (62.3, 181.0)), ((61.4, 179.2), (61.8, 181.3)), (70, 170))
KURIL_SLOPE = Ground(((49.0, 155.6), (50.4, 157.4)), ((48.8, 155.9), (50.2, 157.7)), (500, 1400))
KAMCHATKA_SLOPE = Ground(
    ((51.2, 158.1), (52.6, 159.0)), ((51.1, 158.4), (52.5, 159.3)), (500, 1400)
)
PRIMORYE_SHELF = Ground(
    ((42.55, 131.6), (42.6, 132.8)), ((42.35, 131.6), (42.45, 132.8)), (50, 110)
)


@dataclass(frozen=True)
class StockRecords:
    """One stock's tables, each named after its file. `truth` holds the commercial `biomass_t` by
    `year` and, for the crabs, the `ground_t` within reach of the traps when the season opens."""

    truth: pd.DataFrame
    hauls: pd.DataFrame | None = None
    strata: pd.DataFrame | None = None
    indices: pd.DataFrame | None = None
    catches: pd.DataFrame | None = None
    daily_reports: pd.DataFrame | None = None
    tows: pd.DataFrame | None = None
    specimens: pd.DataFrame | None = None
    catch_samples: pd.DataFrame | None = None


def simulate_basin() -> dict[str, StockRecords]:
    """Every simulated stock, by its id."""
    return {
        "tanner-crab": tanner_crab(),
        "king-crab": king_crab(),
        "grenadier-kuril": grenadier(KURIL_SLOPE, k_t=180_000, peak_f_fmsy=1.7, seed=1),
        "grenadier-kamchatka": grenadier(KAMCHATKA_SLOPE, k_t=200_000, peak_f_fmsy=0.8, seed=2),
        "anchovy": anchovy(),
        "flounder": flounder(),
    }


def tanner_crab(seed: int = 1) -> StockRecords:
    """Two strong year classes lift the TAC, which peaks when they are already gone."""
    rng = np.random.default_rng(seed)
    prerecruits_millions = [9, 11, 8, 12, 10, 7, 9, 12, 10, 8, 11, 22, 42, 5, 2.5, 3, 9, 15, 10]
    design = SurveyDesign(
        strata=(
            Stratum("40-80 m", 1400, 22, 0.7),
            Stratum("80-120 m", 1800, 40, 1.5),
            Stratum("120-160 m", 1100, 18, 0.8),
        ),
        swept_area_km2=0.02,
        empty_share=0.08,
        ground=OLYUTORSKY_BAY,
    )
    biology = TerminalMoult()
    crab = simulate_crab(
        np.multiply(prerecruits_millions, 1e6),
        seed=rng,
        first_year=2008,
        biology=biology,
        fishery=Fishery(rate=0.21, time=0.3, uptake=(0.93, 0.99)),
        monitoring=Monitoring(design=design),
    )
    fleet = mixed_fleet(34, seed=rng, gears=(Gear(), Gear(), Gear("pyramid trap", 1.25)))
    season = Season(catchability=1.2e-6, opening=date(2016, 9, 1), days=120, slow_start_days=6)
    season = replace(season, ground=OLYUTORSKY_BAY, arrival_days=8)
    records = _crab_records(crab, design, fleet, season, ground_share=0.85, rng=rng)
    assert records.daily_reports is not None and records.hauls is not None
    # The last surveys already meet the young of three more year classes.
    classes = dict(enumerate(np.multiply([*prerecruits_millions, 9, 11, 10], 1e6), 2008))
    specimens = simulate_specimens(records.hauls, crab.truth, classes, seed=rng, biology=biology)
    samples = [
        simulate_landed(300, seed=rng, biology=biology).assign(date=date(year, 10, 15))
        for year in (2021, 2023, 2025)
    ]
    return replace(
        records,
        daily_reports=records.daily_reports[records.daily_reports["date"].dt.year <= LAST_YEAR],
        hauls=None,
        tows=tows_of(records.hauls),
        specimens=specimens.drop(columns="large_claw"),
        catch_samples=pd.concat(samples),
    )


def king_crab(seed: int = 1) -> StockRecords:
    """Steady recruitment and a low rate; each season runs from November into the next year."""
    rng = np.random.default_rng(seed)
    design = SurveyDesign(
        strata=(Stratum("70-120 m", 3900, 45, 1.4), Stratum("120-170 m", 3100, 25, 0.7)),
        swept_area_km2=0.06,
        empty_share=0.1,
        month=7,
        ground=NAVARIN_SHELF,
    )
    crab = simulate_crab(
        np.linspace(2.6e6, 3.4e6, 17) * rng.lognormal(0, 0.3, 17),
        seed=rng,
        first_year=2010,
        biology=LifelongMoult(),
        fishery=Fishery(rate=0.12, time=0.45, uptake=(0.95, 1.0)),
        monitoring=Monitoring(design=design),
    )
    fleet = mixed_fleet(30, seed=rng, gears=(Gear("rectangular trap"),))
    fleet = tuple(replace(v, name=v.name.replace("-", "-K"), traps=v.traps / 4) for v in fleet)
    season = Season(catchability=5e-6, opening=date(2019, 11, 1), days=135, ground=NAVARIN_SHELF)
    return _crab_records(crab, design, fleet, season, ground_share=0.45, rng=rng)


def _crab_records(
    crab: SimulatedCrab,
    design: SurveyDesign,
    fleet: tuple[Vessel, ...],
    first_season: Season,
    *,
    ground_share: float,
    rng: np.random.Generator,
) -> StockRecords:
    """Add daily reports that make up each year's catch, from the first season's year on."""
    assert crab.hauls is not None
    truth = crab.truth.assign(ground_t=ground_share * crab.truth["fishable_t"])
    seasons = []
    for year in truth.loc[first_season.opening.year :].index:
        season = replace(
            first_season,
            biomass_t=truth.at[year, "ground_t"],
            catch_limit_t=truth.at[year, "catch_t"],
            opening=first_season.opening.replace(year=year),
        )
        seasons.append(simulate_season(season, _enough_vessels(season, fleet), seed=rng).reports)
    reports = pd.concat(seasons)
    return StockRecords(
        hauls=crab.hauls[crab.hauls["year"] <= LAST_YEAR].sort_values(["haul"], kind="stable"),
        strata=design.strata_table(),
        truth=truth[["biomass_t", "ground_t"]].reset_index(),
        catches=_known_so_far(crab.catches),
        daily_reports=reports[reports["date"] <= LAST_REPORT],
    )


def _enough_vessels(season: Season, fleet: tuple[Vessel, ...]) -> tuple[Vessel, ...]:
    """A larger quota draws more vessels: enough to take it in two thirds of the season."""
    assert season.catch_limit_t is not None
    needed = -np.log(1 - season.catch_limit_t / season.biomass_t) / (season.days * 2 / 3)
    strength = np.cumsum([v.power * v.gear.efficiency * v.traps for v in fleet])
    daily_share = season.catchability * season.fishing_share * strength
    return fleet[: np.searchsorted(daily_share, needed) + 1]


def _known_so_far(catches: pd.DataFrame) -> pd.DataFrame:
    """The year after the last has its TAC and no catch yet."""
    landed = catches.columns.intersection(["catch_t", "catch_n"])
    return catches.assign(**catches[landed].where(catches["year"] <= LAST_YEAR))


def grenadier(ground: Ground, *, k_t: float, peak_f_fmsy: float, seed: int) -> StockRecords:
    """A slow-growing stock under a fishery that builds up, peaks, eases and under-reports."""
    rng = np.random.default_rng(seed)
    years = np.arange(1996, LAST_YEAR + 2)
    pressure = peak_f_fmsy * np.interp(years, [1996, 2004, 2014, 2020, 2026], [0.1, 0.4, 1, 1, 0.7])
    stock = simulate_production(
        ProductionStock(k_t=k_t, r=0.1, psi=0.7, process_sd=0.03),
        pressure * rng.lognormal(0, 0.1, len(years)),
        seed=rng,
        first_year=1996,
        unreported_share=0.12,
    )
    biomass_t, catch_t = stock.truth["biomass_t"], stock.catches.set_index("year")["catch_t"]
    design = SurveyDesign(
        strata=(
            Stratum("500-800 m", 2100, 18, 0.6),
            Stratum("800-1100 m", 1900, 26, 1.5),
            Stratum("1100-1400 m", 1700, 16, 1.0),
        ),
        swept_area_km2=0.05,
        catchability=0.6,
        haul_cv=0.6,
        month=8,
        ground=ground,
    )
    surveys = [
        _weighed_survey(design, biomass_t[year], 3.5, year, rng)
        for year in range(1998, LAST_YEAR + 1, 3)
    ]
    fleet = TrawlFleet(vessels=8, power_sd=0.25, catchability=4 / k_t, ground=ground)
    reported = biomass_t.loc[2012:LAST_YEAR]
    tac_t = (catch_t / rng.uniform(0.7, 0.95, len(years))).round(-2)
    return StockRecords(
        hauls=pd.concat(surveys),
        strata=design.strata_table(),
        truth=biomass_t.reset_index(),
        catches=_in_two_sources(_known_so_far(stock.catches.assign(tac_t=tac_t.to_numpy()))),
        daily_reports=simulate_trawl_reports(fleet, reported, seed=rng, catch_t=catch_t),
    )


def _in_two_sources(catches: pd.DataFrame) -> pd.DataFrame:
    """For five years the landings miss a third of the catch that the logbooks show."""
    disputed = catches["year"].between(2000, 2004)
    landings = catches.assign(catch_t=catches["catch_t"] * (1 - disputed / 3), source="landings")
    logbooks = catches.loc[disputed, ["year", "catch_t"]].assign(source="logbooks")
    return pd.concat([landings, logbooks]).sort_values(["year", "source"])


def anchovy(seed: int = 1) -> StockRecords:
    """A shoaling fish that swings from year to year, known from patchy hauls alone."""
    rng = np.random.default_rng(seed)
    biomass_t = pd.Series([42, 55, 31, 24, 38, 67, 58, 49], range(2018, LAST_YEAR + 1)) * 1000.0
    design = SurveyDesign(
        strata=(Stratum("inshore", 1000, 45, 1.6), Stratum("offshore", 900, 25, 0.6)),
        swept_area_km2=0.004,
        catchability=0.25,
        haul_cv=0.5,
        empty_share=0.2,
        patchiness=0.7,
        month=9,
        ground=PRIMORYE_SHELF,
    )
    surveys = [_weighed_survey(design, t, 0.015, year, rng) for year, t in biomass_t.items()]
    return StockRecords(
        hauls=pd.concat(surveys).drop(columns="catch_n"),
        strata=design.strata_table(),
        truth=biomass_t.rename_axis("year").reset_index(name="biomass_t"),
    )


def flounder(seed: int = 1) -> StockRecords:
    """A stock that rose and is easing off, known only from a survey's catch in an hour."""
    rng = np.random.default_rng(seed)
    years = np.arange(LAST_YEAR - 13, LAST_YEAR + 1)
    biomass_t = 30_000 * (1 + 0.35 * np.sin((years - years[0] - 3) / 3.5))
    # Each TAC was set two years ahead, so that of the year after the last is known too.
    tacs_t = (0.1 * np.r_[biomass_t[0], biomass_t[0], biomass_t[:-1]]).round(-1)
    catches_t = np.r_[(tacs_t[:-1] * rng.uniform(0.85, 1, len(years))).round(), np.nan]
    index = biomass_t / 100 * rng.lognormal(0, 0.08, len(years))
    return StockRecords(
        indices=pd.DataFrame(
            {"year": years, "series": "survey", "value": index, "se_log": 0.08, "unit": "kg/h"}
        ),
        catches=pd.DataFrame(
            {"year": [*years, LAST_YEAR + 1], "catch_t": catches_t, "tac_t": tacs_t}
        ),
        truth=pd.DataFrame({"year": years, "biomass_t": biomass_t}),
    )


def _weighed_survey(
    design: SurveyDesign, biomass_t: float, weight_kg: float, year: int, rng: np.random.Generator
) -> pd.DataFrame:
    stages = {"all": Stage(1000 * biomass_t / weight_kg, weight_kg)}
    hauls = simulate_survey(design, stages, year=year, seed=rng).hauls
    return hauls.drop(columns="stage").sort_values("haul")
