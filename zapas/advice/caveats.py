"""What a reader of the advice must be told, weightiest first."""

from collections.abc import Iterator
from itertools import pairwise

from methods.advice.tac import NO_LAST_TAC, RISK_OUT_OF_REACH
from warehouse.results.advice import Advice, Note, in_tonnes
from zapas.adapters.registry import adapter
from zapas.advice import estimates
from zapas.advice.case import Case
from zapas.advice.estimates import failed_checks
from zapas.advice.notes import chained, note
from zapas.advice.premises import on_the_premises
from zapas.advice.settings import USUAL_LEAD_YEARS, AdviceSettings
from zapas.advice.skill import poor_forecasts
from zapas.advice.warnings import BEYOND_RECORD, warnings
from zapas_core.messages import Figure, listed

# A figure is called above another only beyond this factor.
_CLEARLY = 1.02
_YEARS_OF_RECORD = 5


def caveats(advice: Advice, case: Case) -> tuple[Note, ...]:
    """The notes that the advice already has go among the rest."""
    inputs = advice.inputs
    stale = [
        note("out_of_date", assessment=name)
        for name, run in inputs.runs.items()
        if run in inputs.out_of_date_runs
    ]
    if advice.tac_t is None:
        return (*stale, *warnings(advice, case))
    return (
        *stale,
        *_on_the_recommendation(advice, case),
        *_alarms(advice),
        *(poor_forecasts(case.run) if case.forecasts else ()),
        *_on_the_feeds(case),
        *_overruled(advice),
        *_beyond_experience(advice, case),
        *on_the_premises(advice),
        *warnings(advice, case),
        *_on_the_data(advice, case.last_data_year),
        *_on_the_index(advice, case),
        *advice.notes,
        *_on_the_limits(advice, case.settings),
        *_on_the_rule(advice),
    )


def _on_the_recommendation(advice: Advice, case: Case) -> Iterator[Note]:
    if advice.recommendation:
        yield note("recommended", reason=advice.recommendation.reason)
        accepted = advice.rule.max_risk if advice.rule else None
        if accepted and (advice.risk or 0) > accepted.value:
            yield note("recommended_risk")
    elif (wanted := case.settings.recommend) and wanted.year:
        yield note("recommendation_lapsed", year=wanted.year)
    if any(step.name == "catch_taken" and step.changed for step in advice.steps):
        yield note("already_caught")
    if case.settings.basis and adapter(case.run.method).role == "external":
        source = "; ".join(case.run.table("sources")["source"]) or case.run.settings["series"]
        yield note("external", source=source)


def _on_the_index(advice: Advice, case: Case) -> Iterator[Note]:
    rule = advice.index_rule
    if rule is None:
        return
    yield note("catch_rule" if rule.kind == "catch" else "index_rule")
    if rule.under_trigger:
        yield note("under_trigger")
    if missing := sorted({year for term in rule.terms for year in term.missing}):
        yield note("years_missing", years=", ".join(map(str, missing))).model_copy(
            update={"warning": True}
        )
    if any(term.name == "last_tac" and not term.value for term in rule.terms):
        yield note("from_no_tac")
    if advice.year - (last := max(rule.years, default=case.last_data_year)) > USUAL_LEAD_YEARS:
        yield note("old_data", year=last)


def _alarms(advice: Advice) -> Iterator[Note]:
    if advice.failed_checks:
        yield note("overridden")
    if advice.options[-1].exceeds_stock if advice.options else _above_estimate(advice):
        yield note("exceeds_stock")
    if any(step.reason == RISK_OUT_OF_REACH for step in advice.steps):
        yield note("risk_out_of_reach")


def _overruled(advice: Advice) -> Iterator[Note]:
    """Each cap or limit that changed the TAC, with both figures."""
    for before, step in pairwise(advice.steps):
        if not step.changed or in_tonnes(before.tac_t) == in_tonnes(step.tac_t):
            continue
        if step.name == "max_decrease":
            said = [note("raised_by_cap", rule=before.tac_t, tac=step.tac_t)]
            if advice.stock_t:
                said.append(note("raised_share", rate=f"{step.tac_t / advice.stock_t:.0%}"))
            yield chained("raised_by_cap", said)
        elif step.name in ("max_increase", "available_stock", "max_risk"):
            year = advice.available.year if advice.available else ""
            yield note(f"cut_by_{step.name}", before=before.tac_t, tac=step.tac_t, year=year)


def _beyond_experience(advice: Advice, case: Case) -> Iterator[Note]:
    tac_t, stock_t = advice.tac_t or 0.0, advice.stock_t
    msy, fmsy = (
        estimates.parameter(case.run, name) if stock_t else None for name in ("msy", "fmsy")
    )
    if msy and tac_t > _CLEARLY * msy:
        yield note("above_msy", times=Figure(f"{tac_t / msy:.2f}"), msy=float(f"{msy:.3g}"))
    if fmsy and stock_t and tac_t / stock_t > _CLEARLY * fmsy:
        yield note("above_fmsy", rate=Figure(f"{tac_t / stock_t:.1%}"), fmsy=Figure(f"{fmsy:.1%}"))
    caught = case.catches_t
    # A few years are no record, and a TAC ten times beyond it has a warning of its own.
    if (
        len(caught) >= _YEARS_OF_RECORD
        and (most := max(caught.values())) * _CLEARLY < tac_t <= BEYOND_RECORD * most
    ):
        yield note("above_record", catch=float(most), year=max(caught, key=caught.__getitem__))


def _above_estimate(advice: Advice) -> bool:
    return advice.stock_t is not None and (advice.tac_t or 0) > advice.stock_t


def _on_the_feeds(case: Case) -> Iterator[Note]:
    for name in case.run.feeds if case.settings.basis else ():
        if name in case.runs and failed_checks(case.runs[name]):
            yield note("feed_failed", assessment=name)


def _on_the_data(advice: Advice, last_data_year: int) -> Iterator[Note]:
    if advice.latest is None:
        return
    year = advice.latest.year
    if advice.data_poor:
        yield note("data_poor", year=year)
    if year < last_data_year <= advice.year:
        name = advice.basis.assessment
        yield note("later_years_unusable", assessment=name, last=last_data_year, year=year)
    if advice.traditional and (direct := advice.traditional.estimate).year > year:
        yield note("newer_estimate", assessment=direct.assessment, year=direct.year)
    if advice.year - year > USUAL_LEAD_YEARS:
        yield note("old_data", year=year)


def _on_the_limits(advice: Advice, settings: AdviceSettings) -> Iterator[Note]:
    if any(step.reason == NO_LAST_TAC for step in advice.steps):
        yield note("no_last_tac", year=advice.compared_year)
    if settings.options and advice.data_poor:
        yield note("options_need_model")
    elif advice.last_tac_t is None:
        for option in settings.options:
            if option.change is not None:
                yield note("option_left_out", name=option.name, year=advice.year - 1)
    used = {advice.compared_year, *(each.year for each in advice.interim if each.origin == "tac")}
    for each in advice.inputs.history:
        if each.year in used and each.tac_sources > 1:
            yield note("several_tacs", year=each.year)
    if settings.available_stock and advice.available is None:
        yield note("no_available_stock", assessment=settings.available_stock.assessment)
    if advice.available and advice.year - advice.available.year > USUAL_LEAD_YEARS:
        yield note("old_available_stock", year=advice.available.year, tac_year=advice.year)


def _on_the_rule(advice: Advice) -> Iterator[Note]:
    limit, target = advice.points.limit, advice.points.target
    if advice.rule and target is None:
        yield note("no_points" if limit is None else "no_target")
    if limit is None and not advice.data_poor:
        yield note("no_limit")
    if advice.illustrative:
        said = note("illustrative", terms=listed(advice.illustrative))
        yield said.model_copy(update={"terms": tuple(each.text for each in advice.illustrative)})
    traditional = advice.traditional
    if not advice.data_poor and traditional and traditional.estimate.run == advice.basis.run:
        yield note("traditional_from_model")
