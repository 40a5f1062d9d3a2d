"""Rejected rows: as a table to read, and as one to mend before the import."""

import json
from collections.abc import Sequence
from contextlib import suppress

import streamlit as st

from reports.common.language import Language
from warehouse.importing import Preview
from warehouse.importing.results import RejectedRow
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.uploaded import Upload
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.downloads import offer_data
from zapas.uploads.proposing import Sheet

_ROWS_AT_ONCE, _MOST_COLUMNS = 10, 40


def show_mending(upload: Upload, sheet: Sheet, preview: Preview, _: Language) -> None:
    rows = list({row.line: row for row in preview.rejected if row.cells}.values())[:_ROWS_AT_ONCE]
    parts.part("heading", _("Rejected rows") if preview.rejected else _("Mended cells"))
    if rows:
        note = _(
            "Type over what is wrong. Your file stays as it is, and each mend is written in the "
            "stock file."
        )
        markup.paragraph(note, "note")
        _show_cells(upload, sheet, rows, _)
    if len(rows) < len(preview.rejected):
        show_rejected(preview.rejected, preview.result.total.rejected if preview.result else 0, _)
    if mends := sheet.options.get("mend"):
        header = [_("Line of the file"), _("Column name"), _("In the file"), _("Mended to")]
        parts.show_rows(header, [[e["line"], e["column"], e["was"], e["now"]] for e in mends], _)
        st.button(_("Take the mends back"), on_click=upload.correct, args=(sheet, "mend", []))


def _show_cells(upload: Upload, sheet: Sheet, rows: list[RejectedRow], _: Language) -> None:
    """A form, so that the file is read again once for all that was typed."""
    keys: dict[tuple[int, str, str], str] = {}

    def mend() -> None:
        for (line, column, shown), key in keys.items():
            if (typed := st.session_state[key]) != shown:
                sheet.mend(line, column, shown, typed)

    form = upload.key(f"mend-{upload.sheets.index(sheet)}")
    with st.form(form, border=False):
        with st.container(key="mending"):
            for row in rows:
                said = _("Line {line}: {reason}", line=row.line, reason=_(row.reason))
                parts.part("reason", said)
                with st.container(horizontal=True, gap="xxsmall", key=f"cells-{row.line}"):
                    for at, (column, text) in enumerate(list(row.cells.items())[:_MOST_COLUMNS]):
                        key = keys[row.line, column, text] = f"{form}-{row.line}-{at}-{hash(text)}"
                        st.text_input(parts.literally(column), text, key=key, autocomplete="off")
        st.form_submit_button(_("Check the mended rows"), on_click=upload.setter(mend))


def show_rejected(rows: Sequence[RejectedRow], total: int, _: Language) -> None:
    cells = [list(row.cells.values()) or _as_read(row.content) for row in rows]
    width = max(map(len, cells))
    names = next((list(row.cells) for row in rows if row.cells), [_("As it was read")])
    header = [_("Line of the file"), _("Why it was rejected"), *(names + [""] * width)[:width]]
    table = [
        [row.line, _(row.reason), *(texts + [""] * width)[:width]]
        for row, texts in zip(rows, cells, strict=True)
    ]
    parts.show_rows(header, table, _)
    if total > len(rows):
        note = _(
            "These are the first {count}. After the import, the table rejected_rows has them all.",
            count=len(rows),
        )
        markup.paragraph(note, "note")
    offer_data(header, lambda: table, _, "rejected-rows")


def _as_read(content: str | None) -> list[str]:
    """A row is stored as a JSON list of its cells, or as an object of its values by column."""
    with suppress(TypeError, ValueError):
        row = json.loads(content or "[]")
        if isinstance(row, dict):
            return [f"{name}: {value}" for name, value in row.items() if value is not None]
        return list(map(str, row))
    return [content or ""]
