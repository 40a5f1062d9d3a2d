"""Where simulated hauls and fishing operations take place."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from zapas_core.arrays import Floats

Point = tuple[float, float]


@dataclass(frozen=True)
class Ground:
    """A strip of sea bed that slopes from a shallow edge to a deep one.

    An edge runs between two (latitude, longitude) points. Longitude is counted east and may pass
    180, so that a ground can lie across that meridian.
    """

    shallow_edge: tuple[Point, Point] = ((51.2, 156.1), (52.5, 155.8))
    deep_edge: tuple[Point, Point] = ((51.2, 155.6), (52.5, 155.2))
    depths_m: tuple[float, float] = (50.0, 200.0)

    def locate(self, along: Floats, across: Floats) -> pd.DataFrame:
        """`lat`, `lon` and `depth_m` at shares (0 to 1) of the way along and down the slope."""
        shallow, deep = (
            np.outer(1 - along, start) + np.outer(along, end)
            for start, end in (self.shallow_edge, self.deep_edge)
        )
        lat, lon = (shallow + (deep - shallow) * across[:, None]).T
        return pd.DataFrame(
            {
                "lat": lat,
                "lon": (lon + 180) % 360 - 180,
                "depth_m": np.interp(across, (0, 1), self.depths_m),
            }
        )
