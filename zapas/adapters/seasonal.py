"""What the adapters of seasonal methods share: a season's start, and its rows of `estimates`."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from methods.shared.seasons import YearlySettings
from zapas.adapters.base import Inputs
from zapas_core.estimates import Estimate

FIGURES = ("value", "se", "lower", "upper")

S = TypeVar("S", bound=YearlySettings)


def with_season_start(settings: S, inputs: Inputs) -> S:
    """The settings, with the stock's start of the season unless they have their own."""
    return settings.model_copy(
        update={"season_start": settings.season_start or inputs.season_start}
    )


def season_rows(year: int, found: Iterable[Estimate]) -> Iterator[Estimate]:
    """The estimates, dated. A figure that is not finite is stored as a blank."""
    for each in found:
        row = vars(replace(each, year=year))
        row.update((name, None) for name in FIGURES if not math.isfinite(row[name] or 0))
        yield Estimate(**row)
