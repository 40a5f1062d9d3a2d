"""Whether a catch-survey analysis can be trusted."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from methods.csa import layout as at
from methods.csa.inputs import CsaInputs
from methods.csa.layout import Fits
from methods.csa.problem import Problem, deviance
from methods.csa.results import Peel, SeriesFit
from methods.csa.settings import CsaSettings
from methods.shared.annual_catches import list_years
from methods.shared.diagnostics import mase, mohn_rho, runs_test
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_

_PARAMETER_NAMES = {
    at.MORTALITY: "natural_mortality",
    at.TERMINAL: "terminal_moult_probability",
    at.MOULT: "moult_probability",
    at.RATIO: "recruit_ratio",
    at.CATCHABILITY: "catchability",
    at.CPUE_CATCHABILITY: "cpue_catchability",
}
SAME_OPTIMUM = 0.01
FEWEST_REPLICATES = 200


@dataclass(frozen=True)
class Evidence:
    """Everything that was fitted: `starts` best first, and the bootstrap's `refits`."""

    inputs: CsaInputs
    problem: Problem
    starts: Fits
    refits: Fits
    series: tuple[SeriesFit, ...]
    peels: tuple[Peel, ...]

    @property
    def legal(self) -> np.ndarray:
        """The best fit's commercial stock by year, in individuals."""
        return self.problem.abundance(self.starts)[0] @ self.problem.model.legal


def run_checks(evidence: Evidence, settings: CsaSettings) -> Iterator[Check]:
    """Every check that applies to this fit."""
    yield _convergence(evidence)
    yield from _gaps(evidence.inputs)
    if not evidence.starts.converged[0]:
        return
    yield _bounds(evidence)
    yield _catch_within_stock(evidence, settings)
    yield from _survey_sees_too_much(evidence, settings)
    yield from _sigma_floor(evidence, settings)
    yield from _bootstrap(evidence, settings)
    yield from _runs(evidence, settings)
    yield from _retrospective(evidence, settings)


def _convergence(evidence: Evidence) -> Check:
    starts = evidence.starts
    scores = deviance(evidence.problem, starts)
    agreeing = int((starts.converged & (scores - scores[0] < SAME_OPTIMUM)).sum())
    wanted = min(2, scores.size)
    return Check(
        "convergence",
        N_("Starting points that reached the best fit"),
        agreeing,
        wanted,
        verdict(warn=agreeing < wanted, fail=agreeing == 0),
        N_("Raise starts, fix a parameter, or check the units of the indices and catches."),
    )


def _bounds(evidence: Evidence) -> Check:
    held = evidence.problem.on_bound(evidence.starts.parameters[0])
    names = [name for position, name in _PARAMETER_NAMES.items() if held[position]]
    return Check(
        "parameter_on_bound",
        N_("Key parameters on their bounds"),
        len(names),
        0,
        verdict(fail=bool(names)),
        N_("The data do not determine this parameter. Fix it at a value from another source."),
        subject=", ".join(names) or None,
    )


def _catch_within_stock(evidence: Evidence, settings: CsaSettings) -> Check:
    """The last catch may be incomplete and is no part of most fits, so it can only warn."""
    inputs = evidence.inputs
    mortality = evidence.starts.parameters[0, at.MORTALITY]
    present = evidence.legal * np.exp(-mortality * (inputs.year_length - inputs.after_catch))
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


def _survey_sees_too_much(evidence: Evidence, settings: CsaSettings) -> Iterator[Check]:
    if evidence.inputs.absolute and settings.fixed_catchability is None:
        catchability = float(evidence.problem.catchability(evidence.starts.parameters[0]))
        yield Check(
            "survey_catchability",
            N_("Share of the stock that the survey counts"),
            catchability,
            1,
            verdict(warn=catchability > 1),
            N_(
                "The survey counts more animals than the model holds. Natural mortality may be "
                "set too low, or some removals may be missing from the catch."
            ),
        )


def _gaps(inputs: CsaInputs) -> Iterator[Check]:
    unsurveyed = inputs.years[np.isnan(inputs.observed[:, 0])]
    if unsurveyed.size:
        yield Check(
            "unsurveyed_years",
            N_("Years with no survey of the youngest stage"),
            unsurveyed.size,
            0,
            "warn",
            N_("Recruitment in these years leans on its neighbours. Try another unsurveyed_sd."),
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


def _sigma_floor(evidence: Evidence, settings: CsaSettings) -> Iterator[Check]:
    for group, name in ((at.SURVEY, "sigma_survey"), (at.CPUE, "sigma_cpue")):
        estimated = evidence.problem.model.fixed_sigma[group] == 0
        fitted = evidence.starts.freedom[0, group] > 0
        # A series that brings its own errors may well need no more.
        has_errors = group == at.CPUE and evidence.inputs.cpue_se.any()
        if (
            estimated
            and fitted
            and not has_errors
            and evidence.starts.sigma[0, group] <= settings.min_sigma
        ):
            yield Check(
                "sigma_on_floor",
                N_("Observation error held at its least allowed value"),
                settings.min_sigma,
                settings.min_sigma,
                "warn",
                N_("The model follows this series almost exactly. Fix its sigma at a known value."),
                subject=name,
            )


def _bootstrap(evidence: Evidence, settings: CsaSettings) -> Iterator[Check]:
    problem, refits, limits = evidence.problem, evidence.refits, settings.thresholds
    if settings.replicates < FEWEST_REPLICATES:
        yield Check(
            "replicates",
            N_("Bootstrap refits"),
            settings.replicates,
            FEWEST_REPLICATES,
            "warn",
            N_("Intervals and risks need more refits than this. Raise replicates."),
        )
    if refits.converged.size == 0:
        return
    failed = float(1 - refits.converged.mean())
    yield Check(
        "failed_refits",
        N_("Share of bootstrap refits that failed"),
        failed,
        limits.failed_refits,
        verdict(fail=failed > limits.failed_refits),
        N_("The intervals leave these refits out. Fix a parameter or fit more years."),
    )
    if refits.converged.sum() < 2:
        return
    held = problem.on_bound(refits.parameters[refits.converged])[:, list(_PARAMETER_NAMES)]
    on_bound = float(held.any(axis=1).mean())
    yield Check(
        "refits_on_bound",
        N_("Share of refits with a key parameter on its bound"),
        on_bound,
        limits.refits_on_bound,
        verdict(warn=on_bound > limits.refits_on_bound),
        N_("A bound, not the data, sets one end of the intervals. Fix that parameter."),
    )
    last = problem.abundance(refits)[refits.converged, -1] @ problem.model.legal
    cv = float(last.std(ddof=1) / evidence.legal[-1])
    yield Check(
        "cv",
        N_("CV of the last year's commercial stock"),
        cv,
        limits.cv,
        verdict(warn=cv > limits.cv),
        N_("The estimate is imprecise. Base the advice on a lower percentile."),
    )


def _runs(evidence: Evidence, settings: CsaSettings) -> Iterator[Check]:
    """The youngest stage is not tested. It has a parameter for each year, so its residuals are
    running sums of the later ones, and come in runs even when the model is right.
    """
    for series in evidence.series[1:]:
        # A residual that its own parameter fits exactly has no sign but that of rounding.
        p = runs_test(series.residuals.round(5))
        if p is not None:
            yield Check(
                "runs_test",
                N_("Runs test of the residuals, p"),
                p,
                settings.thresholds.runs_p,
                verdict(warn=p < settings.thresholds.runs_p),
                N_(
                    "The model misses this series for years on end, so the intervals are too "
                    "narrow. Look for a change in the survey or in natural mortality."
                ),
                subject=series.name,
            )


def _retrospective(evidence: Evidence, settings: CsaSettings) -> Iterator[Check]:
    peels, limits, legal = evidence.peels, settings.thresholds, evidence.legal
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
    skill = mase([p.forecast_error for p in peels], [p.naive_error for p in peels])
    if skill is not None:
        yield Check(
            "mase",
            N_("Error in forecasting the next survey, MASE"),
            skill,
            limits.mase,
            verdict(warn=skill > limits.mase),
            N_("The last survey foretells the next better than the model. Treat forecasts warily."),
            subject=settings.stages[-1],
        )
