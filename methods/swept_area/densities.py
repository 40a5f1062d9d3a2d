"""Catch per square kilometre, a row for each haul and a column for each series."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from methods.swept_area.design import Design
from methods.swept_area.records import UNNAMED, starts_haul
from methods.swept_area.settings import SweptAreaSettings
from zapas_core.arrays import Floats
from zapas_core.estimates import LEGAL, NoEstimate

Measure = Literal["biomass", "abundance", "index"]

KG_PER_TONNE = 1000.0


@dataclass(frozen=True)
class Series:
    """One quantity of one stage, of the legal stages, or of all (`name` is None).

    `density` is in tonnes or individuals per km², NaN where the catch was not recorded.
    `converted` biomass is numbers times a mean weight. An `index` is per unit of effort.
    `lacking` says why nothing is recorded.
    """

    quantity: Measure
    name: str | None
    density: Floats
    converted: bool = False
    lacking: NoEstimate | None = None

    @property
    def recorded(self) -> bool:
        """False if only empty hauls have a value, since they alone would give a false zero."""
        known = ~np.isnan(self.density)
        return bool(known.any() and (known.all() or self.density[known].any()))


@dataclass(frozen=True)
class Densities:
    """Every series of one survey in one year, over the same hauls in the same order."""

    hauls: NDArray[np.str_]
    strata: NDArray[np.str_]
    series: tuple[Series, ...]
    main_series: str | None
    unstaged_hauls: tuple[str, ...]


def densities(design: Design, settings: SweptAreaSettings) -> Densities:
    """A stage with no row for a haul is a zero; a row with an empty cell is not."""
    rows = design.rows
    first_row = starts_haul(rows)
    hauls, haul = rows.haul[first_row], np.cumsum(first_row) - 1
    swept_km2 = rows.swept_area_km2[first_row]
    stages = [UNNAMED, *design.stages.names]
    stage = [stages.index(name) for name in rows.stage.tolist()]
    sorted_by_stage = np.zeros(len(hauls), dtype=bool)
    sorted_by_stage[haul[np.array(stage, dtype=int) > 0]] = True

    weight, number = rows.catch_kg, rows.catch_n
    measures: dict[Measure, Floats] = {
        "biomass": _with_known_zeros(weight, number) / KG_PER_TONNE,
        "abundance": _with_known_zeros(number, weight),
    }
    members = _members(stages, settings)
    wholes = {
        name: design.stages.total_among([stages[column] for column in columns if column])
        for name, columns in members.items()
    }
    series = []
    unstaged = np.zeros(len(hauls), dtype=bool)
    for quantity, amount in measures.items():
        catch = np.zeros((len(hauls), len(stages)))
        catch[haul, stage] = amount
        unstaged |= catch[:, 0] > 0
        for name, columns in members.items():
            total = catch[:, columns].sum(axis=1)
            if not columns or np.isnan(amount).all():
                total[:] = np.nan
            elif 0 not in columns:
                # A catch that nobody sorted holds an unknown amount of each stage.
                total[~sorted_by_stage & (catch[:, 0] != 0)] = np.nan
            if (whole := wholes[name]) and not np.isnan(amount).all():
                # A total is not added to its parts.
                given = haul[rows.stage == whole]
                total[given] = catch[given, stages.index(whole)]
            series.append(Series(quantity, name, total / swept_km2))

    main = LEGAL if LEGAL in members else None
    return Densities(
        hauls=hauls,
        strata=design.haul_strata,
        series=with_converted_biomass(series, main, settings.mean_weight_kg),
        main_series=main,
        unstaged_hauls=tuple(hauls[unstaged].tolist()) if design.stages.names else (),
    )


def _with_known_zeros(amount: Floats, other_measure: Floats) -> Floats:
    """No animals weigh nothing, so an empty haul needs only one of its two cells filled in."""
    if np.isnan(amount).all():
        return amount
    return np.where(np.isnan(amount) & (other_measure == 0), 0.0, amount)


def _members(stages: list[str], settings: SweptAreaSettings) -> dict[str | None, list[int]]:
    """The columns that each series adds up. Column 0 is catch with no stage."""

    def columns(names: list[str]) -> list[int]:
        return [column for column, name in enumerate(stages) if name in names]

    members: dict[str | None, list[int]] = {None: columns(settings.stages or stages)}
    if settings.legal_stages:
        members[LEGAL] = columns(settings.legal_stages)
    return members | {name: columns([name]) for name in settings.stages or stages[1:]}


def with_converted_biomass(
    series: list[Series], main: str | None, mean_weight_kg: float | None
) -> tuple[Series, ...]:
    """One mean weight cannot suit every stage, so only the main series is converted."""
    weighed, counted = (each for each in series if each.name == main)
    if mean_weight_kg is None or weighed.recorded or not counted.recorded:
        return tuple(series)
    tonnes = counted.density * mean_weight_kg / KG_PER_TONNE
    converted = Series("biomass", main, tonnes, converted=True)
    return tuple(converted if each is weighed else each for each in series)
