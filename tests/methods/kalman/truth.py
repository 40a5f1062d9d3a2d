"""Seasons simulated from the Kalman model's own equations, with none of its code."""

import numpy as np
import pandas as pd

BIOMASS, CATCHABILITY = 5000.0, 0.002


def flowing_season(
    seed, *, days=90, flow=30.0, persistence=1.0, sigma_flow=0.0, sigma_rate=0.4, pulses=True
):
    """Daily totals, with the true `flow`. In `pulses`, 14 vessels and 2 take turns of 15 days."""
    rng = np.random.default_rng(seed)
    stock, rows = BIOMASS, []
    for day in range(days):
        vessels = (2 if day // 15 % 2 else 14) if pulses else 8
        catch = max(vessels * (CATCHABILITY * stock + rng.normal(0, sigma_rate)), 0.0)
        rows.append((catch, vessels, flow))
        stock += flow - catch
        flow = persistence * flow + rng.normal(0, sigma_flow)
    totals = pd.DataFrame(rows, columns=["catch_t", "effort", "flow"])
    return totals.assign(
        date=pd.date_range("2024-09-02", periods=days),
        included_catch_t=totals["catch_t"],
        catch_with_effort_t=totals["catch_t"],
        vessel_days=totals["effort"],
    )
