"""Hauls as they come: given one shape and one order, and refused where they make no sense."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from methods.errors import MethodError
from methods.swept_area.settings import LEGAL, SweptAreaSettings

HAUL = ["survey", "year", "haul"]
# Stands for no survey, stratum or stage, since nulls neither sort nor join.
UNNAMED = ""


def place(year: int, survey: str) -> str:
    """A survey's year, as an error message names it."""
    return f"survey {survey}, {year}" if survey else str(year)


def listed(names: Iterable[str], limit: int = 8) -> str:
    """The first few names, for a message."""
    names = list(names)
    return ", ".join(names[:limit]) + (f", … (+{len(names) - limit})" if names[limit:] else "")


def text_column(table: pd.DataFrame, name: str) -> pd.Series:
    """A column of names as text, `UNNAMED` where it is null or absent."""
    if name not in table:
        return pd.Series(UNNAMED, index=table.index, dtype="str")
    return table[name].astype("str").fillna(UNNAMED)


def number_column(table: pd.DataFrame, name: str) -> pd.Series:
    """A column of numbers, NaN where it is null or absent."""
    if name not in table:
        return pd.Series(np.nan, index=table.index)
    return table[name].astype("float64")


def tidy_hauls(hauls: pd.DataFrame, settings: SweptAreaSettings) -> pd.DataFrame:
    """Every column present, rows in an order that does not depend on the file's."""
    if hauls.empty:
        raise MethodError("There are no hauls. Import some with `zapas import hauls`.")
    rows = pd.DataFrame(
        {name: text_column(hauls, name) for name in ("survey", "haul", "stratum", "stage")}
        | {name: number_column(hauls, name) for name in ("swept_area_km2", "catch_kg", "catch_n")}
    ).assign(
        year=hauls["year"].astype("int64"),
        selected=hauls.get("selected", True),
        excluded=hauls.get("excluded", False),
    )
    rows = rows.sort_values([*HAUL, "stage"], ignore_index=True)
    # A faulty stage spoils the haul.
    rows["excluded"] = rows.groupby(HAUL)["excluded"].transform("any")
    _refuse_split_hauls(rows)
    used = rows[rows["selected"] & ~rows["excluded"]]
    if used.empty:
        raise MethodError("The subset leaves no hauls. Widen --where, or narrow exclude.")
    _refuse_contradictions(used)
    _refuse_unknown_stages(rows, settings)
    return rows


def _refuse(rows: pd.DataFrame, wrong: pd.Series, problem: str) -> None:
    if wrong.any():
        first = rows[wrong].iloc[0]
        raise MethodError(
            f"{place(first['year'], first['survey'])}, haul {first['haul']}: {problem}"
        )


def _refuse_split_hauls(rows: pd.DataFrame) -> None:
    _refuse(
        rows,
        rows.groupby(HAUL)["selected"].transform("any") & ~rows["selected"],
        "--where keeps some of its stages and not others. It must choose whole hauls, or empty "
        "hauls would be lost. Choose stages with --set 'stages=[\"NAME\"]', and drop faulty hauls "
        "with the setting exclude.",
    )


def _refuse_contradictions(rows: pd.DataFrame) -> None:
    mend = "Mend the file and import it with --replace, or drop the haul with the setting exclude."
    _refuse(rows, rows.duplicated([*HAUL, "stage"]), f"a stage has two rows. {mend}")
    catch = rows[["catch_kg", "catch_n"]]
    impossible = ((catch < 0) | np.isinf(catch)).any(axis="columns")
    _refuse(rows, impossible, f"the catch is negative or infinite. {mend}")
    strata = rows.groupby(HAUL)["stratum"].transform("nunique")
    _refuse(rows, strata > 1, f"its rows name different strata. {mend}")
    swept = rows.groupby(HAUL)["swept_area_km2"]
    # Swept areas that were worked out row by row may differ in their last digits.
    differ = swept.transform("max") > 1.01 * swept.transform("min").clip(lower=0)
    _refuse(rows, differ, f"its rows give different swept areas. {mend}")

    staged = rows["stage"] != UNNAMED
    if staged.any() and not staged.all():
        amount = rows["catch_kg"].fillna(rows["catch_n"])
        hauls = [rows[name] for name in HAUL]
        of_stages = amount.where(staged, 0).groupby(hauls).transform("sum")
        both = ~staged & (amount > 0) & (of_stages > 0)
        repeats = both & ((amount - of_stages).abs() <= 0.01 * amount)
        if 2 * repeats.sum() > both.sum():
            _refuse(
                rows,
                repeats,
                "the row with no stage equals the sum of the stages, so the catch would count "
                "twice. Take the total rows out of the file and import it with --replace.",
            )


def _refuse_unknown_stages(rows: pd.DataFrame, settings: SweptAreaSettings) -> None:
    known = sorted(set(rows["stage"].unique()) - {UNNAMED})
    for setting, names in (("stages", settings.stages), ("legal_stages", settings.legal_stages)):
        unknown = [name for name in names if name not in known]
        if unknown:
            choice = f"Choose from {listed(known, 30)}." if known else "The hauls have no stages."
            raise MethodError(f"{setting}: no haul has the stage {listed(unknown)}. {choice}")
    if LEGAL in (settings.stages or known) and settings.legal_stages not in ([], [LEGAL]):
        raise MethodError(
            "legal_stages: a stage is already named legal, so their sum cannot take that name. "
            "Rename the stage, or choose the commercial stages with the setting stages."
        )
