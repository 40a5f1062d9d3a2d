"""The production model: what it reads, what it stores, and its forecast from a stored run."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields, replace
from typing import Any

import pandas as pd

from methods.production import results
from methods.production.forecast import ForecastRules, LastDraws, ProductionProjector
from methods.production.settings import ProductionSettings
from methods.shared.operating import Truth
from methods.shared.sampling.checks import ChainRow
from methods.shared.skill import hindcasts_table
from warehouse.results.runs import Run
from warehouse.storage.kinds import FIRST_YEAR, LAST_YEAR
from zapas.adapters.base import Adapter, Inputs, Outcome, changed, stored_fit
from zapas.adapters.feeds import feed_checks
from zapas.adapters.source import Source
from zapas.settings.validation import validated
from zapas_core.messages import N_, Figure, Message

CATCH_COLUMNS = ("year", "source", "catch_t", "catch_n")
_COLUMN_TYPES: dict[Any, str] = {int: "int64", str: "str", str | None: "str"}


def read(source: Source, settings: ProductionSettings) -> dict[str, pd.DataFrame]:
    return {
        "indices": source.indices(settings.series, prefer=("index", "biomass", "abundance")),
        "catches": source.records("catches", CATCH_COLUMNS, where=settings.catch_where),
    }


def compute(inputs: Inputs, settings: ProductionSettings) -> Outcome:
    # Loading numba takes a second, which only a fit should pay.
    from methods.production.assess import assess

    result = assess(
        inputs.tables["indices"],
        inputs.tables["catches"],
        settings,
        mean_weight_kg=inputs.mean_weight_kg,
        progress=inputs.progress,
    )
    checks = [*result.checks, *feed_checks(inputs.tables["indices"])]
    years = set(range(settings.first_year or FIRST_YEAR, (settings.last_year or LAST_YEAR) + 1))
    used = {"indices": years, "catches": years - set(settings.closed_years)}
    return Outcome(result.estimates, checks, _tables(result), years_used=used)


def up_to(settings: ProductionSettings, year: int) -> ProductionSettings:
    """Retrospective refits leave the fit and its draws as they are, so they are left out."""
    prior = settings.status_prior
    return changed(
        settings,
        last_year=settings.last_year and min(settings.last_year, year),
        closed_years=[closed for closed in settings.closed_years if closed <= year],
        status_prior=prior if prior and prior.year <= year else None,
        peels=0,
        past_forecasts=False,
    )


def projector(run: Run) -> ProductionProjector:
    draws = {name: column.to_numpy(dtype=float) for name, column in run.table("draws").items()}
    [rules] = run.table("forecast_rules").to_dict("records")
    return ProductionProjector(LastDraws(**draws), ForecastRules(**rules))


def truth(run: Run) -> Truth:
    from methods.production.inputs import prepare
    from methods.production.operating import truth_of

    model, tables = projector(run), run.inputs()
    settings = validated(ProductionSettings, dict(run.settings))
    prepared = prepare(tables["indices"], tables["catches"], settings, run.mean_weight_kg)
    return truth_of(prepared, model, stored_fit(run))


def premises(run: Run) -> Iterator[tuple[Message, ProductionProjector | None]]:
    """Process deviations that persist as they did in the fit, or not at all."""
    model = projector(run)
    own, fitted = model.rules.autocorrelation, run.rows("process_autocorrelation")["value"].dropna()
    others = [round(min(max(each, 0.0), 0.99), 2) for each in (*fitted, 0.0)]
    for rho in (own, *(each for each in dict.fromkeys(others) if abs(each - own) >= 0.1)):
        said = N_("Good and poor years of production come at random.")
        if rho:
            said = N_(
                "Good and poor years of production persist, with a correlation of {rho}.",
                rho=Figure(f"{rho:.2f}"),
            )
        yield (
            said,
            None if rho == own else replace(model, rules=replace(model.rules, autocorrelation=rho)),
        )


def _tables(result: results.ProductionResult) -> dict[str, pd.DataFrame]:
    """Of chains that did not converge, only what shows why is kept."""
    past = result.retrospective
    tables = {
        "chains": _frame(ChainRow, result.chains),
        "fits": _frame(results.FitRow, result.fits),
        "draws": pd.DataFrame(asdict(result.draws)),
        "forecast_rules": _frame(ForecastRules, [result.rules]),
    }
    if result.no_estimate:
        return tables
    return tables | {
        "yearly": _frame(results.YearRow, result.yearly),
        "curve": _frame(results.CurvePoint, result.curve),
        "series_fits": _frame(results.SeriesFit, result.series_fits),
        "priors": _frame(results.PriorRow, result.priors),
        "densities": _frame(results.DensityPoint, result.densities),
        "q_prior": _frame(results.QPriorRow, result.q_prior),
        "peels": _frame(results.PeelRow, past.peels),
        "mohn_rho": _frame(results.RhoRow, past.rho),
        "hindcast": _frame(results.HindcastRow, past.hindcast),
        "mase": _frame(results.SkillRow, past.skill),
        "hindcasts": hindcasts_table(result.hindcasts),
    }


def _frame(kind: Any, rows: Sequence[Any]) -> pd.DataFrame:
    """A table of dataclasses, whose columns have their types even when it is empty."""
    types = {each.name: _COLUMN_TYPES.get(each.type, "float64") for each in fields(kind)}
    return pd.DataFrame([vars(row) for row in rows], columns=list(types)).astype(types)


ADAPTER = Adapter(
    name="production",
    role="model",
    main_table="indices",
    settings=ProductionSettings,
    read=read,
    compute=compute,
    presented_by="reports.methods.production.presentation:PRESENTATION",
    predicates=lambda settings: [("catches", settings.catch_where)],
    series=lambda settings: settings.series or (),
    up_to=up_to,
    projector=projector,
    truth=truth,
    premises=premises,
)
