"""Positions on a ground that may lie across the 180th meridian: its area, and its longitudes."""

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from zapas_core.arrays import Floats

EARTH_RADIUS_KM = 6371.007
# Tukey's outer fence, in interquartile ranges of the distance from the middle of the ground.
STRAY = 3.0


def fished_area(lat: Floats, lon: Floats) -> tuple[float | None, int]:
    """The convex hull in km², or None if it has no area, and the number of strays left out.

    One misreported position would otherwise multiply the area. The projection is sinusoidal,
    which keeps areas, about the ground's own meridian, so a ground may lie across the 180th.
    """
    if len(lat) < 3:
        return None, 0
    north, east = np.radians(lat), np.radians(lon)
    east = np.angle(np.exp(1j * east) * np.exp(-1j * east).sum())
    points = EARTH_RADIUS_KM * np.column_stack([(east - np.median(east)) * np.cos(north), north])
    distance = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    lower, upper = np.quantile(distance, (0.25, 0.75))
    stray = distance > max(upper + STRAY * (upper - lower), 2 * upper)
    try:
        return float(ConvexHull(points[~stray]).volume), int(stray.sum())
    except QhullError:
        return None, int(stray.sum())


def unwrapped(longitude: Floats) -> Floats:
    """Longitudes that run on through 180°: the circle is cut in the widest gap between them."""
    east = longitude % 360
    distinct = np.unique(east[np.isfinite(east)])
    if not len(distinct):
        return east
    west_end = distinct[np.diff(distinct, prepend=distinct[-1] - 360).argmax()]
    return np.where(east < west_end, east + 360, east) - (360 if west_end >= 180 else 0)
