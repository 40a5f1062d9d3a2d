"""An abundance index from a GLM of the catch rate (Gavaris 1980; Kulik et al. 2023).

log(catch rate), or its mean's log = year effect + the effects of the other factors
index = exp(year effect - mean year effect)
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from methods.cpue_glm.families import DROPS_ZEROS, Cells, FamilyFit, fit_family
from methods.cpue_glm.settings import FAMILIES, GlmSettings
from methods.shared.cpue import checks, index
from methods.shared.cpue.index import Coefficients, IndexResult
from methods.shared.cpue.observations import Observations, observe
from methods.shared.regression.design import (
    Codes,
    Design,
    Mask,
    collapse,
    has_finite_mean,
    identify,
)
from zapas_core.estimates import Check, Estimate, verdict
from zapas_core.messages import N_


def assess(reports: pd.DataFrame, settings: GlmSettings) -> IndexResult:
    """`reports` is described in `observe`."""
    data, limits = observe(reports, settings), settings.thresholds
    reasons = index.reasons_before_fitting(data)
    if all(reasons):
        return checks.refused(data, reasons, limits)
    design, cells = _cells(data)
    identified = identify(design, cells.logs.count > 0)
    reasons = index.with_unlinked(reasons, identified.blind[design.spans["year"]])
    if all(reasons):
        return checks.refused(data, reasons, limits)

    families = FAMILIES if settings.family == "auto" else (settings.family,)
    fits = [fit_family(each, design, identified.kept, cells, settings.power) for each in families]
    zeros = int(np.count_nonzero(data.catch == 0))
    too_many_zeros = zeros > limits.zeros * len(data)
    usable = [fit for fit in fits if fit.converged and fit.freedom > 0]
    if not usable:
        why = index.NOT_CONVERGED if fits[0].freedom > 0 else index.TOO_FEW_REPORTS
        return checks.refused(data, reasons, limits, why)
    best = min(usable, key=lambda fit: (too_many_zeros and fit.family in DROPS_ZEROS, fit.aic))

    chosen, year = index.indexed(reasons), design.factors[0]
    contrasts = np.eye(year.size)[chosen] - chosen / chosen.sum()
    fit = Coefficients(design, best.coefficients, identified.kept, best.covariance(), best.freedom)
    used = year.total(best.count).astype(int)
    years = index.yearly(data, used, reasons, fit.combine("year", contrasts, settings.level))
    residuals, distance = index.quantile_residuals(
        cells.rate,
        (cells.rate > 0) | (best.family not in DROPS_ZEROS),
        lambda rows: best.probability_below(cells.rate[rows], cells.cell[rows]),
    )
    steps, step_index = _steps(best, cells, settings, data.years, chosen)
    dropped = len(data) - int(used.sum())
    found = [
        *checks.data_checks(data, years, limits),
        *checks.slip_checks(data, limits, by_mean=best.family != "lognormal"),
        _zeros_check(dropped, limits.zeros * len(data), best),
        *checks.model_checks(identified, distance, int(used.sum()), limits),
    ]
    if best.family == "tweedie" and settings.power is None:
        found.append(checks.power_check(best.shape.power))
    tables = {
        "families": _families(fits, best, len(data)),
        "steps": steps,
        "step_index": step_index,
        "influence": index.influence(fit, year, best.count, data.years, chosen, geometric=True),
        "effects": index.level_effects(fit, identified, best.count, settings.level),
        "residuals": residuals,
    }
    parameters = tuple(_parameters(best, usable, dropped, steps["explained"].iloc[-1]))
    return IndexResult(years, data.effort_kind, tuple(found), parameters, tables)


def _cells(data: Observations) -> tuple[Design, Cells]:
    cell, factors = collapse([data.year, *data.factors])
    rate, size = data.catch / data.effort, len(factors[0].codes)
    finite = has_finite_mean(Design(factors), np.bincount(cell, rate, size) > 0)
    if not finite.all():
        rows = finite[cell]
        rate, cell = rate[rows], (np.cumsum(finite) - 1)[cell[rows]]
        factors = tuple(factor.take(finite) for factor in factors)
    return Design(factors), Cells(rate, cell, int(finite.sum()))


def _steps(
    full: FamilyFit, cells: Cells, settings: GlmSettings, years: Codes, chosen: Mask
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The fit and the index as each factor is added, at the full model's Tweedie power."""
    factors, kept = full.regression.design.factors, full.regression.kept
    power = full.shape.power if full.family == "tweedie" else None
    for_power = int(power is not None and settings.power is None)
    rows, indices = [], []
    null = _null_deviance(full, cells)
    for count, factor in enumerate(factors, 1):
        fit, extra = full, 0
        if count < len(factors):
            design, extra = Design(factors[:count]), for_power
            fit = fit_family(full.family, design, kept[: design.size], cells, power)
        explained = 1 - fit.deviance / null if null > 0 else np.nan
        rows.append((factor.name, fit.parameters + extra, fit.aic + 2 * extra, explained))
        effects = fit.coefficients[: len(years)][chosen]
        value = np.exp(effects - effects.mean())
        indices.append(pd.DataFrame({"term": factor.name, "year": years[chosen], "value": value}))
    steps = pd.DataFrame(rows, columns=["term", "parameters", "aic", "explained"])
    return steps, pd.concat(indices, ignore_index=True)


def _null_deviance(fit: FamilyFit, cells: Cells) -> float:
    """With one mean for all reports."""
    regression, power = fit.regression, fit.shape.power
    mean = np.full(cells.size, fit.count @ regression.response / fit.count.sum())
    if fit.family == "lognormal":
        return float(cells.logs.squares_about(mean).sum())
    fitted = regression.loss(regression.log_mean(fit.coefficients), power)
    return fit.deviance + 2 * (regression.loss(np.log(mean), power) - fitted)


def _families(fits: Sequence[FamilyFit], best: FamilyFit, reports: int) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "family": fit.family,
            "parameters": fit.parameters,
            "zeros_dropped": reports - int(fit.count.sum()),
            "aic": fit.aic if fit.converged and fit.freedom > 0 else np.nan,
            "chosen": fit is best,
        }
        for fit in fits
    )


def _parameters(
    best: FamilyFit, fits: Sequence[FamilyFit], dropped: int, explained: float
) -> Iterator[Estimate]:
    yield Estimate(quantity="dispersion", unit="", value=best.dispersion, series=best.family)
    if best.family == "tweedie":
        yield Estimate(quantity="tweedie_power", unit="", value=best.shape.power)
    yield Estimate(quantity="deviance_explained", unit="share", value=explained)
    yield Estimate(quantity="zeros_dropped", unit="", value=dropped)
    yield from (Estimate(quantity="aic", unit="", value=fit.aic, series=fit.family) for fit in fits)


def _zeros_check(dropped: int, limit: float, fit: FamilyFit) -> Check:
    return Check(
        "zeros_dropped",
        N_("Zero catches left out of the fit"),
        dropped,
        limit,
        verdict(warn=dropped > limit),
        N_('The index misses any change in the share of empty reports. Set family = "tweedie".')
        if fit.family in DROPS_ZEROS
        else N_("Some vessels, years or other levels caught nothing. Narrow the subset."),
    )
