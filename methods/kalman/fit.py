"""One season fitted by maximum likelihood: its stock, or the reason why there is none."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from methods.kalman import likelihood as at
from methods.kalman.calibration import nominal_cut_off, simulated_cut_off
from methods.kalman.likelihood import whiten
from methods.kalman.search import GREATEST_RATIO, Point, Problem, Profile, maximise
from methods.kalman.settings import KalmanSettings
from methods.shared.depletion.periods import Season, period_starts, total_before
from methods.shared.depletion.settings import PeriodLength
from methods.shared.depletion.stock import (
    CATCHABILITY_UNITS,
    NO_CATCH,
    NO_DECLINE,
    NO_EFFORT,
    Stock,
    exploitation_rate,
)
from methods.shared.estimates import Fitted
from zapas_core.arrays import Floats
from zapas_core.estimates import NoEstimate
from zapas_core.messages import N_

TOO_FEW_PERIODS = NoEstimate(
    "too_few_periods", N_("Too few periods have a catch rate to fit the model to them.")
)
NOT_IDENTIFIED = NoEstimate(
    "not_identified",
    N_("The catch rates cannot tell depletion from flow: the best fit has no plausible stock."),
)
NAMES = ("biomass", "catchability", "flow", "persistence", "sigma_flow", "sigma_rate")
FEWEST_PERIODS = {False: 3, True: 8}  # without a flow and with one
# Unless the user sets them, bounds are this many times the season's catch or its mean rate.
WIDE, WIDEST = 1e3, 1e6


@dataclass(frozen=True)
class Model:
    """The chosen fit, in tonnes and periods. `parameters` are in the order of `NAMES`."""

    parameters: Floats
    log_likelihood: float
    aic_gain: float | None  # over the model with no flow
    on_bounds: tuple[str, ...]
    biomass: Floats  # smoothed, at the start of each period
    flow: Floats  # smoothed, during each period
    residuals: Floats  # standardised one-step prediction errors

    @property
    def net_flow(self) -> float:
        """No catch rate follows the last period's flow, so it is not counted."""
        return float(self.flow[:-1].sum())


@dataclass(frozen=True)
class SeasonFit:
    """`season` has every period from its first report to its last, with a report or without."""

    season: Season
    outcome: Stock | NoEstimate
    model: Model | None = None
    profile: pd.DataFrame | None = None


def fit_season(season: Season, settings: KalmanSettings) -> SeasonFit:
    season = _without_gaps(season, settings.step)
    rate, catch = season.catch_rate, season.total_catch
    if catch == 0:
        return SeasonFit(season, NO_CATCH)
    if not season.effort.any():
        return SeasonFit(season, NO_EFFORT)
    if periods_with_catch(season) < FEWEST_PERIODS[settings.flow]:
        return SeasonFit(season, TOO_FEW_PERIODS)
    usual = float(np.nanmean(rate))
    if np.nanmax(rate) - np.nanmin(rate) <= at.LEAST_SIGMA * usual:
        return SeasonFit(season, NO_DECLINE)

    # Fitting in shares of the catch and of the mean rate makes the search the same in any unit.
    units = np.array([catch, usual / catch, catch, 1, catch, usual])
    problem = Problem(rate / usual, total_before(season.catch) / catch, _bounds(settings, units))
    best = maximise(problem)
    model = _model(problem, best, units)
    if _ran_away(best):
        return SeasonFit(season, NOT_IDENTIFIED if settings.flow else NO_DECLINE, model)

    model = _preferred(problem, model, units)
    profiles = [Profile(problem, best, j) for j in (at.BIOMASS, at.CATCHABILITY)]
    cut_offs = np.full(2, nominal_cut_off(problem, settings.level, model.aic_gain))
    rng = np.random.default_rng([settings.seed, season.year])
    effort = season.effort * usual / catch
    for i, limit in enumerate(profiles[0].limits(cut_offs)):
        if limit is not None and model.aic_gain is not None and settings.replicates:
            simulated = simulated_cut_off(
                problem, effort, limit, 2 * i - 1, settings.level, settings.replicates, rng
            )
            cut_offs[i] = max(cut_offs[i], simulated)
    # A large stock goes with a small catchability, so the two sides change places.
    per_effort = CATCHABILITY_UNITS[season.effort_kind]
    biomass, q = (
        _estimate(NAMES[j], unit, profiles[j], sides, model.parameters[j], units[j], settings.level)
        for j, unit, sides in (
            (at.BIOMASS, "t", cut_offs),
            (at.CATCHABILITY, per_effort, cut_offs[::-1]),
        )
    )
    taken = exploitation_rate(catch, biomass)
    if settings.flow:  # which lets the catch exceed the initial biomass
        taken = replace(taken, upper=catch / biomass.lower if biomass.lower else None)
    values, rises = profiles[0].curve(
        (biomass.lower or 0) / catch, (biomass.upper or np.inf) / catch
    )
    sides = np.where(values <= best.parameters[at.BIOMASS], *cut_offs)
    curve = {"biomass": values * catch, "rise": rises, "cut_off": sides}
    return SeasonFit(season, Stock(biomass, q, taken), model, pd.DataFrame(curve))


def periods_with_catch(season: Season) -> int:
    """A line through one good day and a run of empty ones would fit exactly, and mean nothing."""
    return int((season.catch_rate > 0).sum())


def _preferred(problem: Problem, model: Model, units: Floats) -> Model:
    """Leslie's model, if the bounds allow it and its AIC is the lower.

    The likelihood is nearly flat towards a small stock that an inflow keeps up. With no flow in
    the data, its maximum often lies far along that ridge, at a tenth of the true stock.
    """
    least, greatest = problem.bounds[at.FLOW]
    if model.aic_gain is None or model.aic_gain >= 0 or not least <= 0 <= greatest:
        return model
    closed = (
        problem.with_fixed(at.FLOW, 0).with_fixed(at.PERSISTENCE, 0).with_fixed(at.SIGMA_FLOW, 0)
    )
    best = maximise(closed)
    if _ran_away(best):
        return model
    return replace(_model(closed, best, units), aic_gain=model.aic_gain)


def _without_gaps(season: Season, step: PeriodLength) -> Season:
    days = np.arange(season.starts[0], season.starts[-1] + np.timedelta64(1, "D"))
    starts = np.unique(np.maximum(period_starts(days, step), days[0]))
    amounts = np.zeros((3, len(starts)))
    amounts[:, np.searchsorted(starts, season.starts)] = (
        season.catch,
        season.rated_catch,
        season.effort,
    )
    return replace(
        season, starts=starts, catch=amounts[0], rated_catch=amounts[1], effort=amounts[2]
    )


def _bounds(settings: KalmanSettings, units: Floats) -> Floats:
    """A row for each parameter, scaled. A default bound gives way to a user's beyond it."""
    wide = [(0, WIDE), (1 / WIDEST, WIDEST), (-WIDE, WIDE), (0, 1), (0, np.inf), (0, np.inf)]
    bounds = np.array(wide)
    for j, name in enumerate(NAMES):
        for side, end in enumerate(("min", "max")):
            if (given := getattr(settings.bounds, f"{name}_{end}", None)) is not None:
                bounds[j, side] = given / units[j]
                bounds[j, 1 - side] = (max, min)[side](bounds[j])
    if not settings.flow:
        bounds[[at.FLOW, at.PERSISTENCE, at.SIGMA_FLOW]] = 0
    return bounds


def _ran_away(best: Point) -> bool:
    """True on one of the default bounds, which stand for no stock and for an endless one."""
    biomass, q, flow = best.parameters[:3]
    return bool(biomass == 0 or WIDE in (biomass, abs(flow)) or q in (1 / WIDEST, WIDEST))


def _estimate(
    quantity: str,
    unit: str,
    profile: Profile,
    cut_offs: Floats,
    value: float,
    scale: float,
    level: float,
) -> Fitted:
    """The limits are stretched to hold `value`. The error is half the width of the 68% interval."""
    below, above = profile.limits(cut_offs / ndtri((1 + level) / 2) ** 2)
    se = np.inf if below is None or above is None else (above - below) / 2
    lower, upper = (limit and limit * scale for limit in profile.limits(cut_offs))
    value = float(value)
    return Fitted(
        quantity=quantity,
        unit=unit,
        value=value,
        se=float(se * scale),
        lower=lower and min(lower, value),
        upper=upper and max(upper, value),
        level=level,
    )


def _model(problem: Problem, best: Point, units: Floats) -> Model:
    biomass, q, flow, persistence, sigma_flow, sigma_rate = best.parameters
    ratio = q * sigma_flow / sigma_rate
    errors, _ = whiten(problem.rate, problem.cumulative, persistence, ratio)
    residuals = errors @ (-q * biomass, -q, -q * flow, 1) / sigma_rate
    stocks, flows = smooth(problem.rate, problem.cumulative, best.parameters)

    near = np.isclose(best.parameters[:, None], problem.bounds, rtol=1e-4, atol=1e-9)
    near[at.PERSISTENCE] = np.isclose(persistence, problem.bounds[at.PERSISTENCE], atol=1e-5)
    near[[at.SIGMA_FLOW, at.SIGMA_RATE], 0] = False, ratio > 0.999 * GREATEST_RATIO
    flow_parameters = int(problem.free[[at.FLOW, at.PERSISTENCE, at.SIGMA_FLOW]].sum())
    closed = problem.with_fixed(at.FLOW, 0).at(0.0, 0.0).deviance
    return Model(
        parameters=best.parameters * units,
        log_likelihood=-best.deviance / 2 - problem.observations * np.log(units[at.SIGMA_RATE]),
        aic_gain=closed - best.deviance - 2 * flow_parameters if flow_parameters else None,
        on_bounds=tuple(NAMES[j] for j in np.flatnonzero(near.any(axis=1) & problem.free)),
        biomass=stocks * units[at.BIOMASS],
        flow=flows * units[at.FLOW],
        residuals=np.where(np.isnan(problem.rate), np.nan, residuals),
    )


def smooth(rate: Floats, cumulative: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    """The means of N and m given all the rates. A season is short, so one regression does."""
    biomass, q, flow, persistence, sigma_flow, sigma_rate = parameters
    lags = np.subtract.outer(*[np.arange(len(rate))] * 2)
    on_flow = np.tril(persistence ** np.abs(lags))  # of m_0, then of each later shock
    on_stock = np.cumsum(on_flow, axis=0) - on_flow
    expected = biomass - cumulative + flow * on_stock[:, 0]
    seen = ~np.isnan(rate)
    effects = q * sigma_flow / sigma_rate * on_stock[seen, 1:]
    misfit = (rate - q * expected)[seen] / sigma_rate
    ridge = np.vstack([effects, np.eye(len(rate) - 1)])
    shocks = sigma_flow * np.linalg.lstsq(ridge, np.pad(misfit, (0, len(rate) - 1)))[0]
    return expected + on_stock[:, 1:] @ shocks, on_flow @ np.concatenate([[flow], shocks])
