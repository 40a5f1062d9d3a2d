"""Tows, and what their catches are divided by: a swept area, or the effort of traps."""

import numpy as np
import pandas as pd

from methods.swept_area.settings import SweptAreaSettings


def with_divisor(tows: pd.DataFrame, settings: SweptAreaSettings) -> pd.DataFrame:
    """A survey's year is one of traps if its tows have effort and none has a swept area.

    Its effort then stands in `swept_area_km2`, and `by_effort` says so, unless a trap's fishing
    area turns it into an area. `used` marks the tows that count.
    """
    area, effort = (tows[name].astype(float) for name in ("swept_area_km2", "effort"))
    chosen = tows["selected"] & ~tows["excluded"]
    has = pd.DataFrame({"area": chosen & (area > 0), "effort": chosen & (effort > 0)})
    has = has.groupby([tows["survey"], tows["year"]], dropna=False).transform("any")
    traps = has["effort"] & ~has["area"]
    divisor = area.mask(traps, effort * (settings.trap_area_km2 or 1))
    return tows.assign(
        swept_area_km2=divisor,
        by_effort=traps & (settings.trap_area_km2 is None),
        used=chosen & (divisor > 0) & np.isfinite(divisor),
    )
