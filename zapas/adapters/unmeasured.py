"""Hauls that were counted but not weighed, or the reverse, whose zero is no measurement."""

import pandas as pd

# Far more animals than in any weighed haul may be young ones, too light for the scales.
_BEYOND_MEASURED = 2
_ENOUGH_HAULS = 3


def with_zeros_estimated(hauls: pd.DataFrame, mean_weight_kg: float | None) -> pd.DataFrame:
    """Each zero that `flags` marks is worked out from the haul's other measure, or made unknown.

    The mean weight is that of the year's other hauls of the stage. Where they are too few it is
    `mean_weight_kg`, which suits no single stage.
    """
    flags, hauls = hauls["flags"].fillna(""), hauls.drop(columns="flags")
    zeros = {
        ("catch_kg", "catch_n"): flags.str.contains("not_weighed"),
        ("catch_n", "catch_kg"): flags.str.contains("not_counted"),
    }
    if not any(each.any() for each in zeros.values()):
        return hauls
    figures = hauls[["catch_kg", "catch_n"]].astype(float)
    measured = figures.where((figures > 0).all(axis=1) & hauls["selected"] & ~hauls["excluded"])
    alike = measured.groupby([hauls[name] for name in ("survey", "year", "stage")], dropna=False)
    sums, enough = alike.transform("sum"), alike["catch_n"].transform("count") >= _ENOUGH_HAULS
    given = pd.Series(mean_weight_kg, hauls.index, float).where(hauls["stage"].isna())
    weight = (sums["catch_kg"] / sums["catch_n"]).where(enough, given)
    most = (alike.transform("max") * _BEYOND_MEASURED).where(enough)
    for (name, other), flagged in zeros.items():
        estimate = figures[other] * (weight if name == "catch_kg" else 1 / weight)
        hauls[name] = figures[name].mask(flagged, estimate.mask(figures[other] > most[other]))
    return hauls
