"""Weight from size, W = a * size^b in kilograms and millimetres, for each sex."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from methods.swept_area.records import UNNAMED
from methods.swept_area.settings import SweptAreaSettings

SEXES = ("male", "female")
FEWEST_WEIGHED = 10
FEWEST_SIZES = 3


@dataclass(frozen=True)
class Curve:
    """A fitted `a` includes the lognormal correction, so the curve gives the mean weight."""

    a: float
    b: float
    log_sd: float | None = None

    @property
    def given(self) -> bool:
        return self.log_sd is None


def curves(weighed: pd.DataFrame, settings: SweptAreaSettings) -> dict[str, Curve]:
    """The curve of each sex that has one. `UNNAMED` is for animals of unknown sex.

    `weighed` has a row for each sex and millimetre: `animals`, and their sums of `x` (log size),
    `y` (log weight), `xx`, `xy` and `yy`. One sex never borrows the other's curve.
    """
    given = {sex: Curve(a, settings.weight_b[sex]) for sex, a in settings.weight_a.items()}
    found = {
        sex: given.get(sex) or given.get("all") or _fitted(weighed[weighed["sex"] == sex])
        for sex in SEXES
    }
    found[UNNAMED] = given.get("all") or _fitted(weighed) or _between(list(given.values()))
    return {sex: curve for sex, curve in found.items() if curve}


def _fitted(weighed: pd.DataFrame) -> Curve | None:
    """Least squares on the logs. exp(s² / 2) turns the median weight into the mean."""
    n, x, y, xx, xy, yy = weighed[["animals", "x", "y", "xx", "xy", "yy"]].to_numpy(float).sum(0)
    if n < FEWEST_WEIGHED or weighed["size_mm"].nunique() < FEWEST_SIZES:
        return None
    b = (xy - x * y / n) / (xx - x * x / n)
    variance = max(yy - y * y / n - b * (xy - x * y / n), 0) / (n - 2)
    return Curve(float(np.exp((y - b * x) / n + variance / 2)), float(b), float(variance**0.5))


def _between(given: list[Curve]) -> Curve | None:
    """The curve that gives the geometric mean of their weights."""
    if not given:
        return None
    log_a, b = np.mean([(np.log(each.a), each.b) for each in given], axis=0)
    return Curve(float(np.exp(log_a)), float(b))
