"""An abundance index from a Tweedie GAM of the catch (Kulik et al. 2023).

log E(catch) = log effort + year + factors + s(depth) + s(day of year) + te(lon, lat)
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from methods.cpue_gam.additive import AdditiveFit, Catches, fit_additive
from methods.cpue_gam.partial_effects import partial_effects
from methods.cpue_gam.settings import SMOOTH_COLUMNS, GamSettings, SmoothName
from methods.cpue_gam.smooths import FEWEST_VALUES, Smooth, build_smooth, covariates_of
from methods.shared.cpue import checks, index
from methods.shared.cpue.index import IndexResult
from methods.shared.cpue.observations import Observations, observe
from methods.shared.geography import unwrapped
from methods.shared.regression.design import Basis, Design, Factor, Mask, has_finite_mean, solve
from methods.shared.regression.tweedie import Likelihood, probability_below
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.estimates import Check, Estimate, verdict
from zapas_core.messages import N_, listed
from zapas_core.progress import Progress, silent


def assess(
    reports: pd.DataFrame, settings: GamSettings, progress: Progress = silent
) -> IndexResult:
    """`reports` is described in `observe`."""
    usable, names = usable_reports(reports, settings)
    limits, reasons = settings.thresholds, index.reasons_before_fitting(usable)
    if all(reasons):
        return checks.refused(usable, reasons, limits)
    data = usable.take(has_finite_mean(Design((usable.year, *usable.factors)), usable.catch > 0))
    design, smooths, catches = build_model(data, names, settings)
    progress(N_("Fitting the additive model"), None)
    fit = fit_additive(design, catches)
    if fit.coefficients.freedom < 1 or not fit.converged:
        why = index.TOO_FEW_REPORTS if fit.coefficients.freedom < 1 else index.NOT_CONVERGED
        return checks.refused(usable, reasons, limits, why)
    fit, terms = _compare_terms(fit, catches, settings.select, progress)

    coefficients, design = fit.coefficients, fit.coefficients.design
    rows = _year_rows(data, settings)
    reasons = index.with_unlinked(reasons, rows @ fit.identified.blind[design.spans["year"]])
    if all(reasons):
        return checks.refused(usable, reasons, limits)
    chosen, each = index.indexed(reasons), np.ones(len(data))
    contrasts = rows[chosen] - rows[chosen].mean(axis=0)
    values = coefficients.combine("year", contrasts, settings.level)
    years = index.yearly(usable, data.by_year(), reasons, values)
    residuals, distance = index.quantile_residuals(
        data.catch,
        each > 0,
        lambda at: probability_below(data.catch[at], np.exp(fit.log_mean[at]), fit.shape),
    )
    smooths = [smooth for smooth in smooths if smooth.name in design.spans]
    found = [
        *checks.data_checks(usable, years, limits),
        *checks.slip_checks(usable, limits, by_mean=True),
        *checks.model_checks(fit.identified, distance, len(data), limits),
        *_term_checks(terms, smooths, settings),
        *_concurvity_checks(fit, smooths, limits.concurvity),
    ]
    if settings.power is None:
        found.append(checks.power_check(fit.shape.power))
    tables = {
        "terms": terms,
        "influence": index.influence(
            coefficients, data.year, data.effort, data.years, chosen, geometric=False
        ),
        "effects": index.level_effects(coefficients, fit.identified, each, settings.level),
        "residuals": residuals,
        **partial_effects(coefficients, smooths, data, settings.level),
    }
    parameters = tuple(_parameters(fit, catches, len(usable) - len(data), settings))
    return IndexResult(years, data.effort_kind, tuple(found), parameters, tables)


def usable_reports(
    reports: pd.DataFrame, settings: GamSettings
) -> tuple[Observations, list[SmoothName]]:
    """The smooths to fit, and the observations that have all that those need."""
    wanted = list(SMOOTH_COLUMNS) if settings.smooths is None else settings.smooths
    data = observe(reports, settings, [each for name in wanted for each in covariates_of(name)])
    if "position" in wanted:
        data = replace(
            data, covariates={**data.covariates, "lon": unwrapped(data.covariates["lon"])}
        )
    if settings.smooths is None:
        wanted = [
            name
            for name in wanted
            if 2 * _known(data, [name]).sum() > len(data)
            and _varies(data, name)
            and not (name == "day_of_year" and "month" in settings.factors)
        ]
    _require_variety(data, wanted)
    return data.take(_known(data, wanted)), wanted


def build_model(
    data: Observations, names: Sequence[SmoothName], settings: GamSettings
) -> tuple[Design, list[Smooth], Catches]:
    _require_variety(data, names)
    built = [build_smooth(name, data.covariates, settings) for name in names]
    first, bases = data.year, tuple(basis for _, basis in built)
    if settings.year == "trend":
        first = Factor("intercept", np.zeros(len(data), dtype=np.int8), [""])
        slope = Basis("year", _year_rows(data, settings)[data.year.codes], np.zeros((0, 1)))
        bases = (slope, *bases)
    catches = Catches(data.catch, np.log(data.effort), Likelihood(data.catch), settings.power)
    return Design((first, *data.factors), bases), [smooth for smooth, _ in built], catches


def _known(data: Observations, names: Sequence[SmoothName]) -> Mask:
    known = np.ones(len(data), dtype=bool)
    for name in names:
        for covariate in covariates_of(name):
            known &= np.isfinite(data.covariates[covariate])
    return known


def _varies(data: Observations, name: SmoothName) -> bool:
    known = _known(data, [name])
    return all(
        len(pd.unique(data.covariates[each][known])) >= FEWEST_VALUES
        for each in covariates_of(name)
    )


def _require_variety(data: Observations, names: Sequence[SmoothName]) -> None:
    for name in names if len(data) else ():
        if not _varies(data, name):
            raise MethodError(
                "The smooth of {name} needs at least {fewest} different values of {covariates}, "
                "and these reports have fewer. Leave it out of smooths, or import reports that "
                "have them.",
                name=name,
                fewest=FEWEST_VALUES,
                covariates=listed(covariates_of(name)),
            )


def _year_rows(data: Observations, settings: GamSettings) -> Floats:
    """Each year's values in the columns of the term `year`."""
    if settings.year == "trend":
        return (data.years - data.years.mean())[:, None]
    return np.eye(len(data.years))


def _compare_terms(
    fit: AdditiveFit, catches: Catches, select: bool, progress: Progress
) -> tuple[AdditiveFit, pd.DataFrame]:
    """The final model, and for each term how far BIC rises without it."""
    dropped = []
    while True:
        design, rows, rivals = fit.coefficients.design, {}, {}
        for term in design.terms:
            if term.name in ("year", "intercept"):
                continue
            progress(N_("Refitting without {term}", term=term.name), None)
            smaller = Design(
                tuple(each for each in design.factors if each is not term),
                tuple(each for each in design.bases if each is not term),
            )
            rival = fit_additive(smaller, catches, near=fit)
            rise = rival.bic - fit.bic if rival.converged else np.nan
            most = int(fit.identified.kept[design.spans[term.name]].sum())
            rows[term.name] = (term.name, fit.freedom[term.name], most, rise)
            if select and rise < 0:
                rivals[term.name] = rival
        if not rivals:
            break
        worst = min(rivals, key=lambda name: rivals[name].bic)
        dropped.append((*rows[worst], False))
        fit = rivals[worst]
    types = {"term": "str", "freedom": float, "most": int, "bic_rise": float, "kept": bool}
    table = pd.DataFrame([*((*row, True) for row in rows.values()), *dropped], columns=list(types))
    return fit, table.astype(types)


def _term_checks(
    terms: pd.DataFrame, smooths: Sequence[Smooth], settings: GamSettings
) -> Iterator[Check]:
    for term in terms[terms["kept"]].itertuples():
        yield Check(
            "bic",
            N_("Rise in BIC without the term"),
            term.bic_rise,
            0,
            verdict(warn=not term.bic_rise > -1e-3),
            N_("BIC prefers the model without it. Look at its influence, or set select = true."),
            subject=term.term,
        )
        if term.most and any(smooth.name == term.term for smooth in smooths):
            used, limit = term.freedom / term.most, settings.thresholds.flexibility
            yield Check(
                "flexibility",
                N_("Share of a smooth's degrees of freedom in use"),
                used,
                limit,
                verdict(warn=used > limit),
                N_(
                    "The smooth may be too stiff. Give it more knots, and see if the index changes."
                ),
                subject=term.term,
            )


def _concurvity_checks(
    fit: AdditiveFit, smooths: Sequence[Smooth], limit: float
) -> Iterator[Check]:
    """The R² of each fitted smooth on the columns of all other terms."""
    design = fit.coefficients.design
    gram = design.gram(np.ones(len(fit.log_mean)))
    for smooth in smooths:
        own, effect = design.spans[smooth.name], fit.coefficients.of(smooth.name)
        others = fit.identified.kept.copy()
        others[own] = False
        shared, whole = gram[others, own] @ effect, effect @ gram[own, own] @ effect
        share = shared @ solve(gram[np.ix_(others, others)], shared) / whole if whole else 0.0
        yield Check(
            "concurvity",
            N_("Share of a smooth that the other terms could stand in for"),
            min(float(share), 1.0),
            limit,
            verdict(warn=float(share) > limit),
            N_("The index holds, but this partial effect cannot be read on its own."),
            subject=smooth.name,
        )


def _parameters(
    fit: AdditiveFit, catches: Catches, dropped: int, settings: GamSettings
) -> Iterator[Estimate]:
    yield Estimate(quantity="dispersion", unit="", value=fit.shape.dispersion, series="tweedie")
    yield Estimate(quantity="tweedie_power", unit="", value=fit.shape.power)
    null = _null_deviance(catches, fit.shape.power)
    explained = 1 - fit.deviance / null if null else np.nan
    yield Estimate(quantity="deviance_explained", unit="share", value=explained)
    yield Estimate(quantity="zeros_dropped", unit="", value=dropped)
    yield Estimate(quantity="bic", unit="", value=fit.bic)
    if settings.year == "trend":
        trend = fit.coefficients.combine("year", np.ones((1, 1)), settings.level).iloc[0]
        value, lower, upper = np.log(trend[["value", "lower", "upper"]])
        yield Estimate(
            quantity="trend",
            unit="per year",
            value=value,
            se=trend["se"],
            lower=lower,
            upper=upper,
            level=settings.level,
        )


def _null_deviance(catches: Catches, power: float) -> float:
    """With one catch rate for all reports, which has a closed form."""
    caught = catches.catch @ np.exp((1 - power) * catches.log_effort)
    exposed = np.exp((2 - power) * catches.log_effort).sum()
    rate = caught / exposed
    loss = exposed * rate ** (2 - power) / (2 - power) - caught * rate ** (1 - power) / (1 - power)
    return catches.likelihood.deviance(loss, power)
