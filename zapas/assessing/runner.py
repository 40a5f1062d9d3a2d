"""Running an assessment: read under the lock, compute outside it, store the run."""

import graphlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from methods.shared.settings import Settings
from warehouse.records.stocks import Stock, load_stock
from warehouse.results import run_writer
from warehouse.results.runs import Run, latest_runs, load_run
from warehouse.storage.database import Warehouse
from warehouse.storage.parquet import Packed
from zapas.adapters import feeds
from zapas.adapters.base import Inputs, Outcome
from zapas.adapters.registry import adapter
from zapas.adapters.source import Source
from zapas.assessing.outcomes import checks_frame, estimates_frame
from zapas.settings.validation import validated
from zapas.version import VERSION
from zapas_core.errors import CallError, ZapasError, located
from zapas_core.progress import Progress, silent


@dataclass(frozen=True)
class Assessment:
    """A named choice of method, subset and settings."""

    name: str
    method: str
    where: str | None
    settings: Settings

    @classmethod
    def checked(
        cls,
        name: str,
        method: str,
        where: str | None,
        settings: Mapping[str, Any],
        *,
        error: type[ZapasError] = CallError,
    ) -> Self:
        try:
            model = adapter(method).settings
        except CallError as unknown:
            raise error(str(unknown)) from None
        # A dot separates an assessment's name from the series that it feeds to another.
        if not re.fullmatch(r"[^.\x00-\x1f]{1,80}", name) or name != name.strip():
            raise error(f'"{name}" cannot name an assessment. Use up to 80 characters and no dot.')
        return cls(
            name, method, (where or "").strip() or None, validated(model, settings, error=error)
        )

    @classmethod
    def of(cls, run: Run) -> Self:
        return cls.checked(run.assessment, run.method, run.where, run.settings, error=ZapasError)

    @property
    def possible_feeds(self) -> set[str]:
        """The assessments whose output the settings may be naming."""
        named = adapter(self.method).series(self.settings)
        return {feeds.assessment_of(series) for series in named} - {self.name}


@dataclass(frozen=True)
class Prepared:
    """An assessment with its inputs read."""

    stock: Stock
    assessment: Assessment
    inputs: Mapping[str, Packed]
    state: run_writer.InputState


def in_feeding_order(assessments: Sequence[Assessment]) -> list[Assessment]:
    """Each assessment after those that feed it."""
    named = {assessment.name: assessment for assessment in assessments}
    graph = {name: sorted(each.possible_feeds & named.keys()) for name, each in named.items()}
    try:
        return [named[name] for name in graphlib.TopologicalSorter(graph).static_order()]
    except graphlib.CycleError as cycle:
        raise ZapasError(
            f"Assessments feed each other in a circle: {' -> '.join(cycle.args[1])}. "
            "Take one of them out of the other's series."
        ) from None


def assess(
    warehouse: Warehouse, stock: str, assessment: Assessment, progress: Progress = silent
) -> Run:
    """Run the assessment and store it, after any out-of-date assessment that feeds it."""
    refresh_feeds(warehouse, stock, assessment, progress)
    with located(f"{stock}, {assessment.name}"):
        prepared = prepare(warehouse, stock, assessment)
        return store(warehouse, prepared, compute(prepared, progress))


def refresh(
    warehouse: Warehouse, stock: str, assessment: Assessment, progress: Progress = silent
) -> tuple[Run, bool]:
    """The assessment's run, and whether it had to be made anew."""
    refresh_feeds(warehouse, stock, assessment, progress)
    with located(f"{stock}, {assessment.name}"):
        runs = latest_runs(warehouse, stock)
        earlier = next((run for run in runs if _is_run_of(run, assessment)), None)
        if earlier and not earlier.out_of_date:
            return earlier, False
        prepared = prepare(warehouse, stock, assessment)
        if earlier and _has_inputs(earlier, prepared):
            run_writer.confirm_run(warehouse, earlier.id, prepared.state)
            return load_run(warehouse, earlier.id), False
        return store(warehouse, prepared, compute(prepared, progress)), True


def refresh_feeds(
    warehouse: Warehouse, stock: str, assessment: Assessment, progress: Progress = silent
) -> None:
    """Redo the out-of-date assessments that feed this one, each with its own last settings."""
    wanted = assessment.possible_feeds
    for run in latest_runs(warehouse, stock) if wanted else ():
        if run.assessment in wanted and run.out_of_date and assessment.name not in run.feeds:
            refresh(warehouse, stock, Assessment.of(run), progress)


def prepare(warehouse: Warehouse, stock: str, assessment: Assessment) -> Prepared:
    with warehouse.read():
        source = Source(warehouse, load_stock(warehouse, stock), assessment.name, assessment.where)
        tables = adapter(assessment.method).read(source, assessment.settings)
        state = run_writer.input_state(warehouse, stock, source.reads, source.feeds)
    inputs = {name: Packed.of(frame) for name, frame in tables.items()}
    return Prepared(source.stock, assessment, inputs, state)


def compute(prepared: Prepared, progress: Progress = silent) -> Outcome:
    """The method sees its inputs as they are stored, so a recomputation sees the very same."""
    stock, assessment = prepared.stock, prepared.assessment
    progress(f"{stock.id}: {assessment.name}", None)
    inputs = Inputs(
        tables={name: packed.unpack() for name, packed in prepared.inputs.items()},
        season_start=stock.season_start,
        mean_weight_kg=stock.mean_weight_kg,
        progress=lambda task, done: progress(f"{stock.id}: {assessment.name}: {task}", done),
    )
    return adapter(assessment.method).compute(inputs, assessment.settings)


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
