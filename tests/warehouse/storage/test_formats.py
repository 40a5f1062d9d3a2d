"""A warehouse of each released format opens whole."""

from pathlib import Path

import duckdb
import pytest

import zapas
from tests.warehouse.formats.write import FOLDER, write
from warehouse.storage.database import Warehouse
from warehouse.storage.dictionary import TABLES
from warehouse.storage.schema import migrations

VERSIONS = sorted(int(path.stem) for path in FOLDER.glob("*.sql"))
LAYOUT = """
    SELECT table_schema, table_name, column_name, data_type FROM information_schema.columns
    WHERE table_schema = 'store' ORDER BY ALL
"""


def undo_the_correction(cli):
    cli("undo", cli.sql("FROM imports WHERE file = 'mended.csv'")["import"].item())


def test_todays_format_is_frozen_and_no_released_migration_has_been_edited(tmp_path):
    assert list(range(1, len(migrations()) + 1)) == VERSIONS
    write(VERSIONS[-1], tmp_path / "frozen.duckdb")
    with Warehouse.at(tmp_path / "new.duckdb").write(create=True) as connection:
        layout = connection.execute(LAYOUT).fetchall()
    with duckdb.connect(tmp_path / "frozen.duckdb") as connection:
        assert connection.execute(LAYOUT).fetchall() == layout


@pytest.mark.parametrize("version", VERSIONS)
def test_a_released_warehouse_opens_whole(cli, version):
    write(version, cli.db)
    with duckdb.connect(cli.db, read_only=True) as connection:
        released = {
            table: connection.sql(f"FROM {table} ORDER BY ALL").df()
            for (table,) in connection.sql("SHOW TABLES").fetchall()
        }
    assert set(released) <= set(TABLES)
    for table, rows in released.items():
        columns = ", ".join(f'"{name}"' for name in rows)
        assert len(rows), table
        assert cli.sql(f"SELECT {columns} FROM {table} ORDER BY ALL").equals(rows), table

    assert set(zapas.verify()["verdict"]) == {"same"}
    cli("report", "crab", "--format", "html")
    report = Path("zapas-reports/crab.en.html").read_text(encoding="utf-8")
    assert f"{released['advice']['tac_t'][0]:,.0f}" in report
    undo_the_correction(cli)
    assert list(cli.sql("FROM catches WHERE year = 2020")["catch_t"]) == [200]


def test_what_was_signed_in_a_released_warehouse_comes_back(cli):
    write(2, cli.db)
    with duckdb.connect(cli.db, read_only=True) as connection:
        [(name, year, content)] = connection.sql(
            "SELECT name, year, content FROM store.signed_files WHERE format = 'html'"
        ).fetchall()
    undo_the_correction(cli)
    cli("report", "crab", "--year", year, "--out", "signed")
    assert Path("signed", name).read_bytes() == content
    assert b"Few recruits were seen." in content
    assert list(cli.sql("FROM signed_advice")["tac_t"]) == [240]


def test_specimens_kept_columns_fill_the_columns_that_took_their_names(cli):
    write(1, cli.db)
    with duckdb.connect(cli.db) as connection:
        connection.execute("""
            UPDATE store.specimens
            SET kept = MAP {'sex': 'M', 'weight_kg': '0.8', 'date': '3/4/20'};
            INSERT INTO store.kept_columns BY NAME
            SELECT import, stock, 'specimens' AS kind, unnest(map_keys(kept)) AS name,
                   false AS is_numeric
            FROM store.specimens
        """)
    found = cli.sql("SELECT sex, weight_kg, date IS NULL, sex_in_file, date_in_file FROM specimens")
    assert found.to_numpy().tolist() == [["male", 0.8, True, "M", "3/4/20"]]
