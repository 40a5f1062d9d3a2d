"""Refits with the last years left out: Mohn's rho, and how well each foretold the next year."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from methods.production.inputs import Prepared, shortage
from methods.production.model import (
    DEPLETION_FLOOR,
    ProductionDraws,
    ProductionInput,
    bmsy_over_k,
    surplus,
)
from methods.production.results import HindcastRow, PeelRow, Retrospective, RhoRow, SkillRow
from methods.production.settings import ProductionSettings
from methods.production.summaries import pooled
from methods.shared.diagnostics import mase, mohn_rho
from zapas_core.arrays import Floats

COMPARED = ("biomass", "exploitation_rate", "b_bmsy", "f_fmsy", "process_factor", "msy")
# The adjusted MASE takes no change in an index to be easier to foretell than this.
LEAST_NAIVE_ERROR = 0.1


def peeled_models(prepared: Prepared, settings: ProductionSettings) -> dict[int, ProductionInput]:
    """The peels that have data enough, by the row of their last year. All priors stay."""
    model, count = prepared.model, len(prepared.years)
    peels = {}
    for last in range(count - 2, max(count - 2 - settings.peels, -1), -1):
        short = model.up_to(last)
        blanked = np.where(np.arange(count)[:, None] <= last, model.indices, np.nan)
        if not shortage(short):
            peels[last] = short if settings.peel_catches else replace(model, indices=blanked)
    return peels


def retrospective(
    prepared: Prepared, full: ProductionDraws, fitted: Mapping[int, ProductionDraws], asked: int
) -> Retrospective:
    """`fitted` holds the draws of `peeled_models`."""
    years = prepared.years
    peels = {last: draws for last, draws in fitted.items() if draws.converged}
    missing = tuple(years[-1] - k for k in range(1, asked + 1) if len(years) - 1 - k not in peels)
    if not peels:
        return Retrospective(missing_years=missing)
    whole = _medians(full)
    medians = {last: _medians(draws) for last, draws in peels.items()}
    ahead = {last: _next_biomass(prepared.model, draws, last) for last, draws in peels.items()}
    rows = [
        PeelRow(years[last], year, *row)
        for last, table in ({len(years) - 1: whole} | medians).items()
        for year, row in zip(years, table[: last + 1].tolist(), strict=False)
    ]
    foreseen = {
        "biomass": [np.median(ahead[last]) for last in peels],
        "b_bmsy": [
            np.median(ahead[last] / (d.k * bmsy_over_k(d.shape))) for last, d in peels.items()
        ],
    }
    rho = [
        RhoRow(
            name,
            _rho([medians[last][last, column] for last in peels], whole[list(peels), column]),
            _rho(foreseen[name], whole[[last + 1 for last in peels], column])
            if name in foreseen
            else None,
        )
        for column, name in enumerate(COMPARED)
    ]
    hindcast = list(_hindcast(prepared, peels, ahead, asked))
    return Retrospective(tuple(rows), tuple(rho), tuple(hindcast), _skill(hindcast), missing)


def _medians(draws: ProductionDraws) -> Floats:
    """A row for each year, and a column for each of `COMPARED`."""
    rate, factor = draws.catches / draws.biomass, np.exp(draws.process_deviations)
    yearly = (draws.biomass, rate, draws.b_bmsy, draws.f_fmsy, factor)
    columns = [np.median(pooled(each), axis=0) for each in yearly]
    return np.column_stack([*columns, np.full_like(columns[0], np.median(draws.msy))])


def _next_biomass(model: ProductionInput, draws: ProductionDraws, last: int) -> Floats:
    """Each draw's median for the start of the next year, which no later catch bears on."""
    depletion = draws.depletion[..., last]
    grown = depletion + surplus(depletion, draws.r, draws.shape, model.plim)
    return draws.k * np.maximum(grown - draws.catches[..., last] / draws.k, DEPLETION_FLOOR)


def _rho(peeled: Sequence[float], full: Floats) -> float | None:
    """A year with no catch has no F to be revised."""
    return mohn_rho(np.array(peeled)[full > 0], full[full > 0])


def _hindcast(
    prepared: Prepared,
    peels: Mapping[int, ProductionDraws],
    ahead: Mapping[int, Floats],
    asked: int,
) -> Iterator[HindcastRow]:
    """Each observation in the peeled years whose predecessor lies no earlier than the last peel."""
    first = len(prepared.years) - 1 - asked
    for column, series in enumerate(prepared.series):
        values = prepared.model.indices[:, column]
        seen = [int(row) for row in np.flatnonzero(np.isfinite(values)) if row >= first]
        if sum(row > first for row in seen) < 2:
            continue
        for before, row in pairwise(seen):
            if row - 1 in peels:
                predicted = float(np.median(peels[row - 1].q[..., column] * ahead[row - 1]))
                observed, previous = float(values[row]), float(values[before])
                yield HindcastRow(series.name, prepared.years[row], observed, predicted, previous)


def _skill(hindcast: Sequence[HindcastRow]) -> tuple[SkillRow, ...]:
    names: list[str | None] = [*dict.fromkeys(row.series for row in hindcast)]
    skill = []
    for name in [*names, None] if len(names) > 1 else names:
        rows = [row for row in hindcast if name in (row.series, None)]
        errors = np.log([row.predicted / row.observed for row in rows])
        naive = np.abs(np.log([row.previous / row.observed for row in rows]))
        floored = np.maximum(naive.mean() if name is None else naive, LEAST_NAIVE_ERROR)
        skill.append(SkillRow(name, len(rows), mase(errors, naive), mase(errors, floored)))
    return tuple(skill)
