"""What a survey of measured animals stores beside its totals: sizes, and weight from size."""

from collections.abc import Mapping

import pandas as pd

from methods.swept_area.densities import KG_PER_TONNE
from methods.swept_area.records import UNNAMED
from methods.swept_area.size_weight import Curve
from zapas_core.estimates import Estimate


def size_compositions(sizes: pd.DataFrame) -> pd.DataFrame:
    """Animals with no size make a class with no limits, so that the classes still add up."""
    table = sizes[["survey", "year", "sex", "size_from_mm", "size_to_mm"]].assign(
        abundance=sizes["number"],
        biomass_t=(sizes["kg"] / KG_PER_TONNE).where(sizes["unweighed"] == 0),
    )
    return _with_blanks(table).astype({"year": "int64"})


def size_weight(
    curves: Mapping[str, Curve], weighed: pd.DataFrame, sizes: pd.DataFrame, size: str
) -> pd.DataFrame:
    """A row for each sex that was caught and has a curve."""
    kg = sizes.groupby("sex")[["kg", "filled_kg"]].sum()
    filled = kg["filled_kg"] / kg["kg"]
    counts = weighed.groupby("sex")["animals"].sum().to_dict() | {UNNAMED: weighed["animals"].sum()}
    rows = [
        (sex, each.a, each.b, each.log_sd, counts.get(sex, 0), each.given, filled[sex], size)
        for sex, each in curves.items()
        if sex in filled
    ]
    types = {"sex": "str", "a": "float64", "b": "float64", "log_sd": "float64", "weighed": "int64"}
    types |= {"given": "bool", "filled_share": "float64", "size": "str"}
    return _with_blanks(pd.DataFrame(rows, columns=list(types)).astype(types))


def mean_weights(weighed: pd.DataFrame) -> pd.DataFrame:
    means = weighed.assign(weight_kg=weighed["kg"] / weighed["animals"])
    return _with_blanks(means[["sex", "size_mm", "weight_kg", "animals"]])


def curve_estimates(curves: Mapping[str, Curve]) -> list[Estimate]:
    return [
        Estimate(quantity=quantity, unit=unit, series=sex or None, value=value)
        for sex, curve in curves.items()
        for quantity, unit, value in (("weight_a", "kg", curve.a), ("weight_b", "1", curve.b))
    ]


def _with_blanks(table: pd.DataFrame) -> pd.DataFrame:
    names = [name for name in ("survey", "sex") if name in table]
    return table.assign(**{n: table[n].astype("str").mask(table[n] == UNNAMED) for n in names})
