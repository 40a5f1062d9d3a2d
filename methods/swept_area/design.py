"""The design of one survey in one year: which hauls stand for which area."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from methods.errors import MethodError
from methods.swept_area.records import UNNAMED, listed, number_column, place, text_column
from methods.swept_area.settings import SweptAreaSettings


@dataclass(frozen=True)
class Design:
    """The usable rows of one survey in one year, and the area of each stratum in the subset.

    `areas_km2` includes strata with no hauls. `cut` names the strata of which the subset keeps a
    part while the area is still the whole's, and `pooled` those that `area_km2` overrides.
    `stages` are all that this survey has recorded, in any year.
    """

    year: int
    survey: str
    rows: pd.DataFrame
    stages: tuple[str, ...]
    areas_km2: dict[str, float]
    cut: tuple[str, ...]
    pooled: tuple[str, ...]
    without_swept_area: tuple[str, ...]


def designs(
    hauls: pd.DataFrame, strata: pd.DataFrame | None, settings: SweptAreaSettings
) -> Iterator[Design]:
    """One design for each survey and year that the subset touches."""
    areas = _tidy_strata(pd.DataFrame() if strata is None else strata)
    known = {*hauls["stratum"].unique(), *areas["stratum"]} - {UNNAMED}
    unknown = sorted(set(settings.stratum_areas_km2) - known)
    if unknown:
        raise MethodError(
            f"stratum_areas_km2: there is no stratum {listed(unknown)}. "
            + (f"Choose from {listed(sorted(known), 30)}." if known else "Set area_km2 instead.")
        )
    for survey, rows in hauls.groupby("survey"):
        stages = tuple(sorted(set(rows["stage"].unique()) - {UNNAMED}))
        touched = rows[rows["year"].isin(rows.loc[rows["selected"], "year"])]
        outside = set(rows["stratum"].unique()) - set(
            rows.loc[rows["selected"], "stratum"].unique()
        )
        if touched["selected"].all():
            outside = set()
        for year, of_year in touched.groupby("year"):
            yield _design(int(year), str(survey), of_year, stages, areas, outside, settings)


def _design(
    year: int,
    survey: str,
    rows: pd.DataFrame,
    stages: tuple[str, ...],
    strata: pd.DataFrame,
    outside: set[str],
    settings: SweptAreaSettings,
) -> Design:
    """`outside` names the strata that the subset leaves out in every year."""
    cut: set[str] = set()
    pooled: list[str] = []
    if settings.area_km2 is not None:
        named = sorted(rows.loc[rows["selected"], "stratum"].unique())
        pooled = named if len(named) > 1 else []
        name = UNNAMED if pooled else named[0]
        rows, areas = rows.assign(stratum=name), {name: settings.area_km2}
    else:
        areas = _areas(strata, year, survey) | settings.stratum_areas_km2
        if len(areas) == 1 and (rows["stratum"] == UNNAMED).all():
            rows = rows.assign(stratum=next(iter(areas)))
        kept = set(rows.loc[rows["selected"], "stratum"].unique())
        dropped = set(rows.loc[~rows["selected"] & ~rows["excluded"], "stratum"].unique())
        cut = (kept & dropped) - set(settings.stratum_areas_km2)
        gone = (dropped | outside) - kept - set(settings.stratum_areas_km2)
        areas = {name: areas[name] for name in sorted(areas) if name not in gone}

    rows = rows[rows["selected"] & ~rows["excluded"]]
    swept = rows["swept_area_km2"]
    usable = ((swept > 0) & np.isfinite(swept)).groupby(rows["haul"]).transform("any")
    _refuse_strata_without_area(rows[usable], areas, place(year, survey))
    return Design(
        year=year,
        survey=survey,
        rows=rows[usable],
        stages=stages,
        areas_km2=areas,
        cut=tuple(sorted(cut)),
        pooled=tuple(name for name in pooled if name),
        without_swept_area=tuple(rows.loc[~usable, "haul"].unique()),
    )


def _tidy_strata(strata: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {name: text_column(strata, name) for name in ("stratum", "survey")}
        | {name: number_column(strata, name) for name in ("year", "area_km2")}
    )


def _areas(strata: pd.DataFrame, year: int, survey: str) -> dict[str, float]:
    """Each stratum's area, from the row that names most of this year and survey."""
    candidates: dict[str, list[tuple[int, float]]] = {}
    for name, of_survey, of_year, area in strata.itertuples(index=False):
        if of_survey in (survey, UNNAMED) and (of_year == year or np.isnan(of_year)):
            closeness = int(of_year == year) + int(of_survey != UNNAMED)
            candidates.setdefault(name, []).append((closeness, float(area)))
    areas = {}
    for name, rows in candidates.items():
        closest, area = max(rows)
        where = f"{place(year, survey)}, stratum {name}"
        if not 0 < area < np.inf:
            raise MethodError(f"{where}: the area is not positive. Mend the strata file.")
        if any(closeness == closest and other != area for closeness, other in rows):
            raise MethodError(
                f"{where}: two rows of the strata give different areas. "
                "Add a row that names both this year and this survey."
            )
        areas[name] = area
    return areas


def _refuse_strata_without_area(rows: pd.DataFrame, areas: dict[str, float], where: str) -> None:
    lacking = sorted(set(rows["stratum"].unique()) - set(areas))
    if not lacking:
        return
    if UNNAMED in lacking and areas:
        hauls = rows.loc[rows["stratum"] == UNNAMED, "haul"].unique()
        raise MethodError(
            f"{where}: haul {listed(hauls)} has no stratum. Give it one, drop it with the "
            "setting exclude, or set area_km2 to do without strata."
        )
    what = "the survey" if UNNAMED in lacking else f"stratum {listed(lacking)}"
    raise MethodError(
        f"{where}: {what} has no area. Import areas with `zapas import strata`, "
        "or give the whole area with --set area_km2=NUMBER."
    )
