"""A stage-structured crab population, surveyed and fished year by year."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from methods.simulation.noise import Seed, lognormal_noise
from methods.simulation.survey import Stage, SurveyDesign, simulate_survey
from zapas_core.arrays import Floats


@dataclass(frozen=True)
class TerminalMoult:
    """Tanner and snow crab: only large-clawed males are fished, and they grow no more.

    The default rates are those found by Ilyin and Ivanov (2018).
    """

    stages: ClassVar = ("prerecruit_small_claw", "legal_small_claw", "legal_large_claw")
    fished: ClassVar = (False, False, True)

    natural_mortality: float = 0.339
    terminal_moult_probability: float = 0.571
    moult_probability: float = 1.0
    weights_kg: tuple[float, float, float] = (0.45, 0.65, 0.8)

    def grow(self, survivors: Floats) -> tuple[float, float]:
        """Stages 2 and 3 after the moult. A pre-recruit that skips it leaves the model."""
        prerecruits, small_clawed, large_clawed = survivors
        moulting = self.moult_probability * (prerecruits + small_clawed)
        maturing = self.terminal_moult_probability * moulting
        skipping = (1 - self.moult_probability) * small_clawed
        return moulting - maturing + skipping, large_clawed + maturing


@dataclass(frozen=True)
class LifelongMoult:
    """King crabs: pre-recruits moult to legal size, and all legal males are fished."""

    stages: ClassVar = ("prerecruit", "recruit", "postrecruit")
    fished: ClassVar = (False, True, True)

    natural_mortality: float = 0.2
    weights_kg: tuple[float, float, float] = (1.3, 2.0, 2.0)

    def grow(self, survivors: Floats) -> tuple[float, float]:
        """Recruits and post-recruits after the moult."""
        prerecruits, recruits, postrecruits = survivors
        return prerecruits, recruits + postrecruits


Biology = TerminalMoult | LifelongMoult


@dataclass(frozen=True)
class Fishery:
    """The traditional rule: TAC = `rate` x the commercial stock surveyed `lag` years before.

    Times here and in `Monitoring` are shares of the model year, which starts after the moult.
    """

    rate: float = 0.15
    lag: int = 2  # at least 1; where that survey is missing, the one before it serves
    time: float = 0.5
    uptake: tuple[float, float] = (0.9, 1.0)  # the reported catch, as a share of the TAC
    largest_share: float = 0.8  # of the commercial stock, whatever the TAC
    unreported_share: float = 0.0  # of the true catch


@dataclass(frozen=True)
class Monitoring:
    """How the stock is seen. Errors are lognormal with median one, unless a `design` is given:
    then the survey is towed haul by haul."""

    survey_time: float = 0.0
    survey_sd: float = 0.2
    stage_correlation: float = 0.0  # of one year's errors, as when stages come from the same hauls
    design: SurveyDesign | None = None
    missing_years: Collection[int] = ()
    cpue_per_million: float = 0.39
    cpue_sd: float = 0.2


@dataclass(frozen=True)
class SimulatedCrab:
    """`indices` holds the surveys in million crab and the series `cpue`; `hauls` is None with no
    survey design. `truth` is indexed by year: each stage's number and the commercial `biomass_t`
    at the start of the year, `fishable_t` when the fishery opens, and the whole `catch_t`."""

    indices: pd.DataFrame
    catches: pd.DataFrame
    hauls: pd.DataFrame | None
    truth: pd.DataFrame


def random_recruitment(years: int, *, seed: Seed, mean: float = 1e7, log_sd: float = 0.5) -> Floats:
    """Lognormal numbers of pre-recruits, independent from year to year."""
    return mean * lognormal_noise(np.random.default_rng(seed), log_sd, years)


def simulate_crab(
    recruitment: Sequence[float] | Floats,
    *,
    seed: Seed,
    first_year: int = 2001,
    biology: Biology = TerminalMoult(),
    fishery: Fishery = Fishery(),
    monitoring: Monitoring = Monitoring(),
) -> SimulatedCrab:
    """Follow the stock for as many years as `recruitment` gives numbers of pre-recruits.

    Within a year crab die at the rate M, the catch is taken at one moment, and the survivors
    moult at its end. The first year is in balance with its own recruitment and the fishery's rate.
    """
    rng = np.random.default_rng(seed)
    observer = _Observer(biology, monitoring, rng)
    commercial_t = np.multiply(biology.fished, biology.weights_kg) / 1000
    numbers = _balanced_stock(recruitment[0], biology, fishery)
    surveyed_t = {first_year - fishery.lag: numbers @ commercial_t}
    catches, truth = [], []
    for year, prerecruits in enumerate(recruitment, first_year):
        numbers = np.array([prerecruits, *numbers[1:]])
        fishable = numbers * np.exp(-biology.natural_mortality * fishery.time)
        tac_t = fishery.rate * surveyed_t[max(y for y in surveyed_t if y <= year - fishery.lag)]
        wanted_t = tac_t * rng.uniform(*fishery.uptake) / (1 - fishery.unreported_share)
        share = min(wanted_t / (fishable @ commercial_t), fishery.largest_share)
        caught = share * fishable * biology.fished
        reported = caught * (1 - fishery.unreported_share)
        catches.append((year, reported @ commercial_t, reported.sum(), tac_t))
        truth.append((year, *numbers, *(np.array([numbers, fishable, caught]) @ commercial_t)))

        observer.record_cpue(year, numbers)
        if year not in monitoring.missing_years:
            taken = share if fishery.time < monitoring.survey_time else 0.0
            present = _survivors(numbers, biology, monitoring.survey_time, taken)
            surveyed_t[year] = observer.survey(year, present) @ commercial_t
        numbers = np.array([0.0, *biology.grow(_survivors(numbers, biology, 1.0, share))])

    truth_columns = ["year", *biology.stages, "biomass_t", "fishable_t", "catch_t"]
    return SimulatedCrab(
        indices=pd.DataFrame(observer.indices, columns=["year", "series", "value", "unit"]),
        catches=pd.DataFrame(catches, columns=["year", "catch_t", "catch_n", "tac_t"]),
        hauls=pd.concat(observer.hauls, ignore_index=True) if observer.hauls else None,
        truth=pd.DataFrame(truth, columns=truth_columns).set_index("year"),
    )


def _survivors(numbers: Floats, biology: Biology, time: float, share_caught: float) -> Floats:
    escaping = 1 - share_caught * np.array(biology.fished)
    return numbers * escaping * np.exp(-biology.natural_mortality * time)


def _balanced_stock(prerecruits: float, biology: Biology, fishery: Fishery) -> Floats:
    numbers = np.array([prerecruits, 0.0, 0.0])
    for _ in range(60):
        numbers[1:] = biology.grow(_survivors(numbers, biology, 1.0, fishery.rate))
    return numbers


class _Observer:
    """Collects what the institute sees of the stock."""

    def __init__(self, biology: Biology, monitoring: Monitoring, rng: np.random.Generator) -> None:
        self.biology, self.monitoring, self.rng = biology, monitoring, rng
        self.indices: list[tuple[int, str, float, str]] = []
        self.hauls: list[pd.DataFrame] = []

    def record_cpue(self, year: int, numbers: Floats) -> None:
        expected = self.monitoring.cpue_per_million * float(numbers @ self.biology.fished) / 1e6
        observed = expected * self.rng.lognormal(0, self.monitoring.cpue_sd)
        self.indices.append((year, "cpue", observed, "crab per trap"))

    def survey(self, year: int, present: Floats) -> Floats:
        names = self.biology.stages
        if self.monitoring.design is None:
            shared = self.monitoring.stage_correlation
            errors = self.rng.normal(0, self.monitoring.survey_sd, len(present) + 1)
            seen = present * np.exp(np.sqrt(shared) * errors[0] + np.sqrt(1 - shared) * errors[1:])
        else:
            stages = dict(zip(names, map(Stage, present, self.biology.weights_kg), strict=True))
            survey = simulate_survey(self.monitoring.design, stages, year=year, seed=self.rng)
            self.hauls.append(survey.hauls)
            seen = survey.raised_abundance
        for name, number in zip(names, seen, strict=True):
            self.indices.append((year, name, number / 1e6, "million crab"))
        return seen
