"""The report to download. It is written only when it is asked for."""

from functools import partial

import streamlit as st

from zapas.dashboard.shared.visit import Visit
from zapas.publishing.writing import report_bytes, report_name

_FORMATS = {"pdf": "PDF", "docx": "Word", "html": "HTML"}


def offer_report(visit: Visit, stock: str | None) -> None:
    """A button for each format; with no stock, of the annual report."""
    _ = visit.language
    for form, name in _FORMATS.items():
        st.download_button(
            _("Report ({format})", format=name),
            partial(report_bytes, visit.warehouse, stock, form, _.code),
            file_name=report_name(stock, form, _.code),
            on_click="ignore",
            icon=":material/download:",
        )
