import pytest

from warehouse.storage.kinds import KINDS

TYPES = {"text": "VARCHAR", "number": "DOUBLE", "year": "INTEGER", "date": "DATE"}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_kinds_definition_agrees_with_its_table(two_stocks, kind):
    with two_stocks.read() as connection:
        table = connection.sql(f"FROM store.{kind.name}")
        stored = dict(zip(table.columns, map(str, table.types), strict=True))
    for bookkeeping in ("flags", "import", "line", "kept", "replaced_by"):
        del stored[bookkeeping]
    assert stored == {name: TYPES[column.type] for name, column in kind.columns.items()}
    starter = set(kind.starter.split(","))
    assert {*kind.key, *kind.one_of, *kind.alike, *starter} <= stored.keys()
    assert all(starter.intersection(need) for need in kind.needs)
