"""Freeze today's format as `N.sql`, once, before it is released.

python -m tests.warehouse.formats.freeze

The warehouse holds a simulated stock with every kind of record, a kept column, a flag, a rejected
row, a replaced and an undone import, three runs, and signed advice with a recommendation and an
evaluation.
"""

import base64
import contextlib
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

import zapas
from tests.warehouse.formats.write import FOLDER
from warehouse.storage.schema import migrations
from warehouse.storage.sqltext import literal

RECIPE = """
id = "crab"
zone = "61.05.4"
name_ru = "Краб"
simulated = true
mean_weight_kg = 2
assessments.leslie = {}
assessments.swept_area.settings.replicates = 200
reference_points.limit = { tonnes = 1000, illustrative = true }
reference_points.target = { tonnes = 3000, illustrative = true }
advice.basis = "csa"
advice.target_rate = { value = 0.1, illustrative = true }
advice.hindsight_years = 1
advice.forecast_years = 2
advice.alternatives = ["swept_area"]
advice.recommend = { tonnes = 240, reason = "Few recruits were seen." }
evaluation = { assessment = "perfect", replicates = 4, years = 2, rates = [], scenarios = ["base"] }

[assessments.csa.settings]
structure = "three_stage"
stages = ["pre", "recruit", "post"]
natural_mortality = 0.2
catchability = 1.0
replicates = 100
"""


def records():
    rng = np.random.default_rng(1)
    weeks = pd.date_range("2020-03-02", periods=10, freq="7D")
    catch = (40 * 0.92 ** np.arange(10) * rng.lognormal(0, 0.03, 10)).round(1)
    levels = {"pre": 0.5, "recruit": 0.45, "post": 1.6}
    indices = [
        (year, series, round(level * rng.lognormal(0, 0.1), 3), "million crab")
        for year in range(2011, 2021)
        for series, level in levels.items()
    ]
    tables = {
        "daily_reports": {"date": weeks, "vessel": "SIM-Ёрш", "catch_t": catch, "soak": 24},
        "hauls": {"year": 2020, "haul": range(6), "stratum": "A", "swept_area_km2": 0.1},
        "tows": {"year": 2019, "haul": range(6), "stratum": "A", "swept_area_km2": 0.1},
        "strata": {"stratum": ["A"], "area_km2": 5000},
        "catches": {"year": range(2011, 2021), "catch_t": 200, "tac_t": 250},
        "specimens": {"year": [2020], "carapace_width_mm": 120, "chela_height_mm": 25},
        "published": {"quantity": ["biomass"], "value": 4000, "unit": "t", "source": "Simulated"},
    }
    tables["hauls"]["catch_kg"] = [70, 95, 60, 110, 80, 75]
    frames = {kind: pd.DataFrame(columns) for kind, columns in tables.items()}
    return frames | {"indices": pd.DataFrame(indices, columns=["year", "series", "value", "unit"])}


def build():
    for kind, frame in records().items():
        frame.to_csv(f"{kind}.csv", index=False)
        zapas.import_records(kind, [f"{kind}.csv"], stock="crab")
    Path("mended.csv").write_text("year,catch_t,tac_t\n2020,210,250\n2021,?!,1\n", encoding="utf-8")
    zapas.import_records("catches", ["mended.csv"], stock="crab", replace=True, skip_bad=True)
    Path("slip.csv").write_text("year,catch_t\n1920,5\n", encoding="utf-8")
    zapas.undo(int(zapas.import_records("catches", ["slip.csv"], stock="crab")["import"][0]))
    Path("kg.csv").write_text("year,catch_t\n2005,200000\n", encoding="utf-8")
    zapas.import_records("catches", ["kg.csv"], stock="crab")
    Path("crab.toml").write_text(RECIPE, encoding="utf-8")
    zapas.run(["crab.toml"], formats=())
    zapas.sign("crab", by="The author", formats=["html"], languages=["en"])


def dump(connection):
    connection.execute("UPDATE store.stocks SET file = 'crab.toml'")
    connection.execute("UPDATE store.imports SET file = parse_filename(file)")
    connection.execute("UPDATE store.import_sources SET path = parse_filename(path)")
    connection.execute("EXPORT DATABASE 'exported'")
    yield "-- A warehouse of simulated records, written by freeze.py. Never edit it."
    yield from in_working_order(Path("exported/schema.sql").read_text(encoding="utf-8"))
    for (table,) in connection.sql("SELECT table_name FROM duckdb_tables() ORDER BY 1").fetchall():
        columns = "sha256, content" if table == "parquet" else "COLUMNS(*)::VARCHAR"
        rows = connection.sql(f"SELECT {columns} FROM store.{table}").fetchall()
        if rows:
            values = ",\n".join(f"({', '.join(map(value, row))})" for row in rows)
            yield f"INSERT INTO store.{table} VALUES\n{values};"


def in_working_order(script):
    """DuckDB may export a view before the one that it reads."""
    waiting = [line for line in script.splitlines() if line]
    with duckdb.connect() as trial:
        for _round in range(len(waiting)):
            for statement in list(waiting):
                with contextlib.suppress(duckdb.CatalogException):
                    trial.execute(statement)
                    waiting.remove(statement)
                    yield statement
    assert not waiting


def value(cell):
    if isinstance(cell, bytes):
        return f"from_base64('{base64.b64encode(cell).decode()}')"
    return "NULL" if cell is None else literal(cell)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        build()
        with duckdb.connect("zapas.duckdb") as connection:
            script = "\n".join(dump(connection)) + "\n"
    with (FOLDER / f"{len(migrations())}.sql").open("x", encoding="utf-8", newline="\n") as file:
        file.write(script)
