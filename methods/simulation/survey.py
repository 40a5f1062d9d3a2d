"""A stratified random trawl survey of a stock of known size."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from methods.simulation.base import Seed, gamma_noise, lognormal_noise
from methods.simulation.ground import Ground
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class Stratum:
    """A depth band. Only the ratios of `density` between strata matter."""

    name: str
    area_km2: float
    hauls: int
    density: float = 1.0


@dataclass(frozen=True)
class SurveyDesign:
    """The strata, from shallow to deep, and how the trawl samples them.

    `haul_cv` is the variation of density from place to place, shared by a haul's stages, and
    `stage_cv` what each stage adds. `empty_share` of the bed holds nothing. `patchiness` is the
    log sd of a further, heavy-tailed factor: at 1.5 a few hauls hold most of the catch.
    """

    strata: tuple[Stratum, ...] = (
        Stratum("shallow", 1500.0, 20, 0.6),
        Stratum("middle", 2000.0, 40, 1.5),
        Stratum("deep", 1000.0, 15, 0.8),
    )
    swept_area_km2: float = 0.03
    catchability: float = 1.0
    haul_cv: float = 0.7
    stage_cv: float = 0.3
    empty_share: float = 0.0
    patchiness: float = 0.0
    month: int = 6
    ground: Ground = field(default_factory=Ground)

    def strata_table(self) -> pd.DataFrame:
        """`stratum` and `area_km2`."""
        rows = [(stratum.name, stratum.area_km2) for stratum in self.strata]
        return pd.DataFrame(rows, columns=["stratum", "area_km2"])


@dataclass(frozen=True)
class Stage:
    """The true number of animals in one stage, and the mean weight of one."""

    abundance: float
    weight_kg: float


@dataclass(frozen=True)
class SimulatedSurvey:
    """`hauls` has a row for each haul and stage, zeros included. `raised_abundance` is what the
    survey's own staff would report for each stage: mean density times area."""

    hauls: pd.DataFrame
    raised_abundance: Floats


def simulate_survey(
    design: SurveyDesign, stages: Mapping[str, Stage], *, year: int, seed: Seed
) -> SimulatedSurvey:
    """Tow at random within each stratum.

        count ~ Poisson(catchability x swept area x stratum density x local factor)

    The local factor has mean one, so that the stratified estimate is unbiased however patchy.
    """
    rng = np.random.default_rng(seed)
    area, hauls, density = np.array([(s.area_km2, s.hauls, s.density) for s in design.strata]).T
    stratum = np.repeat(np.arange(len(area)), hauls.astype(int))
    abundance, weight_kg = np.array([(s.abundance, s.weight_kg) for s in stages.values()]).T

    swept_km2 = design.swept_area_km2 * gamma_noise(rng, 0.08, len(stratum))
    sampled_km2 = design.catchability * swept_km2
    share_met = sampled_km2 * density[stratum] / (area @ density)
    local = _local_density(design, rng, len(stratum), len(stages))
    counts = rng.poisson(np.outer(share_met, abundance) * local)
    # Single animals vary in weight by 25%, so a catch of n of them is gamma with shape 16 n.
    weights = rng.gamma(16 * counts, weight_kg / 16)

    stations = _stations(design, stratum, year, rng).assign(swept_area_km2=swept_km2)
    table = stations.loc[stations.index.repeat(len(stages))].assign(
        stage=list(stages) * len(stratum), catch_kg=weights.ravel(), catch_n=counts.ravel()
    )
    raising = area[stratum] / hauls[stratum] / sampled_km2
    return SimulatedSurvey(table.reset_index(drop=True), raising @ counts)


def _local_density(
    design: SurveyDesign, rng: np.random.Generator, hauls: int, stages: int
) -> Floats:
    occupied = (rng.random(hauls) >= design.empty_share) / (1 - design.empty_share)
    patches = lognormal_noise(rng, design.patchiness, hauls)
    shared = occupied * patches * gamma_noise(rng, design.haul_cv, hauls)
    return shared[:, None] * gamma_noise(rng, design.stage_cv, (hauls, stages))


def _stations(
    design: SurveyDesign, stratum: np.ndarray, year: int, rng: np.random.Generator
) -> pd.DataFrame:
    """The ship works along the ground for three weeks; strata are equal bands of the slope."""
    along = rng.random(len(stratum))
    across = (stratum + rng.random(len(stratum))) / len(design.strata)
    sailing = pd.Timestamp(date(year, design.month, 1))
    stations = pd.DataFrame(
        {
            "year": year,
            "haul": [f"{year}-{order + 1:03d}" for order in along.argsort().argsort()],
            "date": sailing + pd.to_timedelta((21 * along).astype(int), unit="D"),
            "stratum": [design.strata[i].name for i in stratum],
        }
    )
    return stations.join(design.ground.locate(along, across))
