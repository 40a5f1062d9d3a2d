"""Catch-survey analysis of 20 years of a crab fishery."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.coverage.trials import Case, Trial, judge
from methods.csa.assess import assess
from methods.csa.settings import CsaSettings
from methods.simulation.crab import (
    Biology,
    Fishery,
    LifelongMoult,
    Monitoring,
    TerminalMoult,
    Vagaries,
    persistent_noise,
    random_recruitment,
    simulate_crab,
)

FIRST_YEAR, YEARS = 2001, 20
RATE = 0.25
TANNER, YEARLY = TerminalMoult(), Monitoring()


def trial(
    seed: int,
    *,
    biology: Biology = TANNER,
    monitoring: Monitoring = YEARLY,
    unreported_share: float = 0.0,
    creep: float = 0.0,
    late_loss: float = 0.0,
    strays: bool = False,
    die_off: bool = False,
    **settings: Any,
) -> Trial:
    """The last year's commercial stock. `creep` is the yearly growth of the survey's q.

    `late_loss` is the share of the oldest stage that the survey misses in the last six years.
    A stock that `strays` has lasting swings in recruitment and mortality, and process error. A
    `die_off` is four times the usual mortality in one year, which may be the last but one.
    """
    rng = np.random.default_rng(seed)
    recruitment, vagaries = random_recruitment(YEARS, seed=rng), Vagaries()
    if strays:
        recruitment = 1e7 * persistent_noise(YEARS, 0.4, 0.5, seed=rng)
        mortality = persistent_noise(YEARS, 0.25, 0.7, seed=rng)
        mortality[rng.integers(YEARS - 1)] *= 4 if die_off else 1
        vagaries = Vagaries((0.12, 0.12), mortality)
    crab = simulate_crab(
        recruitment,
        vagaries=vagaries,
        seed=rng,
        first_year=FIRST_YEAR,
        biology=biology,
        fishery=Fishery(rate=RATE, unreported_share=unreported_share),
        monitoring=monitoring,
    )
    drift = (1 + creep) ** (crab.indices["year"] - FIRST_YEAR)
    late = crab.indices["year"] >= FIRST_YEAR + YEARS - 6
    drift *= 1 - late_loss * (late & (crab.indices["series"] == biology.stages[-1]))
    indices = crab.indices.assign(value=crab.indices["value"] * drift)
    given = {"stages": list(biology.stages), "replicates": 400, "seed": seed, **settings}
    result = assess(indices, crab.catches, CsaSettings.model_validate(given))
    found = result.select("abundance", "legal")[-1]
    truth = crab.truth[list(biology.stages)].iloc[-1] @ np.array(biology.fished)
    return judge(found, truth, result.checks)


_same_hauls = partial(trial, monitoring=Monitoring(stage_correlation=0.85))
_gaps = partial(trial, monitoring=Monitoring(missing_years=(2005, 2011, 2016, 2019)))
_king = partial(trial, biology=LifelongMoult(), structure="three_stage", natural_mortality=0.2)
_two_stages = partial(_king, structure="two_stage", stages=["recruit", "postrecruit"])
_STATE_SPACE: dict[str, Any] = {"errors": "state_space", "peels": 0}
_STRAYING = _STATE_SPACE | {"strays": True}

STATE_SPACE = [
    Case("Terminal moult", partial(trial, **_STRAYING), assumptions_hold=True),
    Case("The same, with a die-off", partial(trial, **_STRAYING, die_off=True)),
    Case("The same, with no process error", partial(trial, **_STATE_SPACE)),
    Case("4 of 20 surveys missing", partial(_gaps, **_STRAYING), assumptions_hold=True),
    Case("Three stages", partial(_king, **_STRAYING), assumptions_hold=True),
    Case("Three stages, with a die-off", partial(_king, **_STRAYING, die_off=True)),
    Case("Two stages", partial(_two_stages, **_STRAYING), assumptions_hold=True),
    Case("The published model on the first case", partial(trial, strays=True, peels=0)),
]
CSA = [
    Case("Terminal moult", trial, assumptions_hold=True),
    Case("Stages' errors correlated 0.85", _same_hauls, assumptions_hold=True),
    Case("The same, `stage_correlation=0`", partial(_same_hauls, stage_correlation=0)),
    Case("4 of 20 surveys missing", _gaps),
    Case("Survey catchability grows 2% a year", partial(trial, creep=0.02)),
    Case("30% of catch unreported", partial(trial, unreported_share=0.3)),
    Case(
        "The survey starts to miss 60% of the oldest stage",
        partial(trial, late_loss=0.6),
        fault_for=("mase", "mohn_rho", "runs_test"),
    ),
    Case("Three stages", _king, assumptions_hold=True),
    Case("Two stages", _two_stages, assumptions_hold=True),
    Case(
        "Three stages; 30% of catch unreported",
        partial(_king, unreported_share=0.3),
        fault_for=("survey_catchability",),
    ),
    Case(
        "Three stages; 10% emigrate each year",
        partial(_king, biology=LifelongMoult(natural_mortality=0.3)),
    ),
]
