"""Files to take away: the report, and data that a spreadsheet opens correctly and safely."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from numbers import Number

import streamlit as st

from reports.common.language import Language, is_blank
from zapas.dashboard.shared.visit import Visit
from zapas.publishing.writing import report_bytes, report_name

# A spreadsheet set to another delimiter starts a cell after that one, too.
_FORMULA_START = re.compile(r"(?:^|(?<=[,;\t\r\n]))(?=[\s\"]*[=+\-@＝＋－＠])")
_FORMATS = {"pdf": "PDF", "docx": "Word", "html": "HTML"}


def offer_report(visit: Visit, stock: str | None) -> None:
    """A button for each format; with no stock, of the annual report. Each is written on demand."""
    _ = visit.language
    for form, name in _FORMATS.items():
        st.download_button(
            _("Report ({format})", format=name),
            partial(report_bytes, visit.warehouse, stock, form, _.code),
            file_name=report_name(stock, form, _.code),
            on_click="ignore",
            icon=":material/download:",
        )


def offer_data(
    header: Sequence[object], rows: Callable[[], Iterable[Sequence[object]]], _: Language, name: str
) -> None:
    st.download_button(
        _("Data (CSV)"),
        lambda: csv_bytes(header, rows(), _),
        file_name=f"{name}.csv",
        mime="text/csv",
        key=f"download-{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def csv_bytes(header: Sequence[object], rows: Iterable[Sequence[object]], _: Language) -> bytes:
    """UTF-8 with the mark that Excel needs; in Russian, with semicolons and decimal commas.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    russian = _.code == "ru"
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if russian else ",")
    for row in (header, *rows):
        writer.writerow([_cell(value, decimal="," if russian else ".") for value in row])
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object, decimal: str) -> str:
    if is_blank(value):
        return ""
    if isinstance(value, float):
        return f"{value:.12g}".replace(".", decimal)
    return str(value) if isinstance(value, Number) else _FORMULA_START.sub("'", str(value))
