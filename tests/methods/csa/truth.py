"""Simulated stocks for catch-survey analysis, by the papers' equations and none of our engine."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

FIRST_YEAR = 2000
WEIGHT_KG = 0.8
M, TERMINAL, RATIO, Q, Q_CPUE = 0.34, 0.57, 0.6, 2e-7, 4e-7
STAGES = {
    "terminal_moult": ["small", "legal_small", "large"],
    "three_stage": ["pre", "recruit", "post"],
    "two_stage": ["recruit", "post"],
}


@dataclass
class Truth:
    indices: pd.DataFrame
    catches: pd.DataFrame
    legal: np.ndarray
    settings: dict


def commercial(structure, stages):
    return stages[-1] if structure == "terminal_moult" else stages[-2] + stages[-1]


def survivors(structure, stages, catch, *, m=M, r=TERMINAL, p=1.0, ratio=RATIO, tau=0.5):
    """Next year's stages, all but the youngest."""
    s = np.exp(-m)
    escaped = (commercial(structure, stages) * s**tau - catch) * s ** (1 - tau)
    if structure == "two_stage":
        return [escaped]
    if structure == "three_stage":
        return [ratio * stages[0], escaped]
    n1, n2, _ = stages
    return [(p * (1 - r) * n1 + (1 - p * r) * n2) * s, escaped + p * r * (n1 + n2) * s]


def simulate(structure, seed, *, years=25, sigma=0.2, cpue_sigma=None, tau=0.5, delta=0.0, p=1.0):
    rng = np.random.default_rng(seed)
    names, absolute = STAGES[structure], structure == "terminal_moult"
    older = [12e6, 25e6][3 - len(names) :]
    rows, catches, legal = [], [], []
    for index, year in enumerate(range(FIRST_YEAR, FIRST_YEAR + years)):
        stages = [20e6 * rng.lognormal(0, 0.6), *older]
        legal.append(commercial(structure, stages))
        catches.append((year, legal[-1] * (0.25 + 0.2 * np.sin(index / 2.5))))
        seen = np.array(stages) * np.exp(-M * delta)
        if tau < delta:
            seen[-1] -= catches[-1][1] * np.exp(-M * (delta - tau))
        seen *= (1e-6 if absolute else Q) * rng.lognormal(0, sigma, len(names))
        unit = "million crab" if absolute else "crab per pot"
        rows += [(year, name, value, unit) for name, value in zip(names, seen, strict=True)]
        if cpue_sigma is not None:
            rows.append((year, "cpue", Q_CPUE * legal[-1] * rng.lognormal(0, cpue_sigma), "n/trap"))
        older = survivors(structure, stages, catches[-1][1], tau=tau, p=p)
    settings = {"structure": structure, "stages": names, "fishery_time": tau}
    settings |= {"survey_time": delta} if absolute else {"natural_mortality": M}
    if cpue_sigma is not None:
        settings["cpue"] = "cpue"
    return Truth(
        pd.DataFrame(rows, columns=["year", "series", "value", "unit"]),
        pd.DataFrame(catches, columns=["year", "catch_n"]),
        np.array(legal),
        settings | {"mean_weight_kg": WEIGHT_KG},
    )
