"""The catch of each year between the last data and the TAC year."""

from collections.abc import Mapping, Sequence
from typing import Literal

from methods.shared.annual_catches import AnnualCatch, annual_catches, recorded_years
from warehouse.results.advice import FisheryYear, InterimCatch, Note
from warehouse.results.runs import Run
from zapas.advice.estimates import mean_weight_kg
from zapas.advice.notes import NoAdviceError, note
from zapas_core.errors import MethodError
from zapas_core.messages import N_

Origin = Literal["setting", "catch", "tac", "assumed"]

_TITLES: dict[Origin, str] = {
    "setting": N_("Set by the analyst"),
    "catch": N_("Recorded catch"),
    "tac": N_("Approved TAC"),
    "assumed": N_("Assumed as in an earlier year"),
}


def interim_catches(
    years: range,
    run: Run,
    last_data_year: int,
    history: Sequence[FisheryYear],
    given: Mapping[int, float],
) -> tuple[list[InterimCatch], list[Note]]:
    """For each year: the analyst's figure, or the catch of a finished year, or the approved TAC.

    A catch recorded after the last data may be part of a season, so it stands only where it
    exceeds the TAC, there is no TAC, or a later year has a catch. A year with nothing repeats the
    nearest earlier one.
    """
    records = {each.year: each for each in history}
    caught, disputed = _catches(run, history)
    finished = max([last_data_year, *(year - 1 for year in caught)])

    def known(year: int) -> tuple[float, Origin] | None:
        tac = records[year].tac_t if year in records else None
        if year in given:
            return given[year], "setting"
        if year in caught and (year <= finished or tac is None or caught[year] > tac):
            return caught[year], "catch"
        return None if tac is None else (tac, "tac")

    found = {year: each for year in {*records, *caught, *given} if (each := known(year))}
    catches, notes = [], []
    for year in years:
        earlier = max((each for each in found if each <= year), default=None)
        if earlier is None:
            raise NoAdviceError(note("no_interim_catch", year=year))
        catch_t, origin = found[earlier]
        if earlier < year:
            origin = "assumed"
            notes.append(note("interim_assumed", year=year, earlier=earlier))
        elif origin == "catch" and year in disputed:
            notes.append(note("several_catches", year=year))
        catches.append(
            InterimCatch(year=year, catch_t=catch_t, origin=origin, title=_TITLES[origin])
        )
    return catches, notes


def _catches(run: Run, history: Sequence[FisheryYear]) -> tuple[dict[int, float], set[int]]:
    """Tonnes by year, and the years on which sources differ. The run's own choice goes first."""
    catches = {
        each.year: AnnualCatch(each.year, each.catch_t, each.catch_n)
        for each in history
        if each.catch_sources
    }
    disputed = {each.year for each in history if each.catch_sources > 1}
    own = run.inputs().get("catches")
    for year in [] if own is None else recorded_years(own):
        if year in disputed:
            try:
                [catches[year]] = annual_catches(own, [year])
            except MethodError:
                continue
            disputed.remove(year)
    weight = mean_weight_kg(run)
    # A model of numbers turns tonnes back by this weight, and so removes the recorded number.
    counts = weight is not None and not run.headline("abundance").empty
    tonnes = dict.fromkeys(run.settings.get("closed_years") or (), 0.0)
    for year, catch in catches.items():
        if weight and counts and catch.catch_n is not None:
            tonnes[year] = catch.catch_n * weight / 1000
        elif weight or catch.catch_t is not None:
            tonnes[year] = catch.tonnes(weight)
    return tonnes, disputed
