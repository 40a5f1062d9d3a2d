"""The layer that the dashboard and the report share, on figures that can be checked by hand."""

from dataclasses import replace
from datetime import datetime

import pandas as pd
import pytest

from reports.advice.summary import probability
from reports.common import theme
from reports.common.blocks import Figure, Table
from reports.common.dossier import Assessed, Dossier
from reports.common.language import Language
from reports.common.presentation import Presentation
from reports.methods.checks import checks_blocks
from reports.stock.comparison import base_years, compared, comparison_blocks
from reports.stock.fishery import exploitation, fishery, latest_uptake
from reports.stock.series import Series, lead_series
from reports.stock.series_chart import distinct_colours
from reports.stock.status import latest_estimate, stock_status, stock_trend
from warehouse.records.stocks import Stock
from warehouse.results.advice import Note, Points, ReferencePoint
from warehouse.results.runs import CHECK_COLUMNS, ESTIMATE_COLUMNS, Run
from zapas_core.messages import year_spans

EN = Language("en")
CATCHES = ["year", "catch_t", "catch_n", "tac_t", "reported_t", "vessels", "catch_sources"]
PUBLISHED = ["quantity", "year", "value", "lower", "upper", "unit", "source"]


def rows(values, quantity="biomass", **more):
    return [
        {"quantity": quantity, "year": year, "value": value} | more
        for year, value in enumerate(values, start=2020)
    ]


def assessed(name, estimates, scope="whole", checks=(), colour=theme.BLUE):
    numbers = dict.fromkeys(["value", "lower", "upper", "level"], float) | {"year": "Int64"}
    run = Run(
        *(len(name), "crab", name, name, None, {}, None, "01-01", None, "0", datetime(2025, 1, 1)),
        *((), (), (), False),
        pd.DataFrame(estimates, columns=ESTIMATE_COLUMNS).astype(numbers | {"survey": "str"}),
        pd.DataFrame(checks, columns=CHECK_COLUMNS).astype({"year": "Int64", "survey": "str"}),
        *((), None),
    )
    return Assessed(run, Presentation(name, "Measures.", (), (), scope, 3, colour, None, None))


def dossier(*runs, limit=None, target=None, catches=(), published=()):
    def point(tonnes):
        return tonnes and ReferencePoint(tonnes=tonnes, derivation=Note(code="", text=""))

    return Dossier(
        stock=Stock("crab", mean_weight_kg=2.0),
        zone=None,
        assessed=runs,
        basis=None,
        basis_survey=None,
        catches=pd.DataFrame(catches, columns=CATCHES, dtype=float).astype({"year": int}),
        published=pd.DataFrame(published, columns=PUBLISHED),
        points=Points(limit=point(limit), target=point(target)),
        advice=None,
        advice_out_of_date=False,
    )


def check(year, verdict, value=1.0):
    wording = {"name": "cv", "title": "CV", "next_step": "Look."}
    return wording | {"year": year, "verdict": verdict, "value": value, "threshold": 0.4}


def only(kind, blocks):
    return [block for block in blocks if isinstance(block, kind)]


@pytest.mark.parametrize(
    ("stock", "limit", "target", "level", "word"),
    [
        (100, 100, 200, "danger", "Under the limit"),
        (101, 100, 200, "caution", "Under the target"),
        (200, 100, 200, "good", "Over the target"),
        (150, 100, None, "good", "Over the limit"),
        (150, None, 200, "caution", "Under the target"),
        (150, None, None, "unknown", "Status unknown"),
    ],
)
def test_status_follows_the_break_points(stock, limit, target, level, word):
    status = stock_status(dossier(assessed("a", rows([stock])), limit=limit, target=target), EN)
    assert (status.level, status.word) == (level, word)


@pytest.mark.parametrize(
    "run",
    [
        assessed("ground", rows([500]), scope="available"),
        assessed("failed", rows([500]), checks=[check(2020, "fail")]),
        assessed("failed as a whole", rows([500]), checks=[check(None, "fail")]),
        assessed("numbers", rows([500], "abundance")),
    ],
)
def test_a_figure_that_cannot_be_trusted_or_compared_gives_no_status(run):
    assert stock_status(dossier(run, limit=100), EN).level == "unknown"


def test_another_method_does_not_stand_in_for_a_basis_with_no_estimate():
    basis = assessed("model", rows([None]))
    stock = replace(dossier(basis, assessed("a", rows([500])), limit=100), basis=basis)
    assert stock_status(stock, EN).level == "unknown"


@pytest.mark.parametrize(
    ("values", "direction", "change"),
    [
        ([900, 90, 100, 110, 50], "falling", -0.5),
        ([1000, 1000, 1000, 102, 106, 109], "steady", 109 / 102 - 1),
        ([100, 94, 88, 84, 80], "falling", -0.2),
        ([100, 50, 70], "steady", -0.3),
        ([100, 105], "steady", 0.05),
        ([100, 100, 130], "rising", 0.3),
        ([100], "unknown", None),
        ([0, 10], "unknown", None),
    ],
)
def test_the_trend_is_what_a_reader_sees_in_the_last_years(values, direction, change):
    trend = stock_trend(dossier(assessed("a", rows(values))), EN)
    assert (trend.direction, trend.change) == (direction, pytest.approx(change))


def test_the_trend_owns_up_to_a_wide_interval():
    def trend(**limits):
        return stock_trend(dossier(assessed("a", rows([100, 300], level=0.95, **limits))), EN)

    assert trend(lower=50).direction == "unknown"
    assert trend(lower=50, upper=900).word == "No clear trend"
    assert trend(lower=200, upper=400).sentence == "From 2020 to 2021 the stock rose by 200%."


def test_a_depletion_limit_under_the_catch_is_cut_off_and_marked():
    estimates = rows([1000], lower=-200, level=0.95) + rows([0.3], "exploitation_rate")
    stock = dossier(assessed("a", estimates, scope="available"))
    assert latest_estimate(stock, EN).interval.startswith("95% interval: 300*–∞")
    [figure] = only(Figure, comparison_blocks(stock, EN))
    assert "cut off at the catch" in figure.caption
    assert "runs off the chart" in figure.caption


def test_numbers_and_weights_share_a_chart_only_when_relative():
    stock = dossier(assessed("a", rows([10, 20])), assessed("b", rows([4e6, 2e6], "abundance")))
    blocks = comparison_blocks(stock, EN)
    assert "relative to its own value in 2021" in only(Figure, blocks)[0].caption
    assert only(Table, blocks)[0].rows == [["b", "2", "—", "—", "—", "—"]]
    relative = only(Figure, comparison_blocks(stock, EN, 2020))[0].data
    assert relative["value"].tolist() == [1, 2, 1, 0.5]
    assert set(relative["series"]) == {"a (weight)", "b (numbers)"}


def test_ratios_and_correlation_leave_out_failed_years():
    ground = assessed("b", rows([5, 15, 10, 20, 999]), "available", [check(2024, "fail")])
    stock = dossier(ground, assessed("a", rows([10, 20, 30, 40, 50])))
    # Deviations (-15, -5, 5, 15) and (-7.5, 2.5, -2.5, 7.5): r = 200 / sqrt(500 * 125).
    assert only(Table, comparison_blocks(stock, EN))[0].rows == [
        ["b", "4", "0", "0.50", "0.33–0.75", "0.80"]
    ]
    assert base_years(compared(stock, EN))[0] == 2023


def test_published_catches_and_limits_are_not_taken_for_stock_size():
    figures = [(name, 2020, 5.0, None, None, "t", "X") for name in ("tac", "catch", "Blim", "ssb")]
    assert [each.label for each in compared(dossier(published=figures), EN)] == ["X: ssb"]


def test_a_year_with_only_a_tac_has_no_catch():
    catches = [
        {"year": 2020, "catch_t": 30, "tac_t": 40, "reported_t": 29},
        {"year": 2021, "catch_n": 5000},
        {"year": 2022, "tac_t": 50},
        {"year": 2023, "tac_t": 50, "reported_t": 7},
    ]
    stock = dossier(assessed("a", rows([100, 100, 100])), catches=catches)
    assert fishery(stock)["origin"].tolist() == ["annual", "counted", "", "reported"]
    assert exploitation(stock, EN).usable.to_dict() == {2020: 0.3, 2021: 0.1}
    assert (latest_uptake(stock).year, latest_uptake(stock).share) == (2020, 0.75)


def test_a_check_repeated_over_years_takes_one_row():
    checks = [check(year, "warn", year - 2000) for year in (2010, 2011, 2012, 2015)]
    run = assessed("a", rows([1]), checks=[*checks, check(2016, "fail"), check(2017, "pass")]).run
    [table] = only(Table, checks_blocks(run, EN))
    assert [row[1:4] for row in table.rows] == [
        ["Failed", "2016", "1"],
        ["Warning", "2010–2012, 2015", "10 … 15"],
    ]
    assert year_spans([]) == ""


def test_an_empty_stock_says_that_it_is_not_assessed():
    assert lead_series(dossier(), EN) is None
    assert stock_status(dossier(), EN).word == "Not assessed"


def test_a_risk_is_never_given_as_nil_or_certain():
    assert [probability(p, EN) for p in (0, 0.111, 1, None)] == ["<0.1%", "11.1%", ">99.9%", "—"]


def test_runs_of_one_method_get_colours_that_no_other_series_has():
    usual = [theme.ORANGE, theme.ORANGE, theme.INDIGO, theme.ORANGE]
    colours = distinct_colours([Series("", "t", each, None, "", None) for each in usual])
    assert len(set(colours)) == 4
    assert colours[::2] == usual[::2]
