"""Whether a year's stages add up to the stock: none counted twice, and none missing or new."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from methods.swept_area.design import Design
from methods.swept_area.records import first_few, names_in
from methods.swept_area.settings import SweptAreaSettings
from methods.swept_area.stages import Overlap, Stages
from zapas_core.arrays import Floats
from zapas_core.estimates import LEGAL, Check, remark, verdict
from zapas_core.messages import N_

# A stage's absence from a year is implausible if its chance is under this.
CHANCE = 0.001
FEWEST_HAULS = 3
# A stage with less than this share of the stock does not matter to it.
LEAST_SHARE = 0.05
MOST_OF_IT = 0.5


def stage_checks(design: Design, settings: SweptAreaSettings) -> Iterator[Check]:
    stages = design.stages
    if not stages.names or not (stages.year == design.year).any():
        return
    if respelled := sorted(names_in(design.rows.spelled[design.rows.spelled != design.rows.stage])):
        yield remark(
            "respelled_stage",
            N_("Stages spelled another way"),
            N_("Each is taken for the stage whose name differs only in case or spacing."),
            first_few(respelled),
        )
    everything = settings.stages or stages.names
    legal = settings.legal_stages or [name for name in everything if name == LEGAL]
    main = legal or everything
    main, everything = ([n for n in each if n in stages.names] for each in (main, everything))
    yield from _counted_twice(stages, design.year, main, settings)
    if legal and _overlaps(stages, design.year, everything):
        yield remark(
            "overlapping_total",
            N_("The total of all stages counts some animals twice"),
            N_("Use the series legal or a single stage, or choose separate stages with stages."),
        )
    every_catch = not (legal or settings.stages)
    yield from _absent_or_new(stages, design.year, main, every_catch=every_catch)


def _overlaps(stages: Stages, year: int, names: Sequence[str]) -> list[Overlap]:
    """Those that touch the year's sum. A haul with a row for the total is not summed."""
    hauls = stages.year == year
    if total := stages.total_among(names):
        hauls &= ~stages.listed[:, stages.column(total)]
    caught = np.nan_to_num(stages.amount[hauls]) > 0
    return [
        each
        for each in stages.overlaps(names)
        if (caught[:, stages.column(each.inner)] & caught[:, stages.column(each.outer)]).any()
    ]


def _counted_twice(
    stages: Stages, year: int, names: Sequence[str], settings: SweptAreaSettings
) -> Iterator[Check]:
    total = stages.total_among(names)
    if total and stages.listed[stages.year == year, stages.column(total)].any():
        yield remark(
            "total_stage",
            N_("A stage that holds the others is taken as the stock"),
            N_("The others are not added to it. To advise on a part of it, set legal_stages."),
            total,
        )
    if found := _overlaps(stages, year, names):
        # One who lists the stages to add may know better than their names do.
        chosen = bool(settings.legal_stages or settings.stages)
        yield Check(
            "overlapping_stages",
            N_("Stages that are added up, though one seems to be part of another"),
            len(found),
            0,
            verdict(warn=True, fail=not (chosen and all(each.by_name for each in found))),
            N_(
                "The same animals would count twice. List only stages that share no animal: in "
                "legal_stages for the commercial stock, or in stages."
            ),
            subject=first_few(f"{each.inner} ⊂ {each.outer}" for each in found),
        )


def _absent_or_new(
    stages: Stages, year: int, names: Sequence[str], *, every_catch: bool
) -> Iterator[Check]:
    """A year is set against the stages that most years list; in a tie, the first year decides.

    Stages that take each other's place, as when a survey starts to sort its catch, leave the sum
    as it was.
    """
    years, place = np.unique(stages.year, return_inverse=True)
    this = int(np.searchsorted(years, year))
    hauls = np.bincount(place)
    summed = np.array([every_catch, *(name in names for name in stages.names)])
    amount = np.nan_to_num(stages.amount) * summed
    if total := stages.total_among(names):
        if stages.listed[place == this, stages.column(total)].any():
            return
        # Years that have the total say nothing of what the others should list.
        amount[stages.listed[:, stages.column(total)]] = 0
    mean, listed = (_by_year(each, place) for each in (amount, stages.listed))
    if not np.nan_to_num(stages.amount[place == this]).any() or hauls[this] < FEWEST_HAULS:
        return
    present = listed > 0
    votes = 2 * present.sum(axis=0) - len(years)
    usual = (votes > 0) | ((votes == 0) & present[0])
    rarest = np.where(present, listed, 1).min(axis=0)
    others = np.delete(mean, this, axis=0)
    if not others.any():
        return
    share = np.median(_shares(others[others.any(axis=1)]), axis=0)
    gone = usual & ~present[this] & ((1 - rarest) ** hauls[this] < CHANCE)
    strange = ~usual & present[this]
    new = strange & ((1 - rarest) ** np.median(hauls) < CHANCE) & (len(years) > 1)
    lost, gained = share[gone].sum(), _shares(mean)[this, strange].sum()
    labels = np.array(["", *stages.names])
    unsorted = strange[0] and not every_catch
    if lost >= LEAST_SHARE and gained < lost / 2 and not unsorted:
        # A file that leaves out zeros would look the same if the stage had died out.
        unknown = bool((rarest[gone] == 1).all() or (new & ~summed).any())
        yield Check(
            "absent_stage",
            N_("Usual share of the stock in stages that have no row this year"),
            float(lost),
            LEAST_SHARE,
            verdict(warn=True, fail=unknown and lost > MOST_OF_IT),
            N_(
                "They count as zero. If a stage has another name this year, mend the name. If "
                "none was caught, give it a row with a catch of 0. If it was not recorded, the "
                "year cannot be compared with the others."
            ),
            subject=first_few(filter(None, labels[gone].tolist())) or None,
        )
        return
    added = _shares(mean)[this, new].sum()
    extra = (
        new & summed & (added >= LEAST_SHARE and share[usual & ~present[this]].sum() < added / 2)
    )
    extra |= new & ~summed & _stand_ins(stages.listed[place == this], usual & summed, rarest)
    if extra[1:].any():
        yield Check(
            "new_stage",
            N_("Stages that most other years do not have"),
            int(extra[1:].sum()),
            0,
            "warn",
            N_(
                "If it is another name for a stage, mend the name. Otherwise set legal_stages to "
                "the stages that every year has."
            ),
            subject=first_few(labels[1:][extra[1:]].tolist()),
        )


def _by_year(cells: NDArray, place: NDArray[np.int_]) -> Floats:
    return np.array([cells[place == each].mean(axis=0) for each in range(place.max() + 1)])


def _shares(mean: Floats) -> Floats:
    whole = mean.sum(axis=1, keepdims=True)
    return np.divide(mean, whole, out=np.zeros_like(mean), where=whole > 0)


def _stand_ins(listed: NDArray[np.bool_], wanted: NDArray[np.bool_], rarest: Floats) -> NDArray:
    """The stages that a year lists only in hauls that lack one of the wanted stages."""
    shared = listed.T.astype(int) @ listed[:, wanted]
    chance = (1 - rarest[wanted]) ** listed.sum(axis=0)[:, None]
    return ((shared == 0) & (chance < 10 * CHANCE)).any(axis=1)
