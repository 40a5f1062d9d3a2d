"""Whether Markov chains can be trusted: R-hat, effective sample size, divergences and drift."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from pydantic import Field

from methods.shared.sampling.convergence import bulk_ess, rhat
from methods.shared.sampling.stationarity import geweke_z, heidelberger_welch
from methods.shared.settings import Settings
from zapas_core.arrays import Floats
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_, Message


class ChainThresholds(Settings):
    """The limits of the checks of any model that is sampled."""

    min_ess: int = Field(
        default=1000,
        ge=100,
        le=1_000_000,
        description=N_("Sample until the smallest bulk ESS reaches this; fail if it does not."),
    )
    rhat: float = Field(
        default=1.01,
        gt=1,
        description=N_("Sample until every R-hat is under this; fail if one is not."),
    )
    divergences: float = Field(
        default=0.01,
        ge=0,
        le=1,
        description=N_("Fail above this share of divergent transitions; warn of any."),
    )
    stationarity_p: float = Field(
        default=0.001,
        ge=0,
        le=1,
        description=N_("Warn below this adjusted p-value of Geweke or Heidelberger-Welch."),
    )


class Chains(Protocol):
    """What a sampler says of its own run."""

    @property
    def converged(self) -> bool: ...
    @property
    def max_rhat(self) -> float: ...
    @property
    def divergences(self) -> int: ...
    @property
    def transitions(self) -> int: ...


@dataclass(frozen=True)
class ChainRow:
    """Each p-value is the smallest among the chains, times their number."""

    quantity: str
    ess: float
    rhat: float
    geweke_p: float
    heidelberger_welch_p: float


def chain_row(quantity: str, draws: Floats) -> ChainRow:
    """The diagnostics of a positive quantity's draws, by (chain, draw)."""
    # Both tests are of means, which a long tail upsets.
    logs = np.log(draws)
    geweke = [math.erfc(abs(geweke_z(chain)) / math.sqrt(2)) for chain in logs]
    welch = [heidelberger_welch(chain).p for chain in logs]
    return ChainRow(quantity, bulk_ess(draws), rhat(draws), _least(geweke), _least(welch))


def convergence_checks(
    chains: Chains,
    ess: float,
    limits: ChainThresholds,
    *,
    if_unconverged: Message,
    if_divergent: Message,
) -> Iterator[Check]:
    """`ess` is the smallest that matters. The model says what to try next."""
    for name, title, value, limit, passed in (
        ("converged", N_("Convergence of the chains"), None, None, chains.converged),
        (
            "min_ess",
            N_("Smallest effective sample size"),
            ess,
            limits.min_ess,
            ess >= limits.min_ess,
        ),
        ("rhat", N_("Largest R-hat"), chains.max_rhat, limits.rhat, chains.max_rhat <= limits.rhat),
    ):
        yield Check(name, title, value, limit, verdict(fail=not passed), if_unconverged)
    share = chains.divergences / chains.transitions
    yield Check(
        "divergences",
        N_("Share of divergent transitions"),
        share,
        limits.divergences,
        verdict(warn=share > 0, fail=share > limits.divergences),
        if_divergent,
    )


def stationarity_checks(rows: Sequence[ChainRow], limits: ChainThresholds) -> Iterator[Check]:
    geweke = _least([row.geweke_p for row in rows])
    welch = _least([row.heidelberger_welch_p for row in rows])
    for name, title, p in (
        ("geweke", N_("Geweke's test of the chains, p"), geweke),
        ("heidelberger_welch", N_("Heidelberger-Welch test of the chains, p"), welch),
    ):
        yield Check(
            name,
            title,
            p,
            limits.stationarity_p,
            verdict(warn=p < limits.stationarity_p),
            N_("A chain drifts. Run with another seed, and see that the estimates stay."),
        )


def _least(p_values: Sequence[float]) -> float:
    """The smallest of several p-values, adjusted for their number (Bonferroni)."""
    return min(1.0, min(p_values) * len(p_values))
