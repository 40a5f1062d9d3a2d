import pytest

from warehouse.export.queries import query_rows
from warehouse.records.masking import mask_predicate, mask_settings
from warehouse.records.subsets import Subset, select
from warehouse.storage.database import Warehouse
from zapas.api.records import import_records
from zapas_core.errors import WarehouseError


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("queries")
    for stock, rows in {
        "crab": ["2020-01-05,A,1,9", "2020-01-06,B,2,10", "2020-01-07,B,4,"],
        "other": ["2020-01-05,A,100,calm"],
    }.items():
        path = folder / f"{stock}.csv"
        path.write_text("\n".join(["date,vessel,catch_t,wind", *rows]), encoding="utf-8")
        import_records("daily_reports", path, stock=stock, db=folder / "zapas.duckdb")
    return Warehouse.at(folder / "zapas.duckdb")


def total(warehouse, where):
    subset = Subset("daily_reports", "crab", where)
    return select(warehouse, subset, "SELECT sum(catch_t) FROM subset").iloc[0, 0]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("DELETE FROM store.daily_reports", "can only read"),
        ("SET enable_external_access = true", "can only read"),
        ("COPY stocks TO 'copied.csv'", "can only read"),
        ("SELECT 'я'; SELECT 2", "several statements"),
        ("PIVOT stocks ON stock; DROP VIEW stocks", "several statements"),
        ("FROM read_csv('{folder}/crab.csv')", "reach a file"),
        ("SELECT nope FROM stocks", '"nope" not found'),
        ("-- nothing", "empty"),
    ],
)
def test_users_sql_only_reads_the_warehouse(warehouse, query, message):
    with pytest.raises(WarehouseError, match=message):
        query_rows(warehouse, query.format(folder=warehouse.path.parent.as_posix()))


def test_a_query_is_stopped_at_its_limits(warehouse):
    with pytest.raises(WarehouseError, match=r"limit of 0\.2 s"):
        query_rows(warehouse, "SELECT sum(hash(range)) FROM range(1e13::BIGINT)", max_seconds=0.2)
    with pytest.raises(WarehouseError, match="more than 10 rows"):
        query_rows(warehouse, "FROM range(1e13::BIGINT)", max_rows=10)


def test_a_pivot_and_a_closing_semicolon_are_one_statement(warehouse):
    query = "PIVOT daily_reports ON vessel USING sum(catch_t) GROUP BY stock ORDER BY stock; "
    assert query_rows(warehouse, query) == (
        ["stock", "A", "B"],
        [("crab", 1, 6), ("other", 100, None)],
    )


def test_a_predicate_cannot_widen_the_stock(warehouse):
    assert total(warehouse, "true OR stock = 'other' -- all") == 7


def test_a_kept_column_is_a_number_though_another_stock_has_text_there(warehouse):
    assert total(warehouse, "wind > 9") == 2


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("true) OR (true", "not one SQL condition"),
        ("true; DROP VIEW stocks", "not one SQL condition"),
        ("catch_t", "not true or false"),
        ("depth < 5", "The columns of daily_reports are: .*depth_m.*wind"),
        ("vessel > 3", "cannot be used"),
        ("vessel IN (SELECT vessel FROM read_csv('crab.csv'))", "reach a file"),
    ],
)
def test_a_bad_predicate_is_explained(warehouse, where, message):
    with pytest.raises(WarehouseError, match=message):
        total(warehouse, where)


@pytest.mark.parametrize(
    ("predicate", "masked"),
    [
        ("vessel <> 'Борей' AND gear = 'trap'", "vessel <> '…' AND gear = 'trap'"),
        ("year = 2020 OR lower(vessel) LIKE 'a and b%'", "year = 2020 OR lower(vessel) LIKE '…'"),
        ("vessel BETWEEN '1' AND '5' AND lat > 3", "vessel BETWEEN '…' AND '…' AND lat > 3"),
        ("ship IN ('Борей', 'x') -- not Борей", "ship IN ('…', '…') "),
        ("file NOT LIKE '%борей_2019%' AND gear = 'trap'", "file NOT LIKE '…' AND gear = 'trap'"),
        ("upper(owner) <> 'ООО БОРЕЙ'", "upper(owner) <> '…'"),
        ("vessel <> 1_204 AND area = 'Борейский'", "vessel <> '…' AND area = 'Борейский'"),
    ],
)
def test_a_printed_subset_names_no_vessel(predicate, masked):
    assert mask_predicate(predicate, {"Борей"}) == masked
    assert mask_settings({"exclude": predicate, "n": 3}, {"Борей"}) == {"exclude": masked, "n": 3}
