"""One fit as the engine sees it: scaled observations, bounds, starting points and the search."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from methods.csa import layout as at
from methods.csa.engine import fit_many, predict
from methods.csa.inputs import CsaInputs, stage_slots
from methods.csa.layout import Fits, Model, States
from methods.csa.settings import LEGAL_SLOTS, CsaSettings
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.estimates import Check, Estimate

_STRUCTURES = {
    "terminal_moult": at.TERMINAL_MOULT,
    "three_stage": at.THREE_STAGE,
    "two_stage": at.TWO_STAGE,
}
# Lower bound, first guess, upper bound. An estimated catchability is scaled to be about the mean
# exploitation rate.
_RANGES = {
    at.MORTALITY: (0.01, 0.3, 3.0),
    at.TERMINAL: (0.01, 0.5, 0.99),
    at.MOULT: (0.01, 0.9, 1.0),
    at.RATIO: (0.001, 0.7, 100.0),
    at.CATCHABILITY: (0.001, 0.15, 10.0),
}
LOG_RANGE = np.log(1e8)
LEAST_UNSURVEYED_SD = 0.3
OLDEST_STAND_IN_WEIGHT = 0.5
FIT_TOLERANCE = 1e-11
FEWEST_REPLICATES = 200


@dataclass(frozen=True)
class Problem:
    """Indices are divided by their own scale, so that no unit can change the search."""

    model: Model
    log_observed: Floats
    guess: Floats
    log_scale: Floats  # by column
    catchability_scale: float

    def catchability(self, parameters: Floats) -> Floats:
        """Survey index per individual."""
        return parameters[..., at.CATCHABILITY] * self.catchability_scale

    def cpue_catchability(self, parameters: Floats) -> Floats:
        """CPUE per individual."""
        log_ratio = self.log_scale[at.CPUE_COLUMN] - self.log_scale[0]
        per_index = np.exp(parameters[..., at.CPUE_CATCHABILITY] + log_ratio)
        return per_index * self.catchability(parameters)

    def abundance(self, fits: Fits | States) -> Floats:
        """Individuals by fit, year and stage slot."""
        per_index = np.exp(self.log_scale[0]) / self.catchability(fits.parameters)
        return fits.stages * per_index[:, None, None]

    def has_scale(self, parameters: Floats) -> bool:
        """False where only a bound on catchability gives the stock a size."""
        return not self.on_bound(parameters)[at.CATCHABILITY]

    def on_bound(self, parameters: Floats) -> np.ndarray:
        """Which estimated parameters a bound holds. Every male moulting is no such fault."""
        model = self.model
        high = (parameters >= model.upper) & (np.arange(model.free.size) != at.MOULT)
        return model.free & ((parameters <= model.lower) | high)


def build_problem(inputs: CsaInputs, settings: CsaSettings) -> Problem:
    """Turn the inputs and settings into the engine's arrays."""
    slots = stage_slots(settings.structure)
    legal = np.array(LEGAL_SLOTS[settings.structure])
    log_relative, column_weight = np.zeros(3), np.ones(at.COLUMNS)
    log_relative[slots] = np.log(settings.relative_catchability or 1.0)
    column_weight[slots] = settings.weights or 1.0

    logs = np.log(inputs.observed)
    log_scale = np.full(at.COLUMNS, np.log(np.nansum(_column_means(inputs.observed)[:3] * legal)))
    log_scale[at.CPUE_COLUMN] = np.nanmean(logs[:, at.CPUE_COLUMN]) if settings.cpue else 0.0
    logs = logs - log_scale
    filled = np.column_stack([_interpolate(column) for column in logs.T])

    weight, group = _weights(np.isnan(logs), column_weight)
    spread = max(float(np.nanstd(logs[:, 0], ddof=1)), LEAST_UNSURVEYED_SD)
    sigmas = [settings.sigma_survey, settings.sigma_cpue, settings.unsurveyed_sd or spread]

    catch = np.nan_to_num(inputs.catch_n)
    catchability_scale = settings.fixed_catchability or np.exp(log_scale[0]) / _mean_catch(catch)
    per_individual = catchability_scale / np.exp(log_scale[0])
    guess, free, lower, upper = _parameters(filled[:, :3] - log_relative, settings)
    for slot, number in zip(slots[1:], settings.first_abundance or [], strict=False):
        position = at.SECOND_STAGE + slot - 1
        guess[position], free[position] = np.log(number * per_individual), False
    if settings.cpue_catchability is not None:
        fixed = np.log(settings.cpue_catchability / per_individual) - log_scale[at.CPUE_COLUMN]
        guess[at.CPUE_CATCHABILITY], free[at.CPUE_CATCHABILITY] = fixed, False

    model = Model(
        structure=_STRUCTURES[settings.structure],
        catch=catch * per_individual,
        year_length=np.array(inputs.year_length),
        after_catch=np.array(inputs.after_catch),
        survey_time=float(settings.survey_time),
        fished_before_survey=max(float(settings.survey_time - settings.fishery_time), 0.0),
        legal=legal,
        log_relative_catchability=log_relative,
        weight=weight,
        group=group,
        known_variance=inputs.se_log**2 * (np.arange(at.COLUMNS) == at.CPUE_COLUMN),
        fixed_sigma=np.array([sigma or 0.0 for sigma in sigmas]),
        min_sigma=float(settings.min_sigma),
        free=free,
        lower=lower,
        upper=upper,
    )
    return Problem(model, filled, guess, log_scale, float(catchability_scale))


@dataclass(frozen=True)
class SurveyNoise:
    """How a next observation will stray from the stock, by draw or the same for all."""

    sigma_survey: Floats | float
    correlation: Floats | float
    sigma_cpue: Floats | float
    adds_own_errors: bool = False  # whether the stages' se_log add to sigma_survey


@dataclass(frozen=True)
class Fit:
    """A point and draws of its uncertainty, whatever made them. `point` has one row.

    The maker adds what only it can know: its estimates of the observation `errors`, whether it
    `converged`, the check of that, and its further `checks`. With process error, `process` has
    the fields of `Draws` that say how the stock strays.
    """

    problem: Problem
    point: States
    draws: States
    errors: tuple[Estimate, ...]
    sum_of_squares: float
    converged: bool
    convergence: Check
    checks: tuple[Check, ...]
    noise: SurveyNoise
    process: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def legal(self) -> Floats:
        """The point's commercial stock by year, in individuals."""
        return self.problem.abundance(self.point)[0] @ self.problem.model.legal


def spare_observations(problem: Problem) -> int:
    """Observations less parameters."""
    return int(np.count_nonzero(problem.model.weight) - problem.model.free.sum())


def search(problem: Problem, starts: int) -> Fits:
    """Fit from several starts, and order the fits best first.

    The starts are the same in every run, so the seed moves the intervals and not the estimates.
    """
    model = problem.model
    rng = np.random.default_rng(0)
    points = np.array([_feasible(model, _start(problem, rng, i > 0)) for i in range(starts)])
    observed = np.broadcast_to(problem.log_observed, (starts, *model.weight.shape))
    sigma = np.where(model.fixed_sigma > 0, model.fixed_sigma, 0.3)
    fits = fit_many(model, observed, points, sigma, FIT_TOLERANCE)
    order = np.lexsort((deviance(problem, fits), ~fits.converged))
    return Fits._make(array[order] for array in fits)


def deviance(problem: Problem, fits: Fits) -> Floats:
    """-2 log likelihood of each fit, up to a constant, with estimated sigmas profiled out."""
    model = problem.model
    squares = (model.weight * (problem.log_observed - fits.log_fitted)) ** 2
    total = np.zeros(len(squares))
    for group, fixed in enumerate(model.fixed_sigma):
        members = (model.group == group) & (model.weight > 0)
        if members.any():
            own, known = squares[:, members], model.known_variance[members]
            unexplained = own.mean(axis=1, keepdims=True) - known.mean()
            variance = known + (fixed**2 or np.maximum(unexplained, model.min_sigma**2))
            total += (np.log(variance) + own / variance).sum(axis=1)
    return total


def _weights(missing: np.ndarray, column_weight: Floats) -> tuple[Floats, np.ndarray]:
    """Each observation's weight and group, with interpolated stand-ins for missing surveys.

    Without one, the youngest stage of an unsurveyed year is barely determined, and the best fit
    often empties the oldest. The oldest needs only keeping off zero, so its stand-in is weaker.
    """
    weight = np.where(missing, 0.0, column_weight)
    group = np.full(missing.shape, at.SURVEY, dtype=np.int64)
    group[:, at.CPUE_COLUMN] = at.CPUE
    youngest = np.flatnonzero(missing[:, 0])
    weight[youngest, 0], group[youngest, 0] = 1.0, at.STAND_IN
    oldest = np.flatnonzero(missing[: np.flatnonzero(~missing[:, 2])[-1], 2])
    weight[oldest, 2], group[oldest, 2] = OLDEST_STAND_IN_WEIGHT, at.STAND_IN
    return weight, group


def _column_means(values: Floats) -> Floats:
    return np.nansum(values, axis=0) / np.maximum(np.isfinite(values).sum(axis=0), 1)


def _interpolate(values: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(values))
    if known.size == 0:
        return np.zeros(values.size)
    return np.interp(np.arange(values.size), known, values[known])


def _mean_catch(catch: Floats) -> float:
    if not catch[:-1].any():
        raise MethodError(
            "Nothing was caught between the surveys, and only a catch can tell the size of the "
            "stock from a relative index. Set catchability, or fit years with a fishery."
        )
    return float(catch[:-1].mean())


def _parameters(
    log_stages: Floats, settings: CsaSettings
) -> tuple[Floats, np.ndarray, Floats, Floats]:
    """The first guess, which parameters are free, and their lower and upper bounds."""
    guess = np.concatenate([np.zeros(at.SECOND_STAGE), log_stages[0, 1:], log_stages[:, 0]])
    free = np.ones(guess.size, dtype=np.bool_)
    lower, upper = guess - LOG_RANGE, guess + LOG_RANGE
    moults = settings.structure == "terminal_moult"
    given = {
        at.MORTALITY: settings.natural_mortality,
        at.TERMINAL: settings.terminal_moult_probability if moults else 0.0,
        at.MOULT: settings.moult_probability,
        at.RATIO: settings.recruit_ratio if settings.structure == "three_stage" else 0.0,
        at.CATCHABILITY: None if settings.fixed_catchability is None else 1.0,
    }
    for position, value in given.items():
        lower[position], guess[position], upper[position] = _RANGES[position]
        if isinstance(value, float):
            guess[position], free[position] = value, False
    free[at.CPUE_CATCHABILITY] = settings.cpue is not None
    free[at.SECOND_STAGE] = settings.structure != "two_stage"
    return guess, free, lower, upper


def _start(problem: Problem, rng: np.random.Generator, scatter: bool) -> Floats:
    if not scatter:
        return problem.guess.copy()
    model, noise = problem.model, rng.standard_normal(problem.guess.size)
    point = problem.guess + 0.3 * noise
    rates = slice(at.CPUE_CATCHABILITY)
    point[rates] = problem.guess[rates] * np.exp(0.7 * noise[rates])
    return np.where(model.free, np.clip(point, model.lower, model.upper), problem.guess)


def _feasible(model: Model, point: Floats) -> Floats:
    """Raise a starting point's stages until the catches leave something in every year."""
    years = model.catch.size
    scratch = np.zeros((years, 3)), np.zeros((years, at.COLUMNS))
    slopes = np.zeros((years, at.COLUMNS, point.size))
    stages = model.free & (np.arange(point.size) >= at.SECOND_STAGE)
    while not predict(model, (point, *scratch, slopes)):
        point[stages] += np.log(1.5)
        if (point > model.upper)[stages].any():
            raise MethodError(
                "No stock within reach of the survey could have given these catches. Check the "
                "units of the indices and catches, mean_weight_kg and any fixed parameter."
            )
    return point
