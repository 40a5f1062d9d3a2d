"""An evaluation's figures in two short tables, and what its scenarios assume."""

from collections.abc import Iterator

from reports.advice.evaluation.words import judged_years, risk_text, rule_title, scenario_title
from reports.common.blocks import Table
from reports.common.language import Language
from warehouse.results.evaluation import Evaluation, RuleName


def tables(evaluation: Evaluation, _: Language) -> list[Table]:
    by_scenario = [_by_scenario(evaluation, _)] if evaluation.scenarios[1:] else []
    return [_by_rule(evaluation, _), *by_scenario]


def _by_rule(evaluation: Evaluation, _: Language) -> Table:
    def row(rule: RuleName, rate: float | None) -> list[str]:
        def value(metric: str) -> float | None:
            return evaluation.metric(metric, rule, rate).value

        risk = evaluation.metric("risk", rule, rate)
        error = f" ± {_.number(100 * risk.se, 1)}" if risk.se else ""
        return [
            rule_title(evaluation, rule, rate, _),
            risk_text(risk.value or 0, evaluation, _) + error,
            _.estimate(value("catch_t")),
            _.estimate(value("biomass_t")),
            _.percent(value("catch_variation")),
            _.percent(value("closed_share")),
        ]

    return Table(
        caption=_(
            "The rules in closed loop, {years}: {scenario}",
            years=judged_years(evaluation),
            scenario=scenario_title(evaluation.verdict.scenario, _).lower(),
        ),
        header=[
            *(_("Rule and rate"), _("Risk"), _("Catch, t"), _("Stock, t")),
            *(_("Yearly change in catch"), _("Years closed")),
        ],
        rows=[row(*each) for each in evaluation.rules],
        note=_(
            "The risk is given with its Monte Carlo error, in percentage points. Catch and stock "
            "are medians of the simulated stocks' yearly means."
        ),
        runs=[evaluation.inputs.run],
    )


def _by_scenario(evaluation: Evaluation, _: Language) -> Table:
    def row(rule: RuleName, rate: float | None) -> list[str]:
        risks = (evaluation.metric("risk", rule, rate, each) for each in evaluation.scenarios)
        cells = (risk_text(each.value or 0, evaluation, _) for each in risks)
        return [rule_title(evaluation, rule, rate, _), *cells]

    return Table(
        caption=_(
            "The risk of a stock under the limit in each scenario, {years}",
            years=judged_years(evaluation),
        ),
        header=[_("Rule and rate"), *(scenario_title(each, _) for each in evaluation.scenarios)],
        rows=[row(*each) for each in evaluation.rules],
        note=" ".join(_assumed(evaluation, _)),
        runs=[evaluation.inputs.run],
    )


def _assumed(evaluation: Evaluation, _: Language) -> Iterator[str]:
    given, tried = evaluation.inputs.settings, evaluation.scenarios
    if "poor_recruitment" in tried:
        yield _.ngettext(
            "Poor recruitment: recruits, or the stock's growth rate, are {share} of the usual for "
            "{n} year.",
            "Poor recruitment: recruits, or the stock's growth rate, are {share} of the usual for "
            "{n} years.",
            given["poor_recruitment_years"],
            share=_.percent(given["poor_recruitment_share"]),
        )
    if "unreported_catch" in tried:
        yield _(
            "Unreported catch: {share} more than the TAC is taken, unseen.",
            share=_.percent(given["unreported_share"]),
        )
    if "catchability_creep" in tried:
        yield _(
            "Creeping catchability: every index rises by {share} a year, unseen.",
            share=_.level(given["creep_per_year"]),
        )
    if "mortality_event" in tried:
        yield _.ngettext(
            "Mass mortality: {share} of the stock dies, about once in {n} year.",
            "Mass mortality: {share} of the stock dies, about once in {n} years.",
            round(given["mortality_every_years"]),
            share=_.percent(given["mortality_share"]),
        )
