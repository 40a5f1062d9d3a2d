"""Checks of one survey in one year.

Only the design and the main series can fail: a rare stage is always skewed, and must not block
advice on the commercial stock.
"""

import warnings
from collections.abc import Sequence

import numpy as np

from methods.swept_area.bootstrap import Fallback, Total
from methods.swept_area.densities import Densities, Series
from methods.swept_area.design import Design
from methods.swept_area.records import first_few
from methods.swept_area.results import SeriesEstimate, StratumTotal
from methods.swept_area.settings import SweptAreaSettings, SweptAreaThresholds
from zapas_core.arrays import Floats
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_, Message

_FALLBACKS: dict[Fallback, tuple[Message, Message]] = {
    "all_zero": (
        N_("Every haul is empty"),
        N_("The estimate and its limits are zero, which does not prove that there is no stock."),
    ),
    "equal_hauls": (
        N_("The hauls of each stratum are equal"),
        N_("The limits equal the estimate. Check that the catches are not copies or averages."),
    ),
    "one_positive_haul": (
        N_("Only one haul has a catch"),
        N_("Percentile limits stand in for BCa. Take the estimate as an order of magnitude."),
    ),
    "no_variance": (
        N_("All the catch comes from one-haul strata"),
        N_("The error cannot be estimated. Merge strata, or set area_km2."),
    ),
}


def _finding(
    name: str, title: Message, next_step: Message, found: Sequence[str], *, fail: bool = False
) -> list[Check]:
    """A check that is listed only where it found something, with the names of what it found."""
    if not found:
        return []
    worst = verdict(warn=True, fail=fail)
    subject = first_few(filter(None, found)) or None
    return [Check(name, title, float(len(found)), 0.0, worst, next_step, subject=subject)]


def design_checks(design: Design, sample: Densities) -> list[Check]:
    """Whether the hauls stand for the area that they are raised to."""
    return [
        *_finding(
            "cut_strata",
            N_("Strata that the subset cuts"),
            N_(
                "Part of the hauls is raised to the whole area. Give the new areas in "
                "stratum_areas_km2 or area_km2. To drop faulty hauls, use exclude."
            ),
            design.cut,
            fail=True,
        ),
        *_finding(
            "pooled_strata",
            N_("Strata pooled into one area"),
            N_("Densely sampled strata weigh too much. Give each its area instead of area_km2."),
            design.pooled,
        ),
        *_finding(
            "reverted_area",
            N_("Redrawn strata that are back at their old area, km²"),
            N_(
                "A row of the strata with a year holds for that year alone. Add a row for this "
                "year too, with whichever area is right."
            ),
            design.reverted,
        ),
        *_finding(
            "no_swept_area",
            N_("Hauls with no swept area"),
            N_("They were left out. Mend their swept area and import them again."),
            design.without_swept_area,
        ),
        *_finding(
            "unstaged_catch",
            N_("Hauls with catch of no stage"),
            N_("That catch counts towards no stage. Give it a stage if it is known."),
            sample.unstaged_hauls,
        ),
    ]


def sample_checks(
    sample: Densities,
    series: Series,
    total: Total,
    strata: Sequence[StratumTotal],
    replicates: Floats,
    settings: SweptAreaSettings,
) -> list[Check]:
    """Whether the hauls can carry the main series' estimate."""
    limits = settings.thresholds
    checks = [
        *_coverage(strata, limits),
        *_missing_catch(sample, series, limits),
        *_patchiness(sample, series, total, strata, limits),
    ]
    if total.se:
        checks += _normality(series.density[~np.isnan(series.density)], replicates)
    if total.fallback:
        title, next_step = _FALLBACKS[total.fallback]
        checks.append(Check("interval_fallback", title, None, None, "warn", next_step))
    if series.converted:
        title = N_("Biomass is converted from numbers at this mean weight, kg")
        next_step = N_("The catch was not weighed. The limits leave out the mean weight's error.")
        checks.append(
            Check("converted_biomass", title, settings.mean_weight_kg, None, "warn", next_step)
        )
    return checks


def side_checks(
    sample: Densities, estimates: Sequence[SeriesEstimate], limits: SweptAreaThresholds
) -> list[Check]:
    """Warnings about the series other than the main one."""
    weak: set[str] = set()
    incomplete: set[str] = set()
    for series, estimate in zip(sample.series, estimates, strict=True):
        if estimate.main or not isinstance(estimate.total, Total):
            continue
        name = series.name or ""
        if estimate.total.fallback or abs(estimate.total.skewness) > limits.skewness_fail:
            weak.add(name)
        incomplete.update(sample.hauls[np.isnan(series.density)].tolist())
    return [
        *_finding(
            "weak_series",
            N_("Other series with unreliable limits"),
            N_("They rest on very few hauls. Do not use them alone, or as input to a model."),
            sorted(weak),
        ),
        *_finding(
            "incomplete_hauls",
            N_("Hauls left out of other series for want of a weight or a count"),
            N_("A missing catch is not taken for zero. Fill it in if it is known."),
            sorted(incomplete),
        ),
    ]


def _coverage(strata: Sequence[StratumTotal], limits: SweptAreaThresholds) -> list[Check]:
    hauls = sum(each.hauls for each in strata)
    unsampled = [each for each in strata if not each.hauls]
    uncovered = sum(each.area_km2 for each in unsampled) / sum(each.area_km2 for each in strata)
    return [
        Check(
            "hauls",
            N_("Number of hauls"),
            float(hauls),
            float(limits.min_hauls),
            verdict(warn=hauls < limits.min_hauls),
            N_("With few hauls every interval is too narrow. The true error may be larger."),
        ),
        Check(
            "uncovered_area",
            N_("Share of the area in strata with no hauls"),
            uncovered,
            limits.uncovered_share,
            verdict(warn=uncovered > limits.uncovered_share),
            N_("The estimate leaves this area out. Compare years over the same strata."),
            subject=first_few(each.stratum or "" for each in unsampled) or None,
        ),
        *_finding(
            "one_haul_strata",
            N_("Strata with one haul"),
            N_("Their stock counts but their error does not. Merge each with a neighbour."),
            [each.stratum or "" for each in strata if each.hauls == 1],
        ),
    ]


def _missing_catch(sample: Densities, series: Series, limits: SweptAreaThresholds) -> list[Check]:
    missing = np.isnan(series.density)
    if not missing.any():
        return []
    share = float(missing.sum() / np.count_nonzero(series.density != 0))
    return [
        Check(
            "missing_catch",
            N_("Share of non-empty hauls with no recorded catch"),
            share,
            limits.missing_share_fail,
            verdict(warn=True, fail=share > limits.missing_share_fail),
            N_("Leaving them out while empty hauls stay lowers the estimate. Fill them in."),
            subject=first_few(sample.hauls[missing].tolist()),
        )
    ]


def _patchiness(
    sample: Densities,
    series: Series,
    total: Total,
    strata: Sequence[StratumTotal],
    limits: SweptAreaThresholds,
) -> list[Check]:
    empty = sum(each.empty_hauls for each in strata) / sum(each.hauls for each in strata)
    checks = [
        Check(
            "zero_share",
            N_("Share of empty hauls"),
            empty,
            limits.zero_share if limits.zero_share < 1 else None,
            verdict(warn=empty > limits.zero_share),
            N_("Empty hauls count. If most are empty, stratify by where the stock lives."),
        )
    ]
    if total.value == 0:
        return checks
    area_per_haul = {each.stratum or "": each.area_km2 / max(each.hauls, 1) for each in strata}
    part = np.nan_to_num(series.density) * [area_per_haul[name] for name in sample.strata]
    largest = float(part.max() / part.sum())
    skewness = abs(total.skewness)
    too_skewed = skewness > limits.skewness_fail
    return [
        *checks,
        Check(
            "largest_haul_share",
            N_("The largest haul's share of the total"),
            largest,
            limits.largest_haul_share,
            verdict(warn=largest > limits.largest_haul_share),
            N_("Check this haul's catch and swept area, and see how the total moves without it."),
            subject=str(sample.hauls[part.argmax()]),
        ),
        Check(
            "replicate_skewness",
            N_("Skewness of the bootstrap replicates"),
            total.skewness,
            limits.skewness_fail if too_skewed else limits.skewness_warn,
            verdict(warn=skewness > limits.skewness_warn, fail=too_skewed),
            N_("A few hauls decide the total. Prefer the BCa interval, and plan more hauls there."),
        ),
    ]


def _normality(density: Floats, replicates: Floats) -> list[Check]:
    """The paper's two tests. Both reject nearly every real survey, so neither gives a verdict."""
    from scipy.stats import shapiro
    from statsmodels.stats.diagnostic import lilliefors

    checks = []
    if len(density) >= 3:
        with warnings.catch_warnings():
            # SciPy cautions that p is approximate above 5,000 values.
            warnings.simplefilter("ignore", UserWarning)
            p = float(shapiro(density / density.max()).pvalue)
        title = N_("Shapiro-Wilk p of the hauls' densities")
        next_step = N_("For information: the bootstrap does not need normal catches.")
        checks.append(Check("shapiro_wilk", title, p, None, "pass", next_step))
    _, p = lilliefors(replicates, pvalmethod="approx")
    title = N_("Lilliefors p of the replicates")
    next_step = N_("For information: with so many replicates, their skewness is the better guide.")
    return [*checks, Check("lilliefors", title, float(p), None, "pass", next_step)]
