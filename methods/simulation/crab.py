"""A stage-structured crab population, surveyed and fished year by year."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd

from methods.simulation.base import Records, Seed, lognormal_noise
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
class Vagaries:
    """How the stock strays from its equations. By default it does not.

    `process_sd` is the log sd of a year's error in the second and in the third stage.
    `mortality_times` multiplies M, year by year.
    """

    process_sd: tuple[float, float] = (0.0, 0.0)
    mortality_times: Sequence[float] | Floats = ()


def persistent_noise(years: int, sd: float, memory: float, *, seed: Seed) -> Floats:
    """Factors with median one, whose logs are a stationary AR(1) with yearly shocks of `sd`."""
    logs = np.random.default_rng(seed).normal(0, sd, years)
    logs[0] /= np.sqrt(1 - memory**2)
    for year in range(1, years):
        logs[year] += memory * logs[year - 1]
    return np.exp(logs)


@dataclass(frozen=True)
class SimulatedCrab:
    """`indices` holds the surveys in million crab and the series `cpue`; `hauls` is None with no
    survey design. `truth` is indexed by year: each stage's number and the commercial `biomass_t`
    at the start of the year, `fishable_t` when the fishery opens, and the whole `catch_t`."""

    indices: pd.DataFrame
    catches: pd.DataFrame
    hauls: pd.DataFrame | None
    truth: pd.DataFrame


class _Year(NamedTuple):
    """Numbers by stage: at the year's start, when the fishery opens, and in the catch."""

    year: int
    numbers: Floats
    fishable: Floats
    caught: Floats
    share: float


def random_recruitment(years: int, *, seed: Seed, mean: float = 1e7, log_sd: float = 0.5) -> Floats:
    """Lognormal numbers of pre-recruits, independent from year to year."""
    return mean * lognormal_noise(np.random.default_rng(seed), log_sd, years)


class CrabSimulator:
    """A `Simulator` for as many years as `recruitment` gives numbers of pre-recruits.

    Within a year crab die at the rate M, the catch is taken at one moment, and the survivors
    moult at its end. The first year is in balance with its own recruitment and the fishery's rate.
    `surveyed_t` holds the commercial stock by year, as the surveys saw it.
    """

    def __init__(
        self,
        recruitment: Sequence[float] | Floats,
        *,
        seed: Seed,
        first_year: int = 2001,
        biology: Biology = TerminalMoult(),
        fishery: Fishery = Fishery(),
        monitoring: Monitoring = Monitoring(),
        vagaries: Vagaries = Vagaries(),
    ) -> None:
        self._vagaries = vagaries
        self._recruitment, self._first_year = recruitment, first_year
        self._biology, self._fishery, self._monitoring = biology, fishery, monitoring
        self._rng = np.random.default_rng(seed)
        self._commercial_t = np.multiply(biology.fished, biology.weights_kg) / 1000
        self._numbers = _balanced_stock(recruitment[0], biology, fishery)
        self._fished: list[_Year] = []
        self._observed = 0
        self._unread: tuple[list[tuple], list[tuple], list[pd.DataFrame]] = [], [], []
        self.surveyed_t = {first_year - fishery.lag: float(self._numbers @ self._commercial_t)}

    def step(self, catch_t: float) -> float:
        fishery, done = self._fishery, len(self._fished)
        biology = self._biology_in(self._first_year + done)
        numbers = np.array([self._recruitment[done], *self._numbers[1:]])
        fishable = numbers * np.exp(-biology.natural_mortality * fishery.time)
        share = min(catch_t / (fishable @ self._commercial_t), fishery.largest_share)
        caught = share * fishable * biology.fished
        self._fished.append(_Year(self._first_year + done, numbers, fishable, caught, share))
        self._numbers = np.array([0.0, *biology.grow(_survivors(numbers, biology, 1.0, share))])
        if any(self._vagaries.process_sd):
            self._numbers[1:] *= self._rng.lognormal(0, self._vagaries.process_sd)
        return float(caught @ self._commercial_t)

    def _biology_in(self, year: int) -> Biology:
        times, usual = self._vagaries.mortality_times, self._biology.natural_mortality
        if not len(times):
            return self._biology
        return replace(self._biology, natural_mortality=usual * times[year - self._first_year])

    def monitor(self) -> None:
        """Survey the years just fished. `surveyed_t` gains them, and `observe` gives the rest."""
        monitoring, stages = self._monitoring, self._biology.stages
        indices, catches, hauls = self._unread
        for fished in self._fished[self._observed :]:
            year, reported = fished.year, fished.caught * (1 - self._fishery.unreported_share)
            catches.append((year, reported @ self._commercial_t, reported.sum()))
            legal = float(fished.numbers @ self._biology.fished)
            cpue = monitoring.cpue_per_million * legal / 1e6
            cpue *= self._rng.lognormal(0, monitoring.cpue_sd)
            indices.append((year, "cpue", cpue, "crab per trap"))
            if year not in monitoring.missing_years:
                seen, towed = self._survey(fished)
                self.surveyed_t[year] = float(seen @ self._commercial_t)
                hauls += towed
                for stage, number in zip(stages, seen, strict=True):
                    indices.append((year, stage, number / 1e6, "million crab"))
        self._observed = len(self._fished)

    def observe(self) -> Records:
        self.monitor()
        (indices, catches, hauls), self._unread = self._unread, ([], [], [])
        return Records(
            pd.DataFrame(indices, columns=["year", "series", "value", "unit"]),
            pd.DataFrame(catches, columns=["year", "catch_t", "catch_n"]),
            pd.concat(hauls, ignore_index=True) if hauls else None,
        )

    def truth(self) -> pd.DataFrame:
        """Of the years fished so far, as in `SimulatedCrab`."""
        rows = [
            (year, *numbers, *(np.array([numbers, fishable, caught]) @ self._commercial_t))
            for year, numbers, fishable, caught, _ in self._fished
        ]
        columns = ["year", *self._biology.stages, "biomass_t", "fishable_t", "catch_t"]
        return pd.DataFrame(rows, columns=columns).set_index("year")

    def _survey(self, fished: _Year) -> tuple[Floats, list[pd.DataFrame]]:
        """Each stage's number as the survey finds it, and its hauls if it is towed."""
        biology, monitoring = self._biology_in(fished.year), self._monitoring
        taken = fished.share if self._fishery.time < monitoring.survey_time else 0.0
        present = _survivors(fished.numbers, biology, monitoring.survey_time, taken)
        if monitoring.design is None:
            shared = monitoring.stage_correlation
            errors = self._rng.normal(0, monitoring.survey_sd, len(present) + 1)
            logs = np.sqrt(shared) * errors[0] + np.sqrt(1 - shared) * errors[1:]
            return present * np.exp(logs), []
        stages = dict(zip(biology.stages, map(Stage, present, biology.weights_kg), strict=True))
        survey = simulate_survey(monitoring.design, stages, year=fished.year, seed=self._rng)
        return survey.raised_abundance, [survey.hauls]


def simulate_crab(
    recruitment: Sequence[float] | Floats,
    *,
    seed: Seed,
    first_year: int = 2001,
    biology: Biology = TerminalMoult(),
    fishery: Fishery = Fishery(),
    monitoring: Monitoring = Monitoring(),
    vagaries: Vagaries = Vagaries(),
) -> SimulatedCrab:
    """Fish a `CrabSimulator` by the fishery's rule through all the years of `recruitment`."""
    rng = np.random.default_rng(seed)
    crab = CrabSimulator(
        recruitment,
        seed=rng,
        first_year=first_year,
        biology=biology,
        fishery=fishery,
        monitoring=monitoring,
        vagaries=vagaries,
    )
    tacs_t: list[float] = []
    for year in range(first_year, first_year + len(recruitment)):
        surveyed = max(each for each in crab.surveyed_t if each <= year - fishery.lag)
        tacs_t.append(fishery.rate * crab.surveyed_t[surveyed])
        crab.step(tacs_t[-1] * rng.uniform(*fishery.uptake) / (1 - fishery.unreported_share))
        crab.monitor()
    seen = crab.observe()
    return SimulatedCrab(seen.indices, seen.catches.assign(tac_t=tacs_t), seen.hauls, crab.truth())


def _survivors(numbers: Floats, biology: Biology, time: float, share_caught: float) -> Floats:
    escaping = 1 - share_caught * np.array(biology.fished)
    return numbers * escaping * np.exp(-biology.natural_mortality * time)


def _balanced_stock(prerecruits: float, biology: Biology, fishery: Fishery) -> Floats:
    numbers = np.array([prerecruits, 0.0, 0.0])
    for _ in range(60):
        numbers[1:] = biology.grow(_survivors(numbers, biology, 1.0, fishery.rate))
    return numbers
