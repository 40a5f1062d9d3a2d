"""A season's effort converted to one unit, by a GLM of the catch (Gavaris 1980; Bakanev 2015).

    E(catch) = effort x exp(period effect + the effects of the factors),  variance ~ mean

The periods are in the model so that a gear used late in the season is not taken for a poor one.
Only the factors' effects convert the effort, so the decline stays.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from methods.cpue.design import Design, Factor, collapse, identify, linked_groups
from methods.cpue.observations import as_factor, has_finite_mean
from methods.cpue.scoring import Regression
from methods.depletion.periods import Season
from zapas_core.errors import MethodError


@dataclass(frozen=True)
class Standardised:
    """`unlinked` is the share of the rated catch whose effort could not be converted.

    `powers` has year, term, level, power (relative to the season's average unit of effort, and
    blank where it is aliased with another factor) and effort_share.
    """

    season: Season
    unlinked: float
    powers: pd.DataFrame


def level_column(place: int) -> str:
    """Levels go by their place, since a kept column may have any name."""
    return f"factor_{place}"


def standardise(season: Season, levels: pd.DataFrame, names: Sequence[str]) -> Standardised:
    """`levels` has the season's totals, as in `group_seasons`, by date and level of each factor.

    Total effort stays as it was. Levels that never fished in the same period as the main group,
    directly or through others, leave the catch rate; their catch still counts as removed.
    """
    reported = season.effort_kind == "reported"
    levels = levels[levels["effort" if reported else "vessel_days"] > 0]
    if not season.rated_catch.any():
        return Standardised(season, 0.0, _powers(season.year, []))
    dates = levels["date"].to_numpy().astype("datetime64[D]")
    place = np.searchsorted(season.starts, dates, side="right") - 1
    named = [as_factor(name, levels[level_column(at)]) for at, name in enumerate(names)]
    cell, factors = collapse([Factor("", place, season.starts.astype(str).tolist()), *named])
    catch = np.bincount(cell, levels["catch_with_effort_t" if reported else "included_catch_t"])
    effort = np.bincount(cell, levels["effort" if reported else "vessel_days"]).astype(float)

    design, period = Design(factors), factors[0]
    identified = identify(design, catch > 0)
    exposure = effort * has_finite_mean(design, catch > 0)
    coefficients, converged = Regression(design, identified.kept, catch / effort, exposure).fit(1.0)
    if not converged:
        raise MethodError(
            f"The effort of season {season.year} cannot be standardised by {', '.join(names)}: "
            "the model did not converge. Use fewer factors, or a longer step."
        )
    others, rest = Design(factors[1:]), slice(period.size, None)
    groups = linked_groups(others.predict(identified.blind[rest]))
    linked = groups == np.bincount(groups, catch).argmax()
    effort = effort * linked
    standard = effort * np.exp(others.predict(coefficients[rest]))
    standard *= effort.sum() / standard.sum()

    rows = []
    for factor in others.factors:
        span, share = design.spans[factor.name], factor.total(effort) / effort.sum()
        power, drift = np.exp(coefficients[span]), identified.blind[span]
        power = np.where(np.abs(drift - drift @ share) < 1e-6, power / (power @ share), np.nan)
        rows += [
            (factor.name, factor.levels[at], power[at], share[at])
            for at in np.flatnonzero(share).tolist()
        ]
    return Standardised(
        replace(season, rated_catch=period.total(catch * linked), effort=period.total(standard)),
        float(catch[~linked].sum() / catch.sum()),
        _powers(season.year, rows),
    )


def _powers(year: int, rows: list[tuple[str, str, float, float]]) -> pd.DataFrame:
    types = {"term": "str", "level": "str", "power": float, "effort_share": float}
    return pd.DataFrame(rows, columns=list(types)).astype(types).assign(year=year)
