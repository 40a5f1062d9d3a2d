"""Whether a catch-survey analysis can be trusted."""

from collections.abc import Iterator, Sequence

import numpy as np

from methods.csa import layout as at
from methods.csa.inputs import CsaInputs
from methods.csa.problem import Fit
from methods.csa.results import Peel, SeriesFit
from methods.csa.settings import CsaSettings
from methods.shared.annual_catches import list_years
from methods.shared.diagnostics import mase, mase_limit, mohn_rho, runs_limit, runs_test
from methods.shared.left_out import outside_the_fit, series_gaps
from zapas_core.arrays import Floats
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_

# The survey's catchability may exceed one by this many errors of its log, up to this much.
CHANCE_SDS, MOST_CATCHABILITY = 2.5, 1.5


def run_checks(
    inputs: CsaInputs,
    fit: Fit,
    series: Sequence[SeriesFit],
    peels: Sequence[Peel],
    settings: CsaSettings,
) -> Iterator[Check]:
    """Every check that applies to this fit."""
    yield fit.convergence
    yield from _gaps(inputs, settings)
    yield from _left_out(inputs, settings)
    if not fit.converged:
        return
    yield _bounds(fit)
    yield _catch_within_stock(inputs, fit, settings)
    yield from _survey_sees_too_much(inputs, fit, settings)
    yield from fit.checks
    yield from _precision(fit, settings)
    yield from _runs(series, settings)
    yield from _retrospective(peels, fit.legal, settings)


def _bounds(fit: Fit) -> Check:
    held = fit.problem.on_bound(fit.point.parameters[0])
    names = [name for position, name in at.KEY_PARAMETERS.items() if held[position]]
    return Check(
        "parameter_on_bound",
        N_("Key parameters on their bounds"),
        len(names),
        0,
        verdict(fail=bool(names)),
        N_("The data do not determine this parameter. Fix it at a value from another source."),
        subject=", ".join(names) or None,
    )


def _catch_within_stock(inputs: CsaInputs, fit: Fit, settings: CsaSettings) -> Check:
    """The last catch may be incomplete and is no part of most fits, so it can only warn."""
    mortality = fit.point.parameters[0, at.MORTALITY]
    present = fit.legal * np.exp(-mortality * (inputs.year_length - inputs.after_catch))
    share = np.nan_to_num(inputs.catch_n) / present
    return Check(
        "catch_within_stock",
        N_("Largest catch as a share of the stock then in the sea"),
        float(share.max()),
        1,
        verdict(warn=share[-1] > 1, fail=bool((share[:-1] > 1).any())),
        N_("More was caught than the model holds. Check the units, catch_lag and catchability."),
        subject=list_years(inputs.years[share > 1] + settings.catch_lag) or None,
    )


def _survey_sees_too_much(inputs: CsaInputs, fit: Fit, settings: CsaSettings) -> Iterator[Check]:
    if inputs.absolute and settings.fixed_catchability is None:
        catchability = float(fit.problem.catchability(fit.point.parameters[0]))
        # A survey that counts the whole stock comes out above one half of the time.
        drawn = np.log(fit.problem.catchability(fit.draws.parameters))
        chance = float(np.exp(CHANCE_SDS * drawn.std(ddof=1))) if drawn.size > 1 else np.inf
        limit = min(chance, MOST_CATCHABILITY)
        yield Check(
            "survey_catchability",
            N_("Share of the stock that the survey counts"),
            catchability,
            limit,
            verdict(warn=catchability > limit),
            N_(
                "The survey counts more animals than the model holds. Natural mortality may be "
                "set too low, or some removals may be missing from the catch."
            ),
        )


def _gaps(inputs: CsaInputs, settings: CsaSettings) -> Iterator[Check]:
    unsurveyed = inputs.years[np.isnan(inputs.observed[:, 0])]
    if unsurveyed.size:
        yield Check(
            "unsurveyed_years",
            N_("Years with no survey of the youngest stage"),
            unsurveyed.size,
            0,
            "warn",
            N_("Recruitment in these years leans on its neighbours. Try another unsurveyed_sd.")
            if settings.errors == "observation"
            else N_(
                "The model fills these years in, with wider limits. Add the surveys if there were "
                "any."
            ),
            subject=list_years(unsurveyed),
        )
    for series in inputs.series:
        if series.zero_years:
            yield Check(
                "zero_index",
                N_("Zero index values left out of the fit"),
                len(series.zero_years),
                0,
                "warn",
                N_("Lognormal errors allow no zero, so the stage may be overestimated there."),
                subject=f"{series.name}: {list_years(series.zero_years)}",
            )


def _left_out(inputs: CsaInputs, settings: CsaSettings) -> Iterator[Check]:
    """`_gaps` has named the zeros, and the years with no survey of the youngest stage."""
    yield from outside_the_fit(inputs.outside)
    unsurveyed = np.isnan(inputs.observed[:, 0])
    for series in inputs.series[1:]:
        is_cpue = series.column == at.CPUE_COLUMN
        years = inputs.years + settings.catch_lag * is_cpue
        named = np.isfinite(inputs.observed[:, series.column]) | (unsurveyed & (not is_cpue))
        known = {*years[named].tolist(), *series.zero_years}
        yield from series_gaps({series.name: known}, int(inputs.years[-1]))


def _precision(fit: Fit, settings: CsaSettings) -> Iterator[Check]:
    if len(fit.draws.parameters) < 2:
        return
    last = fit.problem.abundance(fit.draws)[:, -1] @ fit.problem.model.legal
    cv = float(last.std(ddof=1) / fit.legal[-1])
    yield Check(
        "cv",
        N_("CV of the last year's commercial stock"),
        cv,
        settings.thresholds.cv,
        verdict(warn=cv > settings.thresholds.cv),
        N_("The estimate is imprecise. Base the advice on a lower percentile."),
    )


def _runs(fits: Sequence[SeriesFit], settings: CsaSettings) -> Iterator[Check]:
    """The youngest stage is not tested. It has a parameter for each year, so its residuals are
    running sums of the later ones, and come in runs even when the model is right.
    """
    limit = runs_limit(settings.thresholds.runs_p, len(fits) - 1)
    for series in fits[1:]:
        # A residual that its own parameter fits exactly has no sign but that of rounding.
        p = runs_test(series.residuals.round(5))
        if p is not None:
            yield Check(
                "runs_test",
                N_("Runs test of the residuals, p"),
                p,
                limit,
                verdict(warn=p < limit),
                N_(
                    "The model misses this series for years on end, so the intervals are too "
                    "narrow. Look for a change in the survey or in natural mortality."
                ),
                subject=series.name,
            )


def _retrospective(peels: Sequence[Peel], legal: Floats, settings: CsaSettings) -> Iterator[Check]:
    limits = settings.thresholds
    rho = mohn_rho([p.legal[-1] for p in peels], [legal[p.legal.size - 1] for p in peels])
    if rho is not None:
        yield Check(
            "mohn_rho",
            N_("Mohn's rho of the commercial stock"),
            rho,
            limits.mohn_rho_upper if rho >= 0 else limits.mohn_rho_lower,
            verdict(warn=not limits.mohn_rho_lower <= rho <= limits.mohn_rho_upper),
            N_("Each new survey revises the stock the same way. Allow for that in the advice."),
        )
    errors = np.array([(p.forecast_error, p.naive_error) for p in peels], dtype=float)
    skill = mase(*errors.T) if peels and settings.errors == "observation" else None
    if skill is not None:
        limit = mase_limit(limits.mase, len(peels))
        yield Check(
            "mase",
            N_("Error in forecasting the next survey, MASE"),
            skill,
            limit,
            verdict(warn=skill > limit),
            N_("The last survey foretells the next better than the model. Treat forecasts warily."),
            subject=settings.stages[-1],
        )
