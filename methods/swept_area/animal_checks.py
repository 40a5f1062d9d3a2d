"""Whether every measured animal found its groups and its weight."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from methods.swept_area.groups import UNJUDGED, Animals, members, some_rows
from methods.swept_area.records import first_few
from methods.swept_area.settings import SweptAreaSettings
from methods.swept_area.size_weight import Curve
from zapas_core.estimates import LEGAL, Check, remark, verdict
from zapas_core.messages import N_

# An empty group is no zero if its predicate cannot judge this share of the animals.
MANY_UNJUDGED = 0.1
# A group's bounds that are this many times off the animals' sizes are in another unit.
OUT_OF_REACH = 3
# Weight over size cubed, in g/cm³: an eel has 0.001 and a king crab 1.
LIGHTEST, HEAVIEST = 1e-4, 5.0
USUAL_POWERS = (2.0, 4.0)
WIDEST_SCATTER = 0.35
_NUMBER = r"(\d+(?:\.\d+)?)"


def of_year(animals: Animals, sizes: pd.DataFrame, settings: SweptAreaSettings) -> Iterator[Check]:
    """`animals` and the raised `sizes` are those of one survey in one year."""
    if animals.memberships.empty:
        yield Check(
            "no_animals",
            N_("No tow has a measured animal"),
            None,
            None,
            "fail",
            N_("Every tow counts as empty. Import this year's specimens, or leave the year out."),
        )
        return
    yield from _unjudged(animals.memberships, settings)
    yield from _ungrouped(animals.memberships, settings)
    yield from _out_of_reach(animals, settings)
    yield from _weights(animals, sizes)


def false_zeros(memberships: pd.DataFrame, settings: SweptAreaSettings) -> set[str | None]:
    """The series that are empty only for want of what their predicates ask about."""
    animals = memberships["animals"].to_numpy()
    held = members(memberships["membership"], settings)
    return {
        name
        for name, unjudged in members(memberships["membership"], settings, UNJUDGED).items()
        if not held[name].any() and animals[unjudged].sum() > MANY_UNJUDGED * animals.sum()
    }


def _unjudged(memberships: pd.DataFrame, settings: SweptAreaSettings) -> Iterator[Check]:
    unjudged = members(memberships["membership"], settings, UNJUDGED)
    names = [name for name in settings.stages or settings.groups if unjudged[name].any()]
    if not names:
        return
    animals = memberships["animals"].to_numpy()
    concerned = np.any([unjudged[name] for name in names], axis=0)
    main = LEGAL if LEGAL in unjudged else None
    held = members(memberships["membership"], settings)[main]
    lost = animals[unjudged[main] & ~held].sum()
    yield Check(
        "unjudged_animals",
        N_("Measured animals that a group's predicate cannot judge"),
        float(np.ceil(animals[concerned].sum().round(6))),
        0,
        verdict(
            warn=True,
            fail=lost > settings.thresholds.missing_share_fail * (lost + animals[held].sum()),
        ),
        N_(
            "They lack a value that it asks about, such as sex, and are left out of that group. "
            "Fill it in, or say in the predicate where they belong, with IS NULL or coalesce."
        ),
        subject=f"{first_few(names, 4)} ({some_rows(memberships['rows'][concerned])})",
    )


def _ungrouped(memberships: pd.DataFrame, settings: SweptAreaSettings) -> Iterator[Check]:
    held = members(memberships["membership"], settings)
    total = held.pop(None)
    if held and LEGAL not in held and (total & ~np.any(list(held.values()), axis=0)).any():
        yield remark(
            "ungrouped_animals",
            N_("The total includes animals that are in no group"),
            N_("It counts every animal once. To advise on a part of it, set legal_stages."),
        )


def size_bounds(predicate: str, column: str) -> list[float]:
    """The positive numbers that a predicate compares a column with, as far as they are plain."""
    name = rf'"?\b{column}\b"?'
    patterns = (
        rf"{name}\s*[<>]=?\s*{_NUMBER}(?![\d.]|\s*[*/+-])",
        rf"{_NUMBER}\s*[<>]=?\s*{name}(?!\s*[*/+-])",
        rf"{name}\s+between\s+{_NUMBER}\s+and\s+{_NUMBER}",
    )
    found = (each for pattern in patterns for each in re.finditer(pattern, predicate, re.I))
    return [float(number) for each in found for number in each.groups() if float(number)]


def _out_of_reach(animals: Animals, settings: SweptAreaSettings) -> Iterator[Check]:
    for size in animals.ranges.to_dict("records"):
        bounds = {
            name: found
            for name in settings.stages or settings.groups
            if (found := size_bounds(settings.groups[name], size["size"]))
        }
        above = [name for name in bounds if min(bounds[name]) > OUT_OF_REACH * size["largest"]]
        highest = max(map(max, bounds.values()), default=np.inf)
        below = OUT_OF_REACH * highest < size["mean"] and highest < 2 * size["smallest"]
        if above or below:
            span = f"{size['size']} {size['smallest']:g}–{size['largest']:g}"
            yield Check(
                "size_unit",
                N_("Groups whose size limits are far from every animal's size"),
                len(above or bounds),
                0,
                verdict(warn=True, fail=bool(above)),
                N_(
                    "Sizes and predicates must both be in millimetres. If the file is in "
                    "centimetres, import it again with that unit; otherwise mend the predicates."
                ),
                subject=f"{first_few(above or bounds, 4)}; {span} ({size['rows']})",
            )


def _weights(animals: Animals, sizes: pd.DataFrame) -> Iterator[Check]:
    memberships, kg = animals.memberships, sizes["kg"].sum()
    if not kg:
        yield remark(
            "no_weights",
            N_("No animal has a weight, so the animals give numbers only"),
            N_("For biomass, give weight_a and weight_b, or import weighed animals."),
        )
        return
    if unweighed := memberships["unweighed"].sum():
        yield Check(
            "unweighed_animals",
            N_("Measured animals with no weight, and no size-weight curve to give one"),
            float(round(unweighed)),
            0,
            "warn",
            N_(
                "A series that holds any of them has numbers only. Give weight_a and weight_b "
                "for their sex, or fill in their size or weight."
            ),
            subject=some_rows(memberships["unweighed_rows"]),
        )
    yield Check(
        "filled_weight",
        N_("Share of the biomass that is worked out from size"),
        float(sizes["filled_kg"].sum() / kg),
        None,
        "pass",
        N_("The limits leave out the error of the size-weight curve."),
    )
    sized = sizes.dropna(subset="size_from_mm")
    weighed, grams = sized["number"] - sized["unweighed"], 1000 * sized["kg"].sum()
    least, most = (weighed @ (sized[edge] / 10) ** 3 for edge in ("size_from_mm", "size_to_mm"))
    if grams and not LIGHTEST * least <= grams <= HEAVIEST * most:
        heavy = grams > HEAVIEST * most
        yield Check(
            "weight_for_size",
            N_("Weight over size cubed, g/cm³"),
            float(grams / (most if heavy else least)),
            HEAVIEST if heavy else LIGHTEST,
            "fail",
            N_(
                "No animal is built so. Check that sizes are in millimetres and weights in "
                "kilograms, in the records and in weight_a."
            ),
            subject=some_rows(memberships["rows"]),
        )


def of_curves(used: Mapping[str, Curve]) -> Iterator[Check]:
    """`used` are the curves that gave some animal its weight, by sex."""
    for sex, curve in used.items():
        low, high = USUAL_POWERS
        if not low <= curve.b <= high or (curve.log_sd or 0) > WIDEST_SCATTER:
            yield Check(
                "size_weight_fit",
                N_("Power of a size-weight curve that is unusual, or fits badly"),
                curve.b,
                None,
                "warn",
                N_("Look for slips and mixed units in the weights, or give weight_a and weight_b."),
                subject=sex or None,
            )
