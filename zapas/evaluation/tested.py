"""The rule of a piece of advice, as the closed loop takes it."""

from collections.abc import Iterator

from methods.advice.rule import HarvestRule
from methods.advice.tac import Limits
from methods.evaluation.rule import TRADITIONAL_RATE, Indexed, RuleToTest
from methods.shared.operating import Truth
from warehouse.results.advice import Advice, Note, ReferencePoint, Sourced
from warehouse.results.runs import Run
from zapas.advice.case import Case
from zapas.advice.indexed import index_inputs
from zapas.advice.interim import interim_catches
from zapas.advice.notes import NoAdviceError
from zapas_core.errors import ZapasError
from zapas_core.messages import N_


def rule_to_test(advice: Advice, case: Case, run: Run, truth: Truth) -> RuleToTest:
    """`case` is the advice's own, and `truth` is made from `run`."""
    settings, points, stated = case.settings, advice.points, advice.rule
    caps = stated or advice.index_rule
    assert caps is not None
    target_rate = stated.target_rate if stated else None
    wanted = settings.index_rule
    return RuleToTest(
        rule=HarvestRule(
            _value(target_rate) or 0.0,
            _value(stated.limit_rate if stated else None) or 0.0,
            points.limit_t,
            points.target_t,
        ),
        limits=Limits(
            last_tac_t=advice.last_tac_t,
            max_increase=_value(caps.max_increase),
            max_decrease=_value(caps.max_decrease),
            available_t=advice.available.value_t if advice.available else None,
            max_risk=settings.max_risk.value if settings.max_risk else None,
        ),
        interim_t=_interim_t(advice, case, run, truth),
        percentile=stated.percentile if stated else 50,
        limit_in_bmsy=_in_bmsy(points.limit, run),
        target_in_bmsy=_in_bmsy(points.target, run),
        rate_in_fmsy=target_rate.times if target_rate and target_rate.rule else None,
        traditional_rate=settings.traditional_rate.value
        if settings.traditional_rate
        else TRADITIONAL_RATE,
        indexed=Indexed(*index_inputs(case, wanted)) if wanted else None,
    )


def reservations(advice: Advice, run: Run) -> Iterator[Note]:
    """Where the test is not quite one of this advice."""
    limit = advice.points.limit
    assert limit is not None
    warnings = {
        "recommended": (
            advice.recommendation is not None,
            N_("The test is of the rule, not of the figure that the authors recommend."),
        ),
        "correction": (
            advice.correction,
            N_(
                "The advice is a correction, so every simulated TAC is set on data as fresh as "
                "this one's. That flatters a rule which is usually applied a year earlier."
            ),
        ),
        "truth_failed": (
            bool(run.checks_that("fail")),
            N_("The model that serves as the true stock has failed a check."),
        ),
        "limit_from_another": (
            limit.run not in (None, run.id),
            N_(
                "The limit is read from another assessment than the true stock, and may be on "
                "another scale."
            ),
        ),
    }
    for code, (holds, text) in warnings.items():
        if holds:
            yield Note(code=code, text=text, warning=True)
    if _in_bmsy(limit, run):
        said = N_("Each simulated stock is measured against the limit that its own Bmsy gives.")
        yield Note(code="limit_by_draw", text=said)
    elif limit.rule:
        said = N_("The limit stays at today's figure, whatever later assessments would show.")
        yield Note(code="limit_fixed", text=said)


def _interim_t(advice: Advice, case: Case, run: Run, truth: Truth) -> list[float]:
    """An index rule's advice has no forecast, so its catches are found as a forecast's are."""
    if advice.rule:
        return [each.catch_t for each in advice.interim]
    if advice.year < truth.first_year:
        raise ZapasError(
            'The model "{assessment}" already has the catch of {year}, the year of the advice. Set '
            "its last_year earlier, or advise on a later year.",
            assessment=run.assessment,
            year=advice.year,
        )
    years, given = range(truth.first_year, advice.year), case.settings.interim_catch_t
    try:
        found, _notes = interim_catches(
            years, run, truth.last_data_year, case.inputs.history, given
        )
    except NoAdviceError as none:
        raise ZapasError(none.reason.message) from None
    return [each.catch_t for each in found]


def _in_bmsy(point: ReferencePoint | None, run: Run) -> float | None:
    return point.times if point and (point.rule, point.run) == ("bmsy", run.id) else None


def _value(given: Sourced | None) -> float | None:
    return None if given is None else given.value
