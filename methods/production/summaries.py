"""The posterior in figures: parameters, status by year, production, and the fit to the indices."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from methods.production.forecast import LastDraws
from methods.production.inputs import Prepared
from methods.production.model import ProductionDraws, bmsy_over_k, surplus
from methods.production.results import CurvePoint, FitRow, SeriesFit, YearRow
from methods.shared.diagnostics import control_limit, lag_one_correlation, runs_test
from methods.shared.estimates import withheld
from zapas_core.arrays import Floats
from zapas_core.estimates import Estimate, NoEstimate
from zapas_core.messages import N_

STORED_DRAWS = 4000
# RMSE counts K, r, psi, the process variance and the shape, whether estimated or fixed.
CORE_PARAMETERS = 5
TOO_FEW_VALUES = NoEstimate("too_few_values", N_("The indices have too few values for it."))
_CURVE_POINTS = 61


def pooled(draws: Floats) -> Floats:
    """All chains' draws on one axis."""
    return draws.reshape(-1, *draws.shape[2:])


def thinned(draws: Floats, count: int = STORED_DRAWS) -> Floats:
    """At most `count` of the pooled draws, evenly spaced."""
    every = pooled(draws)
    return every[np.linspace(0, len(every) - 1, min(count, len(every))).astype(int)]


def last_draws(draws: ProductionDraws) -> LastDraws:
    """None of a run that did not converge."""
    parameters = (draws.k, draws.r, draws.psi, draws.shape, draws.sigma_process, draws.msy)
    yearly = (draws.depletion, draws.catches, draws.process_deviations, draws.b_bmsy, draws.f_fmsy)
    columns = (*parameters, *(each[..., -1] for each in yearly))
    return LastDraws(*(thinned(each, STORED_DRAWS * draws.converged) for each in columns))


@dataclass(frozen=True)
class Summary:
    prepared: Prepared
    draws: ProductionDraws
    level: float
    seed: int

    def estimates(self) -> Iterator[Estimate]:
        yield from self._by_year()
        yield from self._kobe()
        yield from self._parameters()
        yield from self._goodness_of_fit()

    @cached_property
    def yearly(self) -> tuple[YearRow, ...]:
        draws = self.draws
        k, r, shape = (each[..., None] for each in (draws.k, draws.r, draws.shape))
        production = k * surplus(draws.depletion, r, shape, self.prepared.model.plim)
        columns = (
            self.prepared.model.catches,
            np.median(pooled(draws.catches), axis=0),
            np.median(pooled(production), axis=0),
            *self._spread(pooled(draws.process_deviations)),
        )
        rows = np.column_stack(columns).tolist()
        return tuple(
            YearRow(year, *row) for year, row in zip(self.prepared.years, rows, strict=True)
        )

    @cached_property
    def autocorrelation(self) -> float | None:
        """Of the median process deviations, from the first year with an index."""
        rows = self.yearly[self.prepared.indexed_rows[0] :]
        return lag_one_correlation([row.process_deviation for row in rows])

    def curve(self) -> tuple[CurvePoint, ...]:
        """Surplus production from no stock to the median K."""
        draws = self.draws
        k, r, shape = (thinned(each)[:, None] for each in (draws.k, draws.r, draws.shape))
        biomass = np.linspace(0, np.median(draws.k), _CURVE_POINTS)
        production = k * surplus(biomass / k, r, shape, self.prepared.model.plim)
        rows = np.column_stack([biomass, *self._spread(production)])
        return tuple(CurvePoint(*row) for row in rows.tolist())

    @cached_property
    def fits(self) -> tuple[FitRow, ...]:
        """Each series, from its first observation to its last."""
        model, draws, rows = self.prepared.model, self.draws, []
        rng, biomass = np.random.default_rng(self.seed), pooled(draws.biomass)
        for column, series in enumerate(self.prepared.series):
            seen = np.flatnonzero(np.isfinite(model.indices[:, column]))
            span = slice(seen[0], seen[-1] + 1)
            observed = model.indices[span, column]
            expected = pooled(draws.q)[:, [column]] * biomass[:, span]
            extra = pooled(self._extra_variance(column))[:, None]
            sd = np.sqrt(model.se_log[span, column] ** 2 + model.fixed_obs_sd**2 + extra)
            fitted, lower, upper = self._spread(expected)
            predictive = self._spread(expected * np.exp(sd * rng.standard_normal(sd.shape)))[1:]
            residual = np.log(observed / fitted)
            columns = (observed, fitted, lower, upper, *predictive, residual)
            table = np.column_stack([*columns, residual / np.median(sd, axis=0)]).tolist()
            rows += [
                FitRow(series.name, series.unit, year, *row)
                for year, row in zip(self.prepared.years[span], table, strict=True)
            ]
        return tuple(rows)

    @cached_property
    def series_fits(self) -> tuple[SeriesFit, ...]:
        found = []
        for series in self.prepared.series:
            residuals = [row.residual for row in self.observed if row.series == series.name]
            tests = runs_test(residuals), control_limit(residuals)
            found.append(SeriesFit(series.name, len(residuals), *tests))
        return tuple(found)

    @property
    def observed(self) -> list[FitRow]:
        return [row for row in self.fits if not math.isnan(row.observed)]

    def _by_year(self) -> Iterator[Estimate]:
        draws = self.draws
        for name, unit, values in (
            ("biomass", "t", draws.biomass),
            ("exploitation_rate", "", draws.catches / draws.biomass),
            ("b_bmsy", "", draws.b_bmsy),
            ("f_fmsy", "", draws.f_fmsy),
        ):
            found = zip(self.prepared.years, self._medians(name, unit, values), strict=True)
            yield from (replace(estimate, year=year) for year, estimate in found)

    def _kobe(self) -> Iterator[Estimate]:
        ample, overfishing = self.draws.b_bmsy[..., -1] > 1, self.draws.f_fmsy[..., -1] > 1
        for colour, inside in (
            ("green", ample & ~overfishing),
            ("yellow", ~ample & ~overfishing),
            ("orange", ample & overfishing),
            ("red", ~ample & overfishing),
        ):
            year, share = self.prepared.years[-1], float(inside.mean())
            yield Estimate(
                quantity="kobe_probability", unit="", value=share, year=year, series=colour
            )

    def _parameters(self) -> Iterator[Estimate]:
        draws = self.draws
        for name, unit, values in (
            ("k", "t", draws.k),
            ("r", "per year", draws.r),
            ("psi", "", draws.psi),
            ("shape", "", draws.shape),
            ("sigma_process", "", draws.sigma_process),
            ("msy", "t", draws.msy),
            ("bmsy", "t", draws.bmsy),
            ("fmsy", "per year", draws.fmsy),
            ("bmsy_k", "", bmsy_over_k(draws.shape)),
        ):
            yield self._parameter(name, unit, values)
        for column, series in enumerate(self.prepared.series):
            yield self._parameter("catchability", "index per t", draws.q[..., column], series.name)
            if self.prepared.model.extra_obs_variance:
                sd = np.sqrt(self._extra_variance(column))
                yield self._parameter("sigma_index", "", sd, series.name)
        yield _if_known("process_autocorrelation", "", self.autocorrelation)

    def _goodness_of_fit(self) -> Iterator[Estimate]:
        """RMSE divides by n - p, as JABBA does, and so is undefined for short series."""
        rows, groups = self.observed, self.prepared.model.variance_groups
        spare = len(rows) - CORE_PARAMETERS - len(groups) - len(set(groups))
        rmse = _root_mean_square([100 * row.residual for row in rows], spare)
        sdnr = _root_mean_square([row.standardised_residual for row in rows], len(rows) - 1)
        yield _if_known("rmse", "%", rmse)
        yield _if_known("sdnr", "", sdnr)

    def _parameter(self, name: str, unit: str, values: Floats, series: str = "") -> Estimate:
        if not np.ptp(values):
            return Estimate(quantity=name, unit=unit, value=float(values.flat[0]))
        [estimate] = self._medians(name, unit, values[..., None])
        return replace(estimate, series=series or None)

    def _extra_variance(self, column: int) -> Floats:
        return self.draws.extra_obs_variance[..., self.prepared.model.variance_groups[column]]

    def _medians(self, name: str, unit: str, values: Floats) -> Iterator[Estimate]:
        """The median, sd and limits of each column."""
        columns = np.vstack([self._spread(pooled(values)), pooled(values).std(axis=0)])
        for median, lower, upper, sd in columns.T.tolist():
            yield Estimate(
                quantity=name,
                unit=unit,
                value=median,
                se=sd,
                lower=lower,
                upper=upper,
                level=self.level,
            )

    def _spread(self, values: Floats) -> Floats:
        tail = (1 - self.level) / 2
        # Sorting rows that lie together in memory is several times faster than partitioning.
        ordered = np.sort(np.ascontiguousarray(values.T))
        return np.quantile(ordered, [0.5, tail, 1 - tail], axis=1)


def _if_known(name: str, unit: str, value: float | None) -> Estimate:
    estimate = Estimate(quantity=name, unit=unit, value=value)
    return withheld(estimate, TOO_FEW_VALUES) if value is None else estimate


def _root_mean_square(values: Sequence[float], count: int) -> float | None:
    return math.sqrt(sum(value**2 for value in values) / count) if count > 0 else None
