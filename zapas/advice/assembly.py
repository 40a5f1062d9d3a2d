"""Deciding one year's TAC: the checks, the forecast, the rule and its limits."""

import json
from collections.abc import Sequence

from methods.advice.rule import HarvestRule
from methods.advice.tac import TITLES, Limits, set_tac
from warehouse.results.advice import (
    Advice,
    Basis,
    FailedCheck,
    Note,
    Points,
    Rule,
    Sourced,
    Step,
    StockEstimate,
    Traditional,
)
from zapas.advice import estimates, points
from zapas.advice.case import MAX_LEAD_YEARS, Case
from zapas.advice.caveats import caveats
from zapas.advice.interim import interim_catches
from zapas.advice.notes import NoAdviceError, note
from zapas.advice.options import LIKELY, Outlook
from zapas.advice.settings import Rise, Share
from zapas.advice.warnings import failed_in_history
from zapas_core.errors import MethodError, ZapasError
from zapas_core.estimates import LEGAL


def decide(case: Case, *, options: bool = True) -> Advice:
    """The advice, or a record of why there is none. Wrong settings are an error.

    Without `options` there is the TAC with its steps, but no forecast to show.
    """
    run, settings = case.run, case.settings
    first_year = min((e.year for e in estimates.stock_estimates(run, settings.basis)), default=0)
    if not first_year <= case.year <= case.last_data_year + MAX_LEAD_YEARS:
        raise case.wrong_year(case.last_data_year + 1)
    latest = case.latest(settings.basis, sound=False)
    # With no estimate in any year, a yearly method's failures are not what stands in the way.
    judged = case.forecasts or latest is not None
    failed = estimates.failed_checks(run, None if case.forecasts else latest) if judged else ()
    failed += _failed_behind_points(case) + failed_in_history(case)
    blocked = _why_blocked(case, failed)
    advice = Advice(
        stock=case.stock,
        year=case.year,
        status="no_estimate",
        basis=Basis(
            run=run.id,
            assessment=run.assessment,
            method=run.method,
            out_of_date=run.id in case.inputs.out_of_date_runs,
        ),
        points=_points(case),
        inputs=case.inputs,
        latest=latest,
        last_tac_t=case.last_tac_t,
        failed_checks=failed,
        override_reason=settings.override_reason if failed and not blocked else None,
    )
    if blocked:
        advice = advice.model_copy(update={"status": "blocked", "reason": blocked})
    else:
        try:
            advice = _with_tac(case, advice, options)
        except NoAdviceError as none:
            advice = advice.model_copy(update={"reason": none.reason})
        except MethodError as error:
            reason = note("no_forecast", assessment=run.assessment, why=error)
            advice = advice.model_copy(update={"reason": reason})
    return advice.model_copy(update={"notes": caveats(advice, case)})


def _failed_behind_points(case: Case) -> tuple[FailedCheck, ...]:
    """Where points are read from another run, its failures as a whole stand in the way too."""
    wanted = case.wanted_points
    name = (wanted.basis or case.settings.basis).assessment
    if name == case.run.assessment or not any(p and p.rule for p in (wanted.limit, wanted.target)):
        return ()
    failed = estimates.failed_checks(case.runs[name])
    return tuple(each.model_copy(update={"assessment": name}) for each in failed if not each.year)


def _why_blocked(case: Case, failed: Sequence[FailedCheck]) -> Note | None:
    """A reason answers the checks that are named beside it, and none that fails later."""
    reasoned = case.settings.override_reason is not None
    covered = case.settings.override_checks if reasoned else []
    owners = {check.label: check.assessment or case.run.assessment for check in failed}
    uncovered = [label for label in owners if label not in covered]
    if not uncovered:
        return None
    said = {"assessment": owners[uncovered[0]], "checks": json.dumps([*owners], ensure_ascii=False)}
    if reasoned:
        return note("not_covered", uncovered="; ".join(uncovered), **said)
    return note("blocked", **said)


def _with_tac(case: Case, advice: Advice, with_options: bool) -> Advice:
    settings, latest = case.settings, advice.latest
    if latest is None:
        raise NoAdviceError(note("no_stock_estimate", assessment=case.run.assessment))
    stated = _stated_rule(case)
    rule = _harvest_rule(stated, advice.points)
    advice, outlook = _with_interim(case, advice)
    available = case.latest(settings.available_stock) if settings.available_stock else None
    limits = Limits(
        last_tac_t=case.last_tac_t,
        max_increase=_value(stated.max_increase),
        max_decrease=_value(stated.max_decrease),
        available_t=available.value_t if available else None,
        max_risk=_value(stated.max_risk),
    )
    stock = outlook.forecast if outlook else latest.value_t
    decision = set_tac(rule, stock, limits, settings.percentile)
    result: dict[str, object] = {
        "status": "ok" if outlook else "data_poor",
        "tac_t": decision.tac_t,
        "rule": stated,
        "stock_t": decision.stock_t,
        "stock_status": rule.status(decision.stock_t),
        "rate": decision.rate,
        "steps": tuple(Step(title=TITLES[step.name], **vars(step)) for step in decision.steps),
        "available": available,
        "traditional": _traditional(case, stated, latest),
    }
    if outlook and with_options:
        fmsy = estimates.parameter(case.run, "fmsy")
        options = tuple(outlook.options(rule, fmsy, settings.options, decision.tac_t))
        advised = options[-1]
        result |= {"options": options, "forecast": advised.forecast, "risk": advised.risk}
        result |= {"level": settings.level, "horizon_years": outlook.horizon}
    return advice.model_copy(update=result)


def _with_interim(case: Case, advice: Advice) -> tuple[Advice, Outlook | None]:
    """Carry a model up to the TAC year, noting what had to be assumed on the way."""
    settings = case.settings
    outlook = Outlook.of(case.run, settings, advice.points, case.last_tac_t)
    if outlook is None:
        return advice, None
    if settings.basis.series not in (None, LEGAL):
        raise ZapasError("A model forecasts the commercial stock only. Take series out of basis.")
    if case.year < outlook.forecast.year:
        raise case.wrong_year(outlook.forecast.year)
    interim, notes = interim_catches(
        range(outlook.forecast.year, case.year),
        case.run,
        case.last_data_year,
        case.inputs.history,
        settings.interim_catch_t,
    )
    outlook = outlook.after(interim)
    shortfall = outlook.forecast.under([]).shortfall
    emptied = [
        note("interim_exceeds_stock", year=year) for year in shortfall if shortfall[year] >= LIKELY
    ]
    if outlook.forecast.limits_t is not None:
        notes.append(note("risk_by_draw"))
    update = {"interim": tuple(interim), "notes": (*emptied, *notes)}
    return advice.model_copy(update=update), outlook


def _points(case: Case) -> Points:
    chosen = case.wanted_points.basis or case.settings.basis
    run = case.runs[chosen.assessment]
    # Numbers become tonnes as the forecast's do, whichever run the rules are read from.
    weight = estimates.mean_weight_kg(case.run) or case.inputs.mean_weight_kg
    return points.in_tonnes(case.wanted_points, run, chosen, weight)


def _stated_rule(case: Case) -> Rule:
    settings = case.settings
    target = settings.target_rate
    value = target.value or estimates.parameter(case.run, str(target.rule))
    if value is None:
        raise NoAdviceError(note("no_fmsy", assessment=case.run.assessment))
    return Rule(
        target_rate=Sourced(value=value * target.times, **target.model_dump(exclude={"value"})),
        limit_rate=_sourced(settings.limit_rate),
        percentile=settings.percentile if case.forecasts else 50,
        max_increase=_sourced(settings.max_increase),
        max_decrease=_sourced(settings.max_decrease),
        max_risk=_sourced(settings.max_risk),
    )


def _harvest_rule(stated: Rule, found: Points) -> HarvestRule:
    """A point that is set but cannot be worked out stops the advice; it is never ignored."""
    for point in (found.limit, found.target):
        if point is not None and point.tonnes is None:
            raise NoAdviceError(point.derivation)
    if found.target_t is not None and found.target_t <= (found.limit_t or 0):
        raise NoAdviceError(note("points_out_of_order"))
    target_rate, limit_rate = stated.target_rate.value, _value(stated.limit_rate) or 0.0
    if not limit_rate <= target_rate <= 1:
        raise NoAdviceError(note("rates_out_of_order"))
    return HarvestRule(target_rate, limit_rate, found.limit_t, found.target_t)


def _traditional(case: Case, stated: Rule, of_basis: StockEstimate) -> Traditional:
    own = case.traditional == case.settings.basis
    estimate = of_basis if own else case.latest(case.traditional) or of_basis
    rate = _sourced(case.settings.traditional_rate) or stated.target_rate
    return Traditional(tac_t=rate.value * estimate.value_t, rate=rate, estimate=estimate)


def _sourced(given: Share | Rise | None) -> Sourced | None:
    return None if given is None else Sourced(**given.model_dump())


def _value(given: Sourced | None) -> float | None:
    return None if given is None else given.value
