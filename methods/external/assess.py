"""Figures from elsewhere in our units, with a lognormal error where they state any."""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist
from typing import Any

import pandas as pd

from methods.external.settings import ExternalSettings
from methods.shared.annual_catches import list_years
from zapas_core.errors import MethodError
from zapas_core.estimates import Estimate
from zapas_core.messages import N_
from zapas_core.units import individuals_per_unit, tonnes_per_unit

_SCALES = {
    "biomass": ("t", tonnes_per_unit, N_("a weight, such as t or thousand t")),
    "abundance": ("individuals", individuals_per_unit, N_("a number, such as million individuals")),
}
_WIDEST_LOG_SD = 5


def assess(
    figures: pd.DataFrame, settings: ExternalSettings, mean_weight_kg: float | None = None
) -> list[Estimate]:
    """`figures` has year, value and unit, and perhaps se_log, or lower and upper."""
    name = settings.series or settings.published
    figures = figures.reindex(columns=["year", "value", "unit", "se_log", "lower", "upper"])
    figures = figures.dropna(subset="year").astype({"year": int}).sort_values("year")
    if figures.empty:
        raise MethodError('"{name}" has no yearly figures in the subset. Widen it.', name=name)
    if len(twice := figures.loc[figures["year"].duplicated(), "year"].unique()):
        raise MethodError(
            '"{name}" has several figures for {years}. Choose one source with a subset, such as '
            "source = 'NAME'.",
            name=name,
            years=list_years(twice),
        )
    if settings.quantity == "index" and figures["unit"].nunique() > 1:
        units = ", ".join(figures["unit"].dropna().unique())
        raise MethodError(
            '"{name}" has several units ({units}). Give it one, or choose a subset.',
            name=name,
            units=units,
        )
    _require_agreeing_unit(figures, settings, name)
    rows = figures.astype(object).where(figures.notna(), None).to_dict("records")
    found = [_estimate(row, settings, name) for row in rows]
    if settings.quantity == "abundance" and mean_weight_kg:
        found += list(_weighed(found, mean_weight_kg / 1000))
    return found


def _require_agreeing_unit(
    figures: pd.DataFrame, settings: ExternalSettings, name: str | None
) -> None:
    """A setting that every record overrules was meant to change them, and would not."""
    if settings.quantity == "index" or settings.unit is None or figures["unit"].isna().any():
        return
    size_of = _SCALES[settings.quantity][1]
    if size_of(settings.unit) not in map(size_of, figures["unit"]):
        raise MethodError(
            '"{name}" is in "{given}", but the setting unit says "{unit}". Mend the records, or '
            "take the setting out.",
            name=name,
            given=figures["unit"].iloc[0],
            unit=settings.unit,
        )


def _estimate(row: dict[str, Any], settings: ExternalSettings, name: str | None) -> Estimate:
    unit, size = _unit(row["unit"] or settings.unit, settings, name, row["year"])
    value, lower, upper = (
        None if row[each] is None else row[each] * size for each in ("value", "lower", "upper")
    )
    assert value is not None
    z = NormalDist().inv_cdf((1 + settings.level) / 2)
    log_sd = row["se_log"] or _log_sd(value, lower, upper, z)
    outside = not (lower if lower is not None else 0) <= value <= (upper or math.inf)
    if value < 0 or outside or (log_sd or 0) > _WIDEST_LOG_SD:
        raise MethodError(
            '"{name}", {year}: the figure is negative or outside its limits, or its error is no '
            "error on the log scale. Mend the record.",
            name=name,
            year=row["year"],
        )
    se = None
    if log_sd and value:
        lower = value * math.exp(-z * log_sd) if lower is None else lower
        upper = value * math.exp(z * log_sd) if upper is None else upper
        se = log_sd if unit == "index" else value * math.sqrt(math.expm1(log_sd**2))
    return Estimate(
        quantity=settings.quantity,
        unit=unit,
        year=row["year"],
        value=value,
        se=se,
        lower=lower,
        upper=upper,
        level=None if lower is None and upper is None else settings.level,
    )


def _unit(
    given: str | None, settings: ExternalSettings, name: str | None, year: int
) -> tuple[str, float]:
    if settings.quantity == "index":
        return "index", 1.0
    unit, size_of, wanted = _SCALES[settings.quantity]
    if given is None:
        raise MethodError(
            '"{name}" has no unit in {year}, and needs {wanted}. Add a unit column or the setting '
            'unit; if it has no scale, set quantity = "index".',
            name=name,
            year=year,
            wanted=wanted,
        )
    if (size := size_of(given)) is None:
        raise MethodError(
            '"{name}" is in "{unit}" in {year}, and needs {wanted}. Mend the unit or the setting '
            "quantity.",
            name=name,
            unit=given,
            year=year,
            wanted=wanted,
        )
    return unit, size


def _log_sd(value: float, lower: float | None, upper: float | None, z: float) -> float | None:
    """From both limits, or from the one that is above zero."""
    reaches = [
        abs(math.log(each / value))
        for each in (lower, upper)
        if value > 0 and (each or 0) > 0 and each
    ]
    return sum(reaches) / len(reaches) / z if reaches else None


def _weighed(counted: list[Estimate], weight_t: float) -> Iterator[Estimate]:
    for each in counted:
        figures = {name: getattr(each, name) for name in ("value", "se", "lower", "upper")}
        tonnes: dict[str, Any] = {
            name: figure and figure * weight_t for name, figure in figures.items()
        }
        yield replace(each, quantity="biomass", unit="t", **tonnes)
