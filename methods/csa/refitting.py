"""The published catch-survey model fitted anew to each replicate of a closed loop.

Its draws are those of the bootstrap made linear: with J the derivatives of the fitted logs and W
their weights, errors e move the parameters by (J'WJ)^-1 J'W e.
"""

import math
from dataclasses import replace

import numpy as np
from numba import njit

from methods.csa import layout as at
from methods.csa.engine import RIDGE, fit_many, predict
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
_RATES = [at.MORTALITY, at.TERMINAL, at.MOULT, at.RATIO]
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
        mode, covariance = np.ones((count, size)), np.zeros((count, size, size))
        found = np.zeros(count, dtype=np.bool_)
        for i in range(count):
            model = shared._replace(catch=catch_n[i] * self._per_individual)
            if fits := self._fit(model, logs[i], self._parameters[i], self._sigma[i]):
                self._parameters[i], self._sigma[i] = fits.parameters[0], fits.sigma[0]
                mode[i], covariance[i] = self._laplace(model, fits)
                found[i] = np.isfinite(covariance[i]).all()
        covariance[~found] = 0.0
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
        """None if it does not converge, or finds no scale. A start that the new catch would
        empty is lifted until it is not."""
        state = _state(model, start.copy())
        for _ in range(MOST_LIFTS):
            if predict(model, state):
                break
            state[0][at.SECOND_STAGE :] += LIFT * model.free[at.SECOND_STAGE :]
        fits = fit_many(model, logs[None], state[0][None], sigma, TOLERANCE)
        scaled = replace(self._real, model=model).has_scale(fits.parameters[0])
        return fits if fits.converged[0] and scaled else None

    def _laplace(self, model: Model, fits: Fits) -> tuple[Floats, Floats]:
        """The mode and covariance of what is drawn."""
        state = parameters, stages, _, slopes = _state(model, fits.parameters[0])
        predict(model, state)
        targets = np.zeros((_LOGS + len(_RATES), parameters.size))
        targets[:3] = _last_stage_slopes(model, parameters, stages[-1], slopes[-1])
        recent = stages[-self._settings.recruitment_years :, 0]
        targets[3, -recent.size :] = recent / recent.sum()
        targets[:_LOGS, at.CATCHABILITY] -= 1 / parameters[at.CATCHABILITY]
        targets[range(_LOGS, len(targets)), _RATES] = 1.0

        numbers = np.append(stages[-1], recent.mean()).clip(1e-300)
        per_individual = parameters[at.CATCHABILITY] * self._per_individual
        mode = np.append(np.log(numbers / per_individual), parameters[_RATES])
        inside = (parameters > model.lower) & (parameters < model.upper)
        per_sd = model.weight / np.sqrt(fits.sigma[0][model.group] ** 2 + model.known_variance)
        effects = _effects(slopes, per_sd, model.free & inside, targets)
        # The stages of one survey share a part of their errors.
        shared = (model.group == at.SURVEY) * self._correlation
        own = (effects * np.sqrt(1 - shared)).reshape(len(targets), -1)
        errors = np.hstack([own, (effects * np.sqrt(shared)).sum(axis=2)])
        return mode, np.einsum("in,jn->ij", errors, errors)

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


def _state(model: Model, parameters: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    shape = model.weight.shape
    return parameters, np.zeros((shape[0], 3)), np.zeros(shape), np.zeros((*shape, parameters.size))


def _interpolated(logs: Floats) -> Floats:
    """Stand-ins for the years with no survey, which are the same years in every replicate."""
    filled, rows = np.nan_to_num(logs), np.arange(logs.shape[1])
    for column, missing in enumerate(np.isnan(logs[0]).T):
        if missing.any() and not missing.all():
            for series in filled[:, :, column]:
                series[missing] = np.interp(rows[missing], rows[~missing], series[~missing])
    return filled


def _last_stage_slopes(model: Model, parameters: Floats, stages: Floats, fitted: Floats) -> Floats:
    """The derivatives of the log stages, from those of their `fitted` logs at the survey."""
    slopes = fitted[:3].copy()
    slopes[:, at.MORTALITY] += model.survey_time
    if model.fished_before_survey > 0:
        time = model.survey_time - model.fished_before_survey
        per_q = model.catch[-1] * math.exp(parameters[at.MORTALITY] * time) / stages[2]
        gone = parameters[at.CATCHABILITY] * per_q
        slopes[2] *= 1 - gone
        slopes[2, at.CATCHABILITY] += per_q
        slopes[2, at.MORTALITY] += time * gone
    return slopes


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})
def _effects(slopes: Floats, per_sd: Floats, moving: Mask, targets: Floats) -> Floats:
    """How far an error of one sd in each observation moves each target: T (J'WJ)^-1 J' sqrt(W)."""
    years, columns, size = slopes.shape
    factor = np.zeros((size, size))
    for year in range(years):
        for column in range(columns):
            row = slopes[year, column]
            for i in range(size):
                if moving[i] and row[i] != 0 and per_sd[year, column] > 0:
                    weighted = per_sd[year, column] ** 2 * row[i]
                    for j in range(i + 1):
                        factor[i, j] += weighted * row[j]
    for i in range(size):
        for j in range(i + 1):
            rest = factor[i, j] if moving[j] else 0.0
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            if i == j:
                factor[i, i] = math.sqrt(max(rest, 0.0) + RIDGE * (factor[i, i] + 1))
            else:
                factor[i, j] = rest / factor[j, j]
    effects, solved = np.zeros((len(targets), years, columns)), np.zeros(size)
    for n in range(len(targets)):
        for i in range(size):
            rest = targets[n, i] if moving[i] else 0.0
            for k in range(i):
                rest -= factor[i, k] * solved[k]
            solved[i] = rest / factor[i, i]
        for i in range(size - 1, -1, -1):
            solved[i] /= factor[i, i]
            for k in range(i):
                solved[k] -= factor[i, k] * solved[i]
        for year in range(years):
            for column in range(columns):
                total = 0.0
                for i in range(size):
                    total += slopes[year, column, i] * solved[i]
                effects[n, year, column] = total * per_sd[year, column]
    return effects
