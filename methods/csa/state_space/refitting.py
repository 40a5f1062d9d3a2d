"""The state-space model fitted anew to each replicate of a closed loop, at its posterior mode.

Its draws are Laplace's: the parameters are normal about the mode, and the last state is normal
about a mean that moves with them in a straight line. Advice goes by the posterior's centre, so
every stock is moved by as much as that lies from the mode in the real fit.
"""

import numpy as np

from methods.csa import layout as at
from methods.csa.inputs import CsaInputs
from methods.csa.population import CsaStocks, extended
from methods.csa.problem import build_problem
from methods.csa.results import Draws, ForecastStart
from methods.csa.settings import CsaSettings
from methods.csa.state_space import filtering as kf
from methods.csa.state_space.filtering import STATES, Space, filter_many, find_mode
from methods.csa.state_space.fitting import process_draws
from methods.csa.state_space.posterior import best_mode, curvature, parameters_at
from methods.csa.state_space.priors import build_space
from methods.shared.operating import Mask, NewData, laplace_draws
from zapas_core.arrays import Floats

_STEP = 1e-4
# The search keeps the curvature up to date between these, at a fraction of the cost.
_CURVATURE_EVERY = 5
# The others add little to a forecast's error, and stay at the mode.
_DRAWN = (
    *(at.MORTALITY, at.TERMINAL, at.MOULT, at.RATIO, at.CATCHABILITY),
    *(kf.MEAN_RECRUITS, kf.SIGMA_RECRUITS, kf.SIGMA_PROCESS, kf.SIGMA_MORTALITY),
)


class StateSpaceRefitter:
    """A `Refitter`. All fits keep the scales and priors of the real one, and start from it."""

    def __init__(
        self,
        inputs: CsaInputs,
        settings: CsaSettings,
        start: ForecastStart,
        legal: float,
        count: int,
    ) -> None:
        """`legal` is the real fit's last commercial stock."""
        self._inputs, self._settings, self._start = inputs, settings, start
        self._real = build_problem(inputs, settings)
        self._space = build_space(self._real, inputs, settings)
        mode = best_mode(self._space)
        self._points = np.tile(mode.point, (count, 1))
        self._inverses = np.tile(mode.inverse, (count, 1, 1))
        self._drawn = np.flatnonzero(np.isin(self._space.free, _DRAWN))
        self._refits = 0
        at_mode = filter_many(self._space, mode.point[None], keep=True)
        scaled_legal = np.exp(at_mode.mean[0, -1, :3]) @ self._space.legal
        self._unit = legal * self._real.catchability(at_mode.parameters[0]) / scaled_legal

    def refit(self, data: NewData, normals: Floats) -> tuple[CsaStocks, Mask]:
        longer, observed, catch_n = extended(self._inputs, self._start, self._real.log_scale, data)
        shared = self._space._replace(
            known_variance=longer.se_log**2,
            year_length=longer.year_length,
            after_catch=longer.after_catch,
        )
        logs = np.log(observed) - self._real.log_scale
        catch = catch_n * self._real.catchability_scale / np.exp(self._real.log_scale[0])
        count, size = len(logs), STATES + self._drawn.size
        mode, covariance = np.zeros((count, size)), np.zeros((count, size, size))
        found = np.zeros(count, dtype=np.bool_)
        for i in range(count):
            space = shared._replace(log_observed=logs[i], catch=catch[i])
            point, inverse = self._points[i].copy(), self._inverses[i].copy()
            if not find_mode(space, point, inverse):
                continue
            if self._refits % _CURVATURE_EVERY == 0:
                inverse = curvature(space, point)
            centre, spread = self._laplace(space, point, inverse)
            if np.isfinite(spread).all():
                self._points[i], self._inverses[i] = point, inverse
                mode[i], covariance[i], found[i] = centre, spread, True
        self._refits += 1
        draws = self._draws(laplace_draws(mode, covariance, normals))
        return CsaStocks.of(draws, self._start, self._settings), found

    def _laplace(self, space: Space, point: Floats, inverse: Floats) -> tuple[Floats, Floats]:
        """The mode and covariance of the last state and of the parameters that are drawn."""
        steps = np.eye(point.size)
        filtered = filter_many(space, np.vstack([point, point + _STEP * steps]), keep=True)
        last = filtered.mean[:, -1]
        slopes = np.vstack([(last[1:] - last[0]).T / _STEP, steps[self._drawn]])
        covariance = slopes @ inverse @ slopes.T
        covariance[:STATES, :STATES] += filtered.covariance[0, -1]
        return np.concatenate([last[0], point[self._drawn]]), covariance

    def _draws(self, drawn: Floats) -> Draws:
        """From values by quantity, replicate and draw."""
        space, last = self._space, np.moveaxis(drawn[:STATES], 0, -1).clip(-50, 50)
        points = np.repeat(self._points[:, None], drawn.shape[-1], axis=1)
        points[..., self._drawn] = np.moveaxis(drawn[STATES:], 0, -1)
        parameters = parameters_at(space, points)
        individuals = self._unit / self._real.catchability(parameters)
        first, second, third = np.moveaxis(np.exp(last[..., :3]), -1, 0) * individuals
        return Draws(
            stage_1=first,
            stage_2=second * (space.structure != at.TWO_STAGE),
            stage_3=third,
            natural_mortality=parameters[..., at.MORTALITY],
            terminal_moult_probability=parameters[..., at.TERMINAL],
            moult_probability=parameters[..., at.MOULT],
            recruit_ratio=parameters[..., at.RATIO],
            **process_draws(parameters, last, individuals),
        )
