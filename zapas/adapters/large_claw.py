"""`large_claw` in a group's predicate, from an assessment by claw_maturity."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from methods.claws.sharing import shares_by_year
from methods.swept_area.settings import SweptAreaSettings
from warehouse.storage.sqltext import sql_file
from warehouse.storage.tokens import tokens
from zapas.adapters.source import Source
from zapas_core.errors import MethodError
from zapas_core.estimates import Check
from zapas_core.messages import N_

COLUMN, METHOD = "large_claw", "claw_maturity"


@dataclass(frozen=True)
class Clawed:
    """A query for the specimens with their `#portion`, what it needs, and what is to be stored."""

    sql: str = 'SELECT *, 1::DOUBLE AS "#portion" FROM subset'
    parameters: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    inputs: dict[str, pd.DataFrame] = field(default_factory=dict)


def is_used(settings: SweptAreaSettings) -> bool:
    words = (token.text for sql in settings.groups.values() for token in tokens(sql))
    return any(word.strip('"').lower() == COLUMN for word in words)


def clawed(source: Source, years: Iterable[int], settings: SweptAreaSettings) -> Clawed:
    """A column large_claw of the user's own stands, unless an assessment is named."""
    own = COLUMN in map(str.lower, source.columns("specimens")) and not settings.large_claw_from
    if own or not is_used(settings):
        return Clawed()
    run = source.feed(METHOD, settings.large_claw_from, "large_claw_from")
    line = {name: run.rows(f"line_{name}")["value"].iloc[0] for name in ("intercept", "slope")}
    if pd.isna(line["slope"]) or run.table("shares").empty:
        raise MethodError(
            'large_claw needs a dividing line, and assessment "{name}" found none. Look at its '
            "checks, or give it intercept and slope.",
            name=run.assessment,
        )
    step = run.settings["class_width_mm"]
    shares = shares_by_year(run.table("shares"), years, step, settings.min_claws)
    parameters = {name: float(value) for name, value in line.items()} | {
        "min_width": run.settings["min_width_mm"],
        "impossible_ratio": run.settings["impossible_ratio"],
        "edge": run.settings["class_edge_mm"],
        "step": step,
        "first_class": int(shares["to_mm"].min()),
        "last_class": int(shares["to_mm"].max()),
    }
    troubles = run.checks.loc[run.checks["verdict"] != "pass", ["name", "verdict"]]
    tables = {"claw_shares": shares}
    return Clawed(
        sql_file("animal_claws", __name__), parameters, tables, tables | {"claw_checks": troubles}
    )


def checks(troubles: pd.DataFrame | None) -> Iterator[Check]:
    """`troubles` is the input `claw_checks`."""
    if troubles is not None and len(troubles):
        yield Check(
            "claw_classes",
            N_("Checks that the assessment behind large_claw did not pass"),
            len(troubles),
            0,
            "fail" if (troubles["verdict"] == "fail").any() else "warn",
            N_("Males may be in the wrong groups. Look at that assessment's checks."),
            subject=", ".join(troubles["name"].unique()),
        )
