"""What any method on daily reports must notice: a season cut in two, and a change of gear."""

from collections.abc import Sequence

import pandas as pd

from methods.shared import gears
from methods.shared.seasons import EffortKind
from methods.shared.stretches import split_season_checks
from warehouse.storage.sqltext import identifier, sql_file
from zapas.adapters.base import Inputs
from zapas.adapters.source import Source
from zapas_core.estimates import Check
from zapas_core.messages import Message

GEARS = "gears"


def read_gears(
    source: Source, factors: Sequence[str], exclude: str | None = None
) -> dict[str, pd.DataFrame]:
    """Daily totals by gear, unless there is one gear or the `factors` allowed for tell the gear."""
    if "gear" in factors:
        return {}

    def query(sql: str) -> pd.DataFrame:
        return source.query("daily_reports", sql, where=source.where, marks={"excluded": exclude})

    levels = [identifier(name) for name in factors if name != "month"]
    kinds = f"SELECT DISTINCT {', '.join(['gear', *levels])} FROM subset WHERE NOT excluded"
    grouped = f"GROUP BY {', '.join(levels)}" if levels else ""
    if query(f"SELECT 1 FROM ({kinds}) {grouped} HAVING count(*) > 1 LIMIT 1").empty:
        return {}
    return {GEARS: query(sql_file("gear_days", __name__))}


def season_checks(reports: pd.DataFrame, season_start: str | None) -> list[Check]:
    """`reports` has date and catch_t, in any number of rows for a day."""
    days = reports.groupby("date")["catch_t"].sum()
    dates = days.index.to_numpy().astype("datetime64[D]")
    return list(split_season_checks(dates, days.to_numpy(float), season_start))


def depletion_checks(
    inputs: Inputs,
    reports: pd.DataFrame,
    season_start: str | None,
    effort: EffortKind | None,
    remedy: Message = gears.STANDARDISE,
) -> list[Check]:
    checks = season_checks(reports, season_start)
    if GEARS in inputs.tables:
        checks += gears.within_seasons(inputs.tables[GEARS], season_start, effort, remedy)
    return checks


def index_checks(
    inputs: Inputs, season_start: str | None, effort: EffortKind | None
) -> list[Check]:
    checks = season_checks(inputs.tables["reports"], season_start)
    if GEARS in inputs.tables:
        checks += gears.between_years(inputs.tables[GEARS], season_start, effort)
    return checks
