"""Leslie's and DeLury's methods: the query, and the shape of a stored run."""

from dataclasses import replace

import numpy as np
import pandas as pd

from methods.leslie_delury import estimators
from methods.leslie_delury.assess import DepletionResult, assess
from methods.leslie_delury.fit import SeasonFit
from methods.leslie_delury.settings import DepletionSettings
from methods.shared.depletion.settings import PeriodSettings
from methods.shared.depletion.standardise import level_column
from methods.shared.depletion.stock import stock_estimates
from warehouse.storage.sqltext import identifier, sql_file
from zapas.adapters import fishing
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.seasonal import season_rows, with_season_start
from zapas.adapters.source import PUBLIC_FACTORS, Source, require_columns


def _adapter(
    name: str, estimator: estimators.Estimator, presented_by: str
) -> Adapter[DepletionSettings]:
    def compute(inputs: Inputs, settings: DepletionSettings) -> Outcome:
        settings = with_season_start(settings, inputs)
        days, levels = inputs.tables["days"], inputs.tables.get("levels")
        result = assess(days, settings, levels, estimator=estimator)
        noticed = fishing.depletion_checks(inputs, days, settings.season_start, settings.effort)
        return _outcome(replace(result, checks=(*result.checks, *noticed)), settings.level)

    return Adapter(
        name=name,
        role="depletion",
        main_table="daily_reports",
        settings=DepletionSettings,
        read=read_days,
        compute=compute,
        presented_by=presented_by,
        predicates=lambda settings: [("daily_reports", settings.exclude)],
    )


def read_days(source: Source, settings: PeriodSettings) -> dict[str, pd.DataFrame]:
    """One row for each day, however many reports there are."""
    days = source.query(
        "daily_reports",
        sql_file("depletion_days", __name__),
        where=source.where,
        marks={"excluded": settings.exclude},
    )
    require_columns(source, settings.standardise, "standardise")
    tables = {"days": days, **fishing.read_gears(source, settings.standardise, settings.exclude)}
    if not settings.standardise:
        return tables
    columns = {level_column(at): name for at, name in enumerate(settings.standardise)}
    sql = sql_file("depletion_levels", __name__).format(
        factors=", ".join(columns),
        levels=", ".join(f"{identifier(name)}::VARCHAR AS {at}" for at, name in columns.items()),
    )
    marks = {"excluded": settings.exclude}
    return tables | {"levels": source.query("daily_reports", sql, where=source.where, marks=marks)}


def _outcome(result: DepletionResult, level: float) -> Outcome:
    powers = {}
    if result.powers is not None:
        public = result.powers["term"].isin(PUBLIC_FACTORS)
        powers = {"powers": result.powers[public], "all_powers": result.powers}
    return Outcome(
        estimates=[
            row
            for fit in result.fits
            for row in season_rows(
                fit.season.year, stock_estimates(fit.outcome, fit.season.effort_kind)
            )
        ],
        checks=result.checks,
        tables={
            "seasons": pd.DataFrame([_season_row(fit) for fit in result.fits]),
            "periods": pd.concat([_periods(fit, level) for fit in result.fits], ignore_index=True),
            **powers,
        },
        confidential=("all_powers",),
    )


def _season_row(fit: SeasonFit) -> dict[str, object]:
    line = {
        name: np.nan if fit.line is None else getattr(fit.line, name)
        for name in ("intercept", "slope", "slope_p", "r_squared")
    }
    return {
        "year": fit.season.year,
        "effort_kind": fit.season.effort_kind,
        "periods": len(fit.season.starts),
        "periods_fitted": int(fit.points.used.sum()),
        "catch_t": fit.season.total_catch,
        **line,
    }


def _periods(fit: SeasonFit, level: float) -> pd.DataFrame:
    """`cumulative` and `observed` are the regression's x and y; the band is the line's own."""
    season, points, line = fit.season, fit.points, fit.line
    fitted = margin = np.full(len(points.x), np.nan)
    if line is not None:
        fitted = line.at(points.x)
        margin = line.critical_t(level) * np.array([line.se_at(x) for x in points.x])
    return pd.DataFrame(
        {
            "year": season.year,
            "start": season.starts,
            "catch_t": season.catch,
            "rated_catch_t": season.rated_catch,
            "effort": season.effort,
            "catch_rate": season.catch_rate,
            "cumulative": points.x,
            "observed": points.y,
            "fitted": fitted,
            "fitted_lower": fitted - margin,
            "fitted_upper": fitted + margin,
            "residual": points.y - fitted,
        }
    )


LESLIE = _adapter("leslie", estimators.LESLIE, "reports.methods.depletion.presentation:LESLIE")
DELURY = _adapter("delury", estimators.DELURY, "reports.methods.depletion.presentation:DELURY")
