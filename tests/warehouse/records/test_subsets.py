import pytest

from warehouse.records.subsets import Subset, select
from zapas_core.errors import WarehouseError


def total(warehouse, where):
    subset = Subset("daily_reports", "crab", where)
    return select(warehouse, subset, "SELECT sum(catch_t) FROM subset").iloc[0, 0]


def test_a_predicate_cannot_widen_the_stock(two_stocks):
    assert total(two_stocks, "true OR stock = 'other' -- all") == 7


def test_a_kept_column_is_a_number_though_another_stock_has_text_there(two_stocks):
    assert total(two_stocks, "wind > 9") == 2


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
def test_a_bad_predicate_is_explained(two_stocks, where, message):
    with pytest.raises(WarehouseError, match=message):
        total(two_stocks, where)
