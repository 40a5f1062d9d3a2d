"""Opening, committing and closing a warehouse cost more than these small assessments do."""

import pytest

from warehouse.storage.database import Warehouse


@pytest.fixture(scope="module")
def open_warehouse(tmp_path_factory):
    warehouse = Warehouse.at(tmp_path_factory.mktemp("open") / "zapas.duckdb")
    with warehouse.write(create=True):
        pass
    with warehouse.write() as connection:
        yield warehouse, connection


@pytest.fixture
def one_transaction(cli, open_warehouse):
    """Every call of `cli` joins one transaction on an empty warehouse, which is then undone."""
    warehouse, connection = open_warehouse
    cli.db, cli.sql = warehouse.path, lambda query: connection.execute(query).df()
    yield
    connection.rollback()
    connection.begin()
