"""Whether a production model's figures can be used: its chains, its fit, and its stability."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from methods.production.model import (
    DEPLETION_LIMITS,
    PROCESS_SD_LIMIT,
    ProductionDraws,
    bmsy_over_k,
)
from methods.production.record_checks import misfit_checks, record_checks
from methods.production.results import QPriorRow, Retrospective
from methods.production.settings import ProductionThresholds
from methods.production.summaries import Summary
from methods.shared.annual_catches import list_years
from methods.shared.diagnostics import mase_limit, runs_limit
from methods.shared.sampling.checks import (
    ChainRow,
    chain_row,
    convergence_checks,
    stationarity_checks,
)
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_

# SPiCT's range for a production curve that is not too skewed.
BMSY_K_RANGE = (0.1, 0.9)
# F/Fmsy carries the errors of the catch and of r too, so chance revises it more than the stock.
RHO_RANGE, F_RHO_RANGE = (-0.15, 0.2), (-0.22, 0.3)
# The bounds are soft, so a draw within this factor of one counts as on it.
_NEAR = 1.05
_NOT_CONVERGED = N_(
    "The chains do not agree. Look for indices that contradict each other or the catches, narrow "
    "the priors, or fix the shape."
)
_DIVERGENT = N_(
    "The sampler could not follow part of the posterior, often where the stock nearly runs out. "
    "A few do no harm; otherwise narrow the priors of K and r."
)
_RHO_CHECKS = {
    "biomass": ("mohn_rho", N_("Mohn's rho of biomass")),
    "b_bmsy": ("mohn_rho_b_bmsy", N_("Mohn's rho of B/Bmsy")),
    "f_fmsy": ("mohn_rho_f_fmsy", N_("Mohn's rho of F/Fmsy")),
}


def chain_rows(draws: ProductionDraws) -> Iterator[ChainRow]:
    """The diagnostics of each key quantity that is not fixed."""
    for name, chains in (
        ("k", draws.k),
        ("r", draws.r),
        ("psi", draws.psi),
        ("shape", draws.shape),
        ("sigma_process", draws.sigma_process),
        ("b_bmsy", draws.b_bmsy[..., -1]),
    ):
        if np.ptp(chains):
            yield chain_row(name, chains)


@dataclass(frozen=True)
class Evidence:
    summary: Summary
    chains: Sequence[ChainRow]
    q_prior: Sequence[QPriorRow]
    retrospective: Retrospective
    limits: ProductionThresholds

    def checks(self) -> Iterator[Check]:
        """Of chains that did not converge, nothing else can be judged."""
        ess = min((row.ess for row in self.chains if row.quantity != "shape"), default=0.0)
        yield from convergence_checks(
            self.summary.draws,
            ess,
            self.limits,
            if_unconverged=_NOT_CONVERGED,
            if_divergent=_DIVERGENT,
        )
        yield from record_checks(self.summary.prepared, self.limits)
        if self.summary.draws.converged:
            yield from stationarity_checks(self.chains, self.limits)
            yield from self._bounds()
            yield from self._spict()
            yield from self._fit()
            yield from misfit_checks(self.summary, self.limits)
            yield from self._stability()

    def _bounds(self) -> Iterator[Check]:
        draws, (lowest, highest) = self.summary.draws, DEPLETION_LIMITS
        last, sigma = draws.depletion[..., -1], draws.sigma_process
        for name, title, on_bound in (
            (
                "depletion_on_bound",
                N_("Share of draws with the last B/K on a bound"),
                (last < lowest * _NEAR) | (last > highest / _NEAR),
            ),
            (
                "process_error_on_bound",
                N_("Share of draws with the process error on its bound"),
                (sigma > PROCESS_SD_LIMIT / _NEAR) & bool(np.ptp(sigma)),
            ),
        ):
            share, limit = float(on_bound.mean()), self.limits.on_bound
            yield Check(
                name,
                title,
                share,
                limit,
                verdict(warn=share > limit / 5, fail=share > limit),
                N_(
                    "The indices change more than the model allows, so a bound decides the "
                    "estimate. Check the indices and their errors, or use a model with stages."
                ),
            )

    def _spict(self) -> Iterator[Check]:
        draws, (lowest, highest) = self.summary.draws, BMSY_K_RANGE
        peak = float(np.median(bmsy_over_k(draws.shape)))
        yield Check(
            "bmsy_k",
            N_("Peak of the production curve, Bmsy/K"),
            peak,
            lowest if peak < 0.5 else highest,
            verdict(warn=not lowest <= peak <= highest),
            N_("The curve is too skewed to be believed. Change bmsy_k, or lower shape_sd."),
        )
        if (plim := self.summary.prepared.model.plim) > peak:
            yield Check(
                "plim",
                N_("B/K under which production falls off, against Bmsy/K"),
                plim,
                peak,
                "warn",
                N_(
                    "MSY and Fmsy ignore plim, and so are more than the stock can give. Lower plim."
                ),
            )
        for name, title, values in (
            ("b_bmsy_interval", N_("Last B/Bmsy: upper 95% limit over lower"), draws.b_bmsy),
            ("f_fmsy_interval", N_("Last F/Fmsy: upper 95% limit over lower"), draws.f_fmsy),
        ):
            lower, upper = np.quantile(values[..., -1], [0.025, 0.975]).tolist()
            if lower > 0:
                yield Check(
                    name,
                    title,
                    upper / lower,
                    self.limits.interval_ratio,
                    verdict(warn=upper / lower > self.limits.interval_ratio),
                    N_("The data say little about status. Add an index, or justify closer priors."),
                )

    def _fit(self) -> Iterator[Check]:
        tested = sum(fit.runs_p is not None for fit in self.summary.series_fits)
        limit = runs_limit(self.limits.runs_p, tested)
        for fit in self.summary.series_fits:
            if fit.runs_p is not None:
                yield Check(
                    "runs_test",
                    N_("Runs test of the residuals, p"),
                    fit.runs_p,
                    limit,
                    verdict(warn=fit.runs_p < limit),
                    N_(
                        "The model misses this series for years on end, so the intervals are too "
                        "narrow. Look for a change in its catchability, or split it in two."
                    ),
                    subject=fit.series,
                )
        for row in self.q_prior:
            if row.quantity == "k":
                change = row.log_flat / row.flat - 1
                yield Check(
                    "q_prior_effect",
                    N_("Rise in K from a flat to a log-flat prior on q"),
                    change,
                    self.limits.q_prior_effect,
                    verdict(warn=abs(change) > self.limits.q_prior_effect),
                    N_(
                        "The priors, not the data, set the size of the stock. Justify k_prior or "
                        "catchability_prior, and compare the advice under both values of q_prior."
                    ),
                )

    def _stability(self) -> Iterator[Check]:
        found, limits = self.retrospective, self.limits
        if found.missing_years:
            yield Check(
                "missing_peels",
                N_("Peels that could not be fitted"),
                len(found.missing_years),
                0,
                "warn",
                N_("They had too few data, or did not converge. Mohn's rho rests on the others."),
                subject=list_years(found.missing_years),
            )
        for row in found.rho:
            if row.quantity in _RHO_CHECKS and row.rho is not None:
                lower, upper = F_RHO_RANGE if row.quantity == "f_fmsy" else RHO_RANGE
                lower = lower if limits.mohn_rho_lower is None else limits.mohn_rho_lower
                upper = upper if limits.mohn_rho_upper is None else limits.mohn_rho_upper
                yield Check(
                    *_RHO_CHECKS[row.quantity],
                    row.rho,
                    upper if row.rho >= 0 else lower,
                    verdict(warn=not lower <= row.rho <= upper),
                    N_("Each new year revises the estimate the same way. Allow for it in advice."),
                )
        judged = [each for each in found.skill if each.series is not None and each.forecasts > 1]
        for skill in judged:
            if skill.mase is not None:
                limit = mase_limit(limits.mase, skill.forecasts, len(judged))
                yield Check(
                    "mase",
                    N_("Error in forecasting the next index, MASE"),
                    skill.mase,
                    limit,
                    verdict(warn=skill.mase > limit),
                    N_("The last value foretells the next better than the model does."),
                    subject=skill.series,
                )
