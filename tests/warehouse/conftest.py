import shutil

import pytest

from warehouse.storage.database import Warehouse
from zapas.api.records import import_records


@pytest.fixture
def empty_warehouse(bare_tables, cli):
    """The warehouse of `cli`, copied and not made anew."""
    return Warehouse.at(shutil.copyfile(bare_tables[0], cli.db))


@pytest.fixture
def kept_open(empty_warehouse):
    """Imports join one transaction, and so the file is opened and written once."""
    with empty_warehouse.write():
        yield


@pytest.fixture(scope="session")
def two_stocks(tmp_path_factory):
    """A warehouse to read, not to change."""
    folder = tmp_path_factory.mktemp("queries")
    for stock, rows in {
        "crab": ["2020-01-05,A,1,9", "2020-01-06,B,2,10", "2020-01-07,B,4,"],
        "other": ["2020-01-05,A,100,calm"],
    }.items():
        path = folder / f"{stock}.csv"
        path.write_text("\n".join(["date,vessel,catch_t,wind", *rows]), encoding="utf-8")
        import_records("daily_reports", path, stock=stock, db=folder / "zapas.duckdb")
    return Warehouse.at(folder / "zapas.duckdb")
