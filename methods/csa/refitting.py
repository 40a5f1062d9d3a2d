"""The published catch-survey model fitted anew to each replicate of a closed loop.

Its draws are those of the bootstrap made linear: with J the derivatives of the fitted logs and W
their weights, errors e move the parameters by (J'WJ)^-1 J'W e.

The compiled code here calls none of the engine's, since numba's disk cache watches only one file.
"""

import math

import numpy as np

from methods.csa import layout as at
from methods.csa.engine import RIDGE, State, compiled, fit_many, predict
from methods.csa.inputs import CsaInputs
from methods.csa.layout import Fits, Model
from methods.csa.population import CsaStocks, extended
from methods.csa.problem import build_problem, search
from methods.csa.results import Draws, ForecastStart
from methods.csa.settings import CsaSettings
from methods.shared.operating import Mask, NewData, laplace_draws
from zapas_core.arrays import Floats

TOLERANCE = 1e-3  # of -2 log likelihood
MOST_LIFTS, LIFT = 12, math.log(1.5)
# What is drawn: the logs of the last stages and of the mean recruitment, and then these rates.
_RATES = (at.MORTALITY, at.TERMINAL, at.MOULT, at.RATIO)
_LOGS = 4


class CsaRefitter:
    """A `Refitter`. All fits keep the scales of the real one, and the first starts from it."""

    def __init__(
        self,
        inputs: CsaInputs,
        settings: CsaSettings,
        start: ForecastStart,
        stage_correlation: float,
        count: int,
    ) -> None:
        self._inputs, self._settings, self._start = inputs, settings, start
        self._correlation = stage_correlation
        self._real = build_problem(inputs, settings)
        best = search(self._real, settings.starts)
        self._parameters = np.tile(best.parameters[0], (count, 1))
        self._sigma = np.tile(best.sigma[0], (count, 1))
        self._per_individual = self._real.catchability_scale / np.exp(self._real.log_scale[0])

    def refit(self, data: NewData, normals: Floats) -> tuple[CsaStocks, Mask]:
        longer, observed, catch_n = extended(self._inputs, self._start, self._real.log_scale, data)
        shared = self._model(longer)
        logs = _interpolated(np.log(observed) - self._real.log_scale)
        youngest = logs[:, self._parameters.shape[1] - at.FIRST_STAGE :, 0]
        youngest = youngest - shared.log_relative_catchability[0]
        self._parameters = np.hstack([self._parameters, youngest])

        count, size = len(logs), _LOGS + len(_RATES)
        last, covariance = np.ones((count, 3)), np.zeros((count, size, size))
        found, state = np.zeros(count, dtype=np.bool_), _state(shared, self._parameters[0].copy())
        shares = (shared.group == at.SURVEY) * self._correlation
        recent = self._settings.recruitment_years
        for i, catch in enumerate(catch_n * self._per_individual):
            model = shared._replace(catch=catch)
            if fits := self._fit(model, logs[i], self._parameters[i], self._sigma[i]):
                self._parameters[i] = state[0][:] = fits.parameters[0]
                self._sigma[i], last[i], found[i] = fits.sigma[0], fits.stages[0, -1], True
                predict(model, state)
                _covariance(model, state, self._sigma[i], shares, recent, covariance[i])
        found &= np.isfinite(covariance).all(axis=(1, 2))
        covariance[~found] = 0.0
        mode = self._mode(last)
        draws = self._drawn(laplace_draws(mode, covariance, normals), shared)
        return CsaStocks.of(draws, self._start, self._settings), found

    def _model(self, longer: CsaInputs) -> Model:
        """What the replicates' models share, which is all but the catch."""
        known, new = self._real.model, longer.catch_n.size - self._inputs.catch_n.size
        return build_problem(longer, self._settings).model._replace(
            fixed_sigma=known.fixed_sigma,
            lower=np.pad(known.lower, (0, new), mode="edge"),
            upper=np.pad(known.upper, (0, new), mode="edge"),
        )

    def _fit(self, model: Model, logs: Floats, start: Floats, sigma: Floats) -> Fits | None:
        """None if it does not converge, or if only a bound gives the stock a size."""
        fits = fit_many(model, logs[None], start[None], sigma, TOLERANCE)
        if not fits.converged[0]:
            fits = fit_many(model, logs[None], _lifted(model, start)[None], sigma, TOLERANCE)
        q = at.CATCHABILITY
        scaled = model.lower[q] < fits.parameters[0, q] < model.upper[q]
        return fits if fits.converged[0] and scaled else None

    def _mode(self, last_stages: Floats) -> Floats:
        """What is drawn, by replicate."""
        parameters = self._parameters
        recent = parameters[:, at.FIRST_STAGE :][:, -self._settings.recruitment_years :]
        numbers = np.column_stack([last_stages, np.exp(recent).mean(axis=1)]).clip(1e-300)
        per_individual = parameters[:, [at.CATCHABILITY]] * self._per_individual
        return np.hstack([np.log(numbers / per_individual), parameters[:, _RATES]])

    def _drawn(self, drawn: Floats, model: Model) -> Draws:
        first, second, third, recruits = np.exp(drawn[:_LOGS].clip(max=100))
        bounded = (
            values.clip(model.lower[i], model.upper[i]) if model.free[i] else values
            for i, values in zip(_RATES, drawn[_LOGS:], strict=True)
        )
        spread = self._parameters[:, at.FIRST_STAGE :].std(axis=1, ddof=1, keepdims=True)
        if self._settings.recruitment_sd is not None:
            spread = np.full(1, self._settings.recruitment_sd)
        return Draws(first, second, third, recruits, spread, *bounded)


def _state(model: Model, parameters: Floats) -> State:
    shape = model.weight.shape
    return parameters, np.zeros((shape[0], 3)), np.zeros(shape), np.zeros((*shape, parameters.size))


def _lifted(model: Model, start: Floats) -> Floats:
    """A start with its stages raised until the catches leave something in every year."""
    state = _state(model, start.copy())
    for _ in range(MOST_LIFTS):
        if predict(model, state):
            break
        state[0][at.SECOND_STAGE :] += LIFT * model.free[at.SECOND_STAGE :]
    return state[0]


def _interpolated(logs: Floats) -> Floats:
    """Stand-ins for the years with no survey, which are the same years in every replicate."""
    filled, rows = np.nan_to_num(logs), np.arange(logs.shape[1])
    for column, missing in enumerate(np.isnan(logs[0]).T):
        if missing.any() and not missing.all():
            for series in filled[:, :, column]:
                series[missing] = np.interp(rows[missing], rows[~missing], series[~missing])
    return filled


@compiled
def _covariance(
    model: Model, state: State, sigma: Floats, shares: Floats, recent: int, covariance: Floats
) -> None:
    """Add up the covariance of what is drawn, over the errors that move it.

    `shares` is the part of each observation's variance that it has in common with its year's.
    """
    parameters, _, _, slopes = state
    per_sd, moving = np.zeros(shares.shape), np.zeros(parameters.size)
    for year in range(len(slopes)):
        for column in range(at.COLUMNS):
            variance = sigma[model.group[year, column]] ** 2 + model.known_variance[year, column]
            per_sd[year, column] = model.weight[year, column] / math.sqrt(variance)
    for k in range(parameters.size):
        moving[k] = model.free[k] and model.lower[k] < parameters[k] < model.upper[k]
    solved = _targets(model, state, recent)
    _solve(_factor(slopes, per_sd, moving), moving, solved)

    effects = np.zeros((len(solved), at.COLUMNS + 1))
    for year in range(len(slopes)):
        for n in range(len(solved)):
            effects[n, at.COLUMNS] = 0.0
            for column in range(at.COLUMNS):
                effect = 0.0
                for k in range(at.FIRST_STAGE + year + 1):
                    effect += slopes[year, column, k] * solved[n, k]
                effect *= per_sd[year, column]
                effects[n, column] = effect * math.sqrt(1 - shares[year, column])
                effects[n, at.COLUMNS] += effect * math.sqrt(shares[year, column])
        for n in range(len(solved)):
            for m in range(len(solved)):
                for error in range(at.COLUMNS + 1):
                    covariance[n, m] += effects[n, error] * effects[m, error]


@compiled
def _targets(model: Model, state: State, recent: int) -> Floats:
    """The derivatives of what is drawn. The stages' come from those of their fitted logs, less
    what mortality and the catch do before the survey."""
    parameters, stages, _, slopes = state
    targets = np.zeros((_LOGS + len(_RATES), parameters.size))
    time, per_q = model.survey_time - model.fished_before_survey, 0.0
    if model.fished_before_survey > 0:
        per_q = model.catch[-1] * math.exp(parameters[at.MORTALITY] * time) / stages[-1, 2]
    for stage in range(3):
        gone = parameters[at.CATCHABILITY] * per_q * (stage == 2)
        for k in range(parameters.size):
            targets[stage, k] = (1 - gone) * slopes[-1, stage, k]
        targets[stage, at.MORTALITY] += (1 - gone) * model.survey_time + gone * time
    targets[2, at.CATCHABILITY] += per_q
    years, total = range(max(len(stages) - recent, 0), len(stages)), 0.0
    for year in years:
        total += stages[year, 0]
    for year in years:
        targets[3, at.FIRST_STAGE + year] = stages[year, 0] / total
    for n in range(_LOGS):
        targets[n, at.CATCHABILITY] -= 1 / parameters[at.CATCHABILITY]
    for n in range(len(_RATES)):
        targets[_LOGS + n, _RATES[n]] = 1.0
    return targets


@compiled
def _factor(slopes: Floats, per_sd: Floats, moving: Floats) -> Floats:
    """The Cholesky factor of J'WJ, in which a parameter that is not `moving` stands alone."""
    factor = np.zeros((moving.size, moving.size))
    for year in range(len(slopes)):
        for column in range(at.COLUMNS):
            row = slopes[year, column]
            for i in range(at.FIRST_STAGE + year + 1):
                weighted = per_sd[year, column] ** 2 * row[i] * moving[i]
                if weighted != 0:
                    for j in range(i + 1):
                        factor[i, j] += weighted * row[j]
    for i in range(moving.size):
        for j in range(i + 1):
            rest = factor[i, j] * moving[j]
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            if i == j:
                factor[i, i] = math.sqrt(max(rest, 0.0) + RIDGE * (factor[i, i] + 1))
            else:
                factor[i, j] = rest / factor[j, j]
    return factor


@compiled
def _solve(factor: Floats, moving: Floats, rows: Floats) -> None:
    """Multiply each row by (J'WJ)^-1, in place."""
    for n in range(len(rows)):
        row = rows[n]
        for i in range(row.size):
            rest = row[i] * moving[i]
            for k in range(i):
                rest -= factor[i, k] * row[k]
            row[i] = rest / factor[i, i]
        for i in range(row.size - 1, -1, -1):
            row[i] /= factor[i, i]
            for k in range(i):
                row[k] -= factor[i, k] * row[i]
