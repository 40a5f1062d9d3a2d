"""Advice in the warehouse: gather its inputs, work it out outside the lock, and store it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from warehouse.results.advice import Advice, AdviceInputs, Option
from warehouse.results.advice_store import all_advice, fishery_years, reported_catch_t, store_advice
from warehouse.results.hindsight import EarlierAdvice
from warehouse.results.runs import Run
from warehouse.results.signatures import signatures
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.advice.alternatives import alternatives
from zapas.advice.assembly import decide, outlook_of
from zapas.advice.bridge import Earlier, bridge, from_hindsight, is_assessed_alike, sliding_points
from zapas.advice.case import Case
from zapas.advice.hindsight import hindsight
from zapas.advice.notes import note
from zapas.advice.options import Outlook
from zapas.advice.settings import EXAMPLE, AdviceSettings
from zapas.assessing import runner
from zapas.assessing.loading import LoadedStock, load_run, load_runs
from zapas.settings.validation import validated
from zapas.version import VERSION
from zapas_core.errors import ZapasError, located
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent


def refresh_advice(
    loaded: LoadedStock, year: int | None = None, progress: Progress = silent
) -> tuple[Advice, bool]:
    """The stock's advice, and whether it had to be made anew because its inputs had changed."""
    warehouse, stock_id = loaded.warehouse, loaded.stock.id
    with warehouse.read():
        stored = all_advice(warehouse, stock_id)
        case = gather(loaded, stored, year)
    # It must still be the last for its year and, if it is for the usual year, the current advice.
    usual = case.inputs.asked_year is None
    rivals = [e for e in stored if (e.inputs.asked_year is None if usual else e.year == case.year)]
    if rivals and rivals[-1].inputs == case.inputs:
        return rivals[-1], False
    with located(N_("{stock}, advice", stock=stock_id)):
        earlier = _earlier(loaded, case, stored, progress)
        return store_advice(warehouse, work_out(case, earlier, progress)), True


def tried_advice(loaded: LoadedStock) -> Advice:
    """The TAC and its steps under a definition that need not be stored. Nothing is written."""
    with loaded.warehouse.read():
        case = gather(loaded, all_advice(loaded.warehouse, loaded.stock.id))
    return decide(case)


def work_out(case: Case, earlier: Earlier | None = None, progress: Progress = silent) -> Advice:
    """The whole advice. The same inputs and runs always give the same record."""
    advice = decide(case)
    if advice.tac_t is None:
        return advice
    past, last = hindsight(case, progress)
    progress(N_("{stock}: advice", stock=case.stock), None)
    found: dict[str, object] = {
        "hindsight": past,
        "alternatives": tuple(alternatives(case, advice)),
        "difference": bridge(case, advice, earlier) if earlier else from_hindsight(last, advice),
    }
    notes = (*sliding_points(case, advice, earlier.advice if earlier else last), *advice.notes)
    old = earlier.advice if earlier and earlier.advice.year < advice.year else None
    if (
        old
        and advice.recommendation
        and old.inputs.advice.get("recommend") == case.inputs.advice["recommend"]
    ):
        repeated = note("recommendation_repeated", year=old.year)
        notes = (repeated.model_copy(update={"warning": True}), *notes)
    return advice.model_copy(update=found | {"notes": notes})


def gather(loaded: LoadedStock, stored: Sequence[Advice] = (), year: int | None = None) -> Case:
    """All that the advice would now rest on, given the advice that is `stored`."""
    stock, stock_id, runs = loaded.stock, loaded.stock.id, loaded.runs
    advice, points = stock.definition.advice, stock.definition.reference_points
    if not advice:
        place = stock.file or N_("a stock file (`zapas init` starts one)")
        raise ZapasError(
            'Stock "{stock_id}" has no harvest rule, and none is built in. Add lines like '
            "these, with your own values, to {place}, then give that file to `zapas run`:\n\n"
            "{example}",
            stock_id=stock_id,
            place=place,
            example=EXAMPLE,
        )
    inputs = AdviceInputs(
        advice=advice,
        reference_points=points,
        mean_weight_kg=stock.mean_weight_kg,
        runs={},
        out_of_date_runs=(),
        history=fishery_years(loaded.warehouse, stock_id),
        asked_year=None,
        version=VERSION,
    )
    with located(N_("{stock}, advice", stock=stock_id)):
        case = Case(stock_id, inputs, runs)
        # A trial run made beside the stock file must not become the traditional figure unasked.
        listed = {*stock.definition.assessments, *case.named_runs()}
        case = replace(case, runs={name: run for name, run in runs.items() if name in listed})
        names = case.read_for_the_tac()
        names |= {fed for name in names for fed in runs[name].feeds}
        read = {name: run for name, run in runs.items() if name in names}
        for name, run in read.items():
            read[name] = run.loaded() if adapter(run.method).projector else run
        found: dict[str, object] = {
            "runs": {name: run.id for name, run in read.items()},
            "out_of_date_runs": tuple(run.id for run in read.values() if run.out_of_date),
            "asked_year": None if year == case.usual_year else year,
        }
    year = case.usual_year if year is None else year
    if case.settings.correction:
        found["reported_t"] = reported_catch_t(loaded.warehouse, stock_id, year)
    found["earlier"] = _set_against(loaded, stored, year, case.settings.correction)
    return Case(stock_id, inputs.model_copy(update=found), read)


def _set_against(
    loaded: LoadedStock, stored: Sequence[Advice], year: int, correction: bool
) -> EarlierAdvice | None:
    """Last year's signed advice, or failing that its last draft. For a correction, this year's."""
    rivals = {
        each.id: each
        for each in stored
        if each.year == year - (not correction)
        and each.inputs.asked_year is None
        and not (correction and each.correction)
    }
    signed = [e.advice for e in signatures(loaded.warehouse, loaded.stock.id) if e.advice in rivals]
    if signed:
        return rivals[signed[-1]].as_earlier(signed=True)
    return [*rivals.values()][-1].as_earlier() if rivals else None


def _earlier(
    loaded: LoadedStock, case: Case, stored: Sequence[Advice], progress: Progress
) -> Earlier | None:
    known = case.inputs.earlier
    old = next((each for each in stored if known and each.id == known.advice), None)
    if old is None:
        return None
    then = {run.assessment: run for run in load_runs(loaded.warehouse, old.inputs.runs.values())}
    if is_assessed_alike(old, then, case.runs, case):
        return Earlier(old, then)
    names = Case(case.stock, old.inputs, then).behind_the_rule()
    return Earlier(
        old, then, partial(runner.redone, loaded, [then[n] for n in then if n in names], progress)
    )


def recompute(advice: Advice, stored: Mapping[int, Advice], runs: Mapping[int, Run]) -> Advice:
    """Work stored advice out again from its own inputs, whatever has been imported since."""
    known, earlier = advice.inputs.earlier, None
    if known and (old := stored.get(known.advice or 0)):
        earlier = Earlier(
            old,
            runs_read(old, runs),
            midway=advice.difference.midway if advice.difference else None,
        )
    again = work_out(Case(advice.stock, advice.inputs, runs_read(advice, runs)), earlier)
    return again.model_copy(update={"id": advice.id, "made_at": advice.made_at})


def runs_read(advice: Advice, runs: Mapping[int, Run]) -> dict[str, Run]:
    """Those that stored advice rests on, by assessment."""
    if gone := set(advice.inputs.runs.values()) - runs.keys():
        raise ZapasError(
            "Run {gone} is gone from the warehouse. Restore it from a backup.", gone=min(gone)
        )
    return {name: runs[number] for name, number in advice.inputs.runs.items()}


def outlook(warehouse: Warehouse, advice: Advice) -> Outlook:
    """The forecast behind the advice. Keep it to try many catches with `option`."""
    settings = validated(AdviceSettings, advice.inputs.advice, noun="key")
    if not advice.forecast or advice.basis.run is None:
        raise ZapasError(
            'The advice for "{stock}" has no forecast to try another catch on. That takes '
            "advice from a model.",
            stock=advice.stock,
        )
    return outlook_of(load_run(warehouse, advice.basis.run), settings, advice)


def what_if(warehouse: Warehouse, advice: Advice, tac_t: float) -> Option:
    """The forecast under any TAC, with the advice's own random numbers. Nothing is stored."""
    return outlook(warehouse, advice).option(tac_t)
