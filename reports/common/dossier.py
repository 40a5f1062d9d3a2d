"""All that is known of one stock. The dashboard and the report both read only this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal, get_args

import pandas as pd

from reports.common.language import Language
from reports.common.presentation import Presentation, Scope
from warehouse.records.grids import Grid
from warehouse.records.inventory import RecordCount
from warehouse.records.provenance import CitedFile
from warehouse.records.stocks import Stock, Zone
from warehouse.results.advice import Advice, Points
from warehouse.results.evaluation import Evaluation
from warehouse.results.runs import Run
from warehouse.results.signatures import Signature


@dataclass(frozen=True, eq=False)
class Assessed:
    """The run that stands for an assessment. `stage` replaces its usual headline series."""

    run: Run
    presentation: Presentation
    stage: str | None = None


@dataclass(frozen=True)
class SignedAdvice:
    signature: Signature
    advice: Advice


@dataclass(frozen=True, eq=False)
class Dossier:
    """Nobody may alter its data frames, since dashboard visitors share them.

    `basis` is the one of `assessed` that the stock file names for advice or reference points,
    and `basis_survey` the survey that it names. `catches` is the warehouse's `catch_history`.
    In `published`, weights have been put in `t` and counts in `individuals`.
    `rival_catches` has each source's annual catch, where the sources differ, and
    `catch_samples` the size classes of animals measured from the commercial catch.
    `signed` is the last signed advice of each year, oldest first. Where `advice` is one of those,
    `draft` is the advice that was worked out for its year since. `earlier` is the basis of the
    advice that `advice` is set against. `evaluation` is the test of today's rule; one that is out
    of date is left out, and only `evaluation_out_of_date` tells of it.
    """

    stock: Stock
    zone: Zone | None
    assessed: tuple[Assessed, ...]
    basis: Assessed | None
    basis_survey: str | None
    catches: pd.DataFrame = field(repr=False)
    published: pd.DataFrame = field(repr=False)
    points: Points
    advice: Advice | None
    advice_out_of_date: bool
    signed: tuple[SignedAdvice, ...] = ()
    draft: Advice | None = None
    earlier: Assessed | None = None
    rival_catches: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    catch_samples: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    subzones: Mapping[str, Zone] = field(default_factory=dict)
    evaluation: Evaluation | None = field(default=None, repr=False)
    evaluation_out_of_date: bool = False

    @property
    def lag(self) -> int:
        """The years from a survey to the fishery that draws on the stock which it saw."""
        return self.basis.run.lag if self.basis else 0

    def lag_of(self, assessed: Assessed) -> int:
        """What to add to a run's years, so that a stock and the catch from it share one."""
        if "catch_lag" in assessed.run.settings:
            return assessed.run.lag
        return self.lag if assessed.presentation.dated_by_survey else 0

    def subzone_name(self, code: str, _: Language) -> str:
        name = _.name(self.subzones[code], "") if code in self.subzones else ""
        return f"{name} ({code})" if name else code

    @property
    def signature(self) -> Signature | None:
        """That of `advice`, if it is signed."""
        own = self.signed_for_the_year
        return own.signature if own and self.advice and own.advice.id == self.advice.id else None

    @property
    def signed_for_the_year(self) -> SignedAdvice | None:
        year = self.advice.year if self.advice else None
        return next((each for each in self.signed if each.advice.year == year), None)

    @property
    def out_of_date(self) -> bool:
        return self.advice_out_of_date or any(each.run.out_of_date for each in self.assessed)

    def named(self, assessment: str) -> Assessed | None:
        return next((each for each in self.assessed if each.run.assessment == assessment), None)

    def worded(self, _: Language) -> Language:
        """The language with this stock's labels. One that is given in one language only is that."""
        labels = self.stock.definition.labels
        own = {
            name: said.get(_.code) or next(iter(said.values()), name)
            for name, said in labels.items()
        }
        return replace(_, labels=tuple(own.items()))

    def name(self, _: Language) -> str:
        return _.name(self.stock, self.stock.id)

    def zone_name(self, _: Language) -> str:
        """`Karaginsky (61.02.1)`; blank where the stock has no zone."""
        if self.zone is None:
            return ""
        name = _.name(self.zone, "")
        return f"{name} ({self.zone.code})" if name else self.zone.code


# Weight or number for each km², or number for each unit of effort.
Measure = Literal["weight", "number", "effort"]


@dataclass(frozen=True)
class Grounds:
    """What the maps show. The survey's grid is of its `stages`, or with none of all animals."""

    fishery: Grid | None = None
    survey: Grid | None = None
    stages: tuple[str, ...] = ()
    measure: Measure = "weight"
    runs: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Material:
    """It is read from a shared warehouse, so no vessel is named anywhere in it.

    `superseded` are the runs that the advice rests on, where later ones have taken their place.
    """

    dossier: Dossier
    record_counts: tuple[RecordCount, ...]
    files: tuple[CitedFile, ...]
    superseded: tuple[Run, ...]
    version: str
    today: date
    grounds: Grounds = field(default_factory=Grounds)


def ranked(dossier: Dossier) -> list[Assessed]:
    """The basis first, then those that see the whole stock, with models before indicators."""
    return sorted(
        dossier.assessed,
        key=lambda each: (
            each is not dossier.basis,
            get_args(Scope).index(each.presentation.scope),
            each.presentation.level,
        ),
    )


def scenarios_of(dossier: Dossier) -> list[Assessed]:
    """The stock's runs of a model that has scenarios. The leading one comes first: the basis of
    advice, else the one named after its method, else the first by name."""
    return sorted(
        (each for each in dossier.assessed if each.presentation.scenarios),
        key=lambda each: (
            each is not dossier.basis,
            each.run.assessment != each.run.method,
            each.run.assessment,
        ),
    )


def other_scenarios(dossier: Dossier) -> list[Assessed]:
    """The scenarios besides the leading one. Their comparison says enough of them."""
    return scenarios_of(dossier)[1:]


def described(dossier: Dossier) -> list[Assessed]:
    """The runs that get a text and figures of their own: all but the basis's variations."""
    others, advice = other_scenarios(dossier), dossier.advice
    tried = {each.assessment for each in advice.alternatives} if advice else set()
    return [
        each
        for each in ranked(dossier)
        if each not in others
        and not (advice and each.run.assessment in tried and each.run.method == advice.basis.method)
    ]
