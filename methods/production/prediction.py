"""What the indices will show in the next two years, and what was foreseen for them in the past."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from methods.production.fitting import sample_many
from methods.production.forecast import ForecastRules, ProductionProjector
from methods.production.inputs import FEWEST_OBSERVATIONS, Prepared, shortage
from methods.production.model import ProductionDraws, ProductionInput
from methods.production.summaries import Summary, last_draws, thinned
from methods.shared.sampling.chains import Goal
from methods.shared.skill import (
    PAST_FORECASTS,
    Hindcast,
    centre_and_limits,
    origins,
    predicted_index,
)
from zapas_core.arrays import Floats
from zapas_core.estimates import HORIZONS, PREDICTED, Estimate
from zapas_core.messages import N_
from zapas_core.progress import Progress

_RECENT_YEARS = 5
# A forecast's median needs far fewer draws than K and r do.
_SHORT_CHAINS = Goal(min_ess=50, max_rhat=1.1, effort=0.01)


def predicted_indices(summary: Summary, rules: ForecastRules) -> Iterator[Estimate]:
    """For the two years after the last with any index. A catch still to come repeats the last."""
    prepared, model = summary.prepared, summary.prepared.model
    rows = [int(prepared.indexed_rows[-1]) + ahead for ahead in HORIZONS]
    seen = None
    if summary.draws.converged:
        seen = _observations(model, summary.draws, rules, model.catches[-1], rows, summary.seed)
    for column, series in enumerate(prepared.series):
        for place, row in enumerate(rows):
            year, name, unit = prepared.years[0] + row, series.name, series.unit
            if seen is None:
                yield Estimate(quantity=PREDICTED, series=name, year=year, unit=unit, value=None)
            else:
                yield predicted_index(name, year, unit, seen[:, place, column], summary.level)


def hindcasts(summary: Summary, rules: ForecastRules, progress: Progress) -> Iterator[Hindcast]:
    """From short chains on the data of earlier years; those that do not converge are left out.

    The mode would be quicker, but its r is a fifth or more over the median, and so its forecasts
    are not the model's.
    """
    prepared, model, trials = summary.prepared, summary.prepared.model, _trials(summary.prepared)
    shorter = {last: each for last in trials if not shortage(each := model.up_to(last))}
    task = N_("Refitting on the data of earlier years")
    fits = sample_many(
        list(shorter.values()),
        **asdict(_SHORT_CHAINS),
        seed=summary.seed,
        progress=lambda _, done: progress(task, done),
    )
    for (last, short), draws in zip(shorter.items(), fits, strict=True):
        if not draws.converged:
            continue
        rows = [last + ahead for ahead in HORIZONS]
        seen = _observations(short, draws, rules, model.catches[last + 1], rows, summary.seed)
        for column, ahead in trials[last]:
            yield Hindcast(
                prepared.series[column].name,
                prepared.years[last],
                prepared.years[last + ahead],
                *model.indices[[last, last + ahead], column].tolist(),
                *centre_and_limits(seen[:, ahead - 1, column], summary.level),
            )


def _trials(prepared: Prepared) -> dict[int, list[tuple[int, int]]]:
    """For each row to fit up to, the columns to forecast and how far ahead.

    The last ten rows are taken over all series, so one that ended long ago has no say.
    """
    seen = np.isfinite(prepared.model.indices)
    every = sorted(
        (last, column, ahead)
        for column in range(seen.shape[1])
        for last, ahead in origins(seen[:, column])
        if seen[: last + 1, column].sum() >= FEWEST_OBSERVATIONS
    )
    recent = {
        horizon: sorted({last for last, _, ahead in every if ahead == horizon})[-PAST_FORECASTS:]
        for horizon in HORIZONS
    }
    trials: dict[int, list[tuple[int, int]]] = {}
    for last, column, ahead in every:
        if last in recent[ahead]:
            trials.setdefault(last, []).append((column, ahead))
    return trials


def _observations(
    model: ProductionInput,
    draws: ProductionDraws,
    rules: ForecastRules,
    next_catch_t: float,
    rows: list[int],
    seed: int,
) -> Floats:
    """By draw, row and series. The rows may run to two years past the model's last."""
    ahead = ProductionProjector(last_draws(draws), rules).project([next_catch_t], seed=seed)
    biomass = np.hstack([thinned(draws.biomass), ahead.stock_t])[:, rows]
    expected = biomass[..., None] * thinned(draws.q)[:, None]
    extra = thinned(draws.extra_obs_variance)[:, list(model.variance_groups)]
    sd = np.sqrt(_usual_errors(model) ** 2 + model.fixed_obs_sd**2 + extra)[:, None]
    return expected * np.exp(sd * np.random.default_rng([seed, 2]).standard_normal(expected.shape))


def _usual_errors(model: ProductionInput) -> Floats:
    """By series: the median of the errors that came with its latest values."""
    columns = zip(model.se_log.T, np.isfinite(model.indices.T), strict=True)
    return np.array(
        [np.median(se[seen][-_RECENT_YEARS:]) if seen.any() else 0.0 for se, seen in columns]
    )
