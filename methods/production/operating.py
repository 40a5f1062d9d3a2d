"""A production model's posterior as the true stock of a closed loop."""

from dataclasses import replace

import numpy as np

from methods.production.forecast import ForecastRules, ProductionProjector
from methods.production.inputs import Prepared
from methods.production.population import ProductionStocks
from methods.shared.monitoring import still_going
from methods.shared.operating import Refitter, Survey, Truth, with_arrays
from methods.shared.stored_fit import StoredFit
from zapas_core.units import tonnes_per_unit

MOST_AUTOCORRELATION = 0.95


def truth_of(prepared: Prepared, projector: ProductionProjector, fit: StoredFit) -> Truth:
    """Process error persists as the forecast's does, or where that is not at all, as the fit's."""
    draws, rules, history_t = projector.draws, projector.rules, fit.yearly("biomass")
    fitted = np.clip(
        fit.value("process_autocorrelation"), -MOST_AUTOCORRELATION, MOST_AUTOCORRELATION
    )
    stocks = ProductionStocks(
        stock_t=draws.depletion * draws.k,
        deviation=draws.process_deviation,
        k=draws.k,
        r=draws.r,
        shape=draws.shape,
        sigma_process=draws.sigma_process,
        rules=replace(rules, autocorrelation=rules.autocorrelation or float(fitted)),
        series=len(prepared.series),
    )
    surveys = [_survey(prepared, fit, column, stocks) for column in range(stocks.series)]
    main, tonnes_each = _main_survey(prepared, fit)
    surveys[main] = replace(surveys[main], tonnes_each=tonnes_each)
    values = prepared.model.indices[:, main]
    return Truth(
        stocks=with_arrays(stocks, lambda each: each[:, None]),
        surveys=tuple(surveys),
        last_data_year=rules.last_year,
        catch_lag=0,
        last_catch_t=float(prepared.model.catches[-1]),
        last_survey_t=float(values[np.isfinite(values)][-1]) * tonnes_each,
        history_t=history_t,
        scale=fit.value("catchability", surveys[main].name) / surveys[main].catchability,
        revisions=fit.revisions("biomass", prepared.years, history_t),
        unlinked=False,
        refitter=lambda count: _refitter(prepared, rules, fit, count),
    )


def _survey(prepared: Prepared, fit: StoredFit, column: int, stocks: ProductionStocks) -> Survey:
    model, name = prepared.model, prepared.series[column].name
    return Survey(
        name=name,
        se_log=np.where(np.isnan(model.indices[:, column]), np.nan, model.se_log[:, column]),
        sd=float(np.hypot(model.fixed_obs_sd, fit.value("sigma_index", name))),
        catchability=fit.catchability(name, name, stocks.stock_t, seed=0),
    )


def _main_survey(prepared: Prepared, fit: StoredFit) -> tuple[int, float]:
    """The series behind the traditional rule, and the tonnes in a unit of it.

    Of the series that are still kept up, one in tonnes goes first, and is taken at its word. Any
    other becomes tonnes by the fit's catchability.
    """
    seen = np.isfinite(prepared.model.indices)
    going = still_going(list(np.where(seen, 0.0, np.nan).T))
    tonnes = [tonnes_per_unit(each.unit) for each in prepared.series]
    main = max(range(len(tonnes)), key=lambda i: (going[i], bool(tonnes[i]), seen[:, i].sum()))
    return main, tonnes[main] or 1 / fit.value("catchability", prepared.series[main].name)


def _refitter(prepared: Prepared, rules: ForecastRules, fit: StoredFit, count: int) -> Refitter:
    # Loading numba takes a second, which only refits should pay.
    from methods.production.refitting import ProductionRefitter

    return ProductionRefitter(prepared, rules, fit, count)
