"""Measured animals as they are summed before the method sees them, and the groups they fall in.

An animal's `membership` has a letter for each group, in the order of their names: `IN`, `OUT`, or
`UNJUDGED` where the predicate is null. Sums by membership give every group, union and overlap.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methods.swept_area.records import first_few
from methods.swept_area.settings import SweptAreaSettings
from zapas_core.errors import MethodError
from zapas_core.estimates import LEGAL

IN, OUT, UNJUDGED = "1", "0", "?"
BETWEEN_ROWS = ", "


@dataclass(frozen=True)
class Animals:
    """Sums over the animals of the tows that are used. No survey, stratum or sex is `UNNAMED`.

    catches      survey, year, haul, sex, membership: `number`, `kg`, `unweighed` (the number with
                 no weight even from size), `sized` (the number with a size) and `mm`
    memberships  survey, year, membership: measured `animals` and their first `rows`, and the same
                 for those with no weight, `unweighed` and `unweighed_rows`
    sizes        survey, year, stratum, sex, size_from_mm, size_to_mm: `number`, `kg`, `filled_kg`
                 and `unweighed`, each animal divided by its tow's swept area or effort
    ranges       survey, year, size (a column's name): `smallest`, `mean`, `largest`,
                 and the first `rows`
    weighed      as `size_weight.curves` takes it, with the sum `kg`
    """

    catches: pd.DataFrame
    memberships: pd.DataFrame
    sizes: pd.DataFrame
    ranges: pd.DataFrame
    weighed: pd.DataFrame


def members(
    memberships: pd.Series, settings: SweptAreaSettings, letter: str = IN
) -> dict[str | None, NDArray[np.bool_]]:
    """For each series, the rows that have this letter in one of its groups.

    The total, None, is every animal once, or with `stages` every animal of those groups.
    """
    codes, distinct = pd.factorize(memberships)
    groups = {
        name: np.array([each[place] == letter for each in distinct], dtype=bool)[codes]
        for place, name in enumerate(sorted(settings.groups))
    }

    def union(names: list[str]) -> NDArray[np.bool_]:
        return np.asarray(np.any([groups[name] for name in names], axis=0))

    found: dict[str | None, NDArray[np.bool_]] = {
        None: union(settings.stages) if settings.stages else np.full(len(codes), letter == IN)
    }
    if settings.legal_stages:
        found[LEGAL] = union(settings.legal_stages)
    return found | {name: groups[name] for name in settings.stages or settings.groups}


def some_rows(rows: Iterable[str]) -> str:
    """The first few of several lists of rows."""
    named = dict.fromkeys(row for each in rows if each for row in each.split(BETWEEN_ROWS))
    return BETWEEN_ROWS.join(list(named)[:5])


def overlaps(memberships: pd.DataFrame, settings: SweptAreaSettings) -> pd.DataFrame:
    """Each pair of series that share measured animals: how many, and some of their rows."""
    held = members(memberships["membership"], settings)
    animals, rows = memberships["animals"].to_numpy(), memberships["rows"].to_numpy()
    found = [
        (first, second, int(np.ceil(animals[both].sum())), some_rows(rows[both][:5]))
        for first, second in combinations(held, 2)
        if (both := held[first] & held[second]).any()
    ]
    types = {"first": "str", "second": "str", "animals": "int64", "rows": "str"}
    return pd.DataFrame(found, columns=list(types)).astype(types)


def refuse_overlap(shared: pd.DataFrame, added: Iterable[str | None], setting: str) -> None:
    """`shared` is from `overlaps`, and `added` are the series that a setting adds up."""
    names = [name or "" for name in added]
    pairs = shared.fillna("")
    pairs = pairs[pairs["first"].isin(names) & pairs["second"].isin(names)]
    if len(pairs):
        raise MethodError(
            "{setting}: groups that are added up share animals, which would count twice: {pairs}. "
            "See these rows: {rows}. Mend the predicates so that no animal meets two of them.",
            setting=setting,
            pairs=first_few(
                f"{first or 'Σ'} ∩ {second} ({animals})"
                for first, second, animals, _rows in pairs.itertuples(index=False)
            ),
            rows=some_rows(pairs["rows"]),
        )
