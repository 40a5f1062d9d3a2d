"""The swept-area method, from hauls and strata."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import pairwise

import pandas as pd

from methods.swept_area.assess import assess
from methods.swept_area.bootstrap import Total
from methods.swept_area.results import Histogram, SeriesEstimate
from methods.swept_area.settings import SweptAreaSettings
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.source import Source
from zapas.adapters.unmeasured import with_zeros_estimated
from zapas_core.estimates import Estimate, NoEstimate

_HAULS = ("survey", "year", "haul", "stage", "stratum", "swept_area_km2", "catch_kg", "catch_n")
_STRATA = ("survey", "year", "stratum", "area_km2")
# Not wording: kept columns that say when a haul was made, with the months in each of their units.
_MONTHS_IN = {"month": 1, "месяц": 1, "quarter": 3, "квартал": 3}
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4", "V": "5", "VI": "6"}
_ROMAN |= {"VII": "7", "VIII": "8", "IX": "9", "X": "10", "XI": "11", "XII": "12"}
_UNITS = {"biomass": "t", "abundance": "individuals"}
_KEY = {"survey": "str", "year": "int64", "quantity": "str", "series": "str"}


def _read(source: Source, settings: SweptAreaSettings) -> dict[str, pd.DataFrame]:
    # The subset is a mark, not a filter: what it leaves out shows which strata it cuts.
    marks = {"selected": (source.where or "").strip() or "true", "excluded": settings.exclude}
    timing = [name for name in source.columns("hauls") if name.strip().casefold() in _MONTHS_IN][:1]
    hauls = source.records("hauls", (*_HAULS, "date", *timing, "flags"), marks=marks)
    hauls = with_zeros_estimated(hauls, settings.mean_weight_kg or source.stock.mean_weight_kg)
    for name in timing:
        given = hauls.pop(name).astype("str").str.strip().str.upper().replace(_ROMAN)
        number = given.str.extract(r"^\D*(\d\d?)(?:\.0)?\D*$")[0].astype(float)
        hauls["month"] = number * _MONTHS_IN[name.strip().casefold()]
    return {"hauls": hauls, "strata": source.records("strata", _STRATA)}


def _compute(inputs: Inputs, settings: SweptAreaSettings) -> Outcome:
    if settings.mean_weight_kg is None:
        settings = settings.model_copy(update={"mean_weight_kg": inputs.mean_weight_kg})
    result = assess(inputs.tables["hauls"], inputs.tables["strata"], settings)
    return Outcome(
        estimates=[_estimate(each, settings) for each in result.estimates],
        checks=result.checks,
        tables=_details(result.estimates),
    )


def _estimate(found: SeriesEstimate, settings: SweptAreaSettings) -> Estimate:
    total = found.total
    interval = total.interval(settings.interval) if isinstance(total, Total) else None
    return Estimate(
        survey=found.survey,
        year=found.year,
        quantity=found.quantity,
        series=found.series,
        unit=_UNITS[found.quantity],
        value=total.value if isinstance(total, Total) else None,
        se=total.se if isinstance(total, Total) else None,
        lower=max(interval.lower, 0.0) if interval else None,
        upper=interval.upper if interval else None,
        level=settings.level if interval else None,
        status=total.status if isinstance(total, NoEstimate) else "ok",
        reason=total.reason if isinstance(total, NoEstimate) else None,
    )


def _details(estimates: Sequence[SeriesEstimate]) -> dict[str, pd.DataFrame]:
    totals, intervals, strata, histogram, hauls = [], [], [], [], []
    for found in estimates:
        total = found.total
        if isinstance(total, NoEstimate):
            continue
        key = {name: getattr(found, name) for name in _KEY}
        totals.append(
            key
            | vars(total)
            | {
                "main": found.main,
                "converted": found.converted,
                "hauls": sum(each.hauls for each in found.strata),
                "empty_hauls": sum(each.empty_hauls for each in found.strata),
                "area_km2": sum(each.area_km2 for each in found.strata if each.hauls),
            }
        )
        intervals += [key | asdict(each) for each in total.intervals]
        strata += [key | asdict(each) for each in found.strata]
        histogram += [key | each for each in _bins(found.histogram, "replicates")]
        hauls += [key | each for each in _bins(found.haul_histogram, "hauls")]
    limits = {"lower": "float64", "upper": "float64"}
    sample = {"area_km2": "float64", "hauls": "int64", "empty_hauls": "int64"}
    sample |= {"value": "float64", "se": "float64"}
    bootstrap = dict.fromkeys(("replicate_mean", "replicate_median", "skewness"), "float64")
    labels = {"fallback": "str", "main": "bool", "converted": "bool"}
    return {
        "totals": _table(totals, sample | bootstrap | labels),
        "intervals": _table(intervals, {"kind": "str"} | limits),
        "strata": _table(strata, {"stratum": "str"} | sample),
        "histogram": _table(histogram, limits | {"replicates": "int64"}),
        "haul_histogram": _table(hauls, limits | {"hauls": "int64"}),
    }


def _bins(histogram: Histogram | None, counted: str) -> list[dict[str, float]]:
    bins = zip(pairwise(histogram.edges), histogram.counts, strict=True) if histogram else ()
    return [{"lower": lower, "upper": upper, counted: count} for (lower, upper), count in bins]


def _table(rows: Sequence[Mapping[str, object]], types: Mapping[str, str]) -> pd.DataFrame:
    """The same columns and types even with no rows, or with a column of nulls."""
    types = {**_KEY, **types}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


ADAPTER = Adapter(
    name="swept_area",
    role="survey",
    main_table="hauls",
    settings=SweptAreaSettings,
    read=_read,
    compute=_compute,
    presented_by="reports.methods.swept_area.presentation:PRESENTATION",
    predicates=lambda settings: [("hauls", settings.exclude)],
)
