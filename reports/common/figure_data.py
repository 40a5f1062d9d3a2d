"""A figure's data for a spreadsheet: headings in words with their units, and no codes in cells."""

import pandas as pd

from reports.common.blocks import Key
from reports.common.language import Language
from zapas_core.messages import N_

# Columns that hold the figure's measure, whose name and unit their headings then start with.
_OF_THE_MEASURE = {
    "lower": N_("lower limit"),
    "upper": N_("upper limit"),
    "observed": N_("observed"),
    "fitted": N_("fitted"),
    "fitted_lower": N_("fitted, lower limit"),
    "fitted_upper": N_("fitted, upper limit"),
    "predictive_lower": N_("lower limit of an observation"),
    "predictive_upper": N_("upper limit of an observation"),
    "raw": N_("as reported"),
    "standardised": N_("standardised"),
    "used": N_("as fitted"),
    "raw_mean": N_("mean as reported"),
    "raw_sd": N_("SD as reported"),
    "used_mean": N_("mean as fitted"),
    "used_sd": N_("SD as fitted"),
    "lower_quartile": N_("lower quartile"),
    "median": N_("median"),
    "upper_quartile": N_("upper quartile"),
    "mean": N_("mean"),
    "se": N_("standard error"),
}
_HEADINGS = {
    "year": N_("Year"),
    "season": N_("Season"),
    "date": N_("Date"),
    "start": N_("Start of the period"),
    "last_year": N_("Last year of data"),
    "series": N_("Data series"),
    "quantity": N_("Quantity"),
    "unit": N_("Unit"),
    "source": N_("Source"),
    "zone": N_("Fishing zone"),
    "scenario": N_("Scenario"),
    "term": N_("Term of the model"),
    "cut": N_("Lower limit cut off"),
    "open": N_("No upper limit"),
    "failed": N_("Failed a check"),
    "changed": N_("Replaced as an outlier"),
    "catch_t": N_("Catch, t"),
    "cumulative": N_("Cumulative catch, t"),
    "tac_t": N_("TAC, t"),
    "advised_t": N_("Advised TAC, t"),
    "stock_t": N_("Stock, t"),
    "biomass": N_("Biomass, t"),
    "biomass_t": N_("Biomass, t"),
    "surplus_t": N_("Surplus production, t"),
    "b_bmsy": N_("Stock, B/Bmsy"),
    "f_fmsy": N_("Fishing pressure, F/Fmsy"),
    "risk": N_("Risk of a stock under the limit, from 0 to 1"),
    "effort": N_("Effort, as reported"),
    "catch_rate": N_("Catch per unit of effort, t"),
    "reports": N_("Number of reports"),
    "vessels": N_("Number of vessels"),
    "hauls": N_("Number of hauls"),
    "residual": N_("Residual"),
    "standardised_residual": N_("Standardised residual"),
    "south": N_("Southern edge, °N"),
    "north": N_("Northern edge, °N"),
    "west": N_("Western edge, °E"),
    "east": N_("Eastern edge, °E"),
    "lat": N_("Latitude, °N"),
    "lon": N_("Longitude, °E"),
}
# Rows go by these, so they come first.
_LEADING = ("zone", "scenario", "series", "quantity", "term", "last_year", "year", "season", "date")


def in_words(data: pd.DataFrame, key: Key, _: Language) -> pd.DataFrame:
    """A column that has no heading is a help in drawing, and is left out."""
    order = [*(name for name in _LEADING if name in data), *data.columns]
    headings = {name: said for name in order if (said := heading(name, key, _))}

    def word(cell: object) -> object:
        return (key.cells.get(cell) or _.label(cell)) if isinstance(cell, str) else cell

    worded = data[list(headings)].astype(object).map(word)
    if "unit" in worded:
        worded["unit"] = data["unit"].map(_.unit, na_action="ignore").to_numpy()
    return worded.set_axis(list(headings.values()), axis="columns")


def heading(column: str, key: Key, _: Language) -> str | None:
    """Blank for a column that the key leaves out, and None for one that it does not know."""
    measure = key.measure or _("Value")
    if column in key.columns:
        return key.columns[column]
    if column == "value":
        return measure
    if column in _OF_THE_MEASURE:
        return f"{measure}: {_(_OF_THE_MEASURE[column])}"
    return _(_HEADINGS[column]) if column in _HEADINGS else None
