"""The names of an evaluation's rules, scenarios and periods, and its figures in words."""

from reports.common.language import NO_BREAK, Language, year_span
from warehouse.results.evaluation import Evaluation, RuleName
from zapas_core.messages import N_

SCENARIOS = {
    "base": N_("base conditions"),
    "poor_recruitment": N_("poor recruitment"),
    "unreported_catch": N_("unreported catch"),
    "catchability_creep": N_("creeping catchability"),
    "mortality_event": N_("mass mortality"),
}
_YEARS_BEFORE = {"short": 0, "medium": 5, "long": 15}


def scenario_title(scenario: str, _: Language) -> str:
    name = _(SCENARIOS[scenario])
    return name[0].upper() + name[1:]


def rule_title(evaluation: Evaluation, rule: RuleName, rate: float | None, _: Language) -> str:
    if rule == "no_fishing":
        return _("No fishing")
    if rate is None:
        return _("The rule as set")
    if rule == "traditional":
        return _("Traditional {rate} of the survey", rate=rate_text(rate, _))
    if rate == evaluation.verdict.rate:
        return _("The rule as set, {rate}", rate=rate_text(rate, _))
    return _("The rule at {rate}", rate=rate_text(rate, _))


def judged_years(evaluation: Evaluation) -> str:
    """The calendar years of the verdict's period."""
    first, years = evaluation.results.first_year, evaluation.inputs.settings["years"]
    return year_span([first + _YEARS_BEFORE[evaluation.verdict.period], first + years - 1])


def rate_text(rate: float, _: Language) -> str:
    return _.level(round(rate, 3))


def risk_text(risk: float, evaluation: Evaluation, _: Language) -> str:
    """So many replicates cannot show that a thing is impossible, or certain."""
    least = max(1 / evaluation.replicates, 0.001)
    if risk < least / 2:
        return "<" + rate_text(least, _)
    return ">" + rate_text(1 - least, _) if risk > 1 - least / 2 else rate_text(risk, _)


def catch_text(catch_t: float, _: Language) -> str:
    return f"{_.estimate(catch_t)}{NO_BREAK}{_.unit('t')}"
