"""Vessel-days grouped into seasons, in the form that the compiled procedure takes."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from methods.polynomial.critical import critical_gaps, critical_grubbs
from methods.polynomial.engine import Design
from methods.polynomial.settings import PolynomialSettings
from methods.shared.seasons import NO_REPORTS, Dates, season_years
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.messages import Control


@dataclass(frozen=True)
class Season:
    """`reports` are the vessel-days that have a catch rate, by date; `catch` is of them all."""

    year: int
    catch: float
    reports: pd.DataFrame
    dates: Dates
    vessels: np.ndarray
    design: Design

    @property
    def observed(self) -> Floats:
        return self.reports["catch_t"].to_numpy(float) / self.design.effort

    @property
    def counts(self) -> np.ndarray:
        """The number of reports on each date."""
        return np.diff(self.design.offsets)

    @property
    def date_of(self) -> np.ndarray:
        """For each report, the place of its date in `dates`."""
        return np.repeat(np.arange(len(self.dates)), self.counts)

    @property
    def dates_with_catch(self) -> int:
        return len(np.unique(self.date_of[self.observed > 0]))

    @property
    def has_gap_test(self) -> bool:
        return bool(np.isfinite(self.design.critical_gap).any())

    def without_gap_test(self) -> "Season":
        never = critical_gaps(len(self.reports), test=False)
        return replace(self, design=self.design._replace(critical_gap=never))


def split_seasons(vessel_days: pd.DataFrame, settings: PolynomialSettings) -> list[Season]:
    """`vessel_days` has `date`, `vessel` and `catch_t`, and may have `effort` and `excluded`."""
    if vessel_days.empty:
        raise MethodError(NO_REPORTS)
    reports = vessel_days.sort_values(["date", "vessel"])
    impossible = reports[~reports["catch_t"].between(0, np.inf, inclusive="left")]
    if len(impossible):
        raise MethodError(
            "A catch of {day} is negative or not a number. "
            "Mend that day's reports, or leave them out with {where}.",
            day=f"{impossible['date'].iloc[0]:%Y-%m-%d}",
            where=Control("where"),
        )
    reports = reports.assign(
        effort=reports.get("effort", np.nan) if settings.effort == "reported" else 1.0,
        excluded=reports.get("excluded", False),
    )
    years = season_years(reports["date"], settings.season_start)
    return [_season(int(year), own, settings) for year, own in reports.groupby(years)]


def _season(year: int, every: pd.DataFrame, settings: PolynomialSettings) -> Season:
    rated = (~every["excluded"] & (every["effort"] > 0)).to_numpy(bool)
    days, catches = every["date"].to_numpy().astype("datetime64[D]"), every["catch_t"].to_numpy()
    dates, counts = np.unique(days[rated], return_counts=True)
    vessel, vessels = pd.factorize(every["vessel"][rated], sort=True)
    standardised = settings.cumulative == "standardised"
    as_reported = catches * ~rated if standardised else catches
    next_date = np.searchsorted(dates, days, side="right")
    design = Design(
        offsets=np.concatenate([[0], np.cumsum(counts)]).astype(np.int64),
        vessel=vessel.astype(np.int64),
        effort=np.array(every["effort"][rated], dtype=float),
        fixed_catch=np.bincount(next_date, as_reported, len(dates) + 1)[:-1].astype(float),
        standardise=settings.standardise,
        rates_enter_k=standardised,
        critical_gap=critical_gaps(len(vessel), test=settings.outliers),
        critical_grubbs=critical_grubbs(len(dates), test=settings.outliers),
    )
    reports = every.loc[rated, ["date", "vessel", "catch_t"]].reset_index(drop=True)
    return Season(year, float(catches.sum()), reports, dates, np.asarray(vessels), design)
