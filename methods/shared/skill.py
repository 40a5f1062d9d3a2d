"""Forecast skill: a model's past forecasts of the survey, against "the same as the last one"."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import bdtr

from methods.shared.diagnostics import mase
from zapas_core.arrays import Floats
from zapas_core.estimates import HORIZONS, PREDICTED, Check, Estimate, verdict
from zapas_core.messages import N_

# For each horizon.
PAST_FORECASTS = 10
FEWEST_FORECASTS = 3
_CHANCE = 0.05


@dataclass(frozen=True)
class Hindcast:
    """A forecast for `year` from the data up to `last_year`. Its limits include survey error."""

    series: str
    last_year: int
    year: int
    last_observed: float
    observed: float
    predicted: float
    lower: float
    upper: float


def origins(observed: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The forecasts to try, each as the row to fit up to and the years ahead."""
    return sorted(
        (row, ahead)
        for ahead in HORIZONS
        for row in np.flatnonzero(observed[:-ahead] & observed[ahead:])[-PAST_FORECASTS:].tolist()
    )


def centre_and_limits(draws: Floats, level: float) -> list[float]:
    """The median, and the lower and upper limit."""
    tail = (1 - level) / 2
    return [float(each) for each in np.quantile(draws, [0.5, tail, 1 - tail])]


def predicted_index(series: str, year: int, unit: str, draws: Floats, level: float) -> Estimate:
    """From draws of what will be observed. As for any index, `se` is on the log scale."""
    value, lower, upper = centre_and_limits(draws, level)
    logs = np.log(draws[draws > 0])
    return Estimate(
        quantity=PREDICTED,
        series=series,
        year=year,
        unit=unit,
        value=value,
        se=float(logs.std(ddof=1)) if logs.size > 1 else None,
        lower=lower,
        upper=upper,
        level=level,
    )


def skill_checks(hindcasts: Sequence[Hindcast], level: float) -> Iterator[Check]:
    """For each horizon. MASE is the summed absolute log error over that of no change."""
    for horizon, subject in HORIZONS.items():
        own = [each for each in hindcasts if each.year - each.last_year == horizon]
        # A stock that is forecast to be gone is wrong by a large factor, not an infinite one.
        errors = [np.log(max(each.predicted / each.observed, 1e-3)) for each in own]
        skill = mase(errors, [np.log(each.last_observed / each.observed) for each in own])
        if len(own) < FEWEST_FORECASTS or skill is None:
            continue
        yield Check(
            "forecast_mase",
            N_("Error of past forecasts over that of the last survey repeated, MASE"),
            skill,
            1,
            verdict(warn=skill > 1),
            N_("The model foresaw the survey worse than no change did. Treat its forecast warily."),
            subject=subject,
        )
        inside = sum(each.lower <= each.observed <= each.upper for each in own)
        least = int((bdtr(np.arange(len(own)), len(own), level) < _CHANCE).sum())
        yield Check(
            "forecast_coverage",
            N_("Share of surveys within the limits that were forecast for them"),
            inside / len(own),
            least / len(own),
            verdict(warn=inside < least),
            N_("The forecast's limits are too narrow, so its risks are understated."),
            subject=subject,
        )


def hindcasts_table(hindcasts: Sequence[Hindcast]) -> pd.DataFrame:
    """The same columns and types even with no rows."""
    types = {each.name: each.type for each in fields(Hindcast)}
    return pd.DataFrame(map(astuple, hindcasts), columns=list(types)).astype(types)
