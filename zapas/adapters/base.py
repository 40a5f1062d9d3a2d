"""What a method gives to be run, stored, compared and reported."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Generic, Literal, TypeVar

import pandas as pd

from methods.shared.operating import Truth
from methods.shared.projection import Projector
from methods.shared.settings import Settings
from methods.shared.stored_fit import StoredFit
from warehouse.results.runs import Run
from zapas.adapters import doubts
from zapas.adapters.source import Source
from zapas.settings.validation import validated
from zapas_core.estimates import Check, Estimate
from zapas_core.messages import Message
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    from reports.common.presentation import Presentation

S = TypeVar("S", bound=Settings)
Role = Literal["survey", "depletion", "index", "model", "biology", "external"]


@dataclass(frozen=True)
class Inputs:
    """All that a computation may depend on besides its settings. It is stored with the run."""

    tables: Mapping[str, pd.DataFrame]
    season_start: str
    mean_weight_kg: float | None
    progress: Progress = silent


@dataclass(frozen=True)
class Outcome:
    """Results to store. Estimates and checks are public, so they never name a vessel.

    Detail `tables` that name vessels or hold single records are listed in `confidential`;
    reports and shared dashboards cannot read those. `years_used` is for a kind of record of which
    the fit took only some years: doubts about the others are dropped.
    """

    estimates: Sequence[Estimate]
    checks: Sequence[Check]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    confidential: Collection[str] = ()
    years_used: Mapping[str, Collection[int]] = field(default_factory=dict)


@dataclass(frozen=True)
class Adapter(Generic[S]):
    """A method as the application sees it; it is listed in `registry`.

    `role` says what its results are for. `main_table` is the kind of record that `--where` is
    about, unless `table_by_settings` chooses another: ask `table` wherever there are settings.
    `read` runs while the warehouse is open, so it only queries; it orders its rows. `compute` is
    pure: the same inputs and settings give the same outcome, which is what `zapas verify` tests.
    `presented_by` is `module:NAME` of the `Presentation`, loaded only when something is drawn.
    `predicates` gives the SQL that the settings hold, each after the kind of record it is about.
    `up_to` gives the settings for a refit on the data up to a year.
    `series` gives the index series that the settings name, so that feeds are run first.
    `fed_by` gives the methods whose assessments feed it without being named.
    `raw_table` is read in place of `main_table` where the stock has only that kind. `check` tries
    any SQL of the settings that is more than a predicate on the records as they are.
    `projector` rebuilds a model's draws from a stored run, for forecasts. `premises` words what
    they assume, and then each other plausible choice, with the projector that makes it.
    `proposed` are the settings that a new assessment on a page starts from, beside the defaults.
    `truth` makes a stored run the true stock of a closed loop, to test a harvest rule on.
    """

    name: str
    role: Role
    main_table: str
    settings: type[S]
    read: Callable[[Source, S], Mapping[str, pd.DataFrame]]
    compute: Callable[[Inputs, S], Outcome]
    presented_by: str
    table_by_settings: Callable[[S], str] | None = None
    predicates: Callable[[S], Sequence[tuple[str, str | None]]] = lambda settings: ()
    up_to: Callable[[S, int], S] = lambda settings, year: settings
    series: Callable[[S], Sequence[str]] = lambda settings: ()
    fed_by: Callable[[S], Collection[str]] = lambda settings: ()
    raw_table: str | None = None
    check: Callable[[Source, S], object] = lambda source, settings: None
    projector: Callable[[Run], Projector] | None = None
    truth: Callable[[Run], Truth] | None = None
    premises: Callable[[Run], Iterable[tuple[Message, Projector | None]]] = lambda run: ()
    proposed: Mapping[str, object] = field(default_factory=dict)

    def inputs(self, source: Source, settings: S) -> Mapping[str, pd.DataFrame]:
        """What the method reads, with any doubts about it."""
        tables = self.read(source, settings)
        found = source.doubts()
        return {**tables, doubts.TABLE: found} if len(found) else tables

    def outcome(self, inputs: Inputs, settings: S) -> Outcome:
        """What the method computes, with a check for each doubt about its inputs."""
        outcome = self.compute(inputs, settings)
        if (found := inputs.tables.get(doubts.TABLE)) is None:
            return outcome
        checks = doubts.as_checks(found, outcome.years_used, yearly=self.role != "model")
        return replace(outcome, checks=[*outcome.checks, *checks])

    def table(self, settings: S) -> str:
        """The kind of record that `--where` is about, under these settings."""
        return self.table_by_settings(settings) if self.table_by_settings else self.main_table

    def held(self, kind: str, holds: Callable[[str], bool]) -> str:
        """The kind of record that is read for this one, given which kinds the stock holds."""
        raw = self.raw_table if kind == self.main_table else None
        return raw if raw and not holds(kind) and holds(raw) else kind

    @property
    def presentation(self) -> "Presentation":
        module, _, name = self.presented_by.partition(":")
        presentation: Presentation = getattr(import_module(module), name)
        return presentation


def stored_fit(run: Run) -> StoredFit:
    tables = {name: run.table(name) for name in ("fits", "peels")}
    return StoredFit(run.estimates, tables, run.settings["level"])


def changed(settings: S, **changes: object) -> S:
    """The settings with some changed. They are checked again, as a user's are."""
    return validated(type(settings), settings.model_dump() | changes)
