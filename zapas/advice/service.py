"""Advice in the warehouse: gather its inputs, work it out outside the lock, and store it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from warehouse.results.advice import (
    Advice,
    AdviceInputs,
    Option,
    all_advice,
    fishery_years,
    store_advice,
)
from warehouse.results.runs import Run
from warehouse.storage.database import Warehouse
from zapas.advice.assembly import decide
from zapas.advice.case import Case
from zapas.advice.hindsight import looking_back
from zapas.advice.options import Outlook
from zapas.advice.settings import EXAMPLE, AdviceSettings
from zapas.assessing.loading import LoadedStock, load_run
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
    # It must still stand for its year and, if it is for the usual year, as the current advice.
    usual = case.inputs.asked_year is None
    rivals = [e for e in stored if e.year == case.year or (usual and e.inputs.asked_year is None)]
    if rivals and rivals[-1].inputs == case.inputs:
        return rivals[-1], False
    with located(f"{stock_id}, advice"):
        return store_advice(warehouse, work_out(case, progress)), True


def work_out(case: Case, progress: Progress = silent) -> Advice:
    """The whole advice. The same inputs and runs always give the same record."""
    return looking_back(case, decide(case), progress)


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
    with located(f"{stock_id}, advice"):
        case = Case(stock_id, inputs, runs)
        # A trial run made beside the stock file must not become the traditional figure unasked.
        listed = {*stock.definition.assessments, *case.named_runs()}
        case = replace(case, runs={name: run for name, run in runs.items() if name in listed})
        read = case.named_runs() | {case.traditional.assessment: runs[case.traditional.assessment]}
        read |= {name: runs[name] for name in case.run.feeds if name in runs}
        if case.forecasts:
            read[case.run.assessment] = case.run.loaded()
        found: dict[str, object] = {
            "runs": {name: run.id for name, run in read.items()},
            "out_of_date_runs": tuple(run.id for run in read.values() if run.out_of_date),
            "asked_year": None if year == case.usual_year else year,
        }
    last_year = (case.usual_year if year is None else year) - 1
    given = [each for each in stored if each.inputs.asked_year is None]
    earlier = [each.as_earlier() for each in given if each.year == last_year]
    found["earlier"] = earlier[-1] if earlier else None
    return Case(stock_id, inputs.model_copy(update=found), read)


def recompute(advice: Advice, runs: Mapping[int, Run]) -> Advice:
    """Work stored advice out again from its own inputs, whatever has been imported since."""
    if gone := set(advice.inputs.runs.values()) - runs.keys():
        raise ZapasError(
            "Run {gone} is gone from the warehouse. Restore it from a backup.", gone=min(gone)
        )
    read = {name: runs[number] for name, number in advice.inputs.runs.items()}
    again = work_out(Case(advice.stock, advice.inputs, read))
    return again.model_copy(update={"id": advice.id, "made_at": advice.made_at})


def outlook(warehouse: Warehouse, advice: Advice) -> Outlook:
    """The forecast behind the advice. Keep it to try many catches with `option`."""
    settings = validated(AdviceSettings, advice.inputs.advice, noun="key")
    run = load_run(warehouse, advice.basis.run)
    if not advice.forecast or not (
        found := Outlook.of(run, settings, advice.points, advice.last_tac_t)
    ):
        raise ZapasError(
            'The advice for "{stock}" has no forecast to try another catch on. That takes '
            "advice from a model.",
            stock=advice.stock,
        )
    return found.after(advice.interim)


def what_if(warehouse: Warehouse, advice: Advice, tac_t: float) -> Option:
    """The forecast under any TAC, with the advice's own random numbers. Nothing is stored."""
    return outlook(warehouse, advice).option(tac_t)
