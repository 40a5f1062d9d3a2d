"""The study in benchmarks/coverage, on too few stocks to say anything of the methods."""

from benchmarks.coverage.study import CASES, summary, table
from benchmarks.coverage.trials import judge
from zapas.adapters.registry import METHODS
from zapas_core.estimates import Check, Estimate


def test_every_method_has_a_row_for_each_case_and_one_where_its_assumptions_hold():
    header, _, *rows = table(CASES, stocks=1)
    assert set(CASES) == {*METHODS, "state_space"} - {"external"}
    assert len(rows) == sum(map(len, CASES.values()))
    assert {row.count("|") for row in rows} == {header.count("|")}
    assert all(any(case.assumptions_hold for case in cases) for cases in CASES.values())


def test_the_shares_are_counted_as_the_table_says():
    def raised(name, verdict):
        return [Check(name, "", None, None, verdict, "")]

    def stock(value, lower, upper):
        return Estimate(quantity="biomass", unit="t", value=value, lower=lower, upper=upper)

    trials = [
        judge(stock(110, 90, None), 100, raised("cv", "warn")),
        judge(stock(120, 101, 140), 100, raised("exploitation_rate", "warn")),
        judge(stock(50, None, 99), 100, raised("cv", "warn")),
        judge(None, 100, raised("slope", "fail")),
    ]
    assert summary(trials) == ["75%", "+10%", "33%", "75%", "25%", "25%", "`cv`"]
