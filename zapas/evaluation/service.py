"""Evaluations in the warehouse: check what they need, compute outside the lock, and store."""

from collections.abc import Mapping

from methods.evaluation.settings import EvaluationSettings
from warehouse.results.advice import Advice
from warehouse.results.advice_store import load_advice
from warehouse.results.evaluation import Evaluation
from warehouse.results.evaluation_store import (
    current_evaluation,
    latest_evaluation,
    store_evaluation,
)
from warehouse.results.runs import Run
from zapas.advice.service import gather, refresh_advice, runs_read
from zapas.assessing.loading import LoadedStock
from zapas.evaluation.plan import Plan
from zapas.evaluation.settings import EvaluationSection
from zapas.evaluation.truth import true_run
from zapas.settings.validation import validated
from zapas.version import VERSION
from zapas_core.errors import ZapasError, located
from zapas_core.messages import N_, joined
from zapas_core.progress import Progress, silent


def refresh_evaluation(loaded: LoadedStock, progress: Progress = silent) -> tuple[Evaluation, bool]:
    """The test of the stock's rule, and whether the loop had to be run for it.

    With no `[evaluation]` the settings are the defaults. Advice that is out of date is renewed
    first, but no assessment is.
    """
    warehouse, stock = loaded.warehouse, loaded.stock
    current = current_evaluation(warehouse, stock.id)
    if current and current.inputs.version == VERSION:
        return current, False
    section = stock.definition.evaluation or {}
    case, place = gather(loaded), N_("{stock}, test of the rule", stock=stock.id)
    with located(place):
        settings = validated(EvaluationSection, section, noun="key")
        run = true_run(loaded, case, settings.model)
        _require_fresh(run, *case.runs.values())
    advice, _made = refresh_advice(loaded, progress=progress)
    with located(place):
        _require_testable(advice)
        plan = Plan.of(advice, case.runs, run, settings.of_the_loop)
        alike = latest_evaluation(warehouse, stock.id, plan.fingerprint)
        task = N_("{stock}: testing the harvest rule", stock=stock.id)
        results = alike.results if alike else plan.compute(lambda _, done: progress(task, done))
    return store_evaluation(warehouse, plan.evaluation(results), section), alike is None


def awaits_evaluation(loaded: LoadedStock) -> bool:
    """Whether the stock file asks for a test that today's rule has not had. Withheld advice has
    no rule to test."""
    warehouse, stock = loaded.warehouse, loaded.stock
    if stock.definition.evaluation is None or not stock.definition.advice:
        return False
    with warehouse.read():
        advice, current = load_advice(warehouse, stock.id), current_evaluation(warehouse, stock.id)
    if advice is None or advice.tac_t is None:
        return False
    return current is None or current.inputs.version != VERSION


def plan_again(
    evaluation: Evaluation, stored: Mapping[int, Advice], runs: Mapping[int, Run]
) -> Plan:
    """That of a stored evaluation, whatever has changed since."""
    inputs = evaluation.inputs
    if inputs.advice not in stored or inputs.run not in runs:
        raise ZapasError(
            "Its advice or its run is gone from the warehouse. Restore it from a backup."
        )
    advice, settings = stored[inputs.advice], validated(EvaluationSettings, inputs.settings)
    return Plan.of(advice, runs_read(advice, runs), runs[inputs.run], settings)


def _require_fresh(*runs: Run) -> None:
    if stale := dict.fromkeys(run.assessment for run in runs if run.out_of_date):
        raise ZapasError(
            "The records have changed since these were assessed: {names}. Renew them with `zapas "
            "run`, and test the rule then.",
            names=", ".join(stale),
        )


def _require_testable(advice: Advice) -> None:
    limit = advice.points.limit
    if limit is None:
        raise ZapasError(
            "There is no limit to measure the rule's risk against. Set limit under "
            "[reference_points]."
        )
    if advice.tac_t is None:
        raise ZapasError(joined([N_("A rule that gives no TAC is not tested."), advice.summary]))
    if limit.tonnes is None:
        said = N_("The limit that risk is measured against cannot be worked out.")
        raise ZapasError(joined([said, limit.derivation.message]))
