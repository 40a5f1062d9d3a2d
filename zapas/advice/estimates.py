"""Reading the stock's size, and the checks on it, out of stored runs."""

import math
from collections.abc import Mapping
from statistics import NormalDist

import pandas as pd

from warehouse.results.advice import FailedCheck, StockEstimate
from warehouse.results.runs import Run, known_cells
from zapas.adapters.registry import METHODS, adapter
from zapas.advice.settings import Estimates
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, choose_from

# The methods that give the traditional figure, in order of preference.
_DIRECT_ROLES = ("survey", "depletion", "external")


def named_run(runs: Mapping[str, Run], chosen: Estimates, key: str) -> Run:
    if chosen.assessment not in runs:
        known = choose_from(runs) if runs else N_("Add one, then use `zapas run`.")
        raise ZapasError(
            '{key} names "{assessment}", but the stock has no such assessment. {known}',
            key=key,
            assessment=chosen.assessment,
            known=known,
        )
    return runs[chosen.assessment]


def mean_weight_kg(run: Run) -> float | None:
    """The weight by which the run itself passes between numbers and tonnes."""
    return run.settings.get("mean_weight_kg") or run.mean_weight_kg


def stock_rows(run: Run, chosen: Estimates) -> pd.DataFrame:
    """The commercial stock in tonnes, a row a year; a year with no estimate has no value."""
    rows, counted = (_rows(run, chosen, quantity) for quantity in ("biomass", "abundance"))
    # The total of measured animals has the small ones in it, which a commercial weight ill suits.
    of_all_sizes = "size_compositions" in run.table_names and counted["series"].isna().all()
    weight = None if of_all_sizes else mean_weight_kg(run)
    if rows["value"].isna().all() and counted["value"].notna().any() and weight:
        amounts = ("value", "se", "lower", "upper")
        rows = counted.assign(**{name: counted[name] * weight / 1000 for name in amounts})
    if chosen.series is not None and rows.empty and counted.empty:
        raise _not_among(run, "series", chosen.series, run.fitted)
    return _of_one_survey(run, chosen, rows)


def index_rows(run: Run, chosen: Estimates) -> pd.DataFrame:
    """What an index rule goes by: an index, else tonnes, else numbers."""
    found = (_rows(run, chosen, quantity) for quantity in ("index", "biomass", "abundance"))
    rows = next((each for each in found if each["value"].notna().any()), None)
    return stock_rows(run, chosen) if rows is None else _of_one_survey(run, chosen, rows)


def at_percentile(run: Run, chosen: Estimates, year: int, percentile: float) -> float | None:
    """Of a lognormal about that year's estimate; None if it has no error."""
    [row] = known_cells(stock_rows(run, chosen).query(f"year == {year}"))
    if not (row["se"] and row["value"]):
        return None
    log_sd = math.sqrt(math.log1p((row["se"] / row["value"]) ** 2))
    return float(row["value"] * math.exp(NormalDist().inv_cdf(percentile / 100) * log_sd))


def _rows(run: Run, chosen: Estimates, quantity: str) -> pd.DataFrame:
    return run.headline(quantity) if chosen.series is None else run.rows(quantity, chosen.series)


def _of_one_survey(run: Run, chosen: Estimates, rows: pd.DataFrame) -> pd.DataFrame:
    if chosen.survey is not None:
        if not rows.empty and chosen.survey not in set(rows["survey"]):
            raise _not_among(run, "survey", chosen.survey, rows)
        rows = rows[rows["survey"] == chosen.survey]
    if rows["survey"].nunique(dropna=False) > 1:
        surveys = sorted(rows["survey"].dropna().unique())
        raise ZapasError(
            'Assessment "{assessment}" has several surveys ({surveys}). Name one, as in {{ '
            'assessment = "{assessment}", survey = "{first}" }}.',
            assessment=run.assessment,
            surveys=", ".join(surveys),
            first=surveys[0],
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
            lag=run.lag,
        )
        for row in known_cells(stock_rows(run, chosen))
        if row["value"] is not None
    ]


def sound_estimates(run: Run, chosen: Estimates) -> list[StockEstimate]:
    """Those that failed no check."""
    return [each for each in stock_estimates(run, chosen) if not failed_checks(run, each)]


def failed_checks(run: Run, used: StockEstimate | None = None) -> tuple[FailedCheck, ...]:
    """All that failed, or only those that bear on the one estimate used."""
    return tuple(
        FailedCheck.model_validate(vars(check))
        for check in run.checks_that("fail")
        if used is None or check.bears_on(used.year, used.survey)
    )


def direct_estimates(runs: Mapping[str, Run]) -> Estimates | None:
    """The default for the traditional figure: a survey, else a depletion estimate; the newest."""
    ranked = []
    for name, run in runs.items():
        role = adapter(run.method).role
        if role not in _DIRECT_ROLES or run.headline()["survey"].nunique(dropna=False) > 1:
            continue
        if found := sound_estimates(run, Estimates(assessment=name)):
            order = (_DIRECT_ROLES.index(role), -found[-1].year, list(METHODS).index(run.method))
            ranked.append((*order, name))
    return Estimates(assessment=min(ranked)[-1]) if ranked else None


def parameter(run: Run, quantity: str) -> float | None:
    """An estimate that has no year, such as `bmsy`."""
    rows = run.rows(quantity)
    values = rows.loc[rows["year"].isna(), "value"].dropna()
    return float(values.iloc[0]) if len(values) else None


def _not_among(run: Run, column: str, name: str, rows: pd.DataFrame) -> ZapasError:
    known = sorted(rows[column].dropna().unique())
    remedy = choose_from(known) if known else N_("Leave {column} out.", column=column)
    return ZapasError(
        'Assessment "{assessment}" has no {column} "{name}". {remedy}',
        assessment=run.assessment,
        column=column,
        name=name,
        remedy=remedy,
    )
