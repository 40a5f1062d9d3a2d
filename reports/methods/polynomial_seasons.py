"""Cells and notes that the season tables of the Leslie variants share."""

from collections.abc import Sequence
from typing import Any

from reports.language import BLANK, Language, is_blank

CUT_OFF = "*"


def limits_cell(row: Any, _: Language) -> str:
    """The limits of a row's `value`. No stock was under `least_t`, so the lower one stops there."""
    if is_blank(row.value):
        return BLANK
    if row.upper < row.least_t:
        return _("under the catch")
    upper = "∞" if is_blank(row.upper) else _.tonnes(row.upper)
    lower = 0.0 if is_blank(row.lower) else row.lower
    if lower < row.least_t:
        return f"{_.tonnes(row.least_t)}{CUT_OFF}–{upper}"
    return f"{_.tonnes(lower)}–{upper}"


def limits_notes(rows: Sequence[Sequence[str]], _: Language) -> list[str]:
    if not any(f"{CUT_OFF}–" in cell for row in rows for cell in row):
        return []
    note = _("The computed lower limit is under the catch, and is cut off there.")
    return [f"{CUT_OFF} {note}"]
