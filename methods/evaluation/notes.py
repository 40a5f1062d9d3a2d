"""What an evaluation assumed, and what it could not simulate."""

from collections.abc import Iterator, Sequence

from methods.evaluation.results import AssessmentError, RefitRow
from methods.evaluation.rule import RuleToTest
from methods.evaluation.settings import EvaluationSettings
from methods.shared.operating import Truth
from zapas_core.messages import N_, Figure, Message

FEWEST_REPLICATES = 200
TOO_FEW = N_("With so few simulated stocks the risk is rough, and tends to be overstated.")


def notes(
    truth: Truth,
    tested: RuleToTest,
    settings: EvaluationSettings,
    refits: Sequence[RefitRow],
    error: AssessmentError | None,
) -> Iterator[Message]:
    if tested.limits.available_t is not None:
        yield N_(
            "The cut of the TAC to the available stock is left out of the test, because future "
            "depletion estimates cannot be simulated."
        )
    if failed := sum(row.failed for row in refits):
        yield N_(
            "Simulated assessments that gave no TAC: {failed} of {all}. Those years kept the "
            "last TAC.",
            failed=Figure(f"{failed:,}"),
            all=Figure(f"{sum(row.refits for row in refits):,}"),
        )
    if settings.replicates < FEWEST_REPLICATES:
        yield TOO_FEW
    if tested.indexed:
        yield N_("An index rule has no target rate, so no other rates were tried.")
    if error:
        yield _of_error(error)
    if settings.assessment == "perfect":
        yield N_("The stock is taken to be known without error, which flatters every rule.")
    if truth.unlinked:
        yield N_(
            "Recruitment varies about its long-run mean. Under the lowest stock yet seen, "
            "{tonnes} t, it falls in proportion to the stock, with a lag in years of {lag}.",
            tonnes=Figure(f"{float(f'{truth.history_t.min():.3g}'):,.10g}"),
            lag=settings.recruitment_lag,
        )


def _of_error(error: AssessmentError) -> Message:
    size, memory = Figure(f"{error.log_sd:.2f}"), Figure(f"{error.autocorrelation:.2f}")
    if error.source == "peels":
        return N_(
            "The assessment errs as its retrospective refits did: with a log sd of {size} and a "
            "year-to-year correlation of {memory}.",
            size=size,
            memory=memory,
        )
    return N_(
        "The assessment errs with a log sd of {size}, the uncertainty of its last stock, as no "
        "retrospective refits show a larger error. A year-to-year correlation of {memory} is "
        "assumed.",
        size=size,
        memory=memory,
    )
