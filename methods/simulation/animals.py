"""A survey of a terminal-moult crab as it is recorded: tows, and the animals measured in them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from methods.simulation.base import Seed, gamma_noise, lognormal_noise
from methods.simulation.claws import Claws
from methods.simulation.crab import TerminalMoult
from zapas_core.arrays import Floats

PRERECRUIT_MM, LEGAL_MM = 100, 120


class _Class(NamedTuple):
    """Crab whose widths are normal about `mode`, cut to lie from `least` up to `below`."""

    sex: str
    mode: float
    sd: float
    least: float = 15
    below: float = PRERECRUIT_MM
    large_claw: bool = False

    @property
    def limits(self) -> tuple[float, float, float, float]:
        """The parameters of `stats.truncnorm`."""
        low, high = ((edge - self.mode) / self.sd for edge in (self.least, self.below))
        return low, high, self.mode, self.sd


# The model's stages, in their order.
_STAGES = (
    _Class("male", 108, 7, PRERECRUIT_MM, LEGAL_MM),
    _Class("male", 129, 9, LEGAL_MM, 170),
    _Class("male", 137, 11, LEGAL_MM, 185, large_claw=True),
)
# These stopped growing under the legal size, and are in no stage.
_UNDERSIZED = _Class("male", 114, 9, 90, LEGAL_MM, large_claw=True)
_UNDERSIZED_TO_LEGAL = 0.15
# Males by the years that they have yet to grow to be pre-recruits, and the share of them that the
# trawl holds. Females grow alike until they mature, a year earlier, and then grow no more.
_YOUNG = {1: (87, 6.5, 0.7), 2: (68, 5, 0.45), 3: (51, 4, 0.25), 4: (37, 3.2, 0.1)}
_MATURE_FEMALES = _Class("female", 85, 7.5, below=115)
_FEMALE_YEARS = 3


@dataclass(frozen=True)
class Deck:
    """What is done with a catch. Of a year's males from 100 mm, about `large` are measured, and
    about `small` of all the other crab. Shares are of those measured."""

    large: int = 1350
    small: int = 750
    claw_share: float = 0.6
    weighed_share: float = 0.15
    weight_sd: float = 0.08
    claws: Claws = field(default_factory=Claws)


def tows_of(hauls: pd.DataFrame) -> pd.DataFrame:
    """The hauls of `simulate_survey`, with no catch."""
    return hauls.drop(columns=["stage", "catch_kg", "catch_n"]).drop_duplicates(["year", "haul"])


def simulate_specimens(
    hauls: pd.DataFrame,
    truth: pd.DataFrame,
    prerecruits: Mapping[int, float],
    *,
    seed: Seed,
    biology: TerminalMoult,
    deck: Deck = Deck(),
) -> pd.DataFrame:
    """Measure a subsample of each haul's stages, and of the other crab that it would have held.

    `hauls` and `truth` are a `SimulatedCrab`'s. `prerecruits` must go on four years past the last
    survey, which already meets those crab. The truth is in the column `large_claw`.
    """
    rng = np.random.default_rng(seed)
    samples = []
    stages = list(biology.stages)
    for year, towed in hauls.groupby("year"):
        staged = towed.pivot(index="haul", columns="stage", values="catch_n")[stages]
        present = truth.loc[year, stages].to_numpy(float)
        others = _other_crab(int(str(year)), prerecruits, biology)
        others[_UNDERSIZED] = _UNDERSIZED_TO_LEGAL * present[-1]
        # Other crab lie where the stages do.
        expected = np.outer(staged.sum(axis=1) / present.sum(), list(others.values()))
        counts = rng.poisson(expected * gamma_noise(rng, 0.4, expected.shape))
        baskets = (
            ([*_STAGES, _UNDERSIZED], np.column_stack([staged, counts[:, -1]]), deck.large),
            (list(others)[:-1], counts[:, :-1], deck.small),
        )
        for classes, caught, quota in baskets:
            sample = _subsample(classes, caught, quota, rng)
            samples.append(sample.assign(year=year, haul=staged.index[sample["haul"]]))
    animals = _measured(pd.concat(samples, ignore_index=True), biology, deck, rng)
    columns = ["year", "haul", *animals.columns.drop(["year", "haul"])]
    return animals[columns].sort_values(["year", "haul"], kind="stable", ignore_index=True)


def simulate_landed(
    males: int, *, seed: Seed, biology: TerminalMoult, deck: Deck = Deck()
) -> pd.DataFrame:
    """A sample of the commercial catch: legal large-clawed males, each weighed."""
    rng = np.random.default_rng(seed)
    widths = stats.truncnorm.rvs(*_STAGES[-1].limits, size=males, random_state=rng)
    weights = _weights(widths, biology, deck, rng)
    return pd.DataFrame(
        {"sex": "male", "carapace_width_mm": np.floor(widths * 10) / 10, "weight_kg": weights}
    )


def _other_crab(
    year: int, prerecruits: Mapping[int, float], biology: TerminalMoult
) -> dict[_Class, float]:
    """The numbers of young males and of females that are open to the trawl."""

    def alive(ahead: int) -> float:
        cohort = prerecruits[max(year + ahead, min(prerecruits))]
        return float(cohort * np.exp(biology.natural_mortality * ahead))

    numbers = {
        _Class(sex, mode, sd): held * alive(ahead)
        for ahead, (mode, sd, held) in _YOUNG.items()
        for sex in (("male", "female") if ahead > 1 else ("male",))
    }
    mature = sum(alive(1 - since) for since in range(_FEMALE_YEARS))
    return numbers | {_MATURE_FEMALES: 0.4 * mature}


def _subsample(
    classes: list[_Class], caught: np.ndarray, quota: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Every so many animals of each haul's sorted basket. `caught` is by haul and class.

    Such a sample adds little to the survey's error, so the TACs that were set from the whole
    catches can be found again from it.
    """
    totals = caught.sum(axis=1)
    taken = np.ceil(totals * min(quota / max(totals.sum(), 1), 1)).astype(int)
    reached = caught.cumsum(axis=1) * taken[:, None] / np.maximum(totals, 1)[:, None]
    drawn = np.diff(np.floor(reached + rng.random((len(caught), 1))), prepend=0).astype(int)
    haul, kind = np.divmod(np.repeat(np.arange(drawn.size), drawn.ravel()), len(classes))
    limits = np.array([each.limits for each in classes])[kind]
    quantiles = np.empty(len(kind))
    for place, animals in enumerate(drawn.sum(axis=0)):
        quantiles[kind == place] = (rng.permutation(animals) + rng.random(animals)) / animals
    return pd.DataFrame(
        {
            "haul": haul,
            "sex": np.array([each.sex for each in classes])[kind],
            "carapace_width_mm": stats.truncnorm.ppf(quantiles, *limits.T),
            "sampling_factor": totals[haul] / taken[haul],
            "large_claw": np.array([each.large_claw for each in classes])[kind],
        }
    )


def _measured(
    animals: pd.DataFrame, biology: TerminalMoult, deck: Deck, rng: np.random.Generator
) -> pd.DataFrame:
    """Widths are read down to a tenth of a millimetre, so that none crosses into another stage."""
    widths, claws = animals["carapace_width_mm"].to_numpy(), deck.claws
    heights = rng.lognormal(claws.band(widths, animals["large_claw"].to_numpy()), claws.scatter)
    # Claws are measured evenly along each year's widths, of both kinds alike.
    rank = np.lexsort((widths, animals["large_claw"], animals["sex"], animals["year"])).argsort()
    clawed = (rank * deck.claw_share + rng.random()) % 1 < deck.claw_share
    clawed &= (animals["sex"] == "male") & (widths >= 80)
    weighed = rng.random(len(animals)) < deck.weighed_share
    return animals.assign(
        carapace_width_mm=np.floor(widths * 10) / 10,
        chela_height_mm=np.where(clawed, heights, np.nan),
        weight_kg=np.where(weighed, _weights(widths, biology, deck, rng), np.nan),
    )


def _weights(
    widths: Floats, biology: TerminalMoult, deck: Deck, rng: np.random.Generator
) -> Floats:
    """The cube of the width, scaled so that a commercial male has the model's mean weight."""
    scale = biology.weights_kg[-1] / float(stats.truncnorm.moment(3, *_STAGES[-1].limits))
    return scale * widths**3 * lognormal_noise(rng, deck.weight_sd, len(widths))
