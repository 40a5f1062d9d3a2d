"""Time `zapas import` against DuckDB's bare CREATE TABLE AS, on simulated daily reports.

    python benchmarks/importing.py [ROWS...]        1,000,000 and 10,000,000 by default

Each figure is of a whole process, from its start to a closed database file. Needs Linux or macOS.
"""

import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

# A thousand vessels report every day. Positions have four decimals, so few values repeat.
REPORTS = """
SELECT DATE '1995-01-01' + (i // 1000)::INTEGER AS date,
       'Борей-' || i % 1000 AS vessel,
       ['Корякский берег', 'Олюторский залив', 'Мыс Наварин'][1 + i % 3] AS area,
       round(60 + hash(i, 1) % 20000 / 1e4, 4) AS lat,
       round(170 + hash(i, 2) % 40000 / 1e4, 4) AS lon,
       50 + hash(i, 3) % 200 AS depth_m,
       100 + hash(i, 4) % 500 AS effort,
       round(1 + hash(i, 5) % 9000 / 1e3, 3) AS catch_t
FROM range({rows}) AS reports(i)
"""
IN_RUSSIAN = """
SELECT strftime(date, '%d.%m.%Y') AS Дата, vessel AS Судно, area AS Район,
       replace(lat::VARCHAR, '.', ',') AS Широта, replace(lon::VARCHAR, '.', ',') AS Долгота,
       depth_m AS "Глубина, м", effort AS "Количество ловушек",
       replace(catch_t::VARCHAR, '.', ',') AS "Вылов, т"
FROM ({reports})
"""
BARE = """
import sys, duckdb
with duckdb.connect(sys.argv[2]) as connection:
    connection.execute("SET enable_progress_bar = false")
    connection.execute("CREATE TABLE reports AS FROM read_csv(?)", [sys.argv[1]])
"""


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float


def measure(*arguments: object) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=sys.stderr) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments} failed")
    peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)


def write_files(folder: Path, rows: int) -> tuple[Path, Path]:
    clean, draft, russian = (folder / f"{name}.csv" for name in ("clean", "draft", "windows-1251"))
    reports = REPORTS.format(rows=rows)
    duckdb.execute("SET enable_progress_bar = false")
    duckdb.sql(reports).write_csv(str(clean))
    duckdb.sql(IN_RUSSIAN.format(reports=reports)).write_csv(str(draft), sep=";")
    with (
        draft.open(encoding="utf-8") as source,
        russian.open("w", encoding="cp1251", newline="\r\n") as copy,
    ):
        shutil.copyfileobj(source, copy)
    draft.unlink()
    return clean, russian


def contents(file: Path, table: str) -> object:
    columns = "date, vessel, area, lat, lon, depth_m::DOUBLE, effort::DOUBLE, catch_t"
    with duckdb.connect(file, read_only=True) as connection:
        connection.execute("SET enable_progress_bar = false")
        return connection.sql(f"SELECT count(*), sum(hash({columns})) FROM {table}").fetchall()


def main(sizes: list[int]) -> None:
    print(
        "| Rows | Load | Wall s | CPU s | Wall ratio | CPU ratio | Peak MB |\n" + "|---" * 7 + "|"
    )
    for rows in sizes:
        with TemporaryDirectory() as name:
            folder = Path(name)
            files = write_files(folder, rows)
            bare = measure("-c", BARE, files[0], folder / "bare.duckdb")
            costs = {"CREATE TABLE AS": bare}
            for file in files:
                db = file.with_suffix(".duckdb")
                command = ["import", "daily_reports", file, "--stock", "crab", "--db", db]
                costs[f"zapas import, {file.stem}"] = measure("-m", "zapas", *command)
                if contents(db, "daily_reports") != contents(folder / "bare.duckdb", "reports"):
                    raise SystemExit(f"{file.name} did not load to the same records")
            for load, cost in costs.items():
                print(
                    f"| {rows:,} | {load} | {cost.wall:.1f} | {cost.cpu:.1f} "
                    f"| {cost.wall / bare.wall:.1f} | {cost.cpu / bare.cpu:.1f} "
                    f"| {cost.megabytes:,.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [1_000_000, 10_000_000])
