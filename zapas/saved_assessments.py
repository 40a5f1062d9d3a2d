"""Saving, renaming and retiring an assessment, in the stock file and the warehouse together."""

from collections.abc import Iterator
from dataclasses import replace

from warehouse.results import run_writer
from warehouse.results.advice_store import is_out_of_date, load_advice
from warehouse.results.evaluation_store import current_evaluation
from warehouse.results.runs import Run
from warehouse.storage.database import Warehouse
from zapas.adapters.base import Outcome
from zapas.advice.service import refresh_advice
from zapas.assessing import runner
from zapas.assessing.assessment import Assessment, in_feeding_order
from zapas.assessing.loading import LoadedStock
from zapas.assessing.runner import Prepared
from zapas.evaluation.service import refresh_evaluation
from zapas.recipe import references
from zapas.recipe.draft import Draft
from zapas.recipe.home import draft_of, keep
from zapas.recipe.stockfile import checked
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, Message, joined
from zapas_core.progress import Progress


def save(warehouse: Warehouse, prepared: Prepared, outcome: Outcome) -> Run:
    """Store a run, and write its assessment down with any that feed it and are not yet listed."""
    loaded = LoadedStock.read(warehouse, prepared.stock.id)
    draft = draft_of(warehouse, loaded.stock.id)
    listed = draft.values().get("assessments", {})
    for name in _all_feeds(loaded, prepared.state.feeds):
        if name not in listed:
            draft = references.with_assessment(draft, Assessment.of(loaded.runs[name]))
    with warehouse.write():
        run = runner.store(warehouse, prepared, outcome)
        keep(warehouse, references.with_assessment(draft, prepared.assessment))
    return run


def retire(warehouse: Warehouse, stock: str, name: str) -> None:
    """Its runs stay in the warehouse, and so signed advice can still be recomputed."""
    loaded, draft = LoadedStock.read(warehouse, stock), draft_of(warehouse, stock)
    if reasons := list(_resting_on(loaded, draft, name)):
        said = N_('Assessment "{name}" is still needed.', name=name)
        raise ZapasError(joined([said, *reasons]))
    with warehouse.write():
        run_writer.retire_assessments(warehouse, stock, [name])
        keep(warehouse, draft.changed(("assessments", name), None))


def rename(warehouse: Warehouse, stock: str, old: str, new: str, progress: Progress) -> None:
    """The run is copied under the new name. Those that it feeds hold the name, and are redone."""
    loaded, draft = LoadedStock.read(warehouse, stock), draft_of(warehouse, stock)
    if old not in loaded.runs:
        raise ZapasError('There is no longer an assessment "{name}".', name=old)
    run = loaded.runs[old]
    Assessment.checked(new, run.method, run.where, run.settings)
    if new in loaded.runs or new in draft.values().get("assessments", {}):
        raise ZapasError('There is already an assessment "{name}". Choose another name.', name=new)
    draft = references.renamed(draft, old, new, _fed_in_file(loaded, draft, old))
    checked(draft)
    advice = load_advice(warehouse, stock)
    had_advice = advice is not None and not is_out_of_date(warehouse, advice)
    had_evaluation = current_evaluation(warehouse, stock) is not None
    current = [name for name, each in loaded.runs.items() if not each.out_of_date]
    redone = _fed_anew(loaded, old, new, progress)
    with warehouse.write():
        run_writer.require_unchanged(warehouse, loaded.stock, loaded.runs.values())
        run_writer.copy_run(warehouse, loaded.runs[old].id, new)
        run_writer.retire_assessments(warehouse, stock, [old])
        for prepared, outcome in redone:
            then = prepared.state
            state = run_writer.input_state(warehouse, stock, then.reads, then.feeds)
            if state.imports != then.imports:
                raise ZapasError("The stock's records changed during the work. Try again.")
            runner.store(warehouse, replace(prepared, state=state), outcome)
        keep(warehouse, draft)
    # What was up to date before is so again, unless this is cancelled.
    loaded = LoadedStock.read(warehouse, stock)
    outdated = [e for name, e in loaded.runs.items() if name in current and e.out_of_date]
    for assessment in in_feeding_order([*map(Assessment.of, outdated)]):
        runner.refresh(loaded, assessment, progress)
    if had_advice:
        refresh_advice(loaded, progress=progress)
    if had_evaluation:
        refresh_evaluation(loaded, progress)


def _fed_anew(
    loaded: LoadedStock, old: str, new: str, progress: Progress
) -> list[tuple[Prepared, Outcome]]:
    fed = in_feeding_order([Assessment.of(run) for run in loaded.runs.values() if old in run.feeds])
    for assessment in fed:
        runner.refresh_feeds(loaded, assessment, progress)
    under_both = replace(
        loaded, runs=loaded.runs | {new: replace(loaded.runs[old], assessment=new)}
    )
    prepared = []
    for each in fed:
        prepared.append(runner.prepare(under_both, references.fed_under(each, old, new)))
        # Those that it feeds in turn take the new name from it.
        feeds = tuple(prepared[-1].state.feeds)
        under_both.runs[each.name] = replace(loaded.runs[each.name], feeds=feeds)
    return [(each, runner.compute(each, progress)) for each in prepared]


def _all_feeds(loaded: LoadedStock, names: list[str]) -> list[str]:
    found = [name for name in names if name in loaded.runs]
    for name in found:
        found += [e for e in loaded.runs[name].feeds if e in loaded.runs and e not in found]
    return found[::-1]


def _fed_in_file(loaded: LoadedStock, draft: Draft, name: str) -> list[Assessment]:
    """An imported series may share the name, which a run of those very settings shows."""
    named = [each for each in checked(draft).assessments if name in each.possible_feeds]
    unfed = [Assessment.of(run) for run in loaded.runs.values() if name not in run.feeds]
    return [each for each in named if each not in unfed]


def _resting_on(loaded: LoadedStock, draft: Draft, name: str) -> Iterator[Message]:
    sections = {way[0] for way in references.references(draft, name)}
    if "advice" in sections:
        yield N_("The advice rests on it: choose another assessment in the harvest rule first.")
    if "reference_points" in sections:
        yield N_("The reference points are read from it: choose another assessment for them first.")
    if "evaluation" in sections:
        yield N_("The rule is tested on it: choose another model for the test first.")
    fed = {each.name for each in _fed_in_file(loaded, draft, name)}
    for each in sorted(fed | {run.assessment for run in loaded.runs.values() if name in run.feeds}):
        yield N_('It feeds "{name}": retire that first, or give it other series.', name=each)
