import subprocess
import sys
import threading
from pathlib import Path

import duckdb
import pytest

from warehouse.export.exporting import export
from warehouse.export.queries import query_rows
from warehouse.records.stocks import Stock, Zone, list_stocks, list_zones, save_stock, save_zone
from warehouse.storage import locks, schema
from warehouse.storage.database import Warehouse
from warehouse.storage.dictionary import KEPT, TABLES
from zapas_core.errors import ConfidentialError, WarehouseError


@pytest.fixture
def warehouse(empty_warehouse):
    save_stock(empty_warehouse, Stock("crab", zone="61.05.4"))
    return empty_warehouse


def ids(warehouse):
    return [stock.id for stock in list_stocks(warehouse)]


def test_every_public_name_has_stock_zone_and_comments(warehouse):
    with duckdb.connect(warehouse.path, read_only=True) as outside:
        views = dict(
            outside.sql(
                "SELECT view_name, comment FROM duckdb_views() "
                "WHERE schema_name = 'main' AND NOT internal"
            ).fetchall()
        )
        assert views == TABLES
        for name in views:
            columns = dict(
                outside.execute(
                    "SELECT column_name, comment FROM duckdb_columns() "
                    "WHERE schema_name = 'main' AND table_name = ?",
                    [name],
                ).fetchall()
            )
            assert {"zone"} | ({"stock"} if name != "zones" else set()) <= set(columns)
            assert not {None, "", KEPT} & set(columns.values()), name


def test_a_newer_format_is_refused_untouched(warehouse):
    with duckdb.connect(warehouse.path) as outside:
        outside.execute("UPDATE store.format SET version = 99")
    before = warehouse.path.read_bytes()
    for use in (list_stocks, lambda w: save_stock(w, Stock("other"))):
        with pytest.raises(WarehouseError, match=r"format version 99.*newer Zapas"):
            use(warehouse)
    assert warehouse.path.read_bytes() == before


@pytest.mark.parametrize("foreign", ["duckdb", "text"])
def test_somebody_elses_file_is_refused_untouched(tmp_path, foreign):
    path = tmp_path / "mine.duckdb"
    if foreign == "duckdb":
        with duckdb.connect(path) as outside:
            outside.execute("CREATE TABLE mine AS SELECT 1 AS one")
    else:
        path.write_text("year,catch\n" * 1000, encoding="utf-8")
    before = path.read_bytes()
    with pytest.raises(WarehouseError, match="left as it is"):
        save_stock(Warehouse.at(path), Stock("crab"))
    assert path.read_bytes() == before


def test_an_older_file_is_migrated_when_it_is_read(warehouse, monkeypatch):
    later = [*schema.migrations(), "ALTER TABLE store.zones ADD COLUMN added INTEGER DEFAULT 7"]
    monkeypatch.setattr(schema, "migrations", lambda: later)
    assert ids(warehouse) == ["crab"]
    _, rows = query_rows(
        warehouse, "SELECT version, max(added) FROM store.format, store.zones GROUP BY 1"
    )
    assert rows == [(len(later), 7)]


def test_a_failed_migration_leaves_the_old_version(warehouse, monkeypatch):
    known = schema.migrations()
    with monkeypatch.context() as patch:
        patch.setattr(schema, "migrations", lambda: [*known, "DELETE FROM store.stocks; FROM nope"])
        with pytest.raises(duckdb.Error):
            ids(warehouse)
    assert ids(warehouse) == ["crab"]


def test_a_failed_write_changes_nothing(warehouse):
    before = warehouse.path.read_bytes()
    with pytest.raises(ZeroDivisionError), warehouse.write():
        save_stock(warehouse, Stock("other"))
        raise ZeroDivisionError
    assert warehouse.path.read_bytes() == before


def test_a_failed_first_write_leaves_no_warehouse(tmp_path):
    warehouse = Warehouse.at(tmp_path / "zapas.duckdb")
    with pytest.raises(ZeroDivisionError), warehouse.write(create=True):
        raise ZeroDivisionError
    assert {path.name for path in tmp_path.iterdir()} <= {"zapas.duckdb.lock"}
    with pytest.raises(WarehouseError, match="There is no warehouse"):
        ids(warehouse)


def test_threads_read_and_write_in_turn(warehouse):
    seen = []

    def work(number):
        save_stock(warehouse, Stock(f"s{number}"))
        seen.append(f"s{number}" in ids(warehouse))

    threads = [threading.Thread(target=work, args=(number,)) for number in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert seen == [True] * 4
    assert len(ids(warehouse)) == 5


def test_an_outside_client_is_named_after_a_bounded_wait(warehouse, monkeypatch):
    monkeypatch.setenv("ZAPAS_WAIT", "0.3")
    script = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", script, warehouse.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as holder:
        holder.stdout.readline()
        with pytest.raises(WarehouseError, match=r"is held by .*PID \d+"):
            ids(warehouse)
        holder.communicate(b"\n")
    assert ids(warehouse) == ["crab"]


def test_a_shared_warehouse_refuses_changes_and_sql(warehouse):
    with pytest.raises(ConfidentialError):
        save_stock(warehouse.as_shared(), Stock("other"))
    with pytest.raises(ConfidentialError):
        query_rows(warehouse.as_shared(), "FROM daily_reports")


@pytest.mark.parametrize("stock", ["../up", "a/b", "", " a", "CRAB"])
def test_an_id_that_could_not_be_a_file_of_its_own_is_refused(warehouse, stock):
    with pytest.raises(WarehouseError, match="id"):
        save_stock(warehouse, Stock(stock))


def test_a_new_subzone_falls_under_its_zone(warehouse):
    save_stock(warehouse, Stock("other", zone="61.05.9"))
    assert list_zones(warehouse)["61.05.9"].parent == "61.05"
    with pytest.raises(WarehouseError, match="within itself"):
        save_zone(warehouse, Zone("61.05", parent="61.05.9"))


def test_a_warehouse_is_not_named_as_its_schema_but_a_table_export_may_be(warehouse, tmp_path):
    with pytest.raises(WarehouseError, match='cannot be named "store"'):
        save_stock(Warehouse.at(tmp_path / "Store.duckdb"), Stock("crab"))
    with pytest.raises(WarehouseError, match='cannot be named "store"'):
        export(warehouse, tmp_path / "store.duckdb", "duckdb")
    export(warehouse, tmp_path / "store.csv", "csv", tables=["stocks"])
    assert "crab,61.05.4" in (tmp_path / "store.csv").read_text(encoding="utf-8")


def failing_once(action, error):
    errors = [error]

    def act(*arguments, **options):
        if errors:
            raise errors.pop()
        return action(*arguments, **options)

    return act


@pytest.mark.parametrize(
    "error",
    [
        duckdb.IOException('IO Error: Cannot open file "z": Файл занят другим процессом.'),
        UnicodeDecodeError("utf-8", "Файл занят".encode("cp1251"), 0, 1, "invalid byte"),
    ],
)
def test_a_held_file_is_waited_for_on_a_russian_windows(warehouse, monkeypatch, error):
    monkeypatch.setattr(locks, "_WINDOWS", True)
    monkeypatch.setattr(duckdb, "connect", failing_once(duckdb.connect, error))
    assert ids(warehouse) == ["crab"]


def test_a_new_warehouse_outlasts_a_virus_scanner(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "replace", failing_once(Path.replace, PermissionError()))
    made = Warehouse.at(tmp_path / "zapas.duckdb")
    save_stock(made, Stock("crab"))
    assert ids(made) == ["crab"]
