"""Polynomial-window Leslie: its speed, and the critical values of its outlier test.

python -m benchmarks.polynomial             time and profile a season of 2,000 reports
python -m benchmarks.polynomial --critical  simulate the critical values
"""

import argparse
import cProfile
import pstats
import time

import numpy as np

from methods.polynomial.assess import assess
from methods.polynomial.critical import ALPHA, SIMULATED_GAPS, simulate_gaps
from methods.polynomial.engine import CUBIC, LINE
from methods.polynomial.settings import PolynomialSettings
from methods.simulation.season import Season, mixed_fleet, simulate_season


def timing() -> None:
    season = Season(days=100, slow_start_days=14, catchability=7e-7)
    reports = simulate_season(season, mixed_fleet(24, seed=1), seed=1).reports
    settings = PolynomialSettings()
    seconds = []
    for _ in range(6):
        start = time.process_time()
        assess(reports, settings)
        seconds.append(time.process_time() - start)
    print(f"{len(reports)} reports, {settings.replicates} replicates, in CPU seconds:")
    print(f"first call {seconds[0]:.2f}, median of later ones {np.median(seconds[1:]):.2f}")
    with cProfile.Profile(time.process_time) as profile:
        assess(reports, settings)
    pstats.Stats(profile).strip_dirs().sort_stats("cumulative").print_stats(12)


def critical() -> None:
    rng = np.random.default_rng(1)
    for size, *_ in SIMULATED_GAPS:
        samples = min(100_000, 30_000_000 // size)
        values = [
            f"{np.quantile(simulate_gaps(size, degree, samples, rng), 1 - ALPHA):.3f}"
            if size >= degree + 5
            else "np.inf"
            for degree in (LINE, CUBIC)
        ]
        print(f"    ({size}, {', '.join(values)}),")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--critical", action="store_true")
    arguments = parser.parse_args()
    if arguments.critical:
        critical()
    else:
        timing()


if __name__ == "__main__":
    main()
