"""The sentences and the season table that the variants of Leslie's method share."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd
from babel.dates import format_date

from reports.common.blocks import Table
from reports.common.language import BLANK, Language, is_blank
from warehouse.results.runs import Run

CUT_OFF = "*"
FAILED = "†"


def season_sentences(run: Run, _: Language) -> list[str]:
    """When a season starts, and which reports are excluded."""
    start = date.fromisoformat(f"2001-{run.settings['season_start'] or run.season_start}")
    opening = format_date(start, "d MMMM", locale=_.code)
    sentences = [_("Each season is fitted on its own, and starts on {date}.", date=opening)]
    if sql := run.settings["exclude"]:
        sentences.append(_("Reports that meet this condition are excluded: {sql}.", sql=sql))
    return sentences


def season_estimates(run: Run) -> pd.DataFrame:
    """A depletion run's stored seasons, each with its biomass row and its other quantities.

    `least_t` is the least that the stock can have been: the catch, unless animals may come in.
    """
    seasons = run.table("seasons").merge(run.rows("biomass"), on="year")
    for quantity in ("catchability", "exploitation_rate"):
        seasons[quantity] = seasons["year"].map(run.rows(quantity).set_index("year")["value"])
    q = run.rows("catchability").set_index("year")
    seasons["q_lower"], seasons["q_upper"] = (
        seasons["year"].map(q[end]) for end in ("lower", "upper")
    )
    failed = pd.Series([*map(bool, run.failures(seasons))], seasons.index, dtype=bool)
    return seasons.assign(
        least_t=seasons.get("least_t", seasons["catch_t"]), failed=failed & seasons["value"].notna()
    )


def panel_titles(seasons: pd.DataFrame, _: Language) -> dict[int, str]:
    return {
        row.year: _("{year}: no estimate", year=row.year)
        if is_blank(row.value)
        else _("{year}: {biomass} t", year=row.year, biomass=_.estimate(row.value))
        for row in seasons.itertuples()
    }


def catchability_scale(values: pd.Series, _: Language) -> tuple[float, str]:
    """One power of a thousand for the whole column, so that seasons compare at a glance."""
    scale = 1.0
    while 0 < values.max() * scale < 0.1:
        scale *= 1000
    return scale, "q" if scale == 1 else f"q × {_.number(scale, 0)}"


def biomass_table(
    run: Run, seasons: pd.DataFrame, more: dict[str, list[str]], note: str, _: Language
) -> Table:
    """`more` gives the method's own columns, by heading, to stand after the limits."""
    q_scale, q_title = catchability_scale(seasons["catchability"], _)
    found = list(seasons.itertuples())
    limits = _("{level} limits, t", level=_.level(run.settings["level"]))
    columns = {
        _("Season"): [str(row.year) for row in found],
        _("Catch, t"): [_.tonnes(row.catch_t) for row in found],
        _("Initial biomass, t"): [biomass_cell(row, _) for row in found],
        limits: [limits_cell(row, _) for row in found],
        **more,
        q_title: [catchability_cell(row, q_scale, _) for row in found],
        _("Share caught"): [_.percent(row.exploitation_rate) for row in found],
    }
    rows = list(zip(*columns.values(), strict=True))
    notes = [catchability_note(seasons, _), note]
    return Table(
        _("Biomass on the fishing ground at the start of each season"),
        list(columns),
        rows,
        note=" ".join(filter(None, notes + mark_notes(rows, _))),
        runs=[run.id],
    )


def biomass_cell(row: Any, _: Language) -> str:
    return _.estimate(row.value) + (FAILED if row.failed else "")


def catchability_cell(row: Any, scale: float, _: Language) -> str:
    """`0.52 (0.31–0.73)`. No share is under zero, so the lower limit stops there."""
    q = _.number(row.catchability * scale)
    if is_blank(row.catchability + row.q_lower + row.q_upper):
        return q
    return f"{q} ({_.number(max(row.q_lower, 0) * scale)}–{_.number(row.q_upper * scale)})"


def catchability_note(seasons: pd.DataFrame, _: Language) -> str:
    said = _("q is catchability: the share of the stock taken by one unit of effort.")
    if seasons["q_upper"].notna().any():
        said += " " + _("Its limits are in brackets, cut off at zero.")
    return said


def limits_cell(row: Any, _: Language) -> str:
    """The limits of a row's `value`. No stock was under `least_t`, so the lower one stops there."""
    if is_blank(row.value):
        return BLANK
    if row.upper < row.least_t:
        return _("under the catch")
    upper = "∞" if is_blank(row.upper) else _.estimate(row.upper)
    lower = 0.0 if is_blank(row.lower) else row.lower
    if lower < row.least_t:
        return f"{_.tonnes(row.least_t)}{CUT_OFF}–{upper}"
    return f"{_.estimate(lower)}–{upper}"


def mark_notes(rows: Sequence[Sequence[str]], _: Language) -> list[str]:
    """What the marks in a table's cells mean."""
    cut_off = _("The computed lower limit is under the catch, and is cut off there.")
    notes = {f"{CUT_OFF}–": f"{CUT_OFF} {cut_off}", FAILED: _("† The estimate failed a check.")}
    cells = " ".join(cell for row in rows for cell in row)
    return [note for mark, note in notes.items() if mark in cells]
