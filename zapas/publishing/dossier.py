"""Gathering a stock's dossier from the warehouse."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import pandas as pd

from reports.common.dossier import Assessed, Dossier, SignedAdvice, scenarios_of
from warehouse.records.definition import Definition
from warehouse.records.history import catch_history, published_figures, rival_catches
from warehouse.records.sizes import catch_samples
from warehouse.records.stocks import Stock, list_stocks, list_zones
from warehouse.results.advice import Advice, AdviceInputs
from warehouse.results.advice_store import all_advice, is_out_of_date, working_advice
from warehouse.results.evaluation_store import is_current, latest_evaluation
from warehouse.results.runs import Run
from warehouse.results.signatures import signatures
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.advice.points import reference_points
from zapas.advice.settings import Estimates
from zapas.assessing.loading import LoadedStock, load_runs
from zapas_core.errors import ZapasError
from zapas_core.units import individuals_per_unit, tonnes_per_unit

# Of a signed year, managers see the signed advice beside today's runs, and the annual report has it
# with the runs of that day. The working report has what was last worked out.
View = Literal["standing", "as_signed", "working"]


def load_dossier(
    warehouse: Warehouse, stock: Stock | str, view: View = "standing", year: int | None = None
) -> Dossier:
    """One consistent reading of the stock. It needs no single records, so it works when shared.

    Its advice is for the current TAC year, unless another `year` is named.
    """
    with warehouse.read():
        loaded = LoadedStock.read(warehouse, stock)
        stock, runs = loaded.stock, list(loaded.runs.values())
        zones = list_zones(warehouse)
        catches = catch_history(warehouse, stock.id)
        rivals = rival_catches(warehouse, stock.id)
        samples = catch_samples(warehouse, stock.id)
        published = published_figures(warehouse, stock.id)
        stored = {each.id: each for each in all_advice(warehouse, stock.id)}
        signed = {
            each.year: SignedAdvice(each, stored[each.advice])
            for each in signatures(warehouse, stock.id)
        }
        # A draft from a rule that has since been taken out could never be brought up to date.
        advice = working_advice([*stored.values()], year) if stock.definition.advice else None
        own = signed.get(year or (advice.year if advice else max(signed, default=0)))
        draft = None
        if own and view != "working":
            advice, draft = own.advice, None if advice == own.advice else advice
            if view == "as_signed":
                runs = [
                    replace(run, out_of_date=False)
                    for run in load_runs(warehouse, own.signature.runs)
                ]
        is_draft = advice is not None and not (own and view != "working")
        stale = advice is not None and is_draft and is_out_of_date(warehouse, advice)
        known = advice.inputs.earlier if advice else None
        before = stored.get(known.advice) if known else None
        earlier = load_runs(warehouse, before.runs) if before else []
        # Runs as they were signed may not be the ones that today's rule was tested on.
        tested = None if view == "as_signed" else latest_evaluation(warehouse, stock.id)
        evaluation = tested if tested and is_current(warehouse, tested) else None
    named = _named_basis(advice.inputs if advice and not is_draft else stock.definition)
    assessed, basis = [], None
    for run in runs:
        presentation = adapter(run.method).presentation.of(run)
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
        rival_catches=rivals,
        catch_samples=samples,
        published=_in_our_units(published),
        points=advice.points if advice and not stale else reference_points(stock, runs),
        advice=advice,
        advice_out_of_date=stale,
        signed=tuple(signed.values()),
        draft=draft,
        subzones={e.zone: zones[e.zone] for e in advice.subzones if e.zone in zones}
        if advice
        else {},
        earlier=_as_basis(earlier[0], before) if earlier and before else None,
        evaluation=evaluation,
        evaluation_out_of_date=tested is not evaluation,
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


def _as_basis(run: Run, advice: Advice) -> Assessed:
    named = _named_basis(advice.inputs)
    return Assessed(run, adapter(run.method).presentation.of(run), named.series if named else None)


def _named_basis(settings: Definition | AdviceInputs) -> Estimates | None:
    named = settings.advice.get("basis") or settings.reference_points.get("basis")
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
