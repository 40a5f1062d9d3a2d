"""What today's rule would have advised in past years, and why the TAC has changed since."""

from dataclasses import asdict, replace
from weakref import WeakKeyDictionary

import pandas as pd

from methods.advice.difference import split
from methods.advice.rule import HarvestRule
from methods.advice.tac import Decision
from warehouse.results.advice import Advice, FisheryYear
from warehouse.results.hindsight import Difference, EarlierAdvice, PastYear
from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.advice import estimates
from zapas.advice.assembly import decide
from zapas.advice.case import Case
from zapas.assessing.assessment import Assessment
from zapas.assessing.outcomes import refit
from zapas_core.errors import ZapasError
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent

_REASONS = {
    "blocked": N_("The assessment would have failed a check."),
    "no_estimate": N_("The data then in hand give no advice."),
}
# Several pieces of advice from one run share its refits, for as long as that run is in memory.
_REFITS: WeakKeyDictionary[Run, dict[int, Run]] = WeakKeyDictionary()


def looking_back(case: Case, advice: Advice, progress: Progress = silent) -> Advice:
    """The advice with its hindsight, and with the reasons for its change from last year's."""
    lead = case.year - case.last_data_year
    if advice.tac_t is None or lead < 1:
        return advice.model_copy(update={"difference": difference(case.inputs.earlier, advice)})
    known = {e.year: e.value_t for e in estimates.stock_estimates(case.run, case.settings.basis)}
    years = range(max(min(known) + lead, case.year - case.settings.hindsight_years), case.year)
    past = {}
    for done, year in enumerate(years):
        progress(f"{case.stock}: hindsight", done / len(years))
        past[year] = _advice_then(case, year, year - lead)
    records = {each.year: each for each in case.inputs.history}
    rows = [_row(year, lead, past[year], records.get(year), known.get(year)) for year in years]
    # The first years of a series are always too few to fit, which is no news.
    first = next((n for n, row in enumerate(rows) if row.status != "no_estimate"), len(rows))
    last = past.get(case.year - 1)
    earlier = case.inputs.earlier or (last.as_earlier() if last else None)
    return advice.model_copy(
        update={"hindsight": tuple(rows[first:]), "difference": difference(earlier, advice)}
    )


def _advice_then(case: Case, year: int, data_year: int) -> Advice | None:
    """None where the data were too few for the method."""
    then = {
        "advice": case.inputs.advice | {"year": year, "interim_catch_t": {}},
        "history": _history_then(case.inputs.history, year, data_year),
        "asked_year": None,
        "earlier": None,
    }
    try:
        runs = {name: _run_then(run, data_year) for name, run in case.runs.items()}
        return decide(Case(case.stock, case.inputs.model_copy(update=then), runs), options=False)
    except ZapasError:
        return None


def _history_then(
    history: tuple[FisheryYear, ...], year: int, data_year: int
) -> tuple[FisheryYear, ...]:
    """Of the years between the data and the TAC year, only the approved TAC was known."""
    unknown = {"catch_t": None, "catch_n": None, "catch_sources": 0}
    return tuple(
        each if each.year <= data_year else each.model_copy(update=unknown)
        for each in history
        if each.year < year
    )


def _run_then(run: Run, data_year: int) -> Run:
    """A model is refitted. Other methods estimate each year from its own records alone."""
    if adapter(run.method).projector is None:
        return replace(
            run, estimates=_up_to(run.estimates, data_year), checks=_up_to(run.checks, data_year)
        )
    refits = _REFITS.setdefault(run, {})
    if data_year not in refits:
        refits[data_year] = _refit_up_to(run, data_year)
    return refits[data_year]


def _refit_up_to(run: Run, data_year: int) -> Run:
    settings = adapter(run.method).up_to(Assessment.of(run).settings, data_year)
    tables = {name: _up_to(table, data_year) for name, table in run.inputs().items()}
    return refit(replace(run, settings=settings.model_dump(mode="json")), tables)


def _up_to(table: pd.DataFrame, year: int) -> pd.DataFrame:
    """A row with no year holds for all years."""
    if "year" not in table:
        return table
    return table[(table["year"].fillna(year) <= year).to_numpy(bool)].reset_index(drop=True)


def _row(
    year: int, lead: int, then: Advice | None, record: FisheryYear | None, now_t: float | None
) -> PastYear:
    status = then.status if then else "no_estimate"
    return PastYear(
        year=year,
        data_year=year - lead,
        status=status,
        advised_t=then.tac_t if then else None,
        stock_t=then.stock_t if then else None,
        traditional_t=then.traditional.tac_t if then and then.traditional else None,
        reason=_REASONS.get(status),
        failed=tuple(dict.fromkeys(check.title for check in then.failed_checks)) if then else (),
        tac_t=record.tac_t if record else None,
        catch_t=record.catch_t if record else None,
        stock_now_t=now_t,
    )


def difference(earlier: EarlierAdvice | None, advice: Advice) -> Difference | None:
    """None unless both years have a TAC."""
    now = advice.as_earlier()
    if earlier is None or now is None:
        return None
    before = _decision(earlier)
    parts = asdict(split(before, _decision(now)))
    return Difference(earlier=earlier, earlier_rate=before.rate, **parts)


def _decision(advice: EarlierAdvice) -> Decision:
    rule = HarvestRule(advice.target_rate, advice.limit_rate, advice.limit_t, advice.target_t)
    return Decision(rule, advice.stock_t, advice.tac_t)
