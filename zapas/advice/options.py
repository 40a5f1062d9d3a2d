"""Catch options: what the forecast says of one TAC or another."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from methods.advice.forecast import Forecast
from methods.checks import N_
from warehouse.advice import ForecastYear, InterimCatch, Option
from warehouse.runs import Run
from zapas.adapters.registry import adapter
from zapas.advice.settings import AdviceSettings

TITLES = {
    "zero": N_("No catch"),
    "last_tac": N_("Last year's TAC"),
    "rule": N_("Harvest rule alone"),
    "target_rate": N_("Target rate"),
    "advice": N_("Advised TAC"),
    "what_if": N_("Chosen catch"),
}
# A catch is marked as more than the stock where this share of the draws cannot supply it.
LIKELY = 0.5


@dataclass(frozen=True)
class Outlook:
    """A forecast that is ready for any TAC. It holds the draws, and reads the warehouse no more."""

    forecast: Forecast
    years_after: int
    last_tac_t: float | None

    @classmethod
    def of(
        cls,
        run: Run,
        settings: AdviceSettings,
        limit_t: float | None,
        last_tac_t: float | None,
    ) -> "Outlook | None":
        """From the run's first open year; None for a method that does not forecast."""
        projector = adapter(run.method).projector
        if projector is None:
            return None
        forecast = Forecast(projector(run), (), settings.seed, limit_t, settings.level)
        return cls(forecast, settings.forecast_years, last_tac_t)

    def after(self, interim: Sequence[InterimCatch]) -> "Outlook":
        """From the year that follows these catches."""
        catches = [each.catch_t for each in interim]
        return replace(self, forecast=replace(self.forecast, interim_t=catches))

    def option(self, catch_t: float, name: str = "what_if", title: str | None = None) -> Option:
        """The same catch in the TAC year and in every later year of the forecast."""
        year = self.forecast.year
        scenario = self.forecast.scenario([catch_t] * self.years_after)
        stock_t, after = scenario.at(year).median_t, scenario.at(year + 1)
        return Option(
            name=name,
            title=title or TITLES[name],
            catch_t=catch_t,
            rate=catch_t / stock_t if stock_t > 0 else None,
            change=catch_t / self.last_tac_t - 1 if self.last_tac_t else None,
            risk=after.risk,
            shortfall=scenario.shortfall[year],
            exceeds_stock=scenario.shortfall[year] >= LIKELY,
            next_year=ForecastYear(**asdict(after)),
            forecast=tuple(ForecastYear(**asdict(each)) for each in scenario.years),
        )

    def standard_options(self, rule_t: float, target_t: float, tac_t: float) -> tuple[Option, ...]:
        """The advised TAC comes last."""
        catches = {
            "zero": 0.0,
            "last_tac": self.last_tac_t,
            "rule": rule_t,
            "target_rate": target_t,
            "advice": tac_t,
        }
        return tuple(self.option(t, name) for name, t in catches.items() if t is not None)
