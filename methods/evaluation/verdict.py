"""Whether the rule is safe, what would be, and what breaks it."""

from collections.abc import Sequence

from methods.evaluation.results import MetricRow, RuleName, Trial, Verdict
from methods.evaluation.rule import RuleToTest
from methods.evaluation.settings import Scenario

USUAL_MAX_RISK = 0.05


def verdict(rows: Sequence[MetricRow], tested: RuleToTest, rate: float | None) -> Verdict:
    """`rate` is the stock file's own."""
    period = rows[-1].period
    last = [row for row in rows if row.period == period]
    risks = {Trial(r.rule, r.rate, r.scenario): r for r in last if r.metric == "risk"}
    catches = {Trial(r.rule, r.rate, r.scenario): r for r in last if r.metric == "catch_t"}
    scenarios = list(dict.fromkeys(row.scenario for row in rows))
    main: Scenario = "base" if "base" in scenarios else scenarios[0]
    stated = tested.limits.max_risk
    max_risk = USUAL_MAX_RISK if stated is None else stated

    def risk(rule: RuleName, rate: float | None, scenario: Scenario = main) -> float:
        return risks[Trial(rule, rate, scenario)].value or 0.0

    def catch_t(rule: RuleName, rate: float | None) -> float:
        return catches[Trial(rule, rate, main)].value or 0.0

    rates = {row.rate for row in rows if row.rule == "stock_file" and row.rate is not None}
    safe_rate = max((each for each in rates if risk("stock_file", each) <= max_risk), default=None)
    safe_catch_t = None if safe_rate is None else catch_t("stock_file", safe_rate)
    others = {each: risk("stock_file", rate, each) for each in scenarios if each != main}
    worst_first = sorted(others, key=lambda each: -others[each])
    return Verdict(
        period=period,
        scenario=main,
        max_risk=max_risk,
        max_risk_stated=stated is not None,
        rate=rate,
        risk=risk("stock_file", rate),
        risk_se=risks[Trial("stock_file", rate, main)].se or 0.0,
        catch_t=catch_t("stock_file", rate),
        safe=risk("stock_file", rate) <= max_risk,
        safe_rate=safe_rate,
        safe_catch_t=safe_catch_t,
        catch_cost_t=None if safe_catch_t is None else catch_t("stock_file", rate) - safe_catch_t,
        broken_by=tuple(each for each in worst_first if others[each] > max_risk),
        traditional_risk=risk("traditional", tested.traditional_rate),
        traditional_catch_t=catch_t("traditional", tested.traditional_rate),
        no_fishing_risk=risk("no_fishing", 0.0),
        no_fishing_fails=risk("no_fishing", 0.0) > max_risk,
    )
