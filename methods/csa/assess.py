"""Catch-survey analysis from tables to a result (Collie and Sissenwine 1983; Collie and Kruse
1998; Ilyin and Ivanov 2018). The equations are with the code that runs them, in `engine`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import chdtri

from methods.csa import layout as at
from methods.csa.checks import Evidence, run_checks
from methods.csa.correlation import SurveyErrors, survey_errors
from methods.csa.inputs import CsaInputs, Series, prepare
from methods.csa.layout import Fits
from methods.csa.problem import Problem, build_problem, refit, search, simulate, spare_observations
from methods.csa.results import CsaResult, Draws, ForecastStart, Quantity, SeriesFit
from methods.csa.retrospective import retrospective
from methods.csa.settings import CsaSettings
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.estimates import NoEstimate
from zapas_core.messages import N_

NOT_CONVERGED = NoEstimate("not_converged", N_("The model could not be fitted to these data."))
NO_SCALE = NoEstimate(
    "no_scale",
    N_("The catches leave no trace in the survey, so the size of the stock cannot be estimated."),
)


def assess(indices: pd.DataFrame, catches: pd.DataFrame, settings: CsaSettings) -> CsaResult:
    """Fit, bootstrap and check the model.

    `indices` has year, series, value, unit and perhaps se_log and survey_mid_date; `catches` has
    year, and catch_n or catch_t, and perhaps source and catch_mid_date.
    """
    inputs = prepare(indices, catches, settings)
    problem = build_problem(inputs, settings)
    if spare_observations(problem) < 1:
        raise MethodError(
            f"The years {inputs.years[0]}-{inputs.years[-1]} have no more observations than the "
            "model has parameters. Fit more years, or fix a parameter such as natural_mortality."
        )
    starts = search(problem, settings.starts)
    no_estimate = _why_no_estimate(problem, starts)
    replicates = 0 if no_estimate else settings.replicates
    errors = None
    if replicates and settings.stage_correlation != 0:
        errors = survey_errors(
            problem.model, problem.log_observed, starts, settings.stage_correlation
        )
    refits = refit(problem, starts, simulate(problem, starts, replicates, settings.seed, errors))
    sample = Fits._make(
        np.concatenate([best[:1], others[refits.converged]])
        for best, others in zip(starts, refits, strict=True)
    )
    summary = _Summary(inputs, problem, sample, settings)
    fits = tuple(summary.series_fit(series) for series in inputs.series)
    peels = () if no_estimate else retrospective(inputs, settings)
    evidence = Evidence(inputs, problem, starts, refits, fits, peels)
    return CsaResult(
        years=inputs.years,
        quantities=(
            *summary.by_year(),
            *summary.parameters(),
            *summary.sigmas(),
            *summary.correlation(errors),
        ),
        fits=fits,
        peels=peels,
        checks=tuple(run_checks(evidence, settings)),
        draws=summary.draws(),
        forecast_start=_forecast_start(inputs, settings),
        sum_of_squares=float(starts.squares[0, at.SURVEY]),
        no_estimate=no_estimate,
    )


def _why_no_estimate(problem: Problem, fits: Fits) -> NoEstimate | None:
    if not fits.converged[0]:
        return NOT_CONVERGED
    return NO_SCALE if problem.on_bound(fits.parameters[0])[at.CATCHABILITY] else None


def _forecast_start(inputs: CsaInputs, settings: CsaSettings) -> ForecastStart:
    fished_first = settings.fishery_time < settings.survey_time
    before_catch = (1 - inputs.after_catch / inputs.year_length)[-settings.recruitment_years :]
    return ForecastStart(
        structure=settings.structure,
        catch_year=int(inputs.years[-1]) + settings.catch_lag,
        catch_already_taken=float(inputs.catch_n[-1]) if fished_first else None,
        fishery_time=float(np.median(before_catch)),
        mean_weight_kg=settings.mean_weight_kg,
    )


@dataclass(frozen=True)
class _Summary:
    """Reads estimates off `sample`, which is the best fit followed by the converged refits."""

    inputs: CsaInputs
    problem: Problem
    sample: Fits
    settings: CsaSettings

    def by_year(self) -> Iterator[Quantity]:
        abundance = self.problem.abundance(self.sample)
        legal = abundance @ self.problem.model.legal
        for name, series in zip(self.settings.stages, self.inputs.series, strict=False):
            yield from self._yearly("abundance", abundance[..., series.column], "individuals", name)
        yield from self._yearly("abundance", legal, "individuals", "legal")
        if self.settings.mean_weight_kg is not None:
            yield from self._yearly("biomass", legal * self.settings.mean_weight_kg / 1000, "t")
        yield from self._yearly("exploitation_rate", self.inputs.catch_n / legal, "share")

    def parameters(self) -> Iterator[Quantity]:
        values, free = self.sample.parameters, self.problem.model.free
        rates = {at.MORTALITY: ("natural_mortality", "per year")}
        if self.settings.structure == "terminal_moult":
            rates[at.TERMINAL] = ("terminal_moult_probability", "share")
            rates[at.MOULT] = ("moult_probability", "share")
        elif self.settings.structure == "three_stage":
            rates[at.RATIO] = ("recruit_ratio", "ratio")
        for position, (name, unit) in rates.items():
            yield self._quantity(name, values[:, position], unit, fixed=not free[position])

        first, last = self.inputs.series[0], self.inputs.series[-1]
        unit = "share" if self.inputs.absolute else _per_individual(first)
        survey = self.problem.catchability(values)
        yield self._quantity("catchability", survey, unit, fixed=not free[at.CATCHABILITY])
        if self.settings.cpue is not None:
            cpue, fixed = self.problem.cpue_catchability(values), not free[at.CPUE_CATCHABILITY]
            found = self._quantity("catchability", cpue, _per_individual(last), fixed=fixed)
            yield replace(found, series=last.name)

    def sigmas(self) -> Iterator[Quantity]:
        """A sigma's limits are those of chi-squared on its residual degrees of freedom."""
        tail = (1 - self.settings.level) / 2
        for group, name in ((at.SURVEY, "sigma_survey"), (at.CPUE, "sigma_cpue")):
            if group == at.CPUE and self.settings.cpue is None:
                continue
            sigma, freedom = float(self.sample.sigma[0, group]), self.sample.freedom[0, group]
            fixed = bool(self.problem.model.fixed_sigma[group])
            if fixed or freedom < 1 or sigma <= self.settings.min_sigma:
                yield Quantity(name, sigma, "log sd", fixed=fixed)
                continue
            lower, upper = (sigma * np.sqrt(freedom / chdtri(freedom, [tail, 1 - tail]))).tolist()
            yield Quantity(name, sigma, "log sd", sigma / float(2 * freedom) ** 0.5, lower, upper)

    def correlation(self, errors: SurveyErrors | None) -> Iterator[Quantity]:
        """What the bootstrap drew from, if it drew a correlation."""
        if errors is None:
            return
        value, lower, upper = errors.likeliest(self.settings.level)
        if self.settings.stage_correlation is None:
            yield Quantity("stage_correlation", value, "ratio", lower=lower, upper=upper)
        else:
            yield Quantity("stage_correlation", value, "ratio", fixed=True)

    def series_fit(self, series: Series) -> SeriesFit:
        column = series.column
        logs = self.sample.log_fitted[..., column] + self.problem.log_scale[column]
        fitted = np.exp(logs) / series.per_unit
        lower, upper = self._limits(fitted)
        years = self.inputs.years + (self.settings.catch_lag if column == at.CPUE_COLUMN else 0)
        observed = self.inputs.observed[:, column] / series.per_unit
        return SeriesFit(series.name, series.unit, years, observed, fitted[0], lower, upper)

    def draws(self) -> Draws:
        abundance, parameters = self.problem.abundance(self.sample), self.sample.parameters[1:]
        youngest = abundance[..., 0]
        spread = self.settings.recruitment_sd
        if spread is None:
            spread = float(np.log(youngest[0]).std(ddof=1))
        return Draws(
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

    def _yearly(
        self, name: str, values: Floats, unit: str, series: str | None = None
    ) -> Iterator[Quantity]:
        for year, column in zip(self.inputs.years, values.T, strict=True):
            if np.isfinite(column[0]):
                yield replace(self._quantity(name, column, unit), series=series, year=int(year))

    def _quantity(self, name: str, values: Floats, unit: str, *, fixed: bool = False) -> Quantity:
        if fixed or values.size < 3:
            return Quantity(name, float(values[0]), unit, fixed=fixed)
        lower, upper = self._limits(values).tolist()
        return Quantity(name, float(values[0]), unit, float(values[1:].std(ddof=1)), lower, upper)

    def _limits(self, values: Floats) -> Floats:
        if len(values) < 3:
            return np.full((2, *values.shape[1:]), np.nan)
        tail = (1 - self.settings.level) / 2
        return np.quantile(values[1:], [tail, 1 - tail], axis=0)


def _per_individual(series: Series) -> str:
    return f"{series.unit or 'index'} per individual"
