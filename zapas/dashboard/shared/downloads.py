"""Files to take away: the report, and data that a spreadsheet opens correctly and safely."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial
from numbers import Number

import numpy as np
import pandas as pd
import streamlit as st

from reports.common.blocks import Key
from reports.common.figure_data import in_words
from reports.common.language import Language, is_blank
from warehouse.results.signatures import Signature, SignedFile, signed_files
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared.reading import until_changed
from zapas.dashboard.shared.visit import Visit
from zapas.publishing.signed import find_signature
from zapas.publishing.writing import report_bytes, report_name

# A spreadsheet set to another delimiter starts a cell after that one, too.
_FORMULA_START = re.compile(r"(?:^|(?<=[,;\t\r\n]))(?=[\s\"]*[=+\-@＝＋－＠])")
_FORMATS = {"pdf": "PDF", "docx": "Word", "html": "HTML"}


def offer_report(
    visit: Visit, stock: str | None, signature: Signature | None = None, key: str = ""
) -> None:
    """A button for each format; with no stock, of the annual report. Each is written on demand,
    unless it is signed: then it is in the formats of that day, and if it can be, in this language.
    """
    _ = visit.language
    if signature:
        files = _signed_files(visit.warehouse, signature.stock, signature.year, signature.version)
        for file in [each for each in files if each.language == _.code] or files:
            st.download_button(
                _("Report ({format})", format=_FORMATS[file.format or "html"]),
                file.content,
                file_name=file.name,
                key=f"signed-{key}-{file.name}",
                on_click="ignore",
                icon=":material/download:",
            )
        return
    for form, name in _FORMATS.items():
        st.download_button(
            _("Report ({format})", format=name),
            partial(report_bytes, visit.warehouse, stock, form, _.code),
            file_name=report_name(stock, form, _.code),
            on_click="ignore",
            icon=":material/download:",
        )


@until_changed
def _signed_files(warehouse: Warehouse, stock: str, year: int, version: int) -> list[SignedFile]:
    return signed_files(warehouse, find_signature(warehouse, stock, year, version))


def offer_data(
    header: Sequence[object], rows: Callable[[], Iterable[Sequence[object]]], _: Language, name: str
) -> None:
    _offer_csv(lambda: csv_bytes(header, rows(), _), _, name)


def offer_chart_data(data: pd.DataFrame, key: Key, _: Language, name: str) -> None:
    _offer_csv(partial(chart_csv, data, key, _), _, name)


def chart_csv(data: pd.DataFrame, key: Key, _: Language) -> bytes:
    worded = in_words(data, key, _)
    return csv_bytes(list(worded.columns), worded.itertuples(index=False), _)


def _offer_csv(content: Callable[[], bytes], _: Language, name: str) -> None:
    st.download_button(
        _("Data (CSV)"),
        content,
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
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if _.code == "ru" else ",")
    for row in (header, *rows):
        writer.writerow([_cell(value, _) for value in row])
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object, _: Language) -> str:
    if is_blank(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return _("yes") if value else _("no")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float | Decimal):
        text = f"{value:.12g}" if isinstance(value, float) else str(value)
        return text.replace(".", ",") if _.code == "ru" else text
    return str(value) if isinstance(value, Number) else _FORMULA_START.sub("'", str(value))
