"""What the adapters of seasonal methods share: a season's start, and its rows of `estimates`."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import TypeVar

from methods.shared.depletion import stock as estimators
from methods.shared.depletion.stock import Stock
from methods.shared.seasons import YearlySettings
from zapas.adapters.base import Inputs
from zapas_core.estimates import Estimate, NoEstimate

CATCHABILITY_UNITS = {"reported": "per unit of effort", "vessel_days": "per vessel-day"}

S = TypeVar("S", bound=YearlySettings)


def with_season_start(settings: S, inputs: Inputs) -> S:
    """The settings, with the stock's start of the season unless they have their own."""
    return settings.model_copy(
        update={"season_start": settings.season_start or inputs.season_start}
    )


def season_row(
    quantity: str,
    unit: str,
    year: int,
    found: estimators.Estimate | NoEstimate,
    level: float | None,
) -> Estimate:
    """A figure that is not finite is stored as a blank."""
    if isinstance(found, NoEstimate):
        return Estimate(quantity=quantity, unit=unit, year=year, value=None, **asdict(found))
    finite = {
        name: figure if figure is not None and math.isfinite(figure) else None
        for name, figure in asdict(found).items()
    }
    return Estimate(quantity=quantity, unit=unit, year=year, level=level, **finite)  # type: ignore[arg-type]


def stock_rows(
    year: int, outcome: Stock | NoEstimate, effort_kind: str, level: float
) -> Iterator[Estimate]:
    units = {
        "biomass": "t",
        "catchability": CATCHABILITY_UNITS[effort_kind],
        "exploitation_rate": "share",
    }
    for quantity, unit in units.items():
        found = outcome if isinstance(outcome, NoEstimate) else getattr(outcome, quantity)
        yield season_row(quantity, unit, year, found, level)
