"""The true stocks of a block of replicates, and the records that they leave."""

import numpy as np

from methods.evaluation.chance import Chance
from methods.evaluation.scenarios import conditions
from methods.evaluation.settings import EvaluationSettings, Scenario
from methods.shared.monitoring import schedule
from methods.shared.operating import NewData, Population, Truth
from zapas_core.arrays import Floats


class World:
    """Years count from the last model year, 0, and arrays are (replicates, years).

    `catches_t` are as reported. The first `lead` years take the real catches and TACs in `set_t`,
    and `now` is the year of `stocks`. Under `perfect` the surveys have no error.
    """

    def __init__(
        self,
        truth: Truth,
        set_t: list[float],
        settings: EvaluationSettings,
        scenario: Scenario,
        chance: Chance,
    ) -> None:
        self.truth, self.chance, self.lead = truth, chance, len(set_t)
        self.exact = settings.assessment == "perfect"
        self.conditions = conditions(scenario, settings, self.lead, chance.events)
        self.now, self.stocks = 0, truth.stocks.chosen(chance.rows)
        self._recruitment_lag = settings.recruitment_lag
        self._lowest_t = truth.history_t.min() * truth.scale[chance.rows]

        shape = chance.rows.size, self.lead + settings.years
        self.stock_t, self.tacs_t, self.catches_t = (np.zeros(shape) for _ in range(3))
        self.tacs_t[:, : self.lead] = set_t
        self._se_log = schedule([each.se_log for each in truth.surveys], shape[1] - 1)
        self._indices = np.full((shape[0], *self._se_log.shape), np.nan)

    @property
    def has_news(self) -> bool:
        """Whether there is anything this year to assess the stock anew by."""
        return self.now == 0 or bool(np.isfinite(self._se_log[self.now - 1]).any())

    @property
    def creep(self) -> float:
        return 1.0 if self.exact else float(self.conditions.catchability[self.now])

    @property
    def data(self) -> NewData:
        now = self.now
        return NewData(self._indices[:, :now], self._se_log[:now], self.catches_t[:, : now + 1])

    def observe(self) -> None:
        """Record this year's stock and surveys, and its catch if the TAC is set already."""
        now = self.now
        self.stock_t[:, now] = self.stocks.stock_t[:, 0]
        self._fished()
        if now == 0:
            return
        found = self.stocks.surveyed(self.catches_t[:, [now]] * self.conditions.removals[now])
        *own, shared, _ = self.chance.surveys[now]
        for column, survey in enumerate(self.truth.surveys):
            se_log = self._se_log[now - 1, column]
            if np.isfinite(se_log):
                normal = survey.shared * shared + np.sqrt(1 - survey.shared**2) * own[column]
                expected = survey.catchability[self.chance.rows] * found[column][:, 0]
                error = self.error(np.hypot(se_log, survey.sd), normal)
                self._indices[:, now - 1, column] = expected * error

    def error(self, log_sd: float, normal: Floats) -> Floats:
        """What an index is of its expected value this year."""
        return self.creep * np.exp((0.0 if self.exact else log_sd) * normal)

    def advance(self) -> None:
        """Take this year's catch, and go on to the next year."""
        self.stocks = self._fished().scaled(self.conditions.survival[self.now][:, None])
        self.now += 1

    def _fished(self) -> Population:
        now, removals = self.now, self.conditions.removals[self.now]
        productivity = self.conditions.productivity[now] * self._parents()[:, None]
        shocks = self.chance.process[now][..., None]
        stocks, taken_t = self.stocks.step(self.tacs_t[:, [now]] * removals, shocks, productivity)
        self.catches_t[:, now] = taken_t[:, 0] / removals
        return stocks

    def _parents(self) -> Floats:
        """Recruits that the model does not link to the stock fall with it under the lowest seen."""
        year = self.now + 1 - self._recruitment_lag
        if not self.truth.unlinked or year < 0:
            return np.ones(self._lowest_t.size)
        return np.minimum(self.stock_t[:, year] / self._lowest_t, 1.0)
