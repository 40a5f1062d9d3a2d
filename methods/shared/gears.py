"""A change in the mix of gears, which a catch rate takes for a change in the stock."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from methods.shared.seasons import EffortKind, season_years
from zapas_core.arrays import Floats
from zapas_core.estimates import Check
from zapas_core.messages import N_, Message

# The mix has changed if this share of the reports, or of the effort, has moved to other gears.
LEAST_SHIFT = 0.15
# The change matters if it alone moves the catch rate by this share.
LEAST_DRIFT = {"season": 0.05, "years": 0.1}
PARTS_OF_A_SEASON = 3
_ROUNDS = 200

STANDARDISE = N_(
    'Set standardise = ["gear"], or keep the other gears out of the catch rate with the setting '
    "exclude."
)
EXCLUDE = N_("Keep the other gears out of the catch rate with the setting exclude.")


def within_seasons(
    gears: pd.DataFrame, season_start: str | None, effort: EffortKind | None, remedy: Message
) -> Iterator[Check]:
    """`gears` has each date's reports, catch_t, effort and catch_with_effort_t, by gear."""
    title = N_("Share of the fishing that moved to other gears during the season")
    for year, own in gears.groupby(season_years(gears["date"], season_start)):
        days = (own["date"] - own["date"].min()).dt.days.to_numpy()
        parts = days * PARTS_OF_A_SEASON // (days.max() + 1)
        yield from _check(own, days // 7, parts, effort, "season", title, remedy, int(str(year)))


def between_years(
    gears: pd.DataFrame, season_start: str | None, effort: EffortKind | None
) -> Iterator[Check]:
    """For an index, whose years are all set against each other."""
    years = season_years(gears["date"], season_start)
    title = N_("Share of the fishing that moved to other gears between years")
    remedy = N_('Add "gear" to factors, or index one gear alone.')
    yield from _check(gears, years, years, effort, "years", title, remedy, None)


def _check(
    gears: pd.DataFrame,
    periods: np.ndarray,
    parts: np.ndarray,
    kind: EffortKind | None,
    scale: str,
    title: Message,
    remedy: Message,
    year: int | None,
) -> Iterator[Check]:
    """Gears are compared within `periods`, and their mix between `parts`."""
    reported = kind == "reported" or (kind is None and gears["effort"].any())
    columns = ["catch_with_effort_t", "effort"] if reported else ["catch_t", "reports"]
    used = (gears[columns[1]] > 0).to_numpy()
    gears, periods, parts = gears[used], periods[used], parts[used]
    names, gear = np.unique(gears["gear"].fillna("").to_numpy(str), return_inverse=True)
    if len(names) < 2:
        return

    def table(rows: np.ndarray, column: str) -> Floats:
        _, row = np.unique(rows, return_inverse=True)
        cells = np.zeros((row.max() + 1, len(names)))
        np.add.at(cells, (row, gear), gears[column].to_numpy(float))
        return cells

    mixes = [_shares(table(parts, column)) for column in (columns[1], "reports")]
    shift = max(float(np.abs(mix[:, None] - mix).sum(axis=2).max()) / 2 for mix in mixes)
    if shift < LEAST_SHIFT:
        return
    catch, effort = (table(periods, column) for column in columns)
    if _linked(effort, mixes[1].max(axis=0) >= LEAST_SHIFT):
        seeming = mixes[0] @ _powers(catch, effort)
        if seeming.max() <= (1 + LEAST_DRIFT[scale]) * seeming.min():
            return
    elif np.count_nonzero(names) < 2:
        # The column was filled in from some day on.
        return
    subject = ", ".join(filter(None, names.tolist()))
    yield Check("gear_mix", title, shift, LEAST_SHIFT, "warn", remedy, year, subject=subject)


def _shares(cells: Floats) -> Floats:
    return cells / cells.sum(axis=1, keepdims=True)


def _linked(effort: Floats, main: np.ndarray) -> bool:
    """Whether the main gears fished side by side in two periods, directly or through others.

    One period is not enough: it may be the one in which the fleet changed over.
    """
    fished = (effort > 0).astype(int)
    reach = (fished.T @ fished > 1) | np.eye(len(main), dtype=bool)
    for _ in range(len(main).bit_length()):
        reach = reach @ reach
    return bool(reach[np.ix_(main, main)].all())


def _powers(catch: Floats, effort: Floats) -> Floats:
    """Each gear's power in catch = effort x period x power, by iterative proportional fitting."""
    power = np.ones(catch.shape[1])
    for _ in range(_ROUNDS):
        period = catch.sum(axis=1) / np.maximum(effort @ power, 1e-300)
        power = catch.sum(axis=0) / np.maximum(period @ effort, 1e-300)
    return power
