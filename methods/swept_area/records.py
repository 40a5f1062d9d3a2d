"""Hauls as they come: given one shape and one order, and refused where they make no sense."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methods.swept_area.settings import SweptAreaSettings
from methods.swept_area.spelling import respellings
from zapas_core.errors import MethodError
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_, Control, Message, joined

# Stands for no survey, stratum or stage, since nulls neither sort nor join.
UNNAMED = ""

# Plain arrays, since a data frame's overhead for each year would outweigh the bootstrap itself.
Rows = np.recarray


def place(year: int, survey: str) -> str:
    """A survey's year, as an error message names it."""
    return N_("survey {survey}, {year}", survey=survey, year=year) if survey else str(year)


def first_few(names: Iterable[str], limit: int = 8) -> str:
    """The first few names, for a message."""
    names = list(names)
    return ", ".join(names[:limit]) + (f", … (+{len(names) - limit})" if names[limit:] else "")


def choose_from(names: Sequence[str]) -> Message | None:
    """None where there is nothing to choose from."""
    return N_("Choose from {names}.", names=first_few(names, 30)) if names else None


def as_rows(table: pd.DataFrame, names: Sequence[str], numbers: Sequence[str]) -> Rows:
    """Columns of names and of numbers, `UNNAMED` or NaN where they are null or absent."""
    columns = [
        table[name].astype("str").to_numpy(object, na_value=UNNAMED).astype(str)
        if name in table
        else np.full(len(table), UNNAMED)
        for name in names
    ] + [
        table[name].to_numpy(float, na_value=np.nan)
        if name in table
        else np.full(len(table), np.nan)
        for name in numbers
    ]
    return np.rec.fromarrays(columns, formats=None, names=[*names, *numbers])


def names_in(column: NDArray[np.str_]) -> set[str]:
    """The distinct names of a column."""
    return set(column.tolist())


def tidy_hauls(hauls: pd.DataFrame, settings: SweptAreaSettings) -> Rows:
    """Every column present, rows in an order that does not depend on the file's."""
    if hauls.empty:
        raise MethodError("There are no hauls. Import some with `zapas import hauls`.")
    given = as_rows(
        hauls,
        ("survey", "haul", "stratum", "stage"),
        ("year", "month", "swept_area_km2", "catch_kg", "catch_n"),
    )
    stage = _one_spelling(given, settings)
    dates = pd.to_datetime(hauls["date"]) if "date" in hauls else np.full(len(given), "NaT")
    columns = {name: given[name] for name in given.dtype.names or ()} | {
        "stage": stage,
        "spelled": given.stage,
        "date": np.asarray(dates).astype("datetime64[D]"),
        "year": given.year.astype(int),
        "selected": np.full(len(given), hauls.get("selected", True), dtype=bool),
        "by_effort": np.full(len(given), hauls.get("by_effort", False), dtype=bool),
        "excluded": np.full(len(given), hauls.get("excluded", False), dtype=bool),
    }
    order = np.lexsort((stage, given.haul, given.year, given.survey))
    rows = np.rec.fromarrays(
        [column[order] for column in columns.values()], formats=None, names=list(columns)
    )
    # A faulty stage spoils the haul.
    rows.excluded = over_haul(np.logical_or, rows, rows.excluded)
    _refuse_split_hauls(rows[~rows.excluded])
    used = rows[rows.selected & ~rows.excluded]
    if not len(used):
        raise MethodError(
            "The subset leaves no hauls. Widen {where}, or narrow exclude.", where=Control("where")
        )
    _refuse_contradictions(used)
    _refuse_total_rows(used)
    _refuse_unknown_stages(rows, settings)
    return rows


def _one_spelling(rows: Rows, settings: SweptAreaSettings) -> NDArray[np.str_]:
    key = pd.DataFrame({name: rows[name] for name in ("survey", "year", "haul")})
    hauls = key.groupby(list(key)).ngroup().to_numpy()
    stage = rows.stage.copy()
    chosen = [*settings.stages, *settings.legal_stages, LEGAL]
    for name, usual in respellings(stage, hauls, chosen).items():
        stage[rows.stage == name] = usual
    return stage


def _changes(column: NDArray) -> NDArray[np.bool_]:
    changed = np.ones(len(column), dtype=bool)
    changed[1:] = column[1:] != column[:-1]
    return changed


def starts_haul(rows: Rows) -> NDArray[np.bool_]:
    """True for the first row of each haul."""
    return _changes(rows.haul) | _changes(rows.year) | _changes(rows.survey)


def over_haul(operation: np.ufunc, rows: Rows, values: NDArray) -> NDArray:
    """For each row, the sum, maximum or the like of the values of its haul."""
    starts = starts_haul(rows)
    return operation.reduceat(values, np.flatnonzero(starts))[np.cumsum(starts) - 1]


def _refuse(rows: Rows, wrong: NDArray[np.bool_], *sentences: Message) -> None:
    if wrong.any():
        first = rows[wrong.argmax()]
        raise MethodError(
            "{place}, haul {haul}: {problem}",
            place=place(first.year, first.survey),
            haul=first.haul,
            problem=joined(sentences),
        )


def _refuse_split_hauls(rows: Rows) -> None:
    _refuse(
        rows,
        over_haul(np.logical_or, rows, rows.selected) & ~rows.selected,
        N_(
            "{where} keeps some of its stages and not others. It must choose whole hauls, or empty "
            "hauls would be lost. Choose stages with {stages}, and drop faulty hauls "
            "with the setting exclude.",
            where=Control("where"),
            stages=Control("set", "stages=NAME"),
        ),
    )


def _refuse_contradictions(rows: Rows) -> None:
    mend = N_(
        "Mend the file and import it with {replace}, or drop the haul with the setting exclude.",
        replace=Control("replace"),
    )
    same_haul = ~starts_haul(rows)
    _refuse(rows, same_haul & ~_changes(rows.stage), N_("a stage has two rows."), mend)
    _refuse(rows, same_haul & _changes(rows.stratum), N_("its rows name different strata."), mend)
    for catch in (rows.catch_kg, rows.catch_n):
        _refuse(rows, (catch < 0) | np.isinf(catch), N_("the catch is negative or infinite."), mend)
    # Swept areas that were worked out row by row may differ in their last digits.
    swept = np.nan_to_num(rows.swept_area_km2, posinf=0).clip(min=0)
    differ = over_haul(np.maximum, rows, swept) > 1.01 * swept
    _refuse(rows, differ, N_("its rows give different swept areas."), mend)


def _refuse_total_rows(rows: Rows) -> None:
    staged = rows.stage != UNNAMED
    amount = np.nan_to_num(np.where(np.isnan(rows.catch_kg), rows.catch_n, rows.catch_kg))
    of_stages = over_haul(np.add, rows, amount * staged)
    both = ~staged & (amount > 0) & (of_stages > 0)
    repeats = both & (np.abs(amount - of_stages) <= 0.01 * amount)
    if 2 * repeats.sum() > both.sum():
        _refuse(
            rows,
            repeats,
            N_(
                "the row with no stage equals the sum of the stages, so the catch would count "
                "twice. Take the total rows out of the file and import it with {replace}.",
                replace=Control("replace"),
            ),
        )


def _refuse_unknown_stages(rows: Rows, settings: SweptAreaSettings) -> None:
    known = sorted(names_in(rows.stage) - {UNNAMED})
    for setting, names in (("stages", settings.stages), ("legal_stages", settings.legal_stages)):
        unknown = [name for name in names if name not in known]
        if unknown:
            refusal = N_(
                "{setting}: no haul has the stage {stages}.",
                setting=setting,
                stages=first_few(unknown),
            )
            remedy = choose_from(known) or N_("The hauls have no stages.")
            raise MethodError(joined([refusal, remedy]))
    if LEGAL in (settings.stages or known) and settings.legal_stages not in ([], [LEGAL]):
        raise MethodError(
            "legal_stages: a stage is already named legal, so their sum cannot take that name. "
            "Rename the stage, or choose the commercial stages with the setting stages."
        )
