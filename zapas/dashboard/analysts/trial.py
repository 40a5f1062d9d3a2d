"""A run that is looked at before it is stored, and so changes nothing that managers see."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import count
from uuid import UUID, uuid4

import pandas as pd

from warehouse.results.runs import Run
from warehouse.storage.database import Warehouse, now
from zapas import saved_assessments
from zapas.adapters.base import Outcome
from zapas.assessing import runner
from zapas.assessing.assessment import Assessment
from zapas.assessing.loading import LoadedStock
from zapas.assessing.outcomes import with_outcome
from zapas.assessing.runner import Prepared
from zapas.version import VERSION
from zapas_core.errors import ZapasError
from zapas_core.progress import Progress

UNSAVED = 0


@dataclass(frozen=True, eq=False)
class Trial:
    """`run` has the id `UNSAVED`, and holds its tables in memory."""

    prepared: Prepared
    outcome: Outcome
    run: Run
    id: UUID = field(default_factory=uuid4)


def try_out(warehouse: Warehouse, stock: str, assessment: Assessment, progress: Progress) -> Trial:
    """Only the out-of-date assessments that feed this one are stored."""
    warehouse.require_analyst()
    loaded = LoadedStock.read(warehouse, stock)
    runner.refresh_feeds(loaded, assessment, progress)
    prepared = runner.prepare(loaded, assessment)
    outcome = runner.compute(prepared, progress)
    settings = assessment.settings.model_dump(mode="json")
    run = Run(
        id=UNSAVED,
        stock=stock,
        assessment=assessment.name,
        method=assessment.method,
        where=assessment.where,
        settings=settings,
        seed=settings.get("seed"),
        season_start=prepared.stock.season_start,
        mean_weight_kg=prepared.stock.mean_weight_kg,
        version=VERSION,
        made_at=now(),
        reads=tuple(prepared.state.reads),
        feeds=tuple(prepared.state.feeds),
        imports=tuple(prepared.state.imports),
        out_of_date=False,
        estimates=pd.DataFrame(),
        checks=pd.DataFrame(),
        stored=(),
        warehouse=warehouse,
    )
    return Trial(prepared, outcome, with_outcome(run, prepared.inputs, outcome))


def save(warehouse: Warehouse, trial: Trial, name: str) -> Run:
    """Store the very figures that were shown, as the assessment `name` of the stock file."""
    tried = trial.run
    if name in tried.feeds:
        raise ZapasError('This run takes input from "{name}", so it needs another name.', name=name)
    assessment = Assessment.checked(name, tried.method, tried.where, tried.settings)
    return saved_assessments.save(
        warehouse, replace(trial.prepared, assessment=assessment), trial.outcome
    )


def free_name(method: str, taken: Collection[str]) -> str:
    names = (method if number == 1 else f"{method}-{number}" for number in count(1))
    return next(name for name in names if name not in taken)
