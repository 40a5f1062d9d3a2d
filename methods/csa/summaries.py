"""A fit in figures: values from its point, and errors and limits from its draws."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from methods.csa import layout as at
from methods.csa.inputs import CsaInputs, Series
from methods.csa.layout import States
from methods.csa.problem import Fit
from methods.csa.results import Draws, SeriesFit
from methods.csa.settings import CsaSettings
from methods.shared.estimates import Fixed
from zapas_core.arrays import Floats
from zapas_core.estimates import LEGAL, Estimate


@dataclass(frozen=True)
class Summary:
    inputs: CsaInputs
    fit: Fit
    settings: CsaSettings

    @cached_property
    def sample(self) -> States:
        """The point, followed by the draws."""
        return States._make(map(np.concatenate, zip(self.fit.point, self.fit.draws, strict=True)))

    def by_year(self) -> Iterator[Estimate]:
        abundance = self.fit.problem.abundance(self.sample)
        legal = abundance @ self.fit.problem.model.legal
        for name, series in zip(self.settings.stages, self.inputs.series, strict=False):
            yield from self._yearly("abundance", abundance[..., series.column], "individuals", name)
        yield from self._yearly("abundance", legal, "individuals", LEGAL)
        if self.settings.mean_weight_kg is not None:
            yield from self._yearly("biomass", legal * self.settings.mean_weight_kg / 1000, "t")
        yield from self._yearly("exploitation_rate", self.inputs.catch_n / legal, "share")

    def parameters(self) -> Iterator[Estimate]:
        values, free = self.sample.parameters, self.fit.problem.model.free
        rates = {at.MORTALITY: ("natural_mortality", "per year")}
        if self.settings.structure == "terminal_moult":
            rates[at.TERMINAL] = ("terminal_moult_probability", "share")
            rates[at.MOULT] = ("moult_probability", "share")
        elif self.settings.structure == "three_stage":
            rates[at.RATIO] = ("recruit_ratio", "ratio")
        for position, (name, unit) in rates.items():
            yield self._estimate(name, values[:, position], unit, fixed=not free[position])

        first, last = self.inputs.series[0], self.inputs.series[-1]
        unit = "share" if self.inputs.absolute else _per_individual(first)
        survey = self.fit.problem.catchability(values)
        yield self._estimate("catchability", survey, unit, fixed=not free[at.CATCHABILITY])
        if self.settings.cpue is not None:
            cpue, fixed = self.fit.problem.cpue_catchability(values), not free[at.CPUE_CATCHABILITY]
            found = self._estimate("catchability", cpue, _per_individual(last), fixed=fixed)
            yield replace(found, series=last.name)

    def series_fit(self, series: Series) -> SeriesFit:
        column = series.column
        logs = self.sample.log_fitted[..., column] + self.fit.problem.log_scale[column]
        fitted = np.exp(logs) / series.per_unit
        lower, upper = _limits(fitted, self.settings.level)
        years = self.inputs.years + (self.settings.catch_lag if column == at.CPUE_COLUMN else 0)
        observed = self.inputs.observed[:, column] / series.per_unit
        return SeriesFit(series.name, series.unit, years, observed, fitted[0], lower, upper)

    def draws(self) -> Draws:
        abundance, parameters = self.fit.problem.abundance(self.sample), self.sample.parameters[1:]
        youngest = abundance[..., 0]
        spread = self.settings.recruitment_sd
        if spread is None:
            spread = float(np.log(youngest[0]).std(ddof=1))
        found = Draws(
            stage_1=abundance[1:, -1, 0],
            stage_2=abundance[1:, -1, 1],
            stage_3=abundance[1:, -1, 2],
            mean_recruitment=youngest[1:, -self.settings.recruitment_years :].mean(axis=1),
            recruitment_sd=np.full(len(parameters), spread),
            natural_mortality=parameters[:, at.MORTALITY],
            terminal_moult_probability=parameters[:, at.TERMINAL],
            moult_probability=parameters[:, at.MOULT],
            recruit_ratio=parameters[:, at.RATIO],
        )
        return replace(found, **self.fit.process)

    def _yearly(
        self, name: str, values: Floats, unit: str, series: str | None = None
    ) -> Iterator[Estimate]:
        for year, column in zip(self.inputs.years, values.T, strict=True):
            if np.isfinite(column[0]):
                yield replace(self._estimate(name, column, unit), series=series, year=int(year))

    def _estimate(self, name: str, values: Floats, unit: str, *, fixed: bool = False) -> Estimate:
        return summarised(name, values, unit, self.settings.level, fixed=fixed)


def summarised(
    name: str, values: Floats, unit: str, level: float, *, fixed: bool = False
) -> Estimate:
    """`values` are the point's, and then the draws'."""
    found = (Fixed if fixed else Estimate)(quantity=name, unit=unit, value=float(values[0]))
    if fixed or values.size < 3:
        return found
    lower, upper = _limits(values, level).tolist()
    return replace(found, se=float(values[1:].std(ddof=1)), lower=lower, upper=upper, level=level)


def _limits(values: Floats, level: float) -> Floats:
    if len(values) < 3:
        return np.full((2, *values.shape[1:]), np.nan)
    tail = (1 - level) / 2
    return np.quantile(values[1:], [tail, 1 - tail], axis=0)


def _per_individual(series: Series) -> str:
    return f"{series.unit or 'index'} per individual"
