"""Years of tow-by-tow reports from a fleet whose raw catch rate misleads."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from methods.simulation.base import Seed, gamma_noise
from methods.simulation.ground import Ground
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class TrawlFleet:
    """A fleet, and what besides the stock decides its catch per hour.

    With `renewal` the weaker vessels fish mostly in the early years and the stronger in the late
    ones, which hides a decline until vessels are allowed for; 0 mixes them evenly. The three
    effects are amplitudes on the log scale.
    """

    vessels: int = 12
    power_sd: float = 0.35
    renewal: float = 4.0
    catchability: float = 1e-5  # share of the stock that the standard vessel takes in an hour
    hours: float = 5.0
    depth_effect: float = 0.8
    season_effect: float = 0.25
    position_effect: float = 0.3
    relief: float = 0.25  # how far an isobath wanders, as a share of the ground's width
    tweedie_power: float = 1.5
    dispersion: float = 1.2
    ground: Ground = field(default_factory=lambda: Ground(depths_m=(500.0, 1400.0)))


def simulate_trawl_reports(
    fleet: TrawlFleet,
    biomass_t: pd.Series,
    *,
    seed: Seed,
    tows: int = 500,
    catch_t: pd.Series | None = None,
) -> pd.DataFrame:
    """Report `tows` tows a year or, given `catch_t`, as many as it takes to land that catch.

    Both series are indexed by year. A tow's catch in tonnes is Tweedie, with the mean

        q B hours x vessel power x exp(depth effect + season effect + position effect)

    so the true index is `biomass_t` over its geometric mean.
    """
    rng = np.random.default_rng(seed)
    power = np.sort(rng.lognormal(0, fleet.power_sd, fleet.vessels))
    years = []
    for progress, (year, biomass) in zip(
        np.linspace(-1, 1, len(biomass_t)), biomass_t.items(), strict=True
    ):
        presence = np.exp(fleet.renewal * progress * np.linspace(-0.5, 0.5, fleet.vessels))
        reports = _tow(fleet, year, biomass, power, presence, tows, rng)
        if catch_t is not None:
            while reports["catch_t"].sum() < catch_t[year]:
                more = _tow(fleet, year, biomass, power, presence, len(reports), rng)
                reports = pd.concat([reports, more], ignore_index=True)
            reports = _until_landed(reports, catch_t[year])
        years.append(reports)
    return pd.concat(years).sort_values(["date", "vessel"], ignore_index=True)


def _tow(
    fleet: TrawlFleet,
    year: int,
    biomass_t: float,
    power: Floats,
    presence: Floats,
    tows: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    vessel = rng.choice(fleet.vessels, tows, p=presence / presence.sum())
    day = rng.integers(0, 365, tows)
    along, across = rng.beta(2, 2, (2, tows))
    hours = fleet.hours * gamma_noise(rng, 0.3, tows)
    effects = (
        fleet.depth_effect * (0.25 - 4 * (across - 0.55) ** 2)
        + fleet.season_effect * np.cos(2 * np.pi * (day - 170) / 365)
        + fleet.position_effect * np.sin(2 * np.pi * along)
    )
    mean_t = fleet.catchability * biomass_t * hours * power[vessel] * np.exp(effects)
    reports = pd.DataFrame(
        {
            "date": pd.Timestamp(year, 1, 1) + pd.to_timedelta(day, unit="D"),
            "vessel": [f"SIM-T{i + 1:02d}" for i in vessel],
            "gear": "bottom trawl",
            "effort": hours,
            "catch_t": _tweedie(rng, mean_t, fleet.tweedie_power, fleet.dispersion),
        }
    )
    # Gullies and ridges bend the isobaths, so that position alone does not give the depth.
    offshore = np.clip(across + fleet.relief * np.sin(60 * np.pi * along), 0, 1)
    places = fleet.ground.locate(along, offshore)
    return reports.join(places.assign(depth_m=fleet.ground.locate(along, across)["depth_m"]))


def _tweedie(rng: np.random.Generator, mean: Floats, power: float, dispersion: float) -> Floats:
    """A Poisson number of gamma lumps, with variance dispersion x mean^power (1 < power < 2)."""
    lumps = rng.poisson(mean ** (2 - power) / (dispersion * (2 - power)))
    scale = dispersion * (power - 1) * mean ** (power - 1)
    return rng.gamma(lumps * (2 - power) / (power - 1), scale)


def _until_landed(reports: pd.DataFrame, catch_t: float) -> pd.DataFrame:
    """The tows that make up the catch, the last one cut short."""
    before = reports["catch_t"].cumsum() - reports["catch_t"]
    needed = reports[before < catch_t]
    part = ((catch_t - before[needed.index]) / needed["catch_t"]).clip(upper=1.0)
    return needed.assign(effort=needed["effort"] * part, catch_t=needed["catch_t"] * part)
