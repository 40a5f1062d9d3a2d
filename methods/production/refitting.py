"""The production model fitted anew to each replicate of a closed loop, with the run's priors."""

import numpy as np

from methods.production.forecast import ForecastRules
from methods.production.inputs import Prepared
from methods.production.layout import ABSENT, LOG_K, LOG_R, OBSERVATION, YEAR, Data, lay_out
from methods.production.mode import LEVELS, SHAPE, Many, find_modes, work_for
from methods.production.population import ProductionStocks
from methods.shared.operating import Mask, NewData, laplace_draws
from methods.shared.stored_fit import StoredFit
from zapas_core.arrays import Floats


class ProductionRefitter:
    """A `Refitter`. It starts from the run's medians, and its draws are Laplace's.

    The posterior is skewed, so its mode is often a tenth or two under the median stock that real
    advice goes by, and a rule would seem safer than it is. The draws are therefore moved by the
    real fit's distance from mode to median, which shrinks as a skew's does, with the variance.
    """

    def __init__(
        self, prepared: Prepared, rules: ForecastRules, fit: StoredFit, count: int
    ) -> None:
        self._model, self._rules, self._real = prepared.model, rules, lay_out(prepared.model)
        self._unit = float(prepared.model.catches.mean())
        k, names = fit.value("k"), [each.name for each in prepared.series]
        rates = [k / self._unit, *(fit.value(name) for name in ("r", "psi", "shape"))]
        levels = np.log([fit.value("catchability", name) * k for name in names])
        parameters = np.concatenate([np.log(rates), levels - self._real.series["centre"]])
        self._parameters = np.tile(parameters, (count, 1))
        self._states = np.tile(np.log(fit.yearly("biomass") / k), (count, 1))
        self._errors = np.zeros_like(self._states)
        self._variances = np.tile(self._first_variances(fit, names), (count, 1))
        self._skew: tuple[Floats, Floats] | None = None
        self._medians = self._reported()[0]

    def refit(self, data: NewData, normals: Floats) -> tuple[ProductionStocks, Mask]:
        arrays, catches, values = self._extended(data)
        count, size = self._parameters.shape
        self._add_years(arrays, values)
        starts = np.hstack([self._parameters, self._states, self._errors])
        many = Many(
            catches=catches,
            values=values,
            points=starts.copy(),
            variances=self._variances.copy(),
            covariance=np.zeros((count, size + 1, size + 1)),
            deviation=np.zeros(count),
            converged=np.zeros(count, dtype=np.bool_),
        )
        find_modes(many, arrays, work_for(arrays))
        found = many.converged & np.isfinite(many.covariance).all(axis=(1, 2))
        points = np.where(found[:, None], many.points, starts)
        ends = [size, size + len(arrays.years)]
        self._parameters, self._states, self._errors = np.split(points, ends, axis=1)
        self._variances[found] = many.variances[found]
        many.covariance[~found], many.deviation[~found] = 0.0, 0.0
        return self._drawn(many, normals), found

    @property
    def _wanted(self) -> list[int]:
        """Where the covariance has the last state, log K, log r and log m."""
        return [self._parameters.shape[1], LOG_K, LOG_R, SHAPE]

    def _reported(self) -> Floats:
        return np.hstack([self._parameters, self._states[:, -1:]])[:, self._wanted]

    def _centres(self, covariance: Floats) -> Floats:
        """The first call, which is for the real data, measures the skew."""
        mode, variance = self._reported(), covariance.diagonal(axis1=1, axis2=2)
        if self._skew is None:
            self._skew = self._medians - mode[0], np.maximum(variance[0], 1e-300)
        distance, first_variance = self._skew
        return mode + distance * np.minimum(variance, first_variance) / first_variance

    def _first_variances(self, fit: StoredFit, names: list[str]) -> Floats:
        known = self._real.variances
        variances = np.full(len(known), fit.value("sigma_process") ** 2)
        for name, group in zip(names, self._model.variance_groups, strict=True):
            variances[1 + group] = fit.value("sigma_index", name) ** 2
        return np.where(known["at"] == ABSENT, known["value"], variances)

    def _extended(self, data: NewData) -> tuple[Data, Floats, Floats]:
        """The real arrays with the new years, and each replicate's catches and log indices."""
        real, count = self._real, len(data.indices)
        year, series = np.nonzero(np.isfinite(data.se_log))
        new = np.zeros(year.size, OBSERVATION)
        new["year"], new["series"] = len(real.years) + year, series
        new["group"] = 1 + np.array(self._model.variance_groups)[series]
        new["variance"] = data.se_log[year, series] ** 2 + self._model.fixed_obs_sd**2
        logs = np.log(data.indices[:, year, series]) - real.series["centre"][series]
        values = np.hstack([np.tile(real.observations["value"], (count, 1)), logs])
        catches = np.hstack(
            [np.tile(real.years["catch"], (count, 1)), data.catches_t[:, 1:] / self._unit]
        )
        observations = np.zeros(values.shape[1], OBSERVATION)
        observations[: len(real.observations)] = real.observations
        observations[len(real.observations) :] = new
        years = np.zeros(catches.shape[1], YEAR)
        return real._replace(years=years, observations=observations), catches, values

    def _add_years(self, arrays: Data, values: Floats) -> None:
        """A new year's state starts midway between the last state and what the new indices say."""
        new = len(arrays.years) - self._states.shape[1]
        if not new:
            return
        latest = arrays.observations["year"] == len(arrays.years) - 1
        levels = self._parameters[:, LEVELS + arrays.observations["series"][latest]]
        state = ((values[:, latest] - levels).mean(axis=1) + self._states[:, -1]) / 2
        self._states = np.hstack([self._states, np.tile(state[:, None], new)])
        self._errors = np.pad(self._errors, ((0, 0), (0, new)))

    def _drawn(self, many: Many, normals: Floats) -> ProductionStocks:
        covariance = many.covariance[:, self._wanted][:, :, self._wanted]
        mode = self._centres(covariance)
        depletion, k, r, shape = np.exp(laplace_draws(mode, covariance, normals))
        if isinstance(self._model.shape, float | int):
            shape = np.full((len(mode), 1), float(self._model.shape))
        return ProductionStocks(
            stock_t=depletion * k * self._unit,
            deviation=many.deviation[:, None],
            k=k * self._unit,
            r=r,
            shape=shape,
            sigma_process=np.sqrt(self._variances[:, :1]),
            rules=self._rules,
            series=len(self._real.series),
        )
