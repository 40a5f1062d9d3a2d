"""Running an assessment: read under the lock, compute outside it, store the run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from warehouse.records.stocks import Stock
from warehouse.results import run_writer
from warehouse.results.runs import Run
from warehouse.storage.database import Warehouse
from warehouse.storage.parquet import Packed
from zapas.adapters.base import Inputs, Outcome, changed
from zapas.adapters.registry import adapter
from zapas.adapters.source import Source
from zapas.assessing.assessment import Assessment, in_feeding_order
from zapas.assessing.loading import LoadedStock, load_run
from zapas.assessing.outcomes import checks_frame, estimates_frame, with_outcome
from zapas.version import VERSION
from zapas_core.errors import located
from zapas_core.messages import joined
from zapas_core.progress import Progress, silent


@dataclass(frozen=True)
class Prepared:
    """An assessment with its inputs read."""

    stock: Stock
    assessment: Assessment
    inputs: Mapping[str, Packed]
    state: run_writer.InputState


def assess(loaded: LoadedStock, assessment: Assessment, progress: Progress = silent) -> Run:
    """Run the assessment and store it, after any out-of-date assessment that feeds it."""
    refresh_feeds(loaded, assessment, progress)
    with located(f"{loaded.stock.id}, {assessment.name}"):
        prepared = prepare(loaded, assessment)
        return loaded.put(store(loaded.warehouse, prepared, compute(prepared, progress)))


def refresh(
    loaded: LoadedStock, assessment: Assessment, progress: Progress = silent
) -> tuple[Run, bool]:
    """The assessment's run, and whether it had to be made anew."""
    refresh_feeds(loaded, assessment, progress)
    with located(f"{loaded.stock.id}, {assessment.name}"):
        earlier = loaded.runs.get(assessment.name)
        earlier = earlier if earlier and _is_run_of(earlier, assessment) else None
        if earlier and not earlier.out_of_date:
            return earlier, False
        prepared = prepare(loaded, assessment)
        if earlier and _has_inputs(earlier, prepared):
            run_writer.confirm_run(loaded.warehouse, earlier.id, prepared.state)
            loaded.runs[assessment.name] = replace(earlier, out_of_date=False)
            return loaded.runs[assessment.name], False
        return loaded.put(store(loaded.warehouse, prepared, compute(prepared, progress))), True


def refresh_feeds(loaded: LoadedStock, assessment: Assessment, progress: Progress = silent) -> None:
    """Redo the out-of-date assessments that feed this one, each with its own last settings."""
    feeds = assessment.feeds_among(loaded.runs)
    for name in [name for name in loaded.runs if name in feeds]:
        run = loaded.runs[name]
        if run.out_of_date and assessment.name not in run.feeds:
            refresh(loaded, Assessment.of(run), progress)


def redone(loaded: LoadedStock, earlier: Sequence[Run], progress: Progress) -> dict[str, Run]:
    """Earlier runs as their own settings make them from today's records. Nothing is stored.

    A model ends where today's run of its name does, since a later last year is new records.
    """
    runs, named = dict(loaded.runs), {run.assessment: run for run in earlier}
    for assessment in in_feeding_order([*map(Assessment.of, earlier)]):
        old, now = named[assessment.name], loaded.runs.get(assessment.name)
        if "last_year" in old.settings:
            last_year = now.settings.get("last_year") if now else None
            assessment = replace(
                assessment, settings=changed(assessment.settings, last_year=last_year)
            )
        stock = replace(loaded.stock, mean_weight_kg=old.mean_weight_kg)
        prepared = prepare(LoadedStock(loaded.warehouse, stock, runs), assessment, to_store=False)
        then = replace(old, settings=assessment.settings.model_dump(mode="json"))
        runs[assessment.name] = with_outcome(then, prepared.inputs, compute(prepared, progress))
    return {name: runs[name] for name in named}


def prepare(loaded: LoadedStock, assessment: Assessment, *, to_store: bool = True) -> Prepared:
    warehouse, stock = loaded.warehouse, loaded.stock
    with warehouse.read():
        source = Source(warehouse, stock, loaded.runs, assessment.name, assessment.where)
        tables = adapter(assessment.method).inputs(source, assessment.settings)
        if to_store:
            feeds = [loaded.runs[name] for name in source.feeds if name in loaded.runs]
            run_writer.require_unchanged(warehouse, stock, feeds)
        state = run_writer.input_state(warehouse, stock.id, source.reads, source.feeds)
    inputs = {name: Packed.of(frame) for name, frame in tables.items()}
    return Prepared(stock, assessment, inputs, state)


def compute(prepared: Prepared, progress: Progress = silent) -> Outcome:
    """The method sees its inputs as they are stored, so a recomputation sees the very same."""
    stock, assessment = prepared.stock, prepared.assessment
    progress(f"{stock.id}: {assessment.name}", None)
    inputs = Inputs(
        tables={name: packed.unpack() for name, packed in prepared.inputs.items()},
        season_start=stock.season_start,
        mean_weight_kg=stock.mean_weight_kg,
        progress=lambda task, done: progress(joined([stock.id, assessment.name, task], ": "), done),
    )
    return adapter(assessment.method).outcome(inputs, assessment.settings)


def store(warehouse: Warehouse, prepared: Prepared, outcome: Outcome) -> Run:
    assessment = prepared.assessment
    new = run_writer.NewRun(
        stock=prepared.stock,
        assessment=assessment.name,
        method=assessment.method,
        where=assessment.where,
        settings=assessment.settings.model_dump(mode="json"),
        version=VERSION,
        state=prepared.state,
        inputs=prepared.inputs,
        estimates=estimates_frame(outcome),
        checks=checks_frame(outcome),
        tables={name: Packed.of(frame) for name, frame in outcome.tables.items()},
        confidential=outcome.confidential,
    )
    with warehouse.write():
        return load_run(warehouse, run_writer.store_run(warehouse, new))


def _is_run_of(run: Run, assessment: Assessment) -> bool:
    stored = (run.assessment, run.method, run.where, run.settings, run.version)
    settings = assessment.settings.model_dump(mode="json")
    return stored == (assessment.name, assessment.method, assessment.where, settings, VERSION)


def _has_inputs(run: Run, prepared: Prepared) -> bool:
    """An import that the subset does not reach leaves a run as good as it was."""
    stored = {table.name: table.sha256 for table in run.stored if table.role == "input"}
    return (
        stored == {name: packed.sha256 for name, packed in prepared.inputs.items()}
        and (run.season_start, run.mean_weight_kg)
        == (prepared.stock.season_start, prepared.stock.mean_weight_kg)
        and (list(run.reads), list(run.feeds)) == (prepared.state.reads, prepared.state.feeds)
    )
