"""Leslie with a Kalman filter: the shape of a stored run."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from methods.kalman.assess import assess
from methods.kalman.fit import NAMES, SeasonFit
from methods.kalman.likelihood import CATCHABILITY
from methods.kalman.settings import KalmanSettings
from methods.shared.depletion.stock import Stock, stock_estimates
from zapas.adapters import fishing
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.depletion import read_days
from zapas.adapters.seasonal import season_rows, with_season_start
from zapas_core.estimates import Estimate


def _compute(inputs: Inputs, settings: KalmanSettings) -> Outcome:
    settings, days = with_season_start(settings, inputs), inputs.tables["days"]
    result = assess(days, settings, inputs.tables.get("levels"), inputs.progress)
    noticed = fishing.depletion_checks(inputs, days, settings.season_start, settings.effort)
    tables = {
        "seasons": pd.DataFrame([_season(fit, settings) for fit in result.fits]),
        "periods": pd.concat(map(_periods, result.fits), ignore_index=True),
    }
    profiles = [f.profile.assign(year=f.season.year) for f in result.fits if f.profile is not None]
    if profiles:
        tables["profile"] = pd.concat(profiles, ignore_index=True)
    estimates = [row for fit in result.fits for row in _estimates(fit, settings)]
    return Outcome(estimates, [*result.checks, *noticed], tables)


def _estimates(fit: SeasonFit, settings: KalmanSettings) -> Iterator[Estimate]:
    year = fit.season.year
    yield from season_rows(year, stock_estimates(fit.outcome, fit.season.effort_kind))
    if settings.flow and isinstance(fit.outcome, Stock) and fit.model is not None:
        yield Estimate(quantity="net_flow", unit="t", year=year, value=fit.model.net_flow)


def _season(fit: SeasonFit, settings: KalmanSettings) -> dict[str, object]:
    model = fit.model if isinstance(fit.outcome, Stock) else None
    parameters = np.full(len(NAMES), np.nan) if model is None else model.parameters
    return {
        "year": fit.season.year,
        "effort_kind": fit.season.effort_kind,
        "periods": len(fit.season.starts),
        "periods_fitted": int((fit.season.effort > 0).sum()),
        "catch_t": fit.season.total_catch,
        "least_t": 0.0 if settings.flow else fit.season.total_catch,
        **dict(zip(NAMES, parameters, strict=True)),
        "log_likelihood": np.nan if model is None else model.log_likelihood,
    }


def _periods(fit: SeasonFit) -> pd.DataFrame:
    """A season with no estimate keeps its fitted rates, but has no stock and no flow."""
    season, model = fit.season, fit.model
    stock = model if isinstance(fit.outcome, Stock) else None
    return pd.DataFrame(
        {
            "year": season.year,
            "start": season.starts,
            "catch_t": season.catch,
            "effort": season.effort,
            "catch_rate": season.catch_rate,
            "fitted": np.nan if model is None else model.parameters[CATCHABILITY] * model.biomass,
            "residual": np.nan if model is None else model.residuals,
            "biomass": np.nan if stock is None else stock.biomass,
            "flow": np.nan if stock is None else stock.flow,
        }
    )


ADAPTER = Adapter(
    name="kalman_leslie",
    role="depletion",
    main_table="daily_reports",
    settings=KalmanSettings,
    read=read_days,
    compute=_compute,
    presented_by="reports.methods.kalman.presentation:KALMAN_LESLIE",
    predicates=lambda settings: [("daily_reports", settings.exclude)],
)
