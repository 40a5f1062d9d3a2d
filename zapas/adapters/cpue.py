"""Abundance indices by GLM and by GAM: the query, and the shape of a stored run."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import date

import pandas as pd

from methods.cpue_gam.settings import SMOOTH_COLUMNS, GamSettings
from methods.cpue_glm.assess import assess as assess_by_glm
from methods.cpue_glm.settings import GlmSettings
from methods.shared.cpue.index import IndexResult
from methods.shared.cpue.settings import IndexSettings
from methods.shared.regression.design import MAX_COLUMNS
from warehouse.storage.sqltext import identifier, literal
from zapas.adapters import fishing
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.seasonal import with_season_start
from zapas.adapters.source import PUBLIC_FACTORS, Source, require_columns
from zapas_core.errors import ZapasError
from zapas_core.estimates import Estimate

FEWEST_VESSELS_ON_A_MAP = 3
# Sorting takes several times the memory of the rows, so a long table is read in a few parts.
ROWS_IN_A_PART = 1_500_000
MOST_PARTS = 8


def _read_for_gam(source: Source, settings: GamSettings) -> dict[str, pd.DataFrame]:
    smooths = SMOOTH_COLUMNS if settings.smooths is None else settings.smooths
    return _read(source, settings, [each for name in smooths for each in SMOOTH_COLUMNS[name]])


def _read(
    source: Source, settings: IndexSettings, numbers: Sequence[str] = ()
) -> dict[str, pd.DataFrame]:
    """Factors come as categories, which take a byte or two for each report."""
    factors = [name for name in settings.factors if name not in ("month", "vessel")]
    require_columns(source, factors, "factors", also=("month",))
    columns = ["date", _category(source, "vessel"), "catch_t"]
    columns += [] if settings.effort == "vessel_days" else ["effort"]
    columns += [*numbers, *(_category(source, name) for name in factors)]
    sql = (
        f"SELECT {', '.join(columns)} FROM subset WHERE date BETWEEN $first AND $last ORDER BY ALL"
    )
    parts = [
        source.query("daily_reports", sql, where=source.where, parameters=span)
        for span in _spans(source)
    ]
    gears = fishing.read_gears(source, settings.factors)
    return {"reports": pd.concat(parts, ignore_index=True), **gears}


def _compute_glm(inputs: Inputs, settings: GlmSettings) -> Outcome:
    settings = with_season_start(settings, inputs)
    return _outcome(assess_by_glm(inputs.tables["reports"], settings), inputs, settings)


def _compute_gam(inputs: Inputs, settings: GamSettings) -> Outcome:
    # The splines bring a large part of SciPy, which only a fit should pay for.
    from methods.cpue_gam.assess import assess

    settings = with_season_start(settings, inputs)
    return _outcome(assess(inputs.tables["reports"], settings, inputs.progress), inputs, settings)


def _outcome(result: IndexResult, inputs: Inputs, settings: IndexSettings) -> Outcome:
    years = pd.DataFrame(map(vars, result.years))[["year", "reports", "zeros", "nominal"]]
    tables = {"years": years.astype({"nominal": float}).assign(effort_kind=result.effort_kind)}
    tables |= result.tables
    if "effects" in tables:
        effects = tables["all_effects"] = tables["effects"]
        tables["effects"] = effects[effects["term"].isin(PUBLIC_FACTORS)]
    if "position" in tables:
        cells = tables["all_positions"] = tables["position"]
        tables["position"] = cells[cells["vessels"] >= FEWEST_VESSELS_ON_A_MAP]
    estimates = list(_estimates(result, settings.level))
    checks = [*result.checks, *fishing.index_checks(inputs, settings.season_start, settings.effort)]
    return Outcome(estimates, checks, tables, confidential=("all_effects", "all_positions"))


def _spans(source: Source) -> list[dict[str, date]]:
    """Stretches of dates with about equal numbers of reports, earliest first."""
    sql = "SELECT date, count(*) AS reports FROM subset GROUP BY date ORDER BY date"
    days = source.query("daily_reports", sql, where=source.where)
    if (total := days["reports"].sum()) <= ROWS_IN_A_PART:
        return [{"first": date.min, "last": date.max}]
    part = (days["reports"].cumsum() - 1) * min(total // ROWS_IN_A_PART + 1, MOST_PARTS) // total
    return [
        {"first": dates.min().date(), "last": dates.max().date()}
        for _, dates in days["date"].groupby(part)
    ]


def _category(source: Source, name: str) -> str:
    column = identifier(name)
    sql = f"SELECT DISTINCT {column} AS value, {column}::VARCHAR AS text FROM subset ORDER BY 1"
    levels = source.query("daily_reports", sql, where=source.where)["text"].dropna()
    if len(levels) > MAX_COLUMNS and name != "vessel":
        raise ZapasError(
            'Column "{name}" has {levels:,} different values, too many for a factor. Import '
            "a column of its classes instead.",
            name=name,
            levels=len(levels),
        )
    return f"{column}::VARCHAR::ENUM({', '.join(map(literal, list(levels) or ['']))}) AS {column}"


def _estimates(result: IndexResult, level: float) -> Iterator[Estimate]:
    for each in result.years:
        yield Estimate(
            quantity="index",
            unit="index",
            year=each.year,
            value=each.value,
            se=each.se,
            lower=each.lower,
            upper=each.upper,
            **(asdict(each.no_estimate) if each.no_estimate else {"level": level}),
        )
    yield from result.parameters


GLM = Adapter(
    name="cpue_glm",
    role="index",
    main_table="daily_reports",
    settings=GlmSettings,
    read=_read,
    compute=_compute_glm,
    presented_by="reports.methods.cpue.glm:PRESENTATION",
)
GAM = Adapter(
    name="cpue_gam",
    role="index",
    main_table="daily_reports",
    settings=GamSettings,
    read=_read_for_gam,
    compute=_compute_gam,
    presented_by="reports.methods.cpue.gam:PRESENTATION",
)
