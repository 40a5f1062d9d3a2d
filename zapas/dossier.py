"""Gathering a stock's dossier from the warehouse."""

import re

import pandas as pd

from methods.csa.units import individuals_per_unit
from reports.dossier import Assessed, Dossier
from warehouse.advice import advice_by_year, is_out_of_date, load_advice, sections
from warehouse.database import Warehouse
from warehouse.history import catch_history
from warehouse.holdings import published_figures
from warehouse.runs import latest_runs
from warehouse.stocks import Stock, list_zones, load_stock
from zapas.adapters.registry import adapter
from zapas.advice.points import reference_points
from zapas.advice.settings import Estimates

_TONNES = r"(?:t|mt|tonnes?|metric tons?|т|тонн[аы]?)"
_TONNES_PER_UNIT = {
    _TONNES: 1.0,
    rf"kt|(?:thousands?|1000|тыс|тысяч[аи]?) ?{_TONNES}": 1e3,
    rf"(?:millions?|млн) ?{_TONNES}": 1e6,
    r"kg|кг": 1e-3,
}


def load_dossier(warehouse: Warehouse, stock_id: str) -> Dossier:
    """One consistent reading of the stock. It needs no single records, so it works when shared."""
    with warehouse.read():
        stock = load_stock(warehouse, stock_id)
        zones = list_zones(warehouse)
        runs = latest_runs(warehouse, stock.id)
        catches = catch_history(warehouse, stock.id)
        published = published_figures(warehouse, stock.id)
        # Advice from a rule that has since been taken out could never be brought up to date.
        advice = load_advice(warehouse, stock.id) if sections(stock)[0] else None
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


def _named_basis(stock: Stock) -> Estimates | None:
    advice, points = sections(stock)
    named = advice.get("basis") or points.get("basis")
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
    words = " ".join(re.split(r"[\s._]+", unit.lower())).strip()
    for pattern, factor in _TONNES_PER_UNIT.items():
        if re.fullmatch(pattern, words):
            return factor, "t"
    if individuals := individuals_per_unit(unit):
        return individuals, "individuals"
    return 1.0, unit
