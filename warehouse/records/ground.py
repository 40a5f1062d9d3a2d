"""The box within which a stock's positions are expected."""

from collections.abc import Sequence
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from zapas_core.messages import N_

# With no box given, the ground reaches at least this far beyond the bulk of the positions.
MARGIN_DEGREES = 3.0


class Ground(BaseModel):
    """A box in decimal degrees. It runs eastward from `west`, so it may cross the 180th."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    south: float = Field(ge=-90, le=90, description="Latitude of the southern edge.")
    north: float = Field(ge=-90, le=90, description="Latitude of the northern edge.")
    west: float = Field(ge=-180, le=360, description="Longitude of the western edge.")
    east: float = Field(ge=-180, le=360, description="Longitude of the eastern edge.")

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        if self.south >= self.north or self.west == self.east:
            raise ValueError(N_("south must be less than north, and west must differ from east"))
        return self

    @property
    def width(self) -> float:
        return (self.east - self.west) % 360 or 360.0


def usual_ground(cells: Sequence[tuple[float, float, int]]) -> Ground:
    """The middle 80% of positions, widened on each side by twice its own size.

    Each cell is a latitude, a longitude and the number of records there.
    """
    centre = max(cells, key=lambda cell: (cell[2], cell))[1]
    south, north = _widened([(lat, n) for lat, _, n in cells])
    west, east = _widened([((lon - centre + 180) % 360 - 180, n) for _, lon, n in cells])
    west, east = (-180, 180) if east - west >= 360 else (west + centre, east + centre)
    return Ground(
        south=max(south, -90),
        north=min(north, 90),
        west=(west + 180) % 360 - 180,
        east=east % 360,
    )


def _widened(counts: list[tuple[float, int]]) -> tuple[float, float]:
    total, seen, bulk = sum(n for _, n in counts), 0, []
    for value, n in sorted(counts):
        if seen + n > 0.1 * total and seen < 0.9 * total:
            bulk.append(value)
        seen += n
    margin = max(2 * (bulk[-1] - bulk[0]), MARGIN_DEGREES)
    return bulk[0] - margin, bulk[-1] + margin
