"""Catch options: what the forecast says of one TAC or another."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace

from methods.advice.forecast import Forecast, years_until_above
from methods.advice.rule import HarvestRule
from methods.shared.projection import WithBmsy
from warehouse.results.advice import ForecastYear, Held, InterimCatch, Option, Points
from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.advice.settings import AdviceSettings, OwnOption
from zapas_core.messages import N_

TITLES = {
    "zero": N_("No catch"),
    "research": N_("Closure with research catch"),
    "last_tac": N_("Last year's TAC"),
    "last_catch": N_("The last catch"),
    "rule": N_("Harvest rule alone"),
    "target_rate": N_("Target rate"),
    "fmsy": N_("Fishing at Fmsy"),
    "rule_tac": N_("Harvest rule with its limits"),
    "advice": N_("Advised TAC"),
    "what_if": N_("Chosen catch"),
}
# A catch is marked as more than the stock where this share of the draws cannot supply it.
LIKELY = 0.5
# Rebuilding is looked for this many years ahead, however few the forecast shows.
REBUILDING_YEARS = 30


@dataclass(frozen=True)
class Outlook:
    """A forecast that is ready for any TAC. It holds the draws, and reads the warehouse no more."""

    forecast: Forecast
    years_after: int
    last_tac_t: float | None
    target_t: float | None
    percentile: float
    corrects: bool = False

    @classmethod
    def of(
        cls, run: Run, settings: AdviceSettings, points: Points, last_tac_t: float | None
    ) -> "Outlook | None":
        """From the run's first open year; None for a method that does not forecast."""
        projector = adapter(run.method).projector
        if projector is None:
            return None
        model, limit, own = projector(run), points.limit, None
        if limit and (limit.rule, limit.run) == ("bmsy", run.id) and isinstance(model, WithBmsy):
            own = limit.times * model.bmsy_t
        forecast = Forecast(model, (), settings.seed, points.limit_t, settings.level, own)
        return cls(
            forecast,
            settings.forecast_years,
            last_tac_t,
            points.target_t,
            settings.percentile,
            settings.correction,
        )

    @property
    def horizon(self) -> int:
        """How many years of catches each option is followed for."""
        return max(self.years_after, REBUILDING_YEARS)

    def after(self, interim: Sequence[InterimCatch]) -> "Outlook":
        """From the year that follows these catches."""
        catches = [each.catch_t for each in interim]
        return replace(self, forecast=replace(self.forecast, interim_t=catches))

    def option(self, catch_t: float, name: str = "what_if", title: str | None = None) -> Option:
        """The same catch in the TAC year and in every later year."""
        return self._option([catch_t] * self.horizon, "catch", name, title)

    def options(
        self, rule: HarvestRule, fmsy: float | None, own: Sequence[OwnOption]
    ) -> Iterator[Option]:
        """The standard options, then the user's."""
        yield self.option(0.0, "zero")
        if rule.limit_rate:
            yield self._at_rate(rule.limit_rate, "research", percentile=self.percentile)
        if self.last_tac_t is not None:
            yield self.option(
                self.last_tac_t, "last_tac", N_("Approved TAC") if self.corrects else None
            )
        yield self._following(rule.catch_t, self.percentile, "rule", "rule")
        yield self._at_rate(rule.target_rate, "target_rate", percentile=self.percentile)
        if fmsy is not None and (fmsy, 50) != (rule.target_rate, self.percentile):
            yield self._at_rate(fmsy, "fmsy")
        for each in own:
            if each.rate is not None:
                yield self._at_rate(each.rate, "own", each.name)
            elif each.catch_t is not None:
                yield self.option(each.catch_t, "own", each.name)
            elif each.change is not None and self.last_tac_t is not None:
                yield self.option(self.last_tac_t * (1 + each.change), "own", each.name)

    def _at_rate(
        self, rate: float, name: str, title: str | None = None, percentile: float = 50
    ) -> Option:
        """Only the rule's own rates are applied to the rule's percentile."""
        return self._following(lambda stock_t: rate * stock_t, percentile, "rate", name, title)

    def _following(
        self,
        catch_of: Callable[[float], float],
        percentile: float,
        held: Held,
        name: str,
        title: str | None = None,
    ) -> Option:
        catches = self.forecast.catches_under(catch_of, self.horizon, percentile)
        return self._option(catches, held, name, title)

    def _option(self, catches: list[float], held: Held, name: str, title: str | None) -> Option:
        year, catch_t = self.forecast.year, catches[0]
        projection = self.forecast.under(catches[: self.years_after])
        years = {
            each.year: ForecastYear(
                **asdict(each), exceeds_stock=projection.shortfall.get(each.year, 0) >= LIKELY
            )
            for each in projection.years
        }
        stock_t, medians = years[year].median_t, self.forecast.medians_t(catches)
        return Option(
            name=name,
            title=title or TITLES[name],
            held=held,
            catch_t=catch_t,
            rate=catch_t / stock_t if stock_t > 0 else None,
            change=catch_t / self.last_tac_t - 1 if self.last_tac_t else None,
            risk=years[year + 1].risk,
            shortfall=projection.shortfall[year],
            exceeds_stock=years[year].exceeds_stock,
            years_to_rebuild=years_until_above(medians, self.forecast.limit_t),
            years_to_target=years_until_above(medians, self.target_t),
            next_year=years[year + 1],
            forecast=tuple(years.values()),
        )
