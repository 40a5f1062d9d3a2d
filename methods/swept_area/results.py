"""What the swept-area method returns. Biomass is in tonnes, abundance in individuals."""

from dataclasses import dataclass

from methods.swept_area.bootstrap import Total
from methods.swept_area.densities import Measure
from zapas_core.estimates import Check, NoEstimate


@dataclass(frozen=True)
class StratumTotal:
    """One stratum's part of a total. With no hauls it has no value, and with one no error."""

    stratum: str | None
    area_km2: float
    hauls: int
    empty_hauls: int
    value: float | None
    se: float | None


@dataclass(frozen=True)
class Histogram:
    """Values, counted between neighbouring edges."""

    edges: tuple[float, ...]
    counts: tuple[int, ...]


@dataclass(frozen=True)
class SeriesEstimate:
    """One quantity of one series in one survey and year.

    `main` marks the one estimate of its survey and year that the checks judge: the legal stages
    or else the total, by weight if possible. Only that one has histograms: of its replicates, and
    of its hauls' catches per km².
    """

    year: int
    survey: str | None
    quantity: Measure
    series: str | None
    total: Total | NoEstimate
    strata: tuple[StratumTotal, ...] = ()
    converted: bool = False
    main: bool = False
    histogram: Histogram | None = None
    haul_histogram: Histogram | None = None


@dataclass(frozen=True)
class SweptAreaResult:
    """Every survey, year, quantity and series."""

    estimates: tuple[SeriesEstimate, ...]
    checks: tuple[Check, ...]
