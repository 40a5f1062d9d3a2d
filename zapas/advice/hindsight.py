"""What today's rule would have advised in past years, from the data then in hand."""

from warehouse.results.advice import Advice, FisheryYear
from warehouse.results.hindsight import PastYear
from zapas.advice import estimates
from zapas.advice.assembly import decide
from zapas.advice.case import Case
from zapas.advice.past import run_then
from zapas_core.errors import ZapasError
from zapas_core.messages import N_
from zapas_core.progress import Progress, silent

_REASONS = {
    "blocked": N_("The assessment would have failed a check."),
    "no_estimate": N_("The data then in hand give no advice."),
}


def hindsight(
    case: Case, progress: Progress = silent
) -> tuple[tuple[PastYear, ...], Advice | None]:
    """A row for each past year, and the whole of what last year's advice would have been."""
    lead = case.year - case.last_data_year
    if lead < 1 or case.settings.correction:
        return (), None
    known = (
        {}
        if case.settings.index_rule
        else {
            e.year + case.run.lag: e.value_t
            for e in estimates.stock_estimates(case.run, case.basis)
        }
    )
    years = range(
        max(case.first_data_year + lead, case.year - case.settings.hindsight_years), case.year
    )
    past = {}
    for done, year in enumerate(years):
        progress(N_("{stock}: hindsight", stock=case.stock), done / len(years))
        past[year] = _advice_then(case, year, year - lead)
    records = {each.year: each for each in case.inputs.history}
    rows = [_row(year, lead, past[year], records.get(year), known.get(year)) for year in years]
    # The first years of a series are always too few to fit, which is no news.
    first = next((n for n, row in enumerate(rows) if row.status != "no_estimate"), len(rows))
    return tuple(rows[first:]), past.get(case.year - 1)


def _advice_then(case: Case, year: int, data_year: int) -> Advice | None:
    """None where the data were too few for the method."""
    then = case.changed(year=year, interim_catch_t={}, recommend=None, alternatives=[])
    history = _history_then(case.inputs.history, year, data_year)
    try:
        runs = {name: run_then(case.runs[name], data_year) for name in then.read_for_the_tac()}
        inputs = then.inputs.model_copy(update={"history": history, "earlier": None})
        return decide(Case(case.stock, inputs, runs), options=False)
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
