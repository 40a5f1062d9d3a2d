"""What one piece of advice is worked out from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from warehouse.results.advice import AdviceInputs, StockEstimate
from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.advice import estimates
from zapas.advice.settings import (
    USUAL_LEAD_YEARS,
    AdviceSettings,
    Estimates,
    Recommend,
    ReferencePoints,
    named_in,
)
from zapas.settings.validation import validated
from zapas_core.errors import CallError, ZapasError
from zapas_core.messages import N_, joined

MAX_LEAD_YEARS = 20


@dataclass(frozen=True)
class Case:
    """One stock's inputs, and the runs that they name."""

    stock: str
    inputs: AdviceInputs
    runs: Mapping[str, Run]

    @cached_property
    def settings(self) -> AdviceSettings:
        return validated(AdviceSettings, self.inputs.advice, noun="key")

    @cached_property
    def wanted_points(self) -> ReferencePoints:
        return validated(ReferencePoints, self.inputs.reference_points, noun="key")

    def changed(self, **settings: object) -> "Case":
        """The case with some keys of `[advice]` set otherwise."""
        changes = {"advice": self.inputs.advice | settings, "asked_year": None}
        return Case(self.stock, self.inputs.model_copy(update=changes), self.runs)

    @property
    def basis(self) -> Estimates:
        """Ask only where there is one: a rule on catches alone needs none."""
        assert self.settings.basis is not None
        return self.settings.basis

    @cached_property
    def run(self) -> Run:
        return estimates.named_run(self.runs, self.basis, "advice.basis")

    @property
    def forecasts(self) -> bool:
        return not self.settings.index_rule and adapter(self.run.method).projector is not None

    @cached_property
    def catches_t(self) -> dict[int, float]:
        """Numbers count by the stock's mean weight, in a year that has no tonnes."""
        weight_t = (self.inputs.mean_weight_kg or 0) / 1000
        return {
            each.year: (each.catch_n or 0) * weight_t if each.catch_t is None else each.catch_t
            for each in self.inputs.history
            if each.catch_t is not None or (weight_t and each.catch_n is not None)
        }

    @cached_property
    def data_years(self) -> list[int]:
        """The years of the basis, with or without an estimate."""
        if self.settings.basis is None:
            before = self.inputs.asked_year or self.settings.year or math.inf
            if years := [year for year in self.catches_t if year < before]:
                return years
            raise ZapasError("The rule catch needs annual catches in tonnes. Import them.")
        read = estimates.index_rows if self.settings.index_rule else estimates.stock_rows
        found = read(self.run, self.basis)["year"]
        found = found if len(found) else self.run.rows("abundance")["year"].dropna()
        if not found.empty:
            return list(map(int, found))
        said = N_(
            'advice.basis names "{assessment}", which does not estimate the size of the stock. '
            "Name a model, a survey or a depletion assessment.",
            assessment=self.run.assessment,
        )
        is_index = len(self.run.rows("index")) > 0
        hint = N_("An index takes index_rule in place of target_rate.") if is_index else None
        raise ZapasError(joined([said, hint]))

    @property
    def first_data_year(self) -> int:
        found = [] if self.settings.index_rule else estimates.stock_estimates(self.run, self.basis)
        return found[0].year if found else min(self.data_years)

    @property
    def last_data_year(self) -> int:
        return max(self.data_years)

    @property
    def usual_year(self) -> int:
        """A correction is for the year after the last data, or with no TAC for it yet, theirs."""
        if self.settings.year or not self.settings.correction:
            return self.settings.year or self.last_data_year + USUAL_LEAD_YEARS
        last = self.last_data_year
        return last if self.tac_of(last + 1) is None and self.tac_of(last) is not None else last + 1

    @property
    def year(self) -> int:
        return self.usual_year if self.inputs.asked_year is None else self.inputs.asked_year

    def tac_of(self, year: int) -> float | None:
        return next((each.tac_t for each in self.inputs.history if each.year == year), None)

    @property
    def last_tac_t(self) -> float | None:
        """The approved TAC that this one is set against."""
        return self.tac_of(self.year - (not self.settings.correction))

    @property
    def caught_t(self) -> float | None:
        """For a correction, the catch so far: the larger of the annual figure and the reports'."""
        if not self.settings.correction:
            return None
        return max(self.catches_t.get(self.year, 0.0), self.inputs.reported_t or 0.0)

    @property
    def recommendation(self) -> Recommend | None:
        """One that names no year is for the usual one."""
        wanted = self.settings.recommend
        return wanted if wanted and (wanted.year or self.usual_year) == self.year else None

    @cached_property
    def traditional(self) -> Estimates:
        found = estimates.direct_estimates(self.runs) if self.forecasts else None
        return self.settings.traditional or found or self.basis

    def named_runs(self) -> dict[str, Run]:
        """The runs that the settings name; an error if one is absent."""
        return {
            chosen.assessment: estimates.named_run(self.runs, chosen, key)
            for key, chosen in named_in(self.settings, self.wanted_points)
        }

    def read_by_the_rule(self) -> set[str]:
        """The assessments that the rule's own catch is worked out from."""
        return {each.assessment for each in (self.settings.basis, self.wanted_points.basis) if each}

    def behind_the_rule(self) -> set[str]:
        """Those, and the ones that feed them."""
        names = self.read_by_the_rule()
        return names | {fed for name in names for fed in self.runs[name].feeds if fed in self.runs}

    def read_for_the_tac(self) -> set[str]:
        direct = {self.traditional.assessment} if self.settings.basis else set()
        return self.behind_the_rule() | direct | set(self.named_runs())

    def latest(self, chosen: Estimates, *, sound: bool = True) -> StockEstimate | None:
        """The last estimate up to the TAC year; if `sound`, the last that failed no check."""
        read = estimates.sound_estimates if sound else estimates.stock_estimates
        found = [e for e in read(self.runs[chosen.assessment], chosen) if e.year <= self.year]
        return found[-1] if found else None

    def wrong_year(self, earliest: int) -> ZapasError:
        error = ZapasError if self.inputs.asked_year is None else CallError
        return error(
            N_(
                'Assessment "{assessment}" ends in {last_data_year}, so it can advise on '
                "{earliest} to {latest}, but not on {year}. Choose one of those years, "
                "or end the assessment in another.",
                assessment=self.run.assessment if self.settings.basis else "catch",
                last_data_year=self.last_data_year,
                earliest=earliest,
                latest=self.last_data_year + MAX_LEAD_YEARS,
                year=self.year,
            )
        )
