"""What the test of a rule found, in one sentence, and how it was made."""

from reports.advice.evaluation.words import (
    SCENARIOS,
    catch_text,
    judged_years,
    rate_text,
    risk_text,
)
from reports.common.language import Language, year_span
from warehouse.results.evaluation import Evaluation
from zapas_core.messages import N_

_STANDARD_ERRORS = 1.96
_RISKS = {
    "long": N_("the long-run risk of a stock under the limit"),
    "medium": N_("the medium-term risk of a stock under the limit"),
    "short": N_("the short-term risk of a stock under the limit"),
}
_KNOWLEDGE = {
    "refit": N_(
        "Each year the model was fitted again to simulated surveys, and the rule set the TAC."
    ),
    "error": N_("Each year the rule set the TAC from the true stock with an assessment's error."),
    "perfect": N_("Each year the rule set the TAC from the true stock."),
}


def answer(evaluation: Evaluation, _: Language) -> str:
    """Whether the rule keeps the risk, at what rate and catch it would, and what breaks it."""
    if evaluation.verdict.no_fishing_fails:
        clauses = [_limit_at_fault(evaluation, _)]
    else:
        clauses = [_best_rate(evaluation, _), *_breaking(evaluation, _)]
    return "; ".join([_keeping(evaluation, _), *clauses]) + "."


def design(evaluation: Evaluation, _: Language) -> str:
    first, settings = evaluation.results.first_year, evaluation.inputs.settings
    tested = _.ngettext(
        "The rule was tested in closed loop on {n} simulated stock, over {years}.",
        "The rule was tested in closed loop on {n} simulated stocks, over {years}.",
        evaluation.replicates,
        years=year_span([first, first + settings["years"] - 1]),
    )
    known = _KNOWLEDGE[settings["assessment"]]
    if evaluation.verdict.rate is None:
        known = N_("Each year the rule set the TAC from simulated records.")
    judged = _(
        "The risk is the largest yearly share of them under the limit in {years}.",
        years=judged_years(evaluation),
    )
    return f"{tested} {judged} {_(known)}"


def is_open(risk: float, evaluation: Evaluation) -> bool:
    """Whether chance alone could have put the risk on this side of the accepted one.

    It is the score test at 5%, which unlike the risk's own error holds for a risk of zero.
    """
    bound = evaluation.verdict.max_risk
    error = (bound * (1 - bound) / evaluation.replicates) ** 0.5
    return bool(abs(risk - bound) < _STANDARD_ERRORS * error)


def _keeping(evaluation: Evaluation, _: Language) -> str:
    verdict = evaluation.verdict
    what = _(_RISKS[verdict.period])
    if verdict.scenario != "base":
        what = _("{what} with {scenario}", what=what, scenario=_(SCENARIOS[verdict.scenario]))
    bound = N_("the accepted {risk}")
    if not verdict.max_risk_stated:
        bound = N_("a customary {risk}, as no level is set")
    said = N_("The rule does not keep {what} within bounds ({risk} against {bound})")
    if is_open(verdict.risk, evaluation):
        said = N_(
            "The test leaves open whether the rule keeps {what} within bounds ({risk} against "
            "{bound}: the gap is within the simulation's error)"
        )
    elif verdict.safe:
        said = N_("The rule keeps {what} within bounds ({risk} against {bound})")
    risk, bound_text = risk_text(verdict.risk, evaluation, _), rate_text(verdict.max_risk, _)
    return _(said, what=what, risk=risk, bound=_(bound, risk=bound_text))


def _limit_at_fault(evaluation: Evaluation, _: Language) -> str:
    """Over a few years, a stock may merely not have had time to rebuild."""
    verdict = evaluation.verdict
    said = N_("even with no fishing the risk is {risk}, so the limit is at fault, not the rate")
    if is_open(verdict.no_fishing_risk, evaluation):
        said = N_("even with no fishing the risk is {risk}, so the limit may be at fault")
    elif verdict.period != "long" or verdict.scenario != "base":
        said = N_(
            "even with no fishing the risk is {risk}, so the limit is out of reach in this test, "
            "and the rate is not at fault"
        )
    return _(said, risk=risk_text(verdict.no_fishing_risk, evaluation, _))


def _best_rate(evaluation: Evaluation, _: Language) -> str:
    verdict, catch = evaluation.verdict, catch_text(evaluation.verdict.catch_t, _)
    if verdict.rate is None:
        return _("its yearly catch is {catch}", catch=catch)
    if verdict.safe_rate is None or verdict.safe_catch_t is None:
        lowest = rate_text(evaluation.rules[0][1] or 0, _)
        return _("no target rate tried stays within them, down to {rate}", rate=lowest)
    own, best = rate_text(verdict.rate, _), rate_text(verdict.safe_rate, _)
    if verdict.safe_rate == verdict.rate:
        return _(
            "its own {rate} is the highest target rate tried that stays within them, with a yearly "
            "catch of {catch}",
            rate=own,
            catch=catch,
        )
    if is_open(_risk(evaluation, verdict.safe_rate), evaluation):
        best = _("{rate} (too narrowly to be sure)", rate=best)
    elif verdict.safe_rate > verdict.rate and any(
        _risk(evaluation, verdict.safe_rate, each) > verdict.max_risk
        for each in evaluation.scenarios
    ):
        best = _("{rate} (though not in every scenario)", rate=best)
    other = catch_text(verdict.safe_catch_t, _)
    change = N_("raise the yearly catch from {catch} to {other}")
    if other == catch:
        change = N_("leave the yearly catch at {catch}")
    elif verdict.safe_catch_t < verdict.catch_t:
        change = N_("lower the yearly catch from {catch} to {other}")
    return _(
        "the highest target rate tried that stays within them is {best}, and moving there from "
        "{own} would {change}",
        best=best,
        own=own,
        change=_(change, catch=catch, other=other),
    )


def _breaking(evaluation: Evaluation, _: Language) -> list[str]:
    verdict = evaluation.verdict
    risks = {each: _risk(evaluation, verdict.rate, each) for each in evaluation.scenarios[1:]}
    if not risks:
        return []

    def named(scenarios: list[str]) -> str:
        return _.join(
            [f"{_(SCENARIOS[e])} ({risk_text(risks[e], evaluation, _)})" for e in scenarios]
        )

    worst_first = sorted(risks, key=lambda each: -risks[each])
    if not (verdict.safe or is_open(verdict.risk, evaluation)):
        worst = named(worst_first[:1])
        return [
            _("for the rule as set, the worst of the other scenarios is {scenario}", scenario=worst)
        ]
    doubtful = [each for each in worst_first if is_open(risks[each], evaluation)]
    said = []
    if broken := [each for each in verdict.broken_by if each not in doubtful]:
        said.append(_("the rule as set is broken by {scenarios}", scenarios=named(broken)))
    if doubtful:
        said.append(
            _(
                "for the rule as set it is too close to call with {scenarios}",
                scenarios=named(doubtful),
            )
        )
    return said or [_("none of the other scenarios breaks the rule as set")]


def _risk(evaluation: Evaluation, rate: float | None, scenario: str | None = None) -> float:
    return evaluation.metric("risk", "stock_file", rate, scenario).value or 0.0
