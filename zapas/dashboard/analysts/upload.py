"""Uploading a file: a dry run shows how it is understood, and is repeated after each correction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from reports.common.language import Language
from warehouse.importing import ImportOptions, Preview, RefusalError, import_files, preview_file
from warehouse.importing.formats.tables import UPLOAD_BYTES
from warehouse.importing.refusals import QuestionError
from warehouse.importing.results import Counts
from warehouse.records import browsing
from warehouse.storage.dictionary import describe
from warehouse.storage.kinds import KINDS
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.form import Form
from zapas.dashboard.analysts.upload_columns import show_headers
from zapas.dashboard.analysts.uploaded import UPLOAD, Upload, received
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.downloads import offer_data
from zapas.dashboard.shared.reading import file_state, until_changed
from zapas.dashboard.shared.visit import Visit, choose
from zapas.settings.validation import validated
from zapas_core.messages import N_, Control

_ROUND, _IMPORTED = "upload-round", "upload-imported"
# What this page calls each of the import's options. The others make a form, under their own names.
_CONTROLS = {
    "stock": N_("Stock id"),
    "zone": N_("Zone code of the new stock"),
    "sheet": N_("Sheet of the workbook"),
    "haul_table": N_("Table of all hauls"),
    "map": N_("How the columns were understood"),
    "unit": N_("Unit"),
    "skip_bad": N_("Load the good rows, and set the bad ones aside"),
    "replace": N_("Let changed figures replace those already loaded"),
    "adds": N_("These rows add to those loaded, and replace none"),
    "replaces": N_("This file takes the place of import"),
}
_ANSWERS = {
    "replace": N_("Replace the loaded figures"),
    "replaces": N_("Replace import {number}, whole"),
    "adds": N_("Add these rows to those loaded"),
}
_MOST_CHOICES = 12
# An option, its value, and the key to set where the option is a table.
_Correction = tuple[str, Any, str | None]

import_history = until_changed(browsing.import_history)


@dataclass(frozen=True)
class _Target:
    kind: str
    stock: str | None
    zone: str | None


def show_upload(visit: Visit) -> None:
    _ = replace(visit.language, control=partial(_control_name, visit.language))
    visit = replace(visit, language=_)
    with st.container(key="desk"):
        narrow, wide = st.container(key="narrow"), st.container(key="wide")
    with narrow, st.container(key="panel-file"):
        target = _choose_target(visit)
        file, hauls = _uploader("file", _("A table as text or a workbook")), None
        if target.kind == "hauls":
            hint = _("Only where the file above lists the catches, and another the hauls.")
            hauls = _uploader("hauls", _(_CONTROLS["haul_table"]), hint)
    if file is None:
        st.session_state.pop(UPLOAD, None)
        with wide:
            _show_outcome(visit)
            _show_expected(target.kind, _)
        return
    st.session_state.pop(_IMPORTED, None)
    with wide, parts.problems_shown(_("The file cannot be imported as it stands"), _):
        upload = received(file, target.kind)
        upload.put_hauls_beside(hauls)
        with narrow, st.container(key="panel-options"):
            options = _show_options(visit, upload, target)
        checked = validated(ImportOptions, options, noun="option")
        preview = _preview(visit, upload, target, checked)
        with st.container(key="panel-verdict"):
            _show_verdict(visit, upload, target, checked, preview)
        if preview.headers:
            with st.container(key="panel-columns"):
                show_headers(upload, target.kind, preview, _)
        if preview.records:
            with st.container(key="panel-records"):
                parts.part("heading", _("The first records, as they would be stored"))
                rows = [list(record.values()) for record in preview.records]
                parts.show_rows(list(preview.records[0]), rows, _)


def _uploader(name: str, label: str, hint: str | None = None) -> UploadedFile | None:
    key = f"{name}-{st.session_state.get(_ROUND, 0)}"
    return st.file_uploader(label, key=key, help=hint, max_upload_size=UPLOAD_BYTES // 2**20)


def _control_name(_: Language, control: Control) -> str:
    label = _(_CONTROLS[control.name]) if control.name in _CONTROLS else control.name
    value = None if control.name == "haul_table" else control.value
    return " ".join(filter(None, [_("“{label}”", label=label), value]))


def _choose_target(visit: Visit) -> _Target:
    _, warehouse = visit.language, visit.warehouse
    kinds = {kind: _(each.title) for kind, each in KINDS.items()}
    kind = choose("kind", _("Kind of record"), kinds, width="stretch", labelled=True)
    known = [stock.id for stock in reading.stocks(warehouse)] if warehouse.exists else []
    asked = st.query_params.get("stock", "")
    stock = st.selectbox(
        _(_CONTROLS["stock"]),
        known,
        known.index(asked) if asked in known else None,
        placeholder=_("Choose one, or type a new id"),
        help=_("Leave it empty if the file has a stock column."),
        accept_new_options=True,
        key=f"upload-stock-{asked}",
    )
    zone = ""
    if stock and stock not in known:
        zone = st.text_input(_(_CONTROLS["zone"]), placeholder="61.05.4")
    return _Target(kind, stock and stock.strip(), zone.strip() or None)


def _show_options(visit: Visit, upload: Upload, target: _Target) -> dict[str, Any]:
    _ = visit.language
    parts.part("heading", _("How to read the file"))
    own = {name: value for name, value in upload.options.items() if name in _CONTROLS}
    for name in ("skip_bad", "replace", "adds"):
        own[name] = st.checkbox(_(_CONTROLS[name]), own.get(name, False), key=upload.key(name))
    past, chosen = _past_imports(visit, target), own.pop("replaces", None)
    if past:
        own["replaces"] = st.selectbox(
            _(_CONTROLS["replaces"]),
            past,
            list(past).index(chosen) if chosen in past else None,
            format_func=past.__getitem__,
            placeholder=_("None of them"),
            key=upload.key("replaces"),
        )
    start = st.session_state.setdefault(upload.key("start"), dict(upload.options))
    form = Form(ImportOptions, upload.key("option"), _)
    upload.options = own | form.show(start, in_sight=0, without=_CONTROLS)
    return upload.options


def _past_imports(visit: Visit, target: _Target) -> dict[int, str]:
    """Those that the file could take the place of, newest first."""
    imports = import_history(visit.warehouse).to_dict("records") if visit.warehouse.exists else []
    return {
        row["import"]: f"{row['import']}: {row['file']} → {row['stocks']}"
        for row in imports
        if row["kind"] == target.kind
        and not row["undone"]
        and target.stock in (None, *row["stocks"].split(", "))
    }


def _preview(visit: Visit, upload: Upload, target: _Target, options: ImportOptions) -> Preview:
    _, warehouse = visit.language, visit.warehouse
    if upload.previewed and upload.previewed[0] == (target, options, file_state(warehouse)):
        return upload.previewed[1]
    with parts.progress_bar(_("Reading the file…")) as progress:
        preview = preview_file(
            warehouse,
            target.kind,
            upload.path,
            stock=target.stock,
            options=options,
            progress=progress,
            zone=target.zone,
        )
    upload.previewed = (target, options, file_state(warehouse)), preview
    return preview


def _show_verdict(
    visit: Visit, upload: Upload, target: _Target, options: ImportOptions, preview: Preview
) -> None:
    _ = visit.language
    if len(preview.sheets) > 1:
        sheets, key = list(dict.fromkeys([*preview.sheets, "*"])), upload.key("sheet")
        sheet = options.sheet or preview.sheet
        st.selectbox(
            _(_CONTROLS["sheet"]),
            sheets,
            sheets.index(sheet) if sheet in sheets else None,
            format_func=lambda name: _("All sheets") if name == "*" else name,
            placeholder="",
            key=key,
            on_change=lambda: upload.correct("sheet", st.session_state[key]),
            width=320,
        )
        if target.kind == "hauls" and not upload.hauls_id:
            _choose_sheet_of_hauls(upload, preview.sheets, _)
    if preview.refusal:
        parts.part(
            "problem", _("The file cannot be imported as it stands"), _(preview.refusal.message)
        )
        with st.container(horizontal=True, gap="xsmall"):
            for label, correction in _remedies(preview.refusal, target, _).items():
                st.button(parts.literally(label), on_click=upload.correct, args=correction)
    elif preview.result:
        with st.container(horizontal=True, vertical_alignment="center"):
            _show_counts(preview.result.total, _)
            asked = st.button(_("Import the file"), type="primary")
        stocks = ", ".join(each.stock for each in preview.result.stocks if each.stock)
        markup.paragraph(_("Nothing is stored yet. Stock: {names}.", names=stocks), "note")
        for note in preview.result.notes:
            markup.paragraph(_(note), "note")
        if asked:
            with parts.problems_shown(_("The file was not imported"), _):
                _import(visit, upload, target, options)
    if preview.rejected:
        rows = [(row.line, _(row.reason), row.content) for row in preview.rejected]
        show_rejected(rows, preview.result.total.rejected if preview.result else None, _)


def _choose_sheet_of_hauls(upload: Upload, sheets: Sequence[str], _: Language) -> None:
    chosen, key = upload.options.get("haul_table"), upload.key("haul_table")
    st.selectbox(
        _(_CONTROLS["haul_table"]),
        [None, *sheets],
        sheets.index(chosen) + 1 if chosen in sheets else 0,
        format_func=lambda name: name or _("None of them"),
        key=key,
        on_change=lambda: upload.correct("haul_table", st.session_state[key]),
        width=320,
    )


def _remedies(refusal: RefusalError, target: _Target, _: Language) -> dict[str, _Correction]:
    """Each answer to the import's question, under the label of its button."""
    option, column, choices = refusal.option or "", refusal.column, refusal.choices
    if isinstance(refusal, QuestionError):
        return {
            _(_ANSWERS[name], number=value): (name, value, None) for name, value in refusal.answers
        }
    if option == "skip_bad":
        return {_("Set the bad rows aside"): (option, True, None)}
    if option == "replace":
        return {_(_ANSWERS[option]): (option, True, None)}
    if option == "add_up":
        return {_("Add up each year's catches"): (option, True, None)}
    if option == "missing":
        figure = choices[0].rpartition("=")[2]
        return {
            _("{figure} stands for no value", figure=figure): (option, choices[0], None),
            _("{figure} was measured", figure=figure): ("real", figure, None),
        }
    if option not in ImportOptions.model_fields or option == "sheet":
        return {}
    if len(choices) > _MOST_CHOICES:
        return {}
    if option == "route":
        stock = target.stock
        return {f"{each} → {stock}": (option, stock, each) for each in choices if stock}
    if option in ("map", "unit"):
        return {f"{column}: {each}": (option, each, column) for each in choices if column}
    return {f"{option}: {each}": (option, each, None) for each in choices}


def _show_counts(counts: Counts, _: Language) -> None:
    figures = {
        _("Rows read"): counts.read,
        _("To load"): counts.loaded,
        _("To skip"): counts.skipped,
        _("Rejected"): counts.rejected,
        _("Records to replace"): counts.replaced,
    }
    parts.part("tallies", [(label, _.number(count)) for label, count in figures.items()])


def show_rejected(rows: Sequence[Sequence[object]], total: int | None, _: Language) -> None:
    """Each row is a line's number, the reason, and the line itself."""
    parts.part("heading", _("Rejected rows"))
    header = [_("Line of the file"), _("Why it was rejected"), _("As it was read")]
    parts.show_rows(header, rows, _)
    if total and total > len(rows):
        note = _(
            "These are the first {count}. After the import, the table rejected_rows has them all.",
            count=len(rows),
        )
        markup.paragraph(note, "note")
    offer_data(header, lambda: rows, _, "rejected-rows")


def _import(visit: Visit, upload: Upload, target: _Target, options: ImportOptions) -> None:
    _ = visit.language
    with parts.progress_bar(_("Importing…")) as progress:
        results = import_files(
            visit.warehouse,
            target.kind,
            [upload.path],
            stock=target.stock,
            options=options,
            progress=progress,
            zone=target.zone,
        )
        st.session_state[_IMPORTED] = results
        st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
    if stocks := [each.stock for result in results for each in result.stocks if each.stock]:
        st.query_params["stock"] = target.stock or stocks[0]
    st.rerun()


def _show_outcome(visit: Visit) -> None:
    _ = visit.language
    if not (results := st.session_state.get(_IMPORTED)):
        return
    for result in results:
        total = result.total
        counts = _(
            "Rows loaded: {loaded}; skipped: {skipped}; rejected: {rejected}.",
            **{fate: _.number(getattr(total, fate)) for fate in ("loaded", "skipped", "rejected")},
        )
        heading = _("Import {number}: {file}", number=result.id, file=result.name)
        if result.id is None:
            heading = _("{file} holds nothing new", file=result.name)
        parts.part("done", heading, [counts, *map(_, result.notes)])
    with st.container(key="onward"):
        visit.link("assess", _("Assess this stock"))


def _show_expected(kind: str, _: Language) -> None:
    with st.container(key="panel-expected"):
        parts.part("heading", _("The columns that Zapas looks for"))
        markup.paragraph(
            _(
                "Headers may be in English or Russian. You will see how they were understood, and "
                "can correct that, before anything is stored. Other columns are kept for subsets."
            ),
            "note",
        )
        needs = dict.fromkeys(KINDS[kind].one_of, _("one of these"))
        rows = [
            [name, _("required") if column.required else needs.get(name), _(describe(kind, name))]
            for name, column in KINDS[kind].columns.items()
        ]
        rows.sort(key=lambda row: row[1] is None)
        parts.show_rows([_("Column name"), "", _("What it holds")], rows, _)
