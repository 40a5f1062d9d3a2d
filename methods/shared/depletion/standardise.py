"""A season's effort converted to one unit, by a GLM of the catch (Gavaris 1980; Bakanev 2015).

    E(catch) = effort x exp(period effect + the effects of the factors),  variance ~ mean

The periods are in the model so that a gear used late in the season is not taken for a poor one.
Only the factors' effects convert the effort, so the decline stays.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from methods.shared.depletion.periods import Season, group_seasons
from methods.shared.depletion.settings import PeriodSettings
from methods.shared.regression.design import (
    Design,
    Factor,
    as_factor,
    collapse,
    has_finite_mean,
    identify,
    linked_groups,
)
from methods.shared.regression.scoring import Regression
from methods.shared.seasons import NO_REPORTS, season_years
from zapas_core.errors import MethodError
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_


@dataclass(frozen=True)
class Seasons:
    """Each season that has a report, oldest first. Only standardising gives checks and powers."""

    seasons: tuple[Season, ...]
    checks: tuple[Check, ...] = ()
    powers: pd.DataFrame | None = None


@dataclass(frozen=True)
class Standardised:
    """`unlinked` is the share of the rated catch whose effort could not be converted.

    `powers` has year, term, level, power (relative to the season's average unit of effort, and
    blank where it is aliased with another factor) and effort_share.
    """

    season: Season
    unlinked: float
    powers: pd.DataFrame


def standardised_seasons(
    days: pd.DataFrame, levels: pd.DataFrame | None, settings: PeriodSettings
) -> Seasons:
    """The seasons of `days`, as in `group_seasons`, with effort converted if the settings ask."""
    if days.empty:
        raise MethodError(NO_REPORTS)
    start, names = settings.season_start or "01-01", settings.standardise
    seasons = group_seasons(days, season_start=start, step=settings.step, effort=settings.effort)
    if not names:
        return Seasons(seasons)
    if levels is None:
        raise MethodError("standardise needs the totals of each level. Pass them as levels.")
    years = season_years(levels["date"], start)
    found = [_standardise(each, levels[years == each.year], names) for each in seasons]
    return Seasons(
        tuple(each.season for each in found),
        tuple(_unlinked_check(each.unlinked, each.season.year) for each in found),
        pd.concat([each.powers for each in found], ignore_index=True),
    )


def level_column(place: int) -> str:
    """Levels go by their place, since a kept column may have any name."""
    return f"factor_{place}"


def _standardise(season: Season, levels: pd.DataFrame, names: Sequence[str]) -> Standardised:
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
            "The effort of season {year} cannot be standardised by {names}: the model did "
            "not converge. Use fewer factors, or a longer step.",
            year=season.year,
            names=", ".join(names),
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


def _unlinked_check(share: float, year: int) -> Check:
    return Check(
        "unlinked_catch",
        N_("Share of the catch whose effort could not be standardised"),
        share,
        0,
        verdict(warn=share > 0),
        N_(
            "Some levels never fished in the same period as the rest, so they are left out of "
            "the catch rate. Use a longer step, or fewer factors."
        ),
        year,
    )
