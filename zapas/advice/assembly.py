"""Deciding one year's TAC: the checks, the forecast, the rule and its limits."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

from methods.advice.rule import HarvestRule
from methods.advice.tac import TITLES, Decision, Limits, set_tac, shared_out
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
    SubzoneShare,
    Traditional,
)
from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.advice import estimates, points
from zapas.advice.case import MAX_LEAD_YEARS, Case
from zapas.advice.caveats import caveats
from zapas.advice.indexed import by_index
from zapas.advice.interim import interim_catches
from zapas.advice.notes import NoAdviceError, note
from zapas.advice.options import LIKELY, Outlook
from zapas.advice.premises import premises
from zapas.advice.recommending import recommended
from zapas.advice.settings import AdviceSettings, Rise, Share
from zapas.advice.warnings import failed_in_history
from zapas_core.errors import MethodError, ZapasError
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_

_FOR_CORRECTIONS: dict[str, str] = {
    N_("The rise from last year's TAC is held to the cap."): N_(
        "The rise from the approved TAC is held to the cap."
    ),
    N_("The cut from last year's TAC is held to the cap."): N_(
        "The cut from the approved TAC is held to the cap."
    ),
    N_("Not applied: last year's TAC was zero, so the fishery could never reopen."): N_(
        "Not applied: the approved TAC is zero."
    ),
}


def decide(case: Case, *, options: bool = True) -> Advice:
    """The advice, or a record of why there is none. Wrong settings are an error.

    Without `options` there is the TAC with its steps, but no forecast to show.
    """
    advice = _opened(case)
    if case.settings.index_rule:
        advice = _with_index_tac(case, advice)
    failed = _failed(case, advice)
    if blocked := _why_blocked(case, failed):
        advice = _opened(case).model_copy(update={"status": "blocked", "reason": blocked})
    elif case.settings.index_rule:
        advice = recommended(case, advice, ())
    else:
        try:
            advice = _with_tac(case, advice, options)
        except NoAdviceError as none:
            advice = advice.model_copy(update={"reason": none.reason})
        except MethodError as error:
            reason = note("no_forecast", assessment=case.run.assessment, why=error)
            advice = advice.model_copy(update={"reason": reason})
    if (wanted := case.settings.subzones) and advice.tac_t is not None:
        advice = advice.model_copy(update={"subzones": _shared_out(advice.tac_t, wanted.shares)})
    overridden = case.settings.override_reason if failed and not blocked else None
    advice = advice.model_copy(update={"failed_checks": failed, "override_reason": overridden})
    return advice.model_copy(update={"notes": caveats(advice, case)})


def rule_catch_t(case: Case) -> float | None:
    """What the rule alone gives, whatever the checks say; None if it gives nothing."""
    limits = dict.fromkeys(("max_risk", "available_stock", "traditional", "recommend"))
    case = case.changed(**limits, year=case.year, alternatives=[])
    try:
        if case.settings.index_rule:
            return _with_index_tac(case, _opened(case)).steps[0].tac_t
        return _with_tac(case, _opened(case), False).steps[0].tac_t
    except NoAdviceError:
        return None


def outlook_of(run: Run, settings: AdviceSettings, advice: Advice) -> Outlook:
    """The forecast behind a model's advice, from the TAC year on."""
    outlook = Outlook.of(run, settings, advice.points, advice.last_tac_t)
    assert outlook is not None
    return outlook.after(advice.interim)


def _opened(case: Case) -> Advice:
    """What is known before the rule is applied."""
    settings = case.settings
    if not case.first_data_year <= case.year <= case.last_data_year + MAX_LEAD_YEARS:
        raise case.wrong_year(case.last_data_year + 1)
    if settings.correction and case.last_tac_t is None:
        raise ZapasError(
            "A correction is set against the approved TAC of {year}, which is not on record. "
            "Import it as tac_t in catches, or set year under [advice].",
            year=case.year,
        )
    basis = Basis(run=None, assessment="", method="", out_of_date=False)
    if settings.basis:
        run, stale = case.run, case.run.id in case.inputs.out_of_date_runs
        basis = Basis(run=run.id, assessment=run.assessment, method=run.method, out_of_date=stale)
    return Advice(
        stock=case.stock,
        year=case.year,
        status="no_estimate",
        basis=basis,
        points=_points(case),
        inputs=case.inputs,
        latest=None if settings.index_rule else case.latest(case.basis, sound=False),
        last_tac_t=case.last_tac_t,
        correction=settings.correction,
        caught_t=case.caught_t,
    )


def _failed(case: Case, advice: Advice) -> tuple[FailedCheck, ...]:
    """All of a model's failed checks, and of any other basis, those of the years used."""
    failed: tuple[FailedCheck, ...] = ()
    if advice.index_rule and case.settings.basis:
        years, survey = advice.index_rule.years, case.basis.survey
        found = estimates.failed_checks(case.run)
        failed = tuple(
            e for e in found if e.year in (None, *years) and survey in (None, e.survey or survey)
        )
    elif advice.latest is not None or case.forecasts:
        failed = estimates.failed_checks(case.run, None if case.forecasts else advice.latest)
    behind = () if advice.index_rule else _failed_behind_points(case)
    return failed + behind + failed_in_history(case)


def _failed_behind_points(case: Case) -> tuple[FailedCheck, ...]:
    """Where points are read from another run, its failures as a whole stand in the way too."""
    wanted = case.wanted_points
    name = (wanted.basis or case.basis).assessment
    if name == case.run.assessment or not any(p and p.rule for p in (wanted.limit, wanted.target)):
        return ()
    failed = estimates.failed_checks(case.runs[name])
    return tuple(each.model_copy(update={"assessment": name}) for each in failed if not each.year)


def _why_blocked(case: Case, failed: Sequence[FailedCheck]) -> Note | None:
    """A reason answers the checks that are named beside it, and none that fails later."""
    reasoned = case.settings.override_reason is not None
    covered = case.settings.override_checks if reasoned else []
    basis = case.run.assessment if case.settings.basis else "catch"
    owners = {check.label: check.assessment or basis for check in failed}
    uncovered = [label for label in owners if label not in covered]
    if not uncovered:
        return None
    said = {"assessment": owners[uncovered[0]], "checks": json.dumps([*owners], ensure_ascii=False)}
    if reasoned:
        return note("not_covered", uncovered="; ".join(uncovered), **said)
    return note("blocked", **said)


def _with_index_tac(case: Case, advice: Advice) -> Advice:
    settings = case.settings
    assert settings.index_rule is not None
    limits, available = _limits(case)
    decision, applied = by_index(case, settings.index_rule, limits)
    caps = {name: _sourced(getattr(settings, name)) for name in ("max_increase", "max_decrease")}
    update = {"status": "data_poor", "index_rule": applied.model_copy(update=caps)}
    return advice.model_copy(update=update | _decided(case, decision, available))


def _with_tac(case: Case, advice: Advice, with_options: bool) -> Advice:
    settings, latest = case.settings, advice.latest
    if latest is None:
        raise NoAdviceError(note("no_stock_estimate", assessment=case.run.assessment))
    stated = _stated_rule(case)
    rule = _harvest_rule(stated, advice.points)
    advice, outlook = _with_interim(case, advice)
    limits, available = _limits(case)
    stock = outlook.forecast if outlook else _estimate_t(case, latest, stated.percentile)
    decision = set_tac(rule, stock, limits, settings.percentile)
    stock_t = decision.stock_t or 0.0
    result: dict[str, object] = {
        "status": "ok" if outlook else "data_poor",
        "rule": stated,
        "stock_t": stock_t,
        "stock_status": rule.status(stock_t),
        "rate": rule.rate(stock_t),
        "traditional": _traditional(case, stated, latest),
    }
    advice = advice.model_copy(update=result | _decided(case, decision, available))
    if not (outlook and with_options):
        return recommended(case, advice, ())
    options = tuple(outlook.options(rule, estimates.parameter(case.run, "fmsy"), settings.options))
    advice = recommended(case, advice, options)
    if advice.recommendation:
        options += (outlook.option(decision.tac_t, "rule_tac"),)
    if advice.last_tac_t is None and (caught := advice.last_catch) and caught.catch_t:
        options = (options[0], outlook.option(caught.catch_t, "last_catch"), *options[1:])
    advised = outlook.option(advice.tac_t or 0.0, "advice")
    assumed = tuple(premises(case, advice, outlook.forecast, rule, limits))
    advice = advice.model_copy(update={"premises": assumed})
    result = {"options": (*options, advised), "forecast": advised.forecast, "risk": advised.risk}
    return advice.model_copy(
        update=result | {"level": settings.level, "horizon_years": outlook.horizon}
    )


def _shared_out(tac_t: float, weights: Mapping[str, float]) -> tuple[SubzoneShare, ...]:
    parts, total = shared_out(tac_t, list(weights.values())), sum(weights.values())
    return tuple(
        SubzoneShare(zone=zone, share=weights[zone] / total, tac_t=part)
        for zone, part in zip(weights, parts, strict=True)
    )


def _limits(case: Case) -> tuple[Limits, StockEstimate | None]:
    settings = case.settings
    available = case.latest(settings.available_stock) if settings.available_stock else None
    shares = (settings.max_increase, settings.max_decrease, settings.max_risk)
    increase, decrease, risk = (None if each is None else each.value for each in shares)
    available_t = available.value_t if available else None
    return Limits(case.last_tac_t, increase, decrease, available_t, risk, case.caught_t), available


def _decided(case: Case, decision: Decision, available: StockEstimate | None) -> dict[str, object]:
    reworded = _FOR_CORRECTIONS if case.settings.correction else {}
    steps = tuple(
        Step(
            title=TITLES[step.name],
            **vars(replace(step, reason=reworded.get(step.reason, step.reason))),
        )
        for step in decision.steps
    )
    tac_t = decision.tac_t
    return {"tac_t": tac_t, "rule_tac_t": tac_t, "steps": steps, "available": available}


def _estimate_t(case: Case, latest: StockEstimate, percentile: float) -> float:
    if percentile == 50:
        return latest.value_t
    if (found := estimates.at_percentile(case.run, case.basis, latest.year, percentile)) is None:
        raise NoAdviceError(note("no_percentile", assessment=case.run.assessment, year=latest.year))
    return found


def _with_interim(case: Case, advice: Advice) -> tuple[Advice, Outlook | None]:
    """Carry a model up to the TAC year, noting what had to be assumed on the way."""
    settings = case.settings
    outlook = Outlook.of(case.run, settings, advice.points, case.last_tac_t)
    if outlook is None:
        return advice, None
    if case.basis.series not in (None, LEGAL):
        raise ZapasError("A model forecasts the commercial stock only. Take series out of basis.")
    if case.year < outlook.forecast.year:
        raise _too_early(case, outlook.forecast.year)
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


def _too_early(case: Case, earliest: int) -> ZapasError:
    if not (case.settings.correction and case.year == earliest - 1):
        return case.wrong_year(earliest)
    return ZapasError(
        'Assessment "{assessment}" takes the catch of {year} for that of a whole year, so it '
        "cannot correct that year's TAC. Set its last_year to {before}.",
        assessment=case.run.assessment,
        year=case.year,
        before=case.year - 1,
    )


def _points(case: Case) -> Points:
    chosen = case.wanted_points.basis or case.settings.basis
    run = case.runs[chosen.assessment] if chosen else None
    # Numbers become tonnes as the forecast's do, whichever run the rules are read from.
    own = estimates.mean_weight_kg(case.run) if case.settings.basis else None
    weight = own or case.inputs.mean_weight_kg
    return points.in_tonnes(case.wanted_points, run, chosen, weight)


def _stated_rule(case: Case) -> Rule:
    settings = case.settings
    target = settings.target_rate
    assert target is not None
    # An outside estimate has its percentiles by a lognormal.
    spread = case.forecasts or adapter(case.run.method).role == "external"
    value = target.value or estimates.parameter(case.run, str(target.rule))
    if value is None:
        raise NoAdviceError(note("no_fmsy", assessment=case.run.assessment))
    return Rule(
        target_rate=Sourced(value=value * target.times, **target.model_dump(exclude={"value"})),
        limit_rate=_sourced(settings.limit_rate),
        percentile=settings.percentile if spread else 50,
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
