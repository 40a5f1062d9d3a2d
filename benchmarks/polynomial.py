"""Polynomial-window Leslie: its speed, and its bias and coverage on simulated seasons.

python -m benchmarks.polynomial               time and profile a season of 2,000 reports
python -m benchmarks.polynomial --coverage N  estimates against the truth, N seasons for each case
python -m benchmarks.polynomial --critical    simulate the outlier test's critical values
"""

import argparse
import cProfile
import pstats
import time

import numpy as np

from methods.depletion.fit import Stock
from methods.polynomial.assess import polynomial_leslie
from methods.polynomial.critical import ALPHA, SIMULATED_GAPS, simulate_gaps
from methods.polynomial.engine import CUBIC, LINE
from methods.polynomial.fit import window_spread
from methods.polynomial.settings import PolynomialSettings
from methods.simulation.season import Season, mixed_fleet, simulate_season

# Each case is a season, the size of its fleet, and what K adds up.
CASES = {
    "Leslie's assumptions": (Season(), 12, "actual"),
    "slow start, 14 days": (Season(slow_start_days=14), 12, "actual"),
    "slow start, standardised K": (Season(slow_start_days=14), 12, "standardised"),
    "slow start, 63% caught": (Season(slow_start_days=10, catchability=3e-6), 12, "actual"),
    "slow start, late arrivals": (Season(slow_start_days=10, arrival_days=20), 12, "actual"),
    "daily weather": (Season(weather_sd=0.15), 12, "actual"),
    "lasting weather": (Season(weather_sd=0.15, weather_persistence=0.6), 12, "actual"),
    "10% caught": (Season(catchability=3e-7), 12, "actual"),
    "1% caught": (Season(catchability=3e-8), 12, "actual"),
    "lone vessel": (Season(catchability=2e-5), 1, "actual"),
    "five days": (Season(days=5, catchability=2e-5), 12, "actual"),
    "late immigration": (Season(migration_t_per_day=80, migration_from_day=55), 12, "actual"),
}
WARNINGS_OF_BIAS = ("slope_p", "window_drift", "late_catch", "autocorrelation_p", "vessel_timing")


def timing() -> None:
    season = Season(days=100, slow_start_days=14, catchability=7e-7)
    reports = simulate_season(season, mixed_fleet(24, seed=1), seed=1).reports
    settings = PolynomialSettings()
    seconds = []
    for _ in range(6):
        start = time.process_time()
        polynomial_leslie(reports, settings)
        seconds.append(time.process_time() - start)
    print(f"{len(reports)} reports, {settings.replicates} replicates, in CPU seconds:")
    print(f"first call {seconds[0]:.2f}, median of later ones {np.median(seconds[1:]):.2f}")
    with cProfile.Profile(time.process_time) as profile:
        polynomial_leslie(reports, settings)
    pstats.Stats(profile).strip_dirs().sort_stats("cumulative").print_stats(12)


def coverage(seasons: int) -> None:
    """Shares are of the seasons that gave an estimate."""
    print(f"{'':28} estimates  median bias  95% limits  open above  published 90%  warned")
    for name, (season, vessels, cumulative) in CASES.items():
        settings = PolynomialSettings.model_validate({"cumulative": cumulative, "replicates": 400})
        truth, rows = season.biomass_t, []
        for seed in range(seasons):
            fleet = mixed_fleet(vessels, seed=seed)
            reports = simulate_season(season, fleet, seed=100_000 + seed).reports
            result = polynomial_leslie(reports, settings)
            stock, trace = result.fits[0].outcome, result.fits[0].trace
            if not isinstance(stock, Stock) or trace is None:
                continue
            found, spread = stock.biomass, window_spread(stock.biomass.value, trace)
            rows.append(
                (
                    found.value / truth - 1,
                    (found.lower or 0) <= truth <= (found.upper or np.inf),
                    found.upper is None,
                    (spread.lower or 0) <= truth <= (spread.upper or 0),
                    any(c.verdict != "pass" for c in result.checks if c.name in WARNINGS_OF_BIAS),
                )
            )
        table = np.array(rows)
        held, unbounded, published, warned = table[:, 1:].mean(axis=0)
        print(
            f"{name:28} {len(rows):9} {np.median(table[:, 0]):+12.1%} {held:11.1%} "
            f"{unbounded:11.0%} {published:14.0%} {warned:7.0%}",
            flush=True,
        )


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
    parser.add_argument("--coverage", type=int, metavar="N")
    parser.add_argument("--critical", action="store_true")
    arguments = parser.parse_args()
    if arguments.critical:
        critical()
    elif arguments.coverage:
        coverage(arguments.coverage)
    else:
        timing()


if __name__ == "__main__":
    main()
