"""A model's results as a run keeps them."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from zapas_core.arrays import Floats


@dataclass(frozen=True)
class StoredFit:
    """`estimates` has the fields of `Estimate`, and `tables` the run's `fits` and `peels`.
    `level` is that of all their limits."""

    estimates: pd.DataFrame
    tables: Mapping[str, pd.DataFrame]
    level: float

    def rows(self, quantity: str, series: str | None = None) -> pd.DataFrame:
        rows = self.estimates[self.estimates["quantity"] == quantity]
        own = rows["series"].isna() if series is None else rows["series"] == series
        return rows[own].sort_values("year")

    def yearly(self, quantity: str, series: str | None = None) -> Floats:
        values: Floats = self.rows(quantity, series)["value"].to_numpy(dtype=float)
        return values

    def value(self, quantity: str, series: str | None = None) -> float:
        """Zero if the model has no such estimate."""
        return float(np.nansum(self.yearly(quantity, series)))

    def log_sd(self, rows: pd.DataFrame) -> float:
        """That of a lognormal with the last row's limits; zero if it has none."""
        lower, upper = rows[["lower", "upper"]].to_numpy(dtype=float)[-1]
        width = 2 * NormalDist().inv_cdf((1 + self.level) / 2)
        return float(np.log(upper / lower) / width) if lower > 0 else 0.0

    def catchability(self, of: str | None, series: str, stock: Floats, seed: int) -> Floats:
        """A catchability for each draw of the last `stock` that `series` follows.

        A run keeps no draws of it, but has the spread of log q and of the fitted log(q B):

            cov(log q, log B) = (var(log q B) - var(log q) - var(log B)) / 2
        """
        median, log_sd = self.value("catchability", of), self.log_sd(self.rows("catchability", of))
        logs, fits = np.log(stock), self.tables["fits"]
        spread, fitted = float(logs.std()), self.log_sd(fits[fits["series"] == series])
        if not (log_sd > 0 and spread > 0):
            return np.full(stock.size, median)
        correlation = np.clip((fitted**2 - log_sd**2 - spread**2) / (2 * log_sd * spread), -1, 1)
        shared = correlation * (logs - np.median(logs)) / spread
        own = np.sqrt(1 - correlation**2) * np.random.default_rng(seed).standard_normal(stock.size)
        draws: Floats = median * np.exp(log_sd * (shared + own))
        return draws

    def revisions(self, column: str, years: range, whole: Floats) -> Floats:
        """log(peel / whole fit) in each peel's last year, in year order."""
        peels = self.tables["peels"].sort_values("year")
        ends = peels[(peels["year"] == peels["last_year"]) & (peels["year"] < years[-1])]
        rows = ends["year"].to_numpy(dtype=np.int64) - years[0]
        revisions: Floats = np.log(ends[column].to_numpy(dtype=float) / whole[rows])
        return revisions
