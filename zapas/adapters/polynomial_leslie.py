"""Polynomial-window Leslie: the queries, and the shape of a stored run."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from methods.polynomial import engine
from methods.polynomial.assess import assess
from methods.polynomial.engine import Trace
from methods.polynomial.fit import SeasonFit, window_spread
from methods.polynomial.lengths import biomass_by_length
from methods.polynomial.seasons import Season
from methods.polynomial.settings import PolynomialSettings
from methods.shared.depletion.stock import stock_estimates
from methods.shared.gears import EXCLUDE
from methods.shared.geography import fished_area
from methods.shared.seasons import season_years
from warehouse.records.grids import LEAST_VESSELS
from warehouse.storage.sqltext import sql_file
from zapas.adapters import fishing
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.seasonal import FIGURES, season_rows, with_season_start
from zapas.adapters.source import Source
from zapas_core.estimates import Estimate, NoEstimate

Area = tuple[float | None, int]


def _read(source: Source, settings: PolynomialSettings) -> dict[str, pd.DataFrame]:
    factors = ["vessel"] if settings.standardise else []
    return fishing.read_gears(source, factors, settings.exclude) | {
        name: source.query(
            "daily_reports",
            sql_file(f"polynomial_{name}", __name__),
            where=source.where,
            marks={"excluded": settings.exclude},
        )
        for name in ("vessel_days", "positions")
    }


def _compute(inputs: Inputs, settings: PolynomialSettings) -> Outcome:
    settings = with_season_start(settings, inputs)
    days = inputs.tables["vessel_days"]
    result = assess(days, settings, inputs.progress)
    noticed = fishing.depletion_checks(
        inputs, days, settings.season_start, settings.effort, EXCLUDE
    )
    fits = [(fit, _area(inputs.tables["positions"], fit, settings)) for fit in result.fits]
    tables = {"seasons": pd.DataFrame([_season(fit, area) for fit, area in fits])}
    if any(fit.trace is not None for fit in result.fits):
        tables |= {name: _stacked(result.fits, table) for name, table in _DETAILS.items()}
    return Outcome(
        estimates=[row for fit, area in fits for row in _estimates(fit, area[0], settings)],
        checks=[*result.checks, *noticed],
        tables=tables,
        confidential=[name for name in ("reports", "changed", "vessels") if name in tables],
    )


def _area(positions: pd.DataFrame, fit: SeasonFit, settings: PolynomialSettings) -> Area:
    if settings.area_km2 is not None:
        return settings.area_km2, 0
    own = positions[season_years(positions["date"], settings.season_start) == fit.season.year]
    return fished_area(own["lat"].to_numpy(float), own["lon"].to_numpy(float))


def _estimates(
    fit: SeasonFit, area: float | None, settings: PolynomialSettings
) -> Iterator[Estimate]:
    year, stock = fit.season.year, fit.outcome
    yield from season_rows(year, stock_estimates(stock, settings.effort))
    if area is not None:
        yield Estimate(quantity="fished_area", unit="km2", year=year, value=area)
    if isinstance(stock, NoEstimate) or fit.trace is None:
        return
    yield from season_rows(year, [window_spread(stock.biomass.value, fit.trace)])
    if area is not None:
        figures = {name: getattr(stock.biomass, name) for name in FIGURES}
        density = {name: figure and figure / area for name, figure in figures.items()}
        yield from season_rows(
            year, [replace(stock.biomass, quantity="density", unit="t/km2", **density)]
        )


def _season(fit: SeasonFit, area: Area) -> dict[str, object]:
    season, trace = fit.season, fit.trace
    row: dict[str, object] = {
        "year": season.year,
        "catch_t": season.catch,
        "dates": len(season.dates),
        "reports": len(season.reports),
        "vessels": len(season.vessels),
        "stray_positions": area[1],
    }
    if trace is None:
        return row
    return row | {
        "base_start": season.dates[trace.base[0]],
        "base_end": season.dates[trace.base[1]],
        "maximum_k": trace.turning[0],
        "minimum_k": trace.turning[1],
        "changed": int((trace.changed_at != engine.UNCHANGED).sum()),
        "estimates": int((~np.isnan(trace.windows[:, engine.BIOMASS])).sum()),
        "estimates_kept": int((trace.windows[:, engine.KEPT] == 1).sum()),
    }


def _stacked(
    fits: Sequence[SeasonFit], table: Callable[[Season, Trace], pd.DataFrame]
) -> pd.DataFrame:
    parts = {fit.season.year: table(fit.season, fit.trace) for fit in fits if fit.trace is not None}
    return pd.concat(parts, names=["year"]).reset_index("year").reset_index(drop=True)


def _dates(season: Season, trace: Trace) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "date": season.dates,
            "reports": season.counts,
            "cumulative": trace.cumulative,
            "observed": trace.total / season.counts,
            "cubic": trace.cubic,
        }
    )


def _windows(season: Season, trace: Trace) -> pd.DataFrame:
    ends = np.flatnonzero(~np.isnan(trace.windows[:, engine.SLOPE]))
    first, windows = trace.base[0], trace.windows[ends]
    return pd.DataFrame(
        {
            "start": np.full(len(ends), season.dates[first]),
            "end": season.dates[ends],
            "dates": ends - first + 1,
            "first_k": trace.cumulative[first],
            "last_k": trace.cumulative[ends],
            "intercept": windows[:, engine.INTERCEPT],
            "slope": windows[:, engine.SLOPE],
            "biomass": windows[:, engine.BIOMASS],
            "kept": windows[:, engine.KEPT] == 1,
        }
    )


def _lengths(season: Season, trace: Trace) -> pd.DataFrame:
    means = trace.total / season.counts
    return biomass_by_length(trace.cumulative, means, season.design.critical_grubbs)


def _reports(season: Season, trace: Trace) -> pd.DataFrame:
    return season.reports.assign(
        cumulative=trace.cumulative[season.date_of],
        standardised=season.observed * trace.factor[season.design.vessel],
        used=trace.rate,
        changed=trace.changed_at != engine.UNCHANGED,
    )


def _spread(season: Season, trace: Trace) -> pd.DataFrame:
    """The catches of each date with enough vessels to hide each one's, as given and as fitted."""
    by_date = season.reports[["date"]].assign(raw=season.observed, used=trace.rate).groupby("date")
    rows = by_date.agg(
        raw_mean=("raw", "mean"),
        raw_sd=("raw", "std"),
        used_mean=("used", "mean"),
        used_sd=("used", "std"),
    )
    return rows[by_date.size() >= LEAST_VESSELS].reset_index()


def _changed(season: Season, trace: Trace) -> pd.DataFrame:
    """`window_end` is blank where the cubic, and not a window's line, found the outlier."""
    ends = pd.Series(season.dates[np.maximum(trace.changed_at, 0)]).where(trace.changed_at >= 0)
    return _reports(season, trace).assign(window_end=ends).query("changed").drop(columns="changed")


def _vessels(season: Season, trace: Trace) -> pd.DataFrame:
    vessel = season.design.vessel
    return pd.DataFrame(
        {
            "vessel": season.vessels,
            "days": np.bincount(vessel),
            "catch_t": np.bincount(vessel, season.reports["catch_t"]),
            "factor": trace.factor,
        }
    )


_DETAILS = {
    "dates": _dates,
    "windows": _windows,
    "lengths": _lengths,
    "spread": _spread,
    "reports": _reports,
    "changed": _changed,
    "vessels": _vessels,
}

ADAPTER = Adapter(
    name="polynomial_leslie",
    role="depletion",
    main_table="daily_reports",
    settings=PolynomialSettings,
    read=_read,
    compute=_compute,
    presented_by="reports.methods.polynomial.presentation:POLYNOMIAL_LESLIE",
    predicates=lambda settings: [("daily_reports", settings.exclude)],
)
