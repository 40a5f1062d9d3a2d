"""A season's stock as any depletion method gives it, its checks, and the reasons for none."""

from collections.abc import Iterator
from dataclasses import dataclass

from methods.shared.depletion.settings import StockThresholds
from methods.shared.estimates import Fitted
from methods.shared.seasons import EffortKind
from zapas_core.estimates import Check, Estimate, NoEstimate, verdict
from zapas_core.messages import N_

# Not wording: units are stored as they are.
CATCHABILITY_UNITS = {"reported": "per unit of effort", "vessel_days": "per vessel-day"}

NO_CATCH = NoEstimate("no_catch", N_("Nothing was caught, so nothing was depleted."))
NO_EFFORT = NoEstimate(
    "no_effort", N_("There is no catch rate: every report is excluded or has no effort.")
)
TOO_FEW_PERIODS = NoEstimate(
    "too_few_periods", N_("Too few periods have a catch rate to fit a line through them.")
)
NO_DECLINE = NoEstimate(
    "no_decline", N_("The catch rate did not fall during the season, so it shows no depletion.")
)


@dataclass(frozen=True)
class Stock:
    """Biomass at the start of the season in tonnes, catchability, and the share taken."""

    biomass: Fitted
    catchability: Fitted
    exploitation_rate: Fitted


def stock_estimates(outcome: Stock | NoEstimate, effort: EffortKind) -> list[Estimate]:
    """The stock's three estimates, or each with the reason why there is none."""
    if isinstance(outcome, Stock):
        return [outcome.biomass, outcome.catchability, outcome.exploitation_rate]
    units = {
        "biomass": "t",
        "catchability": CATCHABILITY_UNITS[effort],
        "exploitation_rate": "share",
    }
    return [
        Estimate(quantity=quantity, unit=unit, value=None, **vars(outcome))
        for quantity, unit in units.items()
    ]


def exploitation_rate(catch: float, biomass: Fitted) -> Fitted:
    """The season's catch over the initial biomass, with the biomass's limits turned over.

    The upper limit stops at 1, unless the estimate itself is already past it.
    """
    rate = catch / biomass.value
    least_biomass = max(biomass.lower or 0, min(catch, biomass.value))
    return Fitted(
        quantity="exploitation_rate",
        unit="share",
        level=biomass.level,
        value=rate,
        se=rate * biomass.se / biomass.value,
        lower=0.0 if biomass.upper is None else catch / biomass.upper,
        upper=catch / least_biomass,
    )


def decline_check(slope: float | None, outcome: Stock | NoEstimate) -> Check:
    """Fails where the line gave no stock."""
    return Check(
        "slope",
        N_("Slope of the catch rate is negative"),
        slope,
        0,
        verdict(fail=not isinstance(outcome, Stock)),
        N_(
            "Look for a move to new ground, immigration or a slow start. "
            "Narrow the subset to one ground, or exclude the first days."
        ),
    )


def stock_checks(stock: Stock, catch: float, limits: StockThresholds) -> Iterator[Check]:
    biomass, rate = stock.biomass, stock.exploitation_rate.value
    yield Check(
        "biomass_above_catch",
        N_("Initial biomass is above the season's catch (t)"),
        biomass.value,
        catch,
        verdict(fail=biomass.value < catch),
        N_(
            "More was caught than the line says was there. Do not use the estimate: "
            "the ground was not closed, or catchability changed."
        ),
    )
    cv = biomass.se / biomass.value
    yield Check(
        "cv",
        N_("CV of the initial biomass"),
        cv,
        limits.cv,
        verdict(warn=cv > limits.cv),
        N_("The estimate is imprecise. Compare it with a survey before relying on it."),
    )
    yield Check(
        "exploitation_rate",
        N_("Share of the initial biomass that was caught"),
        rate,
        limits.exploitation_rate,
        verdict(warn=rate > limits.exploitation_rate),
        N_("The ground was fished hard. Consider a lower catch there next season."),
    )
