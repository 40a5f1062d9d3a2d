"""How an uploaded file's columns were understood, with the controls that correct it."""

from dataclasses import replace

import streamlit as st

from reports.common.language import Language
from warehouse.importing import Preview
from warehouse.importing.columns.layout import OWNERS, units_of
from warehouse.importing.results import HeaderUse
from warehouse.storage.kinds import KINDS
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.uploaded import Upload
from zapas.uploads.proposing import Sheet

_MOST_HEADERS, _SAMPLE_CELLS = 80, 3


def show_headers(upload: Upload, sheet: Sheet, preview: Preview, _: Language) -> None:
    parts.part("heading", _("How the columns were understood"))
    with st.container(key="headers"):
        for number, use in enumerate(preview.headers[:_MOST_HEADERS]):
            cells = [row[number] for row in preview.rows if number < len(row) and row[number]]
            with st.container(horizontal=True, vertical_alignment="center", key=f"header-{number}"):
                parts.part("header_sample", use.header, cells[:_SAMPLE_CELLS])
                _show_use(upload, sheet, use, number, _)


def _show_use(upload: Upload, sheet: Sheet, use: HeaderUse, number: int, _: Language) -> None:
    columns, mapped = KINDS[sheet.kind or ""].columns, sheet.options.get("map", {})
    owner = next((name for name in OWNERS if mapped.get(name) == use.header), None)
    use = replace(use, column=use.column or owner)
    column_key, unit_key = (
        upload.key(f"{name}-{sheet.name}-{number}-{use}") for name in ("column", "unit")
    )

    def remap() -> None:
        chosen = st.session_state[column_key]
        if use.column:
            sheet.options.get("unit", {}).pop(use.column, None)
            upload.correct(sheet, "map", "", use.column)
        if chosen:
            sheet.options.get("unit", {}).pop(chosen, None)
            upload.correct(sheet, "map", use.header or f"column_{number + 1}", chosen)

    names = {"": _("Kept under its own name")} | {
        name: f"{name} · {_(column.meaning).partition('. ')[0].rstrip('.')}"
        for name, column in columns.items()
    }
    names |= {name: name for name in OWNERS}
    st.selectbox(
        parts.literally(_("Column for {header}", header=use.header)),
        list(names),
        list(names).index(use.column) if use.column in names else 0,
        format_func=names.__getitem__,
        key=column_key,
        on_change=remap,
        label_visibility="collapsed",
        width=320,
    )
    if use.column not in columns or not (units := units_of(columns[use.column])):
        st.space(130)
        return
    # The header's own words for its unit, such as "тыс. т", are shown as they are.
    unit = use.unit or columns[use.column].unit or units[0]
    units = list(dict.fromkeys([*units, unit]))
    st.selectbox(
        parts.literally(_("Unit of {header}", header=use.header)),
        units,
        units.index(unit),
        format_func=_.unit,
        key=unit_key,
        on_change=lambda: upload.correct(sheet, "unit", st.session_state[unit_key], use.column),
        label_visibility="collapsed",
        width=130,
    )
