"""From a fitted model to the yearly index, and to what each term does to it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, stdtrit

from methods.shared.cpue.observations import Observations
from methods.shared.regression.design import (
    Codes,
    Design,
    Factor,
    Identification,
    Mask,
    linked_groups,
)
from methods.shared.regression.scoring import LOG_MEAN_LIMIT
from methods.shared.seasons import EffortKind
from zapas_core.arrays import Floats
from zapas_core.estimates import Check, Estimate, NoEstimate
from zapas_core.messages import N_

NO_USABLE_REPORTS = NoEstimate(
    "no_usable_reports",
    N_("No report of the year has the effort, depth or position that the model needs."),
)
NO_CATCH = NoEstimate("no_catch", N_("Nothing was caught, and zero has no place on a log scale."))
NOT_COMPARABLE = NoEstimate(
    "not_comparable",
    N_(
        "The year shares no vessel, or no level of another factor, with the others, "
        "so a change in the stock cannot be told from a change in the fleet."
    ),
)
TOO_FEW_YEARS = NoEstimate("too_few_years", N_("An index needs at least two years with a catch."))
TOO_FEW_REPORTS = NoEstimate(
    "too_few_reports", N_("The model has as many coefficients as there are reports to fit.")
)
NOT_CONVERGED = NoEstimate("not_converged", N_("The model could not be fitted to these data."))

RESIDUAL_SAMPLE = 4000
RESIDUAL_POINTS = 200
GOLDEN_RATIO = (1 + 5**0.5) / 2


@dataclass(frozen=True)
class YearIndex:
    """`se` is on the log scale. `nominal` is total catch over total effort, scaled alike."""

    year: int
    reports: int
    zeros: int
    value: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    nominal: float | None = None
    no_estimate: NoEstimate | None = None


@dataclass(frozen=True)
class IndexResult:
    """Where no year has an index, there are no parameters and no tables."""

    years: tuple[YearIndex, ...]
    effort_kind: EffortKind
    checks: tuple[Check, ...]
    parameters: tuple[Estimate, ...] = ()
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True)
class Coefficients:
    """`covariance` is that of the `kept` ones; the others are zero."""

    design: Design
    values: Floats
    kept: Mask
    covariance: Floats
    freedom: float

    def of(self, term: str) -> Floats:
        return self.values[self.design.spans[term]]

    def combine(self, term: str, rows: Floats, level: float) -> pd.DataFrame:
        """exp of combinations of one term's coefficients: value, se on the log scale, limits."""
        span = self.design.spans[term]
        own = (np.cumsum(self.kept) - 1)[span][self.kept[span]]
        fitted = rows[:, self.kept[span]]
        variance = np.sum(fitted @ self.covariance[np.ix_(own, own)] * fitted, axis=1)
        effect, se = rows @ self.of(term), np.sqrt(np.maximum(variance, 0))
        margin = stdtrit(self.freedom, (1 + level) / 2) * se
        logs = {"value": effect, "lower": effect - margin, "upper": effect + margin}
        return pd.DataFrame({k: _exp(v) for k, v in logs.items()} | {"se": se})


def _exp(effect: Floats) -> Floats:
    """Finite and above zero, even where a spline runs wild."""
    return np.exp(np.clip(effect, -LOG_MEAN_LIMIT, LOG_MEAN_LIMIT))


def reasons_before_fitting(data: Observations) -> list[NoEstimate | None]:
    """For each year, why the reports alone rule an index out."""
    usable, positive = data.by_year(), data.by_year(data.catch > 0)
    others = None if np.count_nonzero(positive) > 1 else TOO_FEW_YEARS
    return [
        NO_USABLE_REPORTS if not reports else others if catches else NO_CATCH
        for reports, catches in zip(usable, positive, strict=True)
    ]


def with_unlinked(reasons: Sequence[NoEstimate | None], drift: Floats) -> list[NoEstimate | None]:
    """Keep the longest set of years that can be compared, and the latest of equal ones."""
    candidates = np.flatnonzero([reason is None for reason in reasons])
    groups = linked_groups(drift[candidates])
    sizes = np.bincount(groups)[groups]
    best = groups[np.flatnonzero(sizes == sizes.max())[-1]]
    linked = set(candidates[groups == best]) if sizes.max() > 1 else set()
    return [why or (None if at in linked else NOT_COMPARABLE) for at, why in enumerate(reasons)]


def indexed(reasons: Sequence[NoEstimate | None]) -> Mask:
    return np.array([reason is None for reason in reasons])


def yearly(
    data: Observations,
    used: Codes,
    reasons: Sequence[NoEstimate | None],
    index: pd.DataFrame | None = None,
) -> tuple[YearIndex, ...]:
    """`used` counts each year's reports in the fit; `index` has the years with no reason."""
    found: dict[int, dict[str, float]] = {}
    if index is not None:
        chosen = indexed(reasons)
        rate = data.year.total(data.catch)[chosen] / data.year.total(data.effort)[chosen]
        nominal = rate / np.exp(np.log(rate[rate > 0]).mean())
        rows = index.assign(nominal=nominal).to_dict("records")
        found = dict(zip(np.flatnonzero(chosen).tolist(), rows, strict=True))
    zeros = data.by_year(data.catch == 0)
    return tuple(
        YearIndex(int(year), int(used[at]), int(zeros[at]), no_estimate=why, **found.get(at, {}))
        for at, (year, why) in enumerate(zip(data.years, reasons, strict=True))
    )


def influence(
    fit: Coefficients, year: Factor, count: Floats, years: Codes, chosen: Mask, *, geometric: bool
) -> pd.DataFrame:
    """What each term's mix of levels alone did to a year's catch rate (Bentley et al. 2012).

    It is the term's mean multiplier in the year, over its mean in all indexed years. Bentley's
    mean is `geometric`. That does not suit a smooth, which falls without limit on empty ground.
    """
    reports = year.total(count)[chosen]
    parts = [
        pd.DataFrame({"term": pd.Series(dtype="str"), "year": years[:0], "value": np.zeros(0)})
    ]
    for term in fit.design.terms:
        if term.name not in ("year", "intercept"):
            effect = term.effect(fit.of(term.name))
            totals = year.total(count * (effect if geometric else _exp(effect)))[chosen]
            own, overall = totals / reports, totals.sum() / reports.sum()
            value = np.exp(own - overall) if geometric else own / overall
            parts.append(pd.DataFrame({"term": term.name, "year": years[chosen], "value": value}))
    return pd.concat(parts, ignore_index=True)


def level_effects(
    fit: Coefficients, identified: Identification, count: Floats, level: float
) -> pd.DataFrame:
    """Each level's catch rate relative to the average report; blank where it is aliased."""
    parts = []
    for factor in fit.design.factors[1:]:
        reports = factor.total(count)
        rows = (np.eye(factor.size) - reports / reports.sum())[reports > 0]
        effects = fit.combine(factor.name, rows, level)
        effects[np.abs(rows @ identified.blind[fit.design.spans[factor.name]]) > 1e-6] = np.nan
        names = np.array(factor.levels, dtype=object)[reports > 0]
        parts.append(effects.assign(term=factor.name, level=names, reports=reports[reports > 0]))
    columns = ["term", "level", "reports", "value", "se", "lower", "upper"]
    effects = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return effects.reindex(columns=columns).astype({"term": "str", "level": "str", "reports": int})


def quantile_residuals(
    observed: Floats, usable: Mask, probability_below: Callable[[Codes], Floats]
) -> tuple[pd.DataFrame, float]:
    """A normal Q-Q table of an even sample of reports, and its Kolmogorov distance.

    After Dunn and Smyth (1996), with a zero spread evenly over its chance instead of at random.
    """
    rows = np.flatnonzero(usable)
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), RESIDUAL_SAMPLE)).astype(np.intp)]
    below = probability_below(rows)
    below *= np.where(observed[rows] > 0, 1, np.arange(1, len(rows) + 1) * GOLDEN_RATIO % 1)
    below = np.sort(np.clip(below, 1e-12, 1 - 1e-12))
    expected = (np.arange(len(rows)) + 0.5) / len(rows)
    even = ndtr(np.linspace(-1, 1, RESIDUAL_POINTS) * ndtri(expected[-1]))
    shown = np.unique(np.rint(even * len(rows) - 0.5).astype(np.intp))
    table = pd.DataFrame({"expected": ndtri(expected[shown]), "residual": ndtri(below[shown])})
    return table, float(np.abs(below - expected).max())
