"""The swept-area method, from strata and either hauls, or tows and measured animals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from itertools import pairwise

import pandas as pd

from methods.swept_area import from_animals
from methods.swept_area.animal_checks import of_curves
from methods.swept_area.assess import assess
from methods.swept_area.bootstrap import Total
from methods.swept_area.groups import Animals
from methods.swept_area.results import Histogram, SeriesEstimate, SweptAreaResult
from methods.swept_area.settings import SweptAreaSettings
from methods.swept_area.size_weight import curves
from zapas.adapters import animal_details, animal_sums, large_claw
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.source import Source
from zapas.adapters.unmeasured import with_zeros_estimated
from zapas_core.errors import MethodError
from zapas_core.estimates import LEGAL, Estimate, NoEstimate
from zapas_core.messages import Control

_HAULS = ("survey", "year", "haul", "stage", "stratum", "swept_area_km2", "catch_kg", "catch_n")
_TOWS = ("survey", "year", "haul", "stratum", "swept_area_km2", "effort", "date")
_STRATA = ("survey", "year", "stratum", "area_km2")
# Not wording: kept columns that say when a haul was made, with the months in each of their units.
_MONTHS_IN = {"month": 1, "месяц": 1, "quarter": 3, "квартал": 3}
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4", "V": "5", "VI": "6"}
_ROMAN |= {"VII": "7", "VIII": "8", "IX": "9", "X": "10", "XI": "11", "XII": "12"}
_UNITS = {"biomass": "t", "abundance": "individuals"}
_INDEX_UNITS = {"numbers": "individuals/effort", "weight": "kg/effort"}
_KEY = {"survey": "str", "year": "int64", "quantity": "str", "series": "str"}


def _read(source: Source, settings: SweptAreaSettings) -> dict[str, pd.DataFrame]:
    if ADAPTER.held(ADAPTER.table(settings), source.holds) == "hauls":
        hauls = _marked(source, "hauls", (*_HAULS, "date", "flags"), settings)
        weight = settings.mean_weight_kg or source.stock.mean_weight_kg
        tables = {"hauls": with_zeros_estimated(hauls, weight)}
    else:
        if not settings.groups:
            # Hauls would be read in their place, once there were any.
            source.reads.add("hauls")
            if settings.stages or settings.legal_stages:
                raise MethodError(
                    "Tows have no stages of their own. Define them in the setting groups, as in "
                    "{example}.",
                    example=Control("set", "groups.males=\"sex = 'male'\""),
                )
        tows = _marked(source, "tows", _TOWS, settings)
        tables = {"tows": tows, **animal_sums.read(source, tows, settings)}
    return tables | {"strata": source.records("strata", _STRATA)}


def _marked(
    source: Source, kind: str, columns: Sequence[str], settings: SweptAreaSettings
) -> pd.DataFrame:
    # The subset is a mark, not a filter: what it leaves out shows which strata it cuts.
    marks = {"selected": (source.where or "").strip() or "true", "excluded": settings.exclude}
    timing = [name for name in source.columns(kind) if name.strip().casefold() in _MONTHS_IN][:1]
    hauls = source.records(kind, (*columns, *timing), marks=marks)
    for name in timing:
        given = hauls.pop(name).astype("str").str.strip().str.upper().replace(_ROMAN)
        number = given.str.extract(r"^\D*(\d\d?)(?:\.0)?\D*$")[0].astype(float)
        hauls["month"] = number * _MONTHS_IN[name.strip().casefold()]
    return hauls


def _compute(inputs: Inputs, settings: SweptAreaSettings) -> Outcome:
    of_animals = "tows" in inputs.tables
    # The stock's mean weight is a commercial animal's, and a survey measures the small ones too.
    commercial = not of_animals or settings.legal_stages or LEGAL in settings.groups
    if settings.mean_weight_kg is None and commercial:
        settings = settings.model_copy(update={"mean_weight_kg": inputs.mean_weight_kg})
    if of_animals:
        return _of_animals(inputs.tables, settings)
    return _outcome(assess(inputs.tables["hauls"], inputs.tables["strata"], settings), settings)


def _outcome(result: SweptAreaResult, settings: SweptAreaSettings) -> Outcome:
    estimates = [_estimate(each, settings) for each in result.estimates]
    return Outcome(estimates, result.checks, _details(result.estimates))


def _of_animals(tables: Mapping[str, pd.DataFrame], settings: SweptAreaSettings) -> Outcome:
    animals = Animals(**{each.name: tables[each.name] for each in fields(Animals)})
    survey = from_animals.assess(tables["tows"], tables["strata"], animals, settings)
    totals, sizes = _outcome(survey.totals, settings), survey.sizes
    found = curves(animals.weighed, settings)
    found = {sex: curve for sex, curve in found.items() if sex in set(sizes["sex"])}
    used = {sex: found[sex] for sex in found if sizes["filled_kg"][sizes["sex"] == sex].any()}
    size = tables["size"]["name"].iloc[0]
    return Outcome(
        estimates=[*totals.estimates, *survey.ratios, *animal_details.curve_estimates(found)],
        checks=[*totals.checks, *of_curves(used), *large_claw.checks(tables.get("claw_checks"))],
        tables={
            **totals.tables,
            "size_compositions": animal_details.size_compositions(sizes),
            "size_weight": animal_details.size_weight(found, animals.weighed, sizes, size),
            "weighed": animal_details.mean_weights(animals.weighed),
            "overlaps": survey.overlaps,
        },
    )


def _estimate(found: SeriesEstimate, settings: SweptAreaSettings) -> Estimate:
    total = found.total
    interval = total.interval(settings.interval) if isinstance(total, Total) else None
    se = total.se if isinstance(total, Total) else None
    if found.quantity == "index" and isinstance(total, Total) and se:
        # The error of an index is kept on the log scale.
        se = math.sqrt(math.log1p((se / total.value) ** 2))
    return Estimate(
        survey=found.survey,
        year=found.year,
        quantity=found.quantity,
        series=found.series,
        unit=_UNITS.get(found.quantity, _INDEX_UNITS[settings.index_of]),
        value=total.value if isinstance(total, Total) else None,
        se=se,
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


def _table_of(settings: SweptAreaSettings) -> str:
    return "tows" if settings.groups else "hauls"


def _named_claws(settings: SweptAreaSettings) -> list[str]:
    name = settings.large_claw_from
    return [name] if name and large_claw.is_used(settings) else []


def _fed_by(settings: SweptAreaSettings) -> list[str]:
    unnamed = not settings.large_claw_from and large_claw.is_used(settings)
    return [large_claw.METHOD] if unnamed else []


ADAPTER: Adapter[SweptAreaSettings] = Adapter(
    name="swept_area",
    role="survey",
    main_table="hauls",
    settings=SweptAreaSettings,
    read=_read,
    compute=_compute,
    presented_by="reports.methods.swept_area.presentation:PRESENTATION",
    table_by_settings=_table_of,
    raw_table="tows",
    predicates=lambda settings: [(_table_of(settings), settings.exclude)],
    check=animal_sums.conditions,
    series=_named_claws,
    fed_by=_fed_by,
)
