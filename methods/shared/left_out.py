"""Remarks that name the years of which a model fits nothing."""

from collections.abc import Collection, Iterator, Mapping

from methods.shared.annual_catches import list_years
from zapas_core.estimates import Check, remark
from zapas_core.messages import N_


def series_gaps(observed: Mapping[str, Collection[int]], last_year: int) -> Iterator[Check]:
    """`observed` has each series' years with a record, zeros too."""
    for name, years in observed.items():
        if gaps := [year for year in range(min(years), last_year + 1) if year not in years]:
            yield remark(
                "series_gaps",
                N_("Years in which a series has no value"),
                N_("The model runs through them without it. Import any values that exist."),
                f"{name}: {list_years(gaps)}",
            )


def outside_the_fit(unused: Mapping[str, Collection[int]]) -> Iterator[Check]:
    """`unused` has the years of each series, or of the catches, that the model does not span."""
    for name, years in unused.items():
        if years:
            yield remark(
                "outside_the_fit",
                N_("Records outside the model's years, left out of the fit"),
                N_("The model runs from the first survey of its stages to the last index."),
                f"{name}: {list_years(sorted(years))}",
            )
