"""Leslie with a Kalman filter: its bias, coverage and time on simulated seasons.

python -m benchmarks.kalman N    N seasons for each case
"""

import argparse
import time

import numpy as np

from methods.depletion.fit import Stock
from methods.kalman.assess import kalman_leslie
from methods.kalman.settings import KalmanSettings
from tests.methods.kalman_truth import BIOMASS, flowing_season

CASES = {
    "no flow, fitted with none": ({"flow": 0}, {"flow": False}),
    "no flow": ({"flow": 0}, {}),
    "steady inflow": ({}, {}),
    "fading inflow": ({"flow": 80, "persistence": 0.96}, {}),
    "random inflow": ({"persistence": 0.9, "sigma_flow": 10}, {}),
    "steady inflow, even effort": ({"pulses": False}, {}),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seasons", type=int)
    seasons = parser.parse_args().seasons
    print(f"{'':27} estimates  median bias  95% limits  failed a check  CPU s each")
    for name, (truth, settings) in CASES.items():
        rows, start = [], time.process_time()
        for seed in range(seasons):
            days = flowing_season(seed, **truth)
            result = kalman_leslie(days, KalmanSettings.model_validate(settings))
            if isinstance(stock := result.fits[0].outcome, Stock):
                found = stock.biomass
                held = (found.lower or 0) <= BIOMASS <= (found.upper or np.inf)
                failed = any(check.verdict == "fail" for check in result.checks)
                rows.append((found.value / BIOMASS - 1, held, failed))
        bias, holds, fails = np.array(rows).T
        print(
            f"{name:27} {len(rows):9} {np.median(bias):+12.1%} {holds.mean():11.1%} "
            f"{fails.mean():15.0%} {(time.process_time() - start) / seasons:11.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
