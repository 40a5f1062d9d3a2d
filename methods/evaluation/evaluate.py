"""Test a harvest rule: every rule, rate and scenario on the same simulated stocks."""

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import closing

from methods.advice.index_rules import catch_by
from methods.evaluation.assessments import assessment_error
from methods.evaluation.chance import BLOCK
from methods.evaluation.loop import Histories, already_set_t, simulate
from methods.evaluation.metrics import metric_rows, path_rows
from methods.evaluation.notes import notes
from methods.evaluation.results import Evaluation, MetricRow, PathRow, RefitRow, RuleName, Trial
from methods.evaluation.rule import RuleToTest
from methods.evaluation.settings import EvaluationSettings
from methods.evaluation.verdict import verdict
from methods.shared.cores import usable_cores
from methods.shared.operating import Truth
from zapas_core.errors import MethodError
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent

REPORT_EVERY_S = 0.1


def evaluate(
    truth: Truth | None,
    tested: RuleToTest,
    settings: EvaluationSettings,
    progress: Progress = silent,
    *,
    cores: int | None = None,
) -> Evaluation:
    """`truth` is None for a basis with no dynamics, which is an error.

    The result does not depend on the `cores` (default: all). `progress` is called in the caller's
    thread, and an exception from it stops the work.
    """
    truth = _checked(truth, tested)
    own_rate = None if tested.indexed else tested.rule.target_rate
    trials = _trials(tested, settings, own_rate)
    lead, start = len(already_set_t(truth, tested)), truth.last_data_year + truth.catch_lag
    metrics, paths, refits = list[MetricRow](), list[PathRow](), list[RefitRow]()
    with closing(_simulated(truth, tested, settings, trials, progress, cores)) as simulated:
        for trial, past in zip(trials, simulated, strict=True):
            metrics += metric_rows(trial, past, lead, tested.rule.target_t is not None)
            paths += path_rows(trial, past, start)
            refits.append(RefitRow(**vars(trial), refits=past.refits, failed=past.failed))
    errs = settings.assessment == "error" and not tested.indexed
    error = assessment_error(truth) if errs else None
    return Evaluation(
        first_year=start + lead,
        metrics=tuple(metrics),
        paths=tuple(paths),
        refits=tuple(refits),
        verdict=verdict(metrics, tested, own_rate),
        error=error,
        notes=tuple(notes(truth, tested, settings, refits, error)),
    )


def _checked(truth: Truth | None, tested: RuleToTest) -> Truth:
    if truth is None:
        raise MethodError(
            "A rule is tested on a model of how the stock grows, and this stock's advice rests on "
            "none. Add a catch-survey analysis (csa) or a production model, and make it the basis."
        )
    if tested.rule.limit_t is None:
        raise MethodError(
            "There is no limit to measure the rule's risk against. Set limit under "
            "[reference_points]."
        )
    if not all(0 <= catch_t < float("inf") for catch_t in tested.interim_t):
        raise MethodError("A catch to forecast with is negative or missing. Give 0 or more.")
    if indexed := tested.indexed:
        # A rule that gives no catch today says why, where in the loop it would only be counted.
        catch_by(indexed.rule, indexed.index, indexed.catches_t, tested.limits.last_tac_t)
    return truth


def _trials(tested: RuleToTest, settings: EvaluationSettings, own: float | None) -> list[Trial]:
    rates = [None] if own is None else sorted({own, *settings.rates})
    rules: list[tuple[RuleName, float | None]] = [("stock_file", rate) for rate in rates]
    rules += [("traditional", tested.traditional_rate), ("no_fishing", 0.0)]
    return [Trial(*rule, scenario) for rule in rules for scenario in settings.scenarios]


def _simulated(
    truth: Truth,
    tested: RuleToTest,
    settings: EvaluationSettings,
    trials: Sequence[Trial],
    progress: Progress,
    cores: int | None,
) -> Generator[Histories, None, None]:
    """Each trial's histories in turn. Blocks are the same on any number of cores."""
    every = range(settings.replicates)
    blocks = [every[first : first + BLOCK] for first in every[::BLOCK]]
    # The other rules need no assessment, and take next to no time.
    slow = sum(trial.rule == "stock_file" for trial in trials) * len(blocks) * settings.years
    stop, done, task = threading.Event(), list[None](), N_("Testing the harvest rule")

    def run(trial: Trial, block: range) -> Histories:
        def each_year() -> None:
            if stop.is_set():
                raise CancelledError
            if trial.rule == "stock_file":
                done.append(None)

        return simulate(truth, tested, settings, trial, block, each_year)

    progress(task, 0.0)
    workers = ThreadPoolExecutor(cores or usable_cores())
    try:
        queue = [[workers.submit(run, trial, block) for block in blocks] for trial in trials]
        while queue:
            futures = queue.pop(0)
            while wait(futures, timeout=REPORT_EVERY_S).not_done:
                progress(task, len(done) / slow)
            progress(task, len(done) / slow)
            yield Histories.joined([future.result() for future in futures])
    finally:
        stop.set()
        workers.shutdown(cancel_futures=True)
