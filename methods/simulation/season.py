"""One season of daily reports from a mixed trap fleet that depletes its ground."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from methods.simulation.base import Seed, gamma_noise, lognormal_noise
from methods.simulation.ground import Ground
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class Gear:
    """A kind of trap, and its catch relative to the standard one."""

    name: str = "conical trap"
    efficiency: float = 1.0


@dataclass(frozen=True)
class Vessel:
    """`power` multiplies the catch of each trap; `traps` is the number hauled on a mean day."""

    name: str
    power: float = 1.0
    gear: Gear = field(default_factory=Gear)
    traps: float = 400.0


def mixed_fleet(
    size: int, *, seed: Seed, power_sd: float = 0.25, gears: Sequence[Gear] = (Gear(),)
) -> tuple[Vessel, ...]:
    """Vessels SIM-01, SIM-02, ... of lognormal power and size, which take the gears in turn."""
    rng = np.random.default_rng(seed)
    power, capacity = lognormal_noise(rng, power_sd, (2, size))
    return tuple(
        Vessel(f"SIM-{i + 1:02d}", power[i], gears[i % len(gears)], Vessel.traps * capacity[i])
        for i in range(size)
    )


@dataclass(frozen=True)
class Season:
    """A season's truth. The defaults meet Leslie's assumptions; the last group breaks them.

    Catchability is the share of the stock that one standard trap takes in one haul.
    """

    biomass_t: float = 5000.0
    catchability: float = 1.5e-6
    opening: date = date(2024, 9, 2)
    days: int = 84
    catch_limit_t: float | None = None  # the season closes once this much is reported
    closed_days: range = range(0)  # on which the whole fleet stops; the first day is 0
    fishing_share: float = 0.85  # the chance that a vessel fishes on a given day
    effort_cv: float = 0.15
    catch_cv: float = 0.25
    ground: Ground = field(default_factory=Ground)

    slow_start_days: int = 0  # catch rates climb from 40% to full while the fleet finds the crab
    arrival_days: int = 0  # vessels join one by one over this many days
    migration_t_per_day: float = 0.0  # net flow onto the ground; negative for a flow away
    migration_from_day: int = 0
    migration_persistence: float = 1.0  # the share of a day's flow that the next day keeps
    migration_sd: float = 0.0  # of the flow's random change from day to day, t
    catchability_change: float = 0.0  # -0.3 is a steady fall of 30% from first day to last
    unreported_share: float = 0.0  # of every catch
    weather_sd: float = 0.0  # of the logarithm of a day's catchability, shared by the fleet
    weather_persistence: float = 0.0  # the correlation of that from one day to the next


@dataclass(frozen=True)
class SimulatedSeason:
    """`reports` has a row for each vessel-day. `truth` has one for each day, with `date`,
    `biomass_t` in the morning, `catchability`, and `catch_t` whether reported or not."""

    reports: pd.DataFrame
    truth: pd.DataFrame


def simulate_season(season: Season, fleet: Sequence[Vessel], *, seed: Seed) -> SimulatedSeason:
    """Fish the ground day by day.

        C_it = q_t power_i efficiency_i f_it B_t e_it        B_(t+1) = B_t - sum_i C_it + m_t

    f is traps hauled, e a gamma error with mean one, and m the migration, in tonnes.
    """
    rng = np.random.default_rng(seed)
    traps = _traps_hauled(season, fleet, rng)
    catchability = _catchability(season) * (_weather(season, rng) if season.weather_sd else 1.0)
    power = np.array([vessel.power * vessel.gear.efficiency for vessel in fleet])
    shares = catchability[:, None] * power * traps * gamma_noise(rng, season.catch_cv, traps.shape)
    biomass, worked = _deplete(season, shares.sum(axis=1), _migration(season, rng))

    days = len(biomass)
    catches = shares[:days] * (biomass * worked)[:, None]
    traps = traps[:days] * worked[:, None]
    dates = pd.date_range(season.opening, periods=days)
    day, vessel = np.nonzero(traps)
    reports = pd.DataFrame(
        {
            "date": dates[day],
            "vessel": [fleet[i].name for i in vessel.tolist()],
            "gear": [fleet[i].gear.name for i in vessel.tolist()],
            "effort": traps[day, vessel],
            "catch_t": catches[day, vessel] * (1 - season.unreported_share),
        }
    )
    truth = pd.DataFrame(
        {
            "date": dates,
            "biomass_t": biomass,
            "catchability": catchability[:days],
            "catch_t": catches.sum(axis=1),
        }
    )
    return SimulatedSeason(reports.join(_positions(season.ground, vessel, len(fleet), rng)), truth)


def _traps_hauled(season: Season, fleet: Sequence[Vessel], rng: np.random.Generator) -> Floats:
    """Days by vessels; zero where a vessel has not arrived or does not fish."""
    shape = (season.days, len(fleet))
    arrival = rng.permutation(np.linspace(0, season.arrival_days, len(fleet)).round())
    arrived = np.arange(season.days)[:, None] >= arrival
    fishing = arrived & (rng.random(shape) < season.fishing_share)
    fishing[np.isin(np.arange(season.days), season.closed_days)] = False
    usual = np.array([vessel.traps for vessel in fleet])
    return fishing * np.ceil(usual * gamma_noise(rng, season.effort_cv, shape))


def _catchability(season: Season) -> Floats:
    drift = np.linspace(1, 1 + season.catchability_change, season.days)
    learning = np.ones(season.days)
    climb = np.linspace(0.4, 1, season.slow_start_days, endpoint=False)[: season.days]
    learning[: len(climb)] = climb
    return season.catchability * drift * learning


def _weather(season: Season, rng: np.random.Generator) -> Floats:
    """Lognormal multipliers with mean one, whose logarithms are a stationary AR(1) series."""
    memory, logs = season.weather_persistence, rng.normal(0, season.weather_sd, season.days)
    for day in range(1, season.days):
        logs[day] = memory * logs[day - 1] + (1 - memory**2) ** 0.5 * logs[day]
    return np.exp(logs - season.weather_sd**2 / 2)


def _migration(season: Season, rng: np.random.Generator) -> Floats:
    flows, flow = np.zeros(season.days), season.migration_t_per_day
    for day in range(season.migration_from_day, season.days):
        flows[day] = flow
        flow *= season.migration_persistence
        flow += rng.normal(0, season.migration_sd) if season.migration_sd else 0.0
    return flows


def _deplete(season: Season, daily_shares: Floats, flows: Floats) -> tuple[Floats, Floats]:
    """Each morning's biomass, and the part of each day worked before limit or stock ran out."""
    allowed = np.inf if season.catch_limit_t is None else season.catch_limit_t
    allowed /= 1 - season.unreported_share
    biomass, mornings, worked = season.biomass_t, [], []
    for share, migration in zip(daily_shares, flows, strict=True):
        wanted = share * biomass
        taken = min(wanted, allowed, biomass)
        mornings.append(biomass)
        worked.append(taken / wanted if wanted > 0 else 1.0)
        allowed -= taken
        if allowed <= 0:
            break
        biomass = max(biomass - taken + migration, 0.0)
    return np.array(mornings), np.array(worked)


def _positions(
    ground: Ground, vessel: np.ndarray, fleet_size: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Each vessel works about a favourite spot."""
    favourite = rng.uniform(0.2, 0.8, (2, fleet_size))[:, vessel]
    along, across = rng.beta(12 * favourite, 12 * (1 - favourite))
    return ground.locate(along, across)
