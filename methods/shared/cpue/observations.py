"""Daily reports turned into the observations that a model is fitted to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from methods.shared.cpue.settings import IndexSettings
from methods.shared.regression.design import Codes, Factor, Mask, as_factor
from methods.shared.seasons import NO_REPORTS, EffortKind, season_years
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.messages import Control

DAYS = 366
MONTHS = [str(month) for month in range(1, 13)]


@dataclass(frozen=True)
class Observations:
    """Reports, or vessel-days with an effort of one. `years` lists the levels of `year`.

    `offered` counts each year's observations before any was left out.
    """

    years: Codes
    year: Factor
    factors: tuple[Factor, ...]
    vessel: Codes
    catch: Floats
    effort: Floats
    covariates: Mapping[str, Floats]
    effort_kind: EffortKind
    offered: Codes

    def __len__(self) -> int:
        return len(self.catch)

    def take(self, rows: Mask) -> "Observations":
        if rows.all():
            return self
        return replace(
            self,
            year=self.year.take(rows),
            factors=tuple(factor.take(rows) for factor in self.factors),
            vessel=self.vessel[rows],
            catch=self.catch[rows],
            effort=self.effort[rows],
            covariates={name: values[rows] for name, values in self.covariates.items()},
        )

    def by_year(self, rows: Mask | slice = slice(None)) -> Codes:
        return np.bincount(self.year.codes[rows], minlength=self.year.size)


def observe(
    reports: pd.DataFrame, settings: IndexSettings, covariates: Sequence[str] = ()
) -> Observations:
    """`reports` has date, vessel, catch_t, effort, the factors and the covariates.

    The month and `day_of_year` (as a share of the year) come from the date. A blank in a factor
    is a level of its own. Reports with no effort are left out, unless vessel-days are counted.
    """
    if reports.empty:
        raise MethodError(NO_REPORTS)
    catch = reports["catch_t"].to_numpy(float)
    if reports["date"].isna().any() or not (np.isfinite(catch) & (catch >= 0)).all():
        raise MethodError(
            "A report has no date, or its catch is negative or not a number. "
            "Mend it, or leave it out with {where}.",
            where=Control("where"),
        )
    effort = reports["effort"].to_numpy(float) if "effort" in reports else np.zeros(len(catch))
    has_effort = np.isfinite(effort) & (effort > 0)
    kind: EffortKind = settings.effort or ("reported" if has_effort.any() else "vessel_days")
    if kind == "vessel_days":
        reports, catch = _vessel_days(reports, catch)
        effort, has_effort = np.ones(len(catch)), np.ones(len(catch), dtype=bool)

    # The calendar is worked out once for each day, not for each report.
    day, days = pd.factorize(reports["date"].to_numpy(), size_hint=4096)
    days = days.astype("datetime64[D]")
    years, season = np.unique(season_years(days, settings.season_start), return_inverse=True)
    year = Factor("year", season.astype(np.int16)[day], [str(each) for each in years])

    def factor(name: str) -> Factor:
        if name != "month":
            return as_factor(name, reports[name])
        return Factor(
            name, (days.astype("datetime64[M]").astype(int) % 12).astype("i1")[day], MONTHS
        )

    def covariate(name: str) -> Floats:
        if name != "day_of_year":
            return reports[name].to_numpy(float)
        return ((pd.DatetimeIndex(days).day_of_year.to_numpy() - 1) / DAYS)[day]

    factors = tuple(map(factor, settings.factors))
    vessel = next((each for each in factors if each.name == "vessel"), None) or factor("vessel")
    return Observations(
        years=years,
        year=year,
        factors=factors,
        vessel=vessel.codes,
        catch=catch,
        effort=effort,
        covariates={name: covariate(name) for name in covariates},
        effort_kind=kind,
        offered=np.bincount(year.codes),
    ).take(has_effort)


def _vessel_days(reports: pd.DataFrame, catch: Floats) -> tuple[pd.DataFrame, Floats]:
    """Each vessel-day's report with the largest catch, and the day's total."""
    vessel = as_factor("vessel", reports["vessel"])
    key = reports["date"].to_numpy().astype("datetime64[D]").astype(np.int64)
    key = key * vessel.size + vessel.codes
    rises = np.diff(key)
    order = None
    if not ((rises > 0) | ((rises == 0) & (np.diff(catch) >= 0))).all():
        order = np.lexsort((catch, key))
        rises, catch = np.diff(key[order]), catch[order]
    last = np.flatnonzero(np.append(rises > 0, True))
    totals = np.add.reduceat(catch, np.append(0, last[:-1] + 1))
    return reports.take(last if order is None else order[last]), totals
