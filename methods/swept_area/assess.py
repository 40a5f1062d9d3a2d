"""The swept-area estimate of every survey, year and series."""

import zlib
from dataclasses import replace

import numpy as np
import pandas as pd

from methods.swept_area.bootstrap import Total, resample, summarise, variance_of_mean
from methods.swept_area.checks import design_checks, sample_checks, side_checks
from methods.swept_area.densities import Densities, Series, densities
from methods.swept_area.design import Design, designs
from methods.swept_area.haul_checks import HaulChecks
from methods.swept_area.records import tidy_hauls
from methods.swept_area.results import Histogram, SeriesEstimate, StratumTotal, SweptAreaResult
from methods.swept_area.settings import SweptAreaSettings
from methods.swept_area.stage_checks import stage_checks
from zapas_core.arrays import Floats
from zapas_core.estimates import Check, NoEstimate
from zapas_core.messages import N_

NOT_RECORDED = NoEstimate("not_recorded", N_("The survey did not record this catch."))
NO_HAULS = NoEstimate("no_hauls", N_("No haul is left with a swept area above zero."))

_HAUL_BINS = 20
_HISTOGRAM_BINS = 40


def assess(
    hauls: pd.DataFrame, strata: pd.DataFrame | None, settings: SweptAreaSettings
) -> SweptAreaResult:
    """total = sum over strata of area * mean(catch / swept area) / catchability.

    Piatinskii, Belousov and Kulba (2024), eq. 1, taken stratum by stratum.

    `hauls` has year, haul, swept_area_km2 and catch_kg or catch_n, and may have survey, stratum,
    stage, and date or month. It holds the hauls outside the subset too, with `selected` false,
    which is how a cut stratum is seen; `excluded` marks faulty ones. `strata` has stratum and
    area_km2, and may have year and survey.
    """
    estimates: list[SeriesEstimate] = []
    checks: list[Check] = []
    rows = tidy_hauls(hauls, settings)
    haul_checks = HaulChecks(rows, settings.thresholds)
    for design in designs(rows, strata, settings):
        of_year, its_checks = one_year(design, densities(design, settings), settings)
        its_checks += [*stage_checks(design, settings), *haul_checks.of(design)]
        estimates += of_year
        checks += [
            replace(check, year=design.year, survey=design.survey or None) for check in its_checks
        ]
    return SweptAreaResult(_without_unmeasured(estimates), tuple(checks))


def _without_unmeasured(estimates: list[SeriesEstimate]) -> tuple[SeriesEstimate, ...]:
    """A survey that never weighs its catch has no gaps in its biomass: it has no biomass."""
    measured = {(e.survey, e.quantity, e.series) for e in estimates if isinstance(e.total, Total)}
    return tuple(e for e in estimates if e.main or (e.survey, e.quantity, e.series) in measured)


def one_year(
    design: Design, sample: Densities, settings: SweptAreaSettings
) -> tuple[list[SeriesEstimate], list[Check]]:
    candidates = [each for each in sample.series if each.name == sample.main_series]
    main = next((each for each in candidates if each.recorded), candidates[0])
    replicates = _replicates(design, sample, settings)
    estimates = []
    checks = design_checks(design, sample)
    for index, series in enumerate(sample.series):
        estimate = SeriesEstimate(
            year=design.year,
            survey=design.survey or None,
            quantity=series.quantity,
            series=series.name,
            total=(series.lacking or NOT_RECORDED) if len(sample.hauls) else NO_HAULS,
            converted=series.converted,
            main=series is main,
        )
        if series.recorded:
            raised = raised_by_stratum(series.density, design, settings)
            sampled = [each for each in raised.values() if len(each)]
            total = summarise(sampled, replicates[index], settings.level)
            strata = tuple(_stratum(name, design, each) for name, each in raised.items())
            estimate = replace(estimate, total=total, strata=strata)
            if series is main:
                checks += sample_checks(sample, series, total, strata, replicates[index], settings)
                estimate = replace(
                    estimate,
                    histogram=_histogram(total, replicates[index]),
                    haul_histogram=_haul_histogram(series.density) if total.se else None,
                )
        estimates.append(estimate)
    return estimates, checks + side_checks(sample, estimates, settings.thresholds)


def raised_by_stratum(
    density: Floats, design: Design, settings: SweptAreaSettings
) -> dict[str, Floats]:
    """For each stratum, the recorded hauls' densities raised to its area.

    Traps are raised to its share of the sampled area, so that their total is a stratified mean.
    """
    known = ~np.isnan(density if density.ndim == 1 else density[:, 0])
    divisor = settings.catchability
    if design.by_effort:
        divisor = sum(area for name, area in design.areas_km2.items() if name in design.stratum)
    return {
        name: density[known & (design.haul_strata == name)] * (area / divisor)
        for name, area in design.areas_km2.items()
    }


def _replicates(
    design: Design, sample: Densities, settings: SweptAreaSettings
) -> dict[int, Floats]:
    """Bootstrap totals by position in `sample.series`. Series with the same hauls share draws.

    Each survey and year has its own random numbers, so a new year changes no earlier limit.
    """
    alike: dict[bytes, dict[int, Series]] = {}
    for index, series in enumerate(sample.series):
        if series.recorded:
            alike.setdefault(np.isnan(series.density).tobytes(), {})[index] = series
    seed = [settings.seed, zlib.crc32(f"{design.year} {design.survey}".encode())]
    replicates: dict[int, Floats] = {}
    for group in alike.values():
        density = np.column_stack([series.density for series in group.values()])
        raised = raised_by_stratum(density, design, settings)
        sampled = [each for each in raised.values() if len(each)]
        totals = resample(sampled, settings.replicates, np.random.default_rng(seed))
        replicates.update(zip(group, totals, strict=True))
    return replicates


def _stratum(name: str, design: Design, raised: Floats) -> StratumTotal:
    return StratumTotal(
        stratum=name or None,
        area_km2=design.areas_km2[name],
        hauls=len(raised),
        empty_hauls=int(np.count_nonzero(raised == 0)),
        value=float(raised.mean()) if len(raised) else None,
        se=variance_of_mean(raised) ** 0.5 if len(raised) > 1 else None,
    )


def _histogram(total: Total, replicates: Floats) -> Histogram | None:
    if not total.se:
        return None
    counts, edges = np.histogram(replicates, bins=_HISTOGRAM_BINS)
    return Histogram(tuple(edges.tolist()), tuple(counts.tolist()))


def _haul_histogram(density: Floats) -> Histogram:
    known = density[~np.isnan(density)]
    counts, edges = np.histogram(known, bins=_HAUL_BINS, range=(0, known.max()))
    return Histogram(tuple(edges.tolist()), tuple(counts.tolist()))
