"""The four depletion methods, on the same seasons of a trap fleet."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coverage.trials import Case, Trial, judge
from methods.kalman.assess import KalmanResult
from methods.kalman.assess import assess as kalman_leslie
from methods.kalman.settings import KalmanSettings
from methods.leslie_delury import estimators
from methods.leslie_delury.assess import DepletionResult
from methods.leslie_delury.assess import assess as leslie_delury
from methods.leslie_delury.settings import DepletionSettings
from methods.polynomial.assess import PolynomialResult
from methods.polynomial.assess import assess as polynomial_leslie
from methods.polynomial.fit import window_spread
from methods.polynomial.settings import PolynomialSettings
from methods.shared.depletion.stock import Stock
from methods.shared.gears import STANDARDISE, within_seasons
from methods.simulation.season import Season, mixed_fleet, simulate_season

Assess = Callable[[pd.DataFrame], DepletionResult | KalmanResult | PolynomialResult]

VESSELS = 12
CLOSED = Season()
LIGHTLY_FISHED = Season(catchability=1.5e-7)
HARD_FISHED = Season(catchability=3e-6)
SLOW_START = Season(slow_start_days=14)
PAUSED = Season(catchability=3e-6, closed_days=range(30, 50))
FAILURES = {
    "Immigration, 10 t a day": Season(migration_t_per_day=10),
    "Catchability falls by 30%": Season(catchability_change=-0.3),
    "30% of catch unreported": Season(unreported_share=0.3),
    "Spells of weather": Season(weather_sd=0.15, weather_persistence=0.6),
}


def daily_totals(reports: pd.DataFrame) -> pd.DataFrame:
    days = reports.groupby("date", as_index=False).agg(
        catch_t=("catch_t", "sum"), effort=("effort", "sum"), vessel_days=("vessel", "size")
    )
    return days.assign(included_catch_t=days["catch_t"], catch_with_effort_t=days["catch_t"])


def _reports(season: Season, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    return simulate_season(season, mixed_fleet(VESSELS, seed=rng), seed=rng).reports


def trial(assess: Assess, season: Season, seed: int) -> Trial:
    result = assess(_reports(season, seed))
    outcome = result.fits[0].outcome
    biomass = outcome.biomass if isinstance(outcome, Stock) else None
    return judge(biomass, season.biomass_t, result.checks)


def _gear_trial(assess: Assess, late_share: float, seed: int) -> Trial:
    """Nets need twice the effort of traps. They make 30% of the reports, and then `late_share`."""
    reports = _reports(CLOSED, seed)
    late = reports["date"] > reports["date"].median()
    nets = np.random.default_rng(seed).random(len(reports)) < np.where(late, late_share, 0.3)
    reports = reports.assign(
        gear=np.where(nets, "net", "trap"),
        effort=reports["effort"] * (1 + nets),
        reports=1,
        catch_with_effort_t=reports["catch_t"],
    )
    result = assess(reports)
    outcome = result.fits[0].outcome
    checks = [*result.checks, *within_seasons(reports, None, None, STANDARDISE)]
    return judge(outcome.biomass if isinstance(outcome, Stock) else None, CLOSED.biomass_t, checks)


def _sound(name: str, assess: Assess, season: Season = CLOSED, *, thin: bool = False) -> Case:
    return Case(name, partial(trial, assess, season), assumptions_hold=True, thin=thin)


def _failing(assess: Assess) -> list[Case]:
    return [
        Case(
            name,
            partial(trial, assess, season),
            fault_for=("autocorrelation_p",) if season.weather_sd else (),
        )
        for name, season in FAILURES.items()
    ]


def _regression_cases(estimator: estimators.Estimator) -> list[Case]:
    def assess(reports: pd.DataFrame, **settings: Any) -> DepletionResult:
        return leslie_delury(
            daily_totals(reports), DepletionSettings(**settings), estimator=estimator
        )

    fieller = partial(assess, interval="fieller")
    return [
        _sound("40% caught", assess),
        _sound("5% caught", assess, LIGHTLY_FISHED, thin=True),
        _sound("5% caught, `interval=fieller`", fieller, LIGHTLY_FISHED, thin=True),
        _sound("64% caught", assess, HARD_FISHED),
        _sound("64% caught, `ricker=true`", partial(assess, ricker=True), HARD_FISHED),
        *_failing(assess),
        Case("Two gears, chosen at random", partial(_gear_trial, assess, 0.3), True),
        Case("A weaker gear spreads", partial(_gear_trial, assess, 0.7), fault_for=("gear_mix",)),
    ]


def _polynomial(reports: pd.DataFrame, **settings: Any) -> PolynomialResult:
    return polynomial_leslie(reports, PolynomialSettings(replicates=400, **settings))


def _published_limits(seed: int) -> Trial:
    result = _actual(_reports(SLOW_START, seed))
    stock, trace, spread = result.fits[0].outcome, result.fits[0].trace, None
    if isinstance(stock, Stock) and trace is not None:
        spread = window_spread(stock.biomass.value, trace)
    return judge(spread, SLOW_START.biomass_t, result.checks)


def _kalman(reports: pd.DataFrame) -> KalmanResult:
    return kalman_leslie(daily_totals(reports), KalmanSettings(replicates=20))


_actual = partial(_polynomial, cumulative="actual")
_STEADY = replace(PAUSED, migration_t_per_day=30)
_RANDOM = replace(PAUSED, migration_t_per_day=30, migration_persistence=0.9, migration_sd=10)

LESLIE = _regression_cases(estimators.LESLIE)
DELURY = _regression_cases(estimators.DELURY)
POLYNOMIAL = [
    _sound("Slow start", _polynomial, SLOW_START),
    _sound("Slow start, `cumulative=actual`", _actual, SLOW_START),
    Case("The same, by the published 90% limits", _published_limits),
    *_failing(_actual),
]
KALMAN = [
    _sound("No flow, even effort", _kalman, thin=True),
    _sound("A pause; immigration, 30 t a day", _kalman, _STEADY),
    Case("A pause; random flow", partial(trial, _kalman, _RANDOM), fault_for=("changing_flow",)),
    Case(
        "A pause; spells of weather",
        partial(trial, _kalman, replace(_STEADY, weather_sd=0.15, weather_persistence=0.6)),
        fault_for=("autocorrelation_p",),
    ),
    Case(
        "A pause; catchability falls by 30%",
        partial(trial, _kalman, replace(PAUSED, catchability_change=-0.3)),
    ),
    Case(
        "A pause; 30% of catch unreported",
        partial(trial, _kalman, replace(PAUSED, unreported_share=0.3)),
    ),
]
