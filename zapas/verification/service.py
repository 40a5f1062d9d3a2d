"""Recomputing what is stored from the inputs that it keeps. Nothing is written."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import pandas as pd

from warehouse.records.stocks import load_stock
from warehouse.results.advice import Advice
from warehouse.results.advice_store import advice_columns, all_advice, is_out_of_date
from warehouse.results.evaluation import Evaluation, Results
from warehouse.results.evaluation_store import all_evaluations, is_current
from warehouse.results.runs import Run, run_ids
from warehouse.results.signatures import Signature, alterations, signatures
from warehouse.storage.database import Warehouse
from zapas.advice.service import recompute
from zapas.assessing import runner
from zapas.assessing.assessment import Assessment
from zapas.assessing.loading import LoadedStock, load_run, load_runs
from zapas.assessing.outcomes import refit
from zapas.evaluation.service import plan_again
from zapas.verification import differences
from zapas.version import VERSION
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, Message, joined
from zapas_core.progress import Progress, silent

_ESTIMATE_KEY = ("survey", "quantity", "series", "year")
_ESTIMATE_FIGURES = ("value", "se", "lower", "upper", "level", "unit", "status")
_CHECK_KEY = ("survey", "name", "subject", "year")
_CHECK_FIGURES = ("value", "threshold", "verdict")
# A later release may reword these without altering a result.
_WORDING = {"title", "text", "reason", "next_step", "values", "failed", "more", "figures", "terms"}
# Another release may say more or less of these around the same TAC.
_BY_RELEASE = ("notes", "difference", "rule_tac_t", "premises")


@dataclass(frozen=True)
class Finding:
    """What became of a run, a piece of advice, an evaluation or a signature. `name` is its
    assessment or year.

    `failed` means that it could not be recomputed, and `differences` then holds the reason.
    """

    kind: Literal["run", "advice", "evaluation", "signed"]
    id: int
    stock: str
    name: str
    verdict: Literal["same", "differs", "failed"]
    out_of_date: bool
    version: str
    differences: tuple[str, ...]

    @property
    def other_version(self) -> bool:
        return self.version != VERSION


def verify(
    warehouse: Warehouse,
    run: int | None = None,
    stock: str | None = None,
    progress: Progress = silent,
) -> list[Finding]:
    """Every stored result, of one stock or of all; or one run and what rests on it."""
    with warehouse.read():
        stock = None if stock is None else load_stock(warehouse, stock).id
        advice, signed = all_advice(warehouse, stock), signatures(warehouse, stock)
        stored = {each.id or 0: each for each in advice}
        if run is None:
            chosen = run_ids(warehouse, stock)
        else:
            owner = load_run(warehouse, run).stock
            if stock not in (None, owner):
                raise ZapasError(
                    'Run {run} belongs to stock "{owner}". Leave the stock out.',
                    run=run,
                    owner=owner,
                )
            chosen, advice = [run], [each for each in advice if run in each.inputs.runs.values()]
        advised = {each.id for each in advice}
        tested = [
            each
            for each in all_evaluations(warehouse, stock)
            if run in (None, each.inputs.run) or each.inputs.advice in advised
        ]
        signed = [each for each in signed if run is None or each.advice in advised]
        behind = [stored.get(e.inputs.earlier.advice or 0) for e in advice if e.inputs.earlier]
        behind += [stored.get(each.inputs.advice) for each in tested]
        read = {
            number
            for each in (*advice, *filter(None, behind))
            for number in each.inputs.runs.values()
        }
        read |= {each.inputs.run for each in tested}
        runs = {each.id: each for each in load_runs(warehouse, {*chosen, *read})}
        owners = {each.stock for each in runs.values()}
        stocks = {name: LoadedStock.read(warehouse, name) for name in owners}
    jobs = [partial(_of_run, stocks[runs[number].stock], runs[number]) for number in chosen]
    jobs += [partial(_of_advice, warehouse, each, stored, runs) for each in advice]
    again = _Evaluations(warehouse, stored, runs, progress)
    jobs += [partial(again.finding, each) for each in tested]
    jobs += [partial(_of_signature, warehouse, each, stored.get(each.advice)) for each in signed]
    findings = []
    for done, job in enumerate(jobs):
        progress(N_("Recomputing"), done / len(jobs))
        findings.append(job())
    return findings


def _of_run(loaded: LoadedStock, run: Run) -> Finding:
    verdict, found = _judged(lambda: _run_differences(loaded, run.loaded()))
    return Finding(
        "run", run.id, run.stock, run.assessment, verdict, run.out_of_date, run.version, found
    )


def _of_advice(
    warehouse: Warehouse, advice: Advice, stored: Mapping[int, Advice], runs: Mapping[int, Run]
) -> Finding:
    verdict, found = _judged(lambda: _advice_differences(warehouse, advice, stored, runs))
    stale, version = is_out_of_date(warehouse, advice), advice.inputs.version
    return Finding(
        "advice", advice.id or 0, advice.stock, str(advice.year), verdict, stale, version, found
    )


@dataclass(frozen=True)
class _Evaluations:
    """Evaluations that share their results are recomputed once."""

    warehouse: Warehouse
    stored: Mapping[int, Advice]
    runs: Mapping[int, Run]
    progress: Progress
    results: dict[str, Results] = field(default_factory=dict)

    def finding(self, tested: Evaluation) -> Finding:
        verdict, found = _judged(lambda: self._differences(tested))
        stale, version = not is_current(self.warehouse, tested), tested.inputs.version
        year = str(tested.results.first_year)
        return Finding(
            "evaluation", tested.id or 0, tested.stock, year, verdict, stale, version, found
        )

    def _differences(self, tested: Evaluation) -> Iterator[str]:
        plan = plan_again(tested, self.stored, self.runs)
        if plan.fingerprint not in self.results:
            self.results[plan.fingerprint] = plan.compute(self.progress)
        again = plan.evaluation(self.results[plan.fingerprint])
        figures: Any = {"limit_t": True, "target_t": True}
        figures["results"] = Results.model_fields.keys() - {"notes"}
        then, now = (each.model_dump(mode="json", include=figures) for each in (tested, again))
        return differences.in_documents(then, now)


def _of_signature(warehouse: Warehouse, signed: Signature, advice: Advice | None) -> Finding:
    verdict, found = _judged(lambda: alterations(warehouse, signed))
    name = N_("{year}, version {version}", year=signed.year, version=signed.version)
    version = advice.inputs.version if advice else VERSION
    return Finding("signed", signed.advice, signed.stock, name, verdict, False, version, found)


def _judged(
    compare: Callable[[], Iterator[str]],
) -> tuple[Literal["same", "differs", "failed"], tuple[str, ...]]:
    """One result that cannot be recomputed does not hold up the others."""
    try:
        found = tuple(compare())
    except ZapasError as error:
        return "failed", (error.message,)
    return "differs" if found else "same", found


def _run_differences(loaded: LoadedStock, run: Run) -> Iterator[str]:
    inputs = run.inputs()
    again = refit(run, inputs)
    # Each release may give more, so of another's run only what it has must agree.
    own, estimates = run.version == VERSION, again.estimates
    if not own:
        estimates = estimates[estimates["quantity"].isin(run.estimates["quantity"])]
    yield from differences.in_rows(run.estimates, estimates, _ESTIMATE_KEY, _ESTIMATE_FIGURES)
    if own:
        for said in differences.in_rows(run.checks, again.checks, _CHECK_KEY, _CHECK_FIGURES):
            yield N_("check {said}", said=said)
    yield from _in_tables(_details(run), _details(again), N_('table "{name}"'), own)
    stands = any(each.id == run.id for each in loaded.runs.values())
    # An earlier run may have been fed under a name that has since gone.
    if not run.out_of_date and (stands or loaded.runs.keys() >= set(run.feeds)):
        # The run claims to stand for today's records, so they must still give its inputs.
        today = runner.prepare(loaded, Assessment.of(run)).inputs
        tables = {name: packed.unpack() for name, packed in today.items()}
        place = N_('input "{name}", read again from the records')
        yield from _in_tables(inputs, tables, place, own)


def _details(run: Run) -> dict[str, pd.DataFrame]:
    return {name: run.table(name) for name in run.table_names}


def _in_tables(
    stored: dict[str, pd.DataFrame], again: dict[str, pd.DataFrame], place: str, whole: bool
) -> Iterator[str]:
    for name in stored | again if whole else stored:
        if name in stored and name in again:
            table = again[name] if whole else again[name].filter(stored[name].columns)
            said = differences.in_table(stored[name], table)
        else:
            said = N_("no longer made") if name in stored else N_("not stored")
        if said:
            yield joined([Message(place, {"name": name}), said], ": ")


def _advice_differences(
    warehouse: Warehouse, advice: Advice, stored: Mapping[int, Advice], runs: Mapping[int, Run]
) -> Iterator[str]:
    again = recompute(advice, stored, runs)
    if advice.inputs.version != VERSION:
        names = {each.name for each in advice.options}
        options = tuple(each for each in again.options if each.name in names)
        # Format 1 set a lagged model's hindsight beside the stock of the year after.
        rows = zip(again.hindsight, advice.hindsight, strict=False)
        past = [new.model_copy(update={"stock_now_t": old.stock_now_t}) for new, old in rows]
        again = again.model_copy(
            update={"options": options, "hindsight": (*past, *again.hindsight[len(past) :])}
        )
    then, now = _figures(advice), _figures(again)
    if advice.inputs.version != VERSION:
        then = _figures(advice, as_stored=True)
        now = _known_to(then, now)
    yield from differences.in_documents(then, now)
    columns = {"year": advice.year, "run": advice.basis.run, "status": advice.status}
    shown = advice_columns(warehouse, advice)
    for name, value in (columns | {"tac_t": advice.tac_t, "risk": advice.risk}).items():
        if shown[name] != value:
            yield N_(
                "{name}: the SQL view has {shown}, and the advice itself {value}",
                name=name,
                shown=shown[name],
                value=value,
            )


def _known_to(stored: Any, again: Any) -> Any:
    """Without the fields that were added since."""
    if isinstance(stored, dict) and isinstance(again, dict):
        return {key: _known_to(stored[key], again[key]) for key in again if key in stored}
    if isinstance(stored, list) and isinstance(again, list):
        return [*map(_known_to, stored, again), *again[len(stored) :]]
    return again


def _figures(advice: Advice, *, as_stored: bool = False) -> Any:
    def without_wording(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: without_wording(part[key]) for key in part if key not in _WORDING}
        return [without_wording(each) for each in part] if isinstance(part, list) else part

    left_out = {"inputs"} if advice.inputs.version == VERSION else {"inputs", *_BY_RELEASE}
    return without_wording(
        advice.model_dump(mode="json", exclude=left_out, exclude_unset=as_stored)
    )
