"""Reading the stock's size, and the checks on it, out of stored runs."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from warehouse.results.advice import FailedCheck, StockEstimate
from warehouse.results.runs import Run
from zapas.adapters.registry import METHODS, adapter
from zapas.advice.settings import Estimates
from zapas_core.errors import ZapasError

# What a run must be made from to give the traditional figure, in order of preference.
_DIRECT_RECORDS = ("hauls", "daily_reports")


def named_run(runs: Mapping[str, Run], chosen: Estimates, key: str) -> Run:
    if chosen.assessment not in runs:
        known = f"Choose from: {', '.join(runs)}." if runs else "Add one, then use `zapas run`."
        raise ZapasError(
            f'{key} names "{chosen.assessment}", but the stock has no such assessment. {known}'
        )
    return runs[chosen.assessment]


def mean_weight_kg(run: Run) -> float | None:
    """The weight by which the run itself passes between numbers and tonnes."""
    return run.settings.get("mean_weight_kg") or run.mean_weight_kg


def stock_rows(run: Run, chosen: Estimates) -> pd.DataFrame:
    """The commercial stock in tonnes, a row a year; a year with no estimate has no value."""
    rows, counted = (
        run.headline(quantity) if chosen.series is None else run.rows(quantity, chosen.series)
        for quantity in ("biomass", "abundance")
    )
    weight = mean_weight_kg(run)
    if rows["value"].isna().all() and counted["value"].notna().any() and weight:
        amounts = ("value", "lower", "upper")
        rows = counted.assign(**{name: counted[name] * weight / 1000 for name in amounts})
    if chosen.series is not None and rows.empty and counted.empty:
        raise _not_among(run, "series", chosen.series, run.estimates)
    if chosen.survey is not None:
        if not rows.empty and chosen.survey not in set(rows["survey"]):
            raise _not_among(run, "survey", chosen.survey, rows)
        rows = rows[rows["survey"] == chosen.survey]
    if rows["survey"].nunique(dropna=False) > 1:
        surveys = sorted(rows["survey"].dropna().unique())
        raise ZapasError(
            f'Assessment "{run.assessment}" has several surveys ({", ".join(surveys)}). Name one, '
            f'as in {{ assessment = "{run.assessment}", survey = "{surveys[0]}" }}.'
        )
    return rows.dropna(subset="year").sort_values("year")


def stock_estimates(run: Run, chosen: Estimates) -> list[StockEstimate]:
    """The years that have an estimate, earliest first."""
    return [
        StockEstimate(
            run=run.id,
            assessment=run.assessment,
            method=run.method,
            year=row["year"],
            value_t=row["value"],
            lower_t=row["lower"],
            upper_t=row["upper"],
            level=row["level"],
            survey=row["survey"],
        )
        for row in _records(stock_rows(run, chosen))
        if row["value"] is not None
    ]


def sound_estimates(run: Run, chosen: Estimates) -> list[StockEstimate]:
    """Those that failed no check."""
    failed = failed_checks(run)
    return [
        each
        for each in stock_estimates(run, chosen)
        if not any(_bears_on(check, each) for check in failed)
    ]


def failed_checks(run: Run, used: StockEstimate | None = None) -> tuple[FailedCheck, ...]:
    """All that failed, or only those that bear on the one estimate used."""
    failed = map(FailedCheck.model_validate, _records(run.checks[run.checks["verdict"] == "fail"]))
    return tuple(check for check in failed if used is None or _bears_on(check, used))


def _bears_on(check: FailedCheck, used: StockEstimate) -> bool:
    return check.year in (None, used.year) and check.survey in (None, used.survey)


def direct_estimates(runs: Mapping[str, Run]) -> Estimates | None:
    """The default for the traditional figure: a survey, else a depletion estimate; the newest."""
    ranked = []
    for name, run in runs.items():
        table = adapter(run.method).main_table
        if table not in _DIRECT_RECORDS or run.headline()["survey"].nunique(dropna=False) > 1:
            continue
        if found := sound_estimates(run, Estimates(assessment=name)):
            order = (_DIRECT_RECORDS.index(table), -found[-1].year, list(METHODS).index(run.method))
            ranked.append((*order, name))
    return Estimates(assessment=min(ranked)[-1]) if ranked else None


def parameter(run: Run, quantity: str) -> float | None:
    """An estimate that has no year, such as `bmsy`."""
    rows = run.rows(quantity)
    values = rows.loc[rows["year"].isna(), "value"].dropna()
    return float(values.iloc[0]) if len(values) else None


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows with None for every blank or infinite cell."""
    return [
        {
            name: None if pd.isna(cell) or cell in (math.inf, -math.inf) else cell
            for name, cell in zip(frame.columns, row, strict=True)
        }
        for row in frame.to_numpy(object).tolist()
    ]


def _not_among(run: Run, column: str, name: str, rows: pd.DataFrame) -> ZapasError:
    known = sorted(rows[column].dropna().unique())
    remedy = f"Choose from: {', '.join(known)}." if known else f"Leave {column} out."
    return ZapasError(f'Assessment "{run.assessment}" has no {column} "{name}". {remedy}')
