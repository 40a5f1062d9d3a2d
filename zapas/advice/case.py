"""What one piece of advice is worked out from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from warehouse.results.advice import AdviceInputs, StockEstimate
from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.advice import estimates
from zapas.advice.settings import USUAL_LEAD_YEARS, AdviceSettings, Estimates, ReferencePoints
from zapas.settings.validation import validated
from zapas_core.errors import CallError, ZapasError
from zapas_core.messages import N_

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

    @cached_property
    def run(self) -> Run:
        return estimates.named_run(self.runs, self.settings.basis, "advice.basis")

    @property
    def forecasts(self) -> bool:
        return adapter(self.run.method).projector is not None

    @cached_property
    def last_data_year(self) -> int:
        years = estimates.stock_rows(self.run, self.settings.basis)["year"]
        years = years if len(years) else self.run.rows("abundance")["year"].dropna()
        if years.empty:
            raise ZapasError(
                'advice.basis names "{assessment}", which does not estimate the size of the '
                "stock. Name a model, a survey or a depletion assessment.",
                assessment=self.run.assessment,
            )
        return int(years.max())

    @property
    def usual_year(self) -> int:
        return self.settings.year or self.last_data_year + USUAL_LEAD_YEARS

    @property
    def year(self) -> int:
        return self.usual_year if self.inputs.asked_year is None else self.inputs.asked_year

    @property
    def last_tac_t(self) -> float | None:
        return next((e.tac_t for e in self.inputs.history if e.year == self.year - 1), None)

    @cached_property
    def traditional(self) -> Estimates:
        found = estimates.direct_estimates(self.runs) if self.forecasts else None
        return self.settings.traditional or found or self.settings.basis

    def named_runs(self) -> dict[str, Run]:
        """The runs that the settings name; an error if one is absent."""
        named = {
            "advice.basis": self.settings.basis,
            "reference_points.basis": self.wanted_points.basis,
            "advice.available_stock": self.settings.available_stock,
            "advice.traditional": self.settings.traditional,
        }
        return {
            chosen.assessment: estimates.named_run(self.runs, chosen, key)
            for key, chosen in named.items()
            if chosen is not None
        }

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
                assessment=self.run.assessment,
                last_data_year=self.last_data_year,
                earliest=earliest,
                latest=self.last_data_year + MAX_LEAD_YEARS,
                year=self.year,
            )
        )
