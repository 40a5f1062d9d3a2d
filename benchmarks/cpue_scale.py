"""Time and peak memory of `zapas assess STOCK cpue_glm` on up to ten million simulated reports.

    python -m benchmarks.cpue_scale [MILLIONS...]

The whole command is measured in a process of its own: start-up, the query, the fit and storing
the run with its inputs. It needs Linux or macOS.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

MEMORY_TARGET = 2e9
# Seconds for each report may grow this much from the smallest size to the largest.
LINEAR = 1.5


def write_reports(count: int, path: Path) -> None:
    import duckdb

    from benchmarks.cpue import lognormal_reports

    reports = duckdb.from_df(lognormal_reports(count))
    reports.select("* REPLACE (date::DATE AS date)").write_csv(str(path))


def zapas(*arguments: str | Path) -> tuple[float, float]:
    """CPU seconds and peak bytes of one command."""
    command = [sys.executable, "-m", "zapas", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: {' '.join(command)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def main(sizes: list[float]) -> int:
    rates, peaks = [], []
    for millions in sizes:
        with tempfile.TemporaryDirectory() as folder:
            table, db = Path(folder) / "reports.csv", Path(folder) / "zapas.duckdb"
            # A child starts from its parent's peak memory, so this process stays small.
            writer = multiprocessing.Process(
                target=write_reports, args=(int(millions * 1e6), table)
            )
            writer.start()
            writer.join()
            zapas("import", "daily_reports", table, "--stock", "simulated", "--db", db)
            seconds, peak = zapas("assess", "simulated", "cpue_glm", "--db", db)
        print(f"{millions:g} million reports: {seconds:.1f} CPU seconds, {peak / 1e9:.2f} GB")
        rates.append(seconds / millions)
        peaks.append(peak)
    met = max(peaks) < MEMORY_TARGET and rates[-1] <= LINEAR * rates[0]
    print(f"Target, under 2 GB in linear time: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(sorted(map(float, sys.argv[1:])) or [2.5, 5, 10]))
