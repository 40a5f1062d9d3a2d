"""Advice by an index rule: from an index with no scale, or from past catches alone."""

from dataclasses import asdict

from methods.advice import index_rules
from methods.advice.tac import Decision, Limits, set_index_tac
from warehouse.results.advice import AppliedIndexRule, IndexTerm
from zapas.advice import estimates
from zapas.advice.case import Case
from zapas.advice.settings import IndexRule


def index_used(case: Case) -> dict[int, float]:
    """The basis's figures by year, up to the TAC year."""
    if case.settings.basis is None:
        return {}
    rows = estimates.index_rows(case.run, case.basis).dropna(subset="value")
    return {
        int(year): value
        for year, value in zip(rows["year"], rows["value"], strict=True)
        if year <= case.year
    }


def index_inputs(
    case: Case, wanted: IndexRule
) -> tuple[index_rules.IndexRule, dict[int, float], dict[int, float]]:
    """The rule, with the index and the catches that it goes by."""
    given = wanted.model_dump(exclude={"source", "illustrative", "reason"}, exclude_none=True)
    # A catch of the year before the TAC's may be a part of one, unless the index has that year too.
    last = max(case.last_data_year, case.year - 2)
    catches = {year: tonnes for year, tonnes in case.catches_t.items() if year <= last}
    return index_rules.IndexRule(**given), index_used(case), catches


def by_index(case: Case, wanted: IndexRule, limits: Limits) -> tuple[Decision, AppliedIndexRule]:
    found = index_rules.catch_by(*index_inputs(case, wanted), case.tac_of(case.year - 1))
    applied = AppliedIndexRule(
        kind=wanted.kind,
        terms=tuple(IndexTerm(**asdict(term)) for term in found.terms),
        under_trigger=found.under_trigger,
        source=wanted.source,
        reason=wanted.reason,
        illustrative=wanted.illustrative,
    )
    return set_index_tac(found, limits), applied
