import pytest

from warehouse.export.queries import query_rows
from zapas_core.errors import WarehouseError


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("DELETE FROM store.daily_reports", "can only read"),
        ("SET enable_external_access = true", "can only read"),
        ("COPY stocks TO 'copied.csv'", "can only read"),
        ("/* x */ EXPLAIN ANALYZE CREATE TEMP TABLE t AS SELECT 1", "can only read"),
        ("CREATE TEMP TABLE t AS PIVOT stocks ON stock", "can only read"),
        ("EXPLAIN FROM read_csv('{folder}/crab.csv')", "reach a file"),
        ("SELECT 'я'; SELECT 2", "several statements"),
        ("PIVOT stocks ON stock; DROP VIEW stocks", "several statements"),
        ("FROM read_csv('{folder}/crab.csv')", "reach a file"),
        ("SELECT nope FROM stocks", '"nope" not found'),
        ("-- nothing", "empty"),
    ],
)
def test_users_sql_only_reads_the_warehouse(two_stocks, query, message):
    with pytest.raises(WarehouseError, match=message):
        query_rows(two_stocks, query.format(folder=two_stocks.path.parent.as_posix()))


def test_a_query_is_stopped_at_its_limits(two_stocks):
    with pytest.raises(WarehouseError, match=r"limit of 0\.2 s"):
        query_rows(two_stocks, "SELECT sum(hash(range)) FROM range(1e13::BIGINT)", max_seconds=0.2)
    with pytest.raises(WarehouseError, match="more than 10 rows"):
        query_rows(two_stocks, "FROM range(1e13::BIGINT)", max_rows=10)


@pytest.mark.parametrize(
    "explain", ["EXPLAIN", "-- how?\nexplain analyze", "EXPLAIN (FORMAT json)"]
)
def test_a_plan_comes_line_by_line(two_stocks, explain):
    columns, rows = query_rows(two_stocks, f"{explain} (SELECT sum(catch_t) FROM daily_reports);")
    assert columns == ["query_plan"]
    assert len(rows) > 3
    assert any("daily_reports" in line for (line,) in rows)


@pytest.mark.parametrize(
    "form", ["{}; ", "-- по судам\n{} -- all", "/* a */ FROM ({})", "WITH t AS (SELECT 1) {}"]
)
def test_a_pivot_is_one_statement_that_reads(two_stocks, form):
    query = form.format(
        "PIVOT daily_reports ON vessel USING sum(catch_t) GROUP BY stock ORDER BY stock"
    )
    assert query_rows(two_stocks, query) == (
        ["stock", "A", "B"],
        [("crab", 1, 6), ("other", 100, None)],
    )
