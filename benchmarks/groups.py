"""Time a survey of a million measured crab in 20 groups against the same survey already summed.

    python -m benchmarks.groups [SPECIMENS]

Each figure is of a whole `zapas assess` process, with the default 10,000 replicates. Half of the
groups need large_claw, and nine weights in ten come from size. Needs Linux or macOS.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from benchmarks.importing import measure

YEARS, TOWS, STRATA = 30, 375, 5
INTERCEPT, SLOPE = -2.9, 1.25

RECORDS = """
SET enable_progress_bar = false;
CREATE MACRO chance(i, salt) AS (hash(i * 16 + salt) % 1000000 + 0.5) / 1e6;
CREATE TABLE strata AS SELECT 'S' || i AS stratum, 20000 + 5000 * i AS area_km2
FROM range({strata}) AS strata(i);
CREATE TABLE tows AS
SELECT 1995 + i // {tows} AS year, i % {tows} + 1 AS haul, 'S' || i % {strata} AS stratum,
       round(0.04 + 0.01 * chance(i, 0), 5) AS swept_area_km2
FROM range({years} * {tows}) AS tows(i);
CREATE TABLE specimens AS
SELECT 1995 + i % {years} AS year, 1 + floor(0.8 * {tows} * chance(i, 1) ** 2)::INTEGER AS haul,
       if(chance(i, 2) < 0.6, 'male', 'female') AS sex,
       round(30 + 130 * chance(i, 3), 1) AS carapace_width_mm,
       if(sex = 'male' AND chance(i, 4) < 0.2, round(
           exp({intercept} + if(chance(i, 5) < chance(i, 3), 0.15, -0.15))
           * carapace_width_mm ** {slope}, 1
       ), NULL) AS chela_height_mm,
       if(chance(i, 6) < 0.1, round(
           3e-7 * carapace_width_mm ** 3 * (0.9 + chance(i, 7) / 5), 4
       ), NULL) AS weight_kg,
       if(chance(i, 8) < 0.2, 2.5, 1) AS sampling_factor
FROM range({specimens}) AS specimens(i);
"""
# Each group's catch in each tow, as the run of the measured crab stored it.
SUMMED = """
SELECT year, haul, stratum, swept_area_km2, stage,
       coalesce(sum(number), 0) AS catch_n, coalesce(sum(kg), 0) AS catch_kg
FROM tows
CROSS JOIN (SELECT unnest($names) AS stage, generate_subscripts($names, 1) AS place)
LEFT JOIN (
    SELECT year, haul::INTEGER AS haul, strpos(membership, '1') AS place, number, kg FROM catches
) USING (year, haul, place)
GROUP BY ALL
"""
TOTALS = """
SELECT quantity, series, year, value FROM estimates
WHERE method = 'swept_area' AND quantity IN ('abundance', 'biomass')
"""


def groups() -> dict[str, str]:
    """Ten classes of females, and five of males with each claw."""
    kinds = {
        "female": ("sex = 'female'", 13),
        "small": ("sex = 'male' AND NOT large_claw", 27),
        "large": ("sex = 'male' AND large_claw", 27),
    }
    return {
        f"{name}_{low}": f"{kind} AND carapace_width_mm >= {low}"
        + (f" AND carapace_width_mm < {low + step}" if low + step < 160 else "")
        for name, (kind, step) in kinds.items()
        for low in range(30, 160, step)
    }


def load(connection: duckdb.DuckDBPyConnection, db: Path, *kinds: str) -> None:
    for kind in kinds:
        file = db.with_name(f"{kind}.csv")
        connection.table(kind).write_csv(str(file))
        measure("-m", "zapas", "import", kind, file, "--stock", "crab", "--db", db)


def stored_catches(db: Path, file: Path) -> None:
    with duckdb.connect(db, read_only=True) as connection:
        query = (
            "SELECT content FROM store.run_tables JOIN store.parquet USING (sha256) WHERE name = ?"
        )
        [(content,)] = connection.execute(query, ["catches"]).fetchall()
    file.write_bytes(content)


def totals(db: Path) -> dict[tuple[object, ...], float]:
    with duckdb.connect(db, read_only=True) as connection:
        return {tuple(key): value for *key, value in connection.sql(TOTALS).fetchall()}


def main(specimens: int) -> None:
    sizes = {"years": YEARS, "tows": TOWS, "strata": STRATA, "specimens": specimens}
    assess = ["-m", "zapas", "assess", "crab"]
    table = ", ".join(f"{name} = {json.dumps(sql)}" for name, sql in groups().items())
    with TemporaryDirectory() as name, duckdb.connect() as connection:
        raw, summed, catches = (Path(name, each) for each in ("raw.db", "summed.db", "c.parquet"))
        connection.execute(RECORDS.format(intercept=INTERCEPT, slope=SLOPE, **sizes))
        load(connection, raw, "strata", "tows", "specimens")
        line = ["--set", f"intercept={INTERCEPT}", "--set", f"slope={SLOPE}"]
        measure(*assess, "claw_maturity", *line, "--db", raw)
        costs = {
            "Measured": measure(*assess, "swept_area", f"--set=groups={{{table}}}", "--db", raw)
        }

        stored_catches(raw, catches)
        connection.read_parquet(str(catches)).create("catches")
        connection.execute(f"CREATE TABLE hauls AS {SUMMED}", {"names": sorted(groups())})
        load(connection, summed, "strata", "hauls")
        costs["Summed"] = measure(*assess, "swept_area", "--db", summed)

        ours, theirs = totals(raw), totals(summed)
        if ours.keys() != theirs.keys() or any(abs(ours[k] / theirs[k] - 1) > 1e-6 for k in ours):
            raise SystemExit("the two surveys did not give the same totals")
    print("| Survey | Wall s | CPU s | Peak MB |\n|---|---|---|---|")
    for survey, cost in costs.items():
        print(f"| {survey} | {cost.wall:.1f} | {cost.cpu:.1f} | {cost.megabytes:,.0f} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
