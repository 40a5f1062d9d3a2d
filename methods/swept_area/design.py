"""The design of one survey in one year: which hauls stand for which area."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methods.swept_area.records import (
    UNNAMED,
    Rows,
    as_rows,
    choose_from,
    first_few,
    names_in,
    place,
    starts_haul,
)
from methods.swept_area.settings import SweptAreaSettings
from methods.swept_area.stages import Stages
from zapas_core.errors import MethodError
from zapas_core.messages import N_, Control, joined

# Areas within this share of each other are the same ground, measured again.
SAME_AREA = 0.01


@dataclass(frozen=True)
class Design:
    """The usable rows of one survey in one year, and the area of each stratum in the subset.

    `stratum` is each row's, after any pooling.
    `areas_km2` includes strata with no hauls. `cut` names the strata of which the subset keeps a
    part while the area is still the whole's, and `pooled` those that `area_km2` overrides.
    `stages` are all that this survey has recorded, in any year. `reverted` names the strata that
    an earlier year redrew, and that are back at their old area only for want of a row.
    """

    year: int
    survey: str
    rows: Rows
    stratum: NDArray[np.str_]
    stages: Stages
    areas_km2: dict[str, float]
    cut: tuple[str, ...]
    pooled: tuple[str, ...]
    reverted: tuple[str, ...]
    without_swept_area: tuple[str, ...]

    @cached_property
    def haul_strata(self) -> NDArray[np.str_]:
        """Each haul's stratum, once."""
        return self.stratum[starts_haul(self.rows)]

    @property
    def by_effort(self) -> bool:
        """Whether the rows are traps, whose `swept_area_km2` holds their effort."""
        return bool(self.rows.by_effort.any())


def designs(
    hauls: Rows, strata: pd.DataFrame | None, settings: SweptAreaSettings
) -> Iterator[Design]:
    """One design for each survey and year that the subset touches."""
    table = pd.DataFrame() if strata is None else strata
    areas = as_rows(table, ("stratum", "survey"), ("year", "area_km2"))
    known = (names_in(hauls.stratum) | names_in(areas.stratum)) - {UNNAMED}
    unknown = sorted(set(settings.stratum_areas_km2) - known)
    if unknown:
        refusal = N_("stratum_areas_km2: there is no stratum {names}.", names=first_few(unknown))
        remedy = choose_from(sorted(known)) or N_("Set area_km2 instead.")
        raise MethodError(joined([refusal, remedy]))
    for survey in sorted(names_in(hauls.survey)):
        rows = hauls[hauls.survey == survey]
        stages = Stages.of(rows)
        years = np.unique(rows.year[rows.selected]).tolist()
        outside: set[str] = set()
        if not rows.selected[np.isin(rows.year, years)].all():
            outside = names_in(rows.stratum) - names_in(rows.stratum[rows.selected])
        for year in years:
            yield _design(year, survey, rows[rows.year == year], stages, areas, outside, settings)


def _design(
    year: int,
    survey: str,
    rows: Rows,
    stages: Stages,
    strata: Rows,
    outside: set[str],
    settings: SweptAreaSettings,
) -> Design:
    """`outside` names the strata that the subset leaves out in every year."""
    cut: set[str] = set()
    pooled: list[str] = []
    reverted: list[str] = []
    stratum = rows.stratum
    if settings.area_km2 is not None:
        named = sorted(names_in(stratum[rows.selected]))
        pooled = named if len(named) > 1 else []
        name = UNNAMED if pooled else named[0]
        stratum, areas = np.full(len(rows), name), {name: settings.area_km2}
    elif rows.by_effort.any() and (stratum[rows.selected] == UNNAMED).all():
        # A mean catch for each unit of effort needs areas only to weigh strata by.
        areas = {UNNAMED: 1.0}
    else:
        areas = _areas(strata, year, survey) | settings.stratum_areas_km2
        if len(areas) == 1 and (stratum == UNNAMED).all():
            stratum = np.full(len(rows), next(iter(areas)))
        kept = names_in(stratum[rows.selected])
        dropped = names_in(stratum[~rows.selected & ~rows.excluded])
        cut = (kept & dropped) - set(settings.stratum_areas_km2)
        gone = (dropped | outside) - kept - set(settings.stratum_areas_km2)
        areas = {name: areas[name] for name in sorted(areas) if name not in gone}
        of_file = {name: areas[name] for name in areas if name not in settings.stratum_areas_km2}
        reverted = list(_reverted(strata, year, survey, of_file))

    chosen = rows.selected & ~rows.excluded
    usable = chosen & (rows.swept_area_km2 > 0) & np.isfinite(rows.swept_area_km2)
    _refuse_strata_without_area(rows.haul[usable], stratum[usable], areas, place(year, survey))
    return Design(
        year=year,
        survey=survey,
        rows=rows[usable],
        stratum=stratum[usable],
        stages=stages,
        areas_km2=areas,
        cut=tuple(sorted(cut)),
        pooled=tuple(name for name in pooled if name),
        reverted=tuple(reverted),
        without_swept_area=tuple(sorted(names_in(rows.haul[chosen & ~usable]))),
    )


def _areas(strata: Rows, year: int, survey: str) -> dict[str, float]:
    """Each stratum's area, from the row that names most of this year and survey."""
    candidates: dict[str, list[tuple[int, float]]] = {}
    for name, of_survey, of_year, area in strata.tolist():
        if of_survey in (survey, UNNAMED) and (of_year == year or np.isnan(of_year)):
            closeness = int(of_year == year) + int(of_survey != UNNAMED)
            candidates.setdefault(name, []).append((closeness, float(area)))
    areas = {}
    for name, rows in candidates.items():
        closest, area = max(rows)
        where = N_("{place}, stratum {name}", place=place(year, survey), name=name)
        if not 0 < area < np.inf:
            raise MethodError(
                "{place}: the area is not positive. Mend the strata file.", place=where
            )
        if any(closeness == closest and other != area for closeness, other in rows):
            raise MethodError(
                "{place}: two rows of the strata give different areas. Add a row that names both "
                "this year and this survey.",
                place=where,
            )
        areas[name] = area
    return areas


def _reverted(strata: Rows, year: int, survey: str, areas: dict[str, float]) -> Iterator[str]:
    """Each with the last year that had a row of its own, and that row's area."""
    dated = strata[np.isin(strata.survey, (survey, UNNAMED)) & (strata.year <= year)]
    for name in sorted(names_in(dated.stratum) & set(areas)):
        own = dated[dated.stratum == name]
        last = own[np.lexsort((own.survey, own.year))[-1]]
        if last.year < year and abs(last.area_km2 / areas[name] - 1) > SAME_AREA:
            yield f"{name}: {last.area_km2:g} ({last.year:.0f}) → {areas[name]:g}"


def _refuse_strata_without_area(
    hauls: NDArray[np.str_], stratum: NDArray[np.str_], areas: dict[str, float], where: str
) -> None:
    lacking = sorted(names_in(stratum) - set(areas))
    if not lacking:
        return
    if UNNAMED in lacking and areas:
        unplaced = sorted(names_in(hauls[stratum == UNNAMED]))
        raise MethodError(
            "{place}: haul {unplaced} has no stratum. Give it one, drop it with the setting "
            "exclude, or set area_km2 to do without strata.",
            place=where,
            unplaced=first_few(unplaced),
        )
    refusal = (
        N_("{place}: the survey has no area.", place=where)
        if UNNAMED in lacking
        else N_("{place}: stratum {names} has no area.", place=where, names=first_few(lacking))
    )
    remedy = N_(
        "Import areas with `zapas import strata`, or give the whole area with {area}.",
        area=Control("set", "area_km2=NUMBER"),
    )
    raise MethodError(joined([refusal, remedy]))
