"""The years in which future surveys take place: each series goes on as it has lately gone."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from zapas_core.arrays import Floats

RECENT_YEARS = 10
# A series has ended once it is more than this many years overdue.
OVERDUE_YEARS = 2


def schedule(pasts: Sequence[Floats], years: int) -> Floats:
    """The stated errors (years, series) after the last model year; NaN is no survey.

    Each of `pasts` is the same by model year.
    """
    future = np.full((years, len(pasts)), np.nan)
    for column in np.flatnonzero(still_going(pasts)).tolist():
        future[:, column] = _continued(pasts[column], years)
    return future


def still_going(pasts: Sequence[Floats]) -> list[bool]:
    """Which series go on. If all have ended, the latest is taken up again."""
    seen = [np.flatnonzero(np.isfinite(past)) for past in pasts]
    going = [_is_going(rows, len(past)) for rows, past in zip(seen, pasts, strict=True)]
    latest = max(rows[-1] for rows in seen if rows.size)
    return going if any(going) else [latest in rows for rows in seen]


def _recent(rows: np.ndarray) -> np.ndarray:
    """The last ten years' observations, and at least two if there are two."""
    return rows[-max(int((rows >= rows[-1] - RECENT_YEARS).sum()), 2) :]


def _is_going(rows: np.ndarray, years: int) -> bool:
    if rows.size < 2:
        return False
    return bool(years - 1 - rows[-1] < np.diff(_recent(rows)).max() + OVERDUE_YEARS)


def _continued(past: Floats, years: int) -> Floats:
    """The recent intervals between observations come round again, with their errors."""
    rows = np.flatnonzero(np.isfinite(past))
    recent, future = _recent(rows), np.full(years, np.nan)
    pattern = list(zip(np.diff(recent), past[recent[1:]], strict=True)) or [(1, past[rows[-1]])]
    year = rows[-1] - len(past)
    for interval, se_log in cycle(pattern):
        year += interval
        if year >= years:
            break
        if year >= 0:
            future[year] = se_log
    return future
