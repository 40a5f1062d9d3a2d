"""Gathering what a stock's maps show."""

from methods.swept_area.spelling import is_total
from reports.common.dossier import Assessed, Dossier, Grounds, Measure, ranked
from warehouse.records.grids import fishery_grid, survey_grid, tows_grid
from warehouse.storage.database import Warehouse
from zapas_core.estimates import LEGAL


def load_grounds(warehouse: Warehouse, dossier: Dossier) -> Grounds:
    """The survey is the basis's, or else the latest of the first swept-area run."""
    stock = dossier.stock.id
    fishery = fishery_grid(warehouse, stock)
    every = tuple(each.run.id for each in dossier.assessed)
    for assessed in ranked(dossier):
        run = assessed.run
        if run.method != "swept_area" or "totals" not in run.table_names:
            continue
        totals = run.table("totals").query("main").sort_values("year", kind="stable")
        totals = totals.assign(survey=totals["survey"].fillna(""))
        if (named := totals["survey"] == dossier.basis_survey).any():
            totals = totals[named]
        if totals.empty:
            continue
        last, stages = totals.iloc[-1], _stages(assessed)
        if "size_compositions" in run.table_names:
            by_effort = bool(last["quantity"] == "index")
            survey = tows_grid(warehouse, stock, last["survey"], by_effort=by_effort)
            measure: Measure = "effort" if by_effort else "number"
            return Grounds(fishery, survey, (), measure, (run.id,) if survey else every)
        weighed = bool(last["quantity"] == "biomass" and not last["converted"])
        survey = survey_grid(warehouse, stock, last["survey"], stages, weighed=weighed)
        measure = "weight" if weighed else "number"
        return Grounds(fishery, survey, stages, measure, (run.id,) if survey else every)
    return Grounds(fishery, runs=every)


def _stages(assessed: Assessed) -> tuple[str, ...]:
    """Those of the run's headline series; none stands for all. A total is not added to parts."""
    run = assessed.run
    found = list(run.estimates["series"].dropna().unique())
    chosen = [assessed.stage] if assessed.stage not in (None, LEGAL) else []
    chosen = chosen or run.settings["legal_stages"] or [LEGAL] * (LEGAL in found)
    chosen = chosen or run.settings["stages"]
    return tuple([name for name in chosen or found if is_total(name)][:1] or chosen)
