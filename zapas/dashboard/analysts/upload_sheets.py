"""The sheets of an upload: what each holds, and the controls for reading one of them."""

from copy import deepcopy
from functools import partial

import streamlit as st

from reports.common.language import Language
from warehouse.importing import ImportOptions
from warehouse.records.past_imports import past_imports
from warehouse.storage.kinds import KINDS
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.form import Form
from zapas.dashboard.analysts.upload_columns import show_headers
from zapas.dashboard.analysts.upload_controls import CONTROLS
from zapas.dashboard.analysts.upload_rejected import show_mending
from zapas.dashboard.analysts.uploaded import Upload
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.reading import until_changed
from zapas.dashboard.shared.visit import Visit
from zapas.uploads.proposing import Sheet

# What sheets of one layout do not share.
_OF_ONE_SHEET = ("sheet", "mend", "replaces")

history = until_changed(past_imports)


def choose_kinds(upload: Upload, _: Language) -> None:
    names = {"": _("Leave it out")} | {kind: _(each.title) for kind, each in KINDS.items()}
    for number, sheet in enumerate(upload.sheets):
        key = upload.key(f"kind-{number}")
        label = _("Sheet {sheet}", sheet=sheet.name) if sheet.name else _("Kind of record")
        st.selectbox(
            parts.literally(label),
            list(names),
            list(names).index(sheet.kind or ""),
            format_func=names.__getitem__,
            key=key,
            on_change=upload.setter(partial(_take_for, upload, number, key)),
        )


def _take_for(upload: Upload, number: int, key: str) -> None:
    upload.sheets[number] = upload.sheets[number].taken_for(st.session_state[key] or None)


def show_sheet(visit: Visit, stock: str, upload: Upload) -> None:
    _, sheet = visit.language, _choose_sheet(upload, visit.language)
    preview = upload.preview_of(sheet)
    if preview and (preview.rejected or sheet.options.get("mend")):
        with st.container(key="panel-rejected"):
            show_mending(upload, sheet, preview, _)
    if preview and preview.headers:
        with st.container(key="panel-columns"):
            show_headers(upload, sheet, preview, _)
            _offer_to_share(upload, sheet, _)
    with st.container(key="panel-options"):
        _show_options(visit, stock, upload, sheet)
    if preview and preview.records:
        with st.container(key="panel-records"):
            parts.part("heading", _("The first records, as they would be stored"))
            rows = [list(record.values()) for record in preview.records]
            parts.show_rows(list(preview.records[0]), rows, _)


def _choose_sheet(upload: Upload, _: Language) -> Sheet:
    """Until one is chosen, it is the first that was refused."""
    numbers = [number for number, sheet in enumerate(upload.sheets) if sheet.kind]
    previews = {number: upload.preview_of(upload.sheets[number]) for number in numbers}
    if upload.shown not in numbers:
        upload.shown = next((n for n, each in previews.items() if each and each.refusal), None)
    shown = numbers[0] if upload.shown is None else upload.shown
    if len(numbers) > 1:
        key = upload.key(f"shown-{shown}")
        st.radio(
            _(CONTROLS["sheet"]),
            numbers,
            numbers.index(shown),
            format_func=lambda number: parts.literally(upload.sheets[number].name or ""),
            horizontal=True,
            key=key,
            on_change=upload.setter(lambda: setattr(upload, "shown", st.session_state[key])),
        )
    return upload.sheets[shown]


def _offer_to_share(upload: Upload, sheet: Sheet, _: Language) -> None:
    others = [each for each in upload.sheets if each.kind == sheet.kind and each is not sheet]

    def share() -> None:
        shared = {name: value for name, value in sheet.options.items() if name not in _OF_ONE_SHEET}
        for other in others:
            own = {name: value for name, value in other.options.items() if name in _OF_ONE_SHEET}
            other.options = deepcopy(shared) | own

    if others:
        st.button(
            _("Read the other sheets of this kind the same way"), on_click=upload.setter(share)
        )


def _show_options(visit: Visit, stock: str, upload: Upload, sheet: Sheet) -> None:
    _, key = visit.language, upload.key(f"option-{upload.sheets.index(sheet)}")
    parts.part("heading", _("How to read the file"))
    if sheet.remembered:
        note = _(
            "The columns and options are remembered from import {number} ({file}).",
            number=sheet.remembered.number,
            file=sheet.remembered.file,
        )
        markup.paragraph(note, "note")
    own = {name: value for name, value in sheet.options.items() if name in CONTROLS}
    for name in ("skip_bad", "replace", "adds"):
        own[name] = st.checkbox(_(CONTROLS[name]), own.get(name, False), key=f"{key}-{name}")
    lists: dict[str, dict[object, str]] = {
        "replaces": {
            each.number: f"{each.number}: {', '.join(filter(None, [each.file, each.sheet]))}"
            for each in reversed(history(visit.warehouse))
            if each.kind == sheet.kind and stock in ("", each.stock) and not each.superseded_by
        },
        "haul_table": {
            each.name: each.name or ""
            for each in upload.sheets
            if sheet.kind == "hauls" and each is not sheet
        },
    }
    for name, choices in lists.items():
        chosen = own.pop(name, None)
        if choices:
            own[name] = st.selectbox(
                _(CONTROLS[name]),
                choices,
                list(choices).index(chosen) if chosen in choices else None,
                format_func=choices.__getitem__,
                placeholder=_("None of them"),
                key=f"{key}-{name}",
            )
    start = st.session_state.setdefault(f"{key}-start", dict(sheet.options))
    sheet.options = own | Form(ImportOptions, key, _).show(start, in_sight=0, without=CONTROLS)
