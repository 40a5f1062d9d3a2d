"""A trial's histories in figures, each with its Monte Carlo error."""

from collections.abc import Iterator

import numpy as np

from methods.evaluation.loop import Histories
from methods.evaluation.results import Metric, MetricRow, PathRow, Period, Trial
from methods.shared.operating import Mask
from zapas_core.arrays import Floats

PERIODS: dict[Period, slice] = {"short": slice(5), "medium": slice(5, 15), "long": slice(15, None)}
_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


def metric_rows(trial: Trial, past: Histories, lead: int, has_target: bool) -> Iterator[MetricRow]:
    """Year 1 is the first with a TAC from the rule. A period with no years has no rows."""
    changes_t = np.abs(np.diff(past.catch_t, prepend=past.catch_t[:, :1]))
    for period, span in PERIODS.items():
        years = np.arange(lead, past.stock_t.shape[1])[span]
        if not years.size:
            continue
        catch_t, change_t = past.catch_t[:, years].mean(axis=1), changes_t[:, years].mean(axis=1)
        found: dict[Metric, tuple[float | None, float | None]] = {
            "risk": _largest_share(past.under_limit[:, years]),
            "catch_t": _median(catch_t),
            "biomass_t": _median(past.stock_t[:, years].mean(axis=1)),
            "catch_variation": _median(change_t / np.where(catch_t > 0, catch_t, np.inf)),
            "closed_share": _share(past.closed[:, years]),
            "above_target": _share(past.over_target[:, years]) if has_target else (None, None),
        }
        for metric, (value, se) in found.items():
            yield MetricRow(**vars(trial), period=period, metric=metric, value=value, se=se)


def path_rows(trial: Trial, past: Histories, first_year: int) -> Iterator[PathRow]:
    stock_t = np.quantile(past.stock_t, _QUANTILES, axis=0)
    table = np.vstack([stock_t, np.median(past.catch_t, axis=0), past.under_limit.mean(axis=0)])
    for year, row in enumerate(table.T.tolist(), first_year):
        yield PathRow(trial.rule, trial.rate, trial.scenario, year, *row)


def _largest_share(happened: Mask) -> tuple[float, float]:
    share = float(happened.mean(axis=0).max())
    return share, (share * (1 - share) / len(happened)) ** 0.5


def _share(happened: Mask) -> tuple[float, float]:
    """A replicate's years are not independent, so the error is that of the replicates' means."""
    shares = happened.mean(axis=1)
    return float(shares.mean()), float(shares.std(ddof=1) / shares.size**0.5)


def _median(values: Floats) -> tuple[float, float]:
    """The rank of a median has the sd sqrt(n) / 2. Its error is read off at two of those."""
    reach = min(1 / values.size**0.5, 0.5)
    low, median, high = np.quantile(values, [0.5 - reach, 0.5, 0.5 + reach]).tolist()
    return median, (high - low) / 4
