"""The three-zone harvest rule."""

from dataclasses import dataclass

from zapas_core.errors import MethodError
from zapas_core.estimates import StockStatus


@dataclass(frozen=True)
class HarvestRule:
    """The share E of a commercial stock B that may be caught in a year.

        E(B) = E0                                          B <= Blim
               E0 + (Etr - E0)(B - Blim) / (Btr - Blim)    between
               Etr                                         B >= Btr

    With no Blim the slope starts from an empty stock. With no Btr there is no slope: Etr applies
    everywhere above Blim. With neither, the rate is always Etr.
    """

    target_rate: float
    limit_rate: float = 0.0
    limit_t: float | None = None
    target_t: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.limit_rate <= self.target_rate <= 1:
            raise MethodError("The rates must be in order: 0 <= limit_rate <= target_rate <= 1.")
        if self.target_t is not None and self.target_t <= (self.limit_t or 0.0):
            raise MethodError("The target reference point must be above the limit.")

    def status(self, stock_t: float) -> StockStatus | None:
        """Where the stock stands; None with no reference points."""
        if self.limit_t is not None and stock_t <= self.limit_t:
            return "under_limit"
        if self.target_t is None:
            return None if self.limit_t is None else "over_limit"
        return "over_target" if stock_t >= self.target_t else "between"

    def rate(self, stock_t: float) -> float:
        if self.status(stock_t) == "under_limit":
            return self.limit_rate
        if self.target_t is None or stock_t >= self.target_t:
            return self.target_rate
        limit = self.limit_t or 0.0
        climbed = (stock_t - limit) / (self.target_t - limit)
        return self.limit_rate + (self.target_rate - self.limit_rate) * climbed

    def catch_t(self, stock_t: float) -> float:
        """E(B) B."""
        return self.rate(stock_t) * stock_t
