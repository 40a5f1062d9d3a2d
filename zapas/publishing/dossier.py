"""Gathering a stock's dossier from the warehouse."""

from collections.abc import Sequence

import pandas as pd

from reports.common.dossier import Assessed, Dossier, scenarios_of
from warehouse.records.history import catch_history, published_figures
from warehouse.records.stocks import Stock, list_stocks, list_zones
from warehouse.results.advice import advice_by_year, is_out_of_date, load_advice
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.advice.points import reference_points
from zapas.advice.settings import Estimates
from zapas.assessing.loading import LoadedStock
from zapas_core.errors import ZapasError
from zapas_core.units import individuals_per_unit, tonnes_per_unit


def load_dossier(warehouse: Warehouse, stock: Stock | str) -> Dossier:
    """One consistent reading of the stock. It needs no single records, so it works when shared."""
    with warehouse.read():
        loaded = LoadedStock.read(warehouse, stock)
        stock, runs = loaded.stock, list(loaded.runs.values())
        zones = list_zones(warehouse)
        catches = catch_history(warehouse, stock.id)
        published = published_figures(warehouse, stock.id)
        # Advice from a rule that has since been taken out could never be brought up to date.
        advice = load_advice(warehouse, stock.id) if stock.definition.advice else None
        by_year = advice_by_year(warehouse, stock.id)
        stale = advice is not None and is_out_of_date(warehouse, advice)
    named = _named_basis(stock)
    assessed, basis = [], None
    for run in runs:
        presentation = adapter(run.method).presentation
        if named and named.assessment == run.assessment:
            basis = Assessed(run, presentation, named.series)
            assessed.append(basis)
        else:
            assessed.append(Assessed(run, presentation))
    return Dossier(
        stock=stock,
        zone=zones.get(stock.zone or ""),
        assessed=tuple(assessed),
        basis=basis,
        basis_survey=named.survey if named else None,
        catches=catches,
        published=_in_our_units(published),
        points=advice.points if advice and not stale else reference_points(stock, runs),
        advice=advice,
        advice_out_of_date=stale,
        earlier_advice=tuple(by_year[year] for year in by_year if advice and year < advice.year),
    )


def modelled_stocks(warehouse: Warehouse, named: Sequence[str]) -> list[Dossier]:
    """The named stocks, each of which must have a scenario, or else all that have one."""
    with warehouse.read():
        stocks = dict.fromkeys(named or [stock.id for stock in list_stocks(warehouse)])
        dossiers = [load_dossier(warehouse, stock) for stock in stocks]
    modelled = [dossier for dossier in dossiers if scenarios_of(dossier)]
    lacking = [dossier.stock.id for dossier in dossiers if named and dossier not in modelled]
    if lacking:
        raise ZapasError(
            'Stock "{stock}" has no production model. Fit one: zapas assess {stock} production',
            stock=lacking[0],
        )
    if not modelled:
        raise ZapasError("No stock has a production model. Fit one: zapas assess STOCK production")
    return modelled


def _named_basis(stock: Stock) -> Estimates | None:
    named = stock.definition.advice.get("basis") or stock.definition.reference_points.get("basis")
    return Estimates.model_validate(named) if named else None


def _in_our_units(published: pd.DataFrame) -> pd.DataFrame:
    converted = [_conversion(unit) for unit in published["unit"]]
    factors = [factor for factor, _unit in converted]
    return published.assign(
        unit=pd.array([unit for _factor, unit in converted], dtype="str"),
        **{name: published[name] * factors for name in ("value", "lower", "upper")},
    )


def _conversion(unit: str) -> tuple[float, str]:
    """The factor and the unit that it leads to. A unit that is not understood stays as it is."""
    if tonnes := tonnes_per_unit(unit):
        return tonnes, "t"
    if individuals := individuals_per_unit(unit):
        return individuals, "individuals"
    return 1.0, unit
