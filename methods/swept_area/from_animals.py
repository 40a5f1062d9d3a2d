"""A survey worked up from its tows and measured animals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methods.swept_area import animal_checks
from methods.swept_area.assess import one_year, raised_by_stratum
from methods.swept_area.bootstrap import Total
from methods.swept_area.densities import KG_PER_TONNE, Densities, Series, with_converted_biomass
from methods.swept_area.design import Design, designs
from methods.swept_area.groups import Animals, members, overlaps, refuse_overlap
from methods.swept_area.haul_checks import HaulChecks
from methods.swept_area.ratios import ratio
from methods.swept_area.records import UNNAMED, tidy_hauls
from methods.swept_area.results import SeriesEstimate, SweptAreaResult
from methods.swept_area.settings import SweptAreaSettings
from methods.swept_area.size_weight import SEXES
from methods.swept_area.tows import with_divisor
from zapas_core.arrays import Floats
from zapas_core.estimates import LEGAL, Check, Estimate, NoEstimate
from zapas_core.messages import N_

NO_WEIGHT = NoEstimate(
    "no_weight",
    N_(
        "Some animals have no weight, and no size-weight curve gives them one. Give weight_a and "
        "weight_b, or import at least 10 weighed animals of each sex."
    ),
)
NOT_JUDGED = NoEstimate(
    "not_judged", N_("No animal is in the group, and many lack what its predicate asks about.")
)
_TOW = ["survey", "year", "haul"]


@dataclass(frozen=True, eq=False)
class AnimalSurvey:
    """`sizes` is `Animals.sizes` raised to the survey's area, or for traps to a unit of effort."""

    totals: SweptAreaResult
    ratios: list[Estimate]
    sizes: pd.DataFrame
    overlaps: pd.DataFrame


def assess(
    tows: pd.DataFrame, strata: pd.DataFrame, animals: Animals, settings: SweptAreaSettings
) -> AnimalSurvey:
    """`tows` is like the hauls of `assess.assess`, with `effort`, and with no catch or stage."""
    shared = overlaps(animals.memberships, settings)
    refuse_overlap(shared, settings.legal_stages, "legal_stages")
    tows = with_divisor(tows.astype({"survey": "str"}).fillna({"survey": UNNAMED}), settings)
    caught = animals.catches.groupby(_TOW)["number"].sum().rename("catch_n")
    tows = tows.join(caught, on=_TOW).fillna({"catch_n": 0})
    rows = tidy_hauls(tows, settings.model_copy(update={"stages": [], "legal_stages": []}))
    haul_checks = HaulChecks(rows, settings.thresholds)
    legal = members(animals.catches["membership"], settings).get(LEGAL)
    legal_sexes = [] if legal is None else list(animals.catches["sex"][legal].unique())

    estimates: list[SeriesEstimate] = []
    checks: list[Check] = []
    ratios: list[Estimate] = []
    sizes = []
    for design in designs(rows, strata, settings):
        year = _Year(design, _of_year(animals, design), settings)
        of_year, its_checks = one_year(design, year.densities(), settings)
        sizes.append(year.sizes())
        its_checks += haul_checks.of(design)
        its_checks += animal_checks.of_year(year.animals, sizes[-1], settings)
        estimates += of_year
        ratios += year.ratios(legal_sexes)
        checks += [
            replace(check, year=design.year, survey=design.survey or None) for check in its_checks
        ]
    totals = SweptAreaResult(_worth_listing(estimates), tuple(checks))
    return AnimalSurvey(totals, ratios, pd.concat(sizes, ignore_index=True), shared)


def _worth_listing(estimates: list[SeriesEstimate]) -> tuple[SeriesEstimate, ...]:
    """Where nothing at all has a weight, one check says so in place of a gap for every series."""
    weights = [each.total for each in estimates if each.quantity == "biomass"]
    if any(isinstance(total, Total) and total.value for total in weights):
        return tuple(estimates)
    return tuple(each for each in estimates if each.main or each.quantity != "biomass")


def _of_year(animals: Animals, design: Design) -> Animals:
    def own(table: pd.DataFrame) -> pd.DataFrame:
        table = table[table["year"] == design.year]
        return table[table["survey"] == design.survey]

    yearly = (animals.catches, animals.memberships, animals.sizes, animals.ranges)
    catches, memberships, sizes, ranges = map(own, yearly)
    return Animals(catches, memberships, sizes, ranges, animals.weighed)


@dataclass(frozen=True)
class _Year:
    """One survey in one year."""

    design: Design
    animals: Animals
    settings: SweptAreaSettings

    @cached_property
    def _members(self) -> dict[str | None, NDArray[np.bool_]]:
        return members(self.animals.catches["membership"], self.settings)

    @cached_property
    def _columns(self) -> dict[str, NDArray]:
        catches = self.animals.catches
        tow = np.searchsorted(self.design.rows.haul, catches["haul"].to_numpy(str))
        amounts = ("number", "kg", "unweighed", "sized", "mm")
        return {"tow": tow} | {name: catches[name].to_numpy(float) for name in amounts}

    @cached_property
    def _unjudged(self) -> set[str | None]:
        return animal_checks.false_zeros(self.animals.memberships, self.settings)

    def _density(self, amount: str, chosen: NDArray[np.bool_]) -> Floats:
        """Zero in every tow that has none of the chosen animals."""
        tows, columns = self.design.rows, self._columns
        sums = np.bincount(columns["tow"][chosen], columns[amount][chosen], minlength=len(tows))
        return np.asarray(sums / tows.swept_area_km2)

    def _all_weighed(self, chosen: NDArray[np.bool_]) -> bool:
        return not self._columns["unweighed"][chosen].any()

    def densities(self) -> Densities:
        design, settings = self.design, self.settings
        unknown = np.full(len(design.rows), np.nan)
        weights, numbers = [], []
        for name, chosen in self._members.items():
            weight = Series("biomass", name, self._density("kg", chosen) / KG_PER_TONNE)
            number = Series("abundance", name, self._density("number", chosen))
            if name in self._unjudged:
                weight = replace(weight, density=unknown, lacking=NOT_JUDGED)
                number = replace(number, density=unknown, lacking=NOT_JUDGED)
            elif not self._all_weighed(chosen):
                weight = replace(weight, density=unknown, lacking=NO_WEIGHT)
            weights.append(weight)
            numbers.append(number)
        main = LEGAL if LEGAL in self._members else None
        series = with_converted_biomass([*weights, *numbers], main, settings.mean_weight_kg)
        if design.by_effort:
            by_weight = settings.index_of == "weight"
            series = tuple(
                replace(each, quantity="index", density=each.density * KG_PER_TONNE**by_weight)
                for each in series
                if (each.quantity == "biomass") == by_weight
            )
        return Densities(design.rows.haul, design.stratum, series, main, ())

    def sizes(self) -> pd.DataFrame:
        """The same estimator as the total's, so the classes add up to it."""
        design, sizes = self.design, self.animals.sizes
        each_tow = raised_by_stratum(np.ones(len(design.rows)), design, self.settings)
        factors = {name: tows[0] / len(tows) for name, tows in each_tow.items() if len(tows)}
        # Where one area stands for all, the tows' own strata do not count.
        by_stratum = sizes["stratum"].map(factors).astype(float)
        factor = next(iter(factors.values())) if len(factors) == 1 else by_stratum
        raised = sizes[["number", "kg", "filled_kg", "unweighed"]].mul(factor, axis=0)
        key = [sizes[name] for name in ("survey", "year", "sex", "size_from_mm", "size_to_mm")]
        return raised.astype(float).groupby(key, dropna=False).sum().reset_index()

    def ratios(self, legal_sexes: list[str]) -> Iterator[Estimate]:
        sex, total = self.animals.catches["sex"].to_numpy(str), self._members[None]
        sexes = {name: sex == name for name in SEXES if name in sex}
        for name, chosen in sexes.items() if sexes else [(None, total)]:
            sums = (self._density(amount, chosen & total) for amount in ("mm", "sized"))
            yield from self._ratio("mean_size", "mm", name, *sums)
        if LEGAL in self._members and LEGAL not in self._unjudged:
            alike = np.isin(sex, legal_sexes) if legal_sexes else total
            sums = (self._density("number", chosen) for chosen in (self._members[LEGAL], alike))
            for share in self._ratio("legal_share", "share", None, *sums):
                yield replace(share, upper=share.upper and min(share.upper, 1.0))
        for name, chosen in self._members.items():
            if self._all_weighed(chosen):
                sums = (self._density(amount, chosen) for amount in ("kg", "number"))
                yield from self._ratio("mean_weight", "kg", name, *sums)

    def _ratio(
        self, quantity: str, unit: str, series: str | None, *sums: Floats
    ) -> Iterator[Estimate]:
        """Nothing, where no such animal was caught."""
        if sums[1].any():
            strata = raised_by_stratum(np.column_stack(sums), self.design, self.settings)
            figures = ratio([each for each in strata.values() if len(each)], self.settings.level)
            yield replace(
                Estimate(quantity=quantity, unit=unit, series=series, value=None),
                year=self.design.year,
                survey=self.design.survey or None,
                **figures,  # type: ignore[arg-type]
            )
